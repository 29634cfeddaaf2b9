"""A device's memory, reached by the safety rules.

Whatever is overwritten is on disk first, every write is read back, and a working preset that a
read has to replace is put back.
"""

import asyncio
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import asynccontextmanager
from typing import NamedTuple

from knobdeck.devices.connection import Connection
from knobdeck.disk.history import History
from knobdeck.disk.recovery import DISPLACED, Recovery
from knobdeck.presets.preset import Preset
from knobdeck.support.tasks import uninterrupted
from protocols.areas import Area
from protocols.errors import DeviceError, UsageError, VerifyError
from protocols.parameters import Image, differing

ATTEMPTS = 4
_MOST_READS = 6
_FIRST_MARK = 101


class Written(NamedTuple):
    area: Area
    before: Image
    wanted: Image
    held: Image | None
    """As read back; None where the device cannot be read."""

    @property
    def wrong(self) -> set[int]:
        return set() if self.held is None else differing(self.wanted, self.held)


class Archive(NamedTuple):
    history: History
    recovery: Recovery


class Memory:
    """The caller keeps to one operation at a time."""

    def __init__(
        self,
        connection: Connection,
        archive: Archive,
        name: Callable[[], str],
        announce: Callable[[str], None],
    ) -> None:
        self.borrowed: Image | None = None
        """The working preset's own content, while it serves as scratch space."""
        self.auditioned: Image | None = None
        """What was last sent to a working preset that cannot be read."""
        self._model, self._driver = connection.found.model, connection.driver
        self._link, self._archive = connection.link, archive
        self._name, self._announce = name, announce
        self._recalled: Image | None = None
        self._neighbours_kept: set[Area] = set()
        self._first_seen: dict[Area, Image] = {}

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if area.read_by_recall:
            async with self.borrowing_working():
                return await self._recall(area)
        if not area.readable:
            return dict(self.auditioned or {})
        self._announce(f"Reading {area.label}")
        image = await self._driver.read(area, wanted)
        if not self._model.working.readable:
            self._first_seen.setdefault(area, image)
        return image

    async def read_as_found(self, area: Area) -> Image:
        """Like `read`, but a borrowed working preset is given as it was before the borrowing."""
        if area is self._model.working and self.borrowed:
            return self.borrowed
        return await self.read(area)

    async def read_surely(
        self, area: Area, wanted: Collection[int] | None = None, seen: Image | None = None
    ) -> Image:
        """For content that will be written somewhere. With no checksum, two reads must agree.

        An earlier read, `seen`, counts as one of them.
        """
        if area is self._model.working and self.borrowed:
            return self.borrowed
        return await self._read_twice(area, wanted, seen)

    async def _read_twice(
        self, area: Area, wanted: Collection[int] | None = None, seen: Image | None = None
    ) -> Image:
        if (self._model.checksummed and not area.read_by_recall) or not area.readable:
            return await self.read(area, wanted)
        async with self.borrowing_working(area.read_by_recall):
            reads = [seen or await self.read(area, wanted), await self.read(area, wanted)]
            if reads[0] == reads[1]:
                return reads[0]
            votes: dict[int, Counter[int | None]] = defaultdict(Counter)
            disputed = reads[0].keys() | reads[1].keys()
            for attempt in range(_MOST_READS):
                image = reads[attempt] if attempt < 2 else await self.read(area, disputed)
                for address in disputed:
                    votes[address][image.get(address)] += 1
                disputed = {address for address in disputed if max(votes[address].values()) < 2}
                if not disputed:
                    agreed = {address: v.most_common(1)[0][0] for address, v in votes.items()}
                    return {address: byte for address, byte in agreed.items() if byte is not None}
        raise DeviceError(f"{self._model.name} gives its {area.label} differently each time.")

    def check(self, area: Area, before: Image, wanted: Image) -> None:
        """Raise UsageError if `write` could not send this."""
        if not area.readable and not area.layout.addresses <= wanted.keys():
            raise UsageError(
                f"The {area.label} of a {self._model.name} cannot be read, so it can only be "
                "replaced whole. Name a slot instead (--slot)."
            )
        self._driver.check(area, wanted, differing(wanted, before))

    def can_write_alone(self, area: Area, values: Image) -> bool:
        try:
            self.check(area, {}, values)
        except UsageError:
            return False
        return True

    async def keep(self, area: Area, image: Image, reason: str) -> None:
        if image:
            preset = Preset(self._model, area, image)
            await asyncio.to_thread(self._archive.history.keep, preset, self._name(), reason)

    async def write(self, area: Area, before: Image, wanted: Image, reason: str | None) -> Written:
        """With a `reason`, `before` is the whole area and goes to the history."""
        self.check(area, before, wanted)
        changed = differing(wanted, before)
        if not area.readable:
            await self._driver.write(area, wanted, wanted.keys())
            self.auditioned = wanted
            return Written(area, before, wanted, None)
        # Such a device may answer a slot's read with an audition that was never stored.
        unsure = area.kind == "slot" and not self._model.working.readable
        if not changed and not unsure:
            return Written(area, before, wanted, before)
        if unsure and (seen := self._first_seen.pop(area, before)) != before:
            await self.keep(area, seen, reason or "write")
        if reason and changed:
            await self._keep_neighbours(area)
            await self.keep(area, before, reason)
        async with self.borrowing_working(area.write_by_store):
            held = await self._write_until_held(area, before, wanted)
        if unsure:
            self._first_seen.pop(area, None)
            if self.auditioned not in (None, wanted):
                await self.write(self._model.working, {}, dict(self.auditioned or {}), None)
        if area is self._model.working:
            # The player may be turning other knobs meanwhile; that is no failure of ours.
            wanted = held | {address: wanted[address] for address in changed}
        return Written(area, before, wanted, held)

    async def _keep_neighbours(self, area: Area) -> None:
        """Once a connection is enough: a later write to one of them keeps it anyway."""
        for other in self._model.slots if area.is_number_doubtful else ():
            if abs(other.number - area.number) == 1 and other not in self._neighbours_kept:
                try:
                    await self.keep(
                        other, await self.read_surely(other), f"a write to {area.label}"
                    )
                except VerifyError:
                    if not other.may_be_silent:
                        raise
                self._neighbours_kept.add(other)

    async def _write_until_held(self, area: Area, held: Image, wanted: Image) -> Image:
        changed = wrong = differing(wanted, held)
        live = area is self._model.working
        for attempt in range(ATTEMPTS):
            if attempt:
                self._link.slow_down()
            self._announce(f"Writing {area.label}")
            if area.write_by_store:
                await self._store(area, wanted)
            else:
                self._recalled = None
                await self._driver.write(area, wanted, wrong or wanted.keys())
            if area.kind in ("working", "globals"):
                # Only the bytes asked about count: the rest of a reply is read just once.
                answer = await self.read(area, changed)
                held = {at: byte for at, byte in held.items() if at not in changed}
                held |= {at: answer[at] for at in changed if at in answer}
            else:
                held = await self.read(area)
            wrong = differing(wanted, held) & (changed if live else wanted.keys())
            if not wrong:
                break
        return held

    async def _store(self, slot: Area, image: Image) -> None:
        """Only a working preset that reads back right is stored."""
        working = self._model.working
        before = self._recalled or await self._read_twice(working)
        if not (await self.write(working, before, before | image, None)).wrong:
            self._announce(f"Storing {slot.label}")
            await self._driver.store(slot)

    async def recall(self, slot: Area) -> Written:
        working = self._model.working
        before = await self.read_surely(working)
        await self.keep(working, before, f"recall of {slot.label}")
        wanted = None if slot.read_by_recall else await self.read_surely(slot)
        if wanted is not None and not slot.selectable:
            return await self.write(working, before, before | wanted, None)
        async with self.borrowing_working(before=before, keep_result=True):
            try:
                held = await self._recall(slot)
            except (UsageError, VerifyError):
                if wanted is None:
                    raise
                held = await self._read_twice(working)
            # A slot that can be read shows whether the right one arrived, and can be sent instead.
            written = await self.write(working, held, wanted or held, None)
        return Written(working, before, written.wanted, written.held)

    async def _recall(self, slot: Area) -> Image:
        """No device confirms a recall, so a mark is left in the working preset for it to wipe."""
        working, marker = self._model.working, self._model.marker
        assert marker is not None, "a model with selectable slots declares a marker"
        for attempt in range(ATTEMPTS + 2):
            mark: Image = {}
            marker.field.write(mark, _FIRST_MARK + attempt)
            if differing(mark, await self._write_until_held(working, {}, mark)):
                break
            await self._driver.recall(slot)
            await asyncio.sleep(0.1 * attempt)
            self._announce(f"Reading {slot.label}")
            if differing(mark, await self._driver.read(working, mark.keys())):
                image = await self._driver.read(working)
                if differing(mark, image):
                    self._recalled = image
                    return image
        raise VerifyError(f"{self._model.name} did not switch to {slot.label}.")

    @asynccontextmanager
    async def borrowing_working(
        self, needed: bool = True, *, before: Image | None = None, keep_result: bool = False
    ) -> AsyncIterator[None]:
        """Inside the block the working preset is scratch space. Blocks may nest."""
        if self.borrowed or not needed:
            yield
            return
        working = self._model.working
        saved = before or await self.read_surely(working)
        preset = Preset(self._model, working, saved)
        guarding = asyncio.ensure_future(
            asyncio.to_thread(self._archive.recovery.guard, preset, self._name(), DISPLACED)
        )
        self.borrowed, self._recalled, finished = saved, saved, False

        async def put_back() -> None:
            safeguard = await guarding
            try:
                if self._recalled != saved and not (finished and keep_result):
                    await self._put_back(saved)
            except BaseException:
                safeguard.abandon()
                raise
            safeguard.discard()

        try:
            await asyncio.shield(guarding)
            yield
            finished = True
        finally:
            try:
                await uninterrupted(put_back())
            finally:
                self.borrowed = self._recalled = None

    async def _put_back(self, saved: Image) -> None:
        working = self._model.working
        # What was last recalled is only a guess at what to send; the whole is read back.
        held = self._recalled or await self.read(working)
        for _ in range(ATTEMPTS):
            self._announce("Putting the working preset back")
            if wrong := differing(saved, held):
                await self._driver.write(working, saved, wrong)
            held = await self._driver.read(working)
            if not differing(saved, held):
                return
            self._link.slow_down()
        raise VerifyError(
            f"{self._model.name} did not take its working preset back. It is safe on disk: "
            f"knobdeck recover {self._name()}"
        )
