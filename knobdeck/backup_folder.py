"""A backup on disk: one native file an area, replaced all together or not at all.

New files are written to a hidden folder, which one rename then commits. From that moment they
count as the backup, even if the process dies before it has moved them into place.
"""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from knobdeck.files import native
from knobdeck.files.reading import read_file
from knobdeck.presets import Preset
from knobdeck.storage import file_errors, sync_folder, write_whole
from protocols.errors import FileError, UsageError
from protocols.model import Model

_STAGED, _COMMITTED = ".knobdeck-staged", ".knobdeck-committed"


def _files(folder: Path) -> dict[str, Path]:
    places = (folder, folder / _COMMITTED)
    return {path.stem: path for place in places for path in sorted(place.glob("*.toml"))}


def read_folder(folder: Path) -> list[Preset]:
    presets = [preset for path in _files(folder).values() for preset in read_file(path).presets]
    if not presets:
        raise FileError(f"{folder} holds no preset files.")
    return presets


def read_backup(folder: Path, model: Model, name: str) -> tuple[list[Preset], list[str]]:
    """The presets, and notes. The folder may also be that of a whole studio's backup."""
    files = next((found for found in map(_files, (folder / name, folder)) if found), {})
    presets, missing = [], []
    for area in model.areas:
        if path := files.pop(area.key, None):
            preset, *more = read_file(path).presets
            if preset.model is not model:
                raise FileError(f"{path} is for a {preset.model.name}, not a {model.name}.")
            if more or preset.area.layout is not area.layout:
                raise FileError(f"{path} does not hold just the {area.label}.")
            # The file's name decides, so that slots can be rearranged by renaming.
            presets.append(replace(preset, area=area))
        elif area.in_backup:
            missing.append(area.label)
    if not presets:
        raise FileError(f"{folder} holds no backup of a {model.name}.")
    notes = [f"{path.name} is not part of a backup; ignored." for path in files.values()]
    if missing:
        more_missing = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        notes.append(f"Not in the backup, so left alone: {', '.join(missing[:3])}{more_missing}.")
    return presets, notes


def check_destination(folder: Path, model: Model) -> None:
    with file_errors("write", folder):
        folder.mkdir(parents=True, exist_ok=True)
    files = _files(folder)
    for path in [files[area.key] for area in model.areas if area.key in files][:3]:
        with suppress(FileError):
            if (other := read_file(path).presets[0].model) is not model:
                raise UsageError(f"{folder} holds a backup of a {other.name}. Use another folder.")


def write_backup(folder: Path, presets: Sequence[Preset]) -> list[str]:
    """Returns the names of the files that changed. Files of the user's own are left alone."""
    staged, changed = folder / _STAGED, []
    with file_errors("write", folder):
        _finish(folder)
        shutil.rmtree(staged, ignore_errors=True)
        try:
            for preset in presets:
                path, content = folder / f"{preset.area.key}.toml", native.dumps([preset]).encode()
                if not path.exists() or path.read_bytes() != content:
                    write_whole(staged / path.name, content)
                    changed.append(path.name)
            if changed:
                staged.rename(folder / _COMMITTED)
                sync_folder(folder)
        finally:
            shutil.rmtree(staged, ignore_errors=True)
        _finish(folder)
    return changed


def _finish(folder: Path) -> None:
    if (committed := folder / _COMMITTED).is_dir():
        for path in committed.iterdir():
            path.replace(folder / path.name)
        sync_folder(folder)
        committed.rmdir()
