"""What an arrangement will do: which preset goes into each slot, and which comes out."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from knobdeck.devices.report import Report
from knobdeck.presets.captions import caption
from knobdeck.presets.cautions import about_presets
from knobdeck.presets.preset import Preset
from protocols.kit.areas import Area, Protection
from protocols.kit.records import record

_MOST_VALUES = 3
Tell = Callable[[Report], object]


class Source(NamedTuple):
    """What a slot is to hold."""

    content: Area | Preset
    """A slot stands for what it holds before anything is moved."""
    origin: str
    name: str | None = None
    """A new one."""
    is_exact: bool = False
    """Even if it is partial, it takes the place of all that the slot holds."""

    @classmethod
    def of(cls, area: Area) -> "Source":
        return cls(area, area.label)


@record()
class Step:
    held: Preset | None
    """None for a slot that a bank file does not have yet."""
    wanted: Preset
    origin: str

    @property
    def area(self) -> Area:
        return self.wanted.area

    @property
    def differs(self) -> bool:
        return self.held != self.wanted

    @property
    def for_a_file(self) -> Preset:
        """A preset's notes go with it. Those on addressing, or on the whole bank, stay."""
        staying = ("syx_", "bank_")
        own = {key: text for key, text in self.wanted.info.items() if not key.startswith(staying)}
        slots = self.held.info.items() if self.held else ()
        return replace(
            self.wanted, info=own | {k: text for k, text in slots if k.startswith(staying)}
        )


def steps_towards(sources: Mapping[Area, Source], held: Mapping[Area, Preset]) -> list[Step]:
    """A partial preset lies over what its slot holds."""
    steps = []
    for area, (content, origin, name, is_exact) in sources.items():
        preset, old = held[content] if isinstance(content, Area) else content, held.get(area)
        if isinstance(content, Preset) and old and old.is_whole and not is_exact:
            preset = replace(preset, image=preset.onto(old.image), loose={})
        if name is not None and (parameter := preset.model.name_parameter):
            preset = replace(preset, image=dict(preset.image))
            parameter.field.write(preset.image, parameter.parse(name))
        steps.append(Step(old, replace(preset, area=area), origin))
    return steps


def called(preset: Preset) -> str:
    return caption(preset, _MOST_VALUES).strip() or "(no name)"


@dataclass
class ArrangementPlan:
    steps: list[Step]
    """For every slot that was named, also where nothing has to change."""
    _write: Callable[["ArrangementPlan", Tell], Awaitable[Report]] = field(repr=False)
    request: str = ""
    is_unfinished: bool = False
    """It finishes, or takes back, an arrangement that was cut short."""
    began_with: list[Preset] = field(default_factory=list)
    """Where it finishes one: what the slots held before that began."""
    notes: list[str] = field(default_factory=list)
    keeper: str = "history"
    """Where a preset can be found that leaves the slots."""
    is_from_a_copy: bool = False
    """The slots cannot be asked for, so they are sent even if nothing seems to change."""

    @property
    def changes(self) -> list[Step]:
        return [step for step in self.steps if step.differs]

    @property
    def due(self) -> list[Step]:
        """The steps to ask leave for. With none, `write` changes nothing."""
        return self.changes or (self.steps if self.is_from_a_copy else [])

    async def write(self, tell: Tell = lambda report: None) -> Report:
        """Writes the slots that differ. `tell` hears the end before the work counts as done."""
        return await self._write(self, tell)

    def lines(self) -> list[str]:
        rows = [
            (step.area.label, f"in: {called(step.wanted)} ({step.origin})", self._out(step))
            for step in self.changes
        ]
        slot, comes = (max((len(row[n]) for row in rows), default=0) for n in (0, 1))
        same = len(self.steps) - len(self.due)
        return [
            *(f"{row[0]:{slot}}  {row[1]:{comes}}  {row[2]}".rstrip() for row in rows),
            *self._remarks(),
            f"{len(self.due)} to write" + f", {same} already the same" * bool(same) + ".",
        ]

    def as_json(self) -> dict[str, Any]:
        changes = [
            {
                "area": step.area.key,
                "slot": step.area.slot,
                "in": caption(step.wanted),
                "from": step.origin,
                "out": step.held and caption(step.held),
                "out_to": [area.slot for area in self.new_homes(step)],
            }
            for step in self.changes
        ]
        unchanged = len(self.steps) - len(changes)
        return {"changes": changes, "unchanged": unchanged, "notes": self._remarks()}

    def leaving(self) -> list[Preset]:
        """Those that no slot of the plan holds afterwards."""
        return [step.held for step in self.changes if step.held and not self.new_homes(step)]

    def new_homes(self, step: Step) -> list[Area]:
        held = step.held.image if step.held else None
        takers = [other for other in self.steps if other.wanted.image == held]
        return [o.area for o in [o for o in takers if o.origin == step.area.label] or takers]

    def _out(self, step: Step) -> str:
        homes = [area.label for area in self.new_homes(step)]
        return f"out: {called(step.held)} → {[*homes, self.keeper][0]}" if step.held else ""

    def _remarks(self) -> list[str]:
        noted = [
            f"{area.label}{' is protected' * (area.protection is Protection.GUARDED)}: {area.note}."
            for area in (step.area for step in self.changes)
            if area.kind == "slot" and area.note
        ]
        # What only moves is no stranger to the device.
        held = [step.held.image for step in self.steps if step.held]
        new = [(s.wanted, s.area) for s in self.changes if s.wanted.image not in held]
        return [*self.notes, *noted, *about_presets(new)]
