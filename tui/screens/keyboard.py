"""Turns the main screen's keys into actions."""

from __future__ import annotations

import time
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import MOVES, TABLE

if TYPE_CHECKING:
    from tui.screens.main import MainScreen

# Longer than the pause before a held key starts to repeat.
_HELD_KEY_SECONDS = 0.7
_IN_THE_FILTER = {
    "enter": "end_filter",
    "tab": "end_filter",
    "escape": "back",
    "up": "up",
    "down": "down",
}


class Keyboard:
    def __init__(self, ui: MainScreen) -> None:
        self.gesture = 0
        """The same number for as long as one key is held."""
        self._ui = ui
        self._last_key, self._last_time = "", 0.0

    def press(self, key: str) -> bool:
        """Returns False for a key that belongs to the filter's text field."""
        ui, now = self._ui, time.monotonic()
        had_message = ui.clear_message()
        if key != self._last_key or now - self._last_time > _HELD_KEY_SECONDS:
            self.gesture += 1
        self._last_key, self._last_time = key, now
        if ui.focused is ui.pane.filter:
            if key in _IN_THE_FILTER:
                self._do(_IN_THE_FILTER[key])
            return key in _IN_THE_FILTER
        ui.chosen_by_user = ui.chosen_by_user or ui.current is not None
        if action := ui.keymap.find(key, ui.scope):
            self._do(action.name)
        elif ui.scope == TABLE and key in tuple("0123456789"):
            from tui.flows.values import edit

            ui.jobs.start(partial(edit, ui, key), ui.current)
        if had_message or not (action and action.name in MOVES):
            ui.update_bars()
        return True

    def _do(self, name: str) -> None:
        """A move is no job, as the end of a job redraws the whole pane."""
        if name not in MOVES:
            self._ui.run(name)
        elif cursor := self._ui.cursor:
            rows, columns, pages = MOVES[name]
            cursor.step(rows + pages * cursor.page, columns)
