"""A bank as one file for each preset: which slot a file stands for, and what it is called."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from knobdeck.presets.preset import Preset
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import FileError, UsageError
from protocols.kit.model import Model

NO_SLOT = "it names no slot"
_CALLED_A_SLOT = re.compile(r"(?:patch|preset|program|slot|memory)[ _-]*([0-9]{1,4})$", re.I)
_LEADING_NUMBER = re.compile(r"()([0-9]{1,4})(?![0-9]).*", re.DOTALL)
_TRAILING_NUMBER = re.compile(r"(.*?)([0-9]{1,4})", re.DOTALL)


@dataclass
class Filed:
    path: Path
    preset: Preset
    is_alone: bool
    """It is all that its file holds, so the file's name speaks of it."""
    is_placed: bool = False
    """Its area is meant, unlike that of a single patch that was saved from the working preset."""

    def place(self, area: Area) -> None:
        self.preset, self.is_placed = replace(self.preset, area=area), True


def filed(path: Path, presets: Sequence[Preset]) -> list[Filed]:
    sounds = sum(preset.area.layout is preset.model.working.layout for preset in presets)
    return [
        Filed(path, p, len(presets) == 1, sounds > 1 or p.area is not p.model.working)
        for p in presets
    ]


def file_stems(presets: Sequence[Preset]) -> list[str]:
    """Such as se02-slot-017-Deep-Bass. Of a name only letters and digits are taken."""
    uses, stems = Counter(preset.area for preset in presets), []
    for position, preset in enumerate(presets, 1):
        number = f"{position:03}" if uses[preset.area] > 1 else ""
        name = re.findall(r"[A-Za-z0-9]+", (preset.name or "")[:40])
        stems.append("-".join(filter(None, [preset.model.id, preset.area.key, number, *name])))
    return stems


def _area_in_name(each: Filed) -> Area | None:
    model = each.preset.model
    words = each.path.stem.lower().removeprefix(f"{model.id}-") + "-"
    alike = (area for area in model.areas if area.layout is each.preset.area.layout)
    return next((area for area in alike if words.startswith(f"{area.key.lower()}-")), None)


def _addressed_slot(preset: Preset) -> int | None:
    """Some librarians note the slot in the address of a working preset."""
    codec, working = preset.model.sysex, preset.model.working

    def slot(info: dict[str, str]) -> int | None:
        meanings = map(codec.decode, codec.encode(working, preset.image, info)[:1])
        return next((m.dump.bank_slot for m in meanings if m and m.dump), None)

    try:
        noted = slot(dict(preset.info)) if preset.info and preset.where else None
        return noted if noted is not None and noted != slot({}) else None
    except (UsageError, FileError):
        return None


def _numbers(stems: Sequence[str]) -> list[int | None]:
    """A bare number counts only in a series: `808 Bass` is just a name."""
    called = [int(match[1]) if (match := _CALLED_A_SLOT.search(stem)) else None for stem in stems]
    if called.count(None) == len(stems) > 1:
        for pattern in (_LEADING_NUMBER, _TRAILING_NUMBER):
            found = [match for stem in stems if (match := pattern.fullmatch(stem))]
            numbers: list[int | None] = [int(match[2]) for match in found]
            if len(set(numbers)) == len(stems) and len({match[1] for match in found}) == 1:
                return numbers
    return called


def _by_model(everything: Iterable[Filed]) -> dict[Model, list[Filed]]:
    groups: dict[Model, list[Filed]] = {}
    for each in everything:
        groups.setdefault(each.preset.model, []).append(each)
    return groups


def place_by_names(everything: Sequence[Filed]) -> list[str]:
    """Returns a note where a name overrules the content."""
    notes = []
    for each in everything:
        if each.is_alone and (area := _area_in_name(each)):
            if each.preset.area.slot is not None and area is not each.preset.area:
                notes.append(f"{each.path.name} is taken as {area.in_a_sentence}, by its name.")
            each.place(area)
        elif not each.is_placed and (slot := _addressed_slot(each.preset)):
            each.place(each.preset.model.area("slot", slot))
    for model, own in _by_model(each for each in everything if not each.is_placed).items():
        slots = {area.slot: area for area in model.slots}
        numbers = _numbers([each.path.stem for each in own])
        from_zero = 0 in numbers and 0 not in slots
        for each, number in zip(own, numbers, strict=True):
            if number is not None and number + from_zero in slots:
                each.place(slots[number + from_zero])
    return notes


def _writable_slots(model: Model) -> list[Area]:
    return [area for area in model.slots if area.protection is Protection.NONE]


def join(everything: Sequence[Filed]) -> tuple[list[Preset], list[str]]:
    """One bank, and notes. A preset with no slot, or with one that is taken, gets a free one."""
    notes, left_out = [], set[int]()
    for model, own in _by_model(everything).items():
        sounds = [each for each in own if each.preset.area.layout is model.working.layout]
        holders, homeless = dict[Area, Filed](), []
        for each in own:
            area = each.preset.area
            if not each.is_placed:
                homeless += [each] * (len(sounds) > 1)
            elif (holder := holders.setdefault(area, each)).path == each.path:
                continue
            elif holder.preset == each.preset and area is not model.working:
                notes.append(f"{each.path.name}: {area.label} is that of {holder.path.name} again.")
                left_out.add(id(each))
            elif area.kind == "slot":
                homeless.append(each)
            elif area is not model.working:
                notes.append(f"{each.path.name}: the bank holds {area.in_a_sentence} twice.")
        free = (area for area in _writable_slots(model) if area not in holders)
        for each in homeless:
            was = each.preset.area
            if (slot := next(free, None)) is None:
                notes.append(f"{each.path.name}: no slot is free; it stays {was.in_a_sentence}.")
                continue
            taken = f"{was.label} is taken, so it " if each.is_placed else ""
            notes.append(f"{each.path.name}: {taken}becomes {slot.label}.")
            each.place(slot)
    return [each.preset for each in everything if id(each) not in left_out], notes


def renumbered(presets: Sequence[Preset], first: str) -> list[Preset]:
    """Each model's sounds in slots that follow one another."""
    slots, result = {}, []
    for preset in presets:
        model = preset.model
        if preset.area.layout is model.working.layout:
            if model not in slots:
                start = model.preset_area(first)
                slots[model] = iter(
                    [s for s in model.slots[model.slots.index(start) :] if s.bank == start.bank]
                )
            if (slot := next(slots[model], None)) is None:
                raise UsageError(
                    f"The {model.name} has too few slots from {first} on for them all."
                )
            preset = replace(preset, area=slot)
        result.append(preset)
    return result


def one_for_each_area(everything: Sequence[Filed]) -> tuple[list[Preset], list[tuple[str, str]]]:
    """For writing to a device, where nothing may be guessed. Also the files left out, and why."""
    claims, left_out = dict[Area, list[Filed]](), []
    for each in everything:
        if each.is_placed:
            claims.setdefault(each.preset.area, []).append(each)
        else:
            left_out.append((each.path.name, NO_SLOT))
    presets = []
    for area, rivals in claims.items():
        best, *others = sorted(rivals, key=lambda e: (e.path.stem != area.key, len(e.path.stem)))
        for other in others:
            if best.path.stem != area.key and other.preset != best.preset:
                raise FileError(
                    f"{best.path} and {other.path.name} both hold {area.in_a_sentence}. "
                    "Move one of them out of the folder."
                )
            left_out.append((other.path.name, f"{best.path.name} is taken in its place"))
        presets.append(best.preset)
    return presets, left_out
