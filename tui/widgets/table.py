"""A table that is given all its rows each time, and repaints only the cells that differ.

Textual's DataTable renders every visible cell again after any change. That is too slow for a
stream of knob movements on a small machine, and too much output for a poor link.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

Row = Sequence[Text]


class Table(ScrollView, can_focus=True, inherit_bindings=False):
    COMPONENT_CLASSES = {"table--heading", "table--label", "table--cursor"}
    ALLOW_SELECT = False

    def __init__(
        self, moved: Callable[[], None], chosen: Callable[[], None], by_cell: bool = False
    ) -> None:
        """With `by_cell` the cursor is on one cell, and the first column holds fixed labels."""
        super().__init__()
        self.cursor_row, self.cursor_column = 0, int(by_cell)
        self._moved, self._chosen, self._by_cell = moved, chosen, by_cell
        self._headings: Sequence[str] = ()
        self._rows: Sequence[Row] = ()
        self._edges = [0]
        self._strips: dict[tuple[int, int, bool], Strip] = {}
        self._part_styles: dict[str, Style] = {}

    @property
    def row_count(self) -> int:
        return len(self._rows)

    @property
    def cursor_coordinate(self) -> tuple[int, int]:
        return self.cursor_row, self.cursor_column

    @property
    def page(self) -> int:
        return max(1, self.size.height - 2)

    def fill(
        self, headings: Sequence[str], rows: Sequence[Row], widths: Sequence[int] | None = None
    ) -> None:
        """Given `widths`, it looks only at the rows on show."""
        edges = [0, *accumulate(widths or natural_widths(headings, rows))]
        old, self._rows = self._rows, rows
        if (headings, edges, len(rows)) == (self._headings, self._edges, len(old)):
            shown = range(len(rows))[self.scroll_offset.y :][: self.size.height]
            self._strips = {k: v for k, v in self._strips.items() if k[0] < 0 or k[0] in shown}
            for row in shown:
                now, then = rows[row], old[row]
                for column, cell in enumerate(now):
                    if (cell, cell.style) != (then[column], then[column].style):
                        self._strips.pop((row, column, False), None)
                        self._strips.pop((row, column, True), None)
                        self._repaint(row, column)
            return
        self._headings, self._edges = headings, edges
        self.virtual_size = Size(edges[-1], len(rows) + 1)
        self._place_cursor(*self.cursor_coordinate)
        self._repaint_all()
        self.call_after_refresh(self._reveal_cursor)

    def move_cursor(self, row: int | None = None, column: int | None = None) -> None:
        old = self.cursor_coordinate
        self._place_cursor(old[0] if row is None else row, old[1] if column is None else column)
        self._reveal_cursor()
        if self.cursor_coordinate != old:
            for place in (old, self.cursor_coordinate):
                self._repaint(place[0], place[1] if self._by_cell else None)
            self.cursor_moved()

    def step(self, rows: int = 0, columns: int = 0) -> None:
        self.move_cursor(self.cursor_row + rows, self.cursor_column + columns * self._by_cell)

    def cursor_moved(self) -> None:
        self._moved()

    def cursor_region(self) -> Region:
        """Where the cursor is on the screen."""
        return self._region_of(*self.cursor_coordinate).translate(self.content_region.offset)

    def _place_cursor(self, row: int, column: int) -> None:
        self.cursor_row = max(0, min(row, len(self._rows) - 1))
        self.cursor_column = max(int(self._by_cell), min(column, len(self._headings) - 1))

    @property
    def _fixed_width(self) -> int:
        return self._edges[1] if self._by_cell and self._headings else 0

    def _region_of(self, row: int, column: int | None) -> Region:
        x, y = self.scroll_offset
        if column is None or column >= len(self._headings):
            return Region(0, row + 1 - y, self.size.width, 1)
        left, right = self._edges[column : column + 2]
        return Region(left - (x if left >= self._fixed_width else 0), row + 1 - y, right - left, 1)

    def _repaint(self, row: int, column: int | None) -> None:
        if 0 < (region := self._region_of(row, column)).y < self.size.height:
            self.refresh(region)

    def _repaint_all(self) -> None:
        self._strips.clear()
        self.refresh()

    def _reveal_cursor(self) -> None:
        (x, y), (width, height) = self.scroll_offset, self.scrollable_content_region.size
        if height < 2 or self.cursor_column >= len(self._headings):
            return
        left, right = self._edges[self.cursor_column : self.cursor_column + 2]
        new_x = min(max(x, right - width), left - self._fixed_width) if self._by_cell else x
        new_y = min(max(y, self.cursor_row + 2 - height), self.cursor_row)
        if (new_x, new_y) != (x, y):
            self.scroll_to(new_x, new_y, animate=False, immediate=True)

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._part_styles.clear()
        self._repaint_all()

    def on_resize(self) -> None:
        self._reveal_cursor()

    def _style(self, part: str = "") -> Style:
        if part not in self._part_styles:
            style = self.get_component_rich_style(f"table--{part}") if part else self.rich_style
            self._part_styles[part] = style
        return self._part_styles[part]

    def _cell(self, row: int, column: int) -> Strip:
        on_cursor = row == self.cursor_row and (column == self.cursor_column or not self._by_cell)
        if (key := (row, column, on_cursor)) not in self._strips:
            text = Text(self._headings[column]) if row < 0 else self._rows[row][column].copy()
            width = self._edges[column + 1] - self._edges[column]
            text.truncate(max(0, width - 1), overflow="ellipsis", pad=True)
            part = "heading" if row < 0 else "label" if self._by_cell and not column else ""
            if text.spans or text.style:
                strip = Strip(Text.assemble(" ", text).render(self.app.console))
                strip = strip.apply_style(self._style(part))
            else:
                strip = Strip([Segment(f" {text.plain}", self._style(part))])
            if on_cursor:
                cursor = self._style("cursor") + Style(dim=False)
                strip = Strip(Segment.apply_style(strip, post_style=cursor))
            self._strips[key] = strip
        return self._strips[key]

    def render_line(self, y: int) -> Strip:
        x, width = self.scroll_offset.x, self.size.width
        row = y + self.scroll_offset.y - 1 if y else -1
        if row >= len(self._rows):
            return Strip.blank(width, self._style())
        line = Strip.join(self._cell(row, column) for column in range(len(self._headings)))
        if x:
            line = line.crop(0, self._fixed_width) + line.crop(self._fixed_width + x)
        return line.crop_extend(0, width, self._style()).simplify()

    def on_click(self, event: events.Click) -> None:
        # Textual calls the handler of every base class too, so a subclass replaces this instead.
        self._clicked(event)

    def _clicked(self, event: events.Click) -> None:
        """A click on the cursor chooses."""
        if (spot := event.get_content_offset(self)) and spot.y:
            x, old = spot.x + self.scroll_offset.x, self.cursor_coordinate
            column = sum(edge <= x for edge in self._edges[1:]) if self._by_cell else 0
            self.move_cursor(spot.y + self.scroll_offset.y - 1, column)
            if self.cursor_coordinate == old:
                self._chosen()


def natural_widths(headings: Sequence[str], rows: Sequence[Row], gap: int = 2) -> list[int]:
    return [
        max([len(heading), *(row[column].cell_len for row in rows)]) + gap
        for column, heading in enumerate(headings)
    ]
