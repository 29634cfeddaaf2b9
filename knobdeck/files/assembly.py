"""Puts SysEx messages together into presets, whichever models they are for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from knobdeck.files.meanings import Reading, fits, is_hazard, reading_of
from knobdeck.files.sysex import Message, Scan
from knobdeck.presets.preset import Preset
from protocols.catalog import MODELS
from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Dump, Meaning
from protocols.kit.model import Model
from protocols.kit.parameters import Image, differing

UNSTORED = "syx_unstored_slot"
"""In a preset's info: its messages fill the working preset, and only stand for this slot."""


@dataclass
class _Draft:
    model: Model
    area: Area
    info: dict[str, str]
    where: str
    anonymous: bool
    bank_slot: int | None = None
    image: Image = field(default_factory=dict)

    @property
    def is_whole(self) -> bool:
        required = self.area.layout.required
        return len(self.image) >= len(required) and required <= self.image.keys()


def _dumps(readings: Sequence[Reading]) -> list[Dump]:
    return [r.dump for r in readings if isinstance(r, Meaning) and r.dump]


def _holds_a_whole(model: Model, readings: Sequence[Reading]) -> bool:
    addresses = {at for dump in _dumps(readings) for at in dump.image or ()}
    return any(addresses >= a.layout.required > frozenset() for a in (model.working, model.globals))


def _claim(model: Model, readings: Sequence[Reading], prefer: Model | None) -> tuple[bool, ...]:
    """How good its claim is to messages that other models can read too."""
    names_a_maker = not any(dump.anonymous for dump in _dumps(readings))
    has_every_area = all(fits(model, r) for r in readings if isinstance(r, Meaning))
    is_sound = not any(isinstance(r, FileError) for r in readings)
    is_whole = _holds_a_whole(model, readings)
    return has_every_area and is_sound, is_whole, names_a_maker, model is prefer


class _Reader:
    """What one model makes of each message of a file."""

    def __init__(self, model: Model, messages: Sequence[Message]) -> None:
        self.model = model
        readings = (reading_of(model, message.data) for message in messages)
        self.readings = [None if isinstance(r, Meaning) and r.unmapped else r for r in readings]
        self.has_content = any(dump.image for dump in _dumps(self.readings))
        self._passed_until = 0

    def end_from(self, start: int, only_if_whole: bool = False) -> int:
        """Where the stretch that it explains ends."""
        own = self.readings
        if only_if_whole and start < self._passed_until:
            return start
        end = next((i for i in range(start, len(own)) if own[i] is None), len(own))
        if only_if_whole and not _holds_a_whole(self.model, own[start:end]):
            self._passed_until = end
            return start
        return end


def _is_elder(reader: _Reader) -> bool:
    return not MODELS.entry(reader.model.id).defers


def _ends(
    message: bytes, start: int, reader_of: Callable[[Model], _Reader], prefer: Model | None
) -> dict[_Reader, int]:
    """How far each model gets from here. One that cannot win is not imported."""
    entries = [entry for entry in MODELS.entries if entry.may_read(message)]
    deferring = [e for e in entries if e.defers and not (prefer and prefer.id == e.id)]
    readers = [reader_of(entry.model) for entry in entries if entry not in deferring]
    ends = {reader: reader.end_from(start) for reader in readers}
    if not any(end == len(r.readings) and _is_elder(r) for r, end in ends.items()):
        is_taken = any(reader.has_content for reader in readers)
        for reader in (reader_of(entry.model) for entry in deferring):
            ends[reader] = reader.end_from(start, only_if_whole=is_taken)
    return ends


def attributed(
    messages: Sequence[Message], prefer: Model | None = None
) -> Iterator[tuple[Message, Model | None, Reading]]:
    """Sister models share frames, so each stretch goes to the model that explains most of it."""
    reader_of, start = cache(lambda model: _Reader(model, messages)), 0
    while start < len(messages):
        ends = _ends(messages[start].data, start, reader_of, prefer)
        end = max(ends.values(), default=start)
        if end == start:
            yield messages[start], None, None
            start += 1
            continue
        best, *rivals = (reader for reader in ends if ends[reader] == end)
        if rivals:
            claims = {r: _claim(r.model, r.readings[start:end], prefer) for r in (best, *rivals)}
            best = max(claims, key=claims.__getitem__)
        yield from ((messages[i], best.model, best.readings[i]) for i in range(start, end))
        start = end


