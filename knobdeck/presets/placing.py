"""Which area of its device a preset goes to."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import groupby

from knobdeck.presets.preset import Preset
from protocols.kit.areas import Area
from protocols.kit.errors import UsageError, an, require
from protocols.kit.model import Model

Slot = int | str
Place = Area | Slot | None
"""An area, a slot by its number on the panel, or None for the working preset."""
Target = tuple[Preset, Area]


def area_at(model: Model, place: Place) -> Area:
    if not isinstance(place, Area):
        return model.preset_area(place)
    if place is not model.globals and place not in model.areas:
        raise UsageError(f"That {place.label} is no area of {an(model.name)}.")
    return place


def slots_named(model: Model, text: Area | Slot) -> list[Area]:
    """One slot, or several as in "1-8", "A1-A16" and "1,3,5-7", in the order given."""
    if isinstance(text, Area):
        return [area_at(model, text)]
    slots = []
    for part in str(text).split(","):
        first, dash, last = part.partition("-")
        is_one = any(str(area.slot).lower() == part.strip().lower() for area in model.slots)
        if is_one or not (dash and first.strip()):
            slots.append(model.preset_area(part))
            continue
        start, end = model.preset_area(first), model.preset_area(last)
        run = model.slots[model.slots.index(start) : model.slots.index(end) + 1]
        if not run or start.bank != end.bank:
            raise UsageError(f"{part.strip()!r} is no range. One goes upwards, within one bank.")
        slots += run
    return list(dict.fromkeys(slots))


def is_several(text: str) -> bool:
    """Whether it is written as a range or a list, and not as one slot."""
    return "," in text or "-" in text.strip()[1:]


def preset_areas(model: Model, slot: Slot | None) -> list[Area]:
    """The slots named, or the main area for None."""
    return [model.main_area] if slot is None else slots_named(model, slot)


@contextmanager
def naming(area: Area, among: Iterable[Area]) -> Iterator[None]:
    """Where there are several slots, an error says which it is about."""
    try:
        yield
    except UsageError as error:
        if sum(each.slot is not None for each in among) < 2:
            raise
        raise UsageError(f"{area.label}: {error}") from None


def in_words(areas: Iterable[Area]) -> str:
    """Such as "the global settings, slots 1-8, 12, pattern 3"."""
    phrases = []
    for kind, group in groupby(areas, lambda area: area.kind):
        alike, runs = list(group), list[list[Area]]()
        if alike[0].slot is None:
            phrases.append(alike[0].in_a_sentence)
            continue
        for area in alike:
            if not runs or not _follows(area, runs[-1][-1]):
                runs.append([])
            runs[-1].append(area)
        spans = (f"{run[0].slot}" + f"-{run[-1].slot}" * (len(run) > 1) for run in runs)
        phrases.append(f"{kind}{'s' * (len(alike) > 1)} {', '.join(spans)}")
    return ", ".join(phrases)


def _follows(area: Area, other: Area) -> bool:
    # A panel may have other names for its slots than numbers.
    with suppress(ValueError):
        return area.bank == other.bank and area.number == other.number + 1
    return False


def target(model: Model, preset: Preset, place: Place) -> Area:
    """The place given, else the working preset or the preset's own kind of area."""
    require(preset, Preset, "The preset")
    if preset.model is not model:
        raise UsageError(f"This preset is for {an(preset.model.name)}, not {an(model.name)}.")
    if isinstance(place, Area) or preset.area.layout is model.working.layout:
        area = area_at(model, place)
    else:
        area = model.area(preset.area.kind, preset.area.slot if place is None else place)
    if area.layout is not preset.area.layout:
        raise UsageError(f"The {preset.area.label} cannot go into the {area.label}.")
    return area


def by_area(model: Model, targets: Iterable[Target]) -> dict[Area, Preset]:
    placed = [(target(model, preset, area), preset) for preset, area in targets]
    if len(dict(placed)) < len(placed):
        raise UsageError("Several of these presets would go to the same place.")
    return dict(placed)
