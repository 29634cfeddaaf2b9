"""Reading and writing a model whose memories are addressed directly."""

import asyncio
from collections.abc import Collection, Sequence
from functools import partial

from protocols.arturia import frames
from protocols.arturia.direct.wire import Wire
from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Identity, Link
from protocols.kit.errors import NoReplyError, UsageError
from protocols.kit.parameters import Image, differing

_TRIES = 5
_BACK_OFF_SECONDS = 0.02


class DirectDriver(Driver):
    burst = 1
    """How many queries may be under way at once."""
    read_back_seconds = 0.0
    """How long the last write needs before it reads back."""
    before_store_seconds = 0.0

    def __init__(self, wire: Wire, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self.wire = wire

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        known = area.layout.addresses
        return await self._read(area, known if wanted is None else known.intersection(wanted))

    async def _read(self, area: Area, addresses: Collection[int]) -> Image:
        memory, starts = self.wire.memory_of(area), self.wire.starts(addresses)
        image: Image = {}
        for first in range(0, len(starts), self.burst):
            some = starts[first : first + self.burst]
            try:
                image |= await self._ask(memory, some)
            except NoReplyError:
                # Among a thousand queries, a poor cable will lose one several times in a row.
                if not image:
                    raise
            for lost in [at for at in some if at not in image]:
                image |= await self._ask(memory, [lost])
            self.link.progress(first + len(some), len(starts))
        return image

    async def _ask(self, memory: int, addresses: Sequence[int], doubtful: bool = False) -> Image:
        """Only the last is sure to be in it. Events and ACKs are told apart by the address."""
        *others, last = queries = [self.wire.query(memory, at) for at in addresses]
        heads = {
            frames.HEADER + bytes([query[6] + 1]) + query[7:-1]: at
            for query, at in zip(queries, addresses, strict=True)
        }
        size, *_, last_head = len(last) - 1, *heads
        for query in others:
            await self.link.tell(query)
        replies = await self.link.ask(
            last,
            partial(self._is_reply, heads, size),
            complete=lambda replies: replies[-1].startswith(last_head),
            doubtful=doubtful,
        )
        image: Image = {}
        for reply in replies:
            image |= self.wire.image(heads[reply[:size]], reply[size:-1])
        return image

    def _is_reply(self, heads: dict[bytes, int], size: int, message: bytes) -> bool:
        at = heads.get(message[:size])
        return at is not None and (len(message) == size + 2 or at in self.wire.texts)

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        # Some units store a write to any address, and keep their test modes there.
        if strays := set(changed) - area.layout.addresses:
            raise UsageError(f"The {area.label} has no address {min(strays):04X} to write to.")
        for at in self.wire.texts.keys() & changed:
            if not all(each in image for each in self.wire.texts[at]):
                raise UsageError("A name can only be written whole.")

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if area.slot is None or not self.wire.store_seconds:
            await self._send(area, image, changed)
            return
        # What did not arrive must not be stored half done. The read-back will then tell.
        for attempt in range(_TRIES):
            await asyncio.sleep(attempt * _BACK_OFF_SECONDS)
            await self._send(area, image, changed)
            held = await self._read(area, changed)
            if not (changed := differing({at: image[at] for at in changed}, held)):
                await asyncio.sleep(self.before_store_seconds)
                store = frames.frame(frames.STORE, self.wire.memory_of(area))
                await self.link.send(store, settle=self.wire.store_seconds)
                return

    async def _send(self, area: Area, image: Image, changed: Collection[int]) -> None:
        messages = list(self.wire.values(self.wire.memory_of(area), image, changed))
        for done, message in enumerate(messages, 1):
            await self.link.send(message, settle=self.read_back_seconds * (done == len(messages)))
            self.link.progress(done, len(messages))
