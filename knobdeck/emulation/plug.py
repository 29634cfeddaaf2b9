"""An emulator as a MIDI system sees it."""

import asyncio

from knobdeck.emulation.profiles import Profile, Socket
from knobdeck.emulation.wire import Faults, Wire
from knobdeck.midi.ports import PortList
from knobdeck.support.signals import Signal
from protocols.kit.emulator import Emulator

_OWNER_SECONDS = 1.0


class Plug:
    """One emulator, plugged in once. Ports opened on it stay dead after it is pulled."""

    def __init__(
        self, emulator: Emulator, client: int, faults: Faults | None, profile: Profile
    ) -> None:
        def named(names: tuple[str, ...], side: str) -> tuple[str, ...]:
            device = emulator.ports.client
            return tuple(
                profile.name(Socket(device, name, client, number, side))
                for number, name in enumerate(names)
            )

        self.emulator, self.client, self.profile, self.plugged = emulator, client, profile, True
        self.ports = PortList(
            named(emulator.ports.inputs, "capture"), named(emulator.ports.outputs, "playback")
        )
        self.input = self.ports.inputs[emulator.ports.reply]
        self.output = self.ports.outputs[emulator.ports.request]
        self.has_owner = True
        """Somebody stands by it, and presses what knobdeck asks for."""
        self.sent: Signal[bytes] = Signal()
        self.received: Signal[bytes] = Signal()
        self.wire = Wire(emulator, self.sent.emit, faults)

    def call_owner(self, area_kind: str) -> None:
        def press() -> None:
            if self.plugged and self.has_owner:
                self.wire.from_panel(self.emulator.send_by_hand(area_kind))

        asyncio.get_running_loop().call_later(_OWNER_SECONDS, press)

    def receive(self, message: bytes) -> None:
        if self.plugged:
            self.wire.receive(message)
            self.received.emit(message)
