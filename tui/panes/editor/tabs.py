"""One editor's tabs: which there are, what each holds, and where the user is in them."""

import re
from collections.abc import Mapping, Sequence

from knobdeck.editing.document import Document
from knobdeck.editing.editor import Editor
from knobdeck.editing.grid import Grid, grid_of
from knobdeck.editing.sections import overview_grid, sections_of
from tui.panes.editor.overview import OVERVIEW
from tui.panes.editor.page import Page


class Tabs:
    def __init__(self, editor: Editor, pages: Sequence[Page], kept: Mapping[str, str]) -> None:
        """`kept` is what the last run remembered."""
        self.editor, self.current, self._pages = editor, "", pages
        self.cursors: dict[str, tuple[int, int]] = {}
        self._last_shown: dict[bool, Document] = {}
        """The preset and, under True, the sequence. Both keep their tabs."""
        cursor = re.fullmatch(r"([0-9]{1,4}) ([0-9]{1,2})", kept.get("cursor", ""))
        if cursor and editor.name == kept.get("device"):
            self.current = kept.get("tab", "")
            self.cursors[self.current] = (int(cursor[1]), int(cursor[2]))

    @property
    def documents(self) -> dict[str, Document]:
        """By tab."""
        editor, kept = self.editor, self._last_shown
        kept[editor.model.is_sequence(editor.preset.area)] = editor.preset
        sound = kept.get(False)
        has_overview = sound and sound.area.layout.tabs and sections_of(editor.model)
        # Not every kind of unit has its model's settings.
        settings = editor.settings if editor.settings in editor.tabs.values() else None
        return ({OVERVIEW: sound} if sound and has_overview else {}) | {
            tab: document
            for document in (sound, settings, kept.get(True))
            if document
            for tab in document.area.layout.tabs
        }

    @property
    def titles(self) -> list[str]:
        pages = (page.title for page in self._pages if page.applies_to(self.editor))
        return [*self.documents, *pages]

    @property
    def page(self) -> Page | None:
        return next((page for page in self._pages if page.title == self.current), None)

    @property
    def document(self) -> Document:
        return self.documents.get(self.current, self.editor.preset)

    @property
    def due(self) -> str:
        """The tab on show, unless it has gone, or is not of the preset that the editor now has."""
        editor, documents = self.editor, self.documents
        if self.current in self.titles and self.document in (editor.preset, editor.settings):
            return self.current
        return next((tab for tab in documents if documents[tab] is editor.preset), self.titles[0])

    def carry_row(self, tab: str) -> None:
        """Between grids of the same rows, such as a synth's operators, the cursor keeps its row."""
        if self.current in self.cursors and {tab, self.current} <= self.documents.keys():
            here, there = ([label for label, _ in self.grid(t).rows] for t in (self.current, tab))
            if here == there:
                self.cursors[tab] = (
                    self.cursors[self.current][0],
                    self.cursors.get(tab, (0, 0))[1],
                )

    def choose(self, tab: str) -> None:
        editor, document = self.editor, self.documents.get(tab)
        self.current = tab if tab in self.titles else self.titles[0]
        # Storing, flipping and the like go by the editor's preset, which must be the one in sight.
        is_sequence = document is not None and editor.model.is_sequence(document.area)
        due = self._last_shown.get(self.page.lists_sequences if self.page else is_sequence)
        if due and due is not editor.preset:
            editor.unflip()
            editor.preset = due

    def grid(self, tab: str, query: str = "") -> Grid:
        """With a `query`, only the rows that match it."""
        document = self.documents[tab]
        layout, model = document.area.layout, self.editor.model
        whole = overview_grid(model) if tab == OVERVIEW else grid_of(layout, tab)
        return whole.filtered(query, document.image) if query else whole

    def matches(self, query: str) -> dict[str, int]:
        """How many rows match, for each tab that has any."""
        found = {tab: len(self.grid(tab, query).rows) for tab in self.documents}
        return {tab: rows for tab, rows in found.items() if rows}
