"""The knobdeck command."""

import io
import os
import sys
from collections.abc import Callable, Collection, Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from types import CodeType
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from knobdeck import MODELS
from tui.commands import console
from tui.commands.ending import exit_status

# Each command, as module:function, under its heading in --help. A run imports only its own.
JOBS = {
    "Edit a device": {
        "open": "screen:open_screen",
        "devices": "listing:devices",
        "models": "listing:models",
        "params": "listing:params",
        "get": "values:get",
        "set": "values:set_values",
        "fill": "values:fill",
        "recall": "values:recall",
        "store": "values:store",
    },
    "Put presets in order": {
        "copy": "arranging:copy",
        "swap": "arranging:swap",
        "move": "arranging:move",
        "rename": "arranging:rename",
        "arrange": "arranging:arrange",
        "undo": "arranging:undo",
    },
    "Keep presets, and get them back": {
        "save": "files:save",
        "load": "files:load",
        "backup": "backups:backup",
        "restore": "backups:restore",
        "history": "backups:history",
        "recover": "arranging:recover",
    },
    "Work on preset files": {
        "show": "files:show",
        "describe": "describe:describe",
        "convert": "files:convert",
        "diff": "comparing:compare",
        "new": "files:new",
        "randomize": "variation:randomize",
        "morph": "variation:morph",
        "library add": "library:add",
        "library search": "library:search",
        "library similar": "library:similar",
        "library generate": "library:generate",
        "library audition": "library:audition",
        "library tag": "library:tag",
        "library file": "library:file",
        "library remove": "library:remove",
    },
    "Exchange SysEx with any device": {
        "send": "raw:send",
        "receive": "raw:receive",
    },
    "Find out what is wrong": {
        "monitor": "diagnosis:monitor",
        "doctor": "diagnosis:doctor",
        "emulate": "emulate:emulate",
    },
}
COMMANDS = {name: place for commands in JOBS.values() for name, place in commands.items()}
_EXAMPLES = {
    "knobdeck --demo": "Look around, with no hardware.",
    "knobdeck set minilab2 'pad*.color=blue'": "Light all the pads blue.",
    "knobdeck backup --all studio": "Back up every device to a folder.",
}
_DEMO = ("--demo", "Use emulated devices, on the screen or in any command.")
_FIRST_WORDS = {command.split()[0] for command in COMMANDS}
_OWN_FLAGS = ("--help", "-h", "--version", "--install-completion", "--show-completion")
# Where each shell puts the line that is being completed.
_TYPED = ("COMP_WORDS", "_TYPER_COMPLETE_ARGS")
_TAKE_A_VALUE = ("--api", "--in", "--out", "--device", "--slot", "--busy-timeout")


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
    """Edit and keep the presets of MIDI hardware.

    With no command it opens the screen. knobdeck COMMAND --help tells more.
    """


class _CommandsByJob(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        sections = {"Examples": list(_EXAMPLES.items())}
        for job, commands in JOBS.items():
            sections[job] = [
                (name.ljust(width), self.commands[name].get_short_help_str(limit=200))
                for name in dict.fromkeys(command.split()[0] for command in commands)
            ]
        own = (option.get_help_record(ctx) for option in self.get_params(ctx))
        sections["Options"] = [_DEMO, *filter(None, own)]
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=40)


@cache
def _docstrings(module: str) -> dict[str, str]:
    """From its compiled code, as running it would import all that its commands use."""
    spec = find_spec(module)
    assert spec and isinstance(spec.loader, SourceFileLoader)
    code = spec.loader.get_code(module)
    functions = (each for each in code.co_consts if isinstance(each, CodeType)) if code else ()
    return {each.co_name: str(next(iter(each.co_consts), "")) for each in functions}


def _declared(module: str, function: str) -> Callable[..., Any]:
    from tui.commands.options import with_options

    return with_options(getattr(import_module(module), function))


def build(words: Collection[str] = _FIRST_WORDS) -> typer.Typer:
    """With the commands among `words`. With none, each command is there to be listed only."""
    wanted = _FIRST_WORDS.intersection(words)
    app = typer.Typer(
        cls=_CommandsByJob,
        callback=_root,
        subcommand_metavar="[COMMAND] [ARGS]...",
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    )
    library = typer.Typer(help="Collect, search and audition presets.", rich_markup_mode=None)
    app.add_typer(library, name="library")
    for name, place in COMMANDS.items():
        (first, *rest), (module, function) = name.split(), f"tui.commands.{place}".split(":")
        if first in wanted:
            (library if rest else app).command([first, *rest][-1])(_declared(module, function))
        elif not (wanted or rest):
            app.command(first, help=_docstrings(module)[function])(lambda: None)
    return app


def _is_a_model(word: str) -> bool:
    """Or one of a model's kinds, perhaps with a channel."""
    kinds = (kind for entry in MODELS.entries for kind in entry.kinds)
    return word in MODELS or any(kind.is_called(word.partition("@")[0]) for kind in kinds)


def command_first(arguments: Sequence[str]) -> list[str]:
    """Options may precede the command, and the screen needs none."""
    plain = [
        index
        for index, word in enumerate(arguments)
        if not word.startswith("-") and (index == 0 or arguments[index - 1] not in _TAKE_A_VALUE)
    ]
    if not plain:
        return [word for word in arguments if word in _OWN_FLAGS] or ["open", *arguments]
    word = arguments[plain[0]]
    if arguments[0] in _OWN_FLAGS:
        return list(arguments)
    if word not in _FIRST_WORDS and _is_a_model(word) and not os.path.isfile(word):  # noqa: PTH113
        return ["open", *arguments[: plain[0]], "--device", *arguments[plain[0] :]]
    if word not in _FIRST_WORDS and (set(word) & set("./\\") or os.path.exists(word)):  # noqa: PTH110
        return ["open", *arguments]
    moved = plain[: 2 if word == "library" else 1]
    return [arguments[i] for i in moved] + [w for i, w in enumerate(arguments) if i not in moved]


def main(arguments: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = command_first(sys.argv[1:] if arguments is None else arguments)
    completing = "_KNOBDECK_COMPLETE" in os.environ
    typed = " ".join(os.environ.get(name, "") for name in _TYPED).split() if completing else []
    with exit_status(name_broken_drivers=not completing):
        try:
            build(typed if completing else words[:1])(words, prog_name="knobdeck")
        except SystemExit as ending:
            # typer turns these two into status 1, wherever they came from.
            cause = ending.__context__
            if isinstance(cause, BrokenPipeError) and set(words) & set(_OWN_FLAGS):
                sys.exit(0)
            if isinstance(cause, typer.Abort | BrokenPipeError):
                raise cause from cause.__cause__
            raise
