"""The demo studio, whose devices keep their memory between runs."""

import asyncio
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.midi.ports import PortList
from knobdeck.support.signals import Signal
from knobdeck.support.whole_files import write_whole
from protocols.catalog import find_model
from protocols.kit.emulator import Emulator
from protocols.kit.errors import FileError

DEMO_MODELS = ("graphite49", "pocket-control", "se02", "minilab2", "code49")
_SAVE_SECONDS = 0.25


class _SavedMemory:
    """Each process has emulators of its own, so their memory passes from holder to holder."""

    def __init__(self, path: Path, emulator: Emulator, bits: int) -> None:
        self._path, self._emulator, self._bits = path, emulator, bits
        self._timer: asyncio.TimerHandle | None = None
        self._text = b""
        self._saved = emulator.snapshot()
        self.load()

    def load(self) -> None:
        # A damaged file only means that the demo starts afresh.
        with suppress(OSError, ValueError, TypeError, AttributeError):
            if (text := self._path.read_bytes()) == self._text:
                return
            self._text = text
            self._emulator.finish_saving()
            for name, digits in json.loads(text).items():
                content, block = bytes.fromhex(digits), self._emulator.memory.get(name)
                fits = self._bits > 7 or content.isascii()
                if block is not None and len(block) == len(content) and fits:
                    block[:] = content
            self._saved = self._emulator.snapshot()

    def save_soon(self, _: bytes) -> None:
        if self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(_SAVE_SECONDS, self.save)

    def save(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, memory = None, self._emulator.snapshot()
        if memory != self._saved:
            self._saved = memory
            self._text = json.dumps({name: data.hex() for name, data in memory.items()}).encode()
            with suppress(FileError):
                write_whole(self._path, self._text)

    def hand_over(self, is_ours: bool) -> None:
        if is_ours:
            self.load()
        else:
            self._emulator.finish_saving()
            self.save()


class DemoBackend(EmulatedBackend):
    def __init__(
        self,
        folder: Path,
        model_ids: Iterable[str] = DEMO_MODELS,
        by_hand: Iterable[tuple[str, str, int]] = (),
    ) -> None:
        """Those `by_hand` are each a model's id, its kind's and a channel."""
        super().__init__()
        self.handovers: Callable[[str], Signal[bool]] = lambda model_id: Signal()
        """For each model, when this process gets it and lets it go."""
        self._folder = folder
        self._unbuilt = [*((model_id, "", 1) for model_id in model_ids), *by_hand]
        self._memories: list[_SavedMemory] = []

    async def list_ports(self) -> PortList:
        # Built on first use, so that the screen is up first.
        while self._unbuilt:
            model_id, kind, channel = self._unbuilt.pop(0)
            model = find_model(model_id)
            emulator = model.emulator(kind, channel) if kind else model.emulator()
            path = self._folder / f"{kind or model.id}.json"
            self._memories.append(memory := _SavedMemory(path, emulator, model.working.layout.bits))
            self.plug(emulator).received.connect(memory.save_soon)
            self.handovers(model.id).connect(memory.hand_over)
        return await super().list_ports()

    async def close(self) -> None:
        for memory in self._memories:
            memory.hand_over(is_ours=False)
        await super().close()
