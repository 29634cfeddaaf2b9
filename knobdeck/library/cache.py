"""A SQLite database that can always be built again, and that several processes share."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from protocols.kit.errors import FileError

T = TypeVar("T")
PATIENCE_SECONDS = 300
# SQLite waits in C, where Ctrl-C is not heard.
_WAIT_SECONDS = 0.2
_IN_USE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)
_DISK_FAULTS = (
    sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL,
)  # fmt: skip


class Cache:
    """Busy, it is waited for; damaged, it is built again; unwritable, it is kept in memory."""

    def __init__(self, path: Path, schema: str, version: Callable[[], int]) -> None:
        self._path, self._schema, self._version = path, schema, version
        self._in_memory: sqlite3.Connection | None = None
        self._memory_lock = threading.Lock()

    def use(
        self,
        work: Callable[[sqlite3.Connection], T],
        fill: Callable[[sqlite3.Connection], object] | None,
    ) -> T:
        """`fill` comes first if it had to be made. Both may be run more than once."""
        deadline, is_new, was_removed = time.monotonic() + PATIENCE_SECONDS, False, False
        while True:
            try:
                with self._connected() as database, database:
                    is_new |= self._make_if_outdated(database)
                    if is_new and fill:
                        fill(database)
                    return work(database)
            except sqlite3.DatabaseError as error:
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code in _IN_USE and time.monotonic() < deadline:
                    time.sleep(_WAIT_SECONDS / 10)
                elif code in _IN_USE:
                    raise FileError(f"Another program keeps {self._path} locked.") from error
                elif self._in_memory:
                    raise FileError(f"Cannot use the index {self._path}: {error}.") from error
                elif code in _DISK_FAULTS or was_removed:
                    self._in_memory = sqlite3.connect(":memory:", check_same_thread=False)
                else:
                    was_removed = True
                    with suppress(OSError):
                        self._path.unlink()

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        """A connection for each use, as uses come from several threads."""
        if self._in_memory:
            with self._memory_lock:
                yield self._in_memory
            return
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self._path, timeout=_WAIT_SECONDS)) as database:
            database.execute("PRAGMA synchronous = OFF")
            yield database

    def _make_if_outdated(self, database: sqlite3.Connection) -> bool:
        def is_outdated() -> bool:
            return bool(database.execute("PRAGMA user_version").fetchone()[0] != self._version())

        if not is_outdated():
            return False
        # Small pages waste least behind rows of a few kilobytes.
        database.execute("PRAGMA page_size = 1024")
        with database:
            database.execute("BEGIN IMMEDIATE")
            # Another process may have made it while this one waited.
            if is_outdated():
                ask = "SELECT name FROM sqlite_master WHERE type = 'table'"
                for (table,) in database.execute(ask).fetchall():
                    database.execute(f'DROP TABLE "{table}"')
                for statement in self._schema.split(";"):
                    database.execute(statement)
                database.execute(f"PRAGMA user_version = {self._version()}")
        # Gives back the old tables' room, unless another process is using it already.
        with suppress(sqlite3.OperationalError):
            database.execute("VACUUM")
        return True
