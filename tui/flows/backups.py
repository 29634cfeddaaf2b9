"""Backups, the history, and raw SysEx."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from knobdeck import DeviceError, UsageError
from knobdeck.disk.history import Entry
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.files.reading import read_messages
from knobdeck.librarian import backup as backups
from knobdeck.librarian import raw
from knobdeck.support.signals import Progress
from knobdeck.support.text import count
from tui.dialogs.paths import PathPrompt
from tui.dialogs.picker import Option, Picker
from tui.dialogs.reader import Confirm, Reader
from tui.flows import files
from tui.flows.choosing import pick_device, pick_port
from tui.flows.registry import device_editor, flow
from tui.styling import plain

if TYPE_CHECKING:
    from tui.screens.main import MainScreen

_RECEIVE_SECONDS, _IDLE_SECONDS = 120, 2


async def _ask_for_folder(ui: MainScreen, title: str) -> Path | None:
    remark = "Each device has a folder with its name in it."
    suggestion = ui.remembered.get("backups", "~/knobdeck-backup")
    if folder := await PathPrompt(title, suggestion, remark, folders=True).ask(ui.app):
        ui.remembered["backups"] = str(folder.absolute())
    return folder


@flow
async def backup(ui: MainScreen) -> None:
    devices = [device for device in ui.studio.devices if device.online]
    if not devices:
        raise DeviceError("No device is connected.")
    if isinstance(ui.current, DeviceEditor) and len(devices) > 1:
        options = [
            Option(devices, plain(f"All {len(devices)} devices")),
            Option([ui.current.device], plain(f"Only the {ui.current.model.name}")),
        ]
        devices = await Picker("Back up", options).ask(ui.app) or []
    if not devices or (folder := await _ask_for_folder(ui, "Back up to")) is None:
        return
    with ui.reporting() as report:
        done = await backups.back_up_all(devices, folder, report)
    if not any(each.error or each.notes for each in done):
        changed = count(sum(len(each.changed) for each in done), "file")
        ui.tell(f"Backed up {count(len(done), 'device')} to {folder}; {changed} changed.")
        return
    title = "Backup failed" if any(each.error for each in done) else "Backed up"
    await Reader(title, [line for each in done for line in (str(each), *each.notes)]).ask(ui.app)


@flow
async def restore(ui: MainScreen) -> None:
    editor = device_editor(ui)
    editor.check_editable()
    if (folder := await _ask_for_folder(ui, f"Restore the {editor.model.name} from")) is None:
        return
    await editor.finish()
    plan = await backups.plan_restore(editor.device, folder)
    if not plan.changes:
        await Reader("Nothing to restore", plan.lines()).ask(ui.app)
    elif await Confirm(f"Restore the {editor.model.name}?", plan.lines(), "write").ask(ui.app):
        try:
            report = await backups.restore(editor.device, plan)
        finally:
            editor.forget()
        report.raise_if_failed()
        ui.tell(f"Restored {count(len(plan.changes), 'area')}: {report.status}.")


def _entry(ui: MainScreen) -> Entry:
    if (entry := ui.panes.history.entry) is None:
        raise UsageError("There is no entry here.")
    return entry


@flow
async def put_back(ui: MainScreen) -> None:
    entry = _entry(ui)
    if editor := await pick_device(ui, entry.preset.model, entry.device):
        await files.write_to(ui, editor, entry.preset, entry.preset.area, "putting back")


@flow
async def compare_now(ui: MainScreen) -> None:
    entry = _entry(ui)
    if editor := await pick_device(ui, entry.preset.model, entry.device):
        now = await editor.device.read(entry.preset.area)
        await files.show_comparison(ui, (entry.when, entry.preset), ("now", now))


@flow
async def send_raw(ui: MainScreen) -> None:
    if (path := await PathPrompt("Send a file as raw SysEx").ask(ui.app)) is None:
        return
    scan = read_messages(path)
    shipment = raw.prepare(scan, read_only=ui.studio.read_only)
    if (port := await pick_port(ui, "Send it to", "output")) is None:
        return
    editor = next((e for e in ui.places.devices if shipment.is_for(e.device, port)), None)
    lines = [f"{count(len(shipment.messages), 'message')} to {port}. Nothing is read back."]
    lines += [shipment.consequence(kept=editor is not None)] * bool(shipment.overwrites)
    if await Confirm("Send it?", [*lines, *scan.notes, *shipment.warnings], "send").ask(ui.app):
        try:
            with ui.reporting() as report:
                await raw.send(
                    ui.studio, port, shipment, report, device=editor.device if editor else None
                )
        finally:
            if editor:
                editor.forget()
        ui.tell(f"Sent {path.name}.")


@flow
async def receive_raw(ui: MainScreen) -> None:
    if (port := await pick_port(ui, "Receive raw SysEx from", "input")) is None:
        return
    if (path := await files.ask_where_to_save(ui, "Save it to", "dump.syx", "")) is None:
        return
    with ui.reporting() as report:
        report(Progress("Start the dump on the device"))
        capture = await raw.receive(
            ui.studio, port, wait=_RECEIVE_SECONDS, idle=_IDLE_SECONDS, progress=report
        )
    lines = [*capture.faults, "Suspect the MIDI interface."]
    if capture.faults and not await Confirm("The dump is not whole", lines, "keep it anyway").ask(
        ui.app
    ):
        return
    capture.save(path)
    ui.tell(f"Saved {count(len(capture.messages), 'message')} to {path}.")
