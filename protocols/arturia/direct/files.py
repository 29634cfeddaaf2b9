"""The exports of MIDI Control Center for the later models. They go by their "device"."""

import json
import re
import zlib
from base64 import b64decode, b64encode
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from protocols.arturia import vendor_json
from protocols.kit.errors import UsageError
from protocols.kit.files import Dump, Source, VendorFormat, only_one, put_once
from protocols.kit.parameters import Image

_KEY = re.compile(r"[0-9]{1,4}(_[0-9]{1,4}){1,5}")
_INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,9})")
_MOST_UNPACKED = 8 * 2**20
_HEADER = ("device", "version")
_STYLES = {"blank-line": r'",\n\s*\n', "comma": r",\s*\}\s*\Z", "newline": r"\n\Z"}


def _packed(values: Mapping[str, str]) -> str:
    """Keys that differ only at their end are grouped, which makes a whole project a few kB."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for key, value in values.items():
        start, _, end = key.rpartition("_")
        groups[start][end] = value
    return b64encode(zlib.compress(json.dumps(groups, separators=(",", ":")).encode())).decode()


def _unpacked(text: str) -> dict[str, str]:
    try:
        groups = json.loads(zlib.decompressobj().decompress(b64decode(text), _MOST_UNPACKED))
        values = {f"{at}_{end}": v for at, ends in groups.items() for end, v in ends.items()}
        if all(_KEY.fullmatch(key) and _INTEGER.fullmatch(v) for key, v in values.items()):
            return values
    except (ValueError, TypeError, AttributeError, RecursionError, zlib.error):
        pass
    raise UsageError("vendor_rest under [info] is damaged. Remove it to export the rest.")


class Export:
    def __init__(
        self,
        device: str,
        suffix: str,
        keys: Callable[[], Mapping[int, str]],
        *,
        version: str | None = None,
        style: str = "",
        by_number: bool = False,
        beyond: str = "values that knobdeck does not know",
        bare: str = "",
    ) -> None:
        """`keys` gives each address its key. With `by_number`, only a key's second part counts.

        `version` and `style` are for a preset that came from no file. `beyond` names what else
        such a file holds, and `bare` is said when one is written without that.
        """
        self._device, self._keys, self._by_number, self._beyond = device, keys, by_number, beyond
        self._usual = {"vendor_style": style} | (
            {} if version is None else {"vendor_version": version}
        )
        self.format = VendorFormat(
            suffix,
            self._read,
            self._write,
            caution=lambda info: "" if "vendor_rest" in info else bare,
        )

    @cached_property
    def _addresses(self) -> dict[str, int]:
        return {self._telling(key): at for at, key in self._keys().items()}

    def _telling(self, key: str) -> str:
        return key.partition("_")[2] if self._by_number else key

    def _read(self, source: Source) -> list[Dump] | None:
        text = vendor_json.without_comments(source.text)
        if vendor_json.device_of(text) != self._device.lower():
            return None
        pairs, lines = vendor_json.pairs_of(text), vendor_json.Lines(text)
        image: Image = {}
        rest: dict[str, str] = {}
        for key, value in pairs:
            is_key = _KEY.fullmatch(tidy := key.strip())
            if is_key and (at := self._addresses.get(self._telling(tidy))) is not None:
                byte = vendor_json.byte_of(value)
                # Lines are counted only for a complaint, as a project has many.
                if byte is None:
                    raise vendor_json.not_a_byte(lines[key], key, value)
                if image.setdefault(at, byte) != byte:
                    put_once(image, {at: byte}, lines[key], key)
            elif is_key and isinstance(value, str) and _INTEGER.fullmatch(value):
                rest[tidy] = value
            elif key.lower() not in _HEADER:
                what = f"{key[:40]!r} is no {self._device} value"
                source.notes.append(f"line {lines[key]}: {what}; left out.")
        ends = text[:200] + text[-200:]
        info = {"vendor_style": " ".join(k for k, fits in _STYLES.items() if re.search(fits, ends))}
        if isinstance(version := next((v for k, v in pairs if k == "version"), None), str):
            info["vendor_version"] = version
        if rest:
            info["vendor_rest"] = _packed(rest)
            source.notes.append(
                f"It also holds {self._beyond} ({len(rest):,}). They are kept in .toml and "
                f"{self.format.suffix} files, and never sent to the device."
            )
        return [Dump("working", None, dict(sorted(image.items())), info)] if image else []

    def _write(self, dumps: Sequence[Dump]) -> bytes:
        image = only_one(dumps, self.format.suffix, "working", "slot")
        info = dumps[0].info if "vendor_style" in dumps[0].info else self._usual
        values = _unpacked(info["vendor_rest"]) if "vendor_rest" in info else {}
        values |= {key: str(image[at]) for at, key in self._keys().items() if at in image}
        header = {"device": self._device}
        header |= {"version": info["vendor_version"]} if "vendor_version" in info else {}
        style = info["vendor_style"].split()
        parts = (
            "{\n",
            *(f'\t"{key}": {json.dumps(text)},\n' for key, text in header.items()),
            "\n" * ("blank-line" in style),
            ",\n".join(f'\t"{key}": {values[key]}' for key in sorted(values)),
            "," * ("comma" in style and bool(values)),
            "\n}",
            "\n" * ("newline" in style),
        )
        return "".join(parts).encode()
