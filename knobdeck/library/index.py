"""A SQLite index of the library's folder, with a few rows for each file. It can be deleted."""

import json
import os
import re
import sqlite3
import time
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from knobdeck.files.clutter import is_hidden, is_meant_as_presets
from knobdeck.files.reading import abridged, read_file
from knobdeck.library import stamps
from knobdeck.library.banks import BANKS, KEPT_NAME, LIST_SUFFIX, Bank, Banks, Parsed
from knobdeck.library.cache import Cache
from knobdeck.library.entries import Content, Entry
from knobdeck.library.listing import Listing, Run, parted, precedence
from knobdeck.library.records import Packer, Shape, Table
from knobdeck.support.signals import OnProgress, Progress, unreported
from knobdeck.support.whole_files import file_errors
from protocols.catalog import BUILT_IN
from protocols.kit.errors import FileError

T = TypeVar("T")
_SCHEMA = """
CREATE TABLE files (
    file BLOB PRIMARY KEY, stamp TEXT, is_outside INTEGER, whole TEXT, problems TEXT, news TEXT
) WITHOUT ROWID;
CREATE TABLE runs (
    shape TEXT, file BLOB, source TEXT, size INTEGER, ids BLOB, names BLOB, tags BLOB, slots BLOB,
    sounds BLOB, unheard BLOB, records BLOB
);
CREATE INDEX by_file ON runs (file);
CREATE TABLE state (token INTEGER);
INSERT INTO state VALUES (random())
"""
_BATCH_ENTRIES = 2000
_LIST_IS_DUE_SECONDS = 60
_IN_BANKS = f"{BANKS}/"
_FILE_IS_BANK = f"file > CAST('{BANKS}/' AS BLOB) AND file < CAST('{BANKS}0' AS BLOB)"
_HOW_TO_ADD = "Move it elsewhere, and use: knobdeck library add"
_OWN_MODELS = frozenset(entry.id for entry in BUILT_IN)


class Whole(NamedTuple):
    """A bank whose every preset is an entry: what adding it again would come to."""

    size: int
    tags: list[str]
    """Those that all have."""
    remarks: list[str]
    is_damaged: bool


class _Indexed(NamedTuple):
    file: tuple[object, ...]
    runs: list[tuple[object, ...]]


class Batch:
    """Files that have been read for the index. It is locked only while they are put in."""

    def __init__(self, index: "Index", put: Callable[[dict[bytes, _Indexed | None]], None]) -> None:
        self._index, self._put = index, put
        self._files: dict[bytes, _Indexed | None] = {}
        self._entries = 0
        self.errors: list[str] = []

    def __enter__(self) -> "Batch":
        return self

    def __exit__(self, *_: object) -> None:
        self.flush()

    def read(self, file: str) -> None:
        """One that is gone, or does not open, leaves the index."""
        self._files[key := os.fsencode(file)] = None
        try:
            with file_errors("read", self._index.folder / file), suppress(FileNotFoundError):
                # Stamped first, so that a change meanwhile cannot pass for what was read.
                stamp, bank = self._index.stamp(file), self._index.read(file)
                self._files[key] = _indexed(key, stamp, bank)
                self._entries += len(bank.entries)
        except FileError as error:
            if not isinstance(error.__cause__, FileNotFoundError):
                self.errors.append(str(error))
        if self._entries >= _BATCH_ENTRIES:
            self.flush()

    def drop(self, file: str) -> None:
        self._files[os.fsencode(file)] = None

    def flush(self) -> None:
        files, self._files, self._entries = self._files, {}, 0
        if files:
            self._put(files)


def _code(is_outside: bool) -> str:
    return f" {stamps.own_code():x} {stamps.outside_code() if is_outside else 0:x}"


def _indexed(file: bytes, stamp: str, bank: Bank) -> _Indexed:
    from knobdeck.presets.likeness import unheard

    by_shape, runs = defaultdict[Packer, list[Entry]](list), list[tuple[object, ...]]()
    for entry in bank.entries.values():
        by_shape[Shape.of(entry.content.preset)].append(entry)
    for packer, entries in by_shape.items():
        presets = [entry.content.preset for entry in entries]
        flags = b"".join(map(unheard, presets)) if packer.shape.kind == "working" else b""
        run = Run.of(packer.text, file, bank.source, entries)
        runs.append((*run, zlib.compress(flags, 1), packer.rows(presets)))
    whole, parsed = None, bank.parsed
    if bank.entries and len(bank.entries) == len(parsed.contents):
        tags = [set(each.split()) for each in {entry.tags for entry in bank.entries.values()}]
        common = sorted(set.intersection(*tags))
        whole = json.dumps(Whole(len(bank.entries), common, parsed.remarks, parsed.is_damaged))
    # What was skipped may be for a driver that is yet to come.
    is_outside = bool(parsed.remarks or {packer.shape.model for packer in by_shape} - _OWN_MODELS)
    said = (json.dumps(lines) if lines else None for lines in (bank.problems, bank.news))
    return _Indexed((file, stamp + _code(is_outside), is_outside, whole, *said), runs)


