"""Reading and writing a MicroBrute. Every write is permanent, and none is answered."""

from collections.abc import Collection
from itertools import count

from protocols.arturia.microbrute import frames
from protocols.arturia.microbrute.frames import HALF
from protocols.arturia.microbrute.parameters import END
from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Identity, Link
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image


class MicroBruteDriver(Driver):
    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._counter = count()

    async def _ask(self, body: bytes, answer: bytes, size: int) -> bytes:
        """What follows `answer` in the reply, which repeats the request's counter."""
        counter = next(self._counter)
        start = frames.frame(counter, answer)[:-1]
        (reply,) = await self.link.ask(
            frames.frame(counter, body), lambda m: len(m) == size and m.startswith(start)
        )
        return reply[len(start) : -1]

    async def _send(self, body: bytes) -> None:
        await self.link.send(frames.frame(next(self._counter), body))

    async def _read_half(self, index: int, offset: int) -> bytes:
        start = frames.sequence_half(index, offset, b"")[:4]
        reply = await self._ask(frames.sequence_query(index, offset), start, frames.SEQUENCE_SIZE)
        return reply[1:]

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if area.kind == "sequence":
            steps = await self._read_half(area.number - 1, 0)
            if END not in steps:
                steps += await self._read_half(area.number - 1, HALF)
            return frames.padded(steps)
        image: Image = {}
        for code in sorted(area.layout.addresses):
            if wanted is None or code in wanted:
                start = frames.write(code, 0)[:2]
                image[code] = (await self._ask(frames.query(code), start, frames.REPLY_SIZE))[0]
        return image

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if unknown := set(changed) - area.layout.addresses:
            raise UsageError(
                f"The {area.label} of a MicroBrute has nothing at address {min(unknown):04X}."
            )
        if area.kind == "sequence":
            frames.played(image)

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if area.kind != "sequence":
            for code in sorted(changed):
                await self._send(frames.write(code, image[code]))
            return
        index, steps = area.number - 1, frames.played(image)
        await self._send(frames.sequence_half(index, 0, steps[:HALF]))
        # Exactly 32 steps may leave the old second half. An empty one is a last resort.
        is_left = len(steps) == HALF and (await self._read_half(index, HALF))[0] != END
        if steps[HALF:] or is_left:
            await self._send(frames.sequence_half(index, HALF, steps[HALF:]))
