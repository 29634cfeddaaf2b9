"""Type a value, or pick it from a list that narrows as you type."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from rich.text import Text
from textual.binding import Binding
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import OptionList, Static

from knobdeck import KnobdeckError
from tui.dialogs.base import Dialog
from tui.styling import plain
from tui.widgets.entry import Entry

T = TypeVar("T")
_MOST_MATCHES = 130


@dataclass(frozen=True)
class Option(Generic[T]):
    value: T
    text: Text


def _ranked(options: Sequence[Option[T]], typed: str) -> list[Option[T]]:
    """Those with every word: first where they stand as typed, and of those, at the very start."""
    words = typed.split()
    phrase = re.compile(re.escape(" ".join(words)) + r"(?!\d)" * typed[-1].isdigit())
    labels = ((option, option.text.plain.lower().lstrip("■□ ")) for option in options)
    found = [(option, label) for option, label in labels if all(word in label for word in words)]
    found.sort(key=lambda pair: (not phrase.match(pair[1]), not phrase.search(pair[1])))
    return [option for option, _ in found]


class Picker(Dialog[T]):
    """With `parse`, what is typed need not be in the list, and a number must be a right one."""

    BINDINGS = [
        Binding("enter", "accept", priority=True),
        Binding("up,shift+tab", "move(-1)", priority=True),
        Binding("down,tab", "move(1)", priority=True),
        Binding("pageup", "move(-8)", priority=True),
        Binding("pagedown", "move(8)", priority=True),
    ]

    def __init__(
        self,
        title: str,
        options: Sequence[Option[T]] = (),
        *,
        parse: Callable[[str], T] | None = None,
        current: T | None = None,
        text: str = "",
        replace_text: bool = True,
        remark: str = "",
        preview: Callable[[T], str] | None = None,
    ) -> None:
        super().__init__(title, "enter ok · esc cancel")
        self.options = self.matching = options
        self._parse, self._current, self._remark_text = parse, current, remark
        self._preview = preview
        self._first_text, self._replace_text = text, replace_text
        self._entry = Entry(self._narrow, "type to filter" if options else "")
        self._list = OptionList(markup=False)
        self._list.can_focus = False
        self._remark = Static(id="remark", markup=False)

    def content(self) -> Iterable[Widget]:
        return self._entry, self._list, self._remark

    def prepare(self) -> None:
        self.set_focus(self._entry)
        self.retype(self._first_text)
        if self._replace_text:
            self._entry.select_all()
        self._narrow(self._first_text)

    @property
    def highlighted(self) -> int | None:
        return self._list.highlighted

    def retype(self, text: str) -> None:
        self._entry.value = text
        self._entry.cursor_position = len(text)

    def choices(self, text: str) -> tuple[Sequence[Option[T]], int | None]:
        """The options to list for this text, and which of them Enter would take."""
        typed = text.strip().lower()
        if not typed:
            values = [option.value for option in self.options]
            index = values.index(self._current) if self._current in values else 0
            return self.options[: max(200, index + 100)], index
        found = _ranked(self.options, typed)
        if self._parse is None:
            return found, 0
        try:
            meant = self._parse(text)
        except KnobdeckError:
            # 0 is no short form of 10.
            return [] if typed.lstrip("+-").isdigit() else found, 0
        exact = [option for option in self.options if option.value == meant]
        return exact + [option for option in found if option.value != meant], 0 if exact else None

    def _narrow(self, text: str) -> None:
        if not self._list.is_mounted:
            return
        self.matching, highlight = self.choices(text)
        if text.strip():
            self.matching = self.matching[:_MOST_MATCHES]
        self._list.set_options(option.text for option in self.matching)
        self._list.highlighted = highlight if self.matching else None
        self._list.display = bool(self.matching)
        self.call_after_refresh(self._list.scroll_to_highlight)
        is_dead_end = self._parse is None and not self.matching
        self._say("Nothing matches." if is_dead_end else self._remark_text)
        if self._preview and self._parse:
            with suppress(KnobdeckError):
                self._say(f"{self._remark_text} Now: {self._preview(self._parse(text))}")

    def _say(self, remark: str, error: bool = False) -> None:
        self._remark.update(plain(remark))
        self._remark.set_class(error, "-error")
        self._remark.display = bool(remark)

    def action_move(self, rows: int) -> None:
        if self.matching:
            start = -1 if self._list.highlighted is None else self._list.highlighted
            self._list.highlighted = max(0, min(len(self.matching) - 1, start + rows))

    def action_accept(self) -> None:
        if self._list.highlighted is not None:
            self.answer(self.matching[self._list.highlighted].value)
        elif self._parse:
            try:
                self.answer(self._parse(self._entry.value))
            except KnobdeckError as error:
                self._say(str(error), error=True)
                self._entry.select_all()
        else:
            self._say("Nothing matches.", error=True)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(self.matching[event.option_index].value)


class CellPrompt(Picker[T]):
    """A picker whose text field lies over a table cell."""

    cell = Region()

    def prepare(self) -> None:
        super().prepare()
        screen = self.app.size
        width = min(screen.width, max([32, *(o.text.cell_len + 5 for o in self.options)]))
        height = 5 + min(8, len(self.options))
        self.box.styles.width = width
        self.box.styles.offset = (
            max(0, min(self.cell.x - 1, screen.width - width)),
            max(0, min(self.cell.y - 1, screen.height - height)),
        )
