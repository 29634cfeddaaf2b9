"""What differs between two presets."""

from collections.abc import Iterator, Sequence

from knobdeck.presets.preset import Preset
from protocols.kit.errors import UsageError, an
from protocols.kit.records import record
from protocols.kit.values import Value

ABSENT = "-"
Pair = tuple[Preset | None, Preset | None]


@record()
class Difference:
    id: str
    """A parameter's id, or `raw.HEX` for an unmapped byte at that offset."""
    a: Value | None
    b: Value | None
    shown: tuple[str, str]

    def as_json(self) -> dict[str, Value | None]:
        return {"id": self.id, "a": self.a, "b": self.b}


def diff(a: Preset, b: Preset) -> list[Difference]:
    """None stands for a value that one side lacks, or that does not apply in its mode."""
    if a.area.layout is not b.area.layout:
        raise UsageError(
            f"The {a.area.label} of {an(a.model.name)} cannot be compared "
            f"with the {b.area.label} of {an(b.model.name)}."
        )
    return list(_differences(a, b))


def _differences(a: Preset, b: Preset) -> Iterator[Difference]:
    raws, explained = (a.raws(), b.raws()), set(a.area.layout.spare)
    for parameter in a.area.layout:
        scale, pair = parameter.type, [side.get(parameter) for side in raws]
        first, second = (None if raw is None else scale.export(raw) for raw in pair)
        shown = [ABSENT if raw is None else scale.show(raw) for raw in pair]
        if first != second or shown[0] != shown[1]:
            explained.update(parameter.field.addresses)
            yield Difference(parameter.id, first, second, (shown[0], shown[1]))
    for address in sorted((a.image.keys() & b.image.keys()) - explained):
        if (old := a.image[address]) != (new := b.image[address]):
            yield Difference(f"raw.{address:04X}", old, new, (f"{old:02X}", f"{new:02X}"))


def by_area(a: Sequence[Preset], b: Sequence[Preset]) -> list[Pair]:
    unpaired, pairs = list(b), list[Pair]()
    for preset in a:
        partner = next((i for i, other in enumerate(unpaired) if other.area is preset.area), None)
        pairs.append((preset, None if partner is None else unpaired.pop(partner)))
    return pairs + [(None, preset) for preset in unpaired]


def paired(a: Sequence[Preset], b: Sequence[Preset]) -> list[Pair]:
    """Two single presets as they are; otherwise by slot, and one against its own slot in a bank."""
    if len(a) == len(b) == 1:
        return [(a[0], b[0])]
    pairs = by_area(a, b)
    if 1 not in (len(a), len(b)):
        return pairs
    if whole := [pair for pair in pairs if None not in pair]:
        return whole
    raise UsageError("One side holds several presets. Say which, as FILE:SLOT.")
