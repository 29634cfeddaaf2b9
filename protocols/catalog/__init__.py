"""What is known of every model without importing it. A model loads when it is first involved."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from protocols.catalog import akai, arturia, korg, others, yamaha
from protocols.catalog.entry import Entry
from protocols.catalog.unsupported import UNSUPPORTED
from protocols.kit.errors import UsageError, require, suggest

if TYPE_CHECKING:
    from protocols.kit.model import Model

__all__ = ["BUILT_IN", "MODELS", "Catalog", "Entry", "find_entry", "find_model"]

# Devices are listed in this order.
BUILT_IN = (
    *others.ENTRIES,
    *arturia.ENTRIES,
    *others.CODES,
    *korg.ENTRIES,
    *akai.ENTRIES,
    *yamaha.ENTRIES,
)


class Catalog(Mapping[str, "Model"]):
    """`values` and `items` import every model; `entries` imports none."""

    unsupported = UNSUPPORTED

    def __init__(self) -> None:
        self._entries = {entry.id: entry for entry in BUILT_IN}
        self.problems: list[str] = []
        """What is wrong with outside drivers."""
        self.load_others: Callable[[], None] | None = None
        """Run once, when the built-in models are first not enough."""

    def add(self, model: Model) -> None:
        if model.id in self._entries:
            raise ValueError(f"there already is a model {model.id!r}")
        self._entries[model.id] = Entry.of(model)

    def _all(self) -> dict[str, Entry]:
        load, self.load_others = self.load_others, None
        if load:
            load()
        return self._entries

    @property
    def entries(self) -> list[Entry]:
        return list(self._all().values())

    def entry(self, model_id: str) -> Entry:
        return self._entries.get(model_id) or self._all()[model_id]

    def preferring(self, model: Model | None) -> list[Entry]:
        return sorted(self.entries, key=lambda entry: model is None or entry.id != model.id)

    def readers_of(self, *messages: bytes) -> list[Model]:
        """The models that may make sense of any of these."""
        return [entry.model for entry in self.entries if any(map(entry.may_read, messages))]

    def __getitem__(self, model_id: str) -> Model:
        return self.entry(model_id).model

    def __contains__(self, model_id: object) -> bool:
        return model_id in self._entries or model_id in self._all()

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def position(self, model: Model) -> int:
        return list(self._entries).index(model.id)


MODELS = Catalog()


def refuse_unsupported(name: str) -> None:
    for each in UNSUPPORTED:
        if re.sub(r"\W", "", each.name.lower()) == re.sub(r"\W", "", name.lower()):
            raise UsageError(f"{each.verdict} {each.how_to_help}")


def find_entry(model_id: str) -> Entry:
    require(model_id, str, "A model's id")
    if (known := model_id.strip().lower()) in MODELS:
        return MODELS.entry(known)
    refuse_unsupported(known)
    raise UsageError(f"Unknown model {model_id!r}.{suggest(model_id, MODELS)} See: knobdeck models")


def find_model(model_id: str) -> Model:
    return find_entry(model_id).model
