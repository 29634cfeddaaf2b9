"""Kinds: units that take one model's presets, but differ in what they answer and accept.

Nothing tells them apart on the wire, so a model with kinds is added by hand, with its channel.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import field

from protocols.kit.errors import UsageError, suggest
from protocols.kit.records import record


@record(eq=False)
class Kind:
    """Areas are named by their own kind: "working", "slot"."""

    id: str
    name: str
    relatives: tuple[str, ...] = ()
    """Units that behave alike. Their names are taken for it, as are the `aliases`."""
    aliases: tuple[str, ...] = ()
    answers: Collection[str] = ()
    """The areas that it sends on request. Writes to any other end "sent"."""
    by_hand: Mapping[str, str] = field(default_factory=dict)
    """For an area that it sends only from its panel: what to press, in a sentence."""
    lacks: Collection[str] = ()
    """The areas that MIDI cannot write."""
    takes_single_values: bool = True
    selects: bool = False
    """The driver's `recall` brings a slot into the working preset."""
    bank_replaces_working: bool = False
    preparation: str = ""
    """What to set on its panel before it takes anything. It is said where nothing confirms."""

    @property
    def has_output(self) -> bool:
        return bool(self.answers or self.by_hand)

    @property
    def described(self) -> str:
        return f"{self.name} (also {', '.join(self.relatives)})" if self.relatives else self.name

    def is_called(self, text: str) -> bool:
        return _folded(text) in map(_folded, (self.id, self.name, *self.relatives, *self.aliases))


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())


def find_kind(kinds: Sequence[Kind], text: str) -> Kind:
    for kind in kinds:
        if kind.is_called(text):
            return kind
    ids = [kind.id for kind in kinds]
    raise UsageError(f"Unknown kind {text[:40]!r}.{suggest(text, ids)} Known: {', '.join(ids)}.")
