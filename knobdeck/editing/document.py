"""One area as it is being edited, and how far each change has got."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from knobdeck.support.text import count
from protocols.kit.areas import Area
from protocols.kit.parameters import Field, Image, Parameter, differing

Edits = Mapping[Field, int]


class Mark(StrEnum):
    CHANGED = "changed"
    WAITING = "not sent yet"
    SAVING = "being saved"
    VERIFIED = "verified"
    SENT = "sent, unverified"
    FAILED = "failed"


_BY_URGENCY = (Mark.FAILED, Mark.WAITING, Mark.SAVING, Mark.CHANGED, Mark.SENT, Mark.VERIFIED)


@dataclass(eq=False)
class Document:
    area: Area
    image: Image = field(default_factory=dict)
    stored: Image = field(default_factory=dict)
    """As it was when opened, or last stored."""
    tried: Image | None = None
    """The auditioned preset that took the place of the stored one, until a store or a recall."""
    marks: dict[Field, Mark] = field(default_factory=dict)
    unsent: dict[Field, int] = field(default_factory=dict)
    saving: set[Field] = field(default_factory=set)
    """Those of `unsent` that the device has, but has yet to save."""
    refused: dict[Field, int] = field(default_factory=dict)
    """What was wanted, where the mark is FAILED."""
    absent: set[int] = field(default_factory=set)
    """Addresses that a partial file lacks; the image has stand-ins there."""
    named: set[Field] = field(default_factory=set)
    """Values that it gives all the same."""
    has_grown: bool = False
    set_aside: Image | None = None
    """The edited content, while the stored one is on show for comparison."""

    @classmethod
    def of(cls, area: Area, image: Image) -> "Document":
        return cls(area, dict(image), dict(image))

    def apply(self, edits: Edits) -> None:
        before = dict(self.image)
        for where, raw in edits.items():
            where.write(self.image, raw)
            self.marks.pop(where, None)
        self._unmark_moved(before)

    def take(self, held: Image) -> None:
        """Show what the device holds, under the edits that it has yet to get."""
        before, self.image = self.image, self.image | held
        self.stored = held | self.stored
        for where, raw in self.unsent.items():
            where.write(self.image, raw)
        self._unmark_moved(before)

    def take_stored(self, image: Image) -> None:
        """Its slot has new content. The document's own edits stay on top of it."""
        mine = {at: self.image[at] for at in differing(self.image, self.stored)}
        self.stored = dict(image)
        self.take(image | mine)

    def edited_bytes(self, only_unsent: bool) -> Image:
        """Of whole values, so that none is ever made of an old half and a new one."""
        changed = {at for where in self.unsent for at in where.addresses}
        changed |= set() if only_unsent else differing(self.edited, self.stored)
        wide = (p.field.addresses for p in self.area.layout if changed and p.field.size > 1)
        changed = changed.union(*(each for each in wide if changed.intersection(each)))
        return {at: self.edited[at] for at in sorted(changed)}

    def take_moved(self, held: Image) -> None:
        """Like `take`, and cheap enough for a stream of knob movements."""
        if self.unsent or self.marks:
            self.take(held)
        else:
            self.image |= held

    def _unmark_moved(self, before: Image) -> None:
        """A value that has moved is no longer the one that was verified."""
        self.marks = {w: m for w, m in self.marks.items() if w.read(before) == w.read(self.image)}

    def reset(self, image: Image) -> None:
        self.image, self.stored, self.set_aside, self.tried = {}, {}, None, None
        self.marks.clear()
        self.refused.clear()
        self.take(image)

    def gives(self, where: Field) -> bool:
        return where in self.named or self.absent.isdisjoint(where.addresses)

    @property
    def baseline(self) -> Image:
        """What edits are marked against and reverted to."""
        return self.tried or self.stored

    def was(self, parameter: Parameter) -> int | None:
        """The baseline's raw, if it has changed since."""
        old = parameter.field.read(self.baseline)
        return None if old == parameter.field.read(self.image) else old

    def mark(self, parameter: Parameter) -> Mark | None:
        """Of a derived value, that of its part which is furthest from being verified."""
        marks = [mark for part in parameter.parts if (mark := self.mark_of(part.field))]
        return min(marks, key=_BY_URGENCY.index, default=None)

    def mark_of(self, where: Field) -> Mark | None:
        if where in self.unsent:
            return Mark.SAVING if where in self.saving else Mark.WAITING
        changed = where.read(self.baseline) != where.read(self.image)
        return self.marks.get(where, Mark.CHANGED if changed else None)

    @property
    def edited(self) -> Image:
        return self.set_aside or self.image

    def edits_towards(self, image: Image) -> dict[Field, int]:
        """As whole values where parameters cover them, so that each gets its mark."""
        addresses = differing(image, self.image)
        edits = {self.area.layout.byte(at): image[at] for at in sorted(addresses)}
        for where in (
            p.field for p in self.area.layout if not addresses.isdisjoint(p.field.addresses)
        ):
            if (raw := where.read(image)) not in (None, where.read(self.image)):
                edits[where] = raw or 0
        return edits

    @property
    def waiting(self) -> int:
        """Unsent edits. A byte that is part of an unsent value does not count again."""
        values = [where for where in self.unsent if where != self.area.layout.byte(where.address)]
        covered = {address for where in values for address in where.addresses}
        return len(values) + sum(where.address not in covered for where in self.unsent)

    @property
    def changes(self) -> int:
        """All that a store would change, an auditioned preset included."""
        return self._changes_from(self.stored)

    @property
    def own_changes(self) -> int:
        """Those that are marked."""
        return self._changes_from(self.baseline)

    @property
    def unstored(self) -> str:
        """Such as "2 changes" or "audition and 1 change"; empty if a store would change nothing."""
        if not self.changes:
            return ""
        own = [count(self.own_changes, "change")] * bool(self.own_changes)
        return " and ".join(["audition"] * bool(self.tried) + own)

    def _changes_from(self, image: Image) -> int:
        """Changed parameters, plus changed bytes that no parameter explains."""
        if self.edited == image:
            return 0
        addresses = differing(self.edited, image)
        near = [p for p in self.area.layout if not addresses.isdisjoint(p.field.addresses)]
        moved = [p for p in near if p.field.read(self.edited) != p.field.read(image)]
        explaining = [*moved, *(p for p in near if p.field.has_two_forms)]
        unexplained = addresses.difference(*(p.field.addresses for p in explaining))
        return len({p.field for p in moved if not p.restates}) + len(unexplained) or len(moved)
