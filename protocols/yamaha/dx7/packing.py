"""The 128 bytes that a voice takes in a bank, and back. No bit of them is lost."""

from collections.abc import Mapping
from functools import cache

from protocols.kit.parameters import Image
from protocols.yamaha.dx7.parameters import OPERATOR_SIZE, SPARE, VOICE_SIZE

PACKED_SIZE = 128
PACKED_OPERATOR_SIZE = 17
_IMAGE_SIZE = SPARE.stop

# For each address in turn: the packed byte, the lowest bit there, and how many bits.
_OPERATOR = (
    *((at, 0, 7) for at in range(11)),
    (11, 0, 2), (11, 2, 2), (12, 0, 3), (13, 0, 2), (13, 2, 3), (14, 0, 7), (15, 0, 1), (15, 1, 5),
    (16, 0, 7), (12, 3, 4),
)  # fmt: skip
_REST = (
    *((at, 0, 7) for at in range(102, 110)),
    (110, 0, 5), (111, 0, 3), (111, 3, 1), *((at, 0, 7) for at in range(112, 116)),
    (116, 0, 1), (116, 1, 3), (116, 4, 3), *((at, 0, 7) for at in range(117, 128)),
)  # fmt: skip
_STARTS = range(0, 6 * PACKED_OPERATOR_SIZE, PACKED_OPERATOR_SIZE)
_VALUES = (*((start + at, low, bits) for start in _STARTS for at, low, bits in _OPERATOR), *_REST)
assert len(_OPERATOR) == OPERATOR_SIZE and len(_VALUES) == VOICE_SIZE
# The same for the bits that are left over, with their place in the spare byte.
_SPARE_BITS = (
    *([(start + 11, 4, 3, 0), (start + 13, 5, 2, 3), (start + 15, 6, 1, 5)] for start in _STARTS),
    [(110, 5, 2, 0), (111, 4, 3, 2)],
)


@cache
def _table(low: int, bits: int, place: int = 0) -> bytes:
    return bytes((byte >> low & (1 << bits) - 1) << place for byte in range(256))


def unpack(packed: bytes) -> list[Image]:
    """One parameter of all voices at a time, as collections hold banks by the thousand."""
    count = len(packed) // PACKED_SIZE
    voices = bytearray(count * _IMAGE_SIZE)
    for address, (at, low, bits) in enumerate(_VALUES):
        voices[address::_IMAGE_SIZE] = packed[at::PACKED_SIZE].translate(_table(low, bits))
    for address, parts in zip(SPARE, _SPARE_BITS, strict=True):
        columns = (packed[at::PACKED_SIZE].translate(_table(*where)) for at, *where in parts)
        voices[address::_IMAGE_SIZE] = sum(map(int.from_bytes, columns)).to_bytes(count)
    starts = range(0, len(voices), _IMAGE_SIZE)
    return [dict(enumerate(voices[start : start + _IMAGE_SIZE])) for start in starts]


def pack(voice: Mapping[int, int]) -> bytes:
    """A value that is `too_wide` loses its high bits."""
    packed = bytearray(PACKED_SIZE)
    for address, (at, low, bits) in enumerate(_VALUES):
        packed[at] |= (voice[address] & (1 << bits) - 1) << low
    for address, parts in zip(SPARE, _SPARE_BITS, strict=True):
        for at, low, bits, place in parts:
            packed[at] |= (voice.get(address, 0) >> place & (1 << bits) - 1) << low
    return bytes(packed)


def too_wide(voice: Mapping[int, int]) -> list[int]:
    """The addresses whose values a single dump can hold, but not a bank."""
    return [address for address, (*_, bits) in enumerate(_VALUES) if voice[address] >> bits]


def plain(data: bytes) -> Image:
    """The voice of a single dump, which has no spare bits."""
    return dict(enumerate(data.ljust(_IMAGE_SIZE, b"\0")))
