"""Backups, and a held key."""

import asyncio
import time
from collections.abc import Iterator

from bench import figures
from bench.bare_loops import BARE, minilab_value_by_value, pocket_by_the_clock
from bench.cables import Cable, plug_in, studio_of, timed
from knobdeck import Scale, back_up, back_up_all, find_model
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.emulation.demo import DEMO_MODELS

KEY_REPEAT_SECONDS = 1 / 30
SLOW_REPLY_SECONDS = 0.05


async def _bare(model: str, loop=None) -> float:
    return await timed((loop or BARE[model])(Cable(plug_in(EmulatedBackend(), model))))


async def _backup(model: str) -> float:
    async with studio_of(model) as ((device,), _, folder):
        return await timed(back_up(device, folder))


async def _all_at_once() -> float:
    async with studio_of(*DEMO_MODELS) as (devices, _, folder):
        return await timed(back_up_all(devices, folder))


async def _held_key(model: str) -> float:
    """Round trips from the last key to the device holding its value, on a slow device."""
    async with studio_of(model) as ((device,), (plug,), _):
        editor = DeviceEditor(device)
        await editor.load()
        plug.emulator.reply_delay = SLOW_REPLY_SECONDS
        parameter = max(
            (
                p
                for p in editor.preset.area.layout.raws(editor.preset.image)
                if isinstance(p.type, Scale)
            ),
            key=lambda parameter: len(parameter.type.raws),
        )
        area = editor.preset.area
        round_trip = await timed(device.peek(area, parameter.field.addresses))
        moments, memory = [], plug.emulator.memory["working"]
        last = bytes(memory)

        def note_change(_: bytes) -> None:
            nonlocal last
            if memory != last:
                last = bytes(memory)
                moments.append(time.perf_counter())

        plug.received.connect(note_change)
        lags = []
        for steps in (100, 21, 22, 23, 24):
            for step in range(steps):
                await asyncio.sleep(KEY_REPEAT_SECONDS)
                editor.change({parameter: parameter.type.raws[step % len(parameter.type.raws)]}, 1)
            released = time.perf_counter()
            await editor.finish()
            lags.append((moments[-1] - released) / round_trip)
        return max(lags)


def measure() -> Iterator[str]:
    alone = {}
    for model in DEMO_MODELS:
        alone[model], bare = asyncio.run(_backup(model)), asyncio.run(_bare(model))
        yield figures.ratio(f"Backup, {find_model(model).name}", alone[model], bare, "s", 1.05)
    for model, loop, against, least in (
        ("pocket-control", pocket_by_the_clock, "200 ms a preset", 8),
        ("minilab2", minilab_value_by_value, "a query for each value", 4),
    ):
        work = f"Backup, {find_model(model).name}, against {against}"
        yield figures.speed_up(work, alone[model], asyncio.run(_bare(model, loop)), "s", least)
    yield figures.ratio(
        "`backup --all`", asyncio.run(_all_at_once()), max(alone.values()), "s", 1.1
    )
    worst = max(asyncio.run(_held_key(model)) for model in DEMO_MODELS)
    yield figures.limit("Held key: last value on the device, worst model", worst, "round trips", 2)
