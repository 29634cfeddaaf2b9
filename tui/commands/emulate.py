"""The emulate command."""

import asyncio
import signal
from typing import Annotated

import typer

from knobdeck import UsageError, find_model
from knobdeck.emulation import server
from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.emulation.wire import Faults
from knobdeck.midi.system import SystemBackend
from knobdeck.storage.config import Config
from knobdeck.support.signals import Signal
from tui.commands import completion, console
from tui.commands.options import Options
from tui.commands.running import runs_async

_FAULTS = (
    "lost, late, doubled, split, corrupted or ignored-writes, each =CHANCE; echo, clock, silent."
)


def _unit(name: str, buttons: Signal[str]) -> server.Unit:
    if (meant := Config().lookup(name)) and meant.kind:
        return server.Unit(meant.name, meant.model.emulator(meant.kind.id, meant.channel), buttons)
    model = find_model(name)
    return server.Unit(model.id, model.emulator(), buttons)


@runs_async
async def emulate(
    options: Options,
    models: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[MODEL]...", help="Default: the demo's five.", autocompletion=completion.models
        ),
    ] = None,
    fault: Annotated[list[str] | None, typer.Option(metavar="FAULT", help=_FAULTS)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="For the faults' dice.")] = 0,
) -> None:
    """Run emulated devices on virtual MIDI ports. One can run on --in and --out instead.

    Name a kind as KIND@CHANNEL. One that is read by hand sends its slots on SIGUSR1, and its
    working preset on SIGUSR2.
    """
    buttons = Signal[str]()
    chosen = [_unit(name, buttons) for name in models or DEMO_MODELS]
    faults = Faults.parse(fault or (), seed)
    for name, area_kind in (("SIGUSR1", "slot"), ("SIGUSR2", "working")):
        if number := getattr(signal, name, None):
            asyncio.get_running_loop().add_signal_handler(number, buttons.emit, area_kind)

    def ready(lines: list[str]) -> None:
        if options.json:
            console.say_json({"ready": lines})
        else:
            console.say_table([line] for line in [*lines, "Ready. Ctrl-C ends it."])

    async with options.studio() as studio:
        backend = studio.hub.backend
        if backend.name == "demo" or not isinstance(backend, SystemBackend):
            raise UsageError("emulate is for real ports; --demo has its emulators built in.")
        if options.input is None and options.output is None:
            await server.serve(backend, chosen, faults, ready)
        elif options.input and options.output and len(chosen) == 1:
            await server.attach(backend, chosen[0], faults, ready, (options.input, options.output))
        else:
            raise UsageError("To attach to existing ports, give one model, --in and --out.")
