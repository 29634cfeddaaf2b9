"""Running knobdeck as a process."""

import subprocess
import sys
import time

KNOBDECK = [sys.executable, "-m", "tui"]


def knobdeck(*words, **options):
    return subprocess.run(
        [*KNOBDECK, *map(str, words)],
        capture_output=True,
        text=True,
        stdin=subprocess.DEVNULL,
        timeout=240,
        **options,
    )


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.02)
