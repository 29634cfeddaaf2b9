"""What `set` and `fill` do."""

from collections.abc import Callable

from knobdeck import Model, UsageError
from knobdeck.devices.rules import check_settable, check_writable
from knobdeck.presets.assignments import Assignment, by_area
from knobdeck.presets.cautions import about_parameters, about_values
from knobdeck.presets.placing import in_words
from tui.commands import console
from tui.commands.differences import say_plans
from tui.commands.options import Options
from tui.commands.running import confirm_writing, prepare


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise UsageError(f"{text!r} is not of the form ID=VALUE, as in filter.cutoff=200.")
    return name, value


async def assign(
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
            moved = [] if each.step is None else about_parameters(area, parameters)
            for caution in about_values(area, each.raws) + moved:
                console.warn(caution)
        if dry_run:
            say_plans(model, (await unit.plan_assignments(assignments))[0], options.json)
            return
        if slots := [area for area in areas if area.slot is not None]:
            what = slots[0].described if len(slots) == 1 else in_words(slots)
            await confirm_writing(unit, slots, f"Change {what} of {unit.name}?", options, force)
        console.say_report(await unit.assign(assignments, force=force), options.json)
