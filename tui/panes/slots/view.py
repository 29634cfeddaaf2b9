"""The list of a device's slots, or of a file's presets, as they will be once they are arranged."""

from collections.abc import Callable

from rich.text import Text

from knobdeck import Area, UsageError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.editing.slot_draft import SlotDraft
from knobdeck.support.text import count
from tui.panes.editor.page import Page
from tui.panes.scopes import SLOTS
from tui.shell.ui import Ui
from tui.styling import ACCENT, joined, plain
from tui.widgets.marks import Marks
from tui.widgets.slot_text import slot_contents, slot_note
from tui.widgets.table import natural_widths

_FOOTER = "open_slot recall store select swap move rename undo copy paste reload save_file palette"
_SELECTION_FOOTER = "select select_column swap move copy clear sort back shift_down shift_up paste"
_DRAFT_FOOTER = "write_slots undo discard select swap move shift_down shift_up copy paste insert"


def _about_the_copy(editor: DeviceEditor, area: Area, reload_key: str) -> str:
    device = editor.device
    afresh = f" {reload_key} waits for the {device.title} to send them." * bool(
        device.buttons_for(area)
    )
    if not device.has(area):
        return f"MIDI cannot reach the slots of the {device.title}."
    if area in editor.known:
        return f"From knobdeck's copy of the slots.{afresh}"
    return f"knobdeck holds no copy of the slots.{afresh}"


class SlotsPage(Page):
    title = scope = SLOTS
    footer = _FOOTER
    draft: SlotDraft

    def __init__(self, moved: Callable[[], None], ui: Ui) -> None:
        self.areas: list[Area] = []
        self.marks, self._ui = Marks[Area](), ui
        self._contents: dict[Area, Text] = {}
        super().__init__(moved, lambda: ui.run("open_slot"))

    @property
    def area(self) -> Area | None:
        return self.areas[self.cursor_row] if self.cursor_row < len(self.areas) else None

    @property
    def slot(self) -> Area:
        if self.area is None or self.area.slot is None:
            raise UsageError("Move to a numbered slot first.")
        return self.area

    @property
    def chosen(self) -> list[Area]:
        return self.marks.picked or [self.slot]

    def applies_to(self, editor: Editor) -> bool:
        return bool(editor.slots)

    def point_at(self, area: Area | None) -> None:
        self.move_cursor(row=self.areas.index(area) if area in self.areas else 0)

    def back(self) -> bool:
        return self.marks.clear()

    def step(self, rows: int = 0, columns: int = 0) -> None:
        """The key for the last row stops at the end of the bank: factory banks follow it."""
        if rows > len(self.areas) and (here := self.area):
            self.point_at([area for area in self.areas if area.bank == here.bank][-1])
        else:
            super().step(rows, columns)

    async def read(self, editor: DeviceEditor, asked: bool) -> None:
        if editor.listing:
            return
        if asked:
            bank = (self.area or editor.model.working).bank
            await editor.fetch_by_hand(editor.model.slots[0])
            await editor.list_slots([area for area in editor.model.slots if area.bank == bank])
        else:
            await editor.list_quietly()

    def show(self, editor: Editor, query: str) -> None:
        self.draft, self.areas, rows = self._ui.editors.draft_of(editor), [], []
        self.marks.picked = picked = [a for a in self.marks.picked if a in editor.slots]
        self.footer = (
            _SELECTION_FOOTER if picked else _DRAFT_FOOTER if self.draft.sources else _FOOTER
        )
        self._contents = slot_contents(self.draft)
        changes = {document.area: document.changes for document in editor.documents}
        for area in editor.slots:
            sign = "●" if area in picked else "▸" if area is editor.preset.area else " "
            number = "–" if area.slot is None else str(area.slot)
            note = Text(
                f"* {count(edits, 'change')}" if (edits := changes.get(area)) else slot_note(area)
            )
            if source := self.draft.sources.get(area):
                note = plain(f"* from {source.origin}", "yellow")
            row = [
                Text(f"{sign}{number:>4}", ACCENT * (area in picked)),
                self._contents[area],
                note,
            ]
            if all(word in " ".join(map(str, row)).lower() for word in query.lower().split()):
                self.areas.append(area)
                rows.append(row)
        headings = [" Slot", "Name" if editor.model.name_parameter else "Content", "Note"]
        number_width, _, note_width = natural_widths(headings, rows)
        room = self.size.width - 1 - number_width - note_width
        least, most = (18, 24) if editor.model.name_parameter else (32, 70)
        content_width = max(least, min(room, most))
        note_width = max(6, room + note_width - content_width)
        self.fill(headings, rows, [number_width, content_width, note_width])

    def help_lines(self, editor: Editor) -> tuple[Text, Text]:
        if (area := self.area) is None:
            return Text(), Text()
        if self.draft.sources:
            slots = count(len(self.draft.sources), "slot")
            advice = (
                f"{slots} arranged. Nothing changes until {self._ui.key('write_slots')} writes."
            )
        elif area.kind == "working":
            advice = "What the device is playing. Edits to it are live."
        elif area.kind != "slot":
            advice = "One of the file's presets."
        elif isinstance(editor, DeviceEditor) and not editor.model.working.writable:
            selects = " Recall selects it on the device." * area.selectable
            advice = f"Edits wait as a draft until they are stored.{selects}"
        elif isinstance(editor, DeviceEditor) and not editor.device.is_verified(area):
            advice = _about_the_copy(editor, area, self._ui.key("reload"))
        elif isinstance(editor, DeviceEditor) and not area.readable:
            advice = (
                f"It cannot be read or recalled. {self._ui.key('store')} stores the preset here."
            )
        elif area.read_by_recall:
            advice = "Reading it borrows the working preset, which is then put back."
        else:
            advice = "Open shows it without changing the device. Recall makes the device play it."
        content = self._contents[area] if area.slot is not None else ""
        on_show = "on show" if area is editor.preset.area else ""
        picked = f"{len(self.marks.picked)} selected" * bool(self.marks.picked)
        title = Text.assemble((area.label, "bold"))
        return joined(title, content, slot_note(area), on_show, picked), Text(advice, "dim")
