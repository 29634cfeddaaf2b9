"""The least that a backup can do: literal requests, the advised pauses, a wait for each reply."""

import asyncio
from collections.abc import Awaitable, Callable

from bench.cables import Cable
from knobdeck import find_model


async def _graphite(cable: Cable) -> None:
    for index in (0x7F, *range(30)):
        await cable.ask("F0 00 20 6B 02 05", index, 0, until=b"\xf0\x05")


async def _pocket(cable: Cable) -> None:
    await cable.ask("F0 00 20 20 14 00 56 00 00")
    for slot in range(128):
        await cable.ask("F0 00 20 20 14 00 26", slot, 0)


async def pocket_by_the_clock(cable: Cable) -> None:
    for slot in range(128):
        cable.send("F0 00 20 20 14 00 26", slot, 0)
        await asyncio.sleep(0.2)


async def _se02(cable: Cable) -> None:
    patches = [(5, 0), *((6, n) for n in range(128))]
    sequences = [
        (0x10, 0),
        (0x20, 0),
        *((0x11, n) for n in range(128)),
        *((0x21, n) for n in range(16)),
    ]
    blocks = [
        (*patch, start, min(64, 240 - start)) for patch in patches for start in range(0, 240, 64)
    ]
    blocks += [(*each, 0, 144) for each in sequences] + [(0, 0, 0, 16), (2, 0, 0, 16)]
    for first, second, start, size in blocks:
        body = [first, second, *divmod(start, 128), 0, 0, *divmod(size, 128)]
        await cable.ask("F0 41 10 00 00 00 44 11", *body, -sum(body) % 128)


async def _minilab(cable: Cable) -> None:
    head, pads = "F0 00 20 6B 7F 42", (0x70, 16)
    runs = [(0x01, 14), (0x30, 6), (0x40, 2), (0x50, 1), pads]
    for item in (0x06, 0x19, 0x1A, 0x1B, 0x1D, 0x1E):
        await cable.ask(head, 1, 0, 0x40, item)
    for memory in range(9):
        for param, run in [*((param, run) for param in range(1, 7) for run in runs), (0x11, pads)]:
            await cable.ask(head, 0x0B, memory, param, 0, *run)


async def minilab_value_by_value(cable: Cable) -> None:
    model = find_model("minilab2")
    for memory, area in [(0, model.globals), *enumerate((model.working, *model.slots))]:
        for address in area.layout.addresses:
            await cable.ask("F0 00 20 6B 7F 42", 1, memory, address & 0xFF, address >> 8)


async def _code(cable: Cable) -> None:
    head = "F0 00 01 05 7F 31 05"
    cable.send(head, 0x6D, 0, 1, 1)
    for preset in range(13):
        await cable.ask(head, 0x62, preset)
    for setting in (0, *range(4, 17)):
        await cable.ask(head, 0x6B, 0, 2, 0, setting)


BARE: dict[str, Callable[[Cable], Awaitable[None]]] = {
    "graphite49": _graphite,
    "pocket-control": _pocket,
    "se02": _se02,
    "minilab2": _minilab,
    "code49": _code,
}
