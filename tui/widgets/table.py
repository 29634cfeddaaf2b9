"""A table that is given all its rows each time, and redraws only what differs."""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual.coordinate import Coordinate
from textual.geometry import Region
from textual.widgets import DataTable

Row = Sequence[Text]


class Table(DataTable[Text], inherit_bindings=False):
    def __init__(self, moved: Callable[[], None], chosen: Callable[[], None]) -> None:
        self._moved: Callable[[], None] = lambda: None
        self.is_refilling = False
        super().__init__(cursor_type="row", cell_padding=0)
        self._moved, self._chosen = moved, chosen
        self._shape: tuple[Sequence[str], list[int]] = ((), [])
        self._shown: Sequence[Row] = ()

    def fill(
        self, headings: Sequence[str], rows: Sequence[Row], widths: Sequence[int] | None = None
    ) -> None:
        widths = list(widths or natural_widths(headings, rows))
        if self._shape == (headings, widths) and len(rows) == len(self._shown):
            for row, (new, old) in enumerate(zip(rows, self._shown, strict=True)):
                for column, cell in enumerate(new) if new != old else ():
                    if cell != old[column]:
                        self.update_cell_at(Coordinate(row, column), _padded(cell))
        else:
            cursor, scroll, self.is_refilling = self.cursor_coordinate, self.scroll_offset, True
            self.clear(columns=True)
            for heading, width in zip(headings, widths, strict=True):
                self.add_column(_padded(Text(heading)), width=width)
            self.add_rows(map(_padded, row) for row in rows)
            self.scroll_x, self.scroll_y = scroll
            self.move_cursor(row=cursor.row, column=cursor.column)
            self.is_refilling = False
        self._shape, self._shown = (headings, widths), rows

    def step(self, rows: int = 0, columns: int = 0) -> None:
        self.move_cursor(
            row=max(0, self.cursor_row + rows),
            column=max(self.fixed_columns, self.cursor_column + columns),
        )

    @property
    def page(self) -> int:
        return max(1, self.size.height - 2)

    def cursor_region(self, column: int) -> Region:
        """Where a cell of the cursor's row is on the screen."""
        widths, origin = self._shape[1], self.content_region.offset
        x = origin.x + sum(widths[:column]) - self.scroll_offset.x
        y = origin.y + self.show_header + self.cursor_row - self.scroll_offset.y
        return Region(x, y, widths[column], 1)

    def watch_cursor_coordinate(
        self, old_coordinate: Coordinate, new_coordinate: Coordinate
    ) -> None:
        super().watch_cursor_coordinate(old_coordinate, new_coordinate)
        if not self.is_refilling:
            self.cursor_moved()

    def cursor_moved(self) -> None:
        self._moved()

    def validate_cursor_coordinate(self, value: Coordinate) -> Coordinate:
        column = max(value.column, self.fixed_columns)
        return super().validate_cursor_coordinate(Coordinate(value.row, column))

    def on_data_table_cell_selected(self) -> None:
        self._chosen()

    def on_data_table_row_selected(self) -> None:
        self._chosen()


def _padded(cell: Text) -> Text:
    return Text.assemble(" ", cell, no_wrap=True, overflow="ellipsis")


def natural_widths(headings: Sequence[str], rows: Sequence[Row], gap: int = 2) -> list[int]:
    return [
        max([len(heading), *(row[column].cell_len for row in rows)]) + gap
        for column, heading in enumerate(headings)
    ]
