"""One device, and the operations that the screen, the commands and scripts share."""

import asyncio
from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Collection,
    Iterable,
    Mapping,
    Sequence,
)
from contextlib import asynccontextmanager, nullcontext
from dataclasses import replace
from functools import partial

from knobdeck.devices import rules, slot_names
from knobdeck.devices.connection import Connection
from knobdeck.devices.kind_memory import KindMemory
from knobdeck.devices.live_dumps import LiveDumps
from knobdeck.devices.memory import Archive, Memory, Plan, Written
from knobdeck.devices.owner import Owner
from knobdeck.devices.panel_events import is_the_players
from knobdeck.devices.presence import Presence
from knobdeck.devices.progress import DeviceProgress
from knobdeck.devices.report import Report
from knobdeck.devices.turns import Turns
from knobdeck.midi.ports import identity_of
from knobdeck.presets import assignments, placing
from knobdeck.presets.assignments import Assignment
from knobdeck.presets.modes import dependents
from knobdeck.presets.placing import Place, Slot, Target
from knobdeck.presets.preset import Preset, export
from knobdeck.sharing.custody import Custody
from knobdeck.storage.config import DeviceConfig
from knobdeck.storage.copies import Copies
from knobdeck.storage.history import Entry
from knobdeck.storage.journal import Journal
from knobdeck.storage.recovery import DISPLACED
from knobdeck.support.signals import Signal
from protocols.kit.areas import Area
from protocols.kit.driver import Detail, Event, Identity
from protocols.kit.errors import DeviceError, NoReplyError, UsageError, an, require
from protocols.kit.parameters import Field, Image, Parameter, addresses_of
from protocols.kit.values import Value

# A few whole values need no read before their write; many go faster as larger blocks.
_MOST_BLIND_FIELDS = 8


def _is_live(area: Area, addresses: Collection[int]) -> bool:
    """Such changes replace nothing that is stored, so the history does not hear of them."""
    return area.kind == "working" and area.layout.global_addresses.isdisjoint(addresses)


