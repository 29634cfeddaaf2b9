"""A draft of which preset each slot is to hold. It reads and writes nothing until it is planned."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Protocol

from knobdeck.arranging.device_bank import DeviceBank
from knobdeck.arranging.plan import ArrangementPlan, Source
from knobdeck.devices import rules
from knobdeck.devices.device import Device
from knobdeck.presets import placing
from knobdeck.presets.preset import Preset, new_preset
from knobdeck.support.text import count
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import UsageError, an, require
from protocols.kit.model import Model

Slot = Area | placing.Slot
Slots = Slot | Iterable[Slot]
"""One, a list, or text such as "1-8" and "1,3"."""
Item = Source | Preset | Slot


class Bank(Protocol):
    """Whatever has slots."""

    @property
    def model(self) -> Model: ...

    @property
    def slots(self) -> Sequence[Area]: ...

    async def plan(self, sources: Mapping[Area, Source]) -> ArrangementPlan: ...


class Arrangement:
    """Each step works on the result of those before it."""

    def __init__(self, bank: Device | str | PathLike[str] | Bank, *, force: bool = False) -> None:
        if isinstance(bank, str | PathLike):
            from knobdeck.arranging.file_bank import FileBank

            bank = FileBank(bank)
        elif isinstance(bank, Device):
            bank = DeviceBank(bank, force)
        elif not hasattr(bank, "plan"):
            raise UsageError(f"Arrange a device or a bank file, not {bank!r:.40}.")
        self.bank, self.model, self._force = bank, bank.model, force
        self.sources: dict[Area, Source] = {}
        """Only of the slots that are to change."""
        self._earlier: list[dict[Area, Source]] = []
        self._later: list[dict[Area, Source]] = []

    async def plan(self) -> ArrangementPlan:
        """Reads every slot that is involved, and changes nothing."""
        in_order = [*self.bank.slots, *self.sources]
        return await self.bank.plan({a: self.sources[a] for a in in_order if a in self.sources})

    def source_of(self, area: Area) -> Source:
        return self.sources.get(area) or Source.of(area)

    def swap(self, a: Slot, b: Slot) -> None:
        one, other = self._one(a), self._one(b)
        self._change({one: self.source_of(other), other: self.source_of(one)})

    def copy(self, source: Item, targets: Slots) -> None:
        self._change(dict.fromkeys(self._several(targets), self._source(source)))

    def move(self, slots: Slots, to: Slot) -> list[Area]:
        """The first of them lands on `to`, and the slots between close up. Returns their places."""
        moved, target = self._several(slots), self._one(to)
        self._check([*moved, target])
        row = [area for area in self.bank.slots if area.bank == target.bank]
        if strangers := [area for area in [*moved, target] if area not in row]:
            raise UsageError(f"{strangers[0].label} is not in this bank.")
        order = [area for area in row if area not in moved]
        at = min(row.index(target), len(order))
        order[at:at] = moved
        self._change({a: self.source_of(b) for a, b in zip(row, order, strict=True) if a is not b})
        return row[at : at + len(moved)]

    def fill(self, items: Iterable[Item], first: Slot | None = None) -> list[Area]:
        """Into slots that follow one another, from the first writable one. Returns those slots."""
        sources = self._sources(items)
        room = self._room(first, len(sources))
        self._change(dict(zip(room, sources, strict=False)))
        return room[: len(sources)]

    def insert(self, items: Iterable[Item], at: Slot) -> list[Area]:
        """The presets from there on make room. The last ones fall off the end, to the history."""
        sources = self._sources(items)
        room = self._room(at, len(sources))
        self._change(dict(zip(room, [*sources, *map(self.source_of, room)], strict=False)))
        return room[: len(sources)]

    def clear(self, slots: Slots) -> None:
        self.copy(Source(new_preset(self.model), "initial preset"), slots)

    def sort(self, slots: Slots, key: Callable[[Source], str]) -> None:
        areas = sorted(self._several(slots), key=self.bank.slots.index)
        self._change(dict(zip(areas, sorted(map(self.source_of, areas), key=key), strict=True)))

    def rename(self, slot: Slot, name: str) -> None:
        if (parameter := self.model.name_parameter) is None:
            raise UsageError(f"Presets of {an(self.model.name)} have no names.")
        require(name, str, "The name")
        name, area = parameter.type.show(parameter.parse(name)), self._one(slot)
        self._change({area: self.source_of(area)._replace(name=name)})

    def put(self, sources: Mapping[Area, Source]) -> None:
        self._change({area: self._source(source) for area, source in sources.items()})

    def undo(self) -> bool:
        """False if there was no step to take back."""
        return self._step(self._earlier, self._later)

    def redo(self) -> bool:
        return self._step(self._later, self._earlier)

    def discard(self) -> None:
        """As a step, which can be taken back."""
        self._change({area: Source.of(area) for area in self.sources})

    def _step(self, towards: list[dict[Area, Source]], away: list[dict[Area, Source]]) -> bool:
        if not towards:
            return False
        away.append(self.sources)
        self.sources = towards.pop()
        return True

    def _change(self, sources: Mapping[Area, Source]) -> None:
        self._check(sources)
        changed = {a: s for a, s in {**self.sources, **sources}.items() if s != Source.of(a)}
        if changed != self.sources:
            self._earlier.append(self.sources)
            self.sources, self._later = changed, []

    def _check(self, areas: Iterable[Area]) -> None:
        for area in areas:
            if area.slot is None:
                raise UsageError(f"The {area.label} is no slot.")
            rules.check_writable(self.model, area, False, self._force)

    def _room(self, first: Slot | None, needed: int) -> list[Area]:
        """Protected slots are passed over, unless the first is one."""
        start = None if first is None else self._one(first)
        self._check(filter(None, [start]))
        slots = [*self.bank.slots] if start in self.bank.slots or not start else [start]
        fitting = {Protection.NONE, start and start.protection}
        room = [a for a in slots[slots.index(start) if start else 0 :] if a.protection in fitting]
        room = [area for area in room if area.bank == room[0].bank]
        if not needed:
            raise UsageError("There are no presets to put in.")
        if len(room) < needed:
            where = f" from {start.label} on" if start else ""
            raise UsageError(
                f"{count(needed, 'preset')} do not fit the {count(len(room), 'slot')}{where}."
            )
        return room

    def _sources(self, items: Iterable[Item]) -> list[Source]:
        require(items, Iterable, "The presets")
        return [*map(self._source, self._several(items) if isinstance(items, str) else items)]

    def _source(self, item: Item) -> Source:
        if isinstance(item, Preset):
            item = Source(item, "given")
        if not isinstance(item, Source):
            return self.source_of(self._one(item))
        if isinstance(item.content, Preset):
            placing.target(self.model, item.content, self.model.working)
        return item

    def _several(self, slots: Slots) -> list[Area]:
        if isinstance(slots, Area) and slots in self.bank.slots:
            return [slots]
        if isinstance(slots, Area | int | str):
            areas = placing.slots_named(self.model, slots)
        else:
            require(slots, Iterable, "The slots")
            areas = [area for slot in slots for area in self._several(slot)]
        if any(area.layout is not self.model.working.layout for area in areas):
            raise UsageError("Only presets can be arranged.")
        return list(dict.fromkeys(areas))

    def _one(self, slot: Slot) -> Area:
        if len(areas := self._several(slot)) != 1:
            raise UsageError(f"Give one slot here, not {slot!r:.40}.")
        return areas[0]
