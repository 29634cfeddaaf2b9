"""Runs a command's coroutine so that a signal ends it in good order."""

import asyncio
import signal
from collections.abc import Awaitable, Callable
from contextlib import suppress

from tui.commands import console
from tui.commands.crashes import watch_loop
from tui.commands.terminal import native_stderr_hidden
from tui.terminal.job_control import JobControl


def on_ending_signals(handler: Callable[[], object]) -> None:
    """Ctrl-C, kill, and a dropped SSH link. One that the caller ignores (nohup) stays ignored."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(number, handler)


def run_to_end(work: Callable[[], Awaitable[None]]) -> None:
    async def cancellable() -> None:
        task = asyncio.current_task()
        assert task is not None
        watch_loop(asyncio.get_running_loop())
        on_ending_signals(task.cancel)
        JobControl(console.warn).listen()
        await work()

    try:
        with native_stderr_hidden():
            asyncio.run(cancellable())
    except asyncio.CancelledError:
        raise KeyboardInterrupt from None
