"""Changes to the library's files. Each gives the file that the index must read again."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from knobdeck.files import native
from knobdeck.files.decoding import read_limited
from knobdeck.files.reading import read_file
from knobdeck.library.banks import BANKS, Banks, read_list
from knobdeck.presets.preset import Preset
from knobdeck.support.whole_files import file_errors, keep_if_different, write_whole
from protocols.kit.errors import FileError

Retag = Callable[[str], str]


class Shelves:
    def __init__(self, folder: Path) -> None:
        self._folder, self.banks = folder, Banks(folder)

    def native(self, entry_id: str) -> Path | None:
        path = self._folder / f"{entry_id}.toml"
        return path if re.fullmatch(r"[^/\\\0]{1,200}", entry_id) and os.path.isfile(path) else None  # noqa: PTH113

    def native_ids(self) -> set[str]:
        with file_errors("read", self._folder):
            return {path.stem for path in self._folder.glob("*.toml")}

    def opens(self, entry_id: str) -> bool:
        try:
            return bool(read_file(self._folder / f"{entry_id}.toml"))
        except FileError:
            return False

    def add_native(self, entry_id: str, preset: Preset) -> str | None:
        """None if another process came first."""
        with self.banks.locked():
            return None if self.native(entry_id) else self._write(entry_id, [preset])

    def take_in(self, path: Path) -> str | None:
        """Makes a native file the entry of its name. None if another process came first."""
        target = self._folder / path.name
        with self.banks.locked():
            if not path.exists():
                return None
            read_file(path)
            keep_if_different(target, content := read_limited(path))
            write_whole(target, content)
            with file_errors("remove", path):
                path.unlink()
        return target.name

    def _write(self, entry_id: str, presets: Sequence[Preset]) -> str:
        write_whole(path := self._folder / f"{entry_id}.toml", native.dumps(presets).encode())
        return path.name

    def tag_native(self, entry_id: str, retag: Retag) -> str:
        with self.banks.locked():
            preset, *others = read_file(path := self._folder / f"{entry_id}.toml").presets
            if (tags := retag(own := preset.info.get("tags", ""))) != own:
                preset = replace(preset, info={**preset.info, "tags": tags})
                self._write(entry_id, [preset, *others])
        return path.name

    def tag_banked(self, bank: str, ids: Collection[str], retag: Retag) -> str:
        with self.banks.locked():
            listed = read_list(self.banks.list_path(bank))
            lines = [e._replace(tags=retag(e.tags)) if e.id in ids else e for e in listed.lines]
            if lines != listed.lines:
                self.banks.write_list(bank, replace(listed, lines=lines))
        return f"{BANKS}/{bank}"

    def unlist(self, bank: str, entry_id: str) -> str:
        with self.banks.locked():
            if (path := self.banks.list_path(bank)).exists():
                listed = read_list(path)
                listed.lines = [line for line in listed.lines if line.id != entry_id]
                self.banks.write_list(bank, listed)
        return f"{BANKS}/{bank}"
