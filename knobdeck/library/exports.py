"""Entries of banks as files of their own, for scripts that read or edit an entry by its path."""

import os
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from knobdeck.files import native
from knobdeck.library.banks import Banks
from knobdeck.library.listing import Hit
from knobdeck.support.signals import OnProgress, Progress
from knobdeck.support.whole_files import file_errors

KEPT_SECONDS = 7 * 24 * 3600
# Each file is given this time of modification, so that any other shows an edit.
_UNEDITED = 1_000_000_000


class Exports:
    def __init__(self, folder: Path, banks: Banks) -> None:
        self._folder, self._banks = folder, banks

    def write(self, hits: Iterable[Hit], progress: OnProgress) -> dict[str, Path]:
        """By id. Each is written afresh, unless it has been edited."""
        by_bank, paths = defaultdict(set), {}
        for hit in hits:
            if hit.bank:
                by_bank[Path(hit.bank).name].add(hit.id)
        partial = self._folder / f".{os.urandom(6).hex()}.partial"
        with file_errors("write", self._folder):
            for done, (name, ids) in enumerate(by_bank.items()):
                progress(Progress("Copying entries out of banks", done, len(by_bank)))
                self._folder.mkdir(parents=True, exist_ok=True)
                bank = self._banks.read(name)
                for entry in (entry for entry in bank.entries.values() if entry.id in ids):
                    path = paths[entry.id] = self._folder / f"{entry.id}.toml"
                    if not path.exists() or path.stat().st_mtime == _UNEDITED:
                        partial.write_bytes(native.dumps([entry.preset(bank.source)]).encode())
                        os.utime(partial, (_UNEDITED, _UNEDITED))
                        partial.replace(path)
        return paths

    def edited(self) -> list[Path]:
        """Of the others, the old ones are deleted on the way."""
        edited, oldest = [], time.time() - KEPT_SECONDS
        with suppress(OSError), os.scandir(self._folder) as files:
            for file in (file for file in files if file.name.endswith(".toml")):
                with suppress(OSError):
                    if (status := file.stat()).st_mtime != _UNEDITED:
                        edited.append(Path(file))
                    elif status.st_ctime < oldest:
                        Path(file).unlink()
        return edited
