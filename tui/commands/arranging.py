"""The commands that put presets in other slots."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated

import typer

from knobdeck import Device, Report, Status, Studio, UsageError
from knobdeck.arranging.arrangement import Arrangement
from knobdeck.arranging.device_bank import DeviceBank
from knobdeck.arranging.plan import ArrangementPlan
from knobdeck.support.text import count
from tui.commands import completion, console
from tui.commands.options import DeviceName, DryRun, Force, Options
from tui.commands.running import prepare, runs_async

Bank = Annotated[
    str,
    typer.Argument(
        metavar="DEVICE", help="A device, or a bank file.", autocompletion=completion.devices
    ),
]
Since = Annotated[bool, typer.Option("--force", help="Also where the slots have changed since.")]
From = Annotated[str, typer.Argument(metavar="FROM", help="A slot, numbered as on the panel.")]


async def _show_and_write(
    plan: ArrangementPlan, name: str, options: Options, dry_run: bool
) -> None:
    def tell(report: Report) -> None:
        if options.json:
            console.say_json({"plan": plan.as_json(), **report.as_json()})
        elif plan.due and report.status is not Status.FAILED:
            verdict = f", {report.status}" if report.writes else ""
            console.say(f"{name}: {count(len(plan.due), 'slot')} written{verdict}.")
        for note in report.notes:
            console.warn(note)

    for line in plan.lines():
        (console.warn if options.json else console.say)(line)
    if dry_run:
        if options.json:
            console.say_json({"plan": plan.as_json()})
        return
    if plan.due:
        await console.confirm(f"Write {count(len(plan.due), 'slot')} of {name}?", options.yes)
    (await plan.write(tell)).raise_if_failed()


def _is_file(studio: Studio, name: str) -> bool:
    """A device's name wins; ./NAME means the file."""
    try:
        studio.config.model_of(name)
    except UsageError:
        if set(name).isdisjoint("./\\") and not Path(name).is_file():
            raise
        return True
    return False


@asynccontextmanager
async def _arranging(
    name: str, options: Options, dry_run: bool, force: bool
) -> AsyncIterator[tuple[Arrangement, Studio, Device | None]]:
    """What the block asks of the arrangement is then planned, shown and written."""
    async with options.studio(name) as studio:
        if _is_file(studio, name):
            from knobdeck.arranging.file_bank import FileBank

            if options.read_only and not dry_run:
                raise UsageError(f"{name} was not changed: knobdeck is read-only.")
            arrangement = Arrangement(file := FileBank(name), force=force)
            yield arrangement, studio, None
            await _show_and_write(await arrangement.plan(), name, options, dry_run)
            for note in file.saved.notes:
                console.warn(note)
            return
        device = await prepare(studio, name, options, warn_of_arrangement=False)
        if not dry_run:
            device.check_changeable()
        yield (arrangement := Arrangement(device, force=force)), studio, device
        plan = await arrangement.plan()
        try:
            await _show_and_write(plan, device.name, options, dry_run)
            if plan.changes and not dry_run and console.has_terminal():
                console.warn(f"To go back: knobdeck undo {device.name}{' --demo' * options.demo}")
        except BaseException:
            if device.journal.path.exists():
                console.warn(device.journal.advice)
            raise


@runs_async
async def copy(
    device: Bank,
    source: From,
    targets: Annotated[str, typer.Argument(metavar="TO", help="A slot, or a range such as 5-8.")],
    options: Options,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Copy a slot to others. What they held goes to the history."""
    async with _arranging(device, options, dry_run, force) as (arrangement, _, _):
        arrangement.copy(source, targets)


@runs_async
async def swap(
    device: Bank,
    a: Annotated[str, typer.Argument(metavar="A", help="A slot, numbered as on the panel.")],
    b: Annotated[str, typer.Argument(metavar="B")],
    options: Options,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Exchange two slots."""
    async with _arranging(device, options, dry_run, force) as (arrangement, _, _):
        arrangement.swap(a, b)


@runs_async
async def move(
    device: Bank,
    source: From,
    target: Annotated[str, typer.Argument(metavar="TO")],
    options: Options,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Move a preset to another slot. The slots between shift by one."""
    async with _arranging(device, options, dry_run, force) as (arrangement, _, _):
        arrangement.move(source, target)


@runs_async
async def rename(
    device: Bank,
    slot: Annotated[str, typer.Argument(metavar="SLOT")],
    name: Annotated[str, typer.Argument(metavar="NAME")],
    options: Options,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Give the preset in a slot another name."""
    async with _arranging(device, options, dry_run, force) as (arrangement, _, _):
        arrangement.rename(slot, name)


@runs_async
async def arrange(
    device: Bank,
    set_list: Annotated[
        Path,
        typer.Argument(
            metavar="LIST",
            help="A text file. Each line is FILE, FILE:SLOT, DEVICE:SLOT or a name in the library.",
        ),
    ],
    options: Options,
    first: Annotated[
        str | None, typer.Option("--from", metavar="N", help="The first slot to fill.")
    ] = None,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Fill slots from a set list, in its order."""
    from knobdeck.arranging.set_list import SetList

    async with _arranging(device, options, dry_run, force) as (arrangement, studio, unit):
        listed = SetList(studio, set_list, arrangement.model)
        for remark in listed.remarks:
            console.warn(remark)
        arrangement.fill(await listed.sources(unit, also_called=device), first)


@runs_async
async def undo(
    device: DeviceName, options: Options, dry_run: DryRun = False, force: Since = False
) -> None:
    """Take back the last copy, swap, move, rename or arrange. A second undo redoes it."""
    async with options.studio(device, only=True) as studio:
        unit = await prepare(studio, device, options, warn_of_arrangement=False)
        if not dry_run:
            unit.check_changeable()
        if (plan := await DeviceBank(unit, force).plan_undo()) is None:
            raise UsageError(f"{unit.name} has not been arranged. See: knobdeck history")
        await _show_and_write(plan, unit.name, options, dry_run)


@runs_async
async def recover(
    device: DeviceName,
    options: Options,
    discard: Annotated[
        bool, typer.Option("--discard", help="Move it to the history instead.")
    ] = False,
    undo: Annotated[
        bool, typer.Option("--undo", help="Take an unfinished arrangement back.")
    ] = False,
    force: Since = False,
) -> None:
    """Finish or put back what an interrupted run left undone."""
    if discard and undo:
        raise UsageError("Give --discard or --undo, not both.")
    async with options.studio(device, only=True) as studio:
        unit = await options.connect(studio, device)
        unit.progress.connect(console.show_progress)
        entries, bank = unit.displaced(), DeviceBank(unit, force)
        is_arranging = await unit.has_unfinished_arrangement()
        if discard or not (entries or is_arranging):
            discarded = len(entries) + (is_arranging and await bank.give_up())
            for entry in entries:
                studio.recovery.dismiss(entry)
            if options.json:
                console.say_json({"discarded": discarded})
            else:
                console.say("Moved to the history." if discarded else "Nothing is waiting.")
            return
        if entries:
            question = f"Put back the working preset of {entries[0].device} from {entries[0].when}?"
            await console.confirm(question, options.yes)
            report = await unit.put_back(entries[0])
            # JSON is one document, and the arrangement's is to come.
            if not (is_arranging and options.json):
                console.say_report(report, options.json, "Put back")
        if is_arranging and (plan := await bank.plan_unfinished(take_back=undo)):
            await _show_and_write(plan, unit.name, options, False)
