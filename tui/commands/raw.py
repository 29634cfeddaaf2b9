"""The send and receive commands."""

from pathlib import Path
from typing import Annotated

import typer

from knobdeck import Device, DeviceError, Studio, UsageError
from knobdeck.files.choosing import for_model
from knobdeck.files.reading import read_messages
from knobdeck.librarian import raw
from knobdeck.support.text import count
from tui.commands import console
from tui.commands.files import File, Salvage, shrinking
from tui.commands.options import DeviceOption, Options
from tui.commands.running import prepare, runs_async


async def _destination(
    studio: Studio, shipment: raw.Shipment, device: str | None, options: Options
) -> tuple[str, Device | None]:
    models = {preset.model.id for preset in shipment.presets}
    if options.output is not None and device is None:
        port = await studio.port(options.output, "output")
        units = await studio.scan() if shipment.overwrites else []
        return port, next((u for u in units if shipment.is_for(u, port)), None)
    if device is None and len(models) != 1:
        raise UsageError("Say where to send it: --out PORT, or --device DEVICE.")
    unit = await prepare(studio, device or models.pop(), options)
    return unit.output, unit


@runs_async
async def send(
    file: File,
    options: Options,
    device: DeviceOption = None,
    gap: Annotated[
        int | None, typer.Option(metavar="MS", min=0, max=60_000, help="The pause after a message.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Send to a protected slot, or damaged messages.")
    ] = False,
) -> None:
    """Send a file's SysEx, paced, to any device. Nothing is read back."""
    scan = read_messages(file)
    model = options.studio().config.model_of(device) if device else None
    shipment = raw.prepare(scan, read_only=options.read_only, force=force, to=model)
    if model and shipment.presets:
        for_model(shipment.presets, model, file)
    for line in scan.notes + shipment.warnings:
        console.warn(f"{file}: {line}")
    named = [device] if device else [preset.model.id for preset in shipment.presets]
    async with options.studio(*named) as studio:
        port, unit = await _destination(studio, shipment, device, options)
        if shipment.overwrites:
            console.warn(shipment.consequence(kept=unit is not None))
            await console.confirm("Send it?", options.yes)
        elif shipment.warnings:
            await console.confirm("Send it all the same?", options.yes)
        seconds = None if gap is None else gap / 1000
        await raw.send(studio, port, shipment, console.show_progress, gap=seconds, device=unit)
    size = sum(map(len, shipment.messages))
    if options.json:
        console.say_json({"status": "sent", "messages": len(shipment.messages), "bytes": size})
    else:
        console.say(f"Sent {count(len(shipment.messages), 'message')}, {size} bytes, to {port}.")


@runs_async
async def receive(
    file: File,
    options: Options,
    device: DeviceOption = None,
    request: Annotated[
        str | None, typer.Option(metavar="HEX", help="Send this first, to ask for the dump.")
    ] = None,
    wait: Annotated[
        float, typer.Option(metavar="S", min=0, help="How long to wait for it to start.")
    ] = 30,
    idle: Annotated[float, typer.Option(metavar="S", min=0.01, help="The pause that ends it.")] = 2,
    salvage: Salvage = False,
) -> None:
    """Save the SysEx that any device sends. An empty or cut-off dump is not saved."""
    requests = [] if request is None else raw.prepare_request(request, read_only=options.read_only)
    async with options.studio(device or "") as studio:
        if device:
            unit = await prepare(studio, device, options)
            source, output = unit.input, unit.output
        elif options.input is None or (requests and options.output is None):
            raise UsageError(
                "Say where to listen: --in PORT (and --out for --request), or --device."
            )
        else:
            source = await studio.port(options.input, "input")
            output = await studio.port(options.output or "", "output") if requests else ""
        console.warn(f"Listening on {source}.")
        capture = await raw.receive(
            studio, source, wait=wait, idle=idle, progress=console.show_progress,
            request=(output, requests) if requests else None,
        )  # fmt: skip
    if capture.faults and not (salvage and capture.messages):
        raise DeviceError(
            f"The dump is not whole, so it was not saved. {' '.join(capture.faults)} "
            "Suspect the MIDI interface, or keep it anyway with --salvage."
        )
    for fault in capture.faults:
        console.warn(fault)
    if warning := shrinking(file, len(capture.presets)):
        await console.confirm(f"{warning} Replace it?", options.yes)
    capture.save(Path(file))
    if options.json:
        console.say_json(
            {"file": str(file), "messages": len(capture.messages), "faults": capture.faults}
        )
    else:
        console.say(f"Saved {count(len(capture.messages), 'message')} to {file}.")
