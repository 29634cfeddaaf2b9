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


def _when(time: datetime) -> str:
    """A machine with no clock of its own may have started in the past; it then gives no age."""
    seconds = int((datetime.now(UTC) - time).total_seconds())
    ages = (count(seconds // size, unit) for unit, size in _UNITS if seconds >= size)
    date = f"{time.astimezone():%Y-%m-%d %H:%M}"
    return f"{next(ages, 'moments')} ago ({date})" if seconds >= 0 else f"on {date}"


class Copy(NamedTuple):
    images: dict[Area, Image]
    received_at: datetime | None
    """When the unit last showed what it holds. It may have ignored all that it was sent since."""
    sent_at: datetime | None = None
    """When it went to the unit whole, if that was later."""

    @classmethod
    def received(cls, images: dict[Area, Image]) -> "Copy":
        return cls(images, datetime.now(UTC))

    @classmethod
    def sent(cls, images: dict[Area, Image], after: "Copy | None") -> "Copy":
        return cls(images, after.received_at if after else None, datetime.now(UTC))

    @property
    def was_received(self) -> bool:
        return self.sent_at is None

    @property
    def origin(self) -> str:
        """Such as "received 3 days ago (2025-03-01 18:20)"."""
        times = (("received", self.received_at), ("sent", self.sent_at))
        return " and last ".join(f"{how} {_when(time)}" for how, time in times if time)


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
        with suppress(OSError, ValueError, TypeError, KeyError, OverflowError, RecursionError):
            noted, images = json.loads(self._path(kind).read_bytes()), {}
            for area, digits in zip(self._areas(kind), noted["images"], strict=True):
                content = bytes.fromhex(digits)
                if max(content) >> area.layout.bits:
                    return None
                images[area] = dict(zip(sorted(area.layout.addresses), content, strict=True))
            received, sent = (
                datetime.fromisoformat(noted[key]).astimezone(UTC) if noted[key] else None
                for key in ("received", "sent")
            )
            return Copy(images, received, sent) if received or sent else None
        return None

    def put(self, kind: str, copy: Copy) -> None:
        images = [
            bytes_of(area.layout.filler | copy.images[area], sorted(area.layout.addresses)).hex()
            for area in self._areas(kind)
        ]
        times = {"received": copy.received_at, "sent": copy.sent_at}
        noted = {key: time and time.isoformat() for key, time in times.items()}
        # The working preset's is written at every edit, and a held key cannot wait for an SD card.
        content = json.dumps({**noted, "images": images}, indent=1).encode()
        write_whole(self._path(kind), content, synced=kind != "working")

    def drop(self, kind: str) -> None:
        with suppress(OSError):
            self._path(kind).unlink()
