"""Zips, read in memory. Some are a vendor's preset files. A member's name is never a path."""

import io
import lzma
import re
import zipfile
import zlib
from typing import IO

from knobdeck.files.decoding import MAX_FILE_BYTES
from knobdeck.support.text import first_few
from protocols.catalog import MODELS
from protocols.kit.errors import FileError
from protocols.kit.files import Source

MAX_MEMBERS = 50_000
ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError,
    OSError, EOFError, RuntimeError, ValueError, OverflowError, IndexError, MemoryError,
)  # fmt: skip
# The first member's name follows a header of 30 bytes.
_HEAD = 512


def opened(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the others without a bound on memory.
        raise ValueError("only stored and deflated files are unpacked")
    return archive.open(member)


def _vendors_names() -> str:
    return "|".join({entry.members: None for entry in MODELS.entries if entry.members})


def _is_hidden(name: str) -> bool:
    return any(part == "__MACOSX" or part.startswith("._") for part in name.split("/"))


def vendors_members(names: list[str]) -> set[str]:
    """Those that make a zip a preset file."""
    fits = re.compile(_vendors_names(), re.IGNORECASE).fullmatch
    return {name for name in names if fits(name.rpartition("/")[2]) and not _is_hidden(name)}


def _unpacked(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> dict[str, bytes]:
    if len(archive.infolist()) > MAX_MEMBERS:
        raise FileError(f"it holds more than the limit of {MAX_MEMBERS:,} files.")
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise FileError(f"it unpacks to more than {MAX_FILE_BYTES // 2**20} MiB, the limit.")
    contents: dict[str, bytes] = {}
    for member in members:
        with opened(archive, member) as file:
            # With a bound, in case the size that it claims is a lie.
            content = file.read(member.file_size + 1)
        if contents.setdefault(member.filename, content) != content:
            raise FileError(f"it holds two different files called {member.filename[:60]!r}.")
    return contents


def vendors_zip(content: bytes) -> Source | None:
    """None for a zip that is only an archive."""
    own: set[str] = set()
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not (own := vendors_members(names := archive.namelist())):
            return None
        members = _unpacked(archive, [m for m in archive.infolist() if m.filename in own])
    except ZIP_ERRORS as error:
        if own or re.search(_vendors_names().encode(), content[:_HEAD], re.IGNORECASE):
            raise FileError(f"it is damaged or cut off, and cannot be unpacked: {error}.") from None
        return None
    rest = [repr(n[:60]) for n in names if not (n in own or n.endswith("/") or _is_hidden(n))]
    notes = [f"No part of the preset file, though in its zip: {first_few(rest)}."] * bool(rest)
    return Source(content, "", notes, members)
