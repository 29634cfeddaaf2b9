"""Port names, whose numbers change from one day to the next."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from protocols.errors import DeviceError, UsageError

_ALSA_NUMBERS = re.compile(r" (\d+):(\d+)$")


def stable_name(port: str) -> str:
    """Without ALSA's client number. The port index stays: a Graphite repeats a name."""
    return _ALSA_NUMBERS.sub(r" :\2", port)


def client_number(port: str) -> str | None:
    return numbers[1] if (numbers := _ALSA_NUMBERS.search(port)) else None


def same_port(port: str, other: str, api: str) -> bool:
    if api == "winmm":
        # RtMidi appends the position in the list.
        return re.sub(r" \d+$", "", port) == re.sub(r" \d+$", "", other)
    return stable_name(port) == stable_name(other)


def has_part(port: str, part: str) -> bool:
    """ "Port 1" is no part of "Port 10"."""
    before = r"(?<!\d)" if part[:1].isdigit() else ""
    after = r"(?!\d)" if part[-1:].isdigit() else ""
    return bool(re.search(before + re.escape(part) + after, port, re.IGNORECASE))


def resolve(wanted: str, ports: Sequence[str], direction: str, api: str) -> str:
    """The exact name, else the same port under a new number, else a unique part of a name."""
    found = (
        [port for port in ports if port == wanted]
        or [port for port in ports if same_port(port, wanted, api)]
        or [port for port in ports if has_part(port, wanted) or has_part(stable_name(port), wanted)]
    )
    if len(found) > 1:
        raise UsageError(f"{wanted!r} fits several MIDI {direction}s: {_listed(found)}.")
    if not found:
        raise DeviceError(f"No MIDI {direction} is called {wanted!r}. There are: {_listed(ports)}.")
    return found[0]


def _listed(ports: Sequence[str]) -> str:
    return ", ".join(map(repr, ports)) or "none"


def likeness(port: str, other: str) -> tuple[bool, float]:
    """Greater when two ports are more likely the two sides of one cable."""
    same_client = client_number(port) == client_number(other)
    return same_client, SequenceMatcher(None, port, other).ratio()