class Device:
    """It outlives its connection: unplugged, it stays the same object until it is back."""

    def __init__(
        self, config: DeviceConfig, archive: Archive, custody: Custody, read_only: bool
    ) -> None:
        self.config, self.name, self.model = config, config.name, config.model
        self.archive, self.custody, self.read_only = archive, custody, read_only
        self.turns = Turns(custody)
        self.presence = Presence(self.model, self.turns)
        self.progress = DeviceProgress()
        self.events: Signal[Event] = Signal()
        self.owner = Owner()
        self._memory: Memory | None = None
        self._live_dumps: LiveDumps | None = None
        self._depth = 0
        self.presence.changed.connect(self._stop_waiting_if_gone)
        custody.changed_elsewhere.connect(self._forget)

    @property
    def online(self) -> bool:
        return self.presence.connection is not None

    @property
    def input(self) -> str:
        return self.presence.input

    @property
    def output(self) -> str:
        return self.presence.output

    @property
    def firmware(self) -> str | None:
        return self.presence.identity.firmware

    async def get(self, *patterns: str, slot: Slot | None = None) -> dict[str, Value]:
        """Values by id. With no pattern, those of the whole preset."""
        return export(await self.get_raws(*patterns, slot=slot))

    async def get_raws(self, *patterns: str, slot: Slot | None = None) -> dict[Parameter, int]:
        preset_area = self.area(slot)
        selections = [assignments.select(self.model, p, preset_area) for p in patterns or ["*"]]
        areas = list(dict.fromkeys(selection.area for selection in selections))
        for area in areas:
            self.check_readable(area)
        images = {}
        async with self.operation() as memory:
            for area in areas:
                wanted = [p for s in selections if s.area is area for p in s.parameters]
                images[area] = await memory.read(area, addresses_of(wanted))
        return {
            parameter: parameter.field.read(images[selection.area]) or 0
            for selection in selections
            for parameter in selection.applying(images[selection.area])
        }

    async def set(
        self, values: assignments.Values, *, slot: Slot | None = None, force: bool = False
    ) -> Report:
        """Write values by id or pattern. Nothing is written unless all of them are valid."""
        return await self.assign(assignments.parse_for_slots(self.model, values, slot), force=force)

    async def assign(self, changes: Sequence[Assignment], *, force: bool = False) -> Report:
        by_area = assignments.by_area(changes)
        for area in by_area:
            self.check_writable(area, force)
        async with self.change(*by_area, force=force) as memory:
            plans, named = await self.plan_assignments(changes)
            done = await memory.carry_out(plans)
        return sum((Report.of(w, named[w.area]) for w in done), Report((), ()))

    async def plan_assignments(
        self, changes: Sequence[Assignment]
    ) -> tuple[list[Plan], dict[Area, list[Parameter]]]:
        """All of `assign` but the writes. Also the parameters that are set in each area."""
        by_area, plans, named = assignments.by_area(changes), [], {}
        async with self.change(*by_area) as memory:
            for area, some in by_area.items():
                if not memory.auditioned:
                    rules.check_settable(self.model, area, self.read_only)
                given = {p for assignment in some for p in assignment.touched}
                wanted = addresses_of([*given, *dependents(area.layout, given)])
                before = await memory.read_surely(area, wanted if _is_live(area, wanted) else None)
                if not self.is_verified(area) and area.slot is None:
                    plan, named[area] = await self._plan_unread(memory, area, some)
                    plans.append(plan)
                    continue
                reason = None if _is_live(area, wanted) else "set"
                with placing.naming(area, among=by_area):
                    image, named[area] = assignments.apply(some, before)
                    plans.append(memory.plan(area, before, image, reason))
        return plans, named

    async def _plan_unread(
        self, memory: Memory, area: Area, changes: Sequence[Assignment]
    ) -> tuple[Plan, list[Parameter]]:
        """Only the values named are sent, and only a step needs to know where one is."""
        has_steps = any(each.step is not None for each in changes)
        known = await memory.read_whole(area) if has_steps else memory.known(area)
        unknown = dict.fromkeys(area.layout.addresses, 0)
        image, named = assignments.apply(changes, unknown | known)
        values = {at: image[at] for at in addresses_of(named)}
        return memory.plan(area, known, values), named

    async def read(self, place: Place = None) -> Preset:
        area = self.area(place)
        self.check_readable(area)
        async with self.operation() as memory:
            return Preset(self.model, area, await memory.read_surely(area))

    async def read_many(self, areas: Sequence[Area]) -> list[Preset]:
        for area in areas:
            self.check_readable(area)
        async with self.operation(*areas) as memory:
            with self.progress.steps("Reading", areas) as steps:
                return [Preset(self.model, a, await memory.read_surely(a)) for a in steps]

    async def peek(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        """One quick read, for display only."""
        self.check_readable(area)
        async with self.operation(brief=area.slot is None) as memory:
            return await memory.read(area, wanted)

    async def write(
        self,
        preset: Preset,
        place: Place = None,
        *,
        force: bool = False,
        reason: str | None = "load",
    ) -> Report:
        """Lay a preset, whole or partial, over an area. Only what differs is sent.

        What was there goes to the history under `reason`.
        """
        area = placing.target(self.model, preset, place)
        self.check_writable(area, force)
        return Report.of(await self._update(area, None, preset.onto, reason, force))

    async def write_many(
        self,
        targets: Sequence[Target],
        *,
        force: bool = False,
        reason: str = "load",
        seen: Mapping[Area, Image] | None = None,
        checked: Callable[[Sequence[Plan]], Awaitable[None]] | None = None,
    ) -> Report:
        """Like `write`, but every preset is checked against its area before any is written.

        `checked` runs between the two.
        """
        presets, working = placing.by_area(self.model, targets), self.model.working
        for area in presets:
            self.check_writable(area, force)
        stored = [area for area in presets if area is not working]
        async with self.change(force=force) as memory:
            async with self.operation(*stored, writing=True):
                plans = await self._plan(memory, presets, reason, seen or {})
                if checked:
                    await checked(plans)
                with self.progress.steps("Writing", stored) as steps:
                    row = [plan for plan in plans if plan.area is not working]
                    done = await memory.carry_out(row, lambda _: next(steps))
            # Last, as the slots may have had to go through it.
            done += await memory.carry_out([plan for plan in plans if plan.area is working])
        return sum(map(Report.of, done), Report((), ()))

    async def plan_writes(self, targets: Sequence[Target], *, force: bool = False) -> list[Plan]:
        """All of `write_many` but the writes, and so its dry run. Read-only does not stop it."""
        presets = placing.by_area(self.model, targets)
        for area in presets:
            rules.check_writable(self.model, area, False, force)
            if area.readable:
                self.check_readable(area)
            self.check_has(area)
        async with self.change(*presets, force=force) as memory:
            return await self._plan(memory, presets, None, {})

    async def _plan(
        self,
        memory: Memory,
        presets: Mapping[Area, Preset],
        reason: str | None,
        seen: Mapping[Area, Image],
    ) -> list[Plan]:
        plans = []
        with self.progress.steps("Reading", list(presets)) as steps:
            for area in steps:
                before = await memory.read_surely(area, seen=seen.get(area))
                plans.append(memory.plan(area, before, presets[area].onto(before), reason))
        return plans

    async def edit(self, area: Area, fields: Mapping[Field, int]) -> Written:
        """Write raws that the caller has checked to the working preset or the globals."""
        self.check_writable(area)

        def change(before: Image) -> Image:
            image = dict(before)
            for field, raw in fields.items():
                field.write(image, raw)
            return image

        wanted = {address for field in fields for address in field.addresses}
        if not _is_live(area, wanted):
            return await self._update(area, None, change, "edit")
        if self._live_dumps:
            async with self.operation(brief=True):
                return await self._live_dumps.edit(fields)
        if self.writes_at_once(area, fields):
            async with self.operation(brief=True) as memory:
                return await memory.write(area, {}, change({}), None)
        return await self._update(area, wanted, change, None)

    async def prepare_edit(self, area: Area, fields: Mapping[Field, int]) -> None:
        """Do now the read that a run of such edits shares, if they need one."""
        if (
            self._live_dumps
            and area is self.model.working
            and not self.writes_at_once(area, fields)
        ):
            async with self.operation(brief=True):
                await self._live_dumps.read()

    def writes_at_once(self, area: Area, fields: Mapping[Field, int]) -> bool:
        """Whether `edit` can do without reading first."""
        if self._live_dumps and area is self.model.working:
            return self.online and self._live_dumps.is_ready_for(fields)
        if len(fields) > _MOST_BLIND_FIELDS or any(field.shared for field in fields):
            return False
        values: Image = {}
        for field, raw in fields.items():
            field.write(values, raw)
        return bool(
            _is_live(area, values)
            and self.online
            and self._memory
            and self._memory.can_write_alone(area, values)
        )

    async def recall(self, slot: Area | Slot) -> Report:
        """Replace the working preset with a slot's. It may be given by its preset's name."""
        self.check_changeable()
        async with self.operation() as memory:
            return Report.of(await memory.recall(await self.slot_meant(slot)))

    async def selected_slot(self) -> Area | None:
        """The one that its panel is on; None where it does not tell."""
        async with self.operation(brief=True) as memory:
            number = await memory.selected()
        return next((area for area in self.model.slots if area.slot == number), None)

    async def slot_meant(self, slot: Area | Slot) -> Area:
        if not slot_names.is_a_name(self.model, slot):
            return self.area(slot)
        slots = slot_names.searched(self.model)
        async with self.operation(*slots) as memory:
            with self.progress.steps("Searching", slots) as steps:
                return await slot_names.slot_called(self.model, memory, steps, str(slot))

    async def store(self, slot: Area | Slot, *, force: bool = False) -> Report:
        """Overwrite a slot with the working preset."""
        area, working = self.area(slot), self.model.working
        self.check_writable(area, force)
        async with self.change(force=force) as memory:
            if not memory.auditioned:
                self.check_storable()
            memory.remarks_on([area], force)
            image = await memory.read_whole(working)
            async with memory.borrowing_working(
                memory.borrows_throughout(area, True), before=image
            ):
                before = await memory.read_surely(area)
                written = await memory.write(area, before, before | image, "store")
            memory.note_origin(area)
        return Report.of(written)

    async def copy(
        self, source: Area | Slot, target: Area | Slot, *, force: bool = False
    ) -> Report:
        origin, area = self.area(source), self.area(target)
        self.check_writable(area, force)
        if origin.slot is not None or not origin.writable:
            self.check_readable(origin)
        async with self.change(origin, area, force=force) as memory:
            image, before = await memory.read_whole(origin), await memory.read_surely(area)
            return Report.of(await memory.write(area, before, before | image, "copy"))

    async def rename(self, slot: Slot, name: str) -> Report:
        if self.model.name_parameter is None:
            raise UsageError(f"Presets of {an(self.model.name)} have no names.")
        require(name, str, "The name")
        return await self.set({"name": name}, slot=slot)

    @property
    def journal(self) -> Journal:
        return Journal(self.archive.journals, self.model, self.name)

    async def has_unfinished_arrangement(self) -> bool:
        """One that another process is still writing does not count, and is waited for."""
        if not self.journal.path.exists():
            return False
        async with self.operation():
            return self.journal.path.exists()

    def displaced(self) -> list[Entry]:
        """Working presets that an interrupted run could not put back, oldest first."""
        return [e for e in self.archive.recovery.waiting(self.model) if e.reason == DISPLACED]

    async def put_back(self, entry: Entry) -> Report:
        if not entry.path.exists():
            raise UsageError("Another knobdeck has dealt with that working preset meanwhile.")
        report = await self.write(entry.preset, reason="recovery")
        report.raise_if_failed()
        self.archive.recovery.dismiss(entry)
        return report

    def area(self, place: Place) -> Area:
        return placing.area_at(self.model, place)

    def check_readable(self, area: Area) -> None:
        rules.check_readable(self.model, area, self.read_only)

    def check_changeable(self) -> None:
        rules.check_changeable(self.model, self.read_only)
        if (connection := self.presence.connection) and connection.link.refusal:
            raise UsageError(connection.link.refusal)

    def check_writable(self, area: Area, force: bool = False) -> None:
        self.check_changeable()
        rules.check_writable(self.model, area, self.read_only, force)
        self.check_has(area)

    def check_has(self, area: Area) -> None:
        if not self.has(area):
            raise UsageError(f"MIDI cannot write {area.in_a_sentence} of {an(self.title)}.")

    @property
    def title(self) -> str:
        """Its kind's name, or else its model's."""
        return (self.config.kind or self.model).name

    def has(self, area: Area) -> bool:
        return self.config.kind is None or area.kind not in self.config.kind.lacks

    def buttons_for(self, area: Area) -> str:
        """What to press to make it send an area that cannot be asked for; empty if nothing does."""
        kind = self.config.kind
        return kind.by_hand.get(area.kind, "") if kind and self.input else ""

    def is_verified(self, area: Area) -> bool:
        """False where this kind of unit cannot be asked what the model as such can."""
        return self.config.kind is None or area.kind in self.config.kind.answers

    def is_at_hand(self, area: Area) -> bool:
        """Whether it can be known without anybody pressing a button."""
        return self._memory is None or self._memory.is_at_hand(area)

    def known(self, area: Area) -> Image:
        """What is believed of an area that cannot be asked for. It may be nothing."""
        return self._memory.known(area) if self._memory else {}

    def about_working(self) -> str:
        """What a store would take, where that is only a copy."""
        origin = self._memory.origin_of(self.model.working) if self._memory else ""
        return origin and f"It takes the working preset {origin}, with the edits seen since."

    def remarks_on(self, areas: Iterable[Area], force: bool = False) -> list[str]:
        """What to say before asking whether to write these. Raises if more would be lost."""
        return self._memory.remarks_on(areas, force) if self._memory else []

    def check_storable(self) -> None:
        if not self.model.working.writable:
            raise UsageError(
                f"The {self.model.name} has no working preset to store: "
                "whatever is written to it is stored at once."
            )
        self.check_readable(self.model.working)

    async def _update(
        self,
        area: Area,
        wanted: Collection[int] | None,
        change: Callable[[Image], Image],
        reason: str | None,
        force: bool = False,
    ) -> Written:
        async with self.change(area, force=force, brief=wanted is not None) as memory:
            before = await memory.read_surely(area, wanted)
            return await memory.write(area, before, change(before), reason)

    @asynccontextmanager
    async def change(
        self, *areas: Area, force: bool = False, brief: bool = False
    ) -> AsyncIterator[Memory]:
        """An operation that reads only to write. A copy then stands for what cannot be asked."""
        async with self.operation(*areas, brief=brief) as memory:
            with memory.changing(force):
                yield memory

    @asynccontextmanager
    async def operation(
        self, *areas: Area, writing: bool = False, brief: bool = False
    ) -> AsyncIterator[Memory]:
        """Sole use of the device. The working preset is borrowed once for all of `areas`.

        A task may nest these. A `brief` one must keep to the working preset, or only look at the
        globals; it need not wait while the device saves.
        """
        self.presence.used_at = asyncio.get_running_loop().time()
        async with self.presence.turn(brief=brief) as connection:
            memory = self._memory
            assert memory is not None
            self._depth += 1
            try:
                needed = any(memory.borrows_throughout(area, writing) for area in areas)
                async with memory.borrowing_working(needed):
                    yield memory
                await connection.link.confirm()
            except NoReplyError:
                self.presence.went_silent = True
                raise
            finally:
                self._depth -= 1
                if not self._depth:
                    memory.end_operation()
                self.custody.start_saving()
                self.custody.ask_for_quiet(connection.link.seconds_until_quiet)
                self.progress.end_operation()

    async def attach(self, connection: Connection) -> None:
        presence, used_at = self.presence, self.presence.used_at
        presence.attach(connection)
        make: Callable[..., Memory] = Memory
        if kind := self.config.kind:
            # Two interfaces of one make have the same ports, but their units have other names.
            name, port = self.config.name.partition("@")[0], identity_of(self.output).lasting
            unit = (name, kind.id, self.config.channel, *port)
            copies = Copies(self.archive.copies, self.model, unit)
            make = partial(KindMemory, kind, copies, self.owner)
        self._memory = make(
            connection, self.archive, self.custody, lambda: self.name, self.progress.announce,
            self._wait_for_save,
        )  # fmt: skip
        if self.model.timing.live_pause:
            self._live_dumps = LiveDumps(connection, self._memory)
        connection.link.unasked.connect(self._observe)
        connection.link.progressed.connect(self.progress.tally)
        async with self.operation():
            presence.used_at = used_at
            if isinstance(fuller := await connection.driver.open(), Identity):
                presence.identity = replace(presence.identity, firmware=fuller.firmware)
        presence.changed.emit(None)

    async def _wait_for_save(self, seconds: float, may_stand_aside: bool) -> None:
        async with self.turns.standing_aside() if may_stand_aside else nullcontext():
            await self.progress.wait(f"Waiting for the {self.model.name} to save", seconds)

    def _stop_waiting_if_gone(self, _: object) -> None:
        if not self.online:
            self.owner.hear(DeviceError(f"{self.model.name} is {self.presence.offline_reason}."))

    def _forget(self, keys: Collection[str]) -> None:
        if self._memory:
            self._memory.forget(keys)

    def _observe(self, message: bytes) -> None:
        connection = self.presence.connection
        event = connection.driver.observe(message) if connection else None
        if not (event and self._memory) or self._may_be_anothers(event, message):
            return
        warning = self._memory.take(event)
        if self._live_dumps:
            self._live_dumps.overtaken.hear(event)
        if isinstance(event, Detail):
            self.presence.details[event.label] = event.text
            self.presence.changed.emit(None)
        # Whatever happens to a borrowed working preset will be undone.
        elif not self._memory.borrowed and is_the_players(event, message, self.custody):
            self.events.emit(event)
        if warning:
            self.owner.warned.emit(warning)

    def _may_be_anothers(self, event: Event, message: bytes) -> bool:
        """All kinds send alike, and another knobdeck may be asking one that we know nothing of."""
        if not self.config.kind or self.owner.waits_for(event):
            return False
        return self.owner.shares_input or not is_the_players(event, message, self.custody)
