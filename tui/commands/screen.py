"""The command that opens the screen."""

from pathlib import Path
from typing import Annotated

import typer

from knobdeck import UsageError
from knobdeck.files.reading import read_file
from tui.commands.options import DeviceOption, Options
from tui.commands.running import runs_async
from tui.commands.showing import check_terminal, show_screen
from tui.terminal.job_control import until_in_foreground


@runs_async
async def open_screen(
    options: Options,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A preset file to edit.")
    ] = None,
    device: DeviceOption = None,
) -> None:
    """Open the screen. This is what knobdeck alone does."""
    if file:
        read_file(file, salvage=True)
    check_terminal()
    if options.trace:
        raise UsageError("--trace is for commands; the screen has the Monitor.")
    by_hand = options.input is not None or options.output is not None
    if by_hand and device is None:
        raise UsageError("Say which device is on these ports: --device MODEL.")
    await until_in_foreground()
    async with options.studio(device or "") as studio:
        if device and by_hand:
            device = (await options.connect(studio, device)).name
        elif device and (meant := studio.config.device(device)).given_kind:
            device = meant.name
        await show_screen(studio, device, file)
