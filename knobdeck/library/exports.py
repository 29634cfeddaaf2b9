"""Entries of banks as files of their own, for scripts that pass an entry on by its path."""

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

_KEPT_SECONDS = 7 * 24 * 3600


def export(
    hits: Iterable[Hit], banks: Banks, folder: Path, progress: OnProgress
) -> dict[str, Path]:
    """By id, written afresh. They are read-only, as a change would not reach the entry."""
    by_bank, paths = defaultdict(set), {}
    for hit in hits:
        if hit.bank:
            by_bank[Path(hit.bank).name].add(hit.id)
    if not by_bank:
        return {}
    with file_errors("write", folder):
        folder.mkdir(parents=True, exist_ok=True)
        _prune(folder)
        partial = folder / f".{os.urandom(6).hex()}.partial"
        for done, (name, ids) in enumerate(by_bank.items()):
            progress(Progress("Copying entries out of banks", done, len(by_bank)))
            bank = banks.read(name)
            for entry in (entry for entry in bank.entries.values() if entry.id in ids):
                partial.write_bytes(native.dumps([entry.preset(bank.source)]).encode())
                with suppress(OSError):
                    partial.chmod(0o444)
                paths[entry.id] = partial.replace(folder / f"{entry.id}.toml")
    return paths


def _prune(folder: Path) -> None:
    for path in folder.iterdir():
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                path.unlink()
