"""Opens the screen. A plain `knobdeck` comes straight here, without the command line."""

import asyncio
import gc
import os
import sys
from pathlib import Path

from knobdeck import Studio, UsageError, open_studio
from tui.commands import console
from tui.commands.loop import on_ending_signals, run_to_end
from tui.terminal.job_control import until_in_foreground

_STARTING_SECONDS = 1.0


def _collect_in_small_steps() -> None:
    """One collection of all that starting has made would hold some key up for 50 ms."""
    gc.freeze()
    gc.set_threshold(10_000)


def check_terminal() -> None:
    if not (console.has_terminal() and sys.stdout.isatty()):
        raise UsageError("The screen needs a terminal (ssh -t). For commands: knobdeck --help")
    if not sys.stderr.isatty():
        raise UsageError("The screen is drawn on stderr, so that cannot be redirected.")
    if os.environ.get("TERM") == "dumb":
        raise UsageError(
            "The screen needs a terminal that can move its cursor, and TERM is dumb. "
            "If this one can, set TERM=xterm. For commands: knobdeck --help"
        )


async def show_screen(studio: Studio, device: str | None = None, file: Path | None = None) -> None:
    # What this import makes stays for good, so no collection need ever look at it.
    gc.disable()
    from tui.app import KnobdeckApp

    gc.freeze()
    gc.enable()
    app = KnobdeckApp(studio, device, file)
    asyncio.get_running_loop().call_later(_STARTING_SECONDS, _collect_in_small_steps)
    on_ending_signals(app.interrupt)
    await app.run_to_end()
    if app.interrupted:
        raise asyncio.CancelledError


def open_plainly(demo: bool) -> None:
    async def show() -> None:
        check_terminal()
        await until_in_foreground()
        async with open_studio(demo=demo) as studio:
            await show_screen(studio)

    run_to_end(show)
