"""A MIDI system inside the process, with emulators for devices and ALSA's way of naming ports."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from knobdeck.emulation.wire import Faults, Wire
from knobdeck.midi.backend import Deliver, PortList
from knobdeck.support.signals import Signal
from protocols.emulator import Emulator
from protocols.errors import DeviceError


class Plug:
    """One emulator, plugged in once. Ports opened on it stay dead after it is pulled."""

    def __init__(self, emulator: Emulator, client: int, faults: Faults | None) -> None:
        def named(ports: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(f"{emulator.ports.client}:{p} {client}:{n}" for n, p in enumerate(ports))

        self.emulator, self.client, self.plugged = emulator, client, True
        self.ports = PortList(named(emulator.ports.inputs), named(emulator.ports.outputs))
        self.input = self.ports.inputs[emulator.ports.reply]
        self.output = self.ports.outputs[emulator.ports.request]
        self.sent: Signal[bytes] = Signal()
        self.received: Signal[bytes] = Signal()
        self.wire = Wire(emulator, self.sent.emit, faults)

    def receive(self, message: bytes) -> None:
        if self.plugged:
            self.wire.receive(message)
            self.received.emit(message)


@dataclass
class _Port:
    send: Callable[[bytes], None] = lambda message: None
    disconnect: Callable[[], None] = lambda: None

    async def close(self) -> None:
        self.disconnect()


class EmulatedBackend:
    name = "demo"

    def __init__(self) -> None:
        self.plugs: list[Plug] = []

    def plug(self, emulator: Emulator, faults: Faults | None = None) -> Plug:
        taken = {plug.client for plug in self.plugs}
        self.plugs.append(Plug(emulator, next(n for n in count(20, 4) if n not in taken), faults))
        return self.plugs[-1]

    def unplug(self, plug: Plug) -> None:
        plug.plugged = False
        plug.wire.cut()
        self.plugs.remove(plug)

    async def list_ports(self) -> PortList:
        return PortList(
            tuple(port for plug in self.plugs for port in plug.ports.inputs),
            tuple(port for plug in self.plugs for port in plug.ports.outputs),
        )

    async def open_input(self, port: str, deliver: Deliver) -> _Port:
        plug = self._owner(port)
        return _Port(disconnect=plug.sent.connect(deliver)) if port == plug.input else _Port()

    async def open_output(self, port: str) -> _Port:
        plug = self._owner(port)
        return _Port(send=plug.receive) if port == plug.output else _Port()

    async def close(self) -> None:
        for plug in self.plugs:
            plug.wire.cut()

    def _owner(self, port: str) -> Plug:
        for plug in self.plugs:
            if port in plug.ports.inputs + plug.ports.outputs:
                return plug
        raise DeviceError(f"{port!r} went away while it was being opened.")
