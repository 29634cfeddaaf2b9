"""What the main screen needs of whatever fills its right-hand side."""

from collections.abc import Callable
from typing import Protocol

from rich.text import Text
from textual.containers import Vertical
from textual.widget import Widget

from tui.widgets.entry import Entry
from tui.widgets.table import Table


class Cursor(Protocol):
    @property
    def page(self) -> int: ...

    def step(self, rows: int = 0, columns: int = 0) -> None: ...


class Pane(Vertical):
    def __init__(self, changed: Callable[[], None], run: Callable[[str], None]) -> None:
        super().__init__()
        self.changed = changed
        """Tells the screen that the title, the help or the keys may be different."""
        self.run = run
        """Runs a named action, for the mouse."""
        self.is_filling = False
        """Its rows are about to change, so keys for them wait."""
        self.filter = Entry(self.filter_changed, "type to filter", id="filter")

    @property
    def scope(self) -> str:
        raise NotImplementedError

    @property
    def body(self) -> Widget:
        """The widget that has the focus while the pane has."""
        raise NotImplementedError

    @property
    def cursor(self) -> Cursor | None:
        return body if isinstance(body := self.body, Table) else None

    @property
    def footer(self) -> str:
        """Its entry in the table of footers."""
        return self.scope

    def heading(self) -> tuple[str, str]:
        return "", ""

    def help_lines(self) -> tuple[Text, Text]:
        return Text(), Text()

    def redraw(self) -> None:
        """Bring the pane up to date."""

    def filter_changed(self, query: str) -> None:
        self.redraw()

    def back(self) -> bool:
        """Esc. Returns whether there was something to back out of."""
        had_filter = self.filter.has_class("-active")
        self.filter.remove_class("-active")
        self.filter.value = ""
        return had_filter
