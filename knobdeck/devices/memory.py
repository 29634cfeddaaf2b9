"""A device's memory, reached by the safety rules.

Whatever is overwritten is on disk first, every write is read back, and a working preset that a
read has to replace is put back.
"""

import asyncio
import zlib
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Iterable, Sequence
from contextlib import AbstractContextManager, asynccontextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import NamedTuple

from knobdeck.devices.agreement import read_until_agreed
from knobdeck.devices.connection import Connection
from knobdeck.devices.rules import check_recallable, source_of
from knobdeck.presets.preset import Preset
from knobdeck.sharing.custody import ORIGIN, Custody
from knobdeck.storage.history import History
from knobdeck.storage.recovery import DISPLACED, Recovery
from knobdeck.support.tasks import uninterrupted
from protocols.kit.areas import Area
from protocols.kit.driver import Event
from protocols.kit.errors import DeviceError, UsageError, VerifyError, an
from protocols.kit.files import Meaning
from protocols.kit.parameters import Image, Layout, differing

ATTEMPTS = 4
_FIRST_MARK = 101
# One bad byte on the cable spoils up to seven of packed data.
_MOST_DAMAGED = 7
_UNKNOWN_AUDITION = "unknown"


class Plan(NamedTuple):
    """A write that has passed every check."""

    area: Area
    before: Image
    wanted: Image
    reason: str | None = None
    """With one, `before` is the whole area and goes to the history."""
    withheld: frozenset[int] = frozenset()
    """Addresses that were asked to change, but that this device is never sent."""

    @property
    def changed(self) -> set[int]:
        return differing(self.wanted, self.before)


class Written(NamedTuple):
    area: Area
    before: Image
    wanted: Image
    held: Image | None
    """As read back; None where the device cannot be read."""
    withheld: frozenset[int] = frozenset()
    remark: str = ""
    """The driver's, for the owner."""

    @property
    def result(self) -> Image:
        """What the area holds now, as far as is known."""
        return self.wanted if self.held is None else self.held

    @property
    def wrong(self) -> set[int]:
        return set() if self.held is None else differing(self.wanted, self.held)


class Archive(NamedTuple):
    history: History
    recovery: Recovery
    journals: Path
    copies: Path


def _digest(image: Image) -> str:
    return f"{zlib.crc32(repr(sorted(image.items())).encode()):08x}"


def _in_form_of(held: Image, wanted: Image, layout: Layout) -> Image:
    """Where a device may rewrite a value into another form, the one that it has chosen."""
    fields = (p.field for p in layout if p.field.has_two_forms)
    alike: dict[int, bool] = {}
    for field in fields:
        for at in field.addresses:
            alike[at] = alike.get(at, True) and field.read(held) == field.read(wanted)
    return wanted | {at: held[at] for at, is_alike in alike.items() if is_alike and at in held}


def _passes_through(area: Area) -> bool:
    """A write to it goes by way of the working preset, which is then put back."""
    return area.write_by_store and area.readable


