"""The device's side of the wire: whole messages in, whole messages out."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from protocols.kit.records import record

DIN_BYTE_SECONDS = 320e-6


@record()
class EmulatedPorts:
    """Port names as a computer lists them."""

    client: str
    outputs: tuple[str, ...]
    inputs: tuple[str, ...]
    request: int = 0
    """The output that the device listens to."""
    reply: int = 0
    """The input that it answers on."""

    @classmethod
    def single(cls, client: str) -> "EmulatedPorts":
        return cls(client, (f"{client} MIDI 1",), (f"{client} MIDI 1",))


class Emulator(ABC):
    """Parses frames without the driver's help, so that one mistake cannot cancel out."""

    ports: EmulatedPorts
    reply_delay = 0.002
    byte_seconds = 0.0
    backlog_seconds = 0.0
    """How long the message just received had to wait inside the device."""
    clock: Callable[[], float] = staticmethod(time.monotonic)
    """Replaced by that of the cable that it is on."""

    def __init__(self, memory: dict[str, bytearray]) -> None:
        self.memory = memory
        """Everything that the device holds, in its own arrangement."""

    @abstractmethod
    def receive(self, message: bytes) -> list[bytes]: ...

    def ignore(self, message: bytes) -> list[bytes]:
        """Answer as usual, but keep nothing that the message writes."""
        self.finish_saving()
        before = self.snapshot()
        replies = self.receive(message)
        self.finish_saving()
        for name, content in before.items():
            self.memory[name][:] = content
        return replies

    def send_by_hand(self, area_kind: str) -> list[bytes]:
        """What it sends when its owner presses the buttons for such an area."""
        return []

    def finish_saving(self) -> None:  # noqa: B027
        """Let time pass, for a device that saves late."""

    def snapshot(self) -> dict[str, bytes]:
        return {name: bytes(content) for name, content in self.memory.items()}
