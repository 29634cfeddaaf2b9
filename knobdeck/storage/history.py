"""What was overwritten on a device: a folder of native files, newest last."""

import hashlib
import os
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from knobdeck.files.decoding import decode_text, read_limited
from knobdeck.presets.preset import Preset
from knobdeck.support.whole_files import write_whole
from protocols.kit.errors import FileError, UsageError
from protocols.kit.model import Model


def _short_id(path: Path) -> str:
    return hashlib.sha256(os.fsencode(path.name)).hexdigest()[:8]


class Entry(NamedTuple):
    path: Path
    preset: Preset

    @classmethod
    def read(cls, path: Path) -> "Entry":
        from knobdeck.files import native

        try:
            return cls(path, native.loads(decode_text(read_limited(path)))[0])
        except FileError as error:
            raise FileError(f"{path}: {error}") from None

    @property
    def id(self) -> str:
        return _short_id(self.path)

    @property
    def reason(self) -> str:
        return self.preset.info.get("reason", "")

    @property
    def device(self) -> str:
        return self.preset.info.get("device", self.preset.model.id)

    @property
    def when(self) -> str:
        """In local time."""
        try:
            moment = datetime.fromisoformat(self.preset.info.get("time", ""))
            return f"{moment.astimezone():%Y-%m-%d %H:%M:%S}"
        except (ValueError, OverflowError):
            return ""


def new_entry(folder: Path, preset: Preset, device: str, reason: str) -> Entry:
    now = datetime.now(UTC)
    info = {"device": device, "reason": reason, "time": now.isoformat(timespec="seconds")}
    name = f"{now:%Y%m%d-%H%M%S-%f}_{preset.model.id}_{preset.area.key}.toml"
    return Entry(folder / name, replace(preset, info={**preset.info, **info}))


def entry_paths(folder: Path, model: Model | None) -> list[Path]:
    """Oldest first."""
    return sorted(folder.glob(f"*_{model.id if model else '*'}_*.toml"))


def write_entry(entry: Entry) -> None:
    from knobdeck.files import native

    write_whole(entry.path, native.dumps([entry.preset]).encode())


class History:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def keep(self, preset: Preset, device: str, reason: str) -> Entry:
        entry = new_entry(self.folder, preset, device, reason)
        try:
            write_entry(entry)
        except FileError as error:
            cause = getattr(error.__cause__, "strerror", None) or str(error).rstrip(".")
            raise FileError(
                f"{device}: {preset.area.in_a_sentence} is left as it is, as no copy can be kept "
                f"in {self.folder}: {cause}. Mend that disk, or set XDG_DATA_HOME to another."
            ) from error
        return entry

    def paths(self, model: Model | None = None) -> list[Path]:
        """Newest first."""
        return entry_paths(self.folder, model)[::-1]

    def latest(
        self, model: Model | None = None, limit: int | None = None
    ) -> tuple[list[Entry], list[str]]:
        """The newest entries, and a line for each that does not open."""
        entries, errors = [], []
        for path in self.paths(model)[:limit]:
            try:
                entries.append(Entry.read(path))
            except FileError as error:
                errors.append(str(error))
        return entries, errors

    def find(self, entry_id: str) -> Entry:
        for path in self.paths():
            if _short_id(path) == entry_id.lower():
                return Entry.read(path)
        raise UsageError(f"The history has no entry {entry_id!r}. See: knobdeck history")