def _put(database: sqlite3.Connection, files: dict[bytes, _Indexed | None]) -> None:
    for table in ("files", "runs"):
        database.executemany(f"DELETE FROM {table} WHERE file = ?", ([file] for file in files))
    read = list(filter(None, files.values()))
    database.executemany("INSERT INTO files VALUES (?, ?, ?, ?, ?, ?)", (e.file for e in read))
    runs = (run for each in read for run in each.runs)
    database.executemany("INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", runs)
    database.execute("UPDATE state SET token = random()")
    database.commit()


def _stamps_in(folder: Path) -> dict[str, str]:
    found = {}
    with file_errors("read", folder):
        for file in os.scandir(folder) if folder.is_dir() else ():
            # Another process may have removed it since.
            try:
                if not is_hidden(file.name) and file.is_file():
                    found[file.name] = stamps.file_stamp(file.stat())
            except FileNotFoundError:
                continue
    return found


def _awaits_its_list(bank: Path) -> bool:
    """An import may be about to write that, or have just been killed and be run again."""
    try:
        is_recent = abs(time.time() - bank.stat().st_mtime) < _LIST_IS_DUE_SECONDS
    except OSError:
        return True
    return is_recent and bool(re.fullmatch(KEPT_NAME, bank.name))


class View(NamedTuple):
    """The index at one moment."""

    listing: Listing
    database: sqlite3.Connection
    tables: dict[str, Table]

    def table(self, shape: str) -> Table:
        if shape not in self.tables:
            # Rows come in the order of the listing's runs.
            ask = "SELECT unheard, records FROM runs WHERE shape = ? ORDER BY rowid"
            flags, records = zip(*self.database.execute(ask, [shape]), strict=True)
            parsed, rows = self.listing.shapes[shape]
            unheard = b"".join(map(zlib.decompress, flags))
            self.tables[shape] = Table(parsed, len(rows), b"".join(records), unheard)
        return self.tables[shape]

    def record(self, row: int) -> tuple[Shape, bytes]:
        run, at = self.listing.run_at(row)
        ask = "SELECT records FROM runs WHERE file = ? AND shape = ? AND ids = ?"
        (records,) = self.database.execute(ask, [run.file, run.shape, run.ids]).fetchone()
        width = len(records) // run.size
        return self.listing.shapes[run.shape][0], records[at * width : (at + 1) * width]


