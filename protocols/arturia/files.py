"""Arturia files: value frames as SysEx, and those of MIDI Control Center.

The vendor's keys are "item_param" in decimal, the other way round from the wire.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from protocols.arturia import frames, vendor_json
from protocols.arturia.messages import Messages
from protocols.kit.areas import Area
from protocols.kit.errors import FileError
from protocols.kit.files import Dump, Source, SysexCodec, VendorFormat, only_one, put_once
from protocols.kit.parameters import Image, Layout

_KEY = re.compile(r"(?:global_)?([0-9]{1,3})_([0-9]{1,3})")


def _keyed(image: Image) -> list[tuple[str, int]]:
    """In plain string order, as the vendor has them."""
    return sorted((f"{address >> 8}_{address & 0xFF}", byte) for address, byte in image.items())


class ArturiaFiles(NamedTuple):
    device: str
    """The vendor's name for the model."""
    preset: Layout
    settings: Layout
    preset_suffix: str = ""
    settings_suffix: str = ""
    dialect: type[Messages] = Messages

    def sysex(self) -> SysexCodec:
        return SysexCodec(self.dialect(self.preset, self.settings).decode, self._encode)

    def formats(self) -> tuple[VendorFormat, ...]:
        both = (
            VendorFormat(self.preset_suffix, self._read_json, self._write_json),
            VendorFormat(self.settings_suffix, self._read_settings, self._write_settings, True),
        )
        return tuple(each for each in both if each.suffix)

    def _write_json(self, dumps: Sequence[Dump]) -> bytes:
        image = only_one(dumps, self.preset_suffix, "working", "slot")
        image = {at: byte for at, byte in image.items() if at not in self.preset.optional}
        version = dumps[0].info.get("vendor_version")
        entries = [("device", self.device), *([("version", version)] if version else [])]
        lines = (f'\t"{key}": {json.dumps(value)},\n' for key, value in [*entries, *_keyed(image)])
        return f"{{\n{''.join(lines)}\n}}".encode()

    def _write_settings(self, dumps: Sequence[Dump]) -> bytes:
        pairs = _keyed(only_one(dumps, self.settings_suffix, "globals"))
        return "".join(f"{key}\n{value}\n" for key, value in pairs).encode()

    def _encode(self, area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
        values = [
            frames.value(at, image[at]) for at in sorted(area.layout.addresses & image.keys())
        ]
        return values + ([] if area.slot is None else [frames.frame(frames.STORE, area.number)])

    def _address(self, key: str) -> int | None:
        match = _KEY.fullmatch(key.strip())
        address = (
            frames.address(int(match[1]), int(match[2])) if match and int(match[2]) < 128 else -1
        )
        return (
            address
            if address in self.preset.addresses or address in self.settings.addresses
            else None
        )

    def _dumps(
        self, entries: Iterable[tuple[int, str, object]], source: Source, info: Mapping[str, str]
    ) -> list[Dump]:
        image: Image = {}
        for line, key, value in entries:
            if (address := self._address(key)) is None:
                source.notes.append(
                    f"line {line}: {key[:40]!r} is no {self.device} value; left out."
                )
            elif (byte := vendor_json.byte_of(value)) is not None:
                put_once(image, {address: byte}, line, key)
            else:
                raise vendor_json.not_a_byte(line, key, value)
        parts = (
            Dump(
                kind, None, {at: image[at] for at in sorted(image.keys() & layout.addresses)}, info
            )
            for kind, layout in (("working", self.preset), ("globals", self.settings))
        )
        return [dump for dump in parts if dump.image]

    def _read_json(self, source: Source) -> list[Dump] | None:
        text = vendor_json.without_comments(source.text)
        if (named := vendor_json.device_of(text)) is None:
            keys = [key[1] for key in re.finditer(rf'"({_KEY.pattern})"', text)]
            if not keys or any(self._address(key) is None for key in keys):
                return None
        elif named != self.device.lower():
            return None
        pairs, lines = vendor_json.pairs_of(text), vendor_json.Lines(text)
        version = dict(pairs).get("version")
        info = {"vendor_version": version} if isinstance(version, str) else {}
        entries = ((lines[k], k, v) for k, v in pairs if k.lower() not in ("device", "version"))
        return self._dumps(entries, source, info)

    def _read_settings(self, source: Source) -> list[Dump] | None:
        first = re.match(rf"\s*({_KEY.pattern})\s", source.text)
        if not first or self._address(first[1]) not in self.settings.addresses:
            return None
        lines = [
            (n, line.strip()) for n, line in enumerate(source.text.split("\n"), 1) if line.strip()
        ]
        if len(lines) % 2:
            raise FileError(f"line {lines[-1][0]}: a key or a value lacks its partner.")
        entries = (
            (n, key, value) for (_, key), (n, value) in zip(lines[::2], lines[1::2], strict=True)
        )
        return self._dumps(entries, source, {})
