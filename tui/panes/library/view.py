"""The library's presets, searched as you type."""

import asyncio
import gc
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult

from knobdeck import MODELS, KnobdeckError, Preset, UsageError
from knobdeck.files.reading import abridged
from knobdeck.support.on_demand import OnDemand
from knobdeck.support.signals import OnProgress
from knobdeck.support.tasks import in_thread
from knobdeck.support.text import count
from tui.panes.preset_list import ListPane
from tui.panes.scopes import LIBRARY
from tui.shell.ui import Ui
from tui.styling import ACCENT, CLASH, joined, plain
from tui.widgets.details import Card
from tui.widgets.marks import Marks

if TYPE_CHECKING:
    from knobdeck.library.listing import Hit

_NEAREST = 50
# From this width on, each sentence of a description gets a line of its own.
_ROOMY = 100
_FOOTER = "audition end_audition test_note filter select send_entry show_similar add_files tag"
_SELECTION_FOOTER = "send_entry select select_column copy filter audition back"


class LibraryPane(ListPane):
    DEFAULT_CSS = "LibraryPane > .card { border-subtitle-color: $foreground; }"
    scope = LIBRARY
    # Rows are made as they come on show.
    FIRST_LIMIT = sys.maxsize

    def __init__(self, ui: Ui) -> None:
        # The first screen does not wait for SQLite and the archive readers.
        from knobdeck.library.collection import Library

        super().__init__(ui, "audition")
        self.library = Library(ui.studio.folders)
        self.is_synced = False
        self.auditioning = asyncio.Lock()
        """Going back must wait for the audition that it ends."""
        self.hits: Sequence[Hit] = ()
        """One for each row."""
        self.ids: Callable[[], Iterable[str]] = tuple
        """Theirs, for going through all."""
        self.marks = Marks[str]()
        """By id, so that they outlast a search."""
        self.is_folded = True
        self.like: Hit | None = None
        """The entry whose nearest sounds are listed."""
        self._distances: dict[str, float] = {}
        self._before: tuple[Hit | None, str] = None, ""
        self._words = Card("What it does")
        # Fixed, so that the list does not jump as the cursor moves.
        self._words.styles.height, self._words.styles.max_height = "40%", 11
        self._error = ""
        self._described: tuple[Hit | None, int] | None = None
        self.filter.placeholder = "name  model:se02  tag:bass  filter.cutoff>200  is:duplicate"

    def compose(self) -> ComposeResult:
        *lists, search = super().compose()
        yield from (*lists, self._words, search)

    @property
    def footer(self) -> str:
        if self.marks.picked:
            return _SELECTION_FOOTER
        return _FOOTER if self.hits or self.filter.value else "add_files palette"

    @property
    def hit(self) -> "Hit | None":
        return self.hits[self.table.cursor_row] if self.table.cursor_row < len(self.hits) else None

    @property
    def chosen(self) -> "Hit":
        if self.hit is None:
            raise UsageError("There is no preset here.")
        return self.hit

    def opened(self) -> Preset:
        """The chosen entry as its file has it now. If that fails, the list catches up."""
        hit = self.chosen
        try:
            return self.library.preset(hit.id)
        except KnobdeckError as error:
            self.library.index_again(hit.id)
            self.redraw()
            if isinstance(error, UsageError):
                raise UsageError(f"{hit.name} is no longer in the library.") from None
            raise

    def preset(self) -> Preset | None:
        return self.opened() if self.hit else None

    def glance(self) -> Preset | None:
        if hit := self.hit:
            return self.library.sketch(hit.id) or self.library.preset(hit.id)
        return None

    def enter(self, place: Hashable) -> None:
        self.ui.start(self._sync, place)

    async def _sync(self) -> None:
        with self.filling(), self.ui.reporting() as report:
            errors = await in_thread(self._load, report)
        self.call_after_refresh(self._prepare)
        if errors:
            self.ui.tell(abridged(errors)[0])

    def _load(self, progress: OnProgress) -> list[str]:
        errors = self.library.sync(progress)
        self.library.search("", 1, self.is_folded)
        return errors

    def _prepare(self) -> None:
        # The next search will tell of an index that cannot be used.
        with suppress(KnobdeckError):
            self.library.prepare()
        # The collector goes through the new columns once: better now than at a key.
        gc.collect(0)

    @contextmanager
    def filling(self) -> Iterator[None]:
        self.is_filling = True
        try:
            yield
        finally:
            self.is_filling, self.is_synced, self._described = False, True, None
            self.redraw()

    def redraw(self) -> None:
        if not (self.is_synced and self.display):
            return
        try:
            self._search()
            self._error = ""
        except KnobdeckError as error:
            self._error = str(error)
        order = {picked: f"●{n} " for n, picked in enumerate(self.marks.picked, 1)}
        hits = self.hits
        rows = OnDemand(len(hits), lambda row: self._cells(hits[row], order))
        headings = ["Name", "Model", "Tags", "Distance" if self.like else ""]
        room = max(20, self.table.size.width - 28)
        self.table.fill(headings, rows, [room * 3 // 5, 16, room * 2 // 5, 11])
        self._moved()

    def _cells(self, hit: "Hit", order: dict[str, str]) -> list[Text]:
        return [
            Text.assemble((order.get(hit.id, ""), ACCENT), plain(hit.name)),
            Text(MODELS.entry(hit.model).name if hit.model in MODELS else ""),
            plain(" ".join(hit.tags)),
            Text(self._remark(hit)),
        ]

    def _search(self) -> None:
        query, fold = self.filter.value, self.is_folded
        if self.like is None:
            matches = self.library.matches(query, fold)
            self.hits, self.ids = matches.hits, matches.ids
            return
        nearest = self.library.similar(self.like.id, _NEAREST, query, fold)
        self._distances = {hit.id: apart for hit, apart in nearest}
        self.hits, self.ids = [hit for hit, _ in nearest], self._distances.keys

    def _remark(self, hit: "Hit") -> str:
        if self.like:
            return f"{self._distances.get(hit.id, 0):.3f}"
        if not hit.duplicates:
            return ""
        return f"{hit.duplicates + 1} copies" if self.is_folded else "duplicate"

    def go_to(self, hit: "Hit | None") -> None:
        """Lists again, with the cursor on this entry or on the copy that stands for it."""
        wanted = {hit.id} if hit else set()
        if hit and self.is_folded:
            with suppress(KnobdeckError):
                wanted.update(self.library.copies(self.library.preset(hit.id)))
        self.redraw()
        rows = (row for row, each in enumerate(self.ids() if hit else ()) if each in wanted)
        self.table.move_cursor(row=next(rows, 0))

    def list_similar(self, hit: "Hit") -> None:
        # Asked first, so that a refusal leaves the list as it is.
        if not self.library.similar(hit.id, 1):
            raise UsageError("The library has no other sound of this model.")
        if self.like is None:
            self._before = hit, self.filter.value
        super().back()
        self.like = hit
        self.go_to(None)

    def back(self) -> bool:
        if super().back():
            return True
        if self.like is None:
            return self.marks.clear()
        self.like, (hit, query) = None, self._before
        self.filter.value = query
        self.filter.set_class(bool(query), "-active")
        self.go_to(hit)
        return True

    def _moved(self) -> None:
        # Many keys of a search leave the same entry under the cursor.
        if self._described != (wanted := (self.hit, self.size.width)):
            self._described = wanted
            self._describe()
        super()._moved()

    def _describe(self) -> None:
        from knobdeck import describe

        text, advice = Text(), 0
        try:
            if preset := self.glance():
                words = describe(preset)
                is_roomy = self.size.width >= _ROOMY
                lines = words.lines if is_roomy else [" ".join(words.lines)]
                notes = [Text.assemble(CLASH, " ", plain(line)) for line in words.advice]
                text, advice = Text("\n").join([*map(plain, lines), *notes]), len(notes)
        except KnobdeckError as error:
            text = plain(error)
        self._words.show(text)
        warning = f"{CLASH[0]} {count(advice, 'hint')}" * bool(advice)
        more = f"{self.ui.key('describe_entry')} reads it all" * bool(self.hit)
        self._words.border_subtitle = joined(warning, more)
        self._words.display = bool(self.hit)

    def heading(self) -> tuple[str, str]:
        if self.like:
            return "Library", f"nearest to {self.like.name}"
        picked = f", {len(self.marks.picked)} selected" * bool(self.marks.picked)
        return "Library", count(len(self.hits), "preset") + picked

    def help_lines(self) -> tuple[Text, Text]:
        if self._error:
            return plain(self._error), Text()
        if (hit := self.hit) is None:
            empty = f"The library is empty. {self.ui.key('add_files')} adds files and folders."
            return Text("Nothing matches." if self.filter.value else empty), Text()
        same = f"same content as {count(hit.duplicates, 'other')}" if hit.duplicates else ""
        if self.like:
            same = f"{self.ui.key('back')} goes back to the whole list"
        elif same:
            same += f"; {self.ui.key('fold_duplicates')} {'unfolds' if self.is_folded else 'folds'}"
        return joined(plain(hit.name, "bold"), hit.id, same), plain(hit.source, "dim")