class Index:
    """It knows a file by its path within the library."""

    def __init__(self, folder: Path, banks: Banks, path: Path) -> None:
        self.folder, self._banks = folder, banks
        self._cache = Cache(path, _SCHEMA, self._version)
        self._loaded: tuple[int, Listing, dict[str, Table]] | None = None

    @staticmethod
    def _version() -> int:
        return stamps.own_code() % 2**31 or 1

    def _use(self, work: Callable[[sqlite3.Connection], T]) -> T:
        return self._cache.use(work, fill=lambda database: self._catch_up(database, unreported))

    def stamp(self, file: str) -> str:
        suffixes = ("", LIST_SUFFIX) if file.startswith(_IN_BANKS) else ("",)
        paths = (f"{self.folder}/{file}{suffix}" for suffix in suffixes)
        return " ".join(map(stamps.file_stamp, map(os.stat, paths)))

    def read(self, file: str) -> Bank:
        """A native file is taken as a bank of one."""
        if file.startswith(_IN_BANKS):
            return self._banks.read(file.removeprefix(_IN_BANKS))
        first, *others = read_file(path := self.folder / file).presets
        content = Content.of(first)
        info, entry_id = content.preset.info, file.removesuffix(".toml")
        name = content.name or info.get("name") or entry_id
        entry = Entry(entry_id, content, name, info.get("tags", ""))
        problems = [f"{path}: only its first preset is an entry. {_HOW_TO_ADD}"] * bool(others)
        return Bank(info.get("source", ""), Parsed(b"", [], [], False), {0: entry}, problems)

    def batch(self) -> Batch:
        return Batch(self, lambda files: self._use(lambda database: _put(database, files)))

    def update(self, *files: str) -> None:
        with self.batch() as batch:
            for file in files:
                batch.read(file)

    def catch_up(self, progress: OnProgress) -> None:
        self._cache.use(lambda database: self._catch_up(database, progress), fill=None)

    def sync(self, progress: OnProgress = unreported) -> list[str]:
        """Catch up with the folder. Returns a line for each file that does not open as it should.

        That entries open differently is said only once.
        """

        def run(database: sqlite3.Connection) -> list[str]:
            errors, news = self._catch_up(database, progress), []
            ask = "SELECT file, problems, news FROM files WHERE coalesce(problems, news) NOT NULL"
            for file, problems, own in database.execute(ask).fetchall():
                errors += json.loads(problems or "[]")
                if own:
                    news += json.loads(own)
                    database.execute("UPDATE files SET news = NULL WHERE file = ?", [file])
            return errors + abridged(news)

        return self._cache.use(run, fill=None)

    def _on_disk(self) -> tuple[dict[str, str], list[str]]:
        """The stamp of each file that holds entries, and a line for each that only seems to."""
        found, strays, lost = {}, [], []
        for name, stamp in _stamps_in(self.folder).items():
            if name.endswith(".toml"):
                found[name] = stamp
            elif is_meant_as_presets(name, b""):
                strays.append(self.folder / name)
        beside = _stamps_in(banks := self._banks.folder)
        for name, stamp in beside.items():
            if listed := beside.get(name + LIST_SUFFIX):
                found[_IN_BANKS + name] = f"{stamp} {listed}"
            elif name.removesuffix(LIST_SUFFIX) not in beside:
                lost.append(f"{banks / name}: its bank is gone. Add that again, or delete this.")
            elif not (name.endswith((LIST_SUFFIX, ".bak", "~")) or _awaits_its_list(banks / name)):
                strays.append(banks / name)
        lines = [f"{path} is no entry. {_HOW_TO_ADD}" for path in sorted(strays)]
        return found, abridged(sorted(lost)) + abridged(lines)

    def _catch_up(self, database: sqlite3.Connection, progress: OnProgress) -> list[str]:
        rows = database.execute("SELECT file, stamp, is_outside FROM files").fetchall()
        found, remarks = self._on_disk()
        code = cache(_code)
        with Batch(self, lambda files: _put(database, files)) as batch:
            for key, stamp, is_outside in rows:
                if stamp == found.get(file := os.fsdecode(key), "") + code(is_outside):
                    del found[file]
                else:
                    batch.drop(file)
            batch.flush()
            for done, file in enumerate(found):
                progress(Progress("Indexing the library", done, len(found)))
                batch.read(file)
        return batch.errors + remarks

    def view(self, work: Callable[[View], T]) -> T:
        def run(database: sqlite3.Connection) -> T:
            database.execute("BEGIN")
            (token,), loaded = database.execute("SELECT token FROM state").fetchone(), self._loaded
            if loaded is None or loaded[0] != token:
                self._loaded = None
                rows = database.execute(f"SELECT {', '.join(Run._fields)} FROM runs ORDER BY rowid")
                runs = sorted(map(Run._make, rows), key=lambda run: run.shape)
                loaded = self._loaded = token, Listing(runs, self._path_of), {}
            return work(View(loaded[1], database, loaded[2]))

        return self._use(run)

    def _path_of(self, file: bytes) -> str:
        return f"{self.folder}{os.sep}{os.fsdecode(file)}"

    def _banked(self, condition: str, bound: Iterable[object]) -> Iterator[tuple[str, list[str]]]:
        ask = f"SELECT file, ids FROM runs WHERE {_FILE_IS_BANK} AND {condition}"
        rows = self._use(lambda database: database.execute(ask, [*bound]).fetchall())
        for file, ids in sorted(rows, key=lambda row: precedence(row[0])):
            yield os.fsdecode(file).removeprefix(_IN_BANKS), parted(ids)

    def banks_with(self, entry_id: str) -> list[str]:
        """More than one only after two imports at once, or a copy by hand."""
        found = self._banked("instr(ids, ?)", [entry_id.encode(errors="replace")])
        return [bank for bank, ids in found if entry_id in ids]

    def banked_ids(self) -> dict[str, str]:
        """Each with its bank."""
        return {each: bank for bank, ids in reversed([*self._banked("1", [])]) for each in ids}

    def _column(self, ask: str) -> list[Any]:
        return self._use(lambda database: [value for (value,) in database.execute(ask)])

    def native_ids(self) -> set[str]:
        files = self._column(f"SELECT file FROM files WHERE NOT ({_FILE_IS_BANK})")
        return {os.fsdecode(file).removesuffix(".toml") for file in files}

    def sources(self) -> set[str]:
        return set(self._column("SELECT source FROM runs"))

    def whole_banks(self) -> dict[str, Whole]:
        ask = "SELECT file, whole FROM files WHERE whole NOT NULL"
        return {
            os.fsdecode(file).removeprefix(_IN_BANKS): Whole(*json.loads(whole))
            for file, whole in self._use(lambda database: database.execute(ask).fetchall())
        }
