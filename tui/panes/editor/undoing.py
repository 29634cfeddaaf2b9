"""Taking edits back."""

from knobdeck import UsageError
from knobdeck.editing.document import Document, Edits
from knobdeck.support.text import count
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import RAW, TABLE
from tui.shell.actions import action
from tui.shell.ui import Ui


def _show_step(pane: EditorPane, ui: Ui, step: tuple[Document, Edits] | None, verb: str) -> None:
    if step is None:
        ui.tell(f"Nothing to {verb}.")
        return
    document, edits = step
    ui.redraw()
    touched = [p for p in document.area.layout.raws(document.image) if p.field in edits]
    if touched and pane.scope == TABLE:
        here = pane.table.parameter
        if here is None or {*here.parts}.isdisjoint(touched):
            pane.go_to(touched[0])
    news = count(len(touched) or len(edits), "value")
    if len(touched) == 1:
        news = f"{touched[0].id} is {touched[0].type.show(edits[touched[0].field])} again"
    ui.tell(f"{verb.capitalize()}: {news}.")


@action((TABLE, RAW), "u", "undo", "Undo", also="take back oops")
async def undo(pane: EditorPane, ui: Ui) -> None:
    _show_step(pane, ui, pane.editor.undo(), "undo")


@action((TABLE, RAW), "U ctrl+r", "redo", "Redo", also="again")
async def redo(pane: EditorPane, ui: Ui) -> None:
    _show_step(pane, ui, pane.editor.redo(), "redo")


@action(TABLE, "X", "", "Take back every change to the preset", also="reset revert all")
async def discard(pane: EditorPane, ui: Ui) -> None:
    if not pane.editor.preset.own_changes:
        raise UsageError("The preset has no changes to take back.")
    pane.editor.discard()
    ui.tell(f"Changes taken back. {ui.key('undo')} brings them again.")
