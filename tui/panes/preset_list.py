"""A long list of presets, with the one under the cursor beside it."""

from contextlib import suppress

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from knobdeck import KnobdeckError, Preset
from tui.panes.scopes import LISTS
from tui.questions.files import show_presets
from tui.shell.actions import action
from tui.shell.pane import Pane
from tui.shell.ui import Ui
from tui.widgets.details import Card, preset_details
from tui.widgets.table import Table


class ListPane(Pane):
    """Shows only as many rows as the cursor has come near."""

    FIRST_LIMIT = 60

    def __init__(self, ui: Ui, on_click: str) -> None:
        super().__init__(ui)
        self.table = Table(self._moved, lambda: ui.run(on_click))
        self.limit = self.FIRST_LIMIT
        self._card = Card("Preset", "-fill")
        self._side = Vertical(self._card, classes="side")

    def compose(self) -> ComposeResult:
        yield Horizontal(self.table, self._side)
        yield self.filter

    @property
    def body(self) -> Table:
        return self.table

    def preset(self) -> Preset | None:
        raise NotImplementedError

    def glance(self) -> Preset | None:
        """The same for the cards, which need only its values and must keep up with the cursor."""
        return self.preset()

    def filter_changed(self, query: str) -> None:
        self.limit = self.FIRST_LIMIT
        self.table.move_cursor(row=0)
        self.redraw()

    def _moved(self) -> None:
        if self.table.cursor_row >= self.limit - 2:
            self.limit *= 2
            self.call_later(self.redraw)
        if self._side.display:
            with suppress(KnobdeckError):
                preset = self.glance()
                self._card.show(preset_details(preset) if preset else Text())
        self.ui.update_bars()


@action(LISTS, "e", "edit a copy", "Edit a copy of it", also="open duplicate")
async def open_copy(pane: ListPane, ui: Ui) -> None:
    if preset := pane.preset():
        show_presets(ui, [preset], preset.model, None)
