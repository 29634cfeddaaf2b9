"""Emulators on timed cables, for knobdeck and for the bare loops alike."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from knobdeck import Device, Studio, find_model
from knobdeck.emulation.backend import EmulatedBackend, Plug
from knobdeck.support.folders import Folders

# Full-speed USB MIDI moves 48 bytes of SysEx in a frame of a millisecond.
USB_BYTE_SECONDS = 0.001 / 48
_QUICK_MAKERS = ("Arturia", "Doepfer")


def plug_in(backend: EmulatedBackend, model_id: str) -> Plug:
    model = find_model(model_id)
    emulator = model.emulator()
    assumed = 0.002 if model.maker in _QUICK_MAKERS else 0.01
    emulator.reply_delay = max(emulator.reply_delay, assumed)
    emulator.byte_seconds = emulator.byte_seconds or USB_BYTE_SECONDS
    return backend.plug(emulator)


@asynccontextmanager
async def studio_of(*models: str) -> AsyncIterator[tuple[list[Device], list[Plug], Path]]:
    backend = EmulatedBackend()
    plugs = [plug_in(backend, model) for model in models]
    with TemporaryDirectory() as name:
        folder = Path(name)
        async with Studio(backend, Folders(folder, folder, folder)) as studio:
            devices = [await studio.connect(model) for model in models]
            await asyncio.sleep(0.1)
            yield devices, plugs, folder / "backup"


async def timed(work: Awaitable[object]) -> float:
    start = time.perf_counter()
    await work
    return time.perf_counter() - start


class Cable:
    """One emulator, with nothing of knobdeck before it."""

    def __init__(self, plug: Plug) -> None:
        self.plug = plug
        self.replies: asyncio.Queue[bytes] = asyncio.Queue()
        self.plug.sent.connect(self.replies.put_nowait)

    def send(self, head: str, *body: int) -> None:
        self.plug.receive(bytes.fromhex(head) + bytes([*body, 0xF7]))

    async def ask(self, head: str, *body: int, until: bytes = b"") -> bytes:
        self.send(head, *body)
        while not (reply := await self.replies.get()).startswith(until):
            pass
        return reply
