"""Editing a device. The working preset and the globals change live; a slot waits for a store."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress

from knobdeck.arranging.plan import ArrangementPlan
from knobdeck.devices.device import Device
from knobdeck.devices.report import Report
from knobdeck.editing.audition import Audition
from knobdeck.editing.document import Document, Edits, Mark
from knobdeck.editing.editor import Editor
from knobdeck.editing.mirror import Mirror
from knobdeck.editing.sender import Sender
from knobdeck.presets.preset import Preset
from knobdeck.support.text import count
from protocols.kit.areas import Area
from protocols.kit.errors import KnobdeckError, UsageError
from protocols.kit.parameters import Image, Parameter, differing

_WAS = "was"
"""In a draft's notes: the stored bytes at its addresses."""


class DeviceEditor(Editor):
    def __init__(self, device: Device) -> None:
        self.device, self.audition = device, Audition(device)
        self.mirror = mirror = Mirror(device, self.audition)
        super().__init__(device.model, next(iter(mirror.documents.values())), mirror.settings)
        self.known = mirror.known
        self.listing = False
        self.consented: set[Parameter] = set()
        """Settings of unknown meaning that the user has agreed to change."""
        self._sender = Sender(device, self._sent)
        device.progress.connect(self.show_progress)
        mirror.changed.connect(lambda _: self.changed.emit(self))
        mirror.notices.connect(self.notices.emit)
        mirror.replaced.connect(self._undo.forget)
        device.owner.told.connect(lambda _: self.changed.emit(self))
        device.owner.is_there = device.owner.is_spared = True

    @property
    def name(self) -> str:
        return self.device.name

    @property
    def title(self) -> str:
        firmware = f" · firmware {self.device.firmware}" if self.device.firmware else ""
        return self.device.title + firmware

    @property
    def state(self) -> str:
        state = self.preset.area.label
        if self.mirror.origin and self.preset.area is self.model.working:
            state += f" from {self.mirror.origin.slot}"
        elif self.plays_another_slot:
            state += " (not playing)"
        if self.mirror.doubt and self.preset is self.mirror.working:
            state += f" ({self.mirror.doubt})"
        if self.audition.original:
            state += ", auditioning"
        elif self.preset.set_aside:
            state += f", flipped to the {'auditioned' if self.preset.tried else 'stored'}"
        elif unstored := self.preset.unstored:
            state += f", {unstored} not stored"
        return state if self.device.online else f"{self.device.presence.offline_reason} · {state}"

    @property
    def plays_another_slot(self) -> bool:
        """With no working copy, a device plays its selected slot, whichever is on show."""
        is_slot = self.preset.area.kind == "slot" and not self.model.working.writable
        return is_slot and self.mirror.origin not in (None, self.preset.area)

    @property
    def slots(self) -> Sequence[Area]:
        working = self.model.working
        return (working, *self.model.slots) if working.readable else self.model.slots

    @property
    def tabs(self) -> dict[str, Document]:
        return {
            tab: each
            for tab, each in super().tabs.items()
            if each is self.preset or self.device.has(each.area)
        }

    @property
    def documents(self) -> list[Document]:
        return [*self.mirror.documents.values(), self.settings]

    @property
    def working_changes(self) -> int:
        return self.mirror.working.changes if self.mirror.working else 0

    def drafts(self) -> dict[Document, Preset]:
        drafts = {}
        for document in self.documents:
            if image := self.mirror.unsaved_bytes(document):
                was = bytes(document.stored.get(at, byte) for at, byte in image.items())
                drafts[document] = Preset(self.model, document.area, image, info={_WAS: was.hex()})
        return drafts

    def count_as_unstored(self, draft: Preset) -> None:
        """For edits of an earlier run that the working preset still has."""
        with suppress(ValueError):
            was = dict(
                zip(sorted(draft.image), bytes.fromhex(draft.info.get(_WAS, "")), strict=True)
            )
            self.mirror.documents[self.model.working].stored |= was
        self.changed.emit(self)

    def unsaved(self) -> list[str]:
        lines = []
        for document in self.documents:
            where = f"{self.model.name}, {document.area.label}"
            is_saved = document is self.settings or self.audition.explains(document)
            if document.unsent and not self.device.online:
                lines.append(f"{where}: {count(document.waiting, 'change')} never sent")
            elif document.changes and not is_saved:
                kept = " (kept until power-off)" if document.area.slot is None else ""
                lines.append(f"{where}: {document.unstored} not stored{kept}")
        return lines

    async def load(self) -> None:
        """Read what is on show, the visible tab first."""
        mirror = self.mirror
        mirror.stale, mirror.loading = False, True
        await self.finish()
        if mirror.is_replaced and mirror.working:
            mirror.is_replaced = False
            mirror.working.reset({})
            self._undo.forget(mirror.working)
        if self.preset.area.slot is not None:
            await self.open(await self._slot_to_show())
        elif self.model.is_sequence(self.preset.area):
            await self.reread(self.preset)
        await mirror.read_live_areas()
        if any(not self.device.is_verified(a) and self.device.known(a) for a in self.slots[-1:]):
            await self.list_quietly()
        mirror.loading = False

    async def _slot_to_show(self) -> Area:
        """With no working preset to show, it follows the panel, but never away from a draft."""
        shown, mirror = self.preset, self.mirror
        if mirror.working or shown.area.kind != "slot":
            return shown.area
        was, has_moved, mirror.is_replaced = mirror.origin, mirror.is_replaced, False
        await self._ask_for_selected()
        has_moved = has_moved or mirror.origin is not was
        return mirror.origin if mirror.origin and has_moved and not shown.changes else shown.area

    async def _ask_for_selected(self) -> None:
        self.mirror.origin = await self.device.selected_slot() or self.mirror.origin

    async def document_for(self, area: Area) -> Document:
        is_globals = area is self.model.globals
        document = self.settings if is_globals else self.mirror.documents.get(area, Document(area))
        if (area.slot is not None or not document.image) and not document.changes:
            await self.reread(document)
        if not is_globals:
            self.mirror.documents[area] = document
        return document

    async def reread(self, document: Document) -> None:
        image = self.known[document.area] = (await self.preset_in(document.area)).image
        if document.area.slot is None:
            document.take(image)
        elif image != document.stored:
            document.take_stored(image)
        self.changed.emit(self)

    async def preset_in(self, area: Area) -> Preset:
        await self.finish()
        if area is self.model.working and self.mirror.doubt:
            return self.as_preset(self.mirror.documents[area])
        return await self.device.read(area)

    def as_preset(self, document: Document) -> Preset:
        is_partial = not document.area.layout.addresses <= document.image.keys()
        if not document.image or (self.mirror.loading and is_partial):
            raise UsageError(f"The {document.area.label} has not been read yet.")
        unknown = document.absent.difference(*(where.addresses for where in document.named))
        image = {at: byte for at, byte in document.edited.items() if at not in unknown}
        if not image:
            raise UsageError(f"None of the {document.area.label} is known until it has been set.")
        return Preset(self.model, document.area, image)

    async def list_slots(self, areas: Sequence[Area]) -> None:
        # One borrowing for all. Plain reads instead let edits through in between.
        areas = [area for area in areas if area.readable]
        borrows = any(area.read_by_recall for area in areas)
        if borrows:
            self.device.check_readable(areas[-1])
        self.listing = True
        # Where one dump holds them all, it serves for one operation.
        is_one_go = borrows or bool(self.model.kinds)
        try:
            async with self.device.operation(*areas) if is_one_go else nullcontext():
                with self.device.progress.steps("Reading", areas) as steps:
                    for area in steps:
                        if not is_one_go:
                            # A slot between each two values would make a held key stutter.
                            await self.finish()
                        await self.mirror.glance_at(area)
        finally:
            self.listing = False

    async def list_quietly(self) -> None:
        """The unknown slots that can be read without a change to what is playing."""
        if self.device.online and not self.listing:
            harmless = (a for a in self.model.slots if a.readable and not a.read_by_recall)
            unknown = [area for area in harmless if area not in self.known]
            if unknown and not self.device.is_at_hand(unknown[0]):
                self.mirror.invite(
                    unknown[0], f"The {self.device.title} cannot be asked for its slots."
                )
            else:
                await self.list_slots(unknown)

    async def fetch_by_hand(self, area: Area) -> None:
        """Afresh, although there may be a copy. Nothing is done where it can be asked for."""
        if self.device.buttons_for(area):
            async with self.device.operation() as memory:
                await memory.read_as_found(area)

    async def have_slots_at_hand(self) -> None:
        """Before a change that would be refused for want of a copy."""
        for slot in self.model.slots[:1]:
            if not self.device.is_at_hand(slot):
                await self.fetch_by_hand(slot)

    async def name_in(self, area: Area) -> str:
        """Read afresh, as the panel may have stored there since. Empty where there is no name."""
        is_at_hand = area.slot is not None and area.readable and not area.read_by_recall
        can_be_had = self.device.is_at_hand(area) or self.device.buttons_for(area)
        if "name" not in area.layout.by_id or not (is_at_hand and can_be_had):
            return ""
        await self.mirror.glance_at(area)
        return self.describe_slot(area)

    def check_editable(self) -> None:
        self.device.check_changeable()

    def send_unsent(self) -> None:
        """Edits made while the device was away go to it only when the user says so."""
        self.mirror.was_away = not self.device.online
        for document in self.documents:
            if document.unsent:
                self._sender.send(document, {})

    async def finish(self) -> None:
        await self._sender.finish()

    def _commit(self, document: Document, edits: Edits) -> None:
        if first_set := [where for where in edits if not document.gives(where)]:
            # What it was before is not known, so there is no way back.
            document.named.update(first_set)
            document.stored |= {at: document.image[at] for w in first_set for at in w.addresses}
            self._undo.forget(document)
        if document.area.slot is None or self.model.working.is_write_only:
            if document is not self.settings:
                self.audition.keep()
            kind = self.device.config.kind
            if (
                kind
                and document is self.mirror.working
                and not (kind.takes_single_values or self.device.is_at_hand(document.area))
            ):
                # With nothing known to change, the stand-in itself is sent.
                edits = {document.area.layout.byte(at): byte for at, byte in document.image.items()}
                self.mirror.doubt = ""
            self._sender.send(document, edits)

    def _sent(self, error: KnobdeckError | None) -> None:
        if error:
            self.notices.emit(error)
        self.changed.emit(self)

    async def write(self, preset: Preset, area: Area, reason: str) -> Report:
        self.unflip()
        await self.finish()
        self.audition.keep()
        self.device.remarks_on([area])
        report = await self.device.write(preset, area, force=True, reason=reason)
        if area is self.model.working:
            return self._show_working(report)
        if area is not self.model.globals:
            return self._show_slots(report)
        self.settings.take(report.writes[0].result)
        self.settings.absent -= report.writes[0].result.keys()
        report.raise_if_failed()
        return report

    async def try_out(self, preset: Preset) -> Report:
        """Until it is kept, edited or stored, `end_audition` and quitting undo it."""
        await self.finish()
        self.check_editable()
        if not self.model.working.writable:
            raise UsageError(
                f"The {self.model.name} has no working preset to try it in. Send it to a slot."
            )
        await self.mirror.catch_up()
        original = self.audition.original or await self._playing()
        return self._show_working(await self.audition.play(preset, original), self.audition.gesture)

    async def _playing(self) -> Preset:
        """Where the playing preset cannot be read, the slot on show stands for it."""
        if not self.device.is_verified(working := self.model.working):
            shown = self.mirror.documents[working].edited
            return Preset(
                self.model, working, working.layout.build() | self.device.known(working) | shown
            )
        if working.readable:
            return await self.device.read()
        await self.open(self.preset.area)
        return Preset(self.model, self.preset.area, dict(self.preset.image))

    async def end_audition(self) -> None:
        if self.audition.original:
            await self.mirror.catch_up()
        if original := self.audition.original:
            self._show_working(await self.audition.go_back(original), self.audition.gesture)
            self._undo.take_back(self.audition.gesture)
            self.audition.end()

    async def recall(self, area: Area) -> Report:
        await self.finish()
        self.audition.keep()
        if (document := self.mirror.working) is None:
            if not self.model.working.writable:
                report, self.mirror.origin = await self.device.recall(area), area
                await self.open(area)
                return report
            await self.open(area)
            return await self.device.write(Preset(self.model, area, dict(self.preset.image)))
        report = await self.device.recall(area)
        image, self.preset = report.writes[0].result, document
        if not image:
            # It may yet send what it now plays.
            document.reset({})
            self._undo.forget(document)
            self.mirror.stale = True
            self.changed.emit(self)
            return report
        document.image, document.set_aside = document.edited, None
        self._undo.record(document, document.edits_towards(image))
        document.unsent.clear()
        document.reset(image)
        self.mirror.origin = area
        self.changed.emit(self)
        report.raise_if_failed()
        self.known[area] = self.device.known(area) or dict(document.image)
        return report

    async def store(
        self, target: Area, *, force: bool = False, document: Document | None = None
    ) -> Report:
        """Store a document: the preset on show, unless another is given."""
        self.unflip()
        await self.finish()
        self.audition.keep()
        document = document or self.preset
        is_live = document.area.slot is None
        if is_live and document.unsent:
            raise UsageError("Some edits have not reached the device. Send them first.")
        if not is_live:
            await self.mirror.catch_up()
        if document.area.kind == "slot" and not self.model.working.writable:
            # Its panel changes the slots themselves, and a draft must not undo that.
            await self.reread(document)
            await self._ask_for_selected()
        at_start = Preset(self.model, document.area, dict(document.image))
        self.device.remarks_on([target])
        if is_live and self.device.is_verified(document.area):
            report = await self.device.store(target, force=force)
        else:
            report = await self.device.write(at_start, target, force=force, reason="store")
        # Editing goes on while a device saves.
        newer = {at: document.image[at] for at in differing(document.image, at_start.image)}
        marked = [p.field for p in document.area.layout if document.mark(p)]
        held: Image = dict(self._show_slots(report).writes[0].result)
        sure = Mark.SENT if report.writes[0].held is None else Mark.VERIFIED
        document.marks = {w: sure for w in marked if newer.keys().isdisjoint(w.addresses)}
        document.stored, document.tried = held, None
        if is_live:
            self.mirror.origin = target
            document.take(held | newer)
        else:
            del self.mirror.documents[document.area]
            if replaced := self.mirror.documents.get(target):
                self._undo.forget(replaced)
            document.area, self.mirror.documents[target] = target, document
        self.changed.emit(self)
        return report

    async def copy(self, source: Area, target: Area, *, force: bool = False) -> Report:
        await self.finish()
        self.device.remarks_on([target])
        return self._show_slots(await self.device.copy(source, target, force=force))

    async def rename(self, area: Area, name: str) -> Report:
        return self._show_slots(await self.device.rename(area.slot or "", name))

    async def arrange(self, plan: ArrangementPlan) -> Report:
        await self.finish()
        try:
            report = await plan.write()
        except BaseException:
            for step in plan.changes:
                self.known.pop(step.area, None)
            raise
        for step in [step for step in plan.changes if step.area is self.mirror.origin]:
            self.mirror.origin = next(iter(plan.new_homes(step)), step.area)
        depth = len(self.replaced)
        self._show_slots(report)
        if plan.is_unfinished:
            # The half-way state is nothing to go back to.
            whole = {preset.area: preset for preset in plan.began_with}
            self.replaced[depth:] = [whole] * bool(whole)
        return report

    def _show_working(self, report: Report, audition: object = None) -> Report:
        """What is sent to the working preset is an edit like any other: no slot holds it yet."""
        written = report.writes[0]
        if written.held is not None or self.mirror.working:
            document, held = self.mirror.documents[self.model.working], written.result
            if self.device.known(written.area):
                self.mirror.doubt = ""
            if not audition:
                self.preset = document
                document.unsent.clear()
            # The device may not have been on show yet.
            document.take(written.before or held | document.image)
            if audition:
                self._undo.record_audition(document, held, audition)
            else:
                self._undo.record(document, document.edits_towards(held))
            document.take(held)
        self.changed.emit(self)
        report.raise_if_failed()
        return report

    def _show_slots(self, report: Report) -> Report:
        changed = (w for w in report.writes if w.area.kind == "slot" and w.result != w.before)
        if before := {w.area: Preset(self.model, w.area, w.before) for w in changed}:
            self.replaced.append(before)
        for written in report.writes:
            self.mirror.take_slot(written.area, written.result)
        report.raise_if_failed()
        return report
