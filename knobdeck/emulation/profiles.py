"""How an emulated MIDI system behaves. The demo's is ALSA, going by the source of RtMidi 5."""

from collections.abc import Callable
from typing import NamedTuple

from knobdeck.midi.limits import card_buffer_bytes
from protocols.kit.records import record


class Socket(NamedTuple):
    """A port as ALSA knows it."""

    device: str
    name: str
    client: int
    number: int
    side: str
    """"capture" or "playback"."""


def _as_it_is(name: str, position: int, copies_before: int) -> str:
    return name


@record()
class Profile:
    api: str
    name: Callable[[Socket], str]
    listed: Callable[[str, int, int], str] = _as_it_is
    """The name, given its position in the list and how many before it were the same."""
    default_encoding: str = "utf-8"
    """What python-rtmidi takes the names for, unless it is told."""
    largest: int | None = None
    """A longer message vanishes on its way out."""
    sysex_buffer: int | None = None
    """A SysEx is handed over each time that this is full, and not only at its F7."""
    is_exclusive: bool = False
    most_clients: int | None = None


ALSA = Profile(
    "alsa",
    lambda p: f"{p.device}:{p.name} {p.client}:{p.number}",
    largest=card_buffer_bytes(),
    most_clients=64,
)
