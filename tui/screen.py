"""Puts the screen together: the one place that knows every pane and every action."""

from collections.abc import Hashable
from functools import partial
from pathlib import Path

from knobdeck import MODELS, KnobdeckError, Studio
from knobdeck.diagnostics.monitor import Monitor, listen_everywhere
from knobdeck.editing.editor import Editor
from tui.anywhere import backups, devices, files, palette, program, raw_sysex
from tui.panes import filtering, preset_list
from tui.panes.editor import hardware, presets, undoing, values, variation
from tui.panes.editor.following import follow_the_hardware
from tui.panes.editor.view import EditorPane
from tui.panes.history import actions as history
from tui.panes.history.view import HistoryPane
from tui.panes.library import actions as library
from tui.panes.library import arranging as set_lists
from tui.panes.library.view import LibraryPane
from tui.panes.monitor import actions as monitor
from tui.panes.monitor.view import MonitorPane
from tui.panes.raw import actions as raw
from tui.panes.sequences import actions as sequences
from tui.panes.sequences.view import SequencesPage
from tui.panes.slots import actions as slots
from tui.panes.slots import arranging
from tui.panes.slots.view import SlotsPage
from tui.panes.welcome import Welcome
from tui.questions.files import open_path
from tui.questions.recovery import offer_file_drafts
from tui.shell import navigation
from tui.shell.actions import actions_in
from tui.shell.first_paint import hold_first_paint
from tui.shell.open_editors import Fixed
from tui.shell.pane import Pane, PaneKind
from tui.shell.shell import Shell

ACTIONS = actions_in(
    *(values, hardware, variation, undoing, presets, slots, arranging, sequences, filtering, raw),
    *(library, set_lists, history, preset_list, monitor),
    *(palette, files, backups, raw_sysex, devices, program, navigation),
)


def main_screen(studio: Studio, start_on: str | None, file: Path | None) -> Shell:
    def pane_for(place: Hashable) -> Pane:
        if isinstance(place, Fixed):
            return shell.pane_of(lists[place])
        return editor if isinstance(place, Editor) else shell.pane_of(Welcome)

    def begin(_: object) -> None:
        hold_first_paint(shell)
        traffic.overhear_others()
        shell.start(studio.watch)
        shell.start(studio.sharing.watch)
        shell.start(partial(listen_everywhere, studio))
        shell.start(partial(follow_the_hardware, editor, shell))
        shell.start(partial(offer_file_drafts, shell))
        if file:
            shell.start(partial(open_path, shell, file))
        if MODELS.problems:
            shell.tell(KnobdeckError(MODELS.problems[0]))

    traffic = Monitor(studio)
    lists: dict[Fixed, PaneKind] = {
        Fixed("Library"): LibraryPane,
        Fixed("History"): HistoryPane,
        Fixed("Monitor"): partial(MonitorPane, traffic),
    }
    shell = Shell(studio, ACTIONS, pane_for, list(lists), start_on)
    editor = EditorPane(shell, [SequencesPage, SlotsPage])
    shell.began.connect(begin)
    shell.redrawn.connect(lambda _: devices.read_if_stale(shell))
    shell.editors.adopted.connect(lambda new: shell.start(partial(devices.keep_up, shell, new)))
    return shell
