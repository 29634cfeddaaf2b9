"""A MIDI system inside the process: the real back end, on a model of RtMidi and on emulators."""

from asyncio import AbstractEventLoop
from collections.abc import Callable
from itertools import count
from typing import Any, TypeVar

from knobdeck.emulation.plug import Plug as Plug
from knobdeck.emulation.profiles import ALSA, Profile
from knobdeck.emulation.rtmidi_model import EmulatedRtMidi
from knobdeck.emulation.wire import Faults
from knobdeck.midi.system import SystemBackend
from protocols.kit.emulator import Emulator

T = TypeVar("T")


class EmulatedBackend(SystemBackend):
    def __init__(self, profile: Profile = ALSA) -> None:
        super().__init__(profile.api)
        self.rtmidi = EmulatedRtMidi(profile)
        self.plugs = self.rtmidi.plugs

    @property
    def name(self) -> str:
        return "demo"

    def plug(
        self, emulator: Emulator, faults: Faults | None = None, bridge: Profile | None = None
    ) -> Plug:
        """A JACK server may have several bridges."""
        taken = {plug.client for plug in self.plugs}
        client = next(n for n in count(20, 4) if n not in taken)
        self.plugs.append(Plug(emulator, client, faults, bridge or self.rtmidi.profile))
        return self.plugs[-1]

    def unplug(self, plug: Plug) -> None:
        plug.plugged = False
        plug.wire.cut()
        self.plugs.remove(plug)

    async def call(self, work: Callable[[], T]) -> T:
        """Nothing blocks, so no thread is needed."""
        return work()

    def call_back(self, loop: AbstractEventLoop, work: Callable[[], None]) -> None:
        work()

    async def send_in_pieces(self, handle: Any, port: str, message: bytes) -> None:
        handle.send_in_pieces(message)

    def await_owner(self, port: str, area_kind: str) -> None:
        for plug in self.plugs:
            if port == plug.input:
                plug.call_owner(area_kind)

    def let_other_threads_finish(self) -> None:
        pass

    async def close(self) -> None:
        await super().close()
        for plug in self.plugs:
            plug.wire.cut()

    def _load_library(self) -> EmulatedRtMidi:
        return self.rtmidi
