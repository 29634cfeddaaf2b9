"""Reads zip and tar archives in memory. A member's name is never used as a path."""

import gzip
import io
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from knobdeck.files import zips
from knobdeck.files.clutter import HIDDEN, NOT_A_FILE, TOO_LARGE, is_hidden
from knobdeck.files.decoding import MAX_FILE_BYTES, archive_kind
from knobdeck.files.reading import NotAPresetError
from protocols.kit.errors import FileError

MAX_NESTING = 3
UNPACKING_ERRORS = (*zips.ZIP_ERRORS, tarfile.TarError)
_PIECE = 2**16

Spend = Callable[[int, int], None]
"""Is told of members and bytes before they are used, and raises a FileError at too many."""


class Found(NamedTuple):
    source: str
    content: bytes | FileError
    named: bool = False
    """The user gave this very file, rather than something that holds it."""


class _Member(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes] | None]
    """Gives None for a link, a device or the like."""


def kind_of(file: IO[bytes]) -> str | None:
    file.seek(0)
    head = file.read(tarfile.BLOCKSIZE)
    file.seek(0)
    return archive_kind(head)


def _zip_members(file: IO[bytes], spend: Spend) -> list[_Member]:
    archive = zipfile.ZipFile(file)
    members = archive.infolist()
    spend(len(members), sum(member.file_size for member in members))
    files = (member for member in members if not member.is_dir())
    return [_Member(m.filename, m.file_size, partial(zips.opened, archive, m)) for m in files]


def _tar_members(file: IO[bytes], spend: Spend, is_counted: bool) -> list[_Member]:
    """It `is_counted` if it was itself unpacked. A hard link's content came earlier."""
    archive, members, contents = tarfile.TarFile(fileobj=file), [], dict[str, tarfile.TarInfo]()
    for member in archive:
        content = contents.get(member.linkname) if member.islnk() else member
        is_extra = not is_counted or member.islnk() or member.issparse()
        spend(1, max(0, content.size) if content and is_extra else 0)
        if content and content.isfile():
            contents[member.name] = content
            members.append(
                _Member(member.name, content.size, partial(archive.extractfile, content))
            )
        elif not member.isdir():
            members.append(_Member(member.name, 0, lambda: None))
    # tarfile takes a damaged header for the end.
    file.seek(archive.offset)
    if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        members.append(_Member("…", 0, _cut_off))
    return members


def _cut_off() -> None:
    raise EOFError("the archive is damaged or cut off here")


def _inflated(file: IO[bytes], spend: Spend) -> io.BytesIO:
    """Whole, so that its checksum is known to hold before anything in it is believed."""
    content = io.BytesIO()
    with gzip.GzipFile(fileobj=file, mode="rb") as packed:
        while piece := packed.read(_PIECE):
            spend(0, len(piece))
            content.write(piece)
    return content


def _content(file: IO[bytes], size: int, name: str, spend: Spend, depth: int) -> Iterator[Found]:
    content = file.read(MAX_FILE_BYTES + 1)
    if archive_kind(content) is None:
        yield Found(name, content if len(content) <= MAX_FILE_BYTES else NotAPresetError(TOO_LARGE))
    elif depth < MAX_NESTING:
        yield from unpack(io.BytesIO(content + file.read(size)), name, spend, depth + 1)
    else:
        yield Found(name, FileError(f"archives nest deeper than {MAX_NESTING}, the limit."))


def unpack(file: IO[bytes], source: str, spend: Spend, depth: int = 1) -> Iterator[Found]:
    if (kind := kind_of(file)) == "gzip":
        size = (file := _inflated(file, spend)).tell()
        if (kind := kind_of(file)) != "tar":
            yield from _content(file, size, source.removesuffix(".gz"), spend, depth)
            return
    is_counted = isinstance(file, io.BytesIO)
    members = _zip_members(file, spend) if kind == "zip" else _tar_members(file, spend, is_counted)
    own = zips.vendors_members([member.name for member in members]) if kind == "zip" else set()
    if own:
        # The zip is itself a preset file. Whatever else someone has put into it is still unpacked.
        file.seek(0)
        whole = file.read(MAX_FILE_BYTES + 1)
        yield Found(source, whole if len(whole) <= MAX_FILE_BYTES else FileError(TOO_LARGE))
    for member in (member for member in members if member.name not in own):
        name = f"{source}/{member.name.removeprefix('./')}"
        try:
            if any(map(is_hidden, member.name.split("/"))):
                yield Found(name, NotAPresetError(HIDDEN))
            elif (opened := member.open()) is None:
                yield Found(name, NotAPresetError(NOT_A_FILE))
            else:
                with opened:
                    yield from _content(opened, member.size, name, spend, depth)
        except UNPACKING_ERRORS as error:
            yield Found(name, FileError(f"it cannot be unpacked: {error}."))
