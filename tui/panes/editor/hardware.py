"""Working by hand and ear: learning, following and test notes."""

from knobdeck import UsageError
from knobdeck.editing import bulk
from knobdeck.editing.control_messages import channel_of
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.midi.notes import next_touch, play_note
from knobdeck.support.signals import Progress
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import TABLE
from tui.questions.which import pick_port
from tui.shell.actions import action
from tui.shell.ui import Ui

MIDDLE_C = 60


@action(TABLE, "n", "learn", "Learn a note or CC from any input", also="midi map assign")
async def learn(pane: EditorPane, ui: Ui) -> None:
    editor, cell, document = pane.editor, pane.table.cell, pane.document
    editor.check_editable()
    if not cell:
        raise UsageError("There is no control here to learn for.")
    if pane.is_learning:
        return
    row, pane.is_learning = pane.table.grid.rows[pane.table.place[0]][1], True
    try:
        with ui.reporting() as report:
            report(Progress(f"Play a note or turn a knob for {cell[0].row}."))
            touch = await next_touch(ui.studio.hub)
    finally:
        pane.is_learning = False
    cell = bulk.cell_to_learn(document.image, cell, row, touch)
    editor.change(bulk.learned(document.image, cell, touch))
    ui.tell(f"Learned {touch.kind} {touch.number}, heard on channel {touch.channel}.")


@action(TABLE, "F", "", "Switch following the hardware on or off", also="touch track", any_row=True)
async def follow(pane: EditorPane, ui: Ui) -> None:
    ui.remembered["follow"] = "on" if ui.remembered.get("follow") == "off" else "off"
    ui.tell(f"The cursor following the hardware: {ui.remembered['follow']}.")


@action(TABLE, "space", "note", "Play a test note", also="hear listen sound")
async def test_note(pane: EditorPane, ui: Ui) -> None:
    """A synth plays it itself. For a controller or a file, the user says once where it goes."""
    editor, parameter = pane.editor, pane.table.parameter
    note = MIDDLE_C
    if parameter and parameter.type.kind == "note":
        note = (parameter.raw(pane.document.image) or 0) & 0x7F
    port: str | None = ui.remembered.get("test note port")
    if isinstance(editor, DeviceEditor) and editor.model.plays_notes:
        port = editor.device.output
    elif port not in ui.studio.ports.outputs:
        port = await pick_port(ui, "Where should test notes go?", "output")
        ui.remembered["test note port"] = port or ""
    if port:
        usual = editor.device.config.channel if isinstance(editor, DeviceEditor) else 1
        await play_note(ui.studio.hub, port, channel_of(editor, parameter) or usual, note)
