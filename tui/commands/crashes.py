"""A bug in any thread or task ends the run as Ctrl-C does, but with a status of its own."""

import _thread
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

from knobdeck import KnobdeckError
from tui.commands import console

CRASHED = 70
"""EX_SOFTWARE. Python's own 1 would tell a script that `diff` found differences."""


class _Watch:
    def __init__(self) -> None:
        self.crashes: list[BaseException] = []
        self.is_running = False

    def crashed(self, error: BaseException | None) -> None:
        if isinstance(error, Exception):
            self.crashes.append(error)
            if self.is_running and len(self.crashes) == 1:
                _thread.interrupt_main()


_watch = _Watch()


def watch_loop(loop: Any) -> None:
    """asyncio would only log what a callback raises, or a task that nobody awaits."""

    def handle(_: object, context: Mapping[str, Any]) -> None:
        if not isinstance(error := context.get("exception"), KnobdeckError):
            _watch.crashed(error)

    if _watch.is_running:
        loop.set_exception_handler(handle)


def run_watched(program: Callable[[], None]) -> None:
    """Once for a process, as the hooks stay."""
    _watch.is_running = True
    threading.excepthook = lambda failure: _watch.crashed(failure.exc_value)
    try:
        program()
    except Exception as error:
        _watch.crashes.append(error)
    finally:
        _watch.is_running = False
        if _watch.crashes:
            _report(_watch.crashes[0])
            sys.exit(CRASHED)


def _report(error: BaseException) -> None:
    import traceback

    for line in "".join(traceback.format_exception(error)).splitlines():
        console.warn(line)
    console.warn("knobdeck: This is a bug. Please report it, with the lines above.")
