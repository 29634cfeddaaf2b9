"""Keeps the copies of a unit that cannot be asked in step with what it sends, and is sent."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress

from knobdeck.presets.placing import in_words
from knobdeck.presets.preset import Preset
from knobdeck.storage.copies import Copies, Copy
from protocols.kit.driver import Arrived, Event, PresetSelected, ValuesChanged
from protocols.kit.errors import FileError, KnobdeckError
from protocols.kit.files import Meaning
from protocols.kit.kinds import Kind
from protocols.kit.model import Model
from protocols.kit.parameters import Image, differing


class Belief:
    """Areas are named by their own kind: "working", "slot"."""

    def __init__(
        self, model: Model, kind: Kind, copies: Copies, keep: Callable[[Preset, str], object]
    ) -> None:
        """`keep` puts a preset in the history, for a reason."""
        self._model, self._kind, self._copies, self._keep = model, kind, copies, keep
        self.has_seen_working = False
        """Whole, and since connecting. While nobody listened, the panel may have chosen another."""

    def of(self, kind: str) -> Copy | None:
        return self._copies.get(kind)

    def hear(self, event: Event) -> str:
        """Returns what its owner should know."""
        if isinstance(event, Arrived) and event.kind == "slot":
            return self._hear_bank(event.images)
        # The unit is no worse off if the disk is full.
        with suppress(FileError):
            if isinstance(event, Arrived):
                self._note(event.kind, event.images, was_received=True)
            elif isinstance(event, ValuesChanged):
                self.note_values(event.image)
            elif isinstance(event, PresetSelected):
                self._copies.drop("working")
        return ""

    def _hear_bank(self, images: Sequence[Image]) -> str:
        """The copy may be all that is left of a preset, and no dump says who sent it."""
        if not images:
            return ""
        copy, name = self.of("slot"), self._kind.name
        pairs = zip(copy.images.items(), images, strict=True) if copy else ()
        gone = {area: old for (area, old), new in pairs if differing(old, new)}
        try:
            for area, old in gone.items():
                self._keep(Preset(self._model, area, old), "a dump that lacked it")
            self._note("slot", images, was_received=True)
        except FileError as error:
            return f"The dump did not become the copy that stores to the {name} build on. {error}"
        if not (copy and gone) or copy.was_received:
            return ""
        return (
            f"The {name} does not hold what it was last sent in {in_words(list(gone))}: it did not "
            "take that, or has been stored to since. What was sent is in the history."
        )

    def note_raw(self, meaning: Meaning) -> None:
        dumps = [meaning.dump] if meaning.dump else meaning.bank
        if dumps and dumps[0].kind != "globals":
            self._note(dumps[0].kind, [dump.image or {} for dump in dumps], was_received=False)
        elif any(effect.kind == "working" for effect in meaning.effects or ()):
            self._copies.drop("working")

    def note_working(self, image: Image) -> None:
        """It has been told to play this; nothing, where that is not known."""
        self._copies.drop("working")
        self._note("working", [image] if image else [], was_received=False)

    def note_values(self, values: Image) -> None:
        if copy := self.of("working"):
            copy.images[self._model.working] |= values
            self._copies.put("working", copy)

    @asynccontextmanager
    async def sending_bank(self, images: Sequence[Image]) -> AsyncIterator[None]:
        """Noted first: after a kill, an old copy would have the next store undo this one."""
        old = self.of("slot")
        await asyncio.to_thread(self._note, "slot", images, was_received=False)
        try:
            yield
        except KnobdeckError:
            # It did not leave whole, and its sender is told so.
            if old:
                await asyncio.to_thread(self._copies.put, "slot", old)
            else:
                self._copies.drop("slot")
            raise

    def _note(self, kind: str, images: Sequence[Image], *, was_received: bool) -> None:
        if not images or kind in self._kind.answers or kind in self._kind.lacks:
            return
        areas = [area for area in self._model.areas if area.kind == kind]
        bank = dict(zip(areas, images, strict=True))
        if was_received:
            self._copies.put(kind, Copy.received(bank))
        else:
            self._copies.put(kind, Copy.sent(bank, after=self.of(kind) if kind == "slot" else None))
        self.has_seen_working |= kind == "working"
