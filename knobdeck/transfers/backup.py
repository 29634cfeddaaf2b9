"""Backing up everything that a device holds, and restoring it."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Memory
from knobdeck.devices.report import Report
from knobdeck.devices.rules import check_readable, check_writable, source_of
from knobdeck.files.preset_selection import areas_named
from knobdeck.presets.cautions import about_values
from knobdeck.presets.diff import Difference, diff
from knobdeck.presets.placing import Slot, area_at, in_words
from knobdeck.presets.preset import Preset
from knobdeck.support.signals import OnProgress, unreported
from knobdeck.support.text import count, first_few
from knobdeck.transfers.backup_folder import NewBackup, is_factory, read_backup
from knobdeck.transfers.together import on_each
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import KnobdeckError, NoReplyError, UsageError, VerifyError, an, require
from protocols.kit.model import Model
from protocols.kit.records import record

_BACKING_UP = "Backing up"
COMPARING = "Comparing"


@dataclass
class Backup:
    device: Device
    folder: Path
    presets: int = 0
    changed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: KnobdeckError | None = None
    """Set only by `back_up_all`, where one failure stops no other device."""
    is_left_out: bool = False
    """By `back_up_all`, as it would have had to wait for somebody. A note says so."""

    def __str__(self) -> str:
        if self.is_left_out:
            return f"{self.device.name}: left out."
        if self.error:
            return f"{self.device.name}: not backed up. {self.error}"
        files = count(self.presets, "file")
        return f"{self.device.name}: {files} in {self.folder}, {len(self.changed)} changed."


def _require_device_and_folder(device: Device, folder: Path | str) -> None:
    require(device, Device, "The device")
    require(folder, (str, PathLike), "The folder")


def _reachable(device: Device, areas: Iterable[Area], by_hand: bool) -> list[Area]:
    """To send its working preset by hand, a unit may have to replace it; so only its slots."""
    return [
        area
        for area in areas
        if device.is_verified(area)
        or (by_hand and area.slot is not None and device.buttons_for(area))
    ]


async def back_up(device: Device, folder: Path | str, *, factory: bool = False) -> Backup:
    """The folder's backup is replaced only once the whole device has been read."""
    _require_device_and_folder(device, folder)
    backup, model = Backup(device, Path(folder)), device.model
    areas = [area for area in model.areas if area.in_backup or (factory and is_factory(area))]
    if not (areas := _reachable(device, areas, by_hand=True)):
        raise UsageError(f"The {device.title} cannot send what it holds, so there is no backup.")
    for area in areas:
        device.check_readable(area)
    async with NewBackup(backup.folder, model) as files:
        async with device.operation(*areas) as memory:
            with device.progress.steps(_BACKING_UP, areas) as steps:
                for area in steps:
                    try:
                        files.add(Preset(model, area, await memory.read_as_found(area)))
                        backup.presets += 1
                    except (NoReplyError, VerifyError):
                        if not area.may_be_silent:
                            raise
                        backup.notes.append(f"{area.described} gave no answer; left out.")
            # With no checksum, one damaged reply must not replace a good file.
            doubted = {} if model.checksummed else {p.area: p for p in await files.replacements()}
            with device.progress.steps("Confirming", list(doubted)) as steps:
                for area in steps:
                    image = await memory.read_surely(area, seen=doubted[area].image)
                    if image != doubted[area].image:
                        files.add(Preset(model, area, image))
        backup.changed = await files.commit()
    if model.not_backed_up:
        backup.notes.append(f"Not in the backup: {model.not_backed_up}.")
    return backup


async def back_up_all(
    devices: Sequence[Device],
    folder: Path | str,
    progress: OnProgress = unreported,
    *,
    factory: bool = False,
    by_hand: bool = False,
) -> list[Backup]:
    """All models at once, each device into a folder with its name.

    One that needs its buttons pressed is left out, unless `by_hand`.
    """
    require(devices, (list, tuple), "The devices")
    for device in devices:
        _require_device_and_folder(device, folder)

    async def one(device: Device) -> Backup:
        own = Path(folder, device.name)
        if by_hand or _reachable(device, device.model.areas, by_hand=False):
            return await back_up(device, own, factory=factory)
        note = f"The {device.title} cannot be asked for what it holds."
        if _reachable(device, device.model.areas, by_hand=True):
            note += f" With somebody at its buttons: knobdeck backup {device.name} {own}"
        return Backup(device, own, notes=[note], is_left_out=True)

    done = await on_each(devices, one, _BACKING_UP, progress)
    return [
        end if isinstance(end, Backup) else Backup(device, Path(folder, device.name), error=end)
        for device, end in done.items()
    ]


@record()
class Change:
    held: Preset
    wanted: Preset
    differences: list[Difference]

    @property
    def area(self) -> Area:
        return self.held.area

    def __str__(self) -> str:
        name_first = sorted(self.differences, key=lambda each: each.id != "name")
        changes = [f"{d.id} {d.shown[0]} → {d.shown[1]}" for d in name_first]
        seen = "as in the copy" if self.area.readable else "as it plays now"
        return f"{self.area.label}: {first_few(changes, 2) or f'{seen}; sent to be sure'}"


