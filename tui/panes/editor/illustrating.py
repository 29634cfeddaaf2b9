"""The pictures that go with a tab's table: below it where there is room, or else beside it."""

from collections.abc import Sequence
from itertools import repeat

from rich.text import Text
from textual.geometry import Size

from knobdeck.driver import Panel, Picture
from knobdeck.editing.document import Document
from knobdeck.editing.grid import Grid, grid_of
from tui.panes.editor.table import ParameterTable
from tui.pictures.drawing import best_height, least_height, own_height
from tui.pictures.panel import CELL_WIDTH, panel_picture
from tui.pictures.titled import side_by_side, titled, widths_in
from tui.widgets.canvas import Canvas

# Each with its heading.
_LEAST_HEIGHT, _MOST_HEIGHT = 4, 12
_NARROW_WIDTH = 23
# A table's border and headings; a card's border and padding.
_TABLE_FRAME, _CARD_FRAME = 3, 4


class Illustrations:
    def __init__(self) -> None:
        self.beside, self.below = Canvas("card"), Canvas("below")
        self.least_side_width = 0
        """What the pictures beside the table need; 0 if there are none."""
        self._panel: Panel | None = None
        self._pictures: Sequence[Picture] = ()
        self._room, self._height_below = Size(0, 0), 0

    def arrange(self, pictures: Sequence[Picture], grid: Grid, room: Size) -> None:
        """`room` is for the table and the pictures together."""
        self._panel = panel = next((p for p in pictures if isinstance(p, Panel)), None)
        self._pictures, self._room = [p for p in pictures if not isinstance(p, Panel)], room
        most = max([_MOST_HEIGHT, *(best_height(each) + 1 for each in self._pictures)])
        spare = min(most, room.height - len(grid.rows) - _TABLE_FRAME)
        self._height_below = max((own_height(each) or 0 for each in self._pictures), default=0)
        needed = max(map(least_height, self._pictures), default=0)
        if self._pictures and not self._height_below and (panel or needed or spare > _LEAST_HEIGHT):
            self._height_below = max(spare, _LEAST_HEIGHT, needed + 1)
        self.least_side_width = _NARROW_WIDTH if self._pictures and not self._height_below else 0
        if panel:
            self.least_side_width = CELL_WIDTH * max(map(len, panel.rows)) + 3
        if self.beside.border_title != (title := "Panel" if panel else None):
            self.beside.border_title = title

    def show(self, table: ParameterTable, document: Document, side_width: int) -> None:
        def drawn(picture: Picture, width: int, height: int) -> Sequence[Text]:
            return titled(picture, document, width, height, table.parameter)

        beside, below, count = list[Text](), list[Text](), len(self._pictures)
        if self._height_below:
            widths = widths_in(self._room.width - side_width - 2, self._pictures)
            below = side_by_side(map(drawn, self._pictures, widths, repeat(self._height_below)))
        elif count and side_width:
            height = max(_LEAST_HEIGHT, min(_MOST_HEIGHT, (self._room.height - 2) // count))
            width = side_width - _CARD_FRAME
            beside = [line for each in self._pictures for line in drawn(each, width, height)]
        if self._panel and side_width:
            rows, (row, column) = table.grid.rows, table.place
            whole = grid_of(document.area.layout, self._panel.tab)
            label = rows[row][0] if row < len(rows) else ""
            beside = list(panel_picture(self._panel.rows, whole, document, label, column).split())
        self.beside.show(beside)
        self.below.show(below)
