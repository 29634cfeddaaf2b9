"""Opens each port once, for however many devices, probes and monitors use it."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakValueDictionary

from knobdeck.midi.handles import Deliver, OpenOutput
from knobdeck.midi.ports import PortIdentity, PortList, find, identity_of, without
from knobdeck.midi.stream import MessageStream
from knobdeck.midi.system import SystemBackend
from knobdeck.support.signals import Signal
from knobdeck.support.tasks import uninterrupted
from protocols.kit.errors import DeviceError, KnobdeckError


class Traffic(NamedTuple):
    outgoing: bool
    port: str
    message: bytes


@dataclass
class _Shared(ABC):
    name: str
    hub: "Hub"
    users: int = 0
    is_live: bool = False
    """Otherwise its next user opens it."""
    cleanup: AsyncExitStack = field(default_factory=AsyncExitStack)
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)

    @abstractmethod
    async def open(self) -> None: ...

    async def be_live(self) -> None:
        async with self.turn:
            if not self.is_live:
                await uninterrupted(self.cleanup.aclose())
                await self.open()
                self.is_live = True

    async def close_unless_more_than(self, users: int) -> None:
        async with self.turn:
            if self.users <= users:
                self.is_live = False
                await self.cleanup.aclose()

    @asynccontextmanager
    async def in_use(self) -> AsyncIterator[None]:
        self.users += 1
        try:
            await self.be_live()
            yield
        finally:
            self.users -= 1
            if not self.users:
                await uninterrupted(self.close_unless_more_than(0))


@dataclass
class SharedInput(_Shared):
    stream: MessageStream = field(default_factory=MessageStream)
    messages: Signal[bytes] = field(default_factory=Signal)

    async def open(self) -> None:
        """With no name it stands for the input of a unit that has no output."""
        if self.name:
            port = await self.hub.backend.open_input(self.name, self.feed)
            self.cleanup.push_async_callback(port.close)

    def feed(self, fragment: bytes) -> None:
        for message in self.stream.feed(fragment):
            self.hub.traffic.emit(Traffic(False, self.name, message))
            self.messages.emit(message)


@dataclass
class SharedOutput(_Shared):
    port: OpenOutput | None = None

    async def open(self) -> None:
        self.port = await self.hub.backend.open_output(self.name)
        self.cleanup.push_async_callback(self.port.close)

    def send(self, message: bytes) -> None:
        if self.port is None:
            raise DeviceError(f"{self.name!r} is closed.")
        self.port.send(message)
        self.hub.traffic.emit(Traffic(True, self.name, message))


class Hub:
    def __init__(self, backend: SystemBackend) -> None:
        self.backend = backend
        self.ports = PortList()
        """As last listed."""
        self.traffic: Signal[Traffic] = Signal()
        # An entry lasts as long as somebody uses it.
        self._inputs = WeakValueDictionary[PortIdentity, SharedInput]()
        self._outputs = WeakValueDictionary[PortIdentity, SharedOutput]()

    async def list_ports(self) -> PortList:
        """If the MIDI system fails, there are none."""
        before = self.ports
        try:
            self.ports = await self.backend.list_ports()
        except KnobdeckError:
            self.ports = PortList()
            raise
        finally:
            for _, shared in self._shared(without(before, self.ports)):
                shared.is_live = False
        for name, shared in self._shared(self.ports):
            shared.name = name
        return self.ports

    @asynccontextmanager
    async def input(self, name: str, deliver: Deliver | None = None) -> AsyncIterator[SharedInput]:
        name = find(name, self.ports.inputs) or name
        shared = self._inputs.setdefault(identity_of(name), SharedInput(name, self))
        if not shared.users:
            shared.stream = MessageStream()
        async with shared.in_use():
            disconnect = shared.messages.connect(deliver or (lambda message: None))
            try:
                yield shared
            finally:
                disconnect()

    @asynccontextmanager
    async def output(self, name: str) -> AsyncIterator[SharedOutput]:
        name = find(name, self.ports.outputs) or name
        shared = self._outputs.setdefault(identity_of(name), SharedOutput(name, self))
        async with shared.in_use():
            yield shared

    def doubt_inputs(self, *names: str) -> None:
        """An unplugged port stays dead even if its name comes back, so its next user reopens it."""
        for _, shared in self._shared(PortList(names)):
            shared.is_live = False

    def _shared(self, ports: PortList) -> Iterator[tuple[str, _Shared]]:
        for known, names in ((self._inputs, ports.inputs), (self._outputs, ports.outputs)):
            yield from ((n, shared) for n in names if (shared := known.get(identity_of(n))))
