"""Opening patterns and songs, and handing them to the sequencer."""

from knobdeck import Area, UsageError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.sequences import sequences_of, write_sequence
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import SEQUENCES
from tui.questions.overwriting import may_overwrite
from tui.questions.which import device_editor
from tui.shell.actions import action
from tui.shell.ui import Ui


def _under_cursor(pane: EditorPane) -> Area:
    if pane.pointed is None:
        raise UsageError("Nothing matches the filter.")
    return pane.pointed


@action(SEQUENCES, "enter", "open", "Show the steps of the pattern or song")
async def open_sequence(pane: EditorPane, ui: Ui) -> None:
    editor, area = pane.editor, _under_cursor(pane)
    with ui.holding():
        await editor.open(area)
        if isinstance(editor, DeviceEditor) and area.slot is None:
            # The panel does not tell of changes to it.
            await editor.finish()
            await editor.reread(editor.preset)
        if ui.current is editor and pane.page:
            pane.back()
            pane.show_tab(area.layout.tabs[0])


@action(SEQUENCES, "r", "recall", "Copy the pattern or song to where the sequencer plays it")
async def play_sequence(pane: EditorPane, ui: Ui) -> None:
    editor, area = device_editor(ui), _under_cursor(pane)
    alike = (each for each in sequences_of(editor) if each.layout is area.layout)
    playing = next((each for each in alike if each.slot is None), None)
    if playing is None:
        raise UsageError(f"The {editor.model.name}'s panel chooses which {area.kind} plays.")
    if playing is area:
        raise UsageError("Move to a numbered one first.")
    if await may_overwrite(ui, editor, f"Recall {area.label}?", playing):
        verdict = await write_sequence(editor, await editor.preset_in(area), playing)
        ui.tell(f"Recalled {area.label}: {verdict}")
