"""The description of a device model: its areas, its ports, and what it cannot do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from functools import cached_property
from itertools import groupby
from typing import Any

from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Identity, Link
from protocols.kit.emulator import Emulator
from protocols.kit.errors import UsageError
from protocols.kit.files import NO_SYSEX_FILES, SysexCodec, VendorFormat
from protocols.kit.finding import PortHints
from protocols.kit.kinds import Kind
from protocols.kit.parameters import Layout, Parameter
from protocols.kit.pictures import Picture, Section
from protocols.kit.records import record


def in_rows(count: int, width: int) -> list[range]:
    """Controls numbered from the top left."""
    return [range(first, first + width) for first in range(1, count + 1, width)]


@record()
class Timing:
    """Seconds."""

    timeout: float = 1.0
    gap: float = 0.0
    """The least pause after a message that gets no reply."""
    commit: float = 0.0
    """How long after its last write to a slot or the globals the device has saved them."""
    live_pause: float = 0.0
    """For a working preset that travels only whole: how long a live edit waits for the next one,
    before it is read back. With it, a run of edits shares one read before and one after."""


@record(eq=False)
class Model:
    id: str
    name: str
    maker: str
    areas: tuple[Area, ...]
    ports: PortHints
    probe: bytes
    """A harmless request that this model answers."""
    identify: Callable[[bytes], Identity | None]
    """Recognises the answer to `probe`."""
    driver: Callable[[Link, Identity], Driver]
    emulator: Callable[..., Emulator]
    """With `kinds`, it may be given a kind's id and a channel."""
    sysex: SysexCodec = NO_SYSEX_FILES
    formats: tuple[VendorFormat, ...] = ()
    timing: Timing = Timing()
    checksummed: bool = False
    """Damaged replies are detected, so one read is as good as two."""
    marker: Parameter | None = None
    """A harmless number, changed before a recall to show whether the recall happened."""
    summary: str = ""
    """A pattern for the parameters that best tell nameless presets apart."""
    shared_channel: Parameter | None = None
    """The channel that a synth is on, or that controls without their own follow."""
    plays_notes: bool = False
    panels: Mapping[str, Sequence[Sequence[int]]] = field(default_factory=dict)
    """How a tab's rows, counted from 1, lie on the device."""
    rules: Any = None
    """The `Rules` that describe its presets, or "module:name" to import them on first use."""
    caveats: tuple[str, ...] = ()
    """What an owner should know that the sources leave open."""
    pictures: Sequence[Picture] = ()
    """Each is shown with the tab of its parameters."""
    overview: Sequence[Section] = ()
    """A synth's working preset on one page."""
    not_backed_up: str = ""
    """What no backup holds, to follow "Not in the backup:". It is said on every backup."""
    acknowledges_recall: bool = False
    """The driver's `recall` waits for that, so the marker is needed only between alike presets."""
    kinds: Sequence[Kind] = ()
    """The units that share its presets; the first is the default. It is then never scanned for."""

    def __repr__(self) -> str:
        return f"<Model {self.id}>"

    @cached_property
    def working(self) -> Area:
        return self.area("working")

    @cached_property
    def globals(self) -> Area:
        """Empty for a model that declares none."""
        return self._by_address.get(("globals", "none")) or Area("globals", Layout([]))

    @cached_property
    def main_area(self) -> Area:
        """What is meant where no slot is named: the working preset, or else an only slot."""
        return self.working if self.working.writable or len(self.slots) != 1 else self.slots[0]

    @cached_property
    def slots(self) -> tuple[Area, ...]:
        return tuple(area for area in self.areas if area.kind == "slot")

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*self.working.layout, *self.globals.layout)

    @cached_property
    def name_parameter(self) -> Parameter | None:
        return self.working.layout.by_id.get("name")

    @cached_property
    def _by_address(self) -> dict[tuple[str, str], Area]:
        return {(area.kind, str(area.slot).lower()): area for area in self.areas}

    @cached_property
    def has_sequences(self) -> bool:
        return any(map(self.is_sequence, self.areas))

    def is_sequence(self, area: Area) -> bool:
        """A pattern, a song or the like: it has parameters, and they are its own."""
        layout = area.layout
        return bool(layout.parameters) and layout not in (self.working.layout, self.globals.layout)

    def area(self, kind: str, slot: int | str | None = None) -> Area:
        typed = str(slot).strip().lower()
        if area := self._by_address.get((kind, typed.lstrip("0") or typed[-1:])):
            return area
        numbered = [area for area in self.areas if area.kind == kind and area.slot is not None]
        banks = [list(areas) for _, areas in groupby(numbered, lambda area: area.bank)]
        have = ", ".join(
            f"{b[0].slot}-{b[-1].slot}" if b[1:] else f"only {b[0].slot}" for b in banks
        )
        asked = kind if slot is None else f"{kind} {slot!r}"
        raise UsageError(f"{self.name} has no {asked}." + (f" It has {have}." if have else ""))

    def preset_area(self, slot: int | str | None) -> Area:
        """A slot by the number on the panel, or the `main_area` for None."""
        return self.main_area if slot is None else self.area("slot", slot)
