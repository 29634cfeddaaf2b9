"""Sends live edits in the background. A value that changes again before its turn is sent once."""

import asyncio
from collections.abc import Callable

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Written
from knobdeck.editing.document import Document, Edits, Mark
from knobdeck.presets.preset import Preset
from knobdeck.support.tasks import report_bug
from protocols.kit.errors import DeviceError, KnobdeckError
from protocols.kit.parameters import Field

_LOOK_SECONDS = 0.02
Done = Callable[[KnobdeckError | None], None]


class Sender:
    """Each document has a lane, so that a setting that is being saved holds up no other edit."""

    def __init__(self, device: Device, done: Done) -> None:
        self._device, self._done = device, done
        self._lanes: dict[Document, _Lane] = {}

    def send(self, document: Document, edits: Edits) -> None:
        if document not in self._lanes:
            self._lanes[document] = _Lane(self._device, document, self._done)
        self._lanes[document].send(edits)

    async def finish(self) -> None:
        while running := [lane.task for lane in self._lanes.values() if lane.is_running]:
            await asyncio.wait(filter(None, running))
        for lane in self._lanes.values():
            if lane.task:
                lane.task.result()


class _Lane:
    def __init__(self, device: Device, document: Document, done: Done) -> None:
        self.task: asyncio.Task[None] | None = None
        self._device, self._document, self._done = device, document, done
        self._has_news = False
        self._writing: asyncio.Task[Written] | None = None
        self._quick_batch: set[Field] | None = None

    @property
    def is_running(self) -> bool:
        return self.task is not None and not self.task.done()

    def send(self, edits: Edits) -> None:
        for where, raw in edits.items():
            # Moved to the end: where two edits overlap, the later one must win.
            self._document.unsent.pop(where, None)
            self._document.unsent[where] = raw
            self._document.saving.discard(where)
        if self._writing and self._quick_batch is not None and self._quick_batch <= edits.keys():
            # Its values are stale already. The read-back that counts is that of the new ones.
            self._writing.cancel()
        if self._device.online:
            self._has_news = True
            if not self.is_running:
                self.task = asyncio.create_task(self._run())
                self.task.add_done_callback(report_bug)

    async def _run(self) -> None:
        document = self._document
        while self._has_news:
            try:
                await self._device.prepare_edit(document.area, document.unsent)
            except KnobdeckError as error:
                self._done(error)
                return
            self._has_news = False
            batch, written, failure = dict(document.unsent), None, None
            self._writing = writing = asyncio.create_task(self._write(document, batch))
            # One that starts with a read would never get to its write under a held key.
            is_quick = self._device.writes_at_once(document.area, batch)
            self._quick_batch = set(batch) if is_quick else None
            await self._see_through(writing, batch)
            if writing.cancelled():
                continue
            try:
                written = writing.result()
            except DeviceError as error:
                # The edits stay unsent, for when the device is back.
                self._done(error)
                return
            except KnobdeckError as error:
                failure = error
            _settle(document, batch, written)
            self._done(failure)

    async def _see_through(self, writing: "asyncio.Task[Written]", batch: Edits) -> None:
        """A newer setting does not wait while an older one is saved: one wait covers both."""
        document = self._document
        may_save_late = document.area.kind == "globals" and self._device.model.timing.commit
        while not writing.done():
            await asyncio.wait([writing], timeout=_LOOK_SECONDS if may_save_late else None)
            if may_save_late and self._device.turns.is_standing_aside and self._has_news:
                writing.cancel()
            elif may_save_late and self._device.turns.is_standing_aside and not document.saving:
                document.saving = set(batch)
                self._done(None)
        document.saving = set()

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
        refused = {at for where in finished for at in where.addresses}
        document.take({at: byte for at, byte in document.baseline.items() if at in refused})
    elif written.held:
        document.take(written.held)
    for where, raw in finished.items():
        if written and written.held is None:
            document.marks[where] = Mark.SENT
        elif written and where.read(written.held or {}) == raw:
            document.marks[where] = Mark.VERIFIED
        else:
            document.marks[where], document.refused[where] = Mark.FAILED, raw
