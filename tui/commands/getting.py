"""What `get` does."""

from knobdeck import Area, Device, Model, Parameter, UsageError
from knobdeck.devices.rules import check_readable
from knobdeck.presets.assignments import Selection, select
from knobdeck.presets.placing import preset_areas
from knobdeck.presets.preset import as_json
from tui.commands import console
from tui.commands.options import Options
from tui.commands.running import prepare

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


async def get_values(
    device: str, patterns: list[str] | None, slot: str | None, options: Options
) -> None:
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
