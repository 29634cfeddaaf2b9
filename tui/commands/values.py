"""Commands that read and write values and presets on a device."""

from collections.abc import Callable
from typing import Annotated

import typer

from knobdeck import Area, Device, Model, Parameter, UsageError
from knobdeck.devices.rules import check_readable, check_settable, check_writable
from knobdeck.presets.assignments import Assignment, Selection, by_area, parse_for_slots, select
from knobdeck.presets.cautions import about_values, of_unknown_meaning
from knobdeck.presets.placing import in_words, preset_areas
from knobdeck.presets.preset import as_json
from tui.commands import completion, console
from tui.commands.differences import say_plans
from tui.commands.options import DeviceName, DryRun, Force, Options, SlotNumber, SlotOption
from tui.commands.running import connected, prepare, runs_async

Raws = dict[Parameter, int]


async def _read_areas(unit: Device, selections: list[Selection]) -> dict[Area, Raws]:
    """A slot in which a pattern does not apply is named, and stops no other."""
    areas, found = list(dict.fromkeys(each.area for each in selections)), dict[Area, Raws]()
    async with unit.operation(*areas):
        with unit.progress.steps("Reading", areas) as steps:
            for area in steps:
                own = dict.fromkeys(each for each in selections if each.area is area)
                image = await unit.peek(area, {at for each in own for at in each.addresses})
                found[area] = {}
                for each in own:
                    try:
                        found[area] |= {p: p.field.read(image) or 0 for p in each.applying(image)}
                    except UsageError as error:
                        console.warn(f"{area.label}: {error}")
    if not any(found.values()):
        raise UsageError("None of these slots has such a value.")
    return found


def _say_areas(model: Model, found: dict[Area, Raws], json: bool) -> None:
    if json:
        console.say_json({"presets": [as_json(model, *each) for each in found.items()]})
    else:
        console.say_table(
            (area.label, *row)
            for area, raws in found.items()
            for row in console.value_rows(area.layout.with_derived(raws))
        )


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
    async with options.studio(device, only=True) as studio:
        model = studio.config.model_of(device)
        area, *more = areas = preset_areas(model, slot)
        selections = [select(model, each, a) for a in areas for each in patterns or ["*"]]
        for selection in selections:
            check_readable(model, selection.area, options.read_only)
        unit = await prepare(studio, device, options)
        if more:
            _say_areas(model, await _read_areas(unit, selections), options.json)
            return
        raws = await unit.get_raws(*patterns or (), slot=area.slot)
    if options.json:
        console.say_json({"presets": [as_json(model, area, raws)]})
    else:
        console.say_values(area.layout.with_derived(raws))


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise UsageError(f"{text!r} is not of the form ID=VALUE, as in filter.cutoff=200.")
    return name, value


async def _assign(
    device: str,
    parse: Callable[[Model], list[Assignment]],
    options: Options,
    dry_run: bool,
    force: bool,
) -> None:
    async with options.studio(device, only=True) as studio:
        model = studio.config.model_of(device)
        areas = by_area(assignments := parse(model))
        for area in areas:
            check_writable(model, area, options.read_only and not dry_run, force)
            check_settable(model, area, options.read_only)
        unit = await prepare(studio, device, options)
        for each in assignments:
            area, parameters = each.selection
            moved = [] if each.step is None else of_unknown_meaning(area, parameters)
            for caution in about_values(area, each.raws) + moved:
                console.warn(caution)
        if dry_run:
            say_plans(model, (await unit.plan_assignments(assignments))[0], options.json)
            return
        if slots := [area for area in areas if area.slot is not None]:
            what = slots[0].described if len(slots) == 1 else in_words(slots)
            await console.confirm(f"Change {what} of {unit.name}?", options.yes)
        console.say_report(await unit.assign(assignments, force=force), options.json)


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
    pairs = [_pair(text) for text in values]
    await _assign(device, lambda m: parse_for_slots(m, pairs, slot), options, dry_run, force)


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

    text = " ".join(series)
    await _assign(device, lambda m: parse_fill(m, pattern, text, slot), options, dry_run, force)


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
        await console.confirm(f"Overwrite {area.described} of {unit.name}?", options.yes)
        summary = f"Stored in {area.label}"
        console.say_report(await unit.store(area, force=force), options.json, summary)
