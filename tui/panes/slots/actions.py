"""Opening, recalling, copying and renaming slots."""

from knobdeck import Area, UsageError
from knobdeck.devices.rules import check_recallable
from knobdeck.support.text import count
from tui.dialogs.picker import Picker
from tui.dialogs.reader import Confirm
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import SLOTS
from tui.questions.overwriting import choose_target
from tui.questions.which import device_editor
from tui.shell.actions import action
from tui.shell.ui import Ui


def slot_under_cursor(pane: EditorPane, ui: Ui, working_too: bool = False) -> Area:
    area = pane.pointed
    if area is None or (area.slot is None and not working_too):
        raise UsageError("Move to a numbered slot first.")
    if area in ui.editors.draft_of(pane.editor).sources:
        keys = f"{ui.key('write_slots')} writes it, {ui.key('discard')} drops it"
        raise UsageError(
            f"{area.label} does not hold this yet. It is part of an arrangement: {keys}."
        )
    return area


@action(SLOTS, "enter", "open", "Show the slot; the device stays as it is", also="view edit")
async def open_slot(pane: EditorPane, ui: Ui) -> None:
    editor = pane.editor
    with ui.holding():
        await editor.open(slot_under_cursor(pane, ui, working_too=True))
        if ui.current is editor and pane.page:
            pane.back()
            pane.show_tab(pane.tabs[0])


@action(
    SLOTS, "r", "recall", "Recall the slot into the working preset", also="play load select program"
)
async def recall(pane: EditorPane, ui: Ui) -> None:
    editor, area = device_editor(ui), slot_under_cursor(pane, ui)
    editor.check_editable()
    check_recallable(editor.model, area)
    if changes := editor.working_changes:
        lines = [f"The working preset has {count(changes, 'change')} not stored in any slot."]
        if not await Confirm(f"Recall {area.label}?", lines, "recall").ask():
            return
    report = await editor.recall(area)
    if editor.model.working.writable:
        ui.tell(f"Recalled {area.label}: {report.verdict}")
    else:
        unheard = f" Its draft is heard only once {ui.key('store')} has stored it."
        ui.tell(f"Selected {area.label}: {report.verdict}{unheard * bool(editor.preset.changes)}")


@action(SLOTS, "c", "copy to", "Copy the slot to another, at once", also="duplicate")
async def copy_slot(pane: EditorPane, ui: Ui) -> None:
    editor, source = device_editor(ui), slot_under_cursor(pane, ui, working_too=True)
    if target := await choose_target(ui, editor, f"Copy {source.label} to", None):
        report = await editor.copy(source, target, force=True)
        ui.tell(f"Copied {source.label} to {target.label}: {report.verdict}")


@action(SLOTS, "n", "rename", "Rename the slot", also="name title")
async def rename(pane: EditorPane, ui: Ui) -> None:
    editor, area = device_editor(ui), slot_under_cursor(pane, ui)
    if (parameter := editor.model.name_parameter) is None:
        raise UsageError(f"Presets of the {editor.model.name} have no names.")
    editor.device.check_writable(area)
    with ui.holding():
        await editor.have_slots_at_hand()
    prompt = Picker(
        f"Rename {area.label} on the device",
        parse=lambda text: str(parameter.type.export(parameter.parse(text))),
        text=editor.describe_slot(area),
        remark=" ".join(editor.device.remarks_on([area])) or parameter.type.describe(),
    )
    if (name := await prompt.ask()) is not None:
        report = await editor.rename(area, name)
        ui.tell(f"Renamed {area.label}: {report.verdict}")
