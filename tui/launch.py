"""The entry point."""

import gc


def main() -> None:
    # Starting up makes many objects and no garbage; collecting meanwhile only delays it.
    gc.set_threshold(100_000)
    from tui.commands.main import main as run

    run()
