"""The send and receive commands."""

import asyncio
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from knobdeck import Device, DeviceError, Model, Studio, UsageError
from knobdeck.storage.history import Entry
from knobdeck.studio.locator import Problem
from knobdeck.support.text import count
from knobdeck.support.whole_files import check_writable_file
from knobdeck.transfers import raw_sysex
from knobdeck.transfers.capture import Capture
from knobdeck.transfers.destination import find_devices_on, look_for
from knobdeck.transfers.shipment import Shipment, read_named
from knobdeck.transfers.stakes import assess, listed
from tui.commands import console
from tui.commands.files import File, Salvage, shrinking
from tui.commands.options import DeviceOption, Options
from tui.commands.running import prepare, runs_async

_SAY_WHERE = "Say where to send it: --out PORT, or --device DEVICE."


async def _one_that_fits(studio: Studio, models: list[Model], options: Options) -> str:
    """Among sister models, the only one that is connected; or the one that the user picks."""
    await look_for(studio, models)
    # One that is silent may still be the one that is meant.
    units: list[Device | Problem] = [*studio.devices, *studio.problems]
    names = list(dict.fromkeys(unit.name for unit in units if unit.model in models))
    if not names:
        wanted = " or ".join(model.name for model in models)
        raise DeviceError(f"No {wanted} was found. {_SAY_WHERE}")
    if len(names) == 1:
        return names[0]
    doubt = f"It fits several devices: {', '.join(names)}."
    if options.yes or not console.has_terminal():
        raise UsageError(f"{doubt} {_SAY_WHERE}")
    console.warn(doubt)
    for name in names:
        if await console.agrees(f"Is it for {name}?"):
            return name
    raise KeyboardInterrupt


async def _prepared(studio: Studio, unit: Device, options: Options) -> Device:
    """By its ports, as its name may stand for any unit of its model."""
    return await prepare(
        studio, unit.name, replace(options, input=unit.input or None, output=unit.output)
    )


async def _destination(
    studio: Studio, shipment: Shipment, device: str | None, options: Options
) -> tuple[str, list[Device]]:
    if device is None and options.output is not None:
        port = await studio.port(options.output, "output")
        units = await find_devices_on(studio, port, shipment)
        return port, [await _prepared(studio, unit, options) for unit in units]
    if device is None:
        if not (models := shipment.models):
            raise UsageError(_SAY_WHERE)
        device = models[0].id if len(models) == 1 else await _one_that_fits(studio, models, options)
    found = next((unit for unit in studio.devices if unit.name == device), None)
    unit = await (_prepared(studio, found, options) if found else prepare(studio, device, options))
    return unit.output, [unit]


def _say_sent(shipment: Shipment, port: str, kept: list[Entry], as_json: bool) -> None:
    number, size = len(shipment.parcels), sum(map(len, shipment.messages))
    if as_json:
        result: dict[str, Any] = {"status": "sent", "messages": number, "bytes": size}
        console.say_json(result | ({"history": [entry.id for entry in kept]} if kept else {}))
    else:
        console.say(f"Sent {count(number, 'message')}, {size} bytes, to {port}.")
    if kept:
        way_back = f"--restore {kept[0].id}" if len(kept) == 1 else kept[0].preset.model.id
        areas = listed(entry.preset.area for entry in kept)
        console.warn(f"Kept {areas} in the history: knobdeck history {way_back}")


