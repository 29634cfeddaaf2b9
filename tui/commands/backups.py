"""The backup, restore and history commands."""

from pathlib import Path
from typing import Annotated, Any

import typer

from knobdeck import Device, DeviceError, KnobdeckError, Studio, UsageError
from knobdeck.presets import placing
from knobdeck.storage.history import Entry
from knobdeck.support.text import count, first_few
from knobdeck.transfers import backup as backups
from knobdeck.transfers.backup_folder import names_backed_up
from knobdeck.transfers.studio_restore import (
    DeviceRestore,
    devices_in,
    plan_restore_all,
    restore_all,
)
from tui.commands import completion, console
from tui.commands.differences import say_comparison
from tui.commands.files import load_into, say_presets
from tui.commands.options import DryRun, Force, OptionalDevice, Options
from tui.commands.running import connected, offer_displaced, prepare, runs_async

Places = Annotated[
    list[str], typer.Argument(metavar="[DEVICE] DIR", autocompletion=completion.devices)
]


def _check_places(command: str, places: list[str], everything: bool) -> None:
    if len(places) != (1 if everything else 2):
        raise UsageError(f"Use: knobdeck {command} DEVICE DIR, or: knobdeck {command} --all DIR")


def _backup_json(backup: backups.Backup) -> dict[str, Any]:
    return {
        "device": backup.device.name,
        "folder": str(backup.folder),
        "presets": backup.presets,
        "changed": backup.changed,
        "notes": backup.notes,
        "error": backup.error and str(backup.error),
    }


async def _scan(studio: Studio, options: Options) -> list[Device]:
    devices = await studio.scan()
    for device in devices:
        await offer_displaced(device, options)
    return devices


async def _everything(
    studio: Studio, folder: Path, options: Options, factory: bool
) -> list[backups.Backup]:
    devices = await _scan(studio, options)
    done = await backups.back_up_all(devices, folder, console.show_progress, factory=factory)
    for name in sorted(names_backed_up(folder) - {device.name for device in devices}):
        console.warn(f"{name} was not found; its last backup stays.")
    return done


@runs_async
async def backup(
    places: Places,
    options: Options,
    everything: Annotated[
        bool, typer.Option("--all", help="Every device found, each in a folder with its name.")
    ] = False,
    factory: Annotated[
        bool, typer.Option("--factory", help="Also the read-only banks, which takes minutes.")
    ] = False,
) -> None:
    """Back up all that a device holds. An unchanged device gives an unchanged folder."""
    _check_places("backup", places, everything)
    errors: list[KnobdeckError] = []
    async with options.studio(*places[:-1]) as studio:
        if everything:
            done = await _everything(studio, Path(places[0]), options, factory)
            errors += [DeviceError(f"{each.name}: {each.error}") for each in studio.problems]
            errors += studio.untried
        else:
            unit = await prepare(studio, places[0], options)
            done = [await backups.back_up(unit, places[1], factory=factory)]
    for each in done:
        for note in each.notes:
            console.warn(f"{each.device.name}: {note}")
        if each.error:
            console.warn(str(each))
        elif not options.json:
            console.say(str(each))
            if 0 < len(each.changed) < each.presets and console.has_terminal():
                console.warn(f"Changed: {first_few(each.changed, 8)}.")
    if options.json:
        console.say_json({"backups": [*map(_backup_json, done)], "problems": [*map(str, errors)]})
    for error in errors:
        console.warn(str(error))
    if failures := [each.error for each in done if each.error] + errors:
        raise typer.Exit(max(failure.exit_status for failure in failures))
    if not done:
        raise DeviceError("No device was found, so nothing was backed up.")


def _plan_json(plan: backups.RestorePlan) -> dict[str, Any]:
    return {
        "changes": [
            {"area": change.held.area.key, "differences": [d.as_json() for d in change.differences]}
            for change in plan.changes
        ],
        "protected": [change.held.area.key for change in plan.protected],
        "unchanged": plan.unchanged,
        "notes": plan.notes,
    }


def _restore_json(each: DeviceRestore) -> dict[str, Any]:
    return {
        "device": each.name,
        "plan": each.plan and _plan_json(each.plan),
        **(each.report.as_json() if each.report else {}),
        "error": each.error and str(each.error),
    }


