"""The files of KORG KONTROL Editor: chunks of a 32-byte header and the unpacked data."""

import struct
from collections.abc import Sequence
from functools import partial

from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Dump, Source, VendorFormat, only_one
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.kit.records import record
from protocols.korg.nano.frames import Nano

_HEADER = struct.Struct("<4s4sHI6sII4s")
"""Model code, chunk type, header size, body size, filler, count, item size, filler."""
_SCENE, _SET, _GLOBALS = b"ScnD", b"ScnS", b"GlbD"


@record()
class EditorFiles:
    """One model's formats. Each reads them all, going by the content."""

    nano: Nano
    code: bytes

    def scene(self, suffix: str, *, in_a_set: bool = False) -> VendorFormat:
        return VendorFormat(suffix, self.read, partial(self._write_scene, suffix, in_a_set))

    def scene_set(self, suffix: str) -> VendorFormat:
        return VendorFormat(suffix, self.read, partial(self._write_set, suffix), bank_of="slot")

    def settings(self, suffix: str) -> VendorFormat:
        write = partial(self._write_settings, suffix)
        return VendorFormat(suffix, self.read, write, settings_only=True)

    def read(self, source: Source) -> list[Dump] | None:
        content = source.content
        chunk = content[4:8]
        if not content.startswith(self.code) or chunk not in (_SCENE, _SET, _GLOBALS):
            return None
        kind, count, start = "globals" if chunk == _GLOBALS else "working", 1, 0
        if chunk == _SET:
            # The body size of a set is often too large, so only its count is used.
            count, start = self._counts(content, 0)[0], _HEADER.size
            if not 1 <= count <= self.nano.scenes:
                has = f"a {self.nano.name} has {self.nano.scenes}"
                raise FileError(f"offset 20: it is a set of {count} scenes, and {has}.")
        step = _HEADER.size + self.nano.size_of(kind)
        images = [self._item(content, start + index * step, kind) for index in range(count)]
        if (rest := content[(end := start + count * step) :]) not in (b"", b"\xff"):
            source.notes.append(f"offset {end}: skipped {len(rest)} more after the last byte.")
        if count == 1:
            return [Dump(kind, None, images[0])]
        return [Dump("slot", slot, image) for slot, image in enumerate(images, 1)]

    def _counts(self, content: bytes, at: int) -> tuple[int, int]:
        if len(content) < at + _HEADER.size:
            raise FileError(f"offset {len(content)}: the file is cut off inside a header.")
        *_, count, size, _ = _HEADER.unpack_from(content, at)
        return count, size

    def _item(self, content: bytes, at: int, kind: str) -> Image:
        size, expected = self._counts(content, at)[1], self.nano.size_of(kind)
        chunk, what = (_GLOBALS, "settings") if kind == "globals" else (_SCENE, "scene")
        if not (content.startswith(self.code + chunk, at) and 0 < size == expected):
            raise FileError(f"offset {at}: this is not the header of a {self.nano.name}'s {what}.")
        if len(data := content[at + _HEADER.size :][:size]) < size:
            raise FileError(f"offset {len(content)}: the file is cut off inside its {what}.")
        return image_of(data)

    def _header(self, chunk: bytes, body_size: int, count: int, size: int) -> bytes:
        fields = (_HEADER.size, body_size, b"\0\0\0\0\xff\xff", count, size, b"\xff" * 4)
        return _HEADER.pack(self.code, chunk, *fields)

    def _chunk(self, suffix: str, kind: str, image: Image) -> bytes:
        size = self.nano.size_of(kind)
        if any(at not in image for at in range(size)):
            raise UsageError(f"A {suffix} file cannot hold part of a preset. Use .toml.")
        chunk = _GLOBALS if kind == "globals" else _SCENE
        return self._header(chunk, size, 1, size) + bytes_of(image, range(size))

    def _set(self, suffix: str, images: Sequence[Image]) -> bytes:
        size, count = self.nano.size_of("working"), len(images)
        # The editor counts each scene as if it were padded to 16 bytes, and then pads none.
        header = self._header(_SET, count * (_HEADER.size + -(-size // 16) * 16), count, size)
        return header + b"".join(self._chunk(suffix, "working", image) for image in images)

    def _write_scene(self, suffix: str, in_a_set: bool, dumps: Sequence[Dump]) -> bytes:
        image = only_one(dumps, suffix, "working", "slot")
        return self._set(suffix, [image]) if in_a_set else self._chunk(suffix, "working", image)

    def _write_set(self, suffix: str, dumps: Sequence[Dump]) -> bytes:
        if len(dumps) != self.nano.scenes or any(dump.kind == "globals" for dump in dumps):
            raise UsageError(
                f"A {suffix} file holds all of slots 1-{self.nano.scenes} and nothing else. "
                "Use .toml or .syx."
            )
        return self._set(suffix, [dump.image or {} for dump in dumps])

    def _write_settings(self, suffix: str, dumps: Sequence[Dump]) -> bytes:
        chunk = self._chunk(suffix, "globals", only_one(dumps, suffix, "globals"))
        # The nanoPAD2's 47 bytes are followed by one more.
        return chunk + b"\xff" * (len(chunk) % 2)
