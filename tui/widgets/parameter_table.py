"""A tab's parameters: a grid for controllers, a list with value bars for a synth."""

from collections.abc import Callable

from rich.text import Text

from knobdeck import Parameter, Scale
from knobdeck.editing.document import Document
from knobdeck.editing.grid import Cell, Grid, in_force
from tui.styling import bar, mark_text, value_text
from tui.widgets.table import Table, natural_widths

_LEAST_BAR, _MOST_BAR, _MOST_SPACING = 8, 40, 5


class ParameterTable(Table):
    def __init__(self, moved: Callable[[], None], chosen: Callable[[], None]) -> None:
        self.grid = Grid()
        self.document: Document | None = None
        self._value_widths: list[int] = []
        super().__init__(moved, chosen)
        self.cursor_type, self.fixed_columns = "cell", 1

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

    def show(self, grid: Grid, document: Document) -> None:
        if grid != self.grid or document is not self.document:
            self._value_widths = []
        self.grid, self.document = grid, document
        headings = ["", *(column or "Value" for column in grid.columns)]
        rows = [
            [Text(label), *(_value(cell, document) for cell in row)] for label, row in grid.rows
        ]
        # Columns never shrink while a tab is on show, or they would jump as values step.
        widths = natural_widths(headings, rows, gap=1)
        widths = self._value_widths = list(map(max, widths, self._value_widths or widths))
        # One place is kept for a scroll bar.
        room = self.size.width - 1
        spacing = max(0, min(_MOST_SPACING, (room - sum(widths)) // len(widths)))
        for row, column, cell in grid.cells():
            parameter = in_force(cell, document.image)
            if parameter and (mark := document.mark(parameter)):
                rows[row][column + 1] += Text(" " * (spacing > 1)) + mark_text(mark)
        marked = natural_widths(headings, rows, gap=1)
        widths = [max(width + spacing, least) for width, least in zip(widths, marked, strict=True)]
        if grid.is_list:
            length = max(_LEAST_BAR, min(_MOST_BAR, room - sum(widths) - 2))
            for texts, (_, (cell,)) in zip(rows, grid.rows, strict=True):
                texts.append(_bar(cell, document, length))
            headings, widths = [*headings, ""], [*widths, length + 2]
        self.fill(headings, rows, widths)

    def on_resize(self) -> None:
        if self.document:
            self.show(self.grid, self.document)


def _value(cell: Cell, document: Document) -> Text:
    if parameter := in_force(cell, document.image):
        raw = parameter.raw(document.image) or 0
        return value_text(parameter, raw) if document.gives(parameter.field) else Text("·", "dim")
    unread = any(parameter.field.read(document.image) is None for parameter in cell)
    return Text("·" if unread else "", "dim")


def _bar(cell: Cell, document: Document, length: int) -> Text:
    parameter = in_force(cell, document.image)
    if parameter is None or not isinstance(scale := parameter.type, Scale):
        return Text()
    raw = parameter.raw(document.image) or 0
    if not (scale.allows(raw) and document.gives(parameter.field)):
        return Text()
    if scale.numbers:
        return bar(scale.raws.index(raw) / (len(scale.raws) - 1), length)
    dots = (("● ", "#56b6c2") if each == raw else ("○ ", "dim") for each in scale.raws)
    return Text.assemble(*dots)
