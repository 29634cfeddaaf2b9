"""A one-line text field."""

from collections.abc import Callable

from textual.widgets import Input


class Entry(Input):
    """Reports each change at once, not by message, so that the next key sees its effect."""

    def __init__(
        self, changed: Callable[[str], None], placeholder: str = "", id: str | None = None
    ) -> None:
        self._changed: Callable[[str], None] = lambda text: None
        super().__init__(placeholder=placeholder, select_on_focus=False, max_length=1000, id=id)
        self._changed = changed
        # A blinking cursor keeps an idle SSH link busy.
        self.cursor_blink = False

    def watch_value(self, value: str) -> None:
        self._changed(value)