class Memory:
    """The caller keeps to one operation at a time."""

    def __init__(
        self,
        connection: Connection,
        archive: Archive,
        custody: Custody,
        name: Callable[[], str],
        announce: Callable[[str], None],
        wait: Callable[[float, bool], Awaitable[None]],
    ) -> None:
        """`wait` takes seconds, and whether live edits may go on meanwhile."""
        self.borrowed: Image | None = None
        """The working preset's own content, while it serves as scratch space."""
        self.auditioned: Image | None = None
        """What we last sent to a working preset that cannot be read."""
        self.epoch = 0
        """Goes up whenever the device's content may have changed."""
        self.last_seen: Image = {}
        """What the last read of the working preset gave."""
        self._model, self._driver = connection.found.model, connection.driver
        self._link, self._archive, self._custody = connection.link, archive, custody
        self._name, self._announce, self._wait = name, announce, wait
        self._recalled: Image | None = None
        self._neighbours_kept: set[Area] = set()
        self._first_seen: dict[Area, Image] = {}
        self._is_only_copy = any(source_of(self._model, a) is not a for a in self._model.slots)
        """The working preset, as found, may be all that can be had of a slot."""

    def forget(self, keys: Collection[str]) -> None:
        """Another process has changed the areas with these keys."""
        self.epoch += 1
        self.auditioned = None if self._model.working.key in keys else self.auditioned
        self._neighbours_kept = {area for area in self._neighbours_kept if area.key not in keys}
        self._first_seen = {a: image for a, image in self._first_seen.items() if a.key not in keys}

    def foresee(self, areas: Iterable[Area]) -> None:
        """Call before raw messages that change these areas."""
        areas = [*areas, self._model.working]
        self._tell_others(areas)
        self.forget([area.key for area in areas])
        if self._model.working.is_write_only:
            self._note_audition(_UNKNOWN_AUDITION)

    def changing(self, force: bool) -> AbstractContextManager[None]:
        """The reads in the block are for a write. The outermost block says whether it is forced."""
        return nullcontext()

    def end_operation(self) -> None:
        """The outermost one has ended, so whatever was read in it may go stale."""

    def take(self, event: Event) -> str:
        """The panel has sent this. Returns what its owner should know."""
        self.epoch += 1
        return ""

    def note_sent(self, meaning: Meaning) -> None:
        """This has gone to the device raw."""

    def is_at_hand(self, area: Area) -> bool:
        """Whether it can be known without anybody pressing a button."""
        return True

    def known(self, area: Area) -> Image:
        """What is believed of an area that cannot be asked for. It may be nothing."""
        return {}

    def origin_of(self, area: Area) -> str:
        """How old that belief is, as in "received 3 days ago"."""
        return ""

    def remarks_on(self, areas: Iterable[Area], force: bool) -> list[str]:
        """What to say before these are written. Raises if more than they would be lost."""
        return []

    async def read_whole(self, area: Area) -> Image:
        """Like `read_surely`, where a change cannot do without the content."""
        return await self.read_surely(area)

    def note_origin(self, slot: Area) -> None:
        """The working preset is now the same as this slot."""
        self._custody.ledger.origin = slot.key
        self._custody.foresee([ORIGIN])

    def _tell_others(self, areas: Collection[Area]) -> None:
        self.epoch += 1
        is_saved = any(area is not self._model.working for area in areas)
        self._custody.foresee((area.key for area in areas), self._model.timing.commit * is_saved)

    def _note_audition(self, digest: str) -> None:
        self._custody.ledger.audition = digest
        self._custody.write_down()

    def borrows_throughout(self, area: Area, writing: bool) -> bool:
        """A device that saves late gets its working preset back before the wait."""
        stores = writing and _passes_through(area) and not self._model.timing.commit
        return area.read_by_recall or stores

    async def _until_saved(self) -> None:
        """Until then a slot still reads as it was, and a recall can undo a global setting."""
        if seconds := self._custody.seconds_until_saved:
            await self._wait(seconds, not self.borrowed)

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if area.slot is not None:
            await self._until_saved()
        if area.read_by_recall:
            async with self.borrowing_working():
                if area.selectable:
                    return await self._recall(area)
                self._recalled = None
                self._announce(f"Reading {area.label}")
                return await self._driver.read(area, wanted)
        if not (area := source_of(self._model, area)).readable:
            return dict(self.auditioned or {})
        self._announce(f"Reading {area.label}")
        image = await self._driver.read(area, wanted)
        if area is self._model.working:
            self.last_seen = dict(image)
        if self._model.working.is_write_only:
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
        area = source_of(self._model, area)
        if (self._model.checksummed and not area.read_by_recall) or not area.readable:
            return await self.read(area, wanted)
        async with self.borrowing_working(area.read_by_recall):
            image = await read_until_agreed(partial(self.read, area), wanted, seen)
        if image is None:
            raise DeviceError(f"{self._model.name} gives its {area.label} differently each time.")
        return image

    def plan(self, area: Area, before: Image, wanted: Image, reason: str | None = None) -> Plan:
        """Raises UsageError if this could not be sent."""
        if not source_of(self._model, area).readable and area.layout.addresses - wanted.keys():
            raise UsageError(
                f"The {area.label} of {an(self._model.name)} cannot be read, so it can only be "
                "replaced whole. Name a slot instead (--slot)."
            )
        wanted = area.layout.tidy(wanted)
        sendable = self._sendable(area, wanted)
        withheld = frozenset(differing(wanted, before) - sendable.keys())
        plan = Plan(area, before, sendable, reason, withheld)
        self._driver.check(area, sendable, plan.changed)
        return plan

    def _sendable(self, area: Area, image: Image) -> Image:
        unwritten = self._driver.unwritten(area)
        return {at: b for at, b in image.items() if at not in unwritten} if unwritten else image

    def can_write_alone(self, area: Area, values: Image) -> bool:
        try:
            self.plan(area, {}, values)
        except UsageError:
            return False
        return True

    async def keep(self, area: Area, image: Image, reason: str) -> None:
        if image:
            preset = Preset(self._model, area, image)
            await asyncio.to_thread(self._archive.history.keep, preset, self._name(), reason)

    async def write(self, area: Area, before: Image, wanted: Image, reason: str | None) -> Written:
        return (await self.carry_out([self.plan(area, before, wanted, reason)]))[0]

    async def carry_out(
        self, plans: Sequence[Plan], begins: Callable[[Area], object] = lambda area: None
    ) -> list[Written]:
        """Where the device saves late, all that it has to save shares one wait."""
        working = self._model.working
        late = [plan for plan in plans if self._model.timing.commit and plan.area is not working]
        done = {}
        for plan in plans:
            if source_of(self._model, plan.area) is not plan.area:
                done[plan.area] = await self._store_unseen(plan)
            elif not plan.area.readable:
                done[plan.area] = await self._audition(plan)
            elif plan not in late:
                done |= await self._write_row([plan], begins)
        done |= await self._write_row(late, begins)
        return [done[plan.area] for plan in plans]

    async def _audition(self, plan: Plan) -> Written:
        self._tell_others([plan.area])
        self._note_audition(_digest(plan.wanted))
        await self._driver.write(plan.area, plan.wanted, plan.wanted.keys())
        self.auditioned = plan.wanted
        return Written(plan.area, plan.before, plan.wanted, None)

    async def _store_unseen(self, plan: Plan) -> Written:
        """A slot that cannot be read is stored even if nothing seems to change."""
        live = await self.write(self._model.working, plan.before, plan.wanted, plan.reason)
        if live.wrong:
            return live
        await self._keep_only_copy()
        self._announce(f"Storing {plan.area.label}")
        self._tell_others([plan.area])
        await self._driver.store(plan.area)
        return Written(plan.area, plan.before, plan.wanted, None, plan.withheld)

    async def _keep_only_copy(self) -> None:
        if self._is_only_copy:
            working = self._model.working
            await self.keep(working, await self.read_surely(working), "the first change")
            self._is_only_copy = False

    def _may_be_audition(self, plan: Plan) -> bool:
        """Such a device may answer a slot's read with a dump that was never stored."""
        audition = self._custody.ledger.audition if plan.area.kind == "slot" else ""
        return bool(audition) and audition in (_UNKNOWN_AUDITION, _digest(plan.before))

    async def _write_row(
        self, plans: Sequence[Plan], begins: Callable[[Area], object]
    ) -> dict[Area, Written]:
        working = self._model.working
        # A value that is right already may still be waiting to be saved.
        due = [
            plan
            for plan in plans
            if plan.changed
            or self._may_be_audition(plan)
            or (plan.area is self._model.globals and self._custody.seconds_until_saved)
        ]
        for plan in due:
            await self._keep_before(plan)
        async with self.borrowing_working(any(self.borrows_throughout(p.area, True) for p in due)):
            held = await self._write_until_held(due, begins)
        if working.is_write_only and (slots := [p for p in due if p.area.kind == "slot"]):
            if not differing(slots[-1].wanted, held[slots[-1].area]):
                self._note_audition("")
            if self.auditioned is not None and self.auditioned != slots[-1].wanted:
                await self._audition(Plan(working, {}, self.auditioned))
        written = {}
        for plan in plans:
            area, wanted, now = plan.area, plan.wanted, held.get(plan.area, plan.before)
            self._first_seen.pop(area, None)
            if area is working and plan in due:
                # The player may be turning other knobs meanwhile; that is no failure of ours.
                wanted = now | {address: wanted[address] for address in plan.changed}
            remark = await self._driver.remark_on(area) if plan in due else ""
            written[area] = Written(area, plan.before, wanted, now, plan.withheld, remark)
        return written

    async def _keep_before(self, plan: Plan) -> None:
        area = plan.area
        if self._may_be_audition(plan) and (seen := self._first_seen.get(area)):
            await self.keep(area, seen if seen != plan.before else {}, plan.reason or "write")
        if plan.reason and plan.changed:
            await self._keep_neighbours(area)
            await self.keep(area, plan.before, plan.reason)
            self._is_only_copy &= area is not self._model.working
        elif area is self._model.working:
            await self._keep_only_copy()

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

    async def _write_until_held(
        self, plans: Sequence[Plan], begins: Callable[[Area], object] = lambda area: None
    ) -> dict[Area, Image]:
        held = {plan.area: plan.before for plan in plans}
        wrong = {plan.area: plan.changed for plan in plans}
        for attempt in range(ATTEMPTS):
            if not plans:
                break
            if attempt:
                self._link.slow_down()
            async with self.borrowing_working(any(plan.area.write_by_store for plan in plans)):
                for plan in plans:
                    if not attempt:
                        begins(plan.area)
                    await self._send(plan, wrong[plan.area])
            if plans[0].area is not self._model.working:
                await self._until_saved()
            for plan in plans:
                area = plan.area
                held[area] = await self._read_back(plan, held[area])
                counted = plan.changed if area is self._model.working else plan.wanted.keys()
                wrong[area] = differing(plan.wanted, held[area]) & counted
            plans = [plan for plan in plans if wrong[plan.area]]
        return held

    async def _send(self, plan: Plan, wrong: Collection[int]) -> None:
        area, working = plan.area, self._model.working
        self._announce(f"Writing {area.label}")
        if area.write_by_store:
            await self._store(area, plan.wanted)
        elif wrong or area.kind == "slot":
            # Where the working preset cannot be read, a slot's dump becomes it too.
            self._tell_others([area, working] if working.is_write_only else [area])
            self._recalled = None
            await self._driver.write(area, plan.wanted, wrong or plan.wanted.keys())
        if area is not working:
            self._custody.start_saving()

    async def _read_back(self, plan: Plan, held: Image) -> Image:
        if plan.area.kind not in ("working", "globals") or not (changed := plan.changed):
            return await self.read(plan.area)
        # Only the bytes asked about count: the rest of a reply is read just once.
        answer = await self.read(plan.area, changed)
        others = {at: byte for at, byte in held.items() if at not in changed}
        return others | {at: answer[at] for at in changed if at in answer}

    async def _store(self, slot: Area, image: Image) -> None:
        """Only a working preset that reads back right is stored."""
        working = self._model.working
        before = self._recalled or await self._read_twice(working)
        if not (await self.write(working, before, before | image, None)).wrong:
            self._announce(f"Storing {slot.label}")
            self._tell_others([slot])
            await self._driver.store(slot)

    async def selected(self) -> int | None:
        return await self._driver.selected()

    async def recall(self, slot: Area) -> Written:
        await self._until_saved()
        written = await self._recall_checked(slot)
        self.note_origin(slot)
        return written

    async def _recall_checked(self, slot: Area) -> Written:
        working = self._model.working
        check_recallable(self._model, slot)
        if not working.writable:
            self._tell_others([working])
            await self._driver.recall(slot)
            return Written(working, {}, {}, None)
        before = await self.read_surely(working)
        await self.keep(working, before, f"recall of {slot.label}")
        wanted = None if slot.read_by_recall and slot.selectable else await self.read_surely(slot)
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
            wanted = _in_form_of(held, wanted or held, working.layout)
            written = await self.write(working, held, wanted, None)
        return written._replace(before=before)

    async def _recall(self, slot: Area) -> Image:
        """An acknowledged recall that brings other content has surely happened."""
        await self._until_saved()
        if self._model.acknowledges_recall and (before := self._recalled):
            self._recalled = None
            await self._driver.recall(slot)
            self._announce(f"Reading {slot.label}")
            image = await self._driver.read(self._model.working)
            if len(differing(image, before)) > _MOST_DAMAGED:
                self._recalled = image
                return image
        return await self._recall_marked(slot)

    async def _recall_marked(self, slot: Area) -> Image:
        """A mark is left in the working preset for the recall to wipe."""
        working, marker = self._model.working, self._model.marker
        assert marker is not None, "a model with selectable slots declares a marker"
        for attempt in range(ATTEMPTS + 2):
            mark: Image = {}
            marker.field.write(mark, _FIRST_MARK + attempt)
            rest = {} if self.can_write_alone(working, mark) else self.borrowed or {}
            held = await self._write_until_held([Plan(working, {}, rest | mark)])
            if differing(mark, held[working]):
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
        saved = self._sendable(working, saved)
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
