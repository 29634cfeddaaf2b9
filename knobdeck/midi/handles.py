"""Open ports: RtMidi's handles, made safe to use from an event loop."""

import asyncio
import gc
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Protocol

from knobdeck.midi.jack import Poller, RingGuard
from knobdeck.midi.limits import needs_pieces, system_limit
from knobdeck.support.tasks import uninterrupted
from protocols.kit.errors import DeviceError

MOST_WAITING = 10_000
Deliver = Callable[[bytes], object]


class Owner(Protocol):
    api: str
    poller: Poller
    open_ports: set["OpenPort"]

    def call(self, work: Callable[[], Any]) -> Awaitable[Any]: ...

    def call_back(self, loop: asyncio.AbstractEventLoop, work: Callable[[], None]) -> None: ...

    async def check_server(self) -> None: ...

    def let_other_threads_finish(self) -> None: ...

    async def send_in_pieces(self, handle: Any, port: str, message: bytes) -> None: ...


class OpenPort:
    """`start` and `release` run on the owner's worker thread."""

    def __init__(self, owner: Owner, name: str) -> None:
        self.name = name
        self.failure: DeviceError | None = None
        """Why it can no longer be used."""
        self._owner = owner
        self._handle: Any = None

    def start(self, handle: Any) -> None:
        self._handle = handle
        self._owner.open_ports.add(self)

    async def flush(self) -> None:
        """Until all that was sent is in the MIDI system's hands."""

    async def close(self) -> None:
        with suppress(DeviceError):
            await self.flush()
        if self.failure is None:
            self.failure = DeviceError("The MIDI port is closed.")
            await self._owner.call(self.release)

    def release(self) -> None:
        self._owner.open_ports.discard(self)
        handle, self._handle = self._handle, None
        if handle is not None:
            self._silence(handle)
            with suppress(Exception):
                handle.close_port()
            # Left to the garbage collector, ALSA clients pile up until none can be made.
            handle.delete()

    def _silence(self, handle: Any) -> None:
        pass


class OpenOutput(OpenPort):
    def __init__(self, owner: Owner, name: str) -> None:
        super().__init__(owner, name)
        self._ring: RingGuard | None = None
        self._largest: int | None = None
        self._queue: deque[bytes] = deque()
        """One that goes in pieces, and all that must wait behind it."""
        self._sending: asyncio.Task[None] | None = None

    def start(self, handle: Any) -> None:
        super().start(handle)
        self._largest = system_limit(self.name, self._owner.api)
        if self._owner.api == "jack":
            self._ring = RingGuard(self._write, self._owner.check_server)

    def send(self, message: bytes) -> None:
        """Never blocks. Raises for a message that is too large, or a system known to be dead."""
        if self.failure:
            raise self.failure
        if self._largest is not None and len(message) > self._largest:
            raise DeviceError(
                f"A message of {len(message):,} bytes was not sent: "
                f"{self.name!r} drops any that is longer than {self._largest:,}."
            )
        if self._queue or needs_pieces(self.name, self._owner.api, len(message)):
            self._queue.append(message)
            if len(self._queue) == 1:
                self._sending = asyncio.create_task(self._send_queue(self._sending))
        else:
            (self._ring.send if self._ring else self._write)(message)

    async def _send_queue(self, earlier: "asyncio.Task[None] | None") -> None:
        try:
            if earlier:
                await earlier
            while self._queue:
                if needs_pieces(self.name, self._owner.api, len(message := self._queue[0])):
                    await self._owner.send_in_pieces(self._handle, self.name, message)
                else:
                    self._write(message)
                self._queue.popleft()
        finally:
            self._queue.clear()

    async def flush(self) -> None:
        while sending := self._sending:
            await asyncio.wait([sending])
            if self._sending is sending:
                self._sending = None
                sending.result()
        if self._ring:
            await self._ring.flush()

    async def close(self) -> None:
        await uninterrupted(super().close())

    def _write(self, message: bytes) -> None:
        if self.failure:
            raise self.failure
        try:
            self._handle.send_message(message)
        except Exception as error:
            raise DeviceError(f"Sending {len(message)} bytes failed: {error}") from error
        if self._ring:
            self._owner.poller.hurry()


class OpenInput(OpenPort):
    def __init__(self, owner: Owner, name: str, deliver: Deliver) -> None:
        super().__init__(owner, name)
        self._deliver, self._loop = deliver, asyncio.get_running_loop()
        # Bounded, so that a flood which outruns the loop cannot fill the memory.
        self._waiting: deque[bytes] = deque(maxlen=MOST_WAITING)
        self._is_due = False

    def start(self, handle: Any) -> None:
        super().start(handle)
        handle.ignore_types(sysex=False, timing=True, active_sense=True)
        if self._owner.api != "jack":
            handle.set_callback(self._forward)

    def poll(self) -> bool:
        if self.failure:
            self._owner.poller.remove(self.poll)
        while not self.failure and (event := self._handle.get_message()):
            self._waiting.append(bytes(event[0]))
        has_news = bool(self._waiting)
        self._hand_over()
        return has_news

    def _forward(self, event: tuple[list[int], float], _: object) -> None:
        """On RtMidi's reader thread."""
        self._waiting.append(bytes(event[0]))
        if not self._is_due:
            self._is_due = True
            self._owner.call_back(self._loop, self._hand_over)

    def _hand_over(self) -> None:
        self._is_due = False
        for _ in range(len(self._waiting)):
            self._deliver(self._waiting.popleft())

    def _silence(self, handle: Any) -> None:
        if self._owner.api != "jack":
            # python-rtmidi frees the callback even if its reader thread is about to call it.
            still_needed = gc.get_referents(handle)
            handle.cancel_callback()
            # Closing joins that thread with the GIL held; let a callback in flight end first.
            self._owner.let_other_threads_finish()
            del still_needed
