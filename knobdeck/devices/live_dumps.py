"""Live edits to a working preset that travels only whole, and slowly on a DIN cable.

A run of edits shares one read before it and one after. Between them goes only the newest dump,
or the controllers that set the values exactly.
"""

import asyncio
from collections.abc import Mapping

from knobdeck.devices.connection import Connection
from knobdeck.devices.memory import ATTEMPTS, Memory, Written
from knobdeck.devices.overtaken import Overtaken
from protocols.kit.errors import DeviceError
from protocols.kit.parameters import Field, Image

# Longer than a key takes to repeat. The panel may change what it does not report, so no longer.
_TRUST_SECONDS = 1.0
# Where a read is this quick, as over USB, each dump can have its own.
_QUICK_READ_SECONDS = 0.05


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
        self.overtaken = Overtaken(model, memory)
        self._playing: Image = {}
        self._epoch, self._trusted_until = -1, 0.0
        self._reads_quickly = False

    @property
    def _is_trusted(self) -> bool:
        return self._epoch == self._memory.epoch and self._now() < self._trusted_until

    def _trust(self, image: Image, epoch: int) -> None:
        seconds = _QUICK_READ_SECONDS if self._reads_quickly else _TRUST_SECONDS
        self._playing, self._epoch, self._trusted_until = image, epoch, self._now() + seconds

    def is_ready_for(self, fields: Mapping[Field, int]) -> bool:
        return self._is_trusted or bool(self._driver.controllers_for(fields))

    async def read(self) -> Image:
        """As the unit holds it. What was last seen counts as one of two reads that must agree."""
        for _ in range(ATTEMPTS - 1):
            epoch = self._memory.epoch
            try:
                return await self._read()
            except DeviceError:
                # While a knob is being turned no two reads agree, so the edit waits for it.
                if self._memory.epoch == epoch:
                    raise
        return await self._read()

    async def _read(self) -> Image:
        memory, start = self._memory, self._now()
        epoch, seen = memory.epoch, (self._playing, memory.last_seen)
        image = await memory.read(self._working)
        self._reads_quickly = self._now() - start < _QUICK_READ_SECONDS
        if image not in seen:
            image = await memory.read_surely(self._working, seen=image)
        self._trust(await self.overtaken.mended(image), epoch)
        return image

    async def edit(self, fields: Mapping[Field, int]) -> Written:
        try:
            written = await self._edit(fields)
        except Exception:
            self.overtaken.forget()
            raise
        self.overtaken.forget()
        return written

    async def _edit(self, fields: Mapping[Field, int]) -> Written:
        memory, working, selections = self._memory, self._working, self.overtaken.selections
        addresses = {at for field in fields for at in field.addresses}
        controllers = self._driver.controllers_for(fields)
        if not (controllers or self._is_trusted):
            await self.read()
        before, was_trusted = self._playing, self._is_trusted
        wanted = _with(before, fields) if before else {}
        if not controllers:
            self._driver.check(working, wanted, addresses)
        memory.foresee([])
        # A run of dumps stands in for reads only where those are slow.
        stands_in = was_trusted and not self._reads_quickly
        self._trust(wanted, memory.epoch if stands_in else -1)
        epoch = memory.epoch if was_trusted else -1
        for message in controllers:
            await self._link.send(message)
        if not controllers:
            self.overtaken.dumped = wanted
            await self._driver.write(working, wanted, addresses)
        await asyncio.sleep(self._pause)
        held = await memory.read(working)
        if self.overtaken.selections != selections:
            # They were meant for the program that was playing then.
            fields = {}
        is_right = _with(await self.overtaken.mended(held), fields) == held
        self._trust(held, epoch if is_right and held == wanted else -1)
        if not is_right:
            # Lost, or the unit ignores controllers. The careful way has retries.
            before = await self.read()
            return await memory.write(working, before, _with(self._playing, fields), None)
        # The rest of one read counts only where it agrees with what was known.
        sure = held if self._is_trusted else {at: held[at] for at in addresses}
        return Written(working, before, sure, sure)
