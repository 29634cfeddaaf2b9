"""What knobdeck needs of a MIDI system."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

APIS = ("alsa", "jack", "coremidi", "winmm")
Deliver = Callable[[bytes], object]


class PortList(NamedTuple):
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()


class Input(Protocol):
    async def close(self) -> None: ...


class Output(Protocol):
    def send(self, message: bytes) -> None: ...

    async def close(self) -> None: ...


class Backend(Protocol):
    """Failures are DeviceErrors. `deliver` runs on the event loop, and may get fragments."""

    name: str

    async def list_ports(self) -> PortList: ...

    async def open_input(self, port: str, deliver: Deliver) -> Input: ...

    async def open_output(self, port: str) -> Output: ...

    async def close(self) -> None: ...
