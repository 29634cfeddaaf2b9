"""Commands that say what there is: devices, models and params."""

import asyncio
from textwrap import wrap
from typing import Annotated, Any

import typer

from knobdeck import MODELS, Device, Parameter, Scale
from knobdeck.presets.assignments import select
from tui.commands import completion, console
from tui.commands.options import ModelId, Options
from tui.commands.running import runs_async

_LATE_DETAIL_SECONDS = 0.15


def _device_json(device: Device) -> dict[str, Any]:
    return {
        "name": device.name,
        "model": device.model.id,
        "title": device.model.name,
        "firmware": device.firmware,
        "device_id": device.presence.identity.device_id,
        "in": device.input,
        "out": device.output,
        "details": device.presence.details,
    }


@runs_async
async def devices(options: Options) -> None:
    """List the devices found, and the MIDI ports."""
    async with options.studio() as studio:
        found = await studio.scan()
        if found:
            await asyncio.sleep(_LATE_DETAIL_SECONDS)
    ports = studio.ports
    if options.json:
        problems = [{"name": p.name, "error": str(p.error)} for p in studio.problems]
        listed = {"inputs": ports.inputs, "outputs": ports.outputs}
        result = {"devices": [*map(_device_json, found)], "ports": listed, "problems": problems}
        named = [{"maker": each.maker, "name": each.name} for each in studio.unsupported]
        console.say_json(result | ({"unsupported": named} if named else {}))
        return
    for device in found:
        firmware = f", firmware {device.firmware}" if device.firmware else ""
        console.say(f"{device.name}: {device.model.maker} {device.model.name}{firmware}")
        rows = [("in", device.input), ("out", device.output), *device.presence.details.items()]
        console.say_table(rows, indent="  ")
    if not found and (studio.problems or studio.untried or studio.unsupported):
        console.say("No device can be used.")
    elif not found:
        console.say("No device answered. Check power and cables, or try --demo.")
    for title, names in (("Inputs", ports.inputs), ("Outputs", ports.outputs)):
        console.say()
        console.say(f"{title}:")
        console.say_table(([name] for name in names or ["none"]), indent="  ")
    for problem in studio.problems:
        console.warn(f"{problem.name}: {problem.error}")
    for refusal in studio.untried:
        console.warn(str(refusal))
    for each in studio.unsupported:
        console.warn(f"{each.verdict} {each.how_to_help}")


def models(options: Options) -> None:
    """List the models that knobdeck knows, and how well each is known."""
    entries = sorted(MODELS.entries, key=lambda entry: entry.maker.casefold())
    if options.json:
        listed = [
            {"id": e.id, "maker": e.maker, "name": e.name, "evidence": e.evidence} for e in entries
        ]
        only_named = [{"maker": each.maker, "name": each.name} for each in MODELS.unsupported]
        console.say_json({"models": listed, "unsupported": only_named})
        return
    rows = ((entry.id, f"{entry.maker} {entry.name}", entry.evidence) for entry in entries)
    console.say_table([("ID", "MODEL", "KNOWN FROM"), *rows])
    console.say()
    only_known = ", ".join(each.name for each in MODELS.unsupported)
    for line in wrap(f"Recognised, but too little known to write to: {only_known}.", 78):
        console.say(line)
    console.say()
    console.say("None has been tried on hardware. To try one without any: knobdeck --demo ID")


def _parameter_json(parameter: Parameter) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": parameter.id, "label": parameter.label, "tab": parameter.tab}
    entry |= {"kind": parameter.type.kind, "takes": parameter.type.describe()}
    if isinstance(scale := parameter.type, Scale):
        if scale.numbers:
            entry |= {"min": scale.numbers[0], "max": scale.numbers[-1]}
        if scale.labels:
            entry["options"] = [scale.export(raw) for raw in scale.labels]
        if scale.aliases:
            entry["other_options"] = {name: scale.export(r) for name, r in scale.aliases.items()}
    if parameter.aliases:
        entry["other_ids"] = list(parameter.aliases)
    if parameter.when:
        mode = parameter.when.parameter
        entry["when"] = {mode.id: [mode.type.export(raw) for raw in parameter.when.raws]}
    return entry | {"help": parameter.help, "confidence": parameter.confidence}


def params(
    model: ModelId,
    options: Options,
    patterns: Annotated[
        list[str] | None, typer.Argument(metavar="[PATTERN]...", autocompletion=completion.ids)
    ] = None,
) -> None:
    """List a model's parameters, with their ranges and options."""
    known = options.studio().config.model_of(model)
    selected = [p for each in patterns or () for p in select(known, each, known.working).parameters]
    # JSON lists what presets hold.
    every = (
        known.parameters
        if options.json
        else (*known.working.layout.shown, *known.globals.layout.shown)
    )
    parameters = list(dict.fromkeys(selected or (p for p in every if p.is_fitted)))
    if options.json:
        console.say_json({"model": known.id, "parameters": [*map(_parameter_json, parameters)]})
        return
    console.say_table(
        (p.id, p.type.describe() + (f" (while {p.when})" if p.when else "")) for p in parameters
    )
    long_lists = {p.type: p.id for p in reversed(parameters)}
    for scale, first_id in long_lists.items():
        if isinstance(scale, Scale) and scale.labels and scale.has_long_list:
            console.say()
            console.say(f"Codes and names for {first_id} and its like:")
            console.say_table(((scale.code(r), name) for r, name in scale.labels.items()), "  ")
