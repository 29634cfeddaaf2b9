"""What is done with a whole preset: storing, reading, saving, loading and comparing it."""

import asyncio
import re
from functools import partial

from knobdeck import Preset, UsageError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.editing.file_editor import FileEditor
from knobdeck.editing.sequences import sequences_of
from knobdeck.files.saving import save_files
from knobdeck.files.writing import suffixes
from knobdeck.presets.cautions import about_presets
from knobdeck.support.tasks import in_thread
from tui.dialogs.picker import Option, Picker
from tui.dialogs.reader import Confirm
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import EDITOR, RAW, SEQUENCES, SLOTS, TABLE
from tui.questions.comparing import compare_with_something
from tui.questions.files import ask_for_preset, ask_where_to_save
from tui.questions.overwriting import choose_target, send_to_device, write_to
from tui.questions.storing_sequences import ask_and_store_sequence
from tui.questions.which import device_editor
from tui.shell.actions import ANYWHERE, Needs, action
from tui.shell.ui import Ui
from tui.styling import plain


async def preset_at_hand(pane: EditorPane, ui: Ui) -> Preset:
    """The slot under the cursor, or whatever the tab shows."""
    area = pane.pointed
    if area and area is not pane.editor.preset.area:
        with ui.holding():
            return await pane.editor.preset_in(area)
    return pane.editor.as_preset(pane.document)


@action(
    EDITOR,
    "s",
    "store",
    "Store the preset in a slot; send a file to a device",
    also="save write memory",
    any_row=True,
)
async def store(pane: EditorPane, ui: Ui) -> None:
    if not isinstance(editor := pane.editor, DeviceEditor):
        await send_to_device(ui, await preset_at_hand(pane, ui))
        return
    if editor.model.is_sequence(pane.pointed or editor.preset.area):
        await ask_and_store_sequence(ui, editor, pane.pointed)
        return
    current = editor.mirror.origin if editor.preset.area.slot is None else editor.preset.area
    pointed = pane.pointed
    if pointed and pointed.slot is not None:
        current = pointed
    is_draft = editor.preset.changes and not editor.model.working.writable
    title = f"Store {'the draft' if is_draft else editor.preset.area.in_a_sentence} in"
    if target := await choose_target(ui, editor, title, current, is_store=True):
        report = await editor.store(target, force=True)
        unheard = f" To hear it, select {target.label}." * editor.plays_another_slot
        ui.tell(f"Stored in {target.label} of the {editor.device.title}: {report.verdict}{unheard}")


async def _go_to_an_editor(ui: Ui, editors: list[Editor], title: str) -> Editor | None:
    """The one on show, or the only one, or the one that the user picks."""
    if not editors:
        raise UsageError(f"That needs a device or a file. {ui.key('open_file')} opens a file.")
    editors = [editor for editor in editors if editor is ui.current] or editors
    options = [
        Option(editor, plain(f"{editor.short_title:24} {editor.name}")) for editor in editors
    ]
    if chosen := editors[0] if len(editors) == 1 else await Picker(title, options).ask():
        ui.go(chosen)
    return chosen


@action(ANYWHERE, "", "", "Go to the parameters", leads_to=TABLE)
async def parameters(ui: Ui) -> None:
    editor = await _go_to_an_editor(ui, ui.editors.all, "The parameters of")
    if editor and ui.scope != TABLE:
        ui.go(editor, editor.model.parameters[0])


@action(ANYWHERE, "", "", "Go to the slots", also="memories banks patches programs", leads_to=SLOTS)
async def slots(ui: Ui) -> None:
    editors = [editor for editor in ui.editors.all if editor.slots]
    editor = await _go_to_an_editor(ui, editors, "The slots of")
    if editor and ui.scope != SLOTS:
        ui.go(editor, editor.preset.area)


@action(ANYWHERE, "", "", "Go to the patterns and songs", also="sequencer", leads_to=SEQUENCES)
async def sequences(ui: Ui) -> None:
    editors = [editor for editor in ui.editors.all if sequences_of(editor)]
    if ui.editors.all and not editors:
        raise UsageError("Nothing that is connected or open has patterns or songs.")
    if editor := await _go_to_an_editor(ui, editors, "The sequences of"):
        ui.go(editor, SEQUENCES)