class _Assembly:
    def __init__(self, lone_stores: bool) -> None:
        self.drafts: list[_Draft] = []
        self._lone_stores = lone_stores
        self._open: dict[tuple[Area, str, bool], _Draft] = {}
        self._last_working: dict[Model, _Draft] = {}
        self._last: Dump | None = None

    def add(self, model: Model, dump: Dump, where: str) -> None:
        area = model.area(dump.kind, dump.slot)
        last, self._last = self._last, dump
        if dump.image is None:
            self._store(model, area, where)
            return
        if dump == last and not area.layout.required <= dump.image.keys():
            return
        key = (area, repr(dump.info), dump.anonymous)
        draft = self._open.get(key)
        repeated = {at: byte for at, byte in dump.image.items() if draft and at in draft.image}
        # Content that comes again begins the next preset, unless it is only a doubled message.
        if draft is None or (repeated and (draft.is_whole or differing(repeated, draft.image))):
            if not dump.image:
                return
            draft = _Draft(model, area, dict(dump.info), where, dump.anonymous, dump.bank_slot)
            self._open[key] = draft
            self.drafts.append(draft)
        draft.image |= dump.image
        if area is model.working and not dump.anonymous:
            self._last_working[model] = draft

    def begin(self, model: Model) -> None:
        self._open = {key: d for key, d in self._open.items() if d.area is not model.working}
        self._last_working.pop(model, None)
        self._last = None

    def _store(self, model: Model, slot: Area, where: str) -> None:
        if (draft := self._last_working.get(model)) is None:
            if self._lone_stores:
                return
            raise UsageError(f"a store to {slot.label} comes before any preset")
        if draft.area is model.working:
            draft.area = slot
            del self._open[model.working, repr(draft.info), False]
        else:
            self.drafts.append(replace(draft, area=slot, where=where, image=dict(draft.image)))

    def number_banks(self) -> None:
        """Working presets that each name another slot are a bank."""
        for model in {draft.model for draft in self.drafts if draft.model.sysex.banks_by_order}:
            sounds = [d for d in self.drafts if d.area.layout is model.working.layout]
            if len(sounds) == len(model.slots) and all(d.area is model.working for d in sounds):
                for draft, slot in zip(sounds, model.slots, strict=True):
                    draft.bank_slot = slot.number
        for model in {draft.model for draft in self.drafts if draft.bank_slot is not None}:
            own = [draft for draft in self.drafts if draft.model is model]
            bank = [d for d in own if d.area is model.working and d.bank_slot is not None]
            slots = [d.bank_slot for d in bank]
            taken = {d.area.slot for d in own if d.area.kind == "slot"}
            if sum(d.is_whole for d in bank) > 1 and len(set(slots) - taken) == len(slots):
                for draft in bank:
                    draft.area = model.area("slot", draft.bank_slot)
                    draft.info[UNSTORED] = str(draft.bank_slot)


def assemble(scan: Scan, prefer: Model | None = None, *, lone_stores: bool = False) -> list[Preset]:
    """What is left out is added to the scan's notes or damage.

    A store with no preset before it is damage, unless `lone_stores`.
    """
    assembly, presets = _Assembly(lone_stores), []
    for message, model, reading in attributed(scan.messages, prefer):
        if isinstance(reading, FileError):
            scan.damage.append(f"{message.where}: {reading}")
        elif model is None or reading is None:
            start = message.data[:6].hex(" ").upper()
            scan.notes.append(f"{message.where}: skipped a message for another device ({start} …).")
        elif reading.damage:
            scan.damage.append(f"{message.where}: {reading.damage}")
        elif reading.begins:
            assembly.begin(model)
        elif reading.remarks or reading.bank:
            scan.notes += [f"{message.where}: {remark}." for remark in reading.remarks]
            for dump in [reading.dump] if reading.dump else reading.bank:
                assembly.add(model, dump, message.where)
        elif is_hazard(reading) and not reading.dump:
            scan.notes.append(f"{message.where}: skipped a message to {reading.text}.")
        elif reading.dump:
            try:
                assembly.add(model, reading.dump, message.where)
            except UsageError as error:
                scan.damage.append(f"{message.where}: {str(error).rstrip('.')}")
    assembly.number_banks()
    for draft in assembly.drafts:
        if draft.anonymous and len(draft.image) < len(draft.area.layout.addresses) // 2:
            scan.notes.append(f"{draft.where}: skipped a message for another device.")
        else:
            image = dict(sorted(draft.image.items()))
            presets.append(
                Preset(draft.model, draft.area, image, info=draft.info, where=draft.where)
            )
    return presets
