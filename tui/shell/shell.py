"""The one screen: a sidebar, a pane, and the bars around them."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, TypeVar, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from knobdeck import KnobdeckError, Studio
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.storage.screen_state import Remembered
from knobdeck.support.signals import OnProgress, Progress, Signal
from tui.shell.actions import ANYWHERE, MOVING, SIDEBAR, Action
from tui.shell.jobs import Jobs
from tui.shell.keymap import Keymap
from tui.shell.open_editors import Fixed, OpenEditors
from tui.shell.pane import Cursor, Pane, PaneKind
from tui.shell.sidebar import Sidebar
from tui.shell.throttle import Throttle
from tui.shell.type_ahead import TypeAhead
from tui.shell.ui import Ui
from tui.styling import bar, hint_text, plain
from tui.widgets.bars import KeyBar, StatusLines, TitleBar

T = TypeVar("T")
SIDEBAR_FOOTER = "leave_sidebar add_device open_file backup palette"


class Shell(Screen[None], inherit_bindings=False):
    """Panes and actions see it only as a `Ui`."""

    AUTO_FOCUS = ""
    pane: Pane

    def __init__(
        self,
        studio: Studio,
        actions: Sequence[Action],
        pane_for: Callable[[Hashable], Pane],
        fixed: Sequence[Fixed],
        start_on: str | None,
    ) -> None:
        super().__init__()
        self.studio, self.pane_for = studio, pane_for
        self.keymap = Keymap(actions, studio.config.keys)
        self.ready = asyncio.Event()
        self.began, self.redrawn = Signal[None](), Signal[None]()
        self.current: Hashable = None
        self.gesture, self.chosen_by_user = 0, False
        self.jobs = Jobs(self, self._job_failed, self.redraw_soon)
        self.type_ahead = TypeAhead(lambda: self.current)
        self.editors = OpenEditors(studio, fixed)
        self.editors.adopted.connect(self._adopt)
        self.remembered = Remembered(studio.folders.data / "screen.json")
        self.sidebar = Sidebar(self._choose)
        self.sidebar.border_subtitle = hint_text(self.keymap.hints("next_entry"))
        self.more = hint_text([(self.key("explain"), "more")])
        self.last_message: Text | None = None
        """The one that the latest key cleared."""
        self._title_bar, self._status, self._key_bar = TitleBar(), StatusLines(self.more), KeyBar()
        self._stage = Vertical(id="stage")
        self._panes: dict[object, Any] = {}
        self._catch_up_soon = Throttle(partial(self.call_later, self.catch_up))
        self._update_bars_soon = Throttle(partial(self.call_later, self.update_bars))
        self._progress: dict[Hashable, Progress] = {}
        self._home = start_on.lower() if start_on else self.remembered.get("device")
        self._message: Text | None = None
        self._waiting_for, self._on_wait_outside = "", studio.sharing.on_wait
        self._is_behind = self._ending = False

    def compose(self) -> ComposeResult:
        self.pane = self.pane_for(None)
        self.pane.display = True
        yield self._title_bar
        with Horizontal(id="body"):
            yield self.sidebar
            with self._stage:
                yield self.pane
        yield self._status
        yield self._key_bar

    def on_mount(self) -> None:
        self.set_focus(self.pane.body)
        self.studio.changed.connect(self.redraw_soon)
        self.studio.sharing.on_wait = self._show_wait
        self.start(self.editors.keep_drafts)
        self.ready.set()
        self.began.emit(None)
        self.redraw()

    async def finish(self) -> None:
        """Runs after the terminal is restored."""
        self._ending = True
        self.studio.sharing.on_wait = self._on_wait_outside
        self.pane_for(self.current).remember()
        self.remembered.save()
        await self.jobs.finish()
        await self.editors.close()

    @property
    def is_on_top(self) -> bool:
        return self.app.screen is self

    @property
    def scope(self) -> str:
        return SIDEBAR if self.focused is self.sidebar else self.pane.scope

    @property
    def cursor(self) -> Cursor | None:
        return self.sidebar if self.focused is self.sidebar else self.pane.cursor

    def run(self, name: str, *arguments: object) -> None:
        action = self.keymap.named(name, self.pane.scope)
        subjects = [] if action.scopes[0] in (ANYWHERE, MOVING, SIDEBAR) else [self.pane]
        work = partial(action.handler, *subjects, self, *arguments)
        if action.is_step:
            work()
        else:
            self.jobs.start(work, self.current)

    def start(self, work: Callable[[], Awaitable[object]], owner: Hashable = None) -> None:
        self.jobs.start(work, owner or self.studio)

    def is_busy(self, owner: Hashable) -> bool:
        return bool(self.jobs.others(owner))

    def holding(self) -> AbstractContextManager[None]:
        return self.type_ahead.holding()

    def key(self, name: str) -> str:
        return self.keymap.key(name)

    def set_theme(self, name: str) -> None:
        self.app.theme = self.remembered["theme"] = name

    def end(self) -> None:
        self.app.exit()

    def tell(self, news: str | KnobdeckError) -> None:
        failed = isinstance(news, KnobdeckError)
        self._message = (plain(f"✗ {news}", "bold red") if failed else plain(news, "bold")) or None
        self.update_bars()

    def _show_wait(self, news: str) -> None:
        self._waiting_for = news
        self._update_bars_soon()

    def _job_failed(self, error: KnobdeckError) -> None:
        self.type_ahead.drop()
        self.tell(error)

    def clear_message(self) -> bool:
        """Returns whether there was one."""
        self.last_message, self._message = self._message, None
        return self.last_message is not None

    def go(self, place: Hashable, target: object = None) -> None:
        self._choose(place)
        self.set_focus(self.pane.body)
        if target:
            self.pane.reveal(target)

    def _choose(self, place: Hashable) -> None:
        self.chosen_by_user = True
        if isinstance(self.current, DeviceEditor):
            # Where to return when a file is closed.
            self._home = self.current.name
        self.show(place)

    def show(self, place: Hashable) -> None:
        self.current = place
        self._bring_up(self.pane_for(place))

    def pane_of(self, kind: Callable[[Ui], T]) -> T:
        if kind not in self._panes:
            self._panes[kind] = kind(self)
        return cast("T", self._panes[kind])

    def cover(self, kind: PaneKind) -> None:
        self._bring_up(self.pane_of(kind))

    def _bring_up(self, pane: Pane) -> None:
        had_focus = self.focused is not self.sidebar
        self.pane.display, pane.display, self.pane = False, True, pane
        if not pane.is_attached:
            self.ready.clear()
            self.start(partial(self._get_ready, self._stage.mount(pane)))
        pane.enter(self.current)
        if had_focus:
            self.set_focus(pane.body)
        self.redraw()

    async def _get_ready(self, mounting: Awaitable[None]) -> None:
        await mounting
        self.ready.set()

    @contextmanager
    def reporting(self) -> Iterator[OnProgress]:
        owner, running = self.current, True

        def report(progress: Progress) -> None:
            if running:
                self._progress[owner] = progress
                self._update_bars_soon()

        try:
            yield report
        finally:
            running = False
            self._progress.pop(owner, None)

    def _adopt(self, editor: Editor) -> None:
        editor.changed.connect(self.redraw_soon)
        editor.progressed.connect(self._update_bars_soon)
        editor.notices.connect(self.tell)

    def redraw_soon(self, *_: object) -> None:
        self._is_behind = True
        self._catch_up_soon()

    def catch_up(self) -> None:
        if self._is_behind:
            self.redraw()

    def redraw(self) -> None:
        if self._ending or not self.is_attached:
            return
        self._is_behind = False
        entries = self.editors.entries()
        keys = [entry.key for entry in entries]
        if isinstance(self.current, str) and self.studio.has_scanned:
            # A device in trouble stays on show, also once it can be used.
            self._home = self.current
        wanted = self.current if self.chosen_by_user and self.current in keys else self._first(keys)
        if wanted != self.current:
            self.show(wanted)
            return
        self.sidebar.show(entries, self.current)
        self.pane.redraw()
        self.update_bars()
        self.redrawn.emit(None)

    def _first(self, keys: list[Hashable]) -> Hashable:
        return next(filter(self._is_home, keys), keys[0] if keys else None)

    def _is_home(self, key: Hashable) -> bool:
        if isinstance(key, DeviceEditor):
            return self._home in (key.name, key.model.id)
        return isinstance(key, str) and key == self._home

    @property
    def has_settled(self) -> bool:
        """Whether what is on show is what a user who is typing ahead will expect."""
        is_expected = self._is_home(self.current) if self._home else self.current is not None
        return self.chosen_by_user or is_expected

    def on_resize(self) -> None:
        self.call_after_refresh(self.update_bars)

    def on_descendant_focus(self) -> None:
        self.update_bars()

    def update_bars(self) -> None:
        if self._ending or not self.is_attached:
            return
        modes = ["demo"] * (self.studio.hub.backend.name == "demo")
        modes += ["read-only"] * self.studio.read_only
        modes += ["needs 80x24"] * (self.app.size.width < 80 or self.app.size.height < 24)
        self._title_bar.update(", ".join(modes), *self.pane.heading())
        first, second = self.pane.help_lines()
        progress = self.current.progress if isinstance(self.current, Editor) else None
        progress = self._progress.get(self.current, progress)
        is_job = self.is_busy(self.current)
        is_saving = (
            isinstance(self.current, DeviceEditor) and self.current.device.turns.is_standing_aside
        )
        if request := "".join(device.owner.request for device in self.studio.devices):
            cancel = f"  {self.keymap.key('back')} cancels" * is_job
            self._status.update_wrapped(plain(request, "yellow") + plain(cancel, "dim"))
        elif self._waiting_for and not self._message:
            self._status.update_wrapped(plain(self._waiting_for, "yellow"))
        elif progress and (is_job or is_saving):
            meter = bar(progress.done / progress.total, 20) + Text(" ") if progress.total else ""
            cancel = f"  {self.keymap.key('back')} cancels" * is_job
            second = Text.assemble(meter, plain(progress.label), (cancel, "dim"))
            self._status.update(self._message or first, second)
        elif self._message:
            self._status.update_wrapped(self._message)
        else:
            self._status.update(first, second)
        if self.focused is self.pane.filter:
            self._key_bar.update([("enter", "keep the filter"), ("esc", "clear it")])
        else:
            footer = SIDEBAR_FOOTER if self.scope == SIDEBAR else self.pane.footer
            self._key_bar.update(self.keymap.hints(f"{footer} help quit", self.scope), keep=2)
