"""Values that a panel shows for several parameters together, such as a frequency.

Tables show and edit them, and `get` and `set` take their ids. No file holds them.
"""

from collections.abc import Iterable, Mapping, Sequence

from protocols.kit.parameters import Field, Image, Parameter
from protocols.kit.records import record
from protocols.kit.values import ValueType

_PART_BITS = 16


def joined(raws: Iterable[int]) -> int:
    """The raw of a derived value, from those of its parts."""
    return sum(raw << _PART_BITS * place for place, raw in enumerate(raws))


def split(raw: int, parts: int) -> list[int]:
    return [(raw >> _PART_BITS * place) % (1 << _PART_BITS) for place in range(parts)]


@record()
class _JoinedField(Field):
    parts: tuple[Field, ...] = ()

    def read(self, image: Mapping[int, int]) -> int | None:
        raws = [raw for part in self.parts if (raw := part.read(image)) is not None]
        return joined(raws) if len(raws) == len(self.parts) else None

    def write(self, image: Image, raw: int) -> None:
        for part, own in zip(self.parts, split(raw, len(self.parts)), strict=True):
            part.write(image, own)


@record(eq=False)
class _Derived(Parameter):
    made_of: tuple[Parameter, ...] = ()

    @property
    def parts(self) -> tuple[Parameter, ...]:
        return self.made_of

    def spread(self, raw: int) -> dict[Parameter, int]:
        return dict(zip(self.parts, split(raw, len(self.parts)), strict=True))


def derived(
    name: str, value_type: ValueType, parts: Sequence[Parameter], label: str, meaning: str
) -> Parameter:
    """For `Layout(derived=…)`. Its type's raws are those of the parts, `joined`.

    It stands before its first part: `label` is its column in a grid, and its row in a list.
    """
    first, fields = parts[0], tuple(part.field for part in parts)
    addresses = [address for each in fields for address in each.addresses]
    where = _JoinedField(min(addresses), max(addresses) - min(addresses) + 1, parts=fields)
    row, column = (first.row, label) if first.column else (label, "")
    return _Derived(
        name, value_type, where, first.tab, row, column, meaning, first.confidence,
        made_of=tuple(parts),
    )  # fmt: skip
