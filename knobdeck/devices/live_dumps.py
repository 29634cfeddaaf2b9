"""Live edits to a working preset that travels only whole, and slowly on a DIN cable.

A run of edits shares one read before it and one after. Between them goes only the newest dump,
or the controllers that set the values exactly.
"""

import asyncio
from collections.abc import Mapping

from knobdeck.devices.connection import Connection
from knobdeck.devices.memory import Memory, Written
from protocols.kit.parameters import Field, Image

# Longer than a key takes to repeat. The panel may change what it does not report, so no longer.
_TRUST_SECONDS = 1.0


def _with(image: Image, fields: Mapping[Field, int]) -> Image:
    image = dict(image)
    for field, raw in fields.items():
        field.write(image, raw)
    return image


class LiveDumps:
    """The caller holds the device. An `edit` may be cancelled, if a newer one includes it."""

    def __init__(self, connection: Connection, memory: Memory) -> None:
        model = connection.found.model
        self._working, self._pause = model.working, model.timing.live_pause
        self._driver, self._link, self._memory = connection.driver, connection.link, memory
        self._now = asyncio.get_running_loop().time
        self._playing: Image = {}
        self._epoch, self._trusted_until = -1, 0.0

    @property
    def _is_trusted(self) -> bool:
        return self._epoch == self._memory.epoch and self._now() < self._trusted_until

    def _trust(self, image: Image, epoch: int) -> None:
        self._playing, self._epoch, self._trusted_until = image, epoch, self._now() + _TRUST_SECONDS

    def is_ready_for(self, fields: Mapping[Field, int]) -> bool:
        return self._is_trusted or bool(self._driver.controllers_for(fields))

    async def read(self) -> Image:
        """What was last seen counts as one of the two reads that must agree."""
        epoch, seen = self._memory.epoch, (self._playing, self._memory.last_seen)
        if (image := await self._memory.read(self._working)) not in seen:
            image = await self._memory.read_surely(self._working, seen=image)
        self._trust(image, epoch)
        return image

    async def edit(self, fields: Mapping[Field, int]) -> Written:
        memory, working = self._memory, self._working
        addresses = {at for field in fields for at in field.addresses}
        controllers = self._driver.controllers_for(fields)
        if not (controllers or self._is_trusted):
            await self.read()
        before, was_trusted = self._playing, self._is_trusted
        wanted = _with(before, fields) if before else {}
        if not controllers:
            self._driver.check(working, wanted, addresses)
        memory.foresee([])
        self._trust(wanted, epoch := memory.epoch if was_trusted else -1)
        for message in controllers:
            await self._link.send(message)
        if not controllers:
            await self._driver.write(working, wanted, addresses)
        await asyncio.sleep(self._pause)
        held = await memory.read(working)
        self._trust(held, epoch if held == wanted else -1)
        if _with(held, fields) != held:
            # Lost, or the unit ignores controllers. The careful way has retries.
            before = await self.read()
            return await memory.write(working, before, _with(before, fields), None)
        # The rest of one read counts only where it agrees with what was known.
        sure = held if self._is_trusted else {at: held[at] for at in addresses}
        return Written(working, before, sure, sure)
