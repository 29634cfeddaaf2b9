"""May it go? Asked before anything on a device is replaced."""

from collections.abc import Sequence

from knobdeck import Area, Preset, Protection
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.presets.cautions import about_presets
from tui.dialogs.reader import Confirm
from tui.questions.which import pick_device, pick_slot
from tui.shell.ui import Ui


async def may_overwrite(
    ui: Ui, editor: DeviceEditor, title: str, area: Area, cautions: Sequence[str] = ()
) -> bool:
    editor.device.check_writable(area, force=True)
    ui.editors.draft_of(editor).check_free(area)
    with ui.holding():
        name = await editor.name_in(area)
    lines = [f"{editor.device.title} {area.label}{f' ({name})' * bool(name)} will be overwritten."]
    if area.protection is Protection.GUARDED:
        lines.append(f"It is protected: {area.note}.")
    elif area.note:
        lines.append(f"{area.note}.")
    if (area.readable or area.slot is None) and editor.device.is_at_hand(area):
        lines.append("What it holds now goes to the history.")
    lines += [*editor.device.remarks_on([area]), *cautions, *filter(None, [area.survival])]
    return bool(await Confirm(title, lines, "overwrite").ask())


async def choose_target(
    ui: Ui, editor: DeviceEditor, title: str, current: Area | None, is_store: bool = False
) -> Area | None:
    """Asks for a slot, and then for leave to overwrite it."""
    slots = editor.model.slots
    target = slots[0] if len(slots) == 1 else await pick_slot(ui, editor, title, current)
    if target is None:
        return None
    # One slot that is stored in another takes the place of that one's draft too.
    moves = is_store and editor.preset.area.slot is not None and editor.preset.area is not target
    drafts = [each for each in editor.documents if moves and each.area is target and each.changes]
    cautions = [f"Its own draft, with {each.unstored}, is dropped." for each in drafts]
    if is_store and editor.mirror.doubt and editor.preset is editor.mirror.working:
        cautions.append(f"It gets what is on show ({editor.mirror.doubt}), not what you may hear.")
    agreed = await may_overwrite(ui, editor, f"{title} {target.label}?", target, cautions)
    return target if agreed else None


async def write_to(ui: Ui, editor: DeviceEditor, preset: Preset, area: Area, reason: str) -> None:
    """Asks first, unless nothing stored or unstored would go and no value is odd."""
    harmless = area is editor.model.working and not editor.working_changes
    title, cautions = f"Overwrite {area.in_a_sentence}?", about_presets([(preset, area)])
    if (harmless and not cautions) or await may_overwrite(ui, editor, title, area, cautions):
        report = await editor.write(preset, area, reason)
        ui.tell(f"{editor.device.title} {area.label} written: {report.verdict}")


async def send_to_device(ui: Ui, preset: Preset) -> None:
    if (editor := await pick_device(ui, preset.model)) is None:
        return
    area: Area | None = preset.area
    if preset.area.layout is editor.model.working.layout:
        area = await pick_slot(ui, editor, f"Send to {editor.device.title}", editor.model.working)
    if area:
        await write_to(ui, editor, preset, area, "load")
