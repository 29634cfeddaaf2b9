"""SysEx for models whose slots travel only all at once, in one message."""

from collections.abc import Sequence
from dataclasses import replace

from knobdeck.presets.preset import Preset
from knobdeck.support.text import count
from protocols.kit.areas import Area
from protocols.kit.model import Model


def is_in_a_bank(preset: Preset) -> bool:
    return preset.model.sysex.encode_bank is not None and preset.area.kind == "slot"


def _banks(model: Model, sounds: Sequence[Preset]) -> list[dict[Area, Preset]]:
    """Those with a slot keep it; one that comes again begins a bank. The rest fill the gaps."""
    banks: list[dict[Area, Preset]] = [{}]
    for preset in filter(is_in_a_bank, sounds):
        if preset.area in banks[-1]:
            banks.append({})
        banks[-1][preset.area] = preset
    if len(sounds) <= len(model.slots) * (len(banks) - 1) // 2:
        # Picked from many banks, so their old places mean nothing.
        return _banks(model, [replace(preset, area=model.working) for preset in sounds])
    for preset in (each for each in sounds if not is_in_a_bank(each)):
        if len(banks[-1]) == len(model.slots):
            banks.append({})
        free = next(slot for slot in model.slots if slot not in banks[-1])
        banks[-1][free] = replace(preset, area=free)
    return banks


def _padded(model: Model, sounds: Sequence[Preset]) -> tuple[list[Preset], list[str]]:
    banks, size = _banks(model, sounds), len(model.slots)
    blank = Preset(model, model.working, model.working.layout.build())
    notes = []
    if len(banks) > 1:
        notes.append(
            f"A {model.name} bank holds {size} presets, so these are {len(banks)} banks end to "
            "end. A unit keeps only the last; make a file of each to send them."
        )
    if gaps := len(banks) * size - len(sounds):
        notes.append(
            f"A {model.name} bank holds {size} presets, so {blank.name or 'a new preset'} fills "
            f"{count(gaps, 'place')}. A unit that is sent it loses what it has there."
        )
    filled = [bank.get(slot) or replace(blank, area=slot) for bank in banks for slot in model.slots]
    return filled, notes


def in_whole_banks(
    presets: Sequence[Preset], *, gathering: bool = False
) -> tuple[list[Preset], list[str]]:
    """The presets as SysEx can hold them, and what to say of that. One alone needs no bank.

    With `gathering`, several working presets are a collection, and go into the banks too.
    """
    result, notes = list(presets), list[str]()
    for model in dict.fromkeys(p.model for p in presets if p.model.sysex.encode_bank):
        own = [p for p in presets if p.model is model and p.area.layout is model.working.layout]
        stored = list(filter(is_in_a_bank, own))
        is_backup = len(own) - len(stored) == 1 and len(stored) >= len(model.slots)
        sounds = own if gathering and not is_backup else stored
        if len(sounds) > 1:
            filled, said = _padded(model, sounds)
            taken = set(map(id, sounds))
            result, notes = [*(p for p in result if id(p) not in taken), *filled], notes + said
    return result, notes
