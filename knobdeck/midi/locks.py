"""One knobdeck to an output port, so that two conversations never mix."""

import asyncio
import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from knobdeck.disk.storage import file_errors
from knobdeck.midi.diagnosis import PortBusyError

_PROBING = "probing"
_PATIENCE_SECONDS = 5.0


class PortLock:
    def __init__(self, folder: Path, api: str, port: str) -> None:
        from filelock import FileLock

        server = os.environ.get("JACK_DEFAULT_SERVER", "") if api == "jack" else ""
        key = hashlib.sha256(ascii((api, server, port)).encode()).hexdigest()[:24]
        self._port = port
        self._note = folder / f"{key}.holder"
        self._lock = FileLock(folder / f"{key}.lock", timeout=0, thread_local=False)

    async def acquire(self) -> None:
        """Waits out another knobdeck's probe, but not its connection."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + _PATIENCE_SECONDS
        while not self._try():
            holder = ""
            with suppress(OSError):
                holder = self._note.read_text("utf-8", "replace")
            if holder not in ("", _PROBING) or loop.time() > deadline:
                raise PortBusyError(f"{self._port!r} is in use by another knobdeck ({holder}).")
            await asyncio.sleep(0.05)
        self._describe(_PROBING)

    def announce(self) -> None:
        """Tell others that we are here to stay."""
        self._describe(f"process {os.getpid()}: {' '.join(['knobdeck', *sys.argv[1:]])[:120]}")

    def release(self) -> None:
        self._describe("")
        self._lock.release()

    def _try(self) -> bool:
        with file_errors("lock", self._note.parent), suppress(TimeoutError):
            self._lock.acquire()
        return self._lock.is_locked

    def _describe(self, holder: str) -> None:
        with suppress(OSError):
            self._note.write_text(holder, "utf-8", "replace")
