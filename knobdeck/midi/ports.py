"""A port's identity, which its name only hints at. All that is known of spellings is here."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

A2J, PIPEWIRE = "a2jmidid", "PipeWire"
_SIDE = "(?:capture|playback)"
_A2J = rf"a2j:(?P<a>.*?)(?: \[(?P<client>\d+)\])? \({_SIDE}\): (?:\[(?P<number>\d+)\] )?(?P<b>.*)"
# In place of the client, it gives the sound card's number or its USB socket.
_CARD = r"(?: (?P<client>\d+|at .*))?"
_PIPEWIRE_0 = rf"Midi-Bridge:(?P<a>.*?){_CARD}:\({_SIDE}_(?P<number>\d+)\) (?P<b>.*)"
# A name that is taken gets a serial number, though not for every JACK client alike.
_PIPEWIRE_1 = rf"Midi-Bridge:(?:\[(?P<client>\d+):(?P<number>\d+)\] )?(?P<a>.*) \({_SIDE}\)(-\d+)?"
_BRIDGED = ((A2J, _A2J), (PIPEWIRE, _PIPEWIRE_0), (PIPEWIRE, _PIPEWIRE_1))
_ALSA = ("", r"(?P<a>.*) (?P<client>\d+):(?P<number>\d+)")
_SPELLINGS = {
    "alsa": (_ALSA,),
    "jack": _BRIDGED,
    # RtMidi appends the position in the list.
    "winmm": (("", r"(?P<a>.*) \d+"),),
    # The mark is ours: CoreMIDI gives identical units one name.
    "coremidi": (("", r"(?P<a>.*) \(twin \d+\)"),),
}


class PortIdentity(NamedTuple):
    """The same for as long as the port is there, whatever else comes and goes."""

    label: str
    bridge: str = ""
    """What shows this ALSA port on JACK."""
    number: str = ""
    """Among its device's ports. A Graphite repeats a label."""
    client: str = ""
    """ALSA's number for the device, which the next replug may change."""
    copy: str = ""
    """Tells ports apart that are alike in all the above."""

    @property
    def lasting(self) -> "PortIdentity":
        """What is still the same after a replug or a restart."""
        return self._replace(client="", copy="")


class Port(str):
    """A name as it was listed, which remembers whose it is: on WinMM it soon is another's."""

    identity: PortIdentity


class PortList(NamedTuple):
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def _parse(name: str, api: str) -> PortIdentity:
    for bridge, pattern in _SPELLINGS.get(api, (*_BRIDGED, _ALSA)):
        if match := re.fullmatch(pattern, name, re.DOTALL):
            parts = match.groupdict("")
            label = ":".join(parts[key] for key in "ab" if key in parts)
            return PortIdentity(label, bridge, parts.get("number", ""), parts.get("client", ""))
    return PortIdentity(name)


def identity_of(port: str, api: str = "") -> PortIdentity:
    """Of a listed port, or as far as a mere name tells."""
    return port.identity if isinstance(port, Port) else _parse(port, api)


def identify(names: Sequence[str], api: str) -> list[Port]:
    """One side of RtMidi's listing, in its order. Every port gets a name of its own."""
    identities = [_parse(name, api) for name in names]
    copies, seen = Counter(identities), Counter[PortIdentity]()
    ports: list[Port] = []
    for name, identity in zip(names, identities, strict=True):
        seen[identity] += 1
        port = Port(f"{name} (twin {seen[identity]})" if name in ports else name)
        # Only their order tells twins apart. When one comes or goes, any may have become another.
        copy = f"{seen[identity]} of {copies[identity]}" if copies[identity] > 1 else ""
        port.identity = identity._replace(copy=copy)
        ports.append(port)
    return ports


def lock_key(port: str) -> str:
    """The same in every process, whenever each listed the ports, and readable in a message."""
    identity = identity_of(port)
    return f"{identity.label} {identity.number}".strip()


def find(port: str, listed: Iterable[str]) -> str | None:
    """The port under the name that it has in this listing."""
    if isinstance(port, Port):
        return next((each for each in listed if identity_of(each) == port.identity), None)
    return next((each for each in listed if each == port), None)


def without(ports: PortList, *taken: PortList) -> PortList:
    def left(side: int) -> tuple[str, ...]:
        gone = {identity_of(port) for some in taken for port in some[side]}
        return tuple(port for port in ports[side] if identity_of(port) not in gone)

    return PortList(left(0), left(1))


def still_listed(ports: PortList, listing: PortList) -> PortList:
    """Under their present names."""
    return without(listing, without(listing, ports))


def joined(*lists: PortList) -> PortList:
    def side(number: int) -> tuple[str, ...]:
        return tuple({identity_of(port): port for some in lists for port in some[number]}.values())

    return PortList(side(0), side(1))


@cache
def _opening(pattern: str) -> str:
    """Letters that every match has, as far as that is plain to see."""
    ungrouped = re.sub(r"\([^()\\]*\)", "", pattern)
    start = re.match(r"(?:\\b)?([A-Za-z]+)(?![?*{])", pattern)
    return start[1].lower() if start and "|" not in ungrouped else ""


def matching(pattern: str, ports: Sequence[str]) -> tuple[str, ...]:
    """For a model's port hints, which are written for ALSA's spelling or for a system's own."""

    def as_on_alsa(port: str) -> str:
        label, bridge, number, client, _ = identity_of(port)
        numbers = f" {client if client.isdigit() else 0}:{number}" if number else ""
        return label + numbers if bridge else port

    # Compiling every model's pattern would take longer than the rest of a scan.
    if not any(_opening(pattern) in f"{port} {as_on_alsa(port)}".lower() for port in ports):
        return ()
    search = re.compile(pattern, re.IGNORECASE).search
    bridged = {identity_of(port).bridge for port in ports if search(as_on_alsa(port))}
    return tuple(
        port
        for port in ports
        if search(as_on_alsa(port) if identity_of(port).bridge in bridged else port)
    )
