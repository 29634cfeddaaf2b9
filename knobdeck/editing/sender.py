"""Sends live edits in the background. A value that changes again before its turn is sent once."""

import asyncio
from collections.abc import Callable

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Written
from knobdeck.editing.document import Document, Edits, Mark
from knobdeck.presets.preset import Preset
from protocols.errors import DeviceError, KnobdeckError
from protocols.parameters import Field


class Sender:
    def __init__(self, device: Device, done: Callable[[KnobdeckError | None], None]) -> None:
        self._device, self._done = device, done
        self._queue: dict[Document, None] = {}
        self._task: asyncio.Task[None] | None = None
        self._writing: asyncio.Task[Written] | None = None
        self._in_flight: tuple[Document | None, set[Field]] = (None, set())

    def send(self, document: Document, edits: Edits) -> None:
        for where, raw in edits.items():
            # Moved to the end: where two edits overlap, the later one must win.
            document.unsent.pop(where, None)
            document.unsent[where] = raw
        if self._writing and self._in_flight[0] is document and self._in_flight[1] <= edits.keys():
            # Its values are stale already. The read-back that counts is that of the new ones.
            self._writing.cancel()
        if self._device.online:
            self._queue[document] = None
            if self._task is None or self._task.done():
                self._task = asyncio.create_task(self._run())

    async def finish(self) -> None:
        while self._task and not self._task.done():
            await asyncio.wait([self._task])
        if self._task:
            self._task.result()

    async def _run(self) -> None:
        while self._queue:
            document = next(iter(self._queue))
            del self._queue[document]
            batch, written, failure = dict(document.unsent), None, None
            self._writing = asyncio.create_task(self._write(document, batch))
            # One that starts with a read would never get to its write under a held key.
            is_quick = self._device.writes_at_once(document.area, batch)
            self._in_flight = (document if is_quick else None, set(batch))
            await asyncio.wait([self._writing])
            if self._writing.cancelled():
                continue
            try:
                written = self._writing.result()
            except DeviceError as error:
                # The edits stay unsent, for when the device is back.
                self._queue.clear()
                self._done(error)
                return
            except KnobdeckError as error:
                failure = error
            _settle(document, batch, written)
            self._done(failure)

    async def _write(self, document: Document, batch: Edits) -> Written:
        if document.area.slot is None:
            return await self._device.edit(document.area, batch)
        audition = Preset(self._device.model, document.area, dict(document.image))
        return (await self._device.write(audition)).writes[0]


def _settle(document: Document, batch: Edits, written: Written | None) -> None:
    finished = {where: raw for where, raw in batch.items() if document.unsent.get(where) == raw}
    for where in finished:
        del document.unsent[where]
    if written is None:
        document.take({at: document.stored[at] for where in finished for at in where.addresses})
    elif written.held:
        document.take(written.held)
    for where, raw in finished.items():
        if written and written.held is None:
            document.marks[where] = Mark.SENT
        elif written and where.read(written.held or {}) == raw:
            document.marks[where] = Mark.VERIFIED
        else:
            document.marks[where], document.refused[where] = Mark.FAILED, raw
