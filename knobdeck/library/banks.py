"""Files of many presets, kept as they came. A bank counts only once its list is beside it."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from knobdeck.files.decoding import decode_text, read_limited
from knobdeck.files.reading import Contents, parse
from knobdeck.library.entries import Content, Entry
from knobdeck.library.lists import CHECK_DIGITS, EntryList, Line
from knobdeck.support.signals import OnProgress, Progress
from knobdeck.support.text import count, first_few
from knobdeck.support.whole_files import file_errors, keep_if_different, sync_folder, write_whole
from protocols.catalog import MODELS
from protocols.kit.errors import FileError

BANKS, LIST_SUFFIX = "banks", ".entries.txt"
KEPT_NAME = r"[0-9a-f]{16}(?:\.\w{1,12})?"
"""What `name_for` gives."""
PATIENCE_SECONDS = 300
_SYNCS_AT_ONCE = 16
# Of a position, a check and a name: what a line and a preset must share. The surest comes first.
_KEYS: Sequence[Callable[[int, str, str], Hashable]] = (
    lambda position, check, name: (position, check),
    lambda position, check, name: (check, name),
    lambda position, check, name: check,
    lambda position, check, name: (position, name),
    lambda position, check, name: name,
    lambda position, check, name: position,
)


class Parsed(NamedTuple):
    data: bytes
    contents: list[Content]
    remarks: list[str]
    is_damaged: bool

    @classmethod
    def of(cls, data: bytes, read: Contents) -> "Parsed":
        return cls(data, [*map(Content.of, read.presets)], read.remarks, bool(read.damage))


@dataclass
class Bank:
    source: str
    parsed: Parsed
    entries: dict[int, Entry] = field(default_factory=dict)
    """By position."""
    problems: list[str] = field(default_factory=list)
    news: list[str] = field(default_factory=list)
    """Which entries open, but not as they did."""


def name_for(source: str, data: bytes) -> str:
    """Never the source's own name. Its suffix stays, for other programs."""
    digest = hashlib.sha256(ascii(source).encode() + data).hexdigest()[:16]
    suffix = re.search(r"\.\w{1,12}\Z", source, re.ASCII)
    return digest + (suffix[0].lower() if suffix else "")


def read_list(path: Path) -> EntryList:
    text = decode_text(read_limited(path))
    try:
        return EntryList.parse(text)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None


def matched(lines: Sequence[Line], contents: Sequence[Content]) -> dict[int, Line]:
    """Each line by the position of its preset, also where the bank now reads differently."""
    found, waiting = dict[int, Line](), list(lines)
    for key in _KEYS:
        if not waiting:
            break
        free = defaultdict(list)
        for position, (_, name, fingerprint) in enumerate(contents):
            if position not in found:
                free[key(position, fingerprint[:CHECK_DIGITS], name or "")].append(position)
        lines, waiting = waiting, []
        for line in lines:
            if positions := free.get(key(line.position, line.check, line.name)):
                found[positions.pop(0)] = line
            else:
                waiting.append(line)
    return found


def faults(listed: EntryList, found: Collection[Line], path: object) -> list[str]:
    """Why a list gives fewer entries than it should."""
    said = []
    if listed.unread:
        numbers = first_few([*map(str, listed.unread)])
        said.append(f"{path}: no entry can be read from line {numbers}.")
    elif not listed.lines:
        # A power cut during an import can leave it so.
        said.append(f"{path} is empty. Add its bank again, or delete both.")
    if len(found) < len(listed.lines):
        held = {line.id for line in found}
        if lost := first_few([line.id for line in listed.lines if line.id not in held]):
            said.append(f"{path}: the bank no longer holds {lost}.")
    return said


class Banks:
    def __init__(self, library: Path) -> None:
        self.folder = library / BANKS
        self.latest: Parsed | None = None
        """Spares reading the same bytes twice in a row."""
        self._unsynced: list[Path] = []

    def list_path(self, name: str) -> Path:
        return self.folder / (name + LIST_SUFFIX)

    def read(self, name: str) -> Bank:
        listed = read_list(list_path := self.list_path(name))
        data, parsed = read_limited(path := self.folder / name), self.latest
        if parsed is None or parsed.data != data:
            try:
                parsed = self.latest = Parsed.of(data, parse(data, MODELS.get(listed.model)))
            except FileError as error:
                raise FileError(f"{path}: {error}") from None
        bank, changed = Bank(listed.source, parsed), []
        for position, line in (lines := matched(listed.lines, parsed.contents)).items():
            content = parsed.contents[position]
            bank.entries[position] = Entry(line.id, content, content.name or line.name, line.tags)
            if not content.fingerprint.startswith(line.check):
                changed.append(line.id)
        bank.problems = faults(listed, lines.values(), list_path)
        if changed:
            what = f"{count(len(changed), 'preset')} ({first_few(changed)})"
            bank.news.append(f"{path}: {what} now read differently than when it was added.")
        return bank

    def holds(self, name: str, data: bytes) -> bool:
        with suppress(OSError):
            return (self.folder / name).read_bytes() == data
        return False

    @contextmanager
    def locked(self) -> Iterator[None]:
        """For changing any file of the library. Those who only read need no lock."""
        from filelock import FileLock

        with file_errors("write", self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                lock = FileLock(self.folder / ".lock").acquire(PATIENCE_SECONDS, 0.002)
            except TimeoutError as error:
                raise FileError(f"Another program keeps {self.folder} locked.") from error
        with lock:
            yield

    def write_list(self, name: str, listed: EntryList) -> None:
        """Under the lock. A bank goes with its last entry."""
        if listed.lines or listed.unread:
            write_whole(self.list_path(name), listed.as_bytes())
            return
        for path in (self.list_path(name), self.folder / name):
            with file_errors("remove", path):
                path.unlink(missing_ok=True)

    def write_new(self, name: str, data: bytes) -> None:
        """Under the lock, and only what adding again would bring back: see `make_durable`."""
        path, partial = self.folder / name, self.folder / ".partial"
        with file_errors("write", path):
            try:
                keep_if_different(path, data)
                partial.write_bytes(data)
                partial.replace(path)
            except BaseException:
                partial.unlink(missing_ok=True)
                raise
        self._unsynced.append(path)

    def make_durable(self, progress: OnProgress) -> None:
        """Waiting for the disk after each of thousands of files would take minutes.

        Files that are synced at the same time share one commit of the file system's journal.
        """
        paths, self._unsynced = self._unsynced, []
        if not paths:
            return
        with ThreadPoolExecutor(_SYNCS_AT_ONCE) as pool:
            # Closing the results cancels those that have not begun.
            for done, _ in enumerate(pool.map(_sync, paths)):
                progress(Progress("Saving the library", done, len(paths)))
        sync_folder(self.folder)


def _sync(path: Path) -> None:
    # Another process may have removed it since.
    with file_errors("write", path), suppress(FileNotFoundError), path.open("r+b", 0) as file:
        os.fsync(file)
