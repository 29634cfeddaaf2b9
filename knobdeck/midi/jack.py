"""What RtMidi's JACK ports need so that neither we nor the audio graph ever wait for the other."""

import asyncio
import re
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path

from knobdeck.midi.limits import JACK_LENGTH_BYTES, JACK_RING_BYTES
from protocols.kit.errors import DeviceError

# Longer than a period of 8,192 frames.
_CYCLE_SECONDS = 0.2
_FASTEST_POLL, _POLL_WHILE_PLAYED, _IDLE_POLL = 0.001, 0.005, 0.2
_POLL_GROWTH = 1.06
_OUR_MAPPINGS = Path("/proc/self/maps")


def has_missed_a_departure() -> bool:
    """Whether JACK 2's library still holds the semaphore of a client that is gone.

    It misses a departure that comes while a process opens its first client. Whichever of ours
    takes the free place then waits on that semaphore: it never runs, and stops the whole graph.
    """
    with suppress(OSError):
        return bool(re.search(rb"/jack_sem\..* \(deleted\)", _OUR_MAPPINGS.read_bytes()))
    return False


class Poller:
    """Empties RtMidi's own queues, as a callback would take the GIL in JACK's audio thread.

    It looks often just after a send, when a reply is due, and ever less while nothing happens.
    """

    def __init__(self) -> None:
        self._readers: list[Callable[[], bool]] = []
        self._timer: asyncio.TimerHandle | None = None
        self._idle_seconds = self._seconds = _IDLE_POLL

    def add(self, read: Callable[[], bool]) -> None:
        """`read` says whether anything had come."""
        self._readers.append(read)
        self.hurry()

    def remove(self, read: Callable[[], bool]) -> None:
        if read in self._readers:
            self._readers.remove(read)

    def never_idle(self) -> None:
        self._idle_seconds = _POLL_WHILE_PLAYED / 2

    def hurry(self) -> None:
        self._seconds, loop = _FASTEST_POLL, asyncio.get_running_loop()
        if self._timer and self._timer.when() > loop.time() + _FASTEST_POLL:
            self._timer.cancel()
            self._timer = None
        if self._timer is None and self._readers:
            self._timer = loop.call_later(self._seconds, self._poll)

    def _poll(self) -> None:
        self._timer, self._seconds = None, min(self._idle_seconds, self._seconds * _POLL_GROWTH)
        try:
            for read in list(self._readers):
                if read():
                    self._seconds = min(self._seconds, _POLL_WHILE_PLAYED)
        finally:
            if self._timer is None and self._readers:
                self._timer = asyncio.get_running_loop().call_later(self._seconds, self._poll)


class RingGuard:
    """Writes only what is sure to fit into an output's ring.

    The server empties the ring once a period. On a full one RtMidi spins with the GIL held, for
    ever if the server has died. So room counts as free only if the server was alive a period later.
    """

    def __init__(
        self, write: Callable[[bytes], None], check_server: Callable[[], Awaitable[None]]
    ) -> None:
        self._write, self._check_server = write, check_server
        self._room = JACK_RING_BYTES
        self._written: deque[tuple[float, int]] = deque()
        self._waiting: deque[bytes] = deque()
        self._catching_up: asyncio.Task[None] | None = None
        self._failure: DeviceError | None = None

    def send(self, message: bytes) -> None:
        if self._failure:
            raise self._failure
        self._waiting.append(message)
        self._write_what_fits()
        if self._waiting and self._catching_up is None:
            self._catching_up = asyncio.create_task(self._catch_up())

    async def flush(self) -> None:
        if self._catching_up:
            await asyncio.wait([self._catching_up])
        if self._failure:
            raise self._failure

    def _write_what_fits(self) -> None:
        while self._waiting and (size := len(self._waiting[0]) + JACK_LENGTH_BYTES) <= self._room:
            self._write(self._waiting.popleft())
            self._room -= size
            self._written.append((asyncio.get_running_loop().time(), size))

    async def _catch_up(self) -> None:
        now = asyncio.get_running_loop().time
        try:
            while self._waiting:
                await asyncio.sleep(self._written[0][0] + _CYCLE_SECONDS - now())
                emptied_until = max(self._written[0][0], now() - _CYCLE_SECONDS)
                await self._check_server()
                while self._written and self._written[0][0] <= emptied_until:
                    self._room += self._written.popleft()[1]
                self._write_what_fits()
        except DeviceError as error:
            self._failure = error
        finally:
            self._catching_up = None
