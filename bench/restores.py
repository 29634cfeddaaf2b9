"""Restoring one value, against the same messages and pauses with nothing else done."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass

from bench import figures
from bench.cables import Cable, studio_of, timed
from knobdeck import Area, Protection, back_up, find_model
from knobdeck.emulation.backend import Plug
from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.testing.clock import run_on_virtual_time
from knobdeck.transfers.backup import restore_unasked


@dataclass
class _Step:
    pause: float
    message: bytes
    replies: int = 0


def _spoil(model: str, plug: Plug) -> Area:
    slot = [area for area in find_model(model).slots if area.protection is Protection.NONE][2]
    plug.emulator.memory[str(slot.slot)][2] ^= 1
    return slot


async def _restore(model: str, steps: list[_Step]) -> float:
    now = asyncio.get_running_loop().time
    async with studio_of(model) as ((device,), (plug,), folder):
        await back_up(device, folder)
        slot, last = _spoil(model, plug), now()

        def asked(message: bytes) -> None:
            nonlocal last
            steps.append(_Step(now() - last, message))
            last = now()

        def answered(_: bytes) -> None:
            nonlocal last
            steps[-1].replies += 1
            last = now()

        plug.received.connect(asked)
        plug.sent.connect(answered)
        start = now()
        _, report = await restore_unasked(device, folder)
        assert [written.area for written in report.writes] == [slot]
        report.raise_if_failed()
        return now() - start


async def _replay(model: str, steps: list[_Step]) -> float:
    cable = Cable(model)
    _spoil(model, cable.plug)

    async def play() -> None:
        for step in steps:
            if step.pause > 1e-6:
                await asyncio.sleep(step.pause)
            cable.plug.receive(step.message)
            for _ in range(step.replies):
                await cable.replies.get()

    return await timed(play())


def measure() -> Iterator[str]:
    for model in DEMO_MODELS:
        # On the virtual clock work takes no time, so its pauses are only those of the protocol.
        run_on_virtual_time(_restore(model, steps := []))
        bare, ours = asyncio.run(_replay(model, steps)), asyncio.run(_restore(model, []))
        yield figures.ratio(f"Restore of one value, {find_model(model).name}", ours, bare, "s", 1.1)
