"""The Textual application: its look, the order of keys, and an orderly end."""

import asyncio
import sys
from pathlib import Path
from typing import Any

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Input

from knobdeck import Studio
from tui.dialogs.base import Dialog
from tui.screen import main_screen
from tui.shell.keyboard import Keyboard
from tui.shell.shell import Shell
from tui.terminal.job_control import HAS_JOB_CONTROL, ScreenJobControl, in_background
from tui.terminal.keys import keep_escapes
from tui.terminal.size import terminal_size
from tui.themes import OWN, THEMES

# Enough turns of the loop for an action that a key started or resumed to reach its next wait.
_TURNS = 4


class KnobdeckApp(App[None], inherit_bindings=False):
    CSS_PATH = "app.tcss"
    TITLE = "knobdeck"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(146, "-wide")]

    def __init__(
        self, studio: Studio, start_on: str | None = None, file: Path | None = None
    ) -> None:
        super().__init__()
        self.console.size = terminal_size()
        self.animation_level = "none"
        self.main = main_screen(studio, start_on, file)
        self._keyboard = Keyboard(self.main)
        for theme in OWN:
            self.register_theme(theme)
        remembered = self.main.remembered.get("theme", "")
        self._start_in_theme(remembered if remembered in THEMES else THEMES[0])
        self.interrupted = False
        self._was_told_to_end = False
        self._job = ScreenJobControl(self.main.tell, self._leave, self._come_back)
        self._came_back_at = 0.0
        is_bound = any("ctrl+z" in action.keys for action in self.main.keymap.by_name.values())
        self._suspend_key = "ctrl+z" if HAS_JOB_CONTROL and not is_bound else None

    def _start_in_theme(self, name: str) -> None:
        """Assigning `theme` would have all CSS parsed, and the screen painted, a second time."""
        self.set_reactive(App.theme, name)
        self.set_class(is_dark := self.current_theme.dark, "-dark-mode", update=False)
        self.set_class(not is_dark, "-light-mode", update=False)
        self._refresh_truecolor_filter(self.ansi_theme)
        self.stylesheet.set_variables(self.get_css_variables())

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            keep_escapes()
            return super().get_driver_class()
        from tui.terminal.driver import TerminalDriver

        return TerminalDriver

    def get_default_screen(self) -> Shell:
        return self.main

    async def run_to_end(self) -> None:
        """Raises what the screen crashed with, once the terminal and the devices are put back."""
        self._job.listen()
        try:
            await self.run_async()
        finally:
            self._job.end()
            await self.main.finish()
        if self._exception:
            raise self._exception
        if not self._was_told_to_end:
            raise RuntimeError("The screen ended unasked.")

    def exit(self, *arguments: Any, **options: Any) -> None:
        self._was_told_to_end = True
        self._stop_waiting()
        super().exit(*arguments, **options)

    def _fatal_error(self) -> None:
        """Textual's own report has pages of local variables, and can itself fail."""
        self.panic()

    def panic(self, *renderables: Any) -> None:
        self._stop_waiting()
        super().panic(*renderables)

    def _stop_waiting(self) -> None:
        """The end is queued behind the keys, which may wait for a screen that never gets ready."""
        self._job.end()
        for screen in self.screen_stack:
            if isinstance(screen, Dialog | Shell):
                screen.ready.set()

    def on_mount(self) -> None:
        if not self.is_headless and in_background():
            self._job.continued()

    def on_hung_up(self) -> None:
        self.interrupt()

    def _leave(self) -> None:
        if self._driver:
            self._driver.stop_application_mode()

    def _come_back(self) -> None:
        self._came_back_at = Message().time
        if self._driver:
            self._driver.start_application_mode()
            self.main.clear_message()
            self.main.update_bars()
            self.screen.refresh(layout=True)

    def interrupt(self) -> None:
        """End without asking. Unsaved edits are offered at the next start."""
        self.interrupted = True
        self.exit()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            self.app_focus = True
            await self._press(event)
            for _ in range(_TURNS):
                await asyncio.sleep(0)
        elif isinstance(event, events.Paste) and not event.is_forwarded:
            await self._paste(event)
        else:
            await super().on_event(event)

    async def _paste(self, event: events.Paste) -> None:
        """In its turn among the keys. Outside a text field it is nothing, and never actions."""
        screen = await self._screen_for("paste", event.time)
        if screen is not None and isinstance(field := screen.focused, Input):
            line = next(iter(event.text.splitlines()), "")
            field.replace("".join(filter(str.isprintable, line)), *field.selection)

    async def _screen_for(self, key: str, typed_at: float) -> Screen[object] | None:
        """The screen that takes this input, once it can. None if the input is to be dropped."""
        if not await self._keyboard.admits(key, typed_at):
            return None
        screen = self.screen
        if isinstance(screen, Dialog | Shell):
            await screen.ready.wait()
        return screen

    async def _press(self, event: events.Key) -> None:
        """Each key is finished before the next is looked at.

        Over SSH keys arrive in bursts. Left to bubble through the widgets' queues, the "00" of a
        quick "200" would reach the table before the prompt that "2" opens.
        """
        if event.key == "ctrl+c":
            self.interrupt()
            return
        if event.key == self._suspend_key:
            self._job.suspend(whole_job=True)
            return
        if event.time < self._came_back_at or (self._job.is_suspending and event.key != "escape"):
            # It was typed for the shell: "fg" and Enter would fill a column.
            return
        typed = event.character if event.is_printable and event.key != "space" else None
        key = typed or event.key
        if (screen := await self._screen_for(key, event.time)) is None:
            return
        if screen is self.main:
            await self.main.type_ahead.wait_while(lambda: self._keyboard.is_early(key))
            if self.screen is not screen:
                # A question came up meanwhile; this key was not meant for it.
                return
        focused = screen.focused
        if isinstance(focused, Input) and event.is_printable:
            focused.replace(event.character or "", *focused.selection)
        elif screen is self.main and self._keyboard.press(key, event.time):
            pass
        elif active := screen.active_bindings.get(event.key):
            await self.run_action(active.binding.action, active.node)
