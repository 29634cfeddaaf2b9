"""The options and arguments that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Annotated, Any

import typer

import knobdeck
from tui.commands import completion, console


def _say_whom_we_wait_for(news: str) -> None:
    if news:
        console.warn(news)


@dataclass(frozen=True)
class Options:
    demo: Annotated[bool, typer.Option("--demo", help="Use emulated devices.")] = False
    api: Annotated[
        str | None,
        typer.Option("--api", metavar="API", help="alsa, jack, coremidi or winmm."),
    ] = None
    input: Annotated[
        str | None,
        typer.Option("--in", metavar="PORT", help="Input: a name, or part of one."),
    ] = None
    output: Annotated[str | None, typer.Option("--out", metavar="PORT", help="Output.")] = None
    read_only: Annotated[bool, typer.Option("--read-only", help="Change no device.")] = False
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False
    trace: Annotated[bool, typer.Option("--trace", help="Print MIDI traffic to stderr.")] = False
    busy_timeout: Annotated[
        float | None,
        typer.Option(
            "--busy-timeout", metavar="S", help="How long to wait for another knobdeck (120)."
        ),
    ] = None

    def studio(self, *devices: str, only: bool = False) -> "knobdeck.Studio":
        """The demo gains any model that is asked for by name. With `only` it needs no other."""
        demo: bool | list[str] = False
        if self.demo:
            from knobdeck.emulation.demo import DEMO_MODELS
            from knobdeck.storage.config import Config

            names = (name.lower() for name in devices if name)
            named = [
                n
                for n in names
                if (meant := Config().lookup(n)) and (meant.kind or meant.name == n)
            ]
            is_enough = only and named and self.input is None
            demo = named if is_enough else list(dict.fromkeys([*DEMO_MODELS, *named]))
        studio = knobdeck.open_studio(
            demo=demo, api=self.api, read_only=self.read_only, busy_timeout=self.busy_timeout
        )
        studio.sharing.on_wait = _say_whom_we_wait_for
        if self.trace:
            from knobdeck.diagnostics.monitor import Monitor

            Monitor(studio).seen.connect(lambda line: console.warn(line.written()))
        return studio

    async def connect(self, studio: "knobdeck.Studio", device: str) -> "knobdeck.Device":
        return await studio.connect(device, input=self.input, output=self.output)


def with_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Shows typer the shared flags in place of the command's `options` parameter."""
    own = [
        p
        for p in inspect.signature(command, eval_str=True).parameters.values()
        if p.name != "options"
    ]
    shared = inspect.signature(Options).parameters
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

    @wraps(command)
    def unpacked(**given: Any) -> Any:
        options = Options(**{name: given.pop(name) for name in shared})
        return command(options=options, **given)

    unpacked.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    unpacked.__annotations__ = {p.name: p.annotation for p in parameters}
    return unpacked


DeviceName = Annotated[
    str,
    typer.Argument(
        metavar="DEVICE",
        help="A model id, or a name from the config.",
        autocompletion=completion.devices,
    ),
]
SlotNumber = Annotated[str, typer.Argument(metavar="N", help="A slot, numbered as on the panel.")]
SlotOption = Annotated[
    str | None, typer.Option("--slot", metavar="N", help="A slot, or a range such as 1-8.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only show what would change.")]
Force = Annotated[
    bool,
    typer.Option("--force", help="Overwrite a protected slot, or slots of which there is no copy."),
]
ModelId = Annotated[
    str, typer.Argument(metavar="MODEL", help="Such as se02.", autocompletion=completion.models)
]
OptionalDevice = Annotated[
    str | None, typer.Argument(metavar="[DEVICE]", autocompletion=completion.devices)
]
DeviceOption = Annotated[
    str | None,
    typer.Option(
        "--device", metavar="DEVICE", help="The device meant.", autocompletion=completion.devices
    ),
]
