"""What was overwritten on a device: a folder of native files, newest last."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from knobdeck.files import native
from knobdeck.files.decoding import decode_text, read_limited
from knobdeck.presets import Preset
from knobdeck.storage import write_whole
from protocols.errors import FileError


@dataclass(frozen=True)
class Entry:
    path: Path
    preset: Preset

    @classmethod
    def read(cls, path: Path) -> "Entry":
        try:
            return cls(path, native.loads(decode_text(read_limited(path)))[0])
        except FileError as error:
            raise FileError(f"{path}: {error}") from None

    @property
    def id(self) -> str:
        return self.path.name.partition("_")[0]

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


def write_entry(entry: Entry) -> None:
    write_whole(entry.path, native.dumps([entry.preset]).encode())


class History:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def keep(self, preset: Preset, device: str, reason: str) -> Entry:
        entry = new_entry(self.folder, preset, device, reason)
        write_entry(entry)
        return entry
