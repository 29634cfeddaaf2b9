"""The list of a device's slots, or of a file's presets."""

from collections.abc import Callable

from rich.text import Text

from knobdeck import Area, Protection
from knobdeck.editing.editor import Editor
from knobdeck.support.text import count
from tui.styling import plain
from tui.widgets.table import Table, natural_widths

_PROTECTION = {Protection.READ_ONLY: "read-only", Protection.GUARDED: "protected"}


def slot_note(area: Area) -> str:
    return ", ".join(filter(None, [area.note, _PROTECTION.get(area.protection)]))


def slot_content(editor: Editor, area: Area) -> Text:
    if area.slot is None:
        return plain(area.label.capitalize())
    return plain(editor.describe_slot(area)) if area in editor.known else Text("not read", "dim")


class SlotTable(Table):
    def __init__(self, moved: Callable[[], None], chosen: Callable[[], None]) -> None:
        self.areas: list[Area] = []
        super().__init__(moved, chosen)

    @property
    def area(self) -> Area | None:
        return self.areas[self.cursor_row] if self.cursor_row < len(self.areas) else None

    def show(self, editor: Editor, query: str) -> None:
        self.areas, rows = [], []
        changes = {document.area: document.changes for document in editor.documents}
        for area in editor.slots:
            number = "–" if area.slot is None else str(area.slot)
            edits = changes.get(area)
            row = [
                Text(f"{'▸' if area is editor.preset.area else ' '}{number:>4}"),
                slot_content(editor, area),
                Text(f"* {count(edits, 'change')}" if edits else slot_note(area)),
            ]
            if all(word in " ".join(map(str, row)).lower() for word in query.lower().split()):
                self.areas.append(area)
                rows.append(row)
        headings = [" Slot", "Name" if editor.model.name_parameter else "Content", "Note"]
        number_width, _, note_width = natural_widths(headings, rows)
        room = self.size.width - 1 - number_width - note_width
        content_width = max(18, min(room, 24 if editor.model.name_parameter else 70))
        self.fill(
            headings,
            rows,
            [number_width, content_width, max(note_width, room + note_width - content_width)],
        )
