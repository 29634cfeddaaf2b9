"""Stands in for the rtmidi module, as awkward as it is, with plugs for hardware."""

from collections import Counter, deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from knobdeck.emulation.plug import Plug
from knobdeck.emulation.profiles import Profile
from knobdeck.midi.stream import REAL_TIME
from knobdeck.midi.system import API_CONSTANTS

Event = tuple[bytes, float]
_INSIDE_SYSEX = bytes([*range(0x80), 0xF0])
_RING_BYTES = 16_383


class Crash(BaseException):
    """Here the real one would end the process, or spin for ever with the GIL held."""


class Place(NamedTuple):
    plug: Plug
    side: int
    number: int


class EmulatedRtMidi:
    class RtMidiError(Exception):
        pass

    class SystemError(RtMidiError):
        pass

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.plugs: list[Plug] = []
        self.clients: list[_Client] = []
        self.most_clients_seen = 0
        self.is_running = True
        """A dead JACK server's ports are still listed."""
        self.MidiIn, self.MidiOut = partial(_In, self), partial(_Out, self)
        vars(self).update({constant: api for api, constant in API_CONSTANTS.items()})

    def get_compiled_api(self) -> list[str]:
        return [self.profile.api]

    def places(self, side: int) -> list[tuple[str, Place]]:
        copies, listing = Counter[str](), list[tuple[str, Place]]()
        for plug in self.plugs:
            for number, name in enumerate(plug.ports[side]):
                shown = plug.profile.listed(name, len(listing), copies[name])
                listing.append((shown, Place(plug, side, number)))
                copies[name] += 1
        return listing


class _Client:
    side: int

    def __init__(self, system: EmulatedRtMidi, api: str, name: str) -> None:
        if not system.is_running or len(system.clients) == system.profile.most_clients:
            raise system.SystemError("error creating a client")
        self._system = system
        self._listing: list[tuple[str, Place]] = []
        self.place: Place | None = None
        system.clients.append(self)
        system.most_clients_seen = max(system.most_clients_seen, len(system.clients))

    def get_port_count(self) -> int:
        self._listing = self._system.places(self.side)
        return len(self._listing)

    def get_port_name(self, index: int, encoding: str = "auto") -> str:
        encoding = self._system.profile.default_encoding if encoding == "auto" else encoding
        return self._listing[index][0].encode().decode(encoding, "ignore")

    def open_port(self, index: int, name: str) -> None:
        system = self._system
        if not system.is_running:
            raise system.SystemError("JACK error creating port")
        if index > self.get_port_count() and self.side and system.profile.api == "jack":
            raise Crash("It reads past the end of the list.")
        if index >= self.get_port_count():
            raise system.RtMidiError(f"the 'portNumber' argument ({index}) is invalid.")
        place = self._listing[index][1]
        if system.profile.is_exclusive and any(other.place == place for other in system.clients):
            raise system.SystemError("error creating Windows MM MIDI port.")
        self.place = place

    def close_port(self) -> None:
        self.place = None

    def delete(self) -> None:
        self.close_port()
        self._system.clients.remove(self)


class _Out(_Client):
    side = 1
    _in_ring = 0

    def send_message(self, message: bytes) -> None:
        if not self._system.is_running:
            self._in_ring += len(message) + 4
            if self._in_ring > _RING_BYTES:
                raise Crash("The ring is full, and nothing empties it.")
        elif self.place and len(message) <= (self.place.plug.profile.largest or len(message)):
            self.send_in_pieces(message)

    def send_in_pieces(self, message: bytes) -> None:
        """Stands in for `alsa_pieces`, which goes past RtMidi."""
        if self.place and self.place.number == self.place.plug.emulator.ports.request:
            self.place.plug.receive(message)


class _In(_Client):
    side = 0

    def __init__(
        self, system: EmulatedRtMidi, api: str, name: str, queue_size_limit: int = 1024
    ) -> None:
        super().__init__(system, api, name)
        self.callback: Callable[[Event, None], None] | None = None
        self._queue: deque[Event] = deque()
        self._most_queued = queue_size_limit - 1
        self._held = b""
        self._disconnect: Callable[[], None] = lambda: None

    def ignore_types(self, **_: bool) -> None:
        pass

    def set_callback(self, callback: Callable[[Event, None], None]) -> None:
        self.callback = callback

    def cancel_callback(self) -> None:
        self.callback = None

    def get_message(self) -> Event | None:
        return self._queue.popleft() if self._queue else None

    def open_port(self, index: int, name: str) -> None:
        super().open_port(index, name)
        if self.place and self.place.number == self.place.plug.emulator.ports.reply:
            self._disconnect = self.place.plug.sent.connect(self._hear)

    def close_port(self) -> None:
        super().close_port()
        self._disconnect()
        self._disconnect = lambda: None

    def _hear(self, fragment: bytes) -> None:
        """A SysEx is held back until its F7, or until WinMM's buffer is full."""
        held = self._held + fragment.translate(None, REAL_TIME)
        ready = held.find(0xF0, len(held.rstrip(_INSIDE_SYSEX)))
        if ready < 0:
            ready = 0 if held.isascii() else len(held)
        if size := self._system.profile.sysex_buffer:
            ready += (len(held) - ready) // size * size
        event, self._held = held[:ready], held[ready:]
        if not (event and self._system.is_running):
            return
        if self.callback:
            self.callback((event, 0.0), None)
        elif len(self._queue) < self._most_queued:
            self._queue.append((event, 0.0))
