"""Work on a device, against its own messages and pauses with nothing else done."""

import asyncio
import os
from collections.abc import Awaitable, Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile

from bench import figures
from bench.cables import Cable, studio_of, timed
from knobdeck import MODELS, Area, Device, Protection, back_up, find_model
from knobdeck.emulation.backend import EmulatedBackend, Plug
from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.testing.clock import run_on_virtual_time
from knobdeck.transfers.backup import restore_unasked
from protocols.kit.emulator import Emulator

Work = Callable[[Device, Plug, Path], Awaitable[Callable[[], Awaitable[object]]]]
"""Gets ready, and gives what is to be timed."""


@dataclass
class _Step:
    pause: float
    message: bytes
    replies: int = 0


async def _run(model: str, work: Work) -> tuple[float, list[_Step], Emulator]:
    """Seconds, what was sent, and the unit as the work found it: connecting unlocks some."""
    now, steps = asyncio.get_running_loop().time, list[_Step]()
    async with studio_of(model) as ((device,), (plug,), folder):
        do = await work(device, plug, folder)
        clock = plug.emulator.clock
        unit = deepcopy(plug.emulator, {id(clock): clock})
        start = last = now()

        def asked(message: bytes) -> None:
            nonlocal last
            steps.append(_Step(now() - last, message))
            last = now()

        def answered(message: bytes) -> None:
            nonlocal last
            if steps and message[0] == 0xF0:
                steps[-1].replies += 1
                last = now()

        plug.received.connect(asked)
        plug.sent.connect(answered)
        await do()
        return now() - start, list(steps), unit


async def _replay(cable: Cable, steps: list[_Step]) -> None:
    heard = []
    for step in steps:
        if step.pause > 1e-6:
            await asyncio.sleep(step.pause)
        cable.plug.receive(step.message)
        awaited = len(heard) + step.replies
        while len(heard) < awaited:
            reply = await cable.replies.get()
            heard += [reply] * (reply[0] == 0xF0)
    with TemporaryFile() as file:
        file.write(b"".join(heard))
        file.flush()
        os.fsync(file.fileno())


def _row(what: str, model: str, work: Work, most: float) -> str:
    async def pair() -> tuple[float, float]:
        ours, _, unit = await _run(model, work)
        # A replay that has gone astray waits for a reply that never comes.
        async with asyncio.timeout(10 + 2 * ours):
            return ours, await timed(_replay(Cable(EmulatedBackend().plug(unit)), steps))

    # On the virtual clock work takes no time, so its pauses are only those of the protocol.
    seconds, steps, _ = run_on_virtual_time(_run(model, work))
    turns = range(5 if seconds < 0.5 else 1)
    pairs = [asyncio.run(pair()) for _ in turns]
    ours, theirs = map(median, zip(*pairs, strict=True))
    name = f"{what}, {find_model(model).name} ({len(steps):,} sent)"
    return figures.ratio(name, ours, theirs, "s", most)


def restores() -> Iterator[str]:
    for model in DEMO_MODELS:
        slot = [area for area in find_model(model).slots if area.protection is Protection.NONE][2]

        async def work(device: Device, plug: Plug, folder: Path, slot: Area = slot):
            await back_up(device, folder)
            plug.emulator.memory[str(slot.slot)][2] ^= 1

            async def restore() -> None:
                _, report = await restore_unasked(device, folder)
                assert [written.area for written in report.writes] == [slot]
                report.raise_if_failed()

            return restore

        yield _row("Restore of one value", model, work, 1.1)


def backups() -> Iterator[str]:
    async def work(device: Device, plug: Plug, folder: Path):
        return lambda: back_up(device, folder)

    # The sizes of the CODE are alike, and a DX7 waits for its owner.
    for model in (each for each in MODELS if each not in (*DEMO_MODELS, "code25", "code61", "dx7")):
        yield _row("Backup", model, work, 1.05)
