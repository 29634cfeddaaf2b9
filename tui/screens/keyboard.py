"""Turns the main screen's keys into actions."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from knobdeck.editing.device_editor import DeviceEditor
from tui.actions import MOVES, TABLE

if TYPE_CHECKING:
    from tui.screens.main import MainScreen

_TYPE_AHEAD_SECONDS, _POLL_SECONDS = 3.0, 0.02
_NEED_NO_VALUES = ("next_tab", "previous_tab", "reload")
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
        self._holds: list[tuple[Hashable, float]] = []

    @contextmanager
    def holding_keys(self) -> Iterator[None]:
        """For a job after which keys will mean something else."""
        self._holds.append(hold := (self._ui.current, time.monotonic() + _TYPE_AHEAD_SECONDS))
        try:
            yield
        finally:
            self._holds.remove(hold)

    async def wait_for_holds(self, key: str) -> bool:
        """Returns False for a key that has to be dropped."""
        ui = self._ui
        while deadlines := [deadline for owner, deadline in self._holds if owner == ui.current]:
            if ui.app.screen is not ui or key in ui.keymap.by_name["back"].keys:
                break
            if time.monotonic() >= max(deadlines):
                # Waiting on would keep an Esc behind this key from cancelling.
                ui.tell(f"Still reading, so that key was ignored. {ui.keymap.key('back')} cancels.")
                return False
            await asyncio.sleep(_POLL_SECONDS)
        return True

    async def wait_for_values(self, key: str) -> None:
        """An action takes its subject from the pane, which must have been read and redrawn."""
        ui = self._ui
        action = ui.keymap.find(key, ui.scope)
        if action and action.name in MOVES:
            return
        if not (action and (action.works_anywhere or action.name in _NEED_NO_VALUES)):
            deadline = time.monotonic() + _TYPE_AHEAD_SECONDS
            while time.monotonic() < deadline and self._is_tab_being_read():
                await asyncio.sleep(_POLL_SECONDS)
        ui.catch_up()

    def _is_tab_being_read(self) -> bool:
        ui, editor = self._ui, self._ui.current
        in_the_table = ui.app.screen is ui and ui.scope == TABLE and ui.focused is ui.pane.body
        if not (in_the_table and isinstance(editor, DeviceEditor) and editor.device.online):
            return False
        return bool(editor.stale or ui.jobs.others(editor)) and not ui.editor_pane.has_all_values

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
