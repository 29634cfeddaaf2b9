"""Morphing and randomizing."""

from collections.abc import Callable, Collection

from knobdeck import Parameter, Preset, UsageError
from knobdeck.presets import variation
from knobdeck.support.text import count
from tui.dialogs.blend import Blend
from tui.panes.editor.values import selected
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import TABLE
from tui.questions.comparing import pick_other_preset
from tui.shell.actions import Needs, action
from tui.shell.ui import Ui


def _selected_parts(pane: EditorPane) -> set[Parameter]:
    return {part for parameter in selected(pane) for part in parameter.parts}


async def _blend(
    pane: EditorPane,
    ui: Ui,
    title: str,
    vary: Callable[[Preset, float, int, Collection[Parameter]], Preset],
    percent: int,
    seeded: bool,
) -> None:
    editor, table, gesture = pane.editor, pane.table, object()
    editor.check_editable()
    editor.unflip()
    start, locks = editor.as_preset(editor.preset), set(editor.locks)
    if table.anchor_place:
        locks |= set(start.area.layout) - _selected_parts(pane)
        table.select(None)

    def apply(amount: float, seed: int) -> None:
        image, shown = vary(start, amount, seed, locks).image, editor.preset.image
        raws = {p: raw for p in start.area.layout if (raw := p.field.read(image)) is not None}
        editor.change({p: raw for p, raw in raws.items() if raw != p.field.read(shown)}, gesture)

    vary(start, 0, 0, locks)
    if not await Blend(title, apply, percent, seeded).ask():
        editor.take_back(gesture)


def _require_preset(pane: EditorPane) -> None:
    if any(parameter.is_global for parameter in pane.table.cell):
        raise UsageError("Global settings are never morphed or randomized.")
    if pane.editor.model.is_sequence(pane.document.area):
        raise UsageError("Patterns and songs are not morphed or randomized.")


@action(
    TABLE,
    "m",
    "morph",
    "Morph towards another preset",
    also="blend mix interpolate",
    any_row=True,
    needs=Needs.ALL_VALUES,
)
async def morph(pane: EditorPane, ui: Ui) -> None:
    _require_preset(pane)
    shown = pane.editor.preset
    if chosen := await pick_other_preset(
        ui, "Morph towards", pane.editor.as_preset(shown), but=shown.area
    ):
        label, target = chosen
        await _blend(
            pane,
            ui,
            f"Morph towards {target.name or label}",
            lambda a, amount, _, locks: variation.morph(a, target, amount, locks),
            0,
            seeded=False,
        )


@action(
    TABLE,
    "*",
    "random",
    "Randomize",
    also="randomise mutate dice",
    any_row=True,
    needs=Needs.ALL_VALUES,
)
async def randomize(pane: EditorPane, ui: Ui) -> None:
    _require_preset(pane)
    await _blend(pane, ui, "Randomize", variation.randomize, 20, seeded=True)


@action(TABLE, "!", "lock", "Lock against morph and randomize, or unlock", also="protect freeze")
async def lock(pane: EditorPane, ui: Ui) -> None:
    chosen, locks = _selected_parts(pane), pane.editor.locks
    unlocking = chosen <= locks
    pane.editor.locks = locks - chosen if unlocking else locks | chosen
    pane.table.select(None)
    ui.tell(f"{count(len(pane.editor.locks), 'value')} locked against morph and randomize.")
