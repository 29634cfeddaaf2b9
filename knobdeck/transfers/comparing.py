"""Pairs what a backup holds with a whole device, or with another backup. The rest is named."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Memory
from knobdeck.files.folder import Folder, backup_files, is_backup, read_path
from knobdeck.presets.diff import Pair, by_area, diff
from knobdeck.presets.placing import in_words
from knobdeck.presets.preset import Preset
from knobdeck.support.text import count, first_few
from knobdeck.transfers.backup import COMPARING
from knobdeck.transfers.backup_folder import (
    is_factory,
    names_backed_up,
    own_backup,
    read_own_backup,
)
from protocols.kit.areas import Area
from protocols.kit.errors import NoReplyError, UsageError, VerifyError, an
from protocols.kit.model import Model


@dataclass
class Comparison:
    pairs: list[Pair] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def leave_out(self, areas: Sequence[Area], reason: str) -> None:
        if areas:
            self.notes.append(f"Not compared: {in_words(areas)} ({reason}).")


def is_studio_backup(path: Path) -> bool:
    return path.is_dir() and not is_backup(path) and bool(names_backed_up(path))


def is_whole_backup(path: Path) -> bool:
    """And not just a folder with one file that is named like a backup's."""
    return is_backup(path) and len(backup_files(path)) > 1


def is_bank(file: Path) -> bool:
    return len(read_path(file)[0]) > 1


def _saved_for(path: Path, model: Model, name: str) -> tuple[list[Preset], list[str]]:
    if path.is_dir() and (place := own_backup(path, name)):
        presets, notes = read_own_backup(place, model, model.areas)
        if presets:
            return presets, notes
    found, notes = read_path(path, prefer=model)
    own = [each for each in found if each.preset.model is model]
    if not own:
        raise UsageError(
            f"{path} cannot be compared with {an(model.name)}: it has nothing for one."
        )
    if others := len(found) - len(own):
        notes.append(f"Not compared: {count(others, 'preset')} for other models.")
    # A single sound with no slot stands for the working preset.
    homeless = [each for each in own if not each.is_placed]
    if len(homeless) > 1:
        if len(homeless) == len(own):
            raise UsageError(f"The files in {path} name no slots. Compare them one by one.")
        notes.append(f"Not compared: {first_few([e.path.name for e in homeless])} (no slot).")
        own = [each for each in own if each.is_placed]
    return [each.preset for each in own], notes


async def _held(memory: Memory, saved: Preset) -> Preset:
    area = saved.area
    held = Preset(saved.model, area, await memory.read_as_found(area))
    if saved.model.checksummed or not diff(saved, held):
        return held
    # With no checksum, a damaged reply would pass for a difference.
    return Preset(saved.model, area, await memory.read_surely(area, seen=held.image))


async def with_device(path: Path, device: Device, only: Sequence[Area] | None = None) -> Comparison:
    """Each pair is the saved preset and the device's. Only what the path holds is read."""
    model = device.model
    saved, notes = await asyncio.to_thread(_saved_for, path, model, device.name)
    result, areas = Comparison(notes=notes), only or model.areas
    in_path = {preset.area for preset in saved}
    result.leave_out([a for a in areas if a not in in_path and a.readable], f"not in {path}")
    unreadable = [a for a in areas if not a.readable and (a.writable or a in in_path)]
    result.leave_out(unreadable, "the device cannot be read there")
    due = [area for area in areas if area in in_path and area.readable]
    if device.read_only and (unread := [a for a in due if is_factory(a) and a.read_by_recall]):
        result.leave_out(unread, "with --read-only they cannot be read")
        due = [area for area in due if area not in unread]
    if not due:
        raise UsageError(" ".join(["There is nothing to compare.", *result.notes]))
    for area in due:
        device.check_readable(area)
    silent = []
    async with device.operation(*due) as memory:
        with device.progress.steps(COMPARING, due) as steps:
            for area in steps:
                try:
                    result.pairs += [(p, await _held(memory, p)) for p in saved if p.area is area]
                except (NoReplyError, VerifyError):
                    if not area.may_be_silent:
                        raise
                    silent.append(area)
    result.leave_out(silent, "no answer")
    return result


def of_backups(a: Path, b: Path) -> Comparison:
    """A folder that is not there holds nothing. Only one need have the read-only banks."""
    result, sides = Comparison(), []
    for path in (a, b):
        found, notes = read_path(path) if is_backup(path) else ([], [])
        result.notes += [f"{path}: {note}" for note in notes]
        sides.append([each.preset for each in found])
    factory = [[preset.area for preset in side if is_factory(preset.area)] for side in sides]
    for path, own, other in zip((a, b), factory, reversed(factory), strict=True):
        if own and not other:
            areas = next(side for side in sides if side)[0].model.areas
            result.leave_out([area for area in areas if area in own], f"only in {path}")
            sides = [[p for p in side if p.area not in own] for side in sides]
    result.pairs = by_area(*sides)
    return result


def of_studios(a: Path, b: Path) -> tuple[dict[str, Comparison], list[str]]:
    """By the devices' names, and notes."""
    names, notes = names_backed_up(a) | names_backed_up(b), list[str]()
    for path in (a, b):
        listed, files = Folder.listed(path)
        for other in files + listed.folders:
            if not is_backup(other):
                listed.passed_over.add(other.name, "no device's backup")
        notes += [f"{path}: {note}" for note in listed.notes]
    return {name: of_backups(a / name, b / name) for name in sorted(names)}, notes
