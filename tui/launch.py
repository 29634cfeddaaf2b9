"""The entry point."""

import gc


def main() -> None:
    # Starting up makes many objects and no garbage; collecting meanwhile only delays it.
    gc.set_threshold(100_000)
    from tui.commands.main import main as run

    try:
        run()
    finally:
        # Spares the interpreter its last collections, which are a tenth of a short command.
        gc.freeze()
