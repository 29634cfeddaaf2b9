"""Fields for values that are not simply some bytes in a row."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from protocols.kit.parameters import Field, Image
from protocols.kit.records import record


@record()
class _Pieced(Field):
    pieces: tuple[tuple[Field, int], ...] = ()
    """Each with its number of bits."""
    is_signed: bool = False

    @cached_property
    def addresses(self) -> Sequence[int]:
        return [address for piece, _ in self.pieces for address in piece.addresses]

    @property
    def shared(self) -> Sequence[int]:
        return [address for piece, _ in self.pieces for address in piece.shared]

    def read(self, image: Mapping[int, int]) -> int | None:
        raw = total = 0
        for piece, width in self.pieces:
            if (part := piece.read(image)) is None:
                return None
            raw, total = raw << width | part, total + width
        return raw - (1 << total) if self.is_signed and raw >> total - 1 else raw

    def write(self, image: Image, raw: int) -> None:
        for piece, width in reversed(self.pieces):
            raw, part = divmod(raw, 1 << width)
            piece.write(image, part)


def pieced(*pieces: Field, signed: bool = False) -> Field:
    """A raw made of these, high part first, wherever they lie. `signed` is two's complement."""
    widths = (p.size * p.bits if p.mask is None else p.mask.bit_count() for p in pieces)
    size = sum(piece.size for piece in pieces)
    measured = tuple(zip(pieces, widths, strict=True))
    return _Pieced(pieces[0].address, size, pieces[0].bits, None, measured, signed)


def byte(address: int, *, signed: bool = False) -> Field:
    """All eight bits, in data that travels packed."""
    return pieced(Field(address, bits=8), signed=True) if signed else Field(address, bits=8)


def bits(address: int, lowest: int, count: int = 1) -> Field:
    """Part of such a byte. Bit 0 is its lowest."""
    return Field(address, bits=8, mask=(1 << count) - 1 << lowest)


def low_first(address: int, width: int = 16) -> Field:
    """Two such bytes, of whose second only as much counts as `width` needs."""
    high = byte(address + 1) if width == 16 else bits(address + 1, 0, width - 8)
    return pieced(high, byte(address))
