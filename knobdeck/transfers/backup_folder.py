"""A backup on disk: one native file an area, replaced all together or not at all.

New files are written to a hidden folder, which one rename then commits. From that moment they
count as the backup, even if the process dies before it has moved them into place.
"""

import asyncio
import shutil
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from knobdeck.files import native
from knobdeck.files.clutter import is_hidden
from knobdeck.files.folder import COMMITTED, NO_PART, Folder, backup_files, is_backup, read_bank
from knobdeck.files.reading import read_file
from knobdeck.presets.placing import in_words
from knobdeck.presets.preset import Preset
from knobdeck.support.tasks import uninterrupted
from knobdeck.support.whole_files import (
    file_errors,
    refuse_if_read_only,
    sync_folder,
    write_durably,
)
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import FileError, UsageError, an
from protocols.kit.model import Model

_STAGED = ".knobdeck-staged"


def names_backed_up(folder: Path) -> set[str]:
    """The devices that a whole studio's backup has a folder for."""
    return {path.name for path in folder.glob("*") if not is_hidden(path.name) and is_backup(path)}


def own_backup(folder: Path, name: str) -> Path | None:
    """The device's folder in a studio's backup, or the folder itself if that is a backup."""
    return next((place for place in (folder / name, folder) if is_backup(place)), None)


def is_factory(area: Area) -> bool:
    """It is backed up only on request, as it cannot be lost or written."""
    return not area.in_backup and area.readable and area.protection is Protection.READ_ONLY


def read_backup(
    folder: Path, model: Model, name: str, only: Sequence[Area] | None = None
) -> tuple[list[Preset], list[str]]:
    """What can be restored, and notes. It may also be a studio's backup, or any bank of files."""
    wanted = [area for area in only or model.areas if not is_factory(area)]
    if place := own_backup(folder, name):
        presets, notes = read_own_backup(place, model, wanted)
        files = backup_files(place)
        held = {area for area in model.areas if area.key in files}
    elif folder.is_dir():
        presets, notes = read_bank(folder / name if (folder / name).is_dir() else folder, model)
        held = {preset.area for preset in presets}
    elif folder.is_file():
        raise FileError(
            f"{folder} is a file, and a backup is a folder. For one preset of a backup, give "
            f"its folder and a slot; or: knobdeck load {name} FILE --slot N"
        )
    else:
        presets, notes, held = [], [], set()
    if not held:
        raise FileError(f"{folder} holds no backup of {an(model.name)}.")
    missing = [area for area in wanted if area.in_backup and area not in held]
    if only and held.isdisjoint(only):
        raise FileError(f"The backup in {folder} lacks {in_words(only)}.")
    if missing:
        notes.append(f"Not in the backup, so left alone: {in_words(missing)}.")
    if factory := [area for area in only or model.areas if is_factory(area) and area in held]:
        notes.append(f"Read-only, so neither read nor written: {in_words(factory)}.")
    return [preset for preset in presets if preset.area in wanted], notes


def read_own_backup(
    folder: Path, model: Model, areas: Sequence[Area]
) -> tuple[list[Preset], list[str]]:
    """The files of other areas are not opened."""
    files, presets = backup_files(folder), []
    for area in areas:
        if path := files.get(area.key):
            preset, *more = read_file(path).presets
            if preset.model is not model:
                raise FileError(f"{path} is for {an(preset.model.name)}, not {an(model.name)}.")
            if more or preset.area.layout is not area.layout:
                raise FileError(f"{path} does not hold just the {area.label}.")
            # The file's name decides, so that slots can be rearranged by renaming.
            presets.append(replace(preset, area=area))
    listed, others = Folder.listed(folder)
    own = {files[area.key].name for area in model.areas if area.key in files}
    for path in others + listed.folders:
        if path.name not in own:
            listed.passed_over.add(path.name, NO_PART)
    return presets, listed.notes


class NewBackup:
    """Files are written while the device is still being read. The user's own are left alone."""

    def __init__(self, folder: Path, model: Model) -> None:
        self._folder, self._model, self._staged = folder, model, folder / _STAGED
        self._changed: dict[Path, Preset] = {}
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[asyncio.Future[None]] = []

    async def __aenter__(self) -> "NewBackup":
        await self._start(self._prepare)
        return self

    async def __aexit__(self, *_: object) -> None:
        await uninterrupted(asyncio.sleep(0))
        if not all(job.done() for job in self._jobs) or self._staged.exists():
            self._start(partial(shutil.rmtree, self._staged, ignore_errors=True))
        await uninterrupted(asyncio.gather(*self._jobs, return_exceptions=True))
        self._thread.shutdown(wait=False)

    def add(self, preset: Preset) -> None:
        """A second one for an area replaces the first."""
        # After the next request has gone out, so that this costs no time on the cable.
        asyncio.get_running_loop().call_soon(self._start, partial(self._stage, preset))

    async def replacements(self) -> list[Preset]:
        """Those added so far that differ from the last backup's."""
        await self._caught_up()
        return [preset for path, preset in self._changed.items() if path.exists()]

    async def commit(self) -> list[str]:
        """Returns the names of the files that changed."""
        await self._caught_up()
        await uninterrupted(self._start(self._commit))
        return [path.name for path in self._changed]

    async def _caught_up(self) -> None:
        await asyncio.sleep(0)
        for job in self._jobs:
            await asyncio.shield(job)

    def _start(self, work: Callable[[], None]) -> "asyncio.Future[None]":
        def guarded() -> None:
            with file_errors("write", self._folder):
                work()

        self._jobs.append(asyncio.get_running_loop().run_in_executor(self._thread, guarded))
        return self._jobs[-1]

    def _prepare(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        files = backup_files(self._folder)
        for path in [files[area.key] for area in self._model.areas if area.key in files][:2]:
            with suppress(FileError):
                if (other := read_file(path).presets[0].model) is not self._model:
                    raise UsageError(
                        f"{self._folder} holds a backup of {an(other.name)}. Use another folder."
                    )
        _finish(self._folder)
        shutil.rmtree(self._staged, ignore_errors=True)

    def _stage(self, preset: Preset) -> None:
        path, content = (
            self._folder / f"{preset.area.key}.toml",
            native.dumps([preset], with_steps=False).encode(),
        )
        if not path.is_file() or path.read_bytes() != content:
            # The folder counts only once it is committed, so half a file in it does no harm.
            self._staged.mkdir(exist_ok=True)
            write_durably(self._staged / path.name, content)
            self._changed[path] = preset
        elif self._changed.pop(path, None):
            (self._staged / path.name).unlink()

    def _commit(self) -> None:
        for path in self._changed:
            refuse_if_read_only(path)
        if self._changed:
            sync_folder(self._staged)
            self._staged.rename(self._folder / COMMITTED)
            sync_folder(self._folder)
            _finish(self._folder)


def _finish(folder: Path) -> None:
    if (committed := folder / COMMITTED).is_dir():
        for path in committed.iterdir():
            path.replace(folder / path.name)
        sync_folder(folder)
        committed.rmdir()
