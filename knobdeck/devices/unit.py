"""One piece of hardware as a connection: its ports, whose turn it is, and what it reports."""

import asyncio
import re
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager

from knobdeck.devices.connection import Connection
from knobdeck.devices.memory import Archive, Memory
from knobdeck.disk.config import DeviceConfig
from knobdeck.midi.names import client_number
from knobdeck.support.signals import Progress, Signal
from protocols.areas import Area
from protocols.driver import Detail, Event
from protocols.errors import DeviceError, NoReplyError


class Unit:
    """It outlives its connection: unplugged, it stays the same object until it is back."""

    def __init__(self, config: DeviceConfig, archive: Archive, read_only: bool) -> None:
        self.config, self.name, self.model = config, config.name, config.model
        self.archive, self.read_only = archive, read_only
        self.input = self.output = ""
        self.firmware: str | None = None
        self.device_id: int | None = None
        self.details: dict[str, str] = {}
        self.offline_reason = "not connected"
        self.went_silent = False
        self.changed: Signal[Unit] = Signal()
        """It came online, went offline or said something about itself."""
        self.events: Signal[Event] = Signal()
        self.progress: Signal[Progress | None] = Signal()
        self._connection: Connection | None = None
        self._memory: Memory | None = None
        self._lock = asyncio.Lock()
        self._user: object = None
        self._phase = ""
        self._step: Progress | None = None

    @property
    def online(self) -> bool:
        return self._connection is not None

    @property
    def busy(self) -> bool:
        return self._lock.locked()

    def has_port(self, port: str) -> bool:
        """Controls often send on another of its ports than the one that it answers on."""
        name = self.model.ports.name
        is_named = name is not None and re.search(name, port, re.IGNORECASE) is not None
        return port == self.input or (is_named and client_number(port) == client_number(self.input))

    @asynccontextmanager
    async def operation(self, *areas: Area, writing: bool = False) -> AsyncIterator[Memory]:
        """Sole use of the device. The working preset is borrowed once for all of `areas`.

        A task may nest these.
        """
        async with self._turn():
            if (memory := self._memory) is None:
                raise DeviceError(f"{self.model.name} is {self.offline_reason}.")
            try:
                needed = any(a.read_by_recall or (writing and a.write_by_store) for a in areas)
                async with memory.borrowing_working(needed):
                    yield memory
            except NoReplyError:
                self.went_silent = True
                raise
            finally:
                self.progress.emit(self._step)

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        if self._user is asyncio.current_task():
            yield
            return
        async with self._lock:
            self._user = asyncio.current_task()
            try:
                yield
            finally:
                self._user = None

    @contextmanager
    def steps(self, verb: str, areas: Sequence[Area]) -> Iterator[Iterator[Area]]:
        """Gives the areas one by one, and reports that progress in place of each one's own."""

        def counted() -> Iterator[Area]:
            for done, area in enumerate(areas):
                self._step = Progress(f"{verb} {area.label}", done, len(areas))
                self.progress.emit(self._step)
                yield area

        try:
            yield counted()
        finally:
            self._step = None
            self.progress.emit(None)

    async def attach(self, connection: Connection) -> None:
        found = connection.found
        self.input, self.output = found.input, found.output
        self.firmware, self.device_id = found.identity.firmware, found.identity.device_id
        self._connection, self.went_silent = connection, False
        self._memory = Memory(connection, self.archive, lambda: self.name, self._announce)
        connection.link.unasked.connect(self._observe)
        connection.link.progressed.connect(lambda tally: self._report(*tally))
        async with self.operation():
            await connection.driver.open()
        self.changed.emit(self)

    async def close(self) -> None:
        """Waits for the operation in hand, which may be putting the working preset back."""
        async with self._lock:
            await self.detach("closed", politely=True)

    async def detach(self, reason: str, *, politely: bool = False) -> None:
        connection, self._connection, self._memory = self._connection, None, None
        self.offline_reason = reason
        self.changed.emit(self)
        if connection:
            await connection.close(f"{self.model.name} is {reason}.", politely=politely)

    def _announce(self, phase: str) -> None:
        self._phase = phase
        self._report(0, 0)

    def _report(self, done: int, total: int) -> None:
        if self._step is None:
            self.progress.emit(Progress(self._phase, done, total))

    def _observe(self, message: bytes) -> None:
        event = self._connection.driver.observe(message) if self._connection else None
        if isinstance(event, Detail):
            self.details[event.label] = event.text
            self.changed.emit(self)
        elif event and not (self._memory and self._memory.borrowed):
            # While the working preset is borrowed, whatever happens to it will be undone.
            self.events.emit(event)