@action(ANYWHERE, "", "", "Go to the raw view", also="hex", leads_to=RAW)
async def raw_bytes(ui: Ui) -> None:
    if await _go_to_an_editor(ui, ui.editors.all, "The raw bytes of"):
        ui.run("raw_view")
        # That is a job of its own, and whoever awaits this one expects to have arrived.
        await asyncio.sleep(0)


@action(EDITOR, "[", "tabs", "Previous tab", also="page section", needs=Needs.NO_VALUES)
async def previous_tab(pane: EditorPane, ui: Ui) -> None:
    pane.step_tab(-1)


@action(EDITOR, "]", "tabs", "Next tab", also="page section", needs=Needs.NO_VALUES)
async def next_tab(pane: EditorPane, ui: Ui) -> None:
    pane.step_tab(1)


@action(
    EDITOR,
    "R",
    "read",
    "Read the device again; in Slots, read the slots",
    also="refresh fetch sync",
    any_row=True,
    needs=Needs.NO_VALUES,
)
async def reload(pane: EditorPane, ui: Ui) -> None:
    editor = device_editor(ui)
    if pane.page:
        await pane.page.read(editor, asked=True)
    else:
        editor.send_unsent()
        await editor.load()


def _file_name(preset: Preset) -> str:
    """A preset's name is never taken as a path."""
    name = re.sub(r"[^A-Za-z0-9]+", "-", preset.name or "").strip("-")
    return f"{preset.model.id}-{name or preset.area.key}.toml"


@action(
    EDITOR, "w", "save", "Save to a file", also="export write", any_row=True, needs=Needs.ALL_VALUES
)
async def save_file(pane: EditorPane, ui: Ui) -> None:
    pane.editor.unflip()
    editor, preset = pane.editor, await preset_at_hand(pane, ui)
    own = editor.path if isinstance(editor, FileEditor) else None
    remark = f"The ending chooses the format: {' '.join(suffixes(editor.model))}"
    if path := await ask_where_to_save(
        ui, "Save to a file", str(own or _file_name(preset)), remark, own
    ):
        if isinstance(editor, FileEditor):
            notes = editor.save(path)
        else:
            notes = save_files([(path, [preset])]).notes
        ui.tell(" ".join([f"Saved {path}.", *notes]))


@action(
    EDITOR, "L", "load", "Load from a file", also="import", any_row=True, needs=Needs.ALL_VALUES
)
async def load_file(pane: EditorPane, ui: Ui) -> None:
    editor = pane.editor
    if preset := await ask_for_preset(ui, "Load from a file", editor.model):
        pointed = pane.pointed
        if isinstance(editor, DeviceEditor):
            in_sight = (pointed or editor.preset.area).layout
            is_preset = preset.area.layout in (editor.model.working.layout, in_sight)
            area = (pointed or editor.preset.area) if is_preset else preset.area
            if pointed or area.slot is None or not is_preset:
                await write_to(ui, editor, preset, area, "load")
                return
        editor.lay_over(preset)
        cautions = about_presets([(preset, editor.model.working)])
        ui.tell(" ".join([f"Loaded. {ui.key('undo')} takes it back.", *cautions]))


@action(
    EDITOR,
    "x",
    "compare",
    "Compare with a slot or a file",
    also="diff differences",
    any_row=True,
    needs=Needs.ALL_VALUES,
)
async def compare(pane: EditorPane, ui: Ui) -> None:
    preset = await preset_at_hand(pane, ui)
    await compare_with_something(ui, preset.name or preset.area.label, preset)


@action(
    EDITOR,
    "i",
    "",
    "Add the preset to the library",
    also="keep favourite favorite",
    any_row=True,
    needs=Needs.ALL_VALUES,
)
async def collect(pane: EditorPane, ui: Ui) -> None:
    from knobdeck.library.collection import Library

    preset = await preset_at_hand(pane, ui)
    source = f"{pane.editor.short_title} {preset.area.label}"
    # A large library may have to be indexed again first.
    with ui.reporting() as report:
        adding = partial(Library(ui.studio.folders).add_preset, preset, source, ())
        ui.tell(f"Library: {await in_thread(adding, report)}")


@action(EDITOR, "Q", "close", "Close the file")
async def close_file(pane: EditorPane, ui: Ui) -> None:
    if not isinstance(editor := ui.current, FileEditor):
        raise UsageError("Only a file can be closed.")
    unsaved = ui.editors.unsaved(editor)
    if not unsaved or await Confirm("Close without saving?", unsaved, "close").ask():
        ui.editors.close_file(editor)
        ui.redraw()