async def _restore_everything(folder: Path, options: Options, dry_run: bool, force: bool) -> None:
    if options.read_only and not dry_run:
        raise UsageError("Nothing was changed: knobdeck is read-only.")
    names, say = devices_in(folder), console.warn if options.json else console.say
    async with options.studio() as studio:
        for device in await _scan(studio, options):
            if device.name not in names:
                console.warn(f"{device.name} has no backup in {folder}; left alone.")
        done = await plan_restore_all(studio, folder, force=force, progress=console.show_progress)
        for each in done:
            say(f"# {each.name}")
            for line in each.plan.lines() if each.plan else [f"Left out. {each.error}"]:
                say(line)
        due = {each.name: len(each.plan.changes) for each in done if each.plan}
        due = {name: size for name, size in due.items() if size}
        if due and not dry_run:
            areas = count(sum(due.values()), "area")
            await console.confirm(f"Write {areas} of {', '.join(due)}?", options.yes)
        if not dry_run:
            done = await restore_all(done, console.show_progress)
    if options.json:
        console.say_json({"restores": [*map(_restore_json, done)]})
    for each in done:
        if each.error:
            console.warn(f"{each.name}: not restored. {each.error}")
        elif each.report and each.name in due:
            say(f"{each.name}: restored {count(due[each.name], 'area')}, {each.report.verdict}")
    if statuses := [each.error.exit_status for each in done if each.error]:
        raise typer.Exit(max(statuses))


@runs_async
async def restore(
    places: Places,
    options: Options,
    everything: Annotated[
        bool, typer.Option("--all", help="Every device that has a folder in DIR.")
    ] = False,
    slot: Annotated[
        str | None,
        typer.Option("--slot", metavar="N", help="Only these: 4, 1-8, 1,3, globals or working."),
    ] = None,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Show what differs from a backup, then write that. After an interruption, run it again."""
    _check_places("restore", places, everything)
    if everything and slot is not None:
        raise UsageError("--slot is for one device: knobdeck restore DEVICE DIR --slot N")
    if everything:
        await _restore_everything(Path(places[0]), options, dry_run, force)
        return
    device, folder = places

    def show(plan: backups.RestorePlan) -> None:
        for line in plan.lines():
            (console.warn if options.json else console.say)(line)

    async with connected(device, options) as unit:
        if not dry_run:
            unit.check_changeable()
        if options.yes and not dry_run:
            plan, report = await backups.restore_unasked(
                unit, folder, force=force, slot=slot, show=show
            )
        else:
            show(plan := await backups.plan_restore(unit, folder, force=force, slot=slot))
            if dry_run:
                if options.json:
                    console.say_json({"plan": _plan_json(plan)})
                return
            if plan.changes:
                await console.confirm(
                    f"Write {count(len(plan.changes), 'area')} of {unit.name}?", options.yes
                )
            report = await backups.restore(unit, plan)
    if options.json:
        console.say_json({"plan": _plan_json(plan), **report.as_json()})
        for note in report.notes:
            console.warn(note)
        report.raise_if_failed()
    elif plan.changes:
        console.say_report(report, False, "Restored")


def _entry_json(entry: Entry) -> dict[str, Any]:
    preset = entry.preset
    return {
        "id": entry.id,
        "time": preset.info.get("time"),
        "device": entry.device,
        "model": preset.model.id,
        "area": preset.area.kind,
        "slot": preset.area.slot,
        "name": preset.name,
        "reason": entry.reason,
        "file": str(entry.path),
    }


@runs_async
async def history(
    options: Options,
    device: OptionalDevice = None,
    show: Annotated[str | None, typer.Option(metavar="ID", help="Print an entry.")] = None,
    diff: Annotated[
        str | None, typer.Option(metavar="ID", help="Compare an entry with what is there now.")
    ] = None,
    restore: Annotated[str | None, typer.Option(metavar="ID", help="Put an entry back.")] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=0, help="How many; 0 for all.")] = 50,
    force: Force = False,
) -> None:
    """List what was overwritten, or put it back. The newest comes first."""
    chosen = [entry_id for entry_id in (show, diff, restore) if entry_id is not None]
    if len(chosen) > 1:
        raise UsageError("Give only one of --show, --diff and --restore.")
    studio = options.studio()
    if not chosen:
        entries, errors = studio.history.latest(
            studio.config.model_of(device) if device else None, limit or None
        )
        for error in errors:
            console.warn(error)
        if options.json:
            console.say_json({"history": [*map(_entry_json, entries)]})
        elif not entries:
            console.warn("Nothing has been overwritten yet.")
        else:
            console.say_table(
                (
                    e.id,
                    e.when,
                    e.device,
                    e.preset.area.label,
                    e.preset.name or "",
                    f"before {e.reason}",
                )
                for e in entries
            )
        return
    entry = studio.history.find(chosen[0])
    if show is not None:
        say_presets([entry.preset], options.json)
        return
    async with connected(device or entry.device, options) as unit:
        area = placing.target(unit.model, entry.preset, entry.preset.area)
        if restore is not None:
            await load_into(unit, [(entry.preset, area)], options, force, "putting back")
        elif say_comparison([(entry.preset, await unit.read(area))], options.json):
            raise typer.Exit(1)