@runs_async
async def send(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    options: Options,
    device: DeviceOption = None,
    gap: Annotated[
        int | None, typer.Option(metavar="MS", min=0, max=60_000, help="The pause after a message.")
    ] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Send to a protected slot, a reset, or damaged messages."),
    ] = False,
) -> None:
    """Send files' SysEx, paced, to any device. Nothing is read back."""
    scans = [read_named(file) for file in files]
    model = options.studio().config.model_of(device) if device else None
    shipment = raw_sysex.prepare(*scans, read_only=options.read_only, force=force, to=model)
    fitting = [each.id for each in shipment.models] if len(shipment.models) == 1 else []
    named = [device] if device else [*fitting, options.output or ""]
    seconds = None if gap is None else gap / 1000
    async with options.studio(*named) as studio:
        port, units = await _destination(studio, shipment, device, options)
        stakes = assess(studio, port, shipment, units, seconds)
        for line in stakes.lines:
            console.warn(line)
        if stakes.question and (stakes.needs_consent or console.has_terminal()):
            await console.confirm(stakes.question, options.yes)
        kept = await raw_sysex.send(
            studio, port, shipment, console.show_progress, gap=seconds, devices=units
        )
    _say_sent(shipment, port, kept, options.json)


async def _save(
    capture: Capture, file: Path, studio: Studio, options: Options, salvage: bool
) -> None:
    for note in capture.notes:
        console.warn(note)
    with capture.rescuing(studio.folders, console.warn):
        if capture.faults and not (salvage and capture.messages):
            advice = "Suspect the MIDI interface, or keep it anyway with --salvage."
            raise DeviceError(
                f"The dump is not whole, so it was not saved. {' '.join(capture.faults)}"
                + f" {advice}" * (not capture.interrupted)
            )
        for fault in capture.faults:
            console.warn(fault)
        if not options.yes and (warning := shrinking(file, len(capture.presets))):
            if capture.interrupted:
                raise UsageError(f"{warning} It was not replaced.")
            await console.confirm(f"{warning} Replace it?", options.yes)
        remarks = capture.save(file, studio.folders)
    for remark in remarks:
        console.warn(remark)
    if options.json:
        console.say_json(
            {"file": str(file), "messages": len(capture.messages), "faults": capture.faults}
        )
    else:
        console.say(f"Saved {count(len(capture.messages), 'message')} to {file}.")


def _say_listening(port: str, units: list[Device]) -> None:
    console.warn(f"Listening on {port}.")
    for unit in units:
        for slot in (slot for slot in unit.model.slots[:1] if unit.buttons_for(slot)):
            console.warn(f"For all its slots: {unit.buttons_for(slot)}")
            unit.owner.awaited.emit(slot.kind)


@runs_async
async def receive(
    file: File,
    options: Options,
    device: DeviceOption = None,
    request: Annotated[
        str | None, typer.Option(metavar="HEX", help="Send this first, to ask for the dump.")
    ] = None,
    wait: Annotated[
        float, typer.Option(metavar="S", min=0, help="How long to wait for its first message.")
    ] = 30,
    idle: Annotated[
        float | None,
        typer.Option(
            metavar="S", min=0.01, help="The pause that ends it: 2, or 15 for an unknown device."
        ),
    ] = None,
    salvage: Salvage = False,
) -> None:
    """Save the SysEx that any device sends. An empty or cut-off dump is not saved."""
    asking = (
        None if request is None else raw_sysex.prepare_request(request, read_only=options.read_only)
    )
    check_writable_file(file)
    async with options.studio(device or "") as studio:
        units = [await prepare(studio, device, options)] if device else []
        if units:
            source, output = units[0].input, units[0].output
            if not source:
                raise UsageError(f"{units[0].name} has no input port to listen on.")
        elif options.input is None or (asking and options.output is None):
            raise UsageError(
                "Say where to listen: --in PORT (and --out for --request), or --device."
            )
        else:
            source = await studio.port(options.input, "input")
            # What such a unit sends becomes the copy that its slots are written on.
            await look_for(studio, {c.model for c in studio.config.devices.values() if c.kind})
            output = await studio.port(options.output or "", "output") if asking else ""
        capture = await raw_sysex.receive(
            studio, source, wait=wait, idle=idle, progress=console.show_progress,
            request=(output, asking) if asking else None, devices=units,
            listening=lambda: _say_listening(source, units if not asking else []),
        )  # fmt: skip
        await _save(capture, file, studio, options, salvage)
    if capture.interrupted:
        raise asyncio.CancelledError
