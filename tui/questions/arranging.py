"""Shall these slots be written? Asked with the plan in view."""

from knobdeck.arranging.plan import ArrangementPlan, Source, called
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.slot_draft import SlotDraft
from knobdeck.support.text import count, first_few
from tui.dialogs.picker import Option, Picker
from tui.dialogs.reader import Confirm
from tui.shell.ui import Ui
from tui.styling import plain

_PLAN_WIDTH, _IN_SIGHT = 80, 16


async def confirm_and_write(
    ui: Ui, draft: SlotDraft, plan: ArrangementPlan, title: str, redo: bool | None = None
) -> bool:
    """With `redo` given, the plan is that of a reversal."""
    slots = count(len(plan.due), "slot")
    draft.check_stored(plan)
    if plan.due:
        survival = dict.fromkeys(filter(None, (step.area.survival for step in plan.changes)))
        lines = [*plan.lines(), *(survival if draft.device_bank else ())]
        if len(lines) > _IN_SIGHT and (leaving := [*map(called, plan.leaving())]):
            lines.insert(0, f"Out, to the history: {first_few(leaving)}.")
        question = Confirm(title, lines, f"write {slots}")
        question.box.styles.width = _PLAN_WIDTH
        if not await question.ask():
            return False
    report = await (draft.write(plan) if redo is None else draft.reverse(plan, redo))
    if not plan.due:
        ui.tell("The slots hold that already.")
    elif draft.device_bank:
        ui.tell(f"Wrote {slots} of the {draft.editor.short_title}: {report.verdict}")
    else:
        ui.tell(f"Changed {slots}. {ui.key('save_file')} saves the file.")
    return True


async def write_draft(ui: Ui, draft: SlotDraft) -> bool:
    with ui.holding():
        plan = await draft.plan()
    return await confirm_and_write(ui, draft, plan, f"Arrange {draft.editor.short_title}?")


async def offer_unfinished(ui: Ui, draft: SlotDraft) -> bool:
    """Returns whether there was an arrangement that was cut short."""
    editor, bank = draft.editor, draft.device_bank
    if not (bank and isinstance(editor, DeviceEditor)) or editor.device.read_only:
        return False
    if draft.is_writing or not await editor.device.has_unfinished_arrangement():
        return False
    options = [Option(False, plain("Finish it")), Option(True, plain("Take it back whole"))]
    title = f"An arrangement of the {editor.model.name} was cut short"
    take_back = await Picker(title, options, remark="Every preset is safe on disk.").ask()
    if take_back is None:
        ui.tell(f"It waits. In Slots, {ui.key('write_slots')} asks again.")
        return True
    with ui.holding():
        plan = await bank.plan_unfinished(take_back=take_back)
    if plan:
        await confirm_and_write(ui, draft, plan, "Take it back?" if take_back else "Finish it?")
    return True


def tell_of_copying(ui: Ui, presets: list[Source]) -> None:
    ui.editors.copied = presets
    keys = f"{ui.key('paste')} pastes and {ui.key('insert')} inserts"
    ui.tell(f"Copied {count(len(presets), 'preset')}. In the Slots of a device or a file, {keys}.")
