"""The files of Akai's editors: a frame, a frame in decimal, or a record for each field."""

import struct
from collections.abc import Callable, Mapping, Sequence

from protocols.akai.frames import Dialect, Zero
from protocols.kit.errors import FileError
from protocols.kit.files import Dump, Source, VendorFormat, only_one
from protocols.kit.parameters import Image, Layout, image_of

_RECORD = struct.Struct("<6I")
_HEADER_SIZE = 12


def _only_program(dumps: Sequence[Dump], suffix: str) -> Image:
    return only_one(dumps, suffix or "vendor's", "working", "slot")


def _holding_a_frame(
    suffix: str, dialect: Dialect, command: int, spelt: Callable[[bytes], bytes]
) -> VendorFormat:
    """It needs no reader: SysEx is recognised by its content, in binary or in decimal."""

    def write(dumps: Sequence[Dump]) -> bytes:
        image = _only_program(dumps, suffix)
        slot = dumps[0].slot or (1 if dialect.zero is Zero.UNSAFE else None)
        return spelt(dialect.dump(slot, image, command))

    return VendorFormat(suffix, lambda source: None, write)


def binary(suffix: str, dialect: Dialect, command: int | None = None) -> VendorFormat:
    return _holding_a_frame(suffix, dialect, command or dialect.write, bytes)


def decimal(dialect: Dialect) -> tuple[VendorFormat, ...]:
    """Akai's files have no suffix. Where one is needed, .txt stands in."""

    def spelt(frame: bytes) -> bytes:
        return "".join(f"{byte} " for byte in frame).encode()

    return tuple(_holding_a_frame(suffix, dialect, dialect.write, spelt) for suffix in ("", ".txt"))


def _record_head(index: int, size: int) -> bytes:
    return _RECORD.pack(_RECORD.size + size, 0, index, 12 + size, 1, 14)


def records(
    suffix: str, dialect: Dialect, first_byte: int, layout: Layout, wide: Mapping[int, int] = {}
) -> VendorFormat:
    """`wide` has the sizes, by address, of the fields of several bytes that no parameter covers."""
    header = bytes([first_byte]).ljust(_HEADER_SIZE, b"\0")

    def sizes() -> list[int]:
        known = {p.field.address: p.field.size for p in layout} | dict(wide)
        found, at = [], dialect.addresses.start
        while at < dialect.addresses.stop:
            found.append(known.get(at, 1))
            at += found[-1]
        return found

    def read(source: Source) -> list[Dump] | None:
        content, data, at = source.content, b"", _HEADER_SIZE
        if not content.startswith(header + _record_head(0, layout.by_id["name"].field.size)[:4]):
            return None
        for index, size in enumerate(sizes()):
            end = at + _RECORD.size + size
            if end > len(content):
                raise FileError(f"offset {at}: this {suffix} file is cut off.")
            if not content.startswith(_record_head(index, size), at):
                raise FileError(f"offset {at}: record {index} of this {suffix} file is damaged.")
            if not (value := content[end - size : end]).isascii():
                raise FileError(f"offset {at}: record {index} holds a byte above 7F.")
            data, at = data + value, end
        if at < len(content):
            source.notes.append(f"offset {at}: skipped what follows the last record.")
        return [Dump("working", None, image_of(data, dialect.addresses.start))]

    def write(dumps: Sequence[Dump]) -> bytes:
        data, parts, at = dialect.data(_only_program(dumps, suffix)), [header], 0
        for index, size in enumerate(sizes()):
            parts += [_record_head(index, size), data[at : at + size]]
            at += size
        return b"".join(parts)

    return VendorFormat(suffix, read, write)
