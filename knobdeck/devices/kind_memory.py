"""The memory of a unit of some `Kind`. It may answer nothing, and takes its slots all at once.

What it cannot be asked for comes from its owner's hands, or from the copy on disk. A bank never
goes over slots of which there is no copy, unless that is forced.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from knobdeck.devices.belief import Belief
from knobdeck.devices.connection import Connection
from knobdeck.devices.memory import ATTEMPTS, Memory, Plan, Written
from knobdeck.devices.owner import Owner
from knobdeck.storage.copies import Copies
from knobdeck.support.tasks import uninterrupted
from protocols.kit.areas import Area
from protocols.kit.driver import Arrived, Event
from protocols.kit.errors import UsageError
from protocols.kit.files import Meaning
from protocols.kit.kinds import Kind
from protocols.kit.parameters import Image, differing

Bank = dict[Area, Image]


class KindMemory(Memory):
    def __init__(
        self, kind: Kind, copies: Copies, owner: Owner, connection: Connection, *others: Any
    ) -> None:
        super().__init__(connection, *others)
        self._kind, self._owner = kind, owner
        keep = self._archive.history.keep
        self._belief = Belief(
            self._model, kind, copies, lambda preset, reason: keep(preset, self._name(), reason)
        )
        self._has_input = bool(connection.found.input)
        self._read: dict[str, Bank] = {}
        """In this operation, by kind of area. One dump serves all slots."""
        self._is_forced: bool | None = None
        """None unless the reads are for a change."""

    @contextmanager
    def changing(self, force: bool) -> Iterator[None]:
        outer = self._is_forced
        self._is_forced = force if outer is None else outer
        try:
            yield
        finally:
            self._is_forced = outer

    def end_operation(self) -> None:
        self._read.clear()

    def is_at_hand(self, area: Area) -> bool:
        return area.kind in self._kind.answers or self._belief.of(area.kind) is not None

    def known(self, area: Area) -> Image:
        copy = self._belief.of(area.kind)
        return copy.images[area] if copy else {}

    def _is_verified(self, area: Area) -> bool:
        return area.kind in self._kind.answers

    def remarks_on(self, areas: Iterable[Area], force: bool) -> list[str]:
        unread = {area for area in areas if area.kind == "slot" and not self._is_verified(area)}
        if not unread:
            return []
        size, name = len(self._model.slots), self._kind.name
        if copy := self._belief.of("slot"):
            use = "sent, built on" if len(unread) < size else "replaced, and known only from"
            loss = (
                f"All {size} slots are {use} the copy {copy.origin}. "
                f"Whatever was stored on the {name} since then is lost."
            )
        elif force:
            loss = f"There is no copy of the {name}'s {size} slots: all that they hold is lost."
        else:
            raise self._no_copy()
        return [loss, *filter(None, [self._kind.preparation])]

    def origin_of(self, area: Area) -> str:
        copy = None if self._is_verified(area) else self._belief.of(area.kind)
        return copy.origin if copy else ""

    def _no_copy(self, can_be_forced: bool = True) -> UsageError:
        size, name = len(self._model.slots), self._kind.name
        remedy = f"Make one first: knobdeck backup {self._name()} DIR."
        force = (
            " A command with --force overwrites them all, and blanks those that it does not fill."
        )
        return UsageError(
            f"Nothing was sent: the {name} takes its {size} slots only all at once, and knobdeck "
            f"holds no copy of what they have. {remedy if self._can_send('slot') else ''}".strip()
            + (force if can_be_forced else " Loading a whole bank with --force gives one.")
        )

    def _can_send(self, kind: str) -> bool:
        return kind in self._kind.by_hand and self._has_input

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if self._is_forced is not None and self._goes_unread(area):
            return {}
        if area.kind == "slot" or not self._is_verified(area):
            return dict((await self._all_of(area.kind))[area])
        return await super().read(area, wanted)

    def _goes_unread(self, area: Area) -> bool:
        """Single values need no rest, and none is skipped for being the same as a stale copy."""
        return area.slot is None and not self._is_verified(area)

    async def read_whole(self, area: Area) -> Image:
        if self._is_verified(area):
            return await self.read_surely(area)
        if area.kind == "slot" and not self.is_at_hand(area) and area.kind not in self._kind.lacks:
            raise self._no_copy(can_be_forced=False)
        return self.known(area) or (await self._by_hand(area.kind))[area]

    async def read_as_found(self, area: Area) -> Image:
        if self._is_forced is None and area.kind in self._kind.by_hand:
            # A backup is never made from a copy.
            self._read[area.kind] = self._read.get(area.kind) or await self._by_hand(area.kind)
        return await super().read_as_found(area)

    async def _all_of(self, kind: str) -> Bank:
        if kind not in self._read:
            self._read[kind] = await self._fetch(kind)
        return self._read[kind]

    async def _fetch(self, kind: str) -> Bank:
        if kind in self._kind.answers:
            self._announce("Reading the slots")
            return dict(zip(self._model.slots, await self._driver.read_bank(), strict=True))
        is_for_a_change = self._is_forced is not None
        if (is_for_a_change or self._owner.is_spared) and (copy := self._belief.of(kind)):
            return copy.images
        if not is_for_a_change or kind in self._kind.lacks:
            return await self._by_hand(kind)
        if not self._is_forced:
            raise self._no_copy()
        return {slot: slot.layout.build() for slot in self._model.slots}

    async def _by_hand(self, kind: str) -> Bank:
        areas = [area for area in self._model.areas if area.kind == kind]
        name, what = self._kind.name, "slots" if areas[1:] else areas[0].label
        if not self._can_send(kind):
            why = ": it was given no input port" * (kind in self._kind.by_hand)
            first = " Load a whole preset first." * (
                self._is_forced is not None and kind == "working"
            )
            raise UsageError(f"The {name} cannot send its {what}{why}.{first}")
        await self._link.outlast_echoes()
        press = self._kind.by_hand[kind]
        images = await self._owner.fetch(kind, f"the {what} of the {name}", press, self._announce)
        return dict(zip(areas, images, strict=True))

    def take(self, event: Event) -> str:
        if isinstance(event, Arrived):
            self._owner.hear(event)
        return self._belief.hear(event)

    def note_sent(self, meaning: Meaning) -> None:
        self._belief.note_raw(meaning)
        self._read.clear()

    def plan(self, area: Area, before: Image, wanted: Image, reason: str | None = None) -> Plan:
        if area.slot is None:
            # Only a bank has room for them.
            wanted = {at: byte for at, byte in wanted.items() if at not in area.layout.spare}
        if self._goes_unread(area):
            self._driver.check(area, self.known(area) | wanted, wanted.keys())
            return Plan(area, before, wanted, reason)
        return super().plan(area, before, wanted, reason)

    async def carry_out(
        self, plans: Sequence[Plan], begins: Callable[[Area], object] = lambda area: None
    ) -> list[Written]:
        stored = [plan for plan in plans if plan.area.kind == "slot"]
        done = await self._write_bank(stored, begins) if stored else {}
        for plan in plans:
            if self._goes_unread(plan.area):
                done[plan.area] = await self._write_unseen(plan)
            elif plan.area not in done:
                (done[plan.area],) = await super().carry_out([plan], begins)
        return [*(done.pop(plan.area) for plan in plans), *done.values()]

    async def _write_unseen(self, plan: Plan) -> Written:
        area, before = plan.area, self.known(plan.area)
        if plan.reason and differing(plan.wanted, before):
            await self.keep(area, before, plan.reason)
        self._announce(f"Writing {area.label}")
        self._tell_others([area])
        # Many values go faster in a dump, but its rest must not be a preset of some other day.
        takes_rest = self._belief.has_seen_working or not self._kind.takes_single_values
        rest = before if takes_rest else {}
        await self._driver.write(area, rest | plan.wanted, plan.wanted.keys())
        if area.kind == "working" and area.layout.required <= plan.wanted.keys():
            self._belief.note_working(plan.wanted)
        elif area.kind == "working":
            self._belief.note_values(plan.wanted)
        return Written(area, before, plan.wanted, None, remark=self._kind.preparation)

    async def _write_bank(
        self, plans: Sequence[Plan], begins: Callable[[Area], object]
    ) -> dict[Area, Written]:
        """What cannot be read back is sent even if the copy has it: the last may have been lost."""
        is_verified = "slot" in self._kind.answers
        is_known = self.is_at_hand(plans[0].area)
        if not (is_known or self._is_forced):
            raise self._no_copy()
        before = await self._all_of("slot")
        bank = before | {plan.area: before[plan.area] | plan.wanted for plan in plans}
        for plan in plans:
            begins(plan.area)
            if is_known and plan.changed:
                await self.keep(plan.area, plan.before, plan.reason or "a write")
        held: Bank | None = before
        if not is_verified:
            await uninterrupted(self._send_bank(bank))
            held = None
        elif bank != before:
            held = await self._send_until_held(bank, before)
        unsure = f"All {len(bank)} slots went out; only the unit can show that it took them."
        said = "" if is_verified else unsure
        # A slot that only went along counts too, if it came back wrong.
        spoilt = [Plan(a, before[a], bank[a]) for a in bank if held and held[a] != bank[a]]
        return {
            p.area: Written(p.area, p.before, p.wanted, held[p.area] if held else None, remark=said)
            for p in (*spoilt, *plans)
        }

    async def _send_bank(self, bank: Bank) -> None:
        self._announce(f"Writing all {len(bank)} slots")
        self._tell_others([*bank, *[self._model.working] * self._kind.bank_replaces_working])
        self._read.clear()
        self._recalled = None
        images = list(bank.values())
        async with self._belief.sending_bank(images):
            await self._driver.write_bank(images)
            await self._link.confirm()
        await self._link.outlast_echoes()

    async def _send_until_held(self, bank: Bank, before: Bank) -> Bank:
        """However it ends, a slot that only went along is kept unless it was seen unharmed."""
        held = before

        async def send_and_read_back() -> None:
            nonlocal held
            held = {}
            await self._send_bank(bank)
            held = await self._all_of("slot")

        async def keep_what_may_be_spoilt() -> None:
            for area in bank:
                if bank[area] == before[area] != held.get(area):
                    await self.keep(area, before[area], "a bank that failed")

        async with self.borrowing_working(self._kind.bank_replaces_working):
            try:
                for attempt in range(ATTEMPTS):
                    if attempt:
                        self._link.slow_down()
                    await uninterrupted(send_and_read_back())
                    if held == bank:
                        break
            finally:
                await uninterrupted(keep_what_may_be_spoilt())
        return held

    async def _recall_checked(self, slot: Area) -> Written:
        working = self._model.working
        if not self._kind.selects:
            if not self.is_at_hand(slot):
                raise UsageError(f"What {slot.label} of the {self._kind.name} holds is not known.")
            with self.changing(False):
                wanted, before = await self.read(slot), await self.read(working)
                return await self.write(working, before, before | wanted, f"recall of {slot.label}")
        before, wanted = self.known(working), self.known(slot)
        await self.keep(working, before, f"recall of {slot.label}")
        self._tell_others([working])
        self._belief.note_working(wanted)
        await self._driver.recall(slot)
        return Written(working, before, wanted, None)
