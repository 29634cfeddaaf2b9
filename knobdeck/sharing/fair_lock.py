"""A lock between processes: first come, first served."""

import asyncio
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from knobdeck.support.whole_files import file_errors

_POLL_SECONDS, _SLOW_POLL_SECONDS = 0.005, 0.05
# A waiter that has shown no sign of life for this long was killed, or stopped with Ctrl-Z.
_RENEWAL_MS, _LAPSE_MS = 100, 500
_TICKET = re.compile(r"([0-9]+)-(\w+)-([0-9]+)")


class _Queue:
    """A folder with an empty file for each waiter: its number, its token and when it last looked.

    It only settles whose turn it is, so nothing that goes wrong with it is an error.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._token = folder, os.urandom(6).hex()
        self._number: int | None = None
        self._ticket: Path | None = None
        self._renewed_at = 0

    def is_our_turn(self, now: int) -> bool:
        others = self._others(now)
        if self._number is None:
            return not others
        return all((self._number, self._token) < other for other in others)

    def stay(self, now: int) -> None:
        """A waiter whose ticket has lapsed gets its old place back."""
        if self._number is None:
            self._number = max([now, *(number + 1 for number, _ in self._others(now))])
        elif now - self._renewed_at < _RENEWAL_MS:
            return
        old, self._ticket = self._ticket, self._folder / f"{self._number}-{self._token}-{now}"
        self._renewed_at = now
        with suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            self._ticket.touch()
            if old:
                old.unlink()

    def leave(self) -> None:
        ticket, self._ticket, self._number = self._ticket, None, None
        if ticket:
            with suppress(OSError):
                ticket.unlink()

    def _others(self, now: int) -> list[tuple[int, str]]:
        try:
            names = os.listdir(self._folder)  # noqa: PTH208
        except OSError:
            return []
        waiting = []
        for ticket in filter(None, map(_TICKET.fullmatch, names)):
            # A time far ahead is from before the machine restarted.
            if abs(now - int(ticket[3])) > _LAPSE_MS:
                with suppress(OSError):
                    (self._folder / ticket[0]).unlink()
            elif ticket[2] != self._token:
                waiting.append((int(ticket[1]), ticket[2]))
        return waiting


class FairLock:
    """The system frees it when its holder dies. One that asks again goes to the back."""

    def __init__(self, stem: Path) -> None:
        from filelock import FileLock

        self._folder = stem.parent
        self._lock = FileLock(f"{stem}.lock", timeout=0, thread_local=False)
        self._queue = _Queue(Path(f"{stem}.queue"))

    async def acquire(self, waiting: Callable[[float], None]) -> None:
        """`waiting` hears how long it has been, and may raise to give up."""
        # The loop's clock is the system's monotonic one, which all processes share.
        now = asyncio.get_running_loop().time
        start = now()
        try:
            while not (self._queue.is_our_turn(int(now() * 1000)) and self._try()):
                self._queue.stay(int(now() * 1000))
                waiting(waited := now() - start)
                await asyncio.sleep(_POLL_SECONDS if waited < 1 else _SLOW_POLL_SECONDS)
        finally:
            self._queue.leave()

    def release(self) -> None:
        self._lock.release()

    @property
    def is_held_by_another(self) -> bool:
        if self._lock.is_locked:
            return False
        is_free = self._try()
        self._lock.release()
        return not is_free

    def _try(self) -> bool:
        if not self._lock.is_locked:
            with file_errors("lock", self._folder), suppress(TimeoutError):
                self._lock.acquire()
        return self._lock.is_locked
