"""What people and their systems leave beside preset files. It is named, and stops nothing."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from knobdeck.files.decoding import decode_text
from knobdeck.files.reading import Contents, NotAPresetError, parse
from knobdeck.support.text import first_few
from knobdeck.support.whole_files import file_errors
from protocols.catalog import MODELS
from protocols.kit.errors import FileError
from protocols.kit.model import Model

HIDDEN, NOT_A_FILE = "hidden", "no regular file"
TOO_LARGE = "it is too large to be a preset file."
_MOST_NAMED = 10
_SYSEX_SUFFIXES = (".syx", ".sysex", ".mid", ".midi", ".smf")


@dataclass
class PassedOver:
    """Names by reason, as a Mac leaves a hidden file beside every other."""

    names: dict[str, list[str]] = field(default_factory=dict)

    def add(self, name: str, reason: str) -> None:
        self.names.setdefault(reason.rstrip("."), []).append(name)

    def notes(self) -> list[str]:
        notes = []
        for reason, names in self.names.items():
            first = sorted(names, key=lambda name: PurePath(name).name.startswith("._"))
            notes.append(f"Passed over {first_few(first, _MOST_NAMED)}: {reason}.")
        return notes


def is_hidden(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name not in (".", ".."))


def natural_order(name: str) -> tuple[list[str | int], str]:
    """2 before 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def listing(folder: Path) -> tuple[list[Path], list[Path], list[tuple[Path, str]]]:
    """Its files, its folders, and the rest with a reason. Nothing is opened: a FIFO would hang."""
    files, folders, rest = [], [], []
    with file_errors("read", folder):
        paths = sorted(folder.iterdir(), key=lambda path: natural_order(path.name))
    for path in paths:
        if is_hidden(path.name):
            rest.append((path, HIDDEN))
        elif os.path.isfile(path):  # noqa: PTH113 (it also takes a link that may not be followed)
            files.append(path)
        elif path.is_symlink():
            rest.append((path, "a link, but not to a file"))
        elif path.is_dir():
            folders.append(path)
        else:
            rest.append((path, NOT_A_FILE))
    return files, folders, rest


def is_meant_as_presets(name: str, content: bytes) -> bool:
    """Going by the suffix. A .toml or a .txt may be anybody's."""
    suffix = PurePath(name).suffix.lower()
    if suffix == ".toml":
        ids = "|".join(map(re.escape, MODELS))
        signs = rf"""^[ \t]*(?:model\W+(?:{ids})\b|format[ \t]*=[ \t]*1[ \t]*$)"""
        return bool(re.search(signs, decode_text(content), re.MULTILINE | re.IGNORECASE))
    is_a_vendors = suffix != ".txt" and any(suffix in entry.suffixes for entry in MODELS.entries)
    return suffix in _SYSEX_SUFFIXES or is_a_vendors


def parse_found(name: str, content: bytes, prefer: Model | None = None) -> Contents:
    """For a file that nobody named. A README that quotes half a message is not a damaged preset."""
    try:
        return parse(content, prefer)
    except NotAPresetError:
        raise
    except FileError as error:
        if is_meant_as_presets(name, content):
            raise
        raise NotAPresetError(f"it is no preset file ({str(error).rstrip('.')[:120]}).") from None
