"""From a file or a folder to presets that each have their place on a device."""

from collections import Counter
from collections.abc import Callable
from itertools import cycle
from pathlib import Path

from knobdeck.files.folder import read_bank, read_path
from knobdeck.files.preset_selection import for_model, narrowed
from knobdeck.presets import placing
from knobdeck.presets.preset import Preset
from knobdeck.support.text import count
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import UsageError, an
from protocols.kit.model import Model


def targets_in(
    path: Path,
    model: Model,
    tell: Callable[[str], object],
    *,
    which: str | None = None,
    slot: str | None = None,
    as_bank: bool = False,
    adapt: bool = False,
) -> list[placing.Target]:
    """They are ready for `Device.write_many`. `tell` hears what was skipped."""
    own, notes = _presets(path, model, as_bank, adapt)
    for note in notes:
        tell(f"{path}: {note}")
    presets = narrowed(own, which)
    several = placing.slots_named(model, slot) if slot and placing.is_several(slot) else None
    if adapt:
        presets = _adapted(presets, model, as_bank, several or [], tell)
    if several is not None:
        return _spread(presets, several, lambda n: tell(f"{path}: {n}"))
    if len(presets) > len({preset.area.layout for preset in presets}) and not as_bank:
        raise UsageError(
            f"{path} holds {len(presets)} presets. Choose one with --preset, or use --bank."
        )
    return [(p, p.area if as_bank else placing.target(model, p, slot)) for p in presets]


def _spread(
    presets: list[Preset], slots: list[Area], tell: Callable[[str], object]
) -> list[placing.Target]:
    """A bank gives its own slots. Else one preset fills all, or as many as slots go in order."""
    fitting = [p for p in presets if p.area.layout is slots[0].layout] or presets
    own = [p for p in fitting if p.area in slots]
    if Counter(preset.area for preset in own) == Counter(slots):
        targets = [(preset, preset.area) for preset in own]
    elif len(fitting) in (1, len(slots)):
        pairs = zip(cycle(fitting), slots)
        targets = [(p, placing.target(p.model, p, slot.slot)) for p, slot in pairs]
    else:
        raise UsageError(
            f"{len(fitting)} presets do not fit {placing.in_words(slots)}. Choose one with "
            f"--preset, or name {len(fitting)} slots, or only slots that the file holds."
        )
    taken = {id(preset) for preset, _ in targets}
    if left := [preset.area for preset in presets if id(preset) not in taken]:
        tell(f"not loaded: {placing.in_words(left)}.")
    return targets


def _adapted(
    presets: list[Preset],
    model: Model,
    as_bank: bool,
    named: list[Area],
    tell: Callable[[str], object],
) -> list[Preset]:
    """What has no place is left out first, while it still bears its own slot's number."""
    from knobdeck.presets.adapting.adaptation import adapt_all

    slots = {a.slot for a in named or model.slots if a.protection is not Protection.READ_ONLY}
    if as_bank or (named and slots and slots <= {preset.area.slot for preset in presets}):
        fit = [p for p in presets if p.model is model or p.area.slot in slots]
        if not fit:
            raise UsageError(f"None of these has a slot that {an(model.name)} has too. Use --slot.")
        if left := [p.area for p in presets if p not in fit]:
            tell(f"Not loaded: {placing.in_words(left)}.")
        presets = fit
    presets, notes = adapt_all(presets, model)
    for note in notes:
        tell(note)
    return presets


def _presets(
    path: Path, model: Model, as_bank: bool, of_any_model: bool
) -> tuple[list[Preset], list[str]]:
    if as_bank and path.is_dir() and not of_any_model:
        return read_bank(path, model)
    # In a folder, the presets of other models than the preferred one are passed over.
    found, notes = read_path(path, prefer=None if of_any_model and path.is_dir() else model)
    presets = [each.preset for each in found]
    if of_any_model:
        return presets, notes
    others = Counter(preset.model.name for preset in presets if preset.model is not model)
    notes += [f"skipped {count(n, 'preset')} for {an(name)}." for name, n in others.items()]
    return for_model(presets, model, path), notes
