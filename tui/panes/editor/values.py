"""Changing the value under the cursor, or all that are selected."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial

from knobdeck import Parameter, Scale, UsageError
from knobdeck.editing import bulk
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.series import series
from knobdeck.editing.whole_controls import WholeControl
from knobdeck.presets.cautions import about_parameters
from knobdeck.support.text import count
from tui.dialogs.picker import CellPrompt, Option, Picker
from tui.dialogs.reader import Confirm
from tui.panes.editor.view import EditorPane
from tui.panes.scopes import TABLE
from tui.shell import counts
from tui.shell.actions import action
from tui.shell.ui import Ui
from tui.styling import value_text


def under_cursor(pane: EditorPane) -> tuple[Parameter, int]:
    """As edited: a change must not start from the stored preset that a flip has put on show."""
    pane.editor.unflip()
    parameter = pane.table.parameter
    if parameter is None:
        raise UsageError(pane.help_lines()[0].plain or "There is no value here.")
    return parameter, parameter.raw(pane.document.image) or 0


def selected(pane: EditorPane) -> list[Parameter]:
    return bulk.in_force_in(pane.table.block(), pane.document.image)


async def _change(pane: EditorPane, ui: Ui, raws: bulk.Raws, gesture: Hashable = None) -> bool:
    """False if the user thought better of it."""
    editor = pane.editor
    if isinstance(editor, DeviceEditor) and (unasked := raws.keys() - editor.consented):
        area = editor.document_of(next(iter(raws))).area
        if lines := about_parameters(area, (p for p in raws if p in unasked)):
            editor.check_editable()
            lines.append("The settings as they are go to the history.")
            if not await Confirm("Change it all the same?", lines, "change").ask():
                return False
            editor.consented |= unasked
    editor.change(raws, gesture)
    return True


async def _finish(pane: EditorPane, ui: Ui, raws: bulk.Raws, verb: str) -> None:
    if not raws:
        raise UsageError("There is no value here.")
    if not await _change(pane, ui, raws):
        return
    had_selection = pane.table.anchor_place is not None
    pane.table.select(None)
    ui.redraw()
    if len(raws) != 1:
        again = f" {ui.key('select_again')} selects these rows again." * had_selection
        ui.tell(f"{verb} {count(len(raws), 'value')}. {ui.key('undo')} takes it back.{again}")


def _moves_instead(ui: Ui, scale: Scale, text: str) -> Callable[[], None] | None:
    """`7j` can be no value, so it is the motion. Where a name or a unit begins so, that wins."""
    digits, motion = text[:-1], counts.motion_of(ui, text[-1:])
    names = (name.lower().replace(" ", "") for name in (*scale.labels.values(), *scale.aliases))
    if not (motion and digits.isdecimal()) or any(n.startswith(text.lower()) for n in names):
        return None
    with suppress(UsageError):
        scale.parse(text)
        return None
    return partial(counts.move, ui, motion, digits)


@action(
    TABLE, "enter", "edit", "Type or pick a value; a digit starts it too", also="set change assign"
)
async def edit(pane: EditorPane, ui: Ui, typed: str = "") -> None:
    (parameter, raw), table = under_cursor(pane), pane.table
    block, image = table.block(), pane.document.image
    pane.editor.check_editable()
    scale, options = parameter.type, []
    if isinstance(scale, Scale) and (scale.labels or scale.kind == "note"):
        options = [
            Option(each, value_text(parameter, each), help=scale.meanings.get(each, ""))
            for each in scale.raws
        ]
    many = len(bulk.in_force_in(block, image))
    present = scale.show(raw) if scale.is_rounded else str(scale.export(raw))
    prompt = CellPrompt(
        parameter.id if many == 1 else f"All {many} selected",
        options,
        parse=scale.parse_as_shown,
        current=raw,
        text=typed or ("" if options else present),
        replace_text=not typed,
        remark="" if options else scale.describe_as_shown(),
        # The parts of a derived value, or a measure, may only come near to what is typed.
        preview=scale.show if parameter.parts[1:] or scale.is_rounded else None,
    )
    prompt.cell = table.cursor_region()
    if typed and isinstance(scale, Scale):
        prompt.gives_way_to = partial(_moves_instead, ui, scale)
    if (chosen := await prompt.ask()) is not None:
        await _finish(
            pane,
            ui,
            bulk.set_all(block, pane.editor.document_of(parameter).image, parameter, chosen),
            "Set",
        )


async def _step(pane: EditorPane, ui: Ui, by: int) -> None:
    under_cursor(pane)
    image = pane.document.image
    scales = {p: p.type for p in selected(pane) if isinstance(p.type, Scale)}
    raws = {p: scale.step(p.raw(image) or 0, by) for p, scale in scales.items()}
    await _change(pane, ui, raws, ui.gesture)
    ui.redraw()


step_up = action(TABLE, "+ =", "step", "Next value", name="step_up", also="increase raise")(
    partial(_step, by=1)
)
step_down = action(TABLE, "-", "step", "Previous value", name="step_down", also="decrease lower")(
    partial(_step, by=-1)
)
jump_up = action(TABLE, ">", "", "Ten values up", name="jump_up")(partial(_step, by=10))
jump_down = action(TABLE, "<", "", "Ten values down", name="jump_down")(partial(_step, by=-10))


@action(
    TABLE, "v", "select", "Select from here; edits then apply to all", also="mark several range"
)
async def select(pane: EditorPane, ui: Ui) -> None:
    table = pane.table
    table.select(None if table.anchor_place else table.place)


@action(TABLE, "V", "column", "Select the whole column", also="all")
async def select_column(pane: EditorPane, ui: Ui) -> None:
    table = pane.table
    table.select(table.place, whole_columns=True)


@action(TABLE, ".", "", "Select the same rows as last time, in this column", also="reselect")
async def select_again(pane: EditorPane, ui: Ui) -> None:
    table, column = pane.table, pane.table.place[1]
    if not (rows := table.rows_last_selected) or rows[-1] >= len(table.grid.rows):
        raise UsageError(f"Nothing has been selected here yet. {ui.key('select')} selects.")
    table.go_to(rows[-1], column)
    table.select((rows[0], column))


@action(
    TABLE,
    "f",
    "fill",
    "Fill a series: 36, 37, … or a scale",
    also="sequence run chromatic drum kit",
)
async def fill(pane: EditorPane, ui: Ui) -> None:
    parameter, raw = under_cursor(pane)
    pane.editor.check_editable()
    if not isinstance(scale := parameter.type, Scale):
        raise UsageError("Names make no series.")
    block = pane.table.block() if pane.table.anchor_place else pane.table.block_from_cursor(None, 1)
    targets = bulk.fill_targets(block, pane.document.image, parameter)
    examples = "48, or 48 +2, or C2 major" if scale.kind == "note" else "20, or 20 +2, or 20 -1"
    prompt = Picker(
        f"Fill {count(len(targets), 'cell')}, starting with",
        parse=lambda text: series(scale, text, len(targets)),
        preview=lambda raws: ", ".join(map(scale.brief, raws)),
        text=str(scale.export(raw)),
        remark=f"As in {examples}." if scale.numbers else "A name; those after it follow.",
    )
    if raws := await prompt.ask():
        document = pane.editor.document_of(parameter)
        filled = bulk.fill(document.image, parameter, targets, raws)
        await _finish(pane, ui, filled, "Filled")
        if switched := sum(bool(t.when and t.when.parameter in filled) for t in targets):
            news = f"Filled {len(targets)} cells, and switched the mode of {switched}."
            ui.tell(f"{news} {ui.key('undo')} takes it back.")


@action(TABLE, "y", "copy", "Copy the control, or the selection", also="yank duplicate")
async def copy(pane: EditorPane, ui: Ui) -> None:
    whole_row, document = pane.table.anchor_place is None, pane.document
    like = pane.table.parameter if whole_row else None
    if like and (control := WholeControl.of(document.area.layout, like, document.image)):
        pane.clip = control
        ui.tell(f"Copied all of {control.label}. {ui.key('paste')} pastes it, in any preset.")
        return
    if not (
        block := [cells for _, cells in pane.table.grid.rows[pane.table.cursor_row :][:1]]
        if whole_row
        else pane.table.block()
    ):
        raise UsageError("There is nothing here to copy.")
    pane.clip = bulk.Clip.of(block, pane.document.image, whole_row)
    what = (
        pane.table.grid.rows[pane.table.cursor_row][0]
        if whole_row
        else count(len(selected(pane)), "value")
    )
    pane.table.select(None)
    ui.tell(f"Copied {what}. {ui.key('paste')} pastes it here, or in another slot.")


@action(TABLE, "p", "paste", "Paste", also="put")
async def paste(pane: EditorPane, ui: Ui) -> None:
    table = pane.table
    pane.editor.unflip()
    if (clip := pane.clip) is None:
        raise UsageError(f"Nothing has been copied. {ui.key('copy')} copies.")
    if isinstance(clip, WholeControl):
        await _finish(pane, ui, clip.pasted(pane.document.area.layout, selected(pane)), "Pasted")
        return
    if table.anchor_place:
        block = table.block(whole_rows=clip.whole_rows)
    else:
        block = table.block_from_cursor(
            len(clip.rows), None if clip.whole_rows else len(clip.rows[0])
        )
    await _finish(pane, ui, clip.pasted(block, pane.document.image), "Pasted")


@action(
    TABLE,
    "z backspace",
    "revert",
    "Revert the value to the stored or auditioned one",
    also="reset was",
)
async def revert(pane: EditorPane, ui: Ui) -> None:
    pane.editor.unflip()
    document = pane.document
    old = {parameter: document.was(parameter) for parameter in selected(pane)}
    if not (raws := {parameter: raw for parameter, raw in old.items() if raw is not None}):
        raise UsageError("Nothing here has been changed.")
    await _finish(pane, ui, raws, "Reverted")


@action(
    TABLE,
    "t",
    "flip",
    "Flip between the edited and the stored preset",
    also="a/b ab compare before after",
)
async def flip(pane: EditorPane, ui: Ui) -> None:
    pane.editor.flip()
    key = ui.key("flip")
    other = "auditioned" if pane.editor.preset.tried else "stored"
    if pane.editor.preset.set_aside:
        ui.tell(
            f"This is the {other} preset. {key}, an edit or a save flips back to the edited one."
        )
    else:
        ui.tell(f"This is the edited preset. {key} flips to the {other} one.")
    ui.redraw()
