"""Puts SysEx messages together into presets, whichever models they are for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from knobdeck.files.sysex import Message, Scan
from knobdeck.presets.preset import Preset
from protocols.areas import Area
from protocols.errors import FileError, UsageError
from protocols.files import Dump, Meaning
from protocols.model import Model
from protocols.parameters import Image, differing
from protocols.registry import MODELS

Reading = Meaning | FileError | None


def reading_of(model: Model, message: bytes) -> Reading:
    try:
        return model.sysex.decode(message)
    except FileError as error:
        return error


@dataclass
class _Draft:
    model: Model
    area: Area
    info: dict[str, str]
    where: str
    anonymous: bool
    image: Image = field(default_factory=dict)

    @property
    def is_whole(self) -> bool:
        return (
            len(self.image) >= len(self.area.layout.addresses)
            and self.area.layout.addresses <= self.image.keys()
        )


def _claim(model: Model, readings: Sequence[Reading], prefer: Model | None) -> tuple[bool, ...]:
    """How good its claim is to messages that other models can read too."""
    dumps = [r.dump for r in readings if isinstance(r, Meaning) and r.dump]
    addresses = {at for dump in dumps for at in dump.image or ()}
    fits_exactly = any(
        addresses >= a.layout.addresses > frozenset() for a in (model.working, model.globals)
    )
    names_a_maker = not any(dump.anonymous for dump in dumps)
    return fits_exactly, names_a_maker, model is prefer


def attributed(
    messages: Sequence[Message], prefer: Model | None = None
) -> Iterator[tuple[Message, Model | None, Reading]]:
    """Sister models share frames, so each stretch goes to the model that explains most of it."""
    readings = {model: [reading_of(model, m.data) for m in messages] for model in MODELS.values()}
    start = 0
    while start < len(messages):
        ends = {}
        for model, own in readings.items():
            ends[model] = next((i for i in range(start, len(own)) if own[i] is None), len(own))
        end = max(ends.values())
        if end == start:
            yield messages[start], None, None
            start += 1
            continue
        best, *rivals = (model for model in ends if ends[model] == end)
        if rivals:
            claims = {m: _claim(m, readings[m][start:end], prefer) for m in (best, *rivals)}
            best = max(claims, key=claims.__getitem__)
        yield from ((messages[i], best, readings[best][i]) for i in range(start, end))
        start = end


class _Assembly:
    def __init__(self) -> None:
        self.drafts: list[_Draft] = []
        self._open: dict[tuple[Area, str, bool], _Draft] = {}
        self._last_working: dict[Model, _Draft] = {}
        self._last: Dump | None = None

    def add(self, model: Model, dump: Dump, where: str) -> None:
        area = model.area(dump.kind, dump.slot)
        last, self._last = self._last, dump
        if dump.image is None:
            self._store(model, area, where)
            return
        if dump == last and not area.layout.addresses <= dump.image.keys():
            return
        key = (area, repr(dump.info), dump.anonymous)
        draft = self._open.get(key)
        repeated = {at: byte for at, byte in dump.image.items() if draft and at in draft.image}
        # Content that comes again begins the next preset, unless it is only a doubled message.
        if draft is None or (repeated and (draft.is_whole or differing(repeated, draft.image))):
            if not dump.image:
                return
            draft = self._open[key] = _Draft(model, area, dict(dump.info), where, dump.anonymous)
            self.drafts.append(draft)
        draft.image |= dump.image
        if area is model.working and not dump.anonymous:
            self._last_working[model] = draft

    def _store(self, model: Model, slot: Area, where: str) -> None:
        if (draft := self._last_working.get(model)) is None:
            raise UsageError(f"a store to {slot.label} comes before any preset")
        if draft.area is model.working:
            draft.area = slot
            del self._open[model.working, repr(draft.info), False]
        else:
            self.drafts.append(_Draft(model, slot, draft.info, where, False, dict(draft.image)))


def assemble(scan: Scan, prefer: Model | None = None) -> list[Preset]:
    """What is left out is added to the scan's notes or damage."""
    assembly, presets = _Assembly(), []
    for message, model, reading in attributed(scan.messages, prefer):
        if isinstance(reading, FileError):
            scan.damage.append(f"{message.where}: {reading}")
        elif model is None or reading is None:
            start = message.data[:6].hex(" ").upper()
            scan.notes.append(f"{message.where}: skipped a message for another device ({start} …).")
        elif reading.dump:
            try:
                assembly.add(model, reading.dump, message.where)
            except UsageError as error:
                scan.damage.append(f"{message.where}: {str(error).rstrip('.')}")
    for draft in assembly.drafts:
        if draft.anonymous and len(draft.image) < len(draft.area.layout.addresses) // 2:
            scan.notes.append(f"{draft.where}: skipped a message for another device.")
        else:
            image = dict(sorted(draft.image.items()))
            presets.append(
                Preset(draft.model, draft.area, image, info=draft.info, where=draft.where)
            )
    return presets
