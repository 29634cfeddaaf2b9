"""A synth's sections side by side, with their pictures.

To the actions it is one long list. Only its lines are laid out in columns.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Region, Size
from textual.strip import Strip

from knobdeck import Parameter, Scale
from knobdeck.driver import Picture, Section
from knobdeck.editing.document import Document
from knobdeck.editing.grid import Cell, Grid, in_force
from knobdeck.editing.sections import balanced, column_heights
from tui.panes.editor.table import ParameterTable, bar_text, cell_text
from tui.pictures.drawing import draw, heading, least_height, own_height
from tui.styling import mark_text, plain

OVERVIEW = "Overview"
# A number, and the marks after it.
_NUMBER_WIDTH = 6
_BESIDE_LABEL, _MOST_LABEL, _MOST_COLUMN = 18, 24, 48
_PICTURE_HEIGHTS = range(7, 3, -1)


def _height_of(picture: Picture | None, usual: int) -> int:
    return (own_height(picture) or least_height(picture) or usual) if picture else 0


class _Spot(NamedTuple):
    """Where a row is, and the section around it."""

    label: str
    column: int
    y: int
    section_rows: range
    section_lines: range


class Overview(ParameterTable):
    def __init__(self, moved: Callable[[], None], chosen: Callable[[], None]) -> None:
        self.sections: Sequence[Section] = ()
        self._spots: list[_Spot] = []
        self._pictures: list[tuple[Picture, int, range]] = []
        self._lines: dict[tuple[int, int], Text] = {}
        """By column and y, as are the next two."""
        self._states: dict[tuple[int, int], Hashable] = {}
        self._painted: dict[tuple[int, int], Strip] = {}
        self._laid_out_for = Size(0, 0)
        self._columns = self._column_width = self._label_width = 1
        super().__init__(moved, chosen)

    @property
    def row_count(self) -> int:
        return len(self._spots)

    def show(
        self, grid: Grid, document: Document, flags: Mapping[Parameter, tuple[str, str]]
    ) -> None:
        is_other = grid != self.grid or document is not self.document
        self.grid, self.document, self._flags = grid, document, flags
        if is_other:
            self.anchor_place = None
        if is_other or self.size != self._laid_out_for:
            self._lay_out()
        chosen = self._spans()[0] if self.anchor_place else ()
        for row, (spot, (_, (cell,))) in enumerate(zip(self._spots, grid.rows, strict=True)):
            where, state = (spot.column, spot.y), self._state(cell, document, row in chosen)
            if self._states.get(where) != state:
                self._states[where] = state
                self._put(where, self._row_text(spot.label, cell, document, row in chosen))
        self._draw_pictures()

    def _lay_out(self) -> None:
        self._laid_out_for = size = self.size
        on_show = {parameter for _, _, cell in self.grid.cells() for parameter in cell}
        parts = [
            (section, labels)
            for section in self.sections
            if (labels := [label for label, p in section.rows.items() if p in on_show])
        ]
        longest = max((len(label) for each in self.sections for label in each.rows), default=0)
        self._label_width = min(longest + 1, _MOST_LABEL)
        # One place is kept for a scroll bar.
        room = max(1, size.width - 1)
        self._columns = max(1, room // (self._label_width + _BESIDE_LABEL))
        self._column_width = min(room // self._columns, _MOST_COLUMN)
        for height in _PICTURE_HEIGHTS:
            drawn = [_height_of(section.picture, height) for section, _ in parts]
            heights = tuple(2 + len(p[1]) + lines for p, lines in zip(parts, drawn, strict=True))
            counts = balanced(heights, self._columns)
            if (tallest := max(column_heights(heights, counts)) - 1) <= size.height:
                break
        self._spots, self._pictures, self._lines, self._states = [], [], {}, {}
        waiting = zip(parts, drawn, strict=True)
        for column, count in enumerate(counts):
            y = 0
            for _ in range(count):
                (section, labels), lines = next(waiting)
                y = self._place(section, labels, lines, column, y) + 1
        self.virtual_size = Size(self._columns * self._column_width, max(0, tallest))
        self._place_cursor(*self.cursor_coordinate)
        self._repaint_all()
        self.call_after_refresh(self._reveal_cursor)

    def _place(self, section: Section, labels: list[str], drawn: int, column: int, top: int) -> int:
        """Returns the line below it."""
        first, rows = top + 1 + drawn, range(len(self._spots), len(self._spots) + len(labels))
        lines = range(top, first + len(labels))
        self._lines[column, top] = heading(section.title, self._inner_width)
        if section.picture:
            self._pictures.append((section.picture, column, range(top + 1, first)))
        self._spots += [_Spot(text, column, y, rows, lines) for y, text in enumerate(labels, first)]
        return lines.stop

    @property
    def _inner_width(self) -> int:
        return max(0, self._column_width - 2)

    def _state(self, cell: Cell, document: Document, is_chosen: bool) -> Hashable:
        """All that a row's text depends on."""
        parameter = in_force(cell, document.image) or cell[0]
        return (
            parameter, parameter.applies(document.image), parameter.field.read(document.image),
            document.gives(parameter.field), document.mark(parameter),
            self._flags.get(parameter), is_chosen,
        )  # fmt: skip

    def _row_text(self, label: str, cell: Cell, document: Document, is_chosen: bool) -> Text:
        value, width = cell_text(cell, document), self._inner_width
        if parameter := in_force(cell, document.image):
            flag = self._flags.get(parameter, ("", ""))
            signs = Text.assemble(mark_text(document.mark(parameter)), flag)
            value = Text.assemble(value, " " * bool(signs), signs)
        # A long value takes room from its label.
        text, label_width = plain(label), max(1, min(self._label_width, width - len(value) - 1))
        text.truncate(label_width, overflow="ellipsis", pad=True)
        text = Text.assemble((text.plain, "dim"), " ", value)
        if parameter and isinstance(parameter.type, Scale) and parameter.type.numbers:
            text.pad_right(max(1, label_width + 1 + _NUMBER_WIDTH - len(text)))
            text += bar_text(cell, document, max(0, width - len(text)))
        text.truncate(width, overflow="ellipsis", pad=True)
        if is_chosen:
            text.stylize("reverse", 0, label_width)
        return text

    def _draw_pictures(self) -> None:
        if self.document is None:
            return
        for picture, column, ys in self._pictures:
            current = self.parameter if picture.marks(self.parameter) else None
            lines = draw(picture, self.document, self._inner_width, len(ys), current)
            for y, line in zip(ys, lines, strict=True):
                self._put((column, y), line)

    def _put(self, where: tuple[int, int], text: Text) -> None:
        if self._lines.get(where) != text:
            self._lines[where] = text
            self._touch(*where)

    def _touch(self, column: int, y: int) -> None:
        self._painted.pop((column, y), None)
        if 0 <= (region := self._region_at(column, y)).y < self.size.height:
            self.refresh(region)

    def _region_at(self, column: int, y: int) -> Region:
        width = self._column_width
        return Region(column * width, y - self.scroll_offset.y, width, 1)

    def _region_of(self, row: int, column: int | None) -> Region:
        spot = self._spots[row] if row < len(self._spots) else None
        return self._region_at(spot.column, spot.y) if spot else Region()

    def _repaint(self, row: int, column: int | None) -> None:
        if row < len(self._spots):
            self._touch(self._spots[row].column, self._spots[row].y)

    def _repaint_all(self) -> None:
        self._painted.clear()
        self.refresh()

    def _piece(self, where: tuple[int, int]) -> Strip:
        if where not in self._painted:
            text = Text.assemble(" ", self._lines.get(where, ""))
            strip = Strip(text.render(self.app.console)).apply_style(self._style())
            strip = strip.crop_extend(0, self._column_width, self._style())
            if self._spots and self._spots[self.cursor_row][1:3] == where:
                # The bar stays out of it, to keep its colour.
                is_bar = (x for x, sign in enumerate(text.plain) if sign in "━┄")
                end = next(is_bar, self._column_width - 1)
                cursor = self._style("cursor") + Style(dim=False)
                lit = Strip(Segment.apply_style(strip.crop(0, end), post_style=cursor))
                strip = lit + strip.crop(end)
            self._painted[where] = strip
        return self._painted[where]

    def render_line(self, y: int) -> Strip:
        y += self.scroll_offset.y
        line = Strip.join(self._piece((column, y)) for column in range(self._columns))
        return line.crop_extend(0, self.size.width, self._style())

    def _place_cursor(self, row: int, column: int) -> None:
        self.cursor_row, self.cursor_column = max(0, min(row, len(self._spots) - 1)), 1

    def _reveal_cursor(self) -> None:
        """With its whole section, and so its picture, if that fits."""
        top, height = self.scroll_offset.y, self.scrollable_content_region.height
        if not self._spots or height < 2:
            return
        spot = self._spots[self.cursor_row]
        lines = spot.section_lines
        first, last = (lines[0], lines[-1]) if len(lines) <= height else (spot.y, spot.y)
        if (new_top := min(max(top, last + 1 - height), first)) != top:
            self.scroll_to(0, new_top, animate=False, immediate=True)

    def step(self, rows: int = 0, columns: int = 0) -> None:
        """Down leads on into the next column; sideways goes to the nearest row."""
        row = self.cursor_row + rows
        if columns and self._spots:
            here = self._spots[self.cursor_row]
            there = (r for r, s in enumerate(self._spots) if s.column == here.column + columns)
            row = min(there, key=lambda r: abs(self._spots[r].y - here.y), default=row)
        self.move_cursor(row)

    def cursor_moved(self) -> None:
        self._draw_pictures()
        super().cursor_moved()

    def _rows_together(self) -> range:
        return self._spots[self.cursor_row].section_rows if self._spots else range(0)

    def _clicked(self, event: events.Click) -> None:
        if not (offset := event.get_content_offset(self)):
            return
        where = (offset.x // self._column_width, offset.y + self.scroll_offset.y)
        row = next((row for row, spot in enumerate(self._spots) if spot[1:3] == where), None)
        if row == self.cursor_row:
            self._chosen()
        elif row is not None:
            self.move_cursor(row)
