"""The knobdeck command."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer

from knobdeck import KnobdeckError
from tui.commands import console, emulate, listing, screen, values
from tui.commands.options import with_options

INTERRUPTED = 130
COMMANDS: dict[str, Callable[..., Any]] = {
    "open": screen.open_screen,
    "devices": listing.devices,
    "params": listing.params,
    "get": values.get,
    "set": values.set_values,
    "recall": values.recall,
    "store": values.store,
    "recover": values.recover,
    "emulate": emulate.emulate,
}
_OWN_FLAGS = ("--help", "-h", "--version", "--install-completion", "--show-completion")
_TAKE_A_VALUE = ("--api", "--in", "--out", "--device", "--slot")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        console.say(f"knobdeck {version('knobdeck')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Edit and keep the presets of MIDI hardware. Alone it opens the screen; try --demo."""


def build(only: str | None = None) -> typer.Typer:
    """Declaring every command takes longer than most of them run, so a run declares its own."""
    app = typer.Typer(
        callback=_root,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    )
    for name, command in COMMANDS.items():
        if only not in COMMANDS or name == only:
            app.command(name)(with_options(command))
    return app


def command_first(arguments: Sequence[str]) -> list[str]:
    """Options may precede the command, and the screen needs none."""
    for index, word in enumerate(arguments):
        if word in _OWN_FLAGS:
            return list(arguments[index:])
        if not word.startswith("-") and (index == 0 or arguments[index - 1] not in _TAKE_A_VALUE):
            return [word, *arguments[:index], *arguments[index + 1 :]]
    return ["open", *arguments]


def main(arguments: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = command_first(sys.argv[1:] if arguments is None else arguments)
    completing = "_KNOBDECK_COMPLETE" in os.environ
    try:
        build(None if completing else words[0])(words, prog_name="knobdeck")
    except KnobdeckError as error:
        with suppress(OSError):
            console.warn(f"knobdeck: {error}")
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
