"""The emulate command."""

import asyncio
from typing import Annotated

import typer

from knobdeck import find_model
from tui.commands import console
from tui.commands.options import Options
from tui.commands.running import runs_async


@runs_async
async def emulate(
    options: Options,
    models: Annotated[
        list[str] | None, typer.Argument(metavar="[MODEL]...", help="Default: the demo's five.")
    ] = None,
) -> None:
    """Run emulated devices on virtual MIDI ports until interrupted."""
    from knobdeck.emulation.demo import DEMO_MODELS
    from knobdeck.emulation.server import serve

    chosen = [find_model(model) for model in models or DEMO_MODELS]
    async with serve(chosen, options.studio().hub.backend.name or None) as lines:
        if options.json:
            console.say_json({"ready": lines})
        else:
            console.say_table([line] for line in [*lines, "Ready. Ctrl-C ends it."])
        console.flush()
        await asyncio.Event().wait()
