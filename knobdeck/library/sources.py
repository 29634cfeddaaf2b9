"""Walks files, folders and zip archives. An archive's member names are never used as paths."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from knobdeck.files.decoding import MAX_FILE_BYTES, read_limited
from knobdeck.files.reading import NotAPresetError
from protocols.errors import FileError

MAX_MEMBERS = 50_000
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_NESTING = 3
_ZIP = b"PK\3\4"
_ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError,
    OSError, EOFError, RuntimeError, ValueError, OverflowError,
)  # fmt: skip


class Found(NamedTuple):
    source: str
    content: bytes | FileError
    named: bool
    """The user gave this very file, rather than something that holds it."""


@dataclass
class _Allowance:
    """Shared by an archive and all that it nests."""

    members: int = MAX_MEMBERS
    size: int = MAX_UNPACKED_BYTES


def walk(path: Path) -> Iterator[Found]:
    if not path.is_dir():
        yield from _file(path, named=True)
        return
    refusals: list[OSError] = []
    for folder, folders, names in os.walk(path, onerror=refusals.append):
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        for name in sorted(names):
            if not _is_hidden(name) and Path(folder, name).is_file():
                yield from _file(Path(folder, name), named=False)
    for refusal in refusals:
        yield Found(str(refusal.filename), FileError(f"{refusal.strerror}."), False)


def _is_hidden(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name not in (".", ".."))


def _file(path: Path, named: bool) -> Iterator[Found]:
    source = str(path.absolute())
    try:
        if path.is_file():
            with path.open("rb") as file:
                if file.read(4) == _ZIP:
                    yield from _archive(zipfile.ZipFile(file), source, _Allowance(), 1)
                    return
            if not named and path.stat().st_size > MAX_FILE_BYTES:
                raise NotAPresetError("it is too large to be a preset file.")
        yield Found(source, read_limited(path), named)
    except FileError as error:
        yield Found(source, error, named)
    except _ZIP_ERRORS as error:
        yield Found(source, FileError(f"it cannot be read: {error}."), named)


def _archive(
    archive: zipfile.ZipFile, source: str, left: _Allowance, depth: int
) -> Iterator[Found]:
    members = archive.infolist()
    left.members -= len(members)
    left.size -= sum(member.file_size for member in members)
    if left.members < 0 or left.size < 0:
        limits = f"{MAX_MEMBERS:,} files and {MAX_UNPACKED_BYTES // 2**20} MiB"
        raise FileError(f"it unpacks to more than the limit of {limits}.")
    for member in members:
        name = f"{source}/{member.filename}"
        if member.is_dir() or any(map(_is_hidden, member.filename.split("/"))):
            continue
        try:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # Python unpacks the others without a bound on memory.
                raise ValueError("only stored and deflated files are unpacked")
            with archive.open(member) as file:
                content = file.read(MAX_FILE_BYTES + 1)
                if content.startswith(_ZIP) and depth < MAX_NESTING:
                    nested = zipfile.ZipFile(io.BytesIO(content + file.read(member.file_size)))
                    yield from _archive(nested, name, left, depth + 1)
                elif content.startswith(_ZIP):
                    yield Found(
                        name,
                        FileError(f"archives nest deeper than {MAX_NESTING}, the limit."),
                        False,
                    )
                elif len(content) > MAX_FILE_BYTES:
                    yield Found(
                        name, NotAPresetError("it is too large to be a preset file."), False
                    )
                else:
                    yield Found(name, content, False)
        except _ZIP_ERRORS as error:
            yield Found(name, FileError(f"it cannot be unpacked: {error}."), False)
