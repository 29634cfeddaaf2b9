"""A key held for three seconds, on synths that take only whole dumps, behind a DIN cable."""

import asyncio
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import figures
from knobdeck import Studio, find_model
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.support.folders import Folders
from knobdeck.testing.clock import run_on_virtual_time
from protocols.kit.emulator import DIN_BYTE_SECONDS
from protocols.kit.packing import packed_size
from protocols.kit.parameters import image_of

_REPEAT_SECONDS, _PRESSES = 1 / 30, 90


async def _hold(model_id: str, name: str, is_listing: bool = False) -> tuple[float, float, float]:
    """Seconds until the unit has a first value, between two at most, and until the last."""
    model, backend, now = find_model(model_id), EmulatedBackend(), asyncio.get_running_loop().time
    emulator, parameter = model.emulator().behind_an_interface(), model.working.layout.by_id[name]
    arrivals: dict[int | None, float] = {}
    backend.plug(emulator)
    with TemporaryDirectory() as folder:
        async with Studio(backend, Folders(*[Path(folder)] * 3), locks=False) as studio:
            await (editor := DeviceEditor(await studio.connect(model_id))).load()

            def note(message: bytes) -> None:
                raw = parameter.raw(image_of(emulator.memory["working"]))
                arrivals.setdefault(raw, now() + len(message) * DIN_BYTE_SECONDS)

            listing = asyncio.create_task(editor.list_slots(model.slots[: 20 * is_listing]))
            await asyncio.sleep(1)
            receive = emulator.receive
            emulator.receive = lambda message: (receive(message), note(message))[0]
            arrivals[parameter.raw(editor.preset.image)] = start = now()
            for press in range(_PRESSES):
                editor.change({parameter: 1 + press})
                released = now()
                await asyncio.sleep(_REPEAT_SECONDS)
            await editor.finish()
            await listing
    _, *times = arrivals.values()
    return times[0] - start, max(b - a for a, b in pairwise(times)), times[-1] - released


def measure() -> Iterator[str]:
    for model_id, name in (
        ("minilogue", "filter.cutoff"),
        ("minilogue-xd", "filter.cutoff"),
        ("minilogue-xd", "amp.velocity"),
    ):
        model = find_model(model_id)
        dump = 1000 * DIN_BYTE_SECONDS * (packed_size(len(model.working.layout.addresses)) + 8)
        # Cable time dwarfs ours, so the virtual clock shows it without noise.
        first, gap, last = (1000 * each for each in run_on_virtual_time(_hold(model_id, name)))
        work = f"Held key on DIN, {model.name} {name}"
        yield figures.ratio(f"{work}: first value, against one dump", first, dump, "ms", 2.1)
        yield figures.ratio(f"{work}: longest gap", gap, dump, "ms", 1.1)
        yield figures.ratio(f"{work}: last value", last, dump, "ms", 2.1)
        first, gap, _ = (1000 * each for each in run_on_virtual_time(_hold(model_id, name, True)))
        work += ", while the slots are listed"
        yield figures.ratio(f"{work}: first value", first, dump, "ms", 3.2)
        yield figures.ratio(f"{work}: longest gap", gap, dump, "ms", 1.1)
