"""Picking presets out of a file, and areas by the words that people use."""

import re
from collections.abc import Sequence
from pathlib import Path

from knobdeck.presets.placing import in_words, is_several, slots_named
from knobdeck.presets.preset import Preset
from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError, an
from protocols.kit.model import Model


def area_named(model: Model, name: str | None, suffix: str = "") -> Area:
    """A slot's number, or a backup's word for an area, such as globals or pattern-012.

    With no name it is the main area, unless the file suffix can only hold the globals.
    """
    if name is None:
        settings_only = any(f.settings_only and f.suffix == suffix.lower() for f in model.formats)
        return model.globals if settings_only else model.main_area
    numbered = re.fullmatch(r"([a-z]+)[- ]?(\d+)", word := name.strip().lower())
    for kind in {area.kind for area in model.areas}:
        if word == kind:
            return model.area(kind)
        if numbered and numbered[1] == kind:
            return model.area(kind, numbered[2])
    return model.preset_area(name)


def areas_named(model: Model, text: str | None, suffix: str = "") -> list[Area]:
    """Like `area_named`, but also "all" for the slots, and lists such as "1-8,globals"."""
    if text is None:
        kinds = [each.bank_of for each in model.formats if each.suffix == suffix.lower()]
        return [a for a in model.areas if a.kind in kinds] or [area_named(model, None, suffix)]
    return list(dict.fromkeys(a for part in text.split(",") for a in _areas(model, part.strip())))


def _areas(model: Model, word: str) -> list[Area]:
    if word.lower() == "all":
        return [area for area in model.slots if area.in_backup] or list(model.slots)
    try:
        return [area_named(model, word)]
    except UsageError:
        is_kind = any(word.lower().startswith(area.kind) for area in model.areas)
        if is_kind or not is_several(word):
            raise
    return slots_named(model, word)


def narrowed(presets: Sequence[Preset], which: str | None) -> list[Preset]:
    """The one with this #position, slot or name; all of them for None."""
    if which is None:
        return list(presets)
    word = which.strip().lower()
    found = [
        preset
        for position, preset in enumerate(presets, 1)
        if word in (f"#{position}", preset.area.key.lower(), (preset.name or "\0").lower())
        or (preset.area.kind == "slot" and word == str(preset.area.slot).lower())
    ]
    if len(found) != 1:
        raise UsageError(
            f"{len(found)} of the file's presets fit {which!r}. "
            f"Give a slot, a name, or a position from #1 to #{len(presets)}."
        )
    return found


def several(presets: Sequence[Preset], which: str | None) -> list[Preset]:
    """Like `narrowed`, but what is no preset's name may be a range of slots."""
    try:
        return narrowed(presets, which)
    except UsageError:
        if which is None or not is_several(which) or not re.search("[0-9]", which):
            raise
    areas = areas_named(presets[0].model, which)
    if lacking := [area for area in areas if all(p.area is not area for p in presets)]:
        raise UsageError(f"The file lacks {in_words(lacking)}.")
    return [preset for preset in presets if preset.area in areas]


def for_model(presets: Sequence[Preset], model: Model, path: Path) -> list[Preset]:
    if own := [preset for preset in presets if preset.model is model]:
        return own
    from knobdeck.presets.adapting.adaptation import can_adapt

    other, hint = presets[0], " `knobdeck load --adapt` carries over the controls that both have."
    where = other.where or "line 1" * (path.suffix.lower() == ".toml")
    place = ": ".join(filter(None, [str(path), where]))
    raise FileError(
        f"{place}: it is for {an(other.model.name)}, "
        f"not {an(model.name)}." + hint * any(can_adapt(preset, model) for preset in presets)
    )
