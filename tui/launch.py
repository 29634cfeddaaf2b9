"""The entry point."""

import gc
import os
import sys


def _run() -> None:
    if sys.argv[1:] in ([], ["--demo"]) and "_KNOBDECK_COMPLETE" not in os.environ:
        from tui.commands.ending import exit_status
        from tui.commands.showing import open_plainly

        with exit_status():
            open_plainly(demo=bool(sys.argv[1:]))
    else:
        from tui.commands.main import main as run

        run()


def main() -> None:
    # Starting up makes many objects and no garbage; collecting meanwhile only delays it.
    gc.set_threshold(100_000)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            # Closed by the caller. The next file to be opened would get its descriptor.
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    from tui.commands.crashes import run_watched

    try:
        run_watched(_run)
    finally:
        # Spares the interpreter its last collections, which are a tenth of a short command.
        gc.freeze()
