"""What each MIDI system carries. Most drop a message that is too long without a word."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from knobdeck.midi.ports import A2J, identity_of

APIS = ("alsa", "jack", "coremidi", "winmm")
JACK_RING_BYTES = 16_383
JACK_LENGTH_BYTES = 4
# ALSA's library refuses an event that fills its 16 kB buffer; 28 bytes are the event's header.
_ALSA_LARGEST = 16_384 - 28 - 1
_ALSA_CARD_CLIENTS = range(16, 128)
_ALSA_CARD_BUFFER = Path("/sys/module/snd_seq_midi/parameters/output_buffer_size")
_ALSA_SPARE_BYTES = 96
_A2J_LARGEST = 16


@cache
def card_buffer_bytes() -> int:
    with suppress(OSError, ValueError):
        return int(_ALSA_CARD_BUFFER.read_text())
    return 4096


def _leads_to_a_card(port: str, api: str) -> bool:
    return api == "alsa" and int(identity_of(port, api).client or 0) in _ALSA_CARD_CLIENTS


def needs_pieces(port: str, api: str, size: int) -> bool:
    """The kernel drops what does not fit a card's buffer, in which notes may be waiting too."""
    largest = min(_ALSA_LARGEST, card_buffer_bytes() - _ALSA_SPARE_BYTES)
    return size > largest and _leads_to_a_card(port, api)


def system_limit(port: str, api: str) -> int | None:
    if _leads_to_a_card(port, api):
        return None
    return {"jack": JACK_RING_BYTES - JACK_LENGTH_BYTES, "alsa": _ALSA_LARGEST}.get(api)


def bridge_limit(port: str) -> int | None:
    return _A2J_LARGEST if identity_of(port).bridge == A2J else None


def longest_stall(api: str) -> float:
    """JACK's graph stands still, and loses all MIDI, while it gets rid of a killed client."""
    return 6.0 if api == "jack" else 0.0


def is_exclusive(api: str) -> bool:
    """Whether a port that we have open is lost to every other program."""
    return api == "winmm"


def takes_a_client_for_each_port(api: str) -> bool:
    """All programs together may have 64 ALSA clients, and some JACK servers as few."""
    return api in ("alsa", "jack")
