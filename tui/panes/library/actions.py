"""Collecting, tagging and auditioning presets."""

from functools import partial

from knobdeck import UsageError
from knobdeck.editing.control_messages import channel_of
from knobdeck.files.reading import abridged
from knobdeck.midi.notes import play_note
from knobdeck.presets.cautions import about_presets
from knobdeck.support.tasks import in_thread
from knobdeck.support.text import count
from tui.dialogs.paths import PathPrompt
from tui.dialogs.picker import Picker
from tui.dialogs.reader import Confirm, Reader
from tui.panes.editor.hardware import MIDDLE_C
from tui.panes.library.view import LibraryPane
from tui.panes.scopes import LIBRARY
from tui.questions.comparing import compare_with_something
from tui.questions.which import pick_device
from tui.shell.actions import action
from tui.shell.ui import Ui


@action(LIBRARY, "enter", "audition", "Try it in the working preset")
async def audition(pane: LibraryPane, ui: Ui) -> None:
    hit, preset = pane.chosen, pane.opened()
    if editor := await pick_device(ui, preset.model):
        # Said, not asked: an audition stores nothing, and the next key may be the next one.
        cautions = about_presets([(preset, editor.model.working)])
        ui.tell(" ".join(cautions))
        async with pane.auditioning:
            report = await editor.try_out(preset)
        back, keep = ui.key("end_audition"), ui.key("keep_audition")
        playing = f"{editor.device.title} plays {hit.name} ({report.status})."
        ui.tell(" ".join([f"{playing} {back} goes back, {keep} keeps it.", *cautions]))


@action(LIBRARY, "u", "go back", "Go back to what was playing")
async def end_audition(pane: LibraryPane, ui: Ui) -> None:
    async with pane.auditioning:
        auditioning = [editor for editor in ui.editors.devices if editor.audition.original]
        for editor in auditioning:
            await editor.end_audition()
    ui.tell("Back to what was playing." if auditioning else "Nothing is being auditioned.")


@action(LIBRARY, "K", "keep", "Keep the auditioned preset playing")
async def keep_audition(pane: LibraryPane, ui: Ui) -> None:
    async with pane.auditioning:
        auditioning = [editor for editor in ui.editors.devices if editor.audition.original]
    for editor in auditioning:
        editor.audition.keep()
    ui.tell(
        "Kept; what was playing is in the history."
        if auditioning
        else "Nothing is being auditioned."
    )


@action(LIBRARY, "space", "note", "Play a test note")
async def test_note(pane: LibraryPane, ui: Ui) -> None:
    """On the synth that the preset is for, once an audition that is under way has arrived."""
    hit, model = pane.chosen, pane.opened().model
    if not model.plays_notes:
        raise UsageError(f"The {model.name} makes no sound of its own.")
    async with pane.auditioning:
        trying = [e for e in ui.editors.devices if e.model is model and e.audition.original]
    if editor := trying[0] if trying else await pick_device(ui, model):
        if not trying:
            ui.tell(f"This is what {model.name} has now. {ui.key('audition')} tries {hit.name}.")
        await play_note(ui.studio.hub, editor.device.output, channel_of(editor) or 1, MIDDLE_C)


@action(LIBRARY, "m", "similar", "More like it: list the most similar sounds", also="nearest alike")
async def show_similar(pane: LibraryPane, ui: Ui) -> None:
    pane.list_similar(pane.chosen)


@action(LIBRARY, "w", "", "What it does: describe it in full", also="explain advice")
async def describe_entry(pane: LibraryPane, ui: Ui) -> None:
    from knobdeck import describe

    hit = pane.chosen
    await Reader(hit.name, str(describe(pane.opened())).splitlines()).ask()


@action(LIBRARY, "f", "duplicates", "Unfold or fold duplicates", also="copies", any_row=True)
async def fold_duplicates(pane: LibraryPane, ui: Ui) -> None:
    pane.is_folded = not pane.is_folded
    pane.go_to(pane.hit)
    ui.tell("Each sound is listed once." if pane.is_folded else "Every copy is listed.")


@action(LIBRARY, "i", "add", "Add a file, a folder or an archive")
async def add_files(pane: LibraryPane, ui: Ui) -> None:
    prompt = PathPrompt(
        "Add to the library", remark="A file, a folder or an archive.", folders=True
    )
    if path := await prompt.ask():
        with pane.filling(), ui.reporting() as report:
            added = await in_thread(partial(pane.library.add, [path], ()), report)
        if added.errors or added.notes:
            await Reader(str(added), abridged([*added.errors, *added.notes], 500)).ask()
        ui.tell(str(added))


@action(LIBRARY, "t", "tags", "Change its tags")
async def tag(pane: LibraryPane, ui: Ui) -> None:
    hit = pane.chosen
    prompt = Picker(
        f"Tags of {hit.name}",
        parse=str,
        text=pane.opened().info.get("tags", ""),
        remark="Words, with spaces between.",
    )
    if (tags := await prompt.ask()) is not None:
        pane.library.set_tags(hit.id, [tags])


@action(LIBRARY, "x", "compare", "Compare it with a slot or a file")
async def compare_entry(pane: LibraryPane, ui: Ui) -> None:
    hit, preset = pane.chosen, pane.opened()
    await compare_with_something(ui, hit.name, preset)


@action(LIBRARY, "X delete", "", "Remove it from the library")
async def remove(pane: LibraryPane, ui: Ui) -> None:
    hit, _ = pane.chosen, pane.opened()
    others = [f"The library has this sound {count(hit.duplicates, 'more time')}."]
    lines = ["It moves to the history.", *others * bool(hit.duplicates)]
    if await Confirm(f"Remove {hit.name}?", lines, "remove").ask():
        pane.library.remove(hit.id, ui.studio.history)
        pane.marks.picked = [each for each in pane.marks.picked if each != hit.id]
