"""A tab's parameters: a grid for controllers, a list with value bars for a synth."""

from collections.abc import Callable, Mapping

from rich.text import Text

from knobdeck import Parameter, Scale
from knobdeck.editing.document import Document
from knobdeck.editing.grid import Cell, Grid, in_force
from tui.styling import ACCENT, bar, mark_text, value_text
from tui.widgets.table import Table, natural_widths

_LEAST_BAR, _MOST_BAR, _MOST_SPACING = 8, 40, 5


class ParameterTable(Table):
    def __init__(self, moved: Callable[[], None], chosen: Callable[[], None]) -> None:
        self.grid = Grid()
        self.document: Document | None = None
        self._value_widths: list[int] = []
        self.anchor_place: tuple[int, int] | None = None
        """The corner of the selection that is opposite the cursor."""
        self.rows_last_selected = range(0)
        self.natural_width = 0
        self._whole_columns = False
        self._flags: Mapping[Parameter, tuple[str, str]] = {}
        super().__init__(moved, chosen, by_cell=True)

    @property
    def place(self) -> tuple[int, int]:
        return self.cursor_row, self.cursor_column - 1

    @property
    def cell(self) -> Cell:
        return self.grid.cell(*self.place)

    @property
    def parameter(self) -> Parameter | None:
        return in_force(self.cell, self.document.image) if self.document else None

    def go_to(self, row: int, column: int) -> None:
        self.move_cursor(row=row, column=column + 1)

    def step(self, rows: int = 0, columns: int = 0) -> None:
        super().step(rows, 0 if self.grid.is_list else columns)

    def select(self, anchor: tuple[int, int] | None, whole_columns: bool = False) -> None:
        if self.anchor_place and anchor is None:
            self.rows_last_selected = self._spans()[0]
        self.anchor_place, self._whole_columns = anchor, whole_columns
        self._show_again()
        self._moved()

    def _rows_together(self) -> range:
        """Those that a whole column has."""
        return range(len(self.grid.rows))

    def _spans(self) -> tuple[range, range]:
        rows, columns = zip(self.place, self.anchor_place or self.place, strict=True)
        if self.anchor_place and self._whole_columns:
            together = self._rows_together()
            rows = (together.start, max(together.start, together.stop - 1))
        return range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)

    def block(self, whole_rows: bool = False) -> list[list[Cell]]:
        """The selected cells, or just the cursor's."""
        rows, columns = self._spans()
        return self.grid.block(rows, range(len(self.grid.columns)) if whole_rows else columns)

    def block_from_cursor(self, height: int | None, width: int | None) -> list[list[Cell]]:
        """No height means down to the end; no width, whole rows."""
        row, column = self.place
        columns = range(len(self.grid.columns)) if width is None else range(column, column + width)
        end = row + height if height else self._rows_together().stop
        return self.grid.block(range(row, end), columns)

    def cursor_moved(self) -> None:
        if self.anchor_place:
            self._show_again()
        super().cursor_moved()

    def show(
        self, grid: Grid, document: Document, flags: Mapping[Parameter, tuple[str, str]]
    ) -> None:
        """A flag is a symbol and its style, shown after the value's mark."""
        if grid != self.grid or document is not self.document:
            self._value_widths, self.anchor_place = [], None
        self.grid, self.document, self._flags = grid, document, flags
        headings = ["", *(column or "Value" for column in grid.columns)]
        rows = [
            [Text(label), *(cell_text(cell, document) for cell in row)] for label, row in grid.rows
        ]
        # Columns never shrink while a tab is on show, or they would jump as values step.
        widths = natural_widths(headings, rows, gap=1)
        widths = self._value_widths = list(map(max, widths, self._value_widths or widths))
        # One place is kept for a scroll bar.
        room = self.size.width - 1
        spare = room - sum(widths) - (_LEAST_BAR + 2) * grid.is_list
        spacing = max(0, min(_MOST_SPACING, spare // len(widths)))
        self.natural_width = sum(widths) + 2 * len(widths)
        chosen_rows, chosen_columns = self._spans() if self.anchor_place else ((), ())
        for row, column, cell in grid.cells():
            if parameter := in_force(cell, document.image):
                signs = mark_text(document.mark(parameter)) + Text(*flags.get(parameter, ("", "")))
                if signs:
                    rows[row][column + 1] += Text(" " * (spacing > 1)) + signs
            if row in chosen_rows and column in chosen_columns:
                text = rows[row][column + 1]
                text.pad_right(widths[column + 1] - 1 - text.cell_len)
                swatch = 2 * text.plain.startswith("■")
                text.stylize("underline" if (row, column) == self.place else "reverse", swatch)
        marked = natural_widths(headings, rows, gap=1)
        widths = [max(width + spacing, least) for width, least in zip(widths, marked, strict=True)]
        if grid.is_list:
            length = max(0, min(_MOST_BAR, room - sum(widths) - 2))
            for texts, (_, (cell,)) in zip(rows, grid.rows, strict=True):
                texts.append(bar_text(cell, document, length))
            headings, widths = [*headings, ""], [*widths, length + 2]
        self.fill(headings, rows, widths)

    def _show_again(self) -> None:
        if self.document:
            self.show(self.grid, self.document, self._flags)

    def on_resize(self) -> None:
        self._show_again()


def cell_text(cell: Cell, document: Document) -> Text:
    if parameter := in_force(cell, document.image):
        raw = parameter.raw(document.image) or 0
        return value_text(parameter, raw) if document.gives(parameter.field) else Text("·", "dim")
    unread = any(parameter.field.read(document.image) is None for parameter in cell)
    return Text("·" if unread else "", "dim")


def bar_text(cell: Cell, document: Document, length: int) -> Text:
    parameter = in_force(cell, document.image)
    if parameter is None or not isinstance(scale := parameter.type, Scale):
        return Text()
    raw = parameter.raw(document.image) or 0
    if parameter.restates or not (scale.allows(raw) and document.gives(parameter.field)):
        return Text()
    if scale.numbers:
        return bar(scale.raws.index(raw) / (len(scale.raws) - 1), length)
    if 2 * len(scale.raws) > length + 1:
        return Text()
    dots = (("● ", ACCENT) if each == raw else ("○ ", "dim") for each in scale.raws)
    return Text.assemble(*dots)