@dataclass
class RestorePlan:
    changes: list[Change] = field(default_factory=list)
    protected: list[Change] = field(default_factory=list)
    """These differ too, but will not be written."""
    unchanged: int = 0
    notes: list[str] = field(default_factory=list)

    def remarks(self) -> list[str]:
        kept = [f"{c.area.label} differs but is protected; left alone." for c in self.protected]
        return [*kept, *self.notes]

    def lines(self) -> list[str]:
        tally = f"{len(self.changes)} to write, {self.unchanged} already the same."
        return [*map(str, self.changes), *self.remarks(), tally]

    def only(self, changes: Iterable[Change]) -> "RestorePlan":
        """The plan with just these of its changes."""
        picked = list(changes) if isinstance(changes, Iterable) else [changes]
        if any(change not in self.changes for change in picked):
            raise UsageError("Pick from the plan's own changes.")
        return replace(self, changes=[change for change in self.changes if change in picked])


def _chosen(model: Model, slot: Area | Slot | None) -> list[Area] | None:
    if slot is None:
        return None
    areas = [area_at(model, slot)] if isinstance(slot, Area) else areas_named(model, str(slot))
    if all(area.protection is Protection.READ_ONLY for area in areas):
        check_writable(model, areas[0], False, True)
    for area in areas:
        check_readable(model, source_of(model, area), False)
    return areas


def _lasting(model: Model, only: Sequence[Area] | None) -> Area:
    """Where a backup's working preset belongs: in the slot that it stood for, if there is one."""
    stood_for = [slot for slot in only or model.slots if source_of(model, slot) is not slot]
    return stood_for[0] if len(stood_for) == 1 else model.working


async def plan_restore(
    device: Device, folder: Path | str, *, force: bool = False, slot: Area | Slot | None = None
) -> RestorePlan:
    """Compare a backup with the device, which stays as it is. `slot` may name several."""
    _require_device_and_folder(device, folder)
    model, only = device.model, _chosen(device.model, slot)
    sources = only and [*dict.fromkeys([*only, *(source_of(model, area) for area in only)])]
    presets, notes = await asyncio.to_thread(read_backup, Path(folder), model, device.name, sources)
    plan, lasting = RestorePlan(notes=notes), _lasting(model, only)
    presets = [p for p in presets if source_of(model, p.area).readable]
    if lasting is not model.working:
        if len(own := [p for p in presets if p.area is lasting] or presets) < len(presets):
            plan.notes.append(f"The working preset is left out: it becomes {lasting.label} too.")
        presets = [replace(p, area=lasting) if p.area is model.working else p for p in own]
        plan.notes.append(f"As {lasting.label} cannot be read, it is stored in any case.")
    areas = {preset.area: preset for preset in presets if device.has(preset.area)}
    if lacking := [preset.area for preset in presets if preset.area not in areas]:
        plan.notes.append(f"MIDI cannot write {in_words(lacking)} of {an(device.title)}; left out.")
    for area in areas:
        device.check_readable(source_of(model, area))
    last_slot = next((area for area in reversed(areas) if area.slot is not None), None)
    async with device.change(*areas, force=force) as memory:
        plan.notes += memory.remarks_on(areas, force)
        with device.progress.steps(COMPARING, list(areas)) as steps:
            for area in steps:
                held = Preset(model, area, await memory.read_as_found(area))
                # A copy proves nothing, but one slot is enough to have all of them sent.
                goes_along = area.slot is not None and (
                    area is not last_slot or any(change.area.slot for change in plan.changes)
                )
                is_sure = area.readable and (device.is_verified(area) or goes_along)
                _compare(plan, memory, held, areas[area], force, is_sure)
    # What was asked for by number is not just left alone.
    for change in plan.protected if only else ():
        check_writable(model, change.area, False, force)
    return plan


def _compare(
    plan: RestorePlan, memory: Memory, held: Preset, saved: Preset, force: bool, is_sure: bool
) -> None:
    area, image = held.area, saved.onto(held.image)
    is_open = area.protection is Protection.NONE or (
        force and area.protection is Protection.GUARDED
    )
    if is_open and image != held.image:
        try:
            write = memory.plan(area, held.image, image)
        except UsageError as error:
            raise UsageError(f"{area.label}: {error}") from None
        image = held.image | write.wanted
        if write.withheld:
            left = count(len(write.withheld), "byte")
            plan.notes.append(f"{area.label} differs in {left} that this unit is never sent.")
        raws = area.layout.raws(image)
        plan.notes += about_values(area, {p: r for p, r in raws.items() if p.raw(held.image) != r})
    if image == held.image and is_sure:
        plan.unchanged += 1
    else:
        change = Change(held, saved, diff(held, Preset(held.model, area, image)))
        (plan.changes if is_open else plan.protected).append(change)


async def restore(device: Device, plan: RestorePlan) -> Report:
    """Write what the plan found different. After an interruption, plan and restore again."""
    require(device, Device, "The device")
    require(plan, RestorePlan, "The plan")
    targets = [(change.wanted, change.held.area) for change in plan.changes]
    seen = {change.held.area: change.held.image for change in plan.changes}
    return await device.write_many(targets, force=True, reason="restore", seen=seen)


async def restore_unasked(
    device: Device,
    folder: Path | str,
    *,
    force: bool = False,
    slot: Area | Slot | None = None,
    show: Callable[[RestorePlan], object] = lambda plan: None,
) -> tuple[RestorePlan, Report]:
    """Plan and restore in one go, which borrows the working preset only once."""
    working = device.model.working
    device.check_changeable()
    areas = _chosen(device.model, slot) or device.model.areas
    async with device.operation(*(area for area in areas if area.in_backup)):
        show(plan := await plan_restore(device, folder, force=force, slot=slot))
        stored = [change for change in plan.changes if change.held.area is not working]
        report = await restore(device, RestorePlan(stored))
    return plan, report + await restore(
        device, RestorePlan([c for c in plan.changes if c.held.area is working])
    )
