"""What a command that uses a device begins with. Only running one imports the service."""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import asynccontextmanager
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec

from tui.commands import console

if TYPE_CHECKING:
    from knobdeck import Area, Device, Studio
    from knobdeck.storage.history import Entry
    from tui.commands.options import Options

P = ParamSpec("P")


def runs_async(command: Callable[P, Coroutine[Any, Any, None]]) -> Callable[P, None]:
    @wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        from tui.commands.loop import run_to_end

        run_to_end(lambda: command(*args, **kwargs))

    return run


def _news(entry: Entry) -> str:
    return f"The working preset of {entry.device} from {entry.when} was never put back."


def _never_put_back(device: Device, entry: Entry) -> str:
    return f"{_news(entry)} To get it back: knobdeck recover {device.name}"


async def offer_displaced(device: Device, options: Options) -> None:
    """Never on --yes alone: the player may have moved on since."""
    for entry in device.displaced()[:1]:
        if options.yes or options.read_only or not console.has_terminal():
            console.warn(_never_put_back(device, entry))
        elif await console.agrees(f"{_news(entry)} Put it back now?"):
            await device.put_back(entry)
        else:
            device.archive.recovery.dismiss(entry)
            console.warn("It stays in the history.")


async def prepare(
    studio: Studio, name: str, options: Options, *, warn_of_arrangement: bool = True
) -> Device:
    device = await options.connect(studio, name)
    device.progress.connect(console.show_progress)
    device.owner.told.connect(lambda news: console.warn(news) if news else None)
    device.owner.warned.connect(console.warn)
    device.owner.is_there = console.has_terminal()
    await offer_displaced(device, options)
    if warn_of_arrangement and await device.has_unfinished_arrangement():
        console.warn(device.journal.advice)
    known = {entry.path for entry in device.displaced()}

    def warn_of_a_kill(is_ours: bool) -> None:
        """The process that we waited for may have died with the working preset borrowed."""
        for entry in device.displaced() if is_ours and device.custody.follows_a_kill else ():
            if entry.path not in known:
                console.warn(_never_put_back(device, entry))

    device.custody.passed.connect(warn_of_a_kill)
    return device


async def confirm_writing(
    device: Device,
    areas: Iterable[Area],
    question: str,
    options: Options,
    force: bool,
    *cautions: str,
) -> None:
    """Where more than these is at stake, that is said first, also under --yes."""
    for remark in filter(None, [*cautions, *device.remarks_on(areas, force)]):
        console.warn(remark)
    await console.confirm(question, options.yes)


@asynccontextmanager
async def connected(name: str, options: Options) -> AsyncIterator[Device]:
    async with options.studio(name, only=True) as studio:
        yield await prepare(studio, name, options)
