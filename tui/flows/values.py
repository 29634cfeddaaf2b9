"""Changing values."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from knobdeck import Parameter, Scale, UsageError
from knobdeck.editing.document import Document, Edits
from tui.dialogs.picker import CellPrompt, Option
from tui.flows.registry import HANDLERS, flow
from tui.styling import value_text

if TYPE_CHECKING:
    from tui.screens.main import MainScreen


def under_cursor(ui: MainScreen) -> tuple[Parameter, int]:
    parameter = ui.editor_pane.table.parameter
    if parameter is None:
        raise UsageError(ui.pane.help_lines()[0].plain or "There is no value here.")
    return parameter, parameter.raw(ui.editor.document_of(parameter).image) or 0


@flow
async def edit(ui: MainScreen, typed: str = "") -> None:
    editor, table = ui.editor, ui.editor_pane.table
    parameter, raw = under_cursor(ui)
    editor.check_editable()
    scale, options = parameter.type, []
    if isinstance(scale, Scale) and (scale.labels or scale.kind == "note"):
        options = [Option(each, value_text(parameter, each)) for each in scale.raws]
    prompt = CellPrompt(
        parameter.id,
        options,
        parse=scale.parse,
        current=raw,
        text=typed or ("" if options else str(scale.export(raw))),
        replace_text=not typed,
        remark="" if options else scale.describe(),
    )
    prompt.cell = table.cursor_region(table.cursor_column)
    if (chosen := await prompt.ask(ui.app)) is not None:
        editor.change({parameter: chosen})
        ui.redraw()


async def _step(ui: MainScreen, by: int) -> None:
    parameter, raw = under_cursor(ui)
    if isinstance(parameter.type, Scale):
        ui.editor.change({parameter: parameter.type.step(raw, by)}, ui.gesture())
        ui.redraw()


HANDLERS.update(
    step_up=partial(_step, by=1),
    step_down=partial(_step, by=-1),
    jump_up=partial(_step, by=10),
    jump_down=partial(_step, by=-10),
)


def _show_step(ui: MainScreen, step: tuple[Document, Edits] | None, verb: str) -> None:
    if step is None:
        ui.tell(f"Nothing to {verb}.")
        return
    document, edits = step
    ui.redraw()
    touched = [p for p in document.area.layout.raws(document.image) if p.field in edits]
    if touched and ui.editor_pane.table.parameter not in touched:
        ui.editor_pane.go_to(touched[0])


@flow
async def undo(ui: MainScreen) -> None:
    _show_step(ui, ui.editor.undo(), "undo")


@flow
async def redo(ui: MainScreen) -> None:
    _show_step(ui, ui.editor.redo(), "redo")


@flow
async def discard(ui: MainScreen) -> None:
    ui.editor.discard()
    ui.tell(f"Changes taken back. {ui.keymap.key('undo')} brings them again.")
