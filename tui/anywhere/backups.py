"""Backing up and restoring."""

from pathlib import Path

from knobdeck import DeviceError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.support.text import count
from tui.dialogs.checklist import Checklist
from tui.dialogs.paths import PathPrompt
from tui.dialogs.picker import Option, Picker
from tui.dialogs.reader import Reader
from tui.questions.which import device_editor
from tui.shell.actions import ANYWHERE, Needs, action
from tui.shell.ui import Ui
from tui.styling import plain


async def _ask_for_folder(ui: Ui, title: str) -> Path | None:
    remark = "Each device has a folder with its name in it."
    # The demo's must never take the place of a real one.
    usual = (
        "~/knobdeck-demo-backup" if ui.studio.hub.backend.name == "demo" else "~/knobdeck-backup"
    )
    suggestion = ui.remembered.get("backups", usual)
    if folder := await PathPrompt(title, suggestion, remark, folders=True).ask():
        ui.remembered["backups"] = str(folder.absolute())
    return folder


@action(
    ANYWHERE,
    "b",
    "backup",
    "Back up one device, or all",
    needs=Needs.ALL_DEVICES,
    also="save archive dump",
)
async def backup(ui: Ui) -> None:
    from knobdeck.transfers import backup as backups

    devices = [device for device in ui.studio.devices if device.online]
    if not devices:
        raise DeviceError("No device is connected.")
    if isinstance(ui.current, DeviceEditor) and len(devices) > 1:
        options = [
            Option(devices, plain(f"All {len(devices)} devices")),
            Option([ui.current.device], plain(f"Only the {ui.current.device.title}")),
        ]
        devices = await Picker("Back up", options).ask() or []
    if not devices or (folder := await _ask_for_folder(ui, "Back up to")) is None:
        return
    with ui.reporting() as report:
        done = await backups.back_up_all(devices, folder, report, by_hand=len(devices) == 1)
    if not any(each.error or each.notes for each in done):
        changed = count(sum(len(each.changed) for each in done), "file")
        ui.tell(f"Backed up {count(len(done), 'device')} to {folder}; {changed} changed.")
        return
    title = "Backup failed" if any(each.error for each in done) else "Backed up"
    await Reader(title, [line for each in done for line in (str(each), *each.notes)]).ask()


@action(ANYWHERE, "B", "", "Restore the device from a backup", also="recover")
async def restore(ui: Ui) -> None:
    from knobdeck.transfers import backup as backups

    editor = device_editor(ui)
    editor.check_editable()
    if (folder := await _ask_for_folder(ui, f"Restore the {editor.device.title} from")) is None:
        return
    await editor.finish()
    await editor.have_slots_at_hand()
    plan = await backups.plan_restore(editor.device, folder)
    if not plan.changes:
        await Reader("Nothing to restore", plan.lines()).ask()
        return
    title = f"Restore the {editor.device.title}?"
    notes = [*plan.remarks(), f"{plan.unchanged} already the same."]
    if picked := await Checklist(title, plan.changes, notes, "write").ask():
        try:
            report = await backups.restore(editor.device, plan.only(picked))
        finally:
            editor.mirror.forget()
        report.raise_if_failed()
        left = len(plan.changes) - len(picked)
        unpicked = f", {left} left as found" if left else ""
        ui.tell(f"Restored {count(len(picked), 'area')}{unpicked}: {report.verdict}")
