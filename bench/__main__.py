"""python -m bench [PART...]: prints the table in docs/performance.md."""

import compileall
import os
import platform
import sys
from tempfile import TemporaryDirectory

from bench import held_keys, library, replays, screen, starts, transfers

PARTS = {
    "starts": starts.measure,
    "screen": screen.measure,
    "library": library.measure,
    "transfers": transfers.measure,
    "held": held_keys.measure,
    "restores": replays.restores,
    "models": replays.backups,
}

# As an installer does. The baselines start from bytecode, whatever PYTHONDONTWRITEBYTECODE says.
for package in ("protocols", "knobdeck", "tui", "bench"):
    compileall.compile_dir(package, quiet=1)

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Work | knobdeck | Baseline | Result | Target | Met |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or PARTS:
    with TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE")})
        for figure in PARTS[name]():
            print(figure, flush=True)
