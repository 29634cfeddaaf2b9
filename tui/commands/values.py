"""Commands that read and write values and presets on a device.

The shell completes these most, so their work is imported only when they run.
"""

from typing import Annotated

import typer

from tui.commands import completion, console
from tui.commands.options import DeviceName, DryRun, Force, Options, SlotNumber, SlotOption
from tui.commands.running import confirm_writing, connected, runs_async


@runs_async
async def get(
    device: DeviceName,
    options: Options,
    patterns: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATTERN]...",
            help="Ids, or patterns like 'pad*.color' and pad9-16.note.",
            autocompletion=completion.ids,
        ),
    ] = None,
    slot: SlotOption = None,
) -> None:
    """Read values: a whole preset, or those named. 'global.*' reads the global settings."""
    from tui.commands.getting import get_values

    await get_values(device, patterns, slot, options)


@runs_async
async def set_values(
    device: DeviceName,
    values: Annotated[
        list[str],
        typer.Argument(
            metavar="ID=VALUE...",
            help="An id may be a pattern. ID+=5 and ID-=5 move a value from where it is.",
            autocompletion=completion.assignments,
        ),
    ],
    options: Options,
    slot: SlotOption = None,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Write values, and read them back."""
    from knobdeck.presets.assignments import parse_for_slots
    from tui.commands.setting import assign, pair

    pairs = [pair(text) for text in values]
    await assign(device, lambda m: parse_for_slots(m, pairs, slot), options, dry_run, force)


@runs_async
async def fill(
    device: DeviceName,
    pattern: Annotated[
        str,
        typer.Argument(
            metavar="PATTERN", help="Such as pad9-16.note.", autocompletion=completion.ids
        ),
    ],
    series: Annotated[
        list[str],
        typer.Argument(
            metavar="SERIES",
            help="The first value, then a step or a scale: 36, '20 +2', 'C3 major'.",
        ),
    ],
    options: Options,
    slot: SlotOption = None,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Give controls a series of values. One in another mode is switched."""
    from knobdeck.editing.filling import parse_fill
    from tui.commands.setting import assign

    text = " ".join(series)
    await assign(device, lambda m: parse_fill(m, pattern, text, slot), options, dry_run, force)


@runs_async
async def recall(
    device: DeviceName,
    slot: Annotated[
        str, typer.Argument(metavar="N|NAME", help="A slot as on the panel, or its preset's name.")
    ],
    options: Options,
) -> None:
    """Bring a slot into the working preset. What was there goes to the history.

    A device with no working preset is switched to the slot.
    """
    async with connected(device, options) as unit:
        unit.check_changeable()
        async with unit.operation():
            report = await unit.recall(area := await unit.slot_meant(slot))
        if unit.model.working.writable or options.json:
            console.say_report(report, options.json, f"Recalled {area.label}")
        else:
            console.say(f"Selected {area.label}: {report.verdict}")


@runs_async
async def store(
    device: DeviceName, slot: SlotNumber, options: Options, force: Force = False
) -> None:
    """Store the working preset in a slot. What was there goes to the history."""
    async with connected(device, options) as unit:
        area = unit.area(slot)
        unit.check_writable(area, force)
        unit.check_storable()
        question = f"Overwrite {area.described} of {unit.name}?"
        await confirm_writing(unit, [area], question, options, force, unit.about_working())
        summary = f"Stored in {area.label}"
        console.say_report(await unit.store(area, force=force), options.json, summary)
