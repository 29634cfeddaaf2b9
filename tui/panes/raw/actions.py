"""The raw view's actions."""

import re

from knobdeck import UsageError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.support.text import count
from tui.dialogs.picker import CellPrompt, Option, Picker
from tui.dialogs.reader import Confirm
from tui.panes.editor.view import EditorPane
from tui.panes.raw.view import RawPane
from tui.panes.scopes import EDITOR, RAW
from tui.questions.overwriting import may_overwrite
from tui.questions.which import device_editor
from tui.shell.actions import Needs, action
from tui.shell.ui import Ui
from tui.styling import plain


@action(
    (*EDITOR, RAW), "#", "raw", "The raw bytes, and back", needs=Needs.ALL_VALUES, also="hex dump"
)
async def raw_view(pane: EditorPane | RawPane, ui: Ui) -> None:
    if isinstance(pane, RawPane):
        ui.go(ui.current)
        return
    raw = ui.pane_of(RawPane)
    raw.show_document(pane.editor, pane.document)
    ui.cover(RawPane)
    if parameter := pane.table.parameter:
        raw.go_to(parameter.field.address)


@action(RAW, "enter", "edit", "Change the byte", also="hex poke")
async def edit_byte(pane: RawPane, ui: Ui) -> None:
    if (address := pane.address) is None:
        raise UsageError("There is no byte here.")
    pane.editor.check_editable()
    if address in pane.document.area.layout.unwritten and isinstance(pane.editor, DeviceEditor):
        raise UsageError("No program is known to write this byte, so it is only kept.")
    owners = pane.owners(address)
    most = min((2**parameter.field.bits - 1 for parameter in owners), default=0x7F)
    if not owners and not pane.has_consent:
        lines = ["What this byte does is unknown, and so is what the device makes of a new value."]
        if not await Confirm("Change unmapped bytes?", lines, "go on").ask():
            return
        pane.has_consent = True

    def parse(text: str) -> int:
        match = re.fullmatch(r"(?:0x)?([0-9a-f]{1,2})", text.strip().lower())
        if not match or int(match[1], 16) > most:
            raise UsageError(f"Type hex from 00 to {most:02X}.")
        return int(match[1], 16)

    prompt = CellPrompt(
        f"Byte {address:04X}",
        parse=parse,
        text=f"{pane.document.image[address]:02X}",
        remark=f"Hex, 00-{most:02X}",
    )
    prompt.cell = pane.table.cursor_region()
    if (byte := await prompt.ask()) is not None:
        pane.editor.change_fields(pane.document, {pane.document.area.layout.byte(address): byte})


@action(RAW, "m", "mark", "Mark the bytes as they are now")
async def mark(pane: RawPane, ui: Ui) -> None:
    pane.marked = dict(pane.document.image)
    ui.tell(f"Marked. Change something on the panel, then press {ui.key('reread')}.")


@action(RAW, "R r", "read again", "Read again, and show which bytes moved", also="refresh")
async def reread(pane: RawPane, ui: Ui) -> None:
    pane.marked = pane.marked or dict(pane.document.image)
    await device_editor(ui).reread(pane.document)
    ui.redraw()
    places = " ".join(f"{address:04X}" for address in pane.moved[:10])
    ui.tell(f"{count(len(pane.moved), 'byte')} moved since the mark. {places}")
    for address in pane.moved[:1]:
        pane.go_to(address)


@action(RAW, "n", "next moved", "Go to the next byte that moved")
async def next_moved(pane: RawPane, ui: Ui) -> None:
    later = [address for address in pane.moved if address > (pane.address or 0)]
    for address in (later or pane.moved)[:1]:
        pane.go_to(address)


@action(RAW, "e", "area", "Show another area", any_row=True)
async def raw_area(pane: RawPane, ui: Ui) -> None:
    editor = pane.editor
    areas = editor.model.areas if isinstance(editor, DeviceEditor) else editor.areas
    options = [Option(a, plain(a.label)) for a in areas if a.readable and a.layout.addresses]
    picker = Picker("Show which area?", options, current=pane.document.area)
    if area := await picker.ask():
        with ui.holding():
            pane.show_document(editor, await editor.document_for(area))
            ui.redraw()


@action(RAW, "s", "store", "Store raw edits to a slot")
async def store_raw(pane: RawPane, ui: Ui) -> None:
    editor, document = device_editor(ui), pane.document
    if document.area.slot is None:
        raise UsageError(f"Edits to the {document.area.label} are live; there is nothing to store.")
    if await may_overwrite(ui, editor, "Store the raw edits?", document.area):
        report = await editor.store(document.area, force=True, document=document)
        ui.tell(f"Stored in {document.area.label}: {report.verdict}")
