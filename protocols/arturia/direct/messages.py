"""What the messages of a later model carry and do, and its presets as SysEx."""

from collections.abc import Mapping
from functools import cached_property

from protocols.arturia import frames
from protocols.arturia.direct.wire import Access, Wire
from protocols.kit.areas import Area
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.parameters import Image

_WRITES = (0x02, 0x04, frames.RUN, 0x21, 0x32, 0x34, 0x42, 0x44)


def hazard(text: str) -> Meaning:
    return Meaning(text=text, effects=[Effect(Does.HAZARD)])


def event(text: str) -> Meaning:
    """One that the panel sends. Sent the other way, it changes nothing that is kept."""
    return Meaning(text=text, effects=[Effect(Does.WRITE)], aside=True, unmapped=True)


def _body(message: bytes) -> list[int]:
    """Whatever its device ID says."""
    return frames.body(message[:4] + frames.HEADER[4:5] + message[5:])


class DirectMessages:
    acknowledges = False

    def __init__(self, wire: Wire) -> None:
        self.wire = wire

    def codec(self) -> SysexCodec:
        return SysexCodec(self.decode, self.encode, on_own_port=self.on_own_port)

    def encode(self, area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
        memory, layout = self.wire.memory_of(area), area.layout
        known = (layout.addresses - layout.unwritten).intersection(image)
        values = list(self.wire.values(memory, image, known))
        is_stored = values and area.slot is not None and self.wire.store_seconds
        return values + [frames.frame(frames.STORE, memory)] * bool(is_stored)

    def decode(self, message: bytes) -> Meaning | None:
        body = _body(message)
        if (access := self.wire.access(body)) and (place := self.wire.place_of(access)):
            return self._mapped(access, *place)
        match body:
            case [frames.STORE, memory] if self.wire.store_seconds and memory in self.wire.memories:
                slot = self.wire.slot_of(memory)
                stores = [Effect(Does.STORE, "slot", slot)]
                return Meaning(None, self.wire.store_seconds, f"store slot {slot}", stores)
            case [frames.DONE, 0] if self.acknowledges:
                return Meaning(text="done", aside=True)
        return self._own(body)

    def _own(self, body: list[int]) -> Meaning | None:
        """Its events and the like."""
        return None

    @cached_property
    def _names(self) -> dict[int, str]:
        return {p.field.address: p.id for p in [*self.wire.preset, *self.wire.settings][::-1]}

    def _mapped(self, access: Access, kind: str, slot: int | None) -> Meaning:
        at = access.address
        if access.data is not None:
            return Meaning(Dump(kind, slot, self.wire.image(at, access.data)))
        where = f" of slot {slot}" * bool(slot and len(self.wire.memories) > 1)
        asked = Asked(kind, slot, self.wire.texts.get(at, [at]))
        return Meaning(text=f"read {self._names.get(at, 'a value')}{where}", asks=asked)

    def on_own_port(self, message: bytes) -> Meaning | None:
        """Most of what harms this model is another Arturia's ordinary traffic."""
        body = _body(message)
        if not body:
            return None
        if harm := self._harm(body):
            return hazard(harm)
        if self.decode(message):
            return None
        is_factory = len(body) > 1 and 0 < body[1] < self.wire.memories.start
        if is_factory and body[0] in (*_WRITES, frames.STORE):
            return hazard("overwrite one of its two factory programs")
        if body[0] in _WRITES:
            return hazard("take a write outside its known settings, with unknown effect")
        return None

    def _harm(self, body: list[int]) -> str:
        """What it would make this model do, beyond a stray write."""
        return ""
