"""Holds the first paint back for a moment, so that it can have values in it."""

from contextlib import ExitStack

from tui.shell.shell import Shell

_LONGEST_SECONDS = 0.3


def hold_first_paint(shell: Shell) -> None:
    """Each step on the way there would be laid out and painted, only to be replaced."""

    def paint_if_due(_: object) -> None:
        has_a_subject = shell.studio.has_scanned or (shell.current and shell.has_settled)
        if has_a_subject and shell.ready.is_set() and not shell.pane.lacks_values(False):
            hold.close()

    hold = ExitStack()
    hold.enter_context(shell.app.batch_update())
    hold.callback(shell.refresh, layout=True)
    hold.callback(shell.redrawn.connect(paint_if_due))
    hold.callback(shell.set_timer(_LONGEST_SECONDS, hold.close).stop)
