"""Reads a folder of preset files, of any formats."""

import os
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from knobdeck.files.banks import NO_SLOT, Filed, filed, one_for_each_area, place_by_names
from knobdeck.files.clutter import (
    TOO_LARGE,
    PassedOver,
    is_hidden,
    is_meant_as_presets,
    listing,
    parse_found,
)
from knobdeck.files.decoding import MAX_FILE_BYTES, read_limited
from knobdeck.files.reading import NotAPresetError, abridged, as_sentences, read_file
from knobdeck.presets.preset import Preset
from knobdeck.support.whole_files import COPY_SUFFIX, file_errors
from protocols.catalog import MODELS
from protocols.kit.errors import FileError, an
from protocols.kit.model import Model

COMMITTED = ".knobdeck-committed"
NO_PART = "no part of the backup"
_DEEPEST = 2
_COPY_ENDINGS = (COPY_SUFFIX, "~", ".orig")


@dataclass
class Folder:
    """What lies directly in one."""

    path: Path
    found: list[Filed] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    passed_over: PassedOver = field(default_factory=PassedOver)
    remarks: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)

    @classmethod
    def listed(cls, path: Path, but: Collection[Path] = ()) -> tuple["Folder", list[Path]]:
        """With the files that are worth opening."""
        files, folders, rest = listing(path)
        folder, worthwhile = cls(path, folders=folders), []
        for other, reason in rest:
            folder.passed_over.add(other.name, reason)
        for file in files:
            if file.name.lower().endswith(_COPY_ENDINGS):
                folder.passed_over.add(file.name, "an older copy")
            elif but and file.resolve() in but:
                folder.passed_over.add(file.name, "the file being written")
            else:
                worthwhile.append(file)
        return folder, worthwhile

    def read(self, files: Sequence[Path], model: Model | None) -> None:
        """With a `model`, other models' presets are passed over."""
        for file in files:
            try:
                self._read(file, model)
            except NotAPresetError as error:
                self.passed_over.add(file.name, str(error))
            except FileError as error:
                self.damage.append(f"{file}: {error}")
        self.remarks += place_by_names(self.found)

    def _read(self, file: Path, model: Model | None) -> None:
        try:
            with file_errors("read", file):
                if file.stat().st_size > MAX_FILE_BYTES:
                    raise NotAPresetError(TOO_LARGE)
            content = read_limited(file)
        except FileError as error:
            if is_meant_as_presets(file.name, b"format = 1"):
                raise
            raise NotAPresetError(str(error)) from None
        contents = parse_found(file.name, content, model)
        is_whole = not contents.damage and all(preset.is_whole for preset in contents.presets)
        if not (is_whole or is_meant_as_presets(file.name, content)):
            raise NotAPresetError("it only quotes a part of a preset")
        for other in dict.fromkeys(preset.model for preset in contents.presets):
            if model and other is not model:
                self.passed_over.add(file.name, f"what is for {an(other.name)}")
        if own := [p for p in contents.presets if model in (None, p.model)]:
            self.found += filed(file, own)
            self.remarks += [f"{file.name}: {note}" for note in abridged(contents.notes)]
            self.damage += [f"{file}: {each}" for each in abridged(as_sentences(contents.damage))]

    @property
    def notes(self) -> list[str]:
        return self.damage + self.passed_over.notes() + abridged(self.remarks)


def backup_files(folder: Path) -> dict[str, Path]:
    """Its native files by their stems, with those of a commit that was interrupted."""
    paths = (
        path for place in (folder, folder / COMMITTED) for path in sorted(place.glob("*.toml"))
    )
    return {p.stem: p for p in paths if not is_hidden(p.name) and os.path.isfile(p)}  # noqa: PTH113


def is_backup(folder: Path) -> bool:
    stems = backup_files(folder)
    likely = (e for e in MODELS.entries if any(stem.startswith(e.area_kinds) for stem in stems))
    keys = (area.key for entry in likely for area in entry.model.areas)
    return "working" in stems or "globals" in stems or any(key in stems for key in keys)


def _read_level(path: Path, model: Model | None, but: Collection[Path]) -> Folder:
    folder, files = Folder.listed(path, but)
    if is_backup(path):
        for file in files:
            if file.suffix != ".toml":
                folder.passed_over.add(file.name, NO_PART)
        files = [file for file in backup_files(path).values() if file.resolve() not in but]
    folder.read(files, model)
    return folder


def _below(
    top: Folder, read: Callable[[Path], Folder], will_do: Callable[[Folder], bool], depth: int
) -> list[Folder]:
    """A backup further down is not looked into: it may be another device's."""
    found = []
    for path in top.folders if depth else ():
        with suppress(FileError):
            if not is_backup(path):
                inner = read(path)
                found += [inner] if will_do(inner) else _below(inner, read, will_do, depth - 1)
    return found


def read_folder(
    path: Path,
    model: Model | None = None,
    *,
    salvage: bool = False,
    needs_slots: bool = False,
    but: Collection[Path] = (),
) -> Folder:
    """If it holds no presets itself, the one folder in it that does, as on an SE-02's drive."""

    def will_do(folder: Folder) -> bool:
        return any(each.is_placed or not needs_slots for each in folder.found)

    folder = top = _read_level(path, model, but)
    if not will_do(top) and not top.damage:
        inner = _below(top, lambda path: _read_level(path, model, but), will_do, _DEEPEST)
        if len(inner) > 1:
            names = ", ".join(abridged([str(each.path) for each in inner]))
            raise FileError(f"{path} has presets in several folders. Give one of: {names}")
        folder = inner[0] if inner else top
    for other in [*top.folders, *(folder.folders if folder is not top else ())]:
        if not folder.path.is_relative_to(other):
            top.passed_over.add(f"{other.relative_to(path)}/", "a folder")
    if folder is not top:
        for each in top.found:
            top.passed_over.add(each.path.name, NO_SLOT)
        folder.remarks[:0] = [f"Took the presets in {folder.path}."]
        for reason, passed in top.passed_over.names.items():
            folder.passed_over.names.setdefault(reason, []).extend(passed)
    if folder.damage and not salvage:
        remedy = "Move it away, or to get the sound presets: knobdeck convert --salvage"
        raise FileError(" ".join([*abridged(folder.damage), remedy]))
    if not folder.found:
        what = f"no backup and no preset files of {an(model.name)}" if model else "no preset files"
        raise FileError(" ".join([f"{path} holds {what}.", *abridged(folder.notes)]))
    return folder


def read_path(
    path: Path, salvage: bool = False, prefer: Model | None = None, but: Collection[Path] = ()
) -> tuple[list[Filed], list[str]]:
    """The presets of a file or a folder, and notes."""
    if path.is_dir():
        folder = read_folder(path, prefer, salvage=salvage, but=but)
        return folder.found, folder.notes
    contents = read_file(path, salvage=salvage, prefer=prefer)
    return filed(path, contents.presets), contents.remarks


def read_bank(path: Path, model: Model) -> tuple[list[Preset], list[str]]:
    """What can be written to a device with no guess, and notes."""
    folder = read_folder(path, model, needs_slots=True)
    presets, left_out = one_for_each_area(folder.found)
    if not presets:
        raise FileError(
            f"The files in {path} name no slots. Give them slots with: "
            f"knobdeck convert {path} bank.toml, and load that with --bank."
        )
    for name, reason in left_out:
        folder.passed_over.add(name, reason)
    return presets, folder.notes
