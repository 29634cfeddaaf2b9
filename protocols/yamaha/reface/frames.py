"""The reface DX's SysEx: blocks with a checksum, parameter changes, and requests."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from protocols.kit.areas import Area
from protocols.kit.driver import Identity
from protocols.kit.errors import FileError
from protocols.kit.parameters import Image, bytes_of
from protocols.yamaha.reface.parameters import (
    COMMON_SIZE,
    OPERATOR_SIZE,
    SYSTEM,
    SYSTEM_SIZE,
    VOICE_SIZE,
)

BLOCK, CHANGE, DUMP_REQUEST, VALUE_REQUEST = range(4)
HEADER, FOOTER = 0x0E, 0x0F
EDIT_BUFFER = 0x0F
"""In the middle of a header's or footer's address. A slot has 0 there, and its number last."""
STORE_SECONDS = 0.2
_GROUP, _MODEL = b"\x7f\x1c", b"\x05"

Address = tuple[int, int, int]
VOICE_BLOCKS = {(0x30, 0): range(COMMON_SIZE)} | {
    (0x31, index): range(start, start + OPERATOR_SIZE)
    for index, start in enumerate(range(COMMON_SIZE, VOICE_SIZE, OPERATOR_SIZE))
}
"""Where each lies in the image, by the first two bytes of its address."""
SYSTEM_BLOCKS = {(0, 0): range(SYSTEM_SIZE)}


class Frame(NamedTuple):
    kind: int
    address: Address
    data: bytes = b""
    device: int = 0

    def __bytes__(self) -> bytes:
        body = _MODEL + bytes(self.address) + self.data
        if self.kind == BLOCK:
            body = bytes([*divmod(len(body), 128), *body, -sum(body) % 128])
        return bytes([0xF0, 0x43, self.kind << 4 | self.device]) + _GROUP + body + b"\xf7"


def decode(message: bytes) -> Frame | None:
    """None for another's message, such as a reface CP's; FileError for a damaged block."""
    if len(message) < 10 or message[:2] != b"\xf0\x43" or message[3:5] != _GROUP:
        return None
    kind, device = divmod(message[2], 16)
    body = message[7:-2] if kind == BLOCK else message[5:-1]
    if kind > VALUE_REQUEST or not body.startswith(_MODEL):
        return None
    if kind == BLOCK and (len(body) < 4 or len(body) != message[5] * 128 + message[6]):
        raise FileError("a reface DX block is not as long as it says")
    if kind == BLOCK and (sum(body) + message[-2]) % 128:
        raise FileError("a reface DX block has a bad checksum")
    return Frame(kind, (body[1], body[2], body[3]), body[4:], device)


def identify(message: bytes) -> Identity | None:
    is_ours = message[:2] == b"\xf0\x7e" and message[3:10] == bytes.fromhex("06 02 43 00 41 53 06")
    return Identity(f"{1 + message[10] / 10:.2f}") if is_ours and len(message) == 15 else None


def blocks_of(area: Area) -> dict[tuple[int, int], range]:
    return SYSTEM_BLOCKS if area.kind == "globals" else VOICE_BLOCKS


def voice(image: Image, slot: int | None = None, device: int = 0) -> list[bytes]:
    """All seven blocks: the unit resets those that a voice lacks."""
    place = (EDIT_BUFFER, 0) if slot is None else (0, slot - 1)
    blocks: list[tuple[Address, bytes]] = [
        ((HEADER, *place), b""),
        *(((high, mid, 0), bytes_of(image, span)) for (high, mid), span in VOICE_BLOCKS.items()),
        ((FOOTER, *place), b""),
    ]
    return [bytes(Frame(BLOCK, address, data, device)) for address, data in blocks]


def values_at(area: Area, addresses: Collection[int]) -> list[range]:
    """What a parameter change carries whole. In a voice that is a byte, in a name too."""
    if area.kind == "globals":
        spans = (range(p.field.address, p.field.address + p.field.size) for p in SYSTEM)
        return [span for span in spans if any(at in addresses for at in span)]
    return [range(at, at + 1) for at in sorted(addresses)]


def changes(
    area: Area, image: Image, addresses: Collection[int], device: int = 0
) -> Iterator[bytes]:
    for value in values_at(area, addresses):
        start, span = next(each for each in blocks_of(area).items() if value.start in each[1])
        address = (*start, value.start - span.start)
        yield bytes(Frame(CHANGE, address, bytes_of(image, value), device))
