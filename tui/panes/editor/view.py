"""The tabbed tables of one device or file."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Size

from knobdeck import Area, Parameter
from knobdeck.editing.bulk import Clip
from knobdeck.editing.control_messages import clashes
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.document import Document
from knobdeck.editing.editor import Editor
from knobdeck.editing.grid import Grid, matches
from knobdeck.editing.sections import sections_of
from knobdeck.editing.whole_controls import WholeControl
from tui.panes.editor.illustrating import Illustrations
from tui.panes.editor.overview import OVERVIEW, Overview
from tui.panes.editor.page import Page
from tui.panes.editor.side import WIDE, Side
from tui.panes.editor.table import ParameterTable
from tui.panes.editor.tabs import Tabs
from tui.panes.editor.waiting import is_incomplete, is_reading
from tui.panes.scopes import TABLE
from tui.pictures.drawing import pictures_on
from tui.shell.pane import Pane
from tui.shell.ui import Ui
from tui.styling import CLASH, LOCK, hint_text, plain
from tui.widgets.bars import TabStrip
from tui.widgets.details import (
    blank_help,
    limits_title,
    value_help,
)
from tui.widgets.table import Table

_FOOTER = "edit step_up step_down select undo store palette save_file fill learn flip backup"
_SELECTION_FOOTER = "edit select_column fill copy paste back step_up step_down revert lock"
# The overview gives way to the cards only where it keeps this much.
_OVERVIEW_WIDTH = 120


class EditorPane(Pane):
    def __init__(self, ui: Ui, pages: Sequence[Callable[[Callable[[], None], Ui], Page]]) -> None:
        super().__init__(ui)
        self.clip: Clip | WholeControl | None = None
        self.is_learning = False
        self._table = ParameterTable(self._moved, lambda: ui.run("edit"))
        self._overview = Overview(self._moved, lambda: ui.run("edit"))
        self._pages = [kind(self._moved, ui) for kind in pages]
        self._bodies: list[Table] = [self._table, self._overview, *self._pages]
        self._tabs_of: dict[Editor, Tabs] = {}
        self._editor: Editor | None = None
        self._strip = TabStrip(lambda index: self.show_tab(self.tabs[index]))
        self._pictures = Illustrations()
        self._side = Side(self._pictures.beside)
        self._clashes: dict[Parameter, list[Parameter]] = {}
        for body in self._bodies:
            body.border_subtitle = hint_text(ui.keymap.hints("previous_tab next_tab filter"))

    def compose(self) -> ComposeResult:
        yield self._strip
        yield Horizontal(Vertical(*self._bodies, self._pictures.below), self._side)
        yield self.filter

    @property
    def editor(self) -> Editor:
        assert self._editor is not None
        return self._editor

    @property
    def _tabs(self) -> Tabs:
        return self._tabs_of[self.editor]

    @property
    def tabs(self) -> list[str]:
        return self._tabs.titles

    @property
    def tab(self) -> str:
        return self._tabs.current

    @property
    def table(self) -> ParameterTable:
        return self._overview if self._editor and self.tab == OVERVIEW else self._table

    @property
    def page(self) -> Page | None:
        return self._tabs.page

    @property
    def pointed(self) -> Area | None:
        """The slot under the cursor, on a page that lists them."""
        return self.page.area if self.page else None

    @property
    def scope(self) -> str:
        return self.page.scope if self.page else TABLE

    @property
    def body(self) -> Table:
        return self.page or self.table

    @property
    def footer(self) -> str:
        if self.page:
            return self.page.footer
        return _SELECTION_FOOTER if self.table.anchor_place else _FOOTER

    @property
    def document(self) -> Document:
        return self._tabs.document

    @property
    def is_reading_by_itself(self) -> bool:
        return is_reading(self.editor)

    @property
    def is_filling(self) -> bool:
        return bool(self._editor and self.page and self.page.is_filling)

    @is_filling.setter
    def is_filling(self, _: bool) -> None:
        """Only a page fills, and it says so itself."""

    def lacks_values(self, of_all_tabs: bool) -> bool:
        image, cells = self.document.image, () if self.page else self._tabs.grid(self.tab).cells()
        unread = (p.field.read(image) is None for _, _, cell in cells for p in cell)
        return self.screen.focused is self.body and is_incomplete(
            self.editor, self.ui, None if of_all_tabs else any(unread)
        )

    def unbound_key(self, key: str) -> None:
        if not self.page and key in tuple("0123456789"):
            self.ui.run("edit", key)

    def back(self) -> bool:
        if self._editor and self.page and self.page.back():
            return True
        if self.table.anchor_place:
            self.table.select(None)
            return True
        return super().back()

    def leave(self) -> bool:
        """From a pattern or song, to the list that it was opened from."""
        lists = [page.title for page in self._pages if page.lists_sequences]
        if self.page or not self.editor.model.is_sequence(self.document.area):
            return False
        self.show_tab(lists[0])
        return True

    def enter(self, place: Hashable) -> None:
        if isinstance(place, Editor) and place is not self._editor:
            self.back()
            self._remember_cursor()
            self._editor = place
            limits = limits_title(place, self.ui.key("explain"))
            self._table.border_title = self._overview.border_title = limits
            if place not in self._tabs_of:
                self._tabs_of[place] = Tabs(place, self._pages, self.ui.remembered)
            self._tabs.current = self._tabs.due
            self._enter_tab()

    def remember(self) -> None:
        if isinstance(self._editor, DeviceEditor):
            cursor = "{} {}".format(*self.body.cursor_coordinate)
            self.ui.remembered.update(tab=self.tab, cursor=cursor, device=self._editor.name)

    def reveal(self, target: object) -> None:
        if isinstance(target, Parameter):
            self.go_to(target)
        elif isinstance(target, str):
            self.back()
            self.show_tab(target)
        elif isinstance(target, Area):
            self.back()
            self.show_tab(self.tabs[-1])
            if self.page:
                self.page.point_at(target)

    def show_tab(self, tab: str) -> None:
        self._remember_cursor()
        if not self.filter.value:
            self._tabs.carry_row(tab)
        self._tabs.choose(tab)
        self._enter_tab()

    def step_tab(self, by: int) -> None:
        self.show_tab(self.tabs[(self.tabs.index(self.tab) + by) % len(self.tabs)])

    def go_to(self, parameter: Parameter, keep_column: bool = False) -> None:
        """With `keep_column`, the cursor only changes its row if the tab is the right one."""
        if self.page or self.table.grid.place_of(parameter) is None:
            is_here = not self.page and self._tabs.grid(self.tab).place_of(parameter)
            self.back()
            self.show_tab(self.tab if is_here else parameter.tab)
            keep_column = False
        row, column = self.table.grid.place_of(parameter) or (0, 0)
        self.table.go_to(row, self.table.place[1] if keep_column else column)

    def _remember_cursor(self) -> None:
        if self._editor and not self.filter.value:
            self._tabs.cursors[self.tab] = self.body.cursor_coordinate

    def _enter_tab(self) -> None:
        had_focus = self.screen.focused in self._bodies
        self._overview.sections = sections_of(self.editor.model)
        for table in self._bodies:
            table.display = table is self.body
        if had_focus:
            self.screen.set_focus(self.body)
        self.redraw()
        row, column = self._tabs.cursors.get(self.tab, (0, 0))
        self.body.move_cursor(row=row, column=column)
        if isinstance(editor := self.editor, DeviceEditor):
            editor.mirror.first_tab = self.tab
            if self.page:
                self.ui.start(partial(self.page.read, editor, asked=False), editor)

    def redraw(self) -> None:
        if self._editor is None:
            return
        if (due := self._tabs.due) != self.tab:
            self.show_tab(due)
            return
        labels = self.tabs
        if self.page:
            self.page.show(self.editor, self.filter.value)
        else:
            self._clashes = clashes(self.editor)
            flags = dict.fromkeys(self._clashes, CLASH) | dict.fromkeys(self._locked, LOCK)
            self.table.show(self._tabs.grid(self.tab, self.filter.value), self.document, flags)
            if self.filter.value:
                found = self._tabs.matches(self.filter.value)
                labels = [f"{tab}:{found[tab]}" if tab in found else tab for tab in labels]
        self._strip.update(labels, self.tabs.index(self.tab))
        self._arrange_side()
        self._moved()

    @property
    def _locked(self) -> set[Parameter]:
        locks = self.editor.locks
        return locks | {
            each for each in self.document.area.layout.derived if {*each.parts} <= locks
        }

    def _arrange_side(self) -> None:
        is_table, (width, height) = self.body is self._table, self.size
        pictures = pictures_on(self.editor.model, self.tab) if is_table else []
        above_and_below = 1 + self.filter.has_class("-active")
        room = Size(width, height - above_and_below)
        self._pictures.arrange(pictures, self._tabs.grid(self.tab) if is_table else Grid(), room)
        least, is_wide = self._pictures.least_side_width, self.screen.has_class("-wide")
        if self.body is self._overview:
            is_wide = is_wide and width >= _OVERVIEW_WIDTH + WIDE
        fits = self._table.natural_width + least <= width
        self._side.set_up(is_wide, least * fits)

    def filter_changed(self, query: str) -> None:
        if self._editor is None:
            return
        parameter, area = self.table.parameter, self.pointed
        if not self.page and not self._tabs.grid(self.tab, query).rows:
            for tab in list(self._tabs.matches(query))[:1]:
                self.show_tab(tab)
        self.redraw()
        if self.page:
            self.page.point_at(None if query else area)
        elif query:
            image = self.document.image
            found = (
                (r, c) for r, c, cell in self.table.grid.cells() if matches(cell, query, image)
            )
            self.table.go_to(*next(found, (0, 0)))
        elif parameter:
            self.table.go_to(*self.table.grid.place_of(parameter) or (0, 0))

    def _moved(self) -> None:
        if self._editor is None:
            return
        self._pictures.show(self._table, self.document, self._side.columns)
        self._side.show(self.editor, None if self.page else self.table.parameter, self.help_lines)
        self.ui.update_bars()

    def heading(self) -> tuple[str, str]:
        return self.editor.title, self.editor.state

    def help_lines(self) -> tuple[Text, Text]:
        if not self.body.row_count:
            return Text("Nothing matches the filter."), Text()
        if self.page:
            return self.page.help_lines(self.editor)
        document = self.document
        if parameter := self.table.parameter:
            others = ", ".join(other.row for other in self._clashes.get(parameter, ())[:3])
            remarks = [f"! same message as {others}"] * bool(others) + ["= locked"] * (
                parameter in self._locked
            )
            return value_help(parameter, document, remarks)
        return plain(blank_help(self.table.cell, document, bool(self.editor.progress))), Text()
