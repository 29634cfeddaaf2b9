"""Any area in hex, with the known parameters labelled."""

from itertools import groupby

from rich.text import Text
from textual.app import ComposeResult

from knobdeck import Image, Parameter
from knobdeck.editing.document import Document, Mark
from knobdeck.editing.editor import Editor
from knobdeck.support.text import count
from tui.panes.editor.waiting import is_incomplete, is_reading
from tui.panes.scopes import RAW
from tui.shell.pane import Pane
from tui.shell.ui import Ui
from tui.styling import joined, mark_text
from tui.widgets.table import Table

_ROW = 8


class RawPane(Pane):
    scope = RAW
    footer = "mark reread next_moved edit_byte raw_area back undo store_raw"

    editor: Editor
    document: Document

    def __init__(self, ui: Ui) -> None:
        super().__init__(ui)
        self.table = Table(ui.update_bars, lambda: ui.run("edit_byte"), by_cell=True)
        self.marked: Image | None = None
        self.has_consent = False
        """The user has agreed to change bytes of unknown meaning."""
        self._starts: list[int] = []
        self._owners: dict[int, list[Parameter]] = {}

    def compose(self) -> ComposeResult:
        yield self.table

    @property
    def body(self) -> Table:
        return self.table

    @property
    def address(self) -> int | None:
        row, column = self.table.cursor_coordinate
        address = (
            self._starts[row] + column - 1 if row < len(self._starts) and column <= _ROW else -1
        )
        return address if address in self._image else None

    @property
    def moved(self) -> list[int]:
        marked = self.marked or {}
        return sorted(at for at, byte in self._image.items() if marked.get(at, byte) != byte)

    @property
    def _image(self) -> Image:
        document = self.document
        return {at: byte for at, byte in document.image.items() if at not in document.absent}

    @property
    def is_reading_by_itself(self) -> bool:
        return is_reading(self.editor)

    def lacks_values(self, of_all_tabs: bool) -> bool:
        return self.screen.focused is self.table and is_incomplete(self.editor, self.ui)

    def owners(self, address: int) -> list[Parameter]:
        return self._owners.get(address, [])

    def show_document(self, editor: Editor, document: Document) -> None:
        if document is not getattr(self, "document", None):
            self.marked = None
            self.table.move_cursor(row=0, column=1)
        self.editor, self.document = editor, document

    def go_to(self, address: int) -> None:
        if (start := address - address % _ROW) in self._starts:
            self.table.move_cursor(row=self._starts.index(start), column=address % _ROW + 1)

    def redraw(self) -> None:
        image, moved, rows = self._image, set(self.moved), []
        self._starts, self._owners = [], {}
        for parameter in self.document.area.layout.raws(image):
            for address in parameter.field.addresses:
                self._owners.setdefault(address, []).append(parameter)
        for start, _ in groupby(sorted(image), lambda address: address - address % _ROW):
            addresses = range(start, start + _ROW)
            names = dict.fromkeys(p.id for address in addresses for p in self.owners(address))
            cells = [self._cell(address, image, address in moved) for address in addresses]
            rows.append([Text(f"{start:04X}"), *cells, Text(" ".join(names), "dim")])
            self._starts.append(start)
        widths = [6, *[4] * _ROW, max(10, self.size.width - 9 - 4 * _ROW)]
        self.table.fill(["", *(f"+{offset}" for offset in range(_ROW)), "Known"], rows, widths)

    def _cell(self, address: int, image: Image, has_moved: bool) -> Text:
        if address not in image:
            return Text()
        digits = Text(f"{image[address]:02X}", "bold" if address in self._owners else "dim")
        if has_moved:
            return Text(f"{digits.plain}◂", "bold yellow")
        return digits + mark_text(self._mark(address))

    def _mark(self, address: int) -> Mark | None:
        return self.document.mark_of(self.document.area.layout.byte(address))

    def heading(self) -> tuple[str, str]:
        moved = "" if self.marked is None else f", {count(len(self.moved), 'byte')} moved"
        flipped = ", flipped to the stored" if self.document.set_aside else ""
        return self.editor.title, f"{self.document.area.label}{flipped}, raw{moved}"

    def help_lines(self) -> tuple[Text, Text]:
        mark, again = self.ui.key("mark"), self.ui.key("reread")
        advice = Text(
            f"To map a setting: {mark} marks, change it on the panel, {again} reads again.", "dim"
        )
        if (address := self.address) is None:
            return Text(), advice
        image = self.document.image
        names = [f"{p.id} = {p.type.show(p.raw(image) or 0)}" for p in self.owners(address)]
        was = (self.marked or {}).get(address, image[address])
        return joined(
            Text.assemble(
                (f"{address:04X} ({address})", "bold"),
                f" holds {image[address]:02X} ({image[address]})",
            ),
            f"was {was:02X} at the mark" if was != image[address] else "",
            mark_text(self._mark(address), with_word=True),
            ", ".join(names) or "unmapped",
        ), advice
