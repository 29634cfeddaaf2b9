"""Picking sounds in the order of a set list, and sending them to slots."""

from knobdeck import UsageError
from knobdeck.arranging.plan import Source
from knobdeck.support.text import count
from tui.panes.library.view import LibraryPane
from tui.panes.scopes import LIBRARY
from tui.questions.arranging import offer_unfinished, tell_of_copying, write_draft
from tui.questions.overwriting import send_to_device
from tui.questions.which import pick_device, pick_slot
from tui.shell.actions import action
from tui.shell.ui import Ui

# More than any device has slots for.
_MOST_SELECTED = 1000


def _sources(pane: LibraryPane) -> list[Source]:
    presets = map(pane.library.preset, pane.marks.picked or [pane.chosen.id])
    return [Source(each, "library" if each.name else each.info.get("name", "")) for each in presets]


@action(LIBRARY, "v", "select", "Select the sound for a set list, or let it go", also="mark pick")
async def select(pane: LibraryPane, ui: Ui) -> None:
    pane.marks.toggle(pane.chosen.id)
    pane.table.step(1)


@action(LIBRARY, "V", "range", "Select from the last selected sound to here; or all")
async def select_column(pane: LibraryPane, ui: Ui) -> None:
    ids, before = [*pane.ids()], pane.marks.picked
    pane.marks.extend_to(ids, ids.index(pane.chosen.id))
    if (asked := len(pane.marks.picked)) > _MOST_SELECTED:
        pane.marks.picked = before
        raise UsageError(f"That would select {asked} sounds. The most is {_MOST_SELECTED}.")


@action(LIBRARY, "y", "copy", "Copy the sound, or the selected, to paste in any bank")
async def copy(pane: LibraryPane, ui: Ui) -> None:
    tell_of_copying(ui, _sources(pane))
    pane.marks.clear()


@action(LIBRARY, "s", "send", "Send it, or the selected, to a device's slots", also="set list gig")
async def send_entry(pane: LibraryPane, ui: Ui) -> None:
    if not pane.marks.picked:
        await send_to_device(ui, pane.opened())
        return
    sources = _sources(pane)
    model, *others = dict.fromkeys(pane.library.preset(each).model for each in pane.marks.picked)
    if others:
        raise UsageError(
            f"Some of these are for the {model.name}, and some for the {others[0].name}."
        )
    if (editor := await pick_device(ui, model)) is None:
        return
    if await offer_unfinished(ui, draft := ui.editors.draft_of(editor)):
        return
    if first := await pick_slot(ui, editor, f"Put {count(len(sources), 'sound')} in slots, from"):
        drafted = draft.sources
        draft.arrangement.fill(sources, first)
        if await write_draft(ui, draft):
            pane.marks.clear()
        elif draft.sources is not drafted:
            draft.arrangement.undo()
