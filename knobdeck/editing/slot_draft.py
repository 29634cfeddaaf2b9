"""Changes to an editor's slots: gathered in a draft, written in one step, and taken back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from knobdeck.arranging.arrangement import Arrangement
from knobdeck.arranging.device_bank import DeviceBank
from knobdeck.arranging.plan import ArrangementPlan, Source, Tell, steps_towards
from knobdeck.devices.report import Report
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.editing.file_editor import FileEditor
from knobdeck.presets.preset import Preset
from knobdeck.storage.history import History
from knobdeck.support.text import count
from protocols.kit.areas import Area
from protocols.kit.errors import UsageError


class _OpenFile:
    """Writing changes the open file, which is then saved like any other edit."""

    def __init__(self, editor: FileEditor, history: History) -> None:
        self.model, self._editor, self._history = editor.model, editor, history
        self.slots: Sequence[Area] = editor.slots

    async def plan(self, sources: Mapping[Area, Source]) -> ArrangementPlan:
        held = {a: replace(await self._editor.preset_in(a), area=a) for a in self.slots}
        return ArrangementPlan(steps_towards(sources, held), self._write)

    async def _write(self, plan: ArrangementPlan, tell: Tell) -> Report:
        for preset in plan.leaving():
            reason = f"arranging {self._editor.title}"
            self._history.keep(replace(preset, area=self.model.working), self.model.id, reason)
        self._editor.replace_presets({step.area: step.for_a_file for step in plan.changes})
        return Report((), ())


class SlotDraft:
    def __init__(self, editor: Editor, history: History) -> None:
        self.editor, self.is_writing = editor, False
        self.device_bank = (
            DeviceBank(editor.device, force=True, needs_copy=True)
            if isinstance(editor, DeviceEditor)
            else None
        )
        self._history = history
        self._arrangement = self._blank()
        self._writes_seen = 0
        self._taken_back: list[tuple[int, dict[Area, Preset]]] = []

    def _blank(self) -> Arrangement:
        # The plan names protected slots, and is confirmed.
        if isinstance(self.editor, FileEditor):
            return Arrangement(_OpenFile(self.editor, self._history), force=True)
        assert self.device_bank
        return Arrangement(self.device_bank, force=True)

    @property
    def sources(self) -> Mapping[Area, Source]:
        return self._arrangement.sources

    @property
    def arrangement(self) -> Arrangement:
        """For a further step."""
        self.editor.check_editable()
        if self.is_writing:
            raise UsageError("The slots are being written just now.")
        if not self.sources and self._writes_seen != len(self.editor.replaced):
            # Steps that were dropped before the last store are not what undo means now.
            self._arrangement = self._blank()
        self._writes_seen = len(self.editor.replaced)
        return self._arrangement

    def check_free(self, area: Area) -> None:
        """For what would happen to a slot at once."""
        if area in self.sources or any(each.content is area for each in self.sources.values()):
            raise UsageError(
                f"{area.label} is part of an arrangement. In Slots, write that or drop it first."
            )

    def check_stored(self, plan: ArrangementPlan) -> None:
        """Edits that wait in an opened slot would come to lie on another preset."""
        edited = {each.area for each in self.editor.documents if each.changes}
        for step in plan.changes if self.device_bank else ():
            if step.area in edited:
                raise UsageError(
                    f"{step.area.label} has edits that are not stored. Open it, and store them or "
                    "take them back first."
                )

    def source_of(self, area: Area) -> Source:
        return self._arrangement.source_of(area)

    def unsaved(self) -> list[str]:
        slots = count(len(self.sources), "slot")
        return [f"{self.editor.short_title}: {slots} arranged, not written"] * bool(self.sources)

    async def preset_for(self, area: Area) -> Preset:
        content = self.source_of(area).content
        return await self.editor.preset_in(content) if isinstance(content, Area) else content

    async def plan(self) -> ArrangementPlan:
        await self.editor.finish()
        if isinstance(self.editor, DeviceEditor):
            await self.editor.have_slots_at_hand()
        return await self.arrangement.plan()

    async def plan_reversal(self, redo: bool) -> ArrangementPlan | None:
        """For taking back the last write to slots, or for making it again."""
        depth = len(self.editor.replaced)
        undone = [contents for at, contents in self._taken_back[-1:] if at == depth]
        for contents in undone if redo else self.editor.replaced[-1:]:
            reversal = self._blank()
            reversal.put(
                {
                    area: Source(preset, "as it was", is_exact=True)
                    for area, preset in contents.items()
                }
            )
            return await reversal.plan()
        return None

    async def write(self, plan: ArrangementPlan) -> Report:
        editor, self.is_writing = self.editor, True
        try:
            report = await (
                editor.arrange(plan) if isinstance(editor, DeviceEditor) else plan.write()
            )
        except BaseException:
            # Once it has begun, its journal has taken the draft's place.
            if isinstance(editor, DeviceEditor) and editor.device.journal.path.exists():
                self._arrangement = self._blank()
            raise
        finally:
            self.is_writing = False
        self._arrangement = self._blank()
        return report

    async def reverse(self, plan: ArrangementPlan, redo: bool) -> Report:
        replaced = self.editor.replaced
        depth, report = len(replaced), await self.write(plan)
        if redo:
            self._taken_back.pop()
        else:
            self._taken_back += [(depth - 1, contents) for contents in replaced[depth:]]
            del replaced[depth - 1 :]
        return report
