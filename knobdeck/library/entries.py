"""What an entry is, and what its id and its content are known by."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from knobdeck.presets.preset import Preset
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image, Layout


class Content(NamedTuple):
    """A preset, with what is asked of it again and again."""

    preset: Preset
    name: str | None
    fingerprint: str

    @classmethod
    def of(cls, preset: Preset) -> "Content":
        return cls(preset, preset.name, fingerprint(preset))

    def id_at(self, source: str, position: int) -> str:
        """Libraries hold ids made like this, and would double if it changed."""
        identity = ascii((source, position, self.name, self.fingerprint))
        return hashlib.sha256(identity.encode()).hexdigest()[:12]


class Entry(NamedTuple):
    id: str
    content: Content
    name: str
    tags: str

    def preset(self, source: str) -> Preset:
        """As its own native file holds it."""
        preset = self.content.preset
        name = {} if self.content.name else {"name": self.name}
        info = {**preset.info, **name, "source": source, "tags": self.tags}
        return replace(preset, image=dict(preset.image), info=info, where="")


def no_entry(entry_id: str) -> UsageError:
    return UsageError(f"The library has no entry {entry_id!r}. See: knobdeck library search")


def tidy_tags(*tags: str) -> str:
    return " ".join(sorted(set(re.findall(r"[^\s,]+", " ".join(tags).casefold()))))


def picker(addresses: Sequence[int]) -> Callable[[Image], Iterable[int]]:
    return itemgetter(*addresses) if addresses[1:] else lambda image: [image[a] for a in addresses]


@lru_cache(maxsize=64)
def _digester(
    model: str, layout: Layout, addresses: tuple[int, ...], loose: tuple[tuple[str, int], ...]
) -> Callable[[Image], str]:
    """The presets of a bank have the same addresses, so those are digested once."""
    name = layout.by_id.get("name")
    nameless = sorted(set(addresses) - set(name.field.addresses if name else ()) - layout.spare)
    start, pick = hashlib.sha256(repr((model, nameless, list(loose))).encode()), picker(nameless)

    def digest(image: Image) -> str:
        whole = start.copy()
        whole.update(bytes(pick(image)))
        return whole.hexdigest()[:20]

    return digest


def loose_values(preset: Preset) -> tuple[tuple[str, int], ...]:
    return tuple(sorted((p.id, raw) for p, raw in preset.loose.items())) if preset.loose else ()


def fingerprint(preset: Preset) -> str:
    """Equal for presets that differ only in name, slot and spare bits."""
    image = preset.image
    return _digester(preset.model.id, preset.area.layout, tuple(image), loose_values(preset))(image)
