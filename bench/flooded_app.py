"""The demo's SE-02 on screen, while it sends 3,000 knob movements a second."""

import asyncio
import itertools

from knobdeck import open_studio
from tui.app import KnobdeckApp

RATE = 3000


async def flood(studio) -> None:
    await studio.list_ports()
    wire = next(plug.wire for plug in studio.hub.backend.plugs if "SE-02" in plug.input)
    loop = asyncio.get_running_loop()
    start, sent = loop.time(), 0
    for burst in itertools.count():
        await asyncio.sleep(0.002)
        due = int((loop.time() - start) * RATE)
        wire.from_panel(bytes([0xB0, 115, (burst + n) % 128]) for n in range(due - sent))
        sent = due


async def main() -> None:
    async with open_studio(demo=True) as studio:
        app = KnobdeckApp(studio, "se02")
        app.main.remembered["follow"] = "off"
        flooding = asyncio.create_task(flood(studio))
        await app.run_to_end()
        flooding.cancel()


asyncio.run(main())
