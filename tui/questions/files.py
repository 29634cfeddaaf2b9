"""Which file, and which of its presets?"""

from collections.abc import Sequence
from pathlib import Path

from knobdeck import Model, Preset
from knobdeck.editing.file_editor import FileEditor
from knobdeck.files.preset_selection import for_model
from knobdeck.files.reading import read_file
from knobdeck.support.text import count
from tui.dialogs.paths import PathPrompt
from tui.dialogs.picker import Option, Picker
from tui.dialogs.reader import Confirm
from tui.questions.which import pick_model
from tui.shell.ui import Ui
from tui.styling import plain


async def _presets_of(ui: Ui, path: Path, prefer: Model | None = None) -> tuple[list[Preset], bool]:
    """And whether they are all that the file holds."""
    contents = read_file(path, salvage=True, prefer=prefer)
    if contents.remarks:
        sound = count(len(contents.presets), "sound preset")
        if not await Confirm(path.name, contents.remarks, f"go on with {sound}").ask():
            return [], False
    return contents.presets, not contents.remarks


async def ask_for_preset(ui: Ui, title: str, model: Model) -> Preset | None:
    """One of another controller is adapted, with the user's leave."""
    from knobdeck.presets.adapting.adaptation import adapt, can_adapt

    if (path := await PathPrompt(title).ask()) is None:
        return None
    if not (presets := (await _presets_of(ui, path, model))[0]):
        return None
    is_foreign = all(preset.model is not model for preset in presets)
    adaptable = [preset for preset in presets if is_foreign and can_adapt(preset, model)]
    presets = adaptable or for_model(presets, model, path)
    options = [Option(i, plain(f"{p.area.label}  {p.name or ''}")) for i, p in enumerate(presets)]
    index = 0 if len(presets) == 1 else await Picker("Which preset?", options).ask()
    if index is None or not adaptable:
        return None if index is None else presets[index]
    adapted, notes = adapt(presets[index], model)
    lines = [
        f"It is for the {presets[index].model.name}. The controls that both have can be taken."
    ]
    lines += ["What does not fit:", *notes] if notes else []
    return adapted if await Confirm(path.name, lines, "adapt it").ask() else None


def show_presets(ui: Ui, presets: Sequence[Preset], model: Model, path: Path | None) -> None:
    ui.editors.add_file(editor := FileEditor(presets, model, path))
    ui.go(editor)


async def open_path(ui: Ui, path: Path) -> None:
    for editor in ui.editors.files:
        if editor.path and editor.path.resolve() == path.resolve():
            ui.go(editor)
            return
    presets, is_all = await _presets_of(ui, path)
    models = list(dict.fromkeys(preset.model for preset in presets))
    if models and (model := await pick_model(ui, "The file holds several models", models)):
        # Saved under its own name, the file would lose what could not be read.
        show_presets(ui, presets, model, path if is_all else path.with_stem(f"{path.stem}-edited"))


async def ask_where_to_save(
    ui: Ui, title: str, suggestion: str, remark: str, own: Path | None = None
) -> Path | None:
    path = await PathPrompt(title, suggestion, remark).ask()
    if path and path != own and path.exists():
        agreed = await Confirm(title, [f"{path} exists."], "replace it").ask()
        return path if agreed else None
    return path
