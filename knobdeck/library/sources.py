"""Walks files, folders and archives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from knobdeck.files.clutter import TOO_LARGE, listing
from knobdeck.files.decoding import MAX_FILE_BYTES, read_limited
from knobdeck.files.reading import NotAPresetError
from knobdeck.library.archives import UNPACKING_ERRORS, Found, kind_of, unpack
from knobdeck.support.signals import OnProgress, Progress
from protocols.kit.errors import FileError

MAX_MEMBERS = 50_000
MAX_UNPACKED_BYTES = 256 * 2**20


@dataclass
class _Allowance:
    """Shared by an archive and all that it nests."""

    members: int = MAX_MEMBERS
    size: int = MAX_UNPACKED_BYTES

    def spend(self, members: int, size: int) -> None:
        self.members -= members
        self.size -= size
        if self.members < 0 or self.size < 0:
            limits = f"{MAX_MEMBERS:,} files and {MAX_UNPACKED_BYTES // 2**20} MiB"
            raise FileError(f"it unpacks to more than the limit of {limits}.")


def walk(paths: Iterable[Path], library: Path, progress: OnProgress) -> Iterator[Found]:
    """Folders are listed first, so that progress has an end. An archive moves that as it opens."""
    places: list[Found | tuple[Path, bool]] = []
    for place in (place for path in paths for place in _places(path, library)):
        progress(Progress("Looking for files"))
        places.append(place)
    done, total = 0, len(places)
    for place in places:
        allowance, before = _Allowance(), done
        most = allowance.members
        for found in [place] if isinstance(place, Found) else _file(*place, allowance):
            members = max(most - allowance.members, done - before + 1)
            progress(Progress("Adding to the library", done, total + members - 1))
            yield found
            done += 1
        total += done - before - 1


def _places(path: Path, library: Path) -> Iterator[Found | tuple[Path, bool]]:
    """Each file, and whether it was named; or what is wrong with it."""
    if not path.is_dir():
        yield path, True
        return
    waiting = [path.absolute()]
    while waiting:
        try:
            if _is_same(folder := waiting.pop(), library):
                raise NotAPresetError("it is the library itself")
            files, folders, rest = listing(folder)
        except FileError as error:
            yield Found(str(folder), error)
            continue
        yield from ((file, False) for file in files)
        for other, reason in rest:
            yield Found(str(other), NotAPresetError(reason))
        waiting += reversed(folders)


def _is_same(folder: Path, other: Path) -> bool:
    try:
        return folder.samefile(other)
    except OSError:
        return False


def _file(path: Path, named: bool, allowance: _Allowance) -> Iterator[Found]:
    source = str(path.absolute())
    try:
        if path.is_file():
            with path.open("rb") as file:
                if kind_of(file):
                    yield from unpack(file, source, allowance.spend)
                    return
            if not named and path.stat().st_size > MAX_FILE_BYTES:
                raise NotAPresetError(TOO_LARGE)
        yield Found(source, read_limited(path), named)
    except FileError as error:
        yield Found(source, error, named)
    except UNPACKING_ERRORS as error:
        yield Found(source, FileError(f"it cannot be read: {error}."), named)
