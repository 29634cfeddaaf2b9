"""What a unit that cannot be asked is believed to hold, kept from one run to the next."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from knobdeck.support.text import count
from knobdeck.support.whole_files import write_whole
from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.kit.parameters import Image, bytes_of

_UNITS = (("day", 86_400), ("hour", 3600), ("minute", 60))


class Copy(NamedTuple):
    images: dict[Area, Image]
    time: datetime
    """When it last came from the unit, or went to it whole."""
    was_received: bool

    @classmethod
    def fresh(cls, images: dict[Area, Image], *, was_received: bool) -> "Copy":
        return cls(images, datetime.now(UTC), was_received)

    @property
    def origin(self) -> str:
        """Such as "received 3 days ago (2025-03-01 18:20)"."""
        seconds = int((datetime.now(UTC) - self.time).total_seconds())
        ages = (count(seconds // size, unit) for unit, size in _UNITS if seconds >= size)
        how = "received" if self.was_received else "sent"
        return f"{how} {next(ages, 'moments')} ago ({self.time.astimezone():%Y-%m-%d %H:%M})"


class Copies:
    """One unit's. `unit` is whatever tells it from others of its model."""

    def __init__(self, folder: Path, model: Model, unit: object) -> None:
        self._folder, self._model = folder, model
        self._digest = hashlib.sha256(ascii(unit).encode()).hexdigest()[:12]

    def _path(self, kind: str) -> Path:
        return self._folder / f"{self._model.id}-{self._digest}-{kind}.json"

    def _areas(self, kind: str) -> Sequence[Area]:
        return [area for area in self._model.areas if area.kind == kind]

    def get(self, kind: str) -> Copy | None:
        """Of all areas of this kind. A damaged file is no copy."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            noted, images = json.loads(self._path(kind).read_bytes()), {}
            for area, digits in zip(self._areas(kind), noted["images"], strict=True):
                content = bytes.fromhex(digits)
                if max(content) >> area.layout.bits:
                    return None
                images[area] = dict(zip(sorted(area.layout.addresses), content, strict=True))
            time = datetime.fromisoformat(noted["time"]).astimezone(UTC)
            return Copy(images, time, bool(noted["received"]))
        return None

    def put(self, kind: str, copy: Copy) -> None:
        images = [
            bytes_of(area.layout.filler | copy.images[area], sorted(area.layout.addresses)).hex()
            for area in self._areas(kind)
        ]
        noted = {"time": copy.time.isoformat(), "received": copy.was_received, "images": images}
        # The working preset's is written at every edit, and a held key cannot wait for an SD card.
        content = json.dumps(noted, indent=1).encode()
        write_whole(self._path(kind), content, synced=kind != "working")

    def drop(self, kind: str) -> None:
        with suppress(OSError):
            self._path(kind).unlink()
