"""Notes and controllers: playing a test note, and hearing what the player does."""

import asyncio
from typing import NamedTuple

from knobdeck.midi.hub import Hub, Traffic
from knobdeck.midi.link import LINGER_SECONDS
from knobdeck.support.tasks import uninterrupted

NOTE_SECONDS = 0.4


class Touch(NamedTuple):
    kind: str
    """"note" or "cc"."""
    channel: int
    number: int

    @classmethod
    def of(cls, traffic: Traffic) -> "Touch | None":
        message = traffic.message
        kind = {0x9: "note", 0xB: "cc"}.get(message[0] >> 4)
        if traffic.outgoing or kind is None or (kind == "note" and message[2] == 0):
            return None
        return cls(kind, (message[0] & 0x0F) + 1, message[1])


async def next_touch(hub: Hub) -> Touch:
    """On any input that is open."""
    touches: asyncio.Queue[Touch] = asyncio.Queue()

    def hear(traffic: Traffic) -> None:
        if touch := Touch.of(traffic):
            touches.put_nowait(touch)

    disconnect = hub.traffic.connect(hear)
    try:
        return await touches.get()
    finally:
        disconnect()


async def play_note(hub: Hub, port: str, channel: int, note: int) -> None:
    """The note ends even if this is cancelled."""
    import mido

    async with hub.output(port) as output:
        output.send(
            bytes(mido.Message("note_on", channel=channel - 1, note=note, velocity=100).bytes())
        )
        try:
            await asyncio.sleep(NOTE_SECONDS)
        finally:
            output.send(bytes(mido.Message("note_off", channel=channel - 1, note=note).bytes()))
            await uninterrupted(asyncio.sleep(LINGER_SECONDS))
