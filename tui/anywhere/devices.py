"""Finding devices, and keeping up with what they hold."""

import asyncio
from functools import partial
from pathlib import Path

from knobdeck import KnobdeckError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.sharing.custody import DeviceBusyError
from knobdeck.support.text import count
from tui.dialogs.picker import Option, Picker
from tui.questions.recovery import offer_device_drafts, offer_displaced
from tui.questions.which import pick_model, pick_port
from tui.shell.actions import ANYWHERE, action
from tui.shell.ui import Ui
from tui.styling import plain


@action(
    ANYWHERE, "a", "add device", "Add a device by choosing its ports", also="connect interface din"
)
async def add_device(ui: Ui) -> None:
    studio = ui.studio
    if (model := await pick_model(ui, "Add a device: model")) is None:
        return
    kind, channel, source = None, 1, None
    if model.kinds:
        kinds = [Option(each, plain(each.described)) for each in model.kinds]
        if (kind := await Picker("Which kind of unit?", kinds).ask()) is None:
            return
        channels = [Option(n, plain(f"Channel {n}")) for n in range(1, 17)]
        if not (channel := await Picker("The channel that it listens on", channels).ask() or 0):
            return
    if not (output := await pick_port(ui, "The port that leads to it", "output")):
        return
    needs_input = kind is None or kind.has_output
    if needs_input and not (source := await pick_port(ui, "The port that it answers on", "input")):
        return

    def new_name(text: str) -> str:
        studio.config.check_new_name(name := text.strip().lower())
        return name

    remark, unit = "Kept in the config; commands take it as DEVICE.", kind or model
    if name := await Picker("Its name", parse=new_name, text=unit.id, remark=remark).ask():
        ui.tell(f"Connecting to {unit.name}…")
        given = kind.id if kind else None
        device = await studio.add(name, model.id, source, output, kind=given, channel=channel)
        ui.go(ui.editors.editor_of(device))
        ui.tell(f"Added {name}.")


@action(
    ANYWHERE,
    "A",
    "rescan",
    "Look for devices on every port again",
    also="scan refresh detect discover",
)
async def rescan(ui: Ui) -> None:
    ui.tell("Looking for devices…")
    ui.tell(f"{count(len(await ui.studio.scan()), 'device')} online.")


def read_if_stale(ui: Ui) -> None:
    """When a device comes on show, or comes back, or its panel replaced the preset."""
    editor = ui.current
    if isinstance(editor, DeviceEditor) and editor.mirror.stale and editor.device.online:
        editor.mirror.stale = False
        ui.start(partial(_read, ui, editor), editor)


async def _read(ui: Ui, editor: DeviceEditor) -> None:
    await offer_displaced(ui, editor)
    await editor.load()
    await offer_device_drafts(ui, editor)
    if unsent := sum(document.waiting for document in editor.documents) * editor.mirror.was_away:
        key = ui.key("reload")
        ui.tell(
            f"{editor.device.title} is back. {key} sends the {count(unsent, 'edit')} that it lacks."
        )


async def keep_up(ui: Ui, editor: Editor) -> None:
    """Reads what other processes change, for as long as the screen is open."""
    if not isinstance(editor, DeviceEditor):
        return
    news, offered = asyncio.Event(), set[Path]()
    editor.device.custody.changed_elsewhere.connect(lambda _: news.set())
    while await news.wait():
        news.clear()
        try:
            await editor.mirror.catch_up()
        except DeviceBusyError:
            news.set()
            await asyncio.sleep(1)
        except KnobdeckError as error:
            if editor.device.online:
                ui.tell(error)
        # One of them may have been killed with the working preset borrowed.
        if unoffered := {entry.path for entry in editor.device.displaced()} - offered:
            offered |= unoffered
            editor.mirror.stale = True
            ui.redraw()
