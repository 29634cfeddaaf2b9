"""The screen, in a real pseudo-terminal of 80x24 with 256 colours."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean, median

from bench import figures
from tests.support.terminal import Terminal

KNOBDECK = [Path(sys.executable).with_name("knobdeck"), "--demo"]
BARE = [sys.executable, "-m", "bench.bare_app"]
DOWN, UP = "\x1b[B", "\x1b[A"
_SE02_ROWS = (
    "name",
    "common.volume",
    "common.octave",
    "common.transpose",
    "common.transpose_switch",
)


def settle(terminal: Terminal, seconds: float) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        terminal.read(left)


def milliseconds_until(terminal: Terminal, keys: str, text: str) -> float:
    terminal.type(keys)
    start = time.perf_counter()
    terminal.expect(text)
    return 1000 * (time.perf_counter() - start)


def _start(command: Sequence[object], text: str) -> tuple[float, float]:
    start = time.perf_counter()
    with Terminal(*command) as terminal:
        terminal.expect(text)
        seconds = time.perf_counter() - start
        settle(terminal, 1)
        status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return seconds, int(status.split("VmHWM:")[1].split()[0]) / 1024


def _moves(*apps: tuple[Terminal, Sequence[str]]) -> list[tuple[float, float]]:
    """Median time from a key until the new row's label is painted, and mean bytes for a move.

    The apps take turns, so that the machine's mood is the same for each.
    """
    times, sizes = [[] for _ in apps], [[] for _ in apps]
    down_and_up = [(DOWN, row) for row in (1, 2, 3, 4)] + [(UP, row) for row in (3, 2, 1, 0)]
    for turn, (key, row) in enumerate(down_and_up * 5):
        for index, (terminal, labels) in enumerate(apps):
            times[index].append(milliseconds_until(terminal, key, labels[row]))
            # Uneven pauses, so that no timer in the app falls into step with the keys.
            settle(terminal, 0.06 + turn % 7 * 0.003)
            sizes[index].append(len(terminal.output))
    return list(zip(map(median, times), map(mean, sizes), strict=True))


def _idle(terminal: Terminal, seconds: float = 10) -> tuple[float, float]:
    def cpu_seconds() -> float:
        fields = Path(f"/proc/{terminal.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    terminal.output, before = b"", cpu_seconds()
    settle(terminal, seconds)
    return len(terminal.output), 100 * (cpu_seconds() - before) / seconds


def measure() -> Iterator[str]:
    starts = [(_start(KNOBDECK, "Master volume"), _start(BARE, "row16")) for _ in range(7)]
    for index, (what, unit, most) in enumerate([("Time", "s", 1.3), ("Memory", "MB", 1.5)]):
        ours, bare = ([pair[side][index] for pair in starts] for side in (0, 1))
        yield figures.spread(f"{what} to a first screen with values", ours, bare, unit, most)

    rows, sliders = (
        [name.format(n) for n in range(1, 6)] for name in ("row{}.", "slider{}.assign")
    )
    with Terminal(*BARE) as bare_terminal, Terminal(*KNOBDECK) as terminal:
        bare_terminal.expect("row16")
        terminal.expect("Master volume")
        settle(bare_terminal, 1)
        settle(terminal, 1)
        (ms, size), (bare_ms, bare_bytes) = _moves((terminal, sliders), (bare_terminal, rows))
        yield figures.ratio("Cursor key to paint", ms, bare_ms, "ms", 1.5)
        yield figures.limit("Output for a cursor move", size, "bytes", 600, bare_bytes)
        settle(terminal, 1)
        output, cpu = _idle(terminal)
        yield figures.limit("Output in 10 idle seconds", output, "bytes", 0)
        yield figures.limit("Processor when idle", cpu, "% of a core", 1)
        terminal.type(f"b\r{os.environ['XDG_DATA_HOME']}/backup\r")
        terminal.expect("Backing up")
        [(ms, _)] = _moves((terminal, sliders))
        yield figures.ratio("Cursor key to paint, backing up all", ms, bare_ms, "ms", 3)
    with Terminal(sys.executable, "-m", "bench.flooded_app") as terminal:
        terminal.expect("Deep Bass")
        settle(terminal, 2)
        [(ms, _)] = _moves((terminal, [f"{row} ·" for row in _SE02_ROWS]))
        yield figures.ratio("Cursor key to paint, 3,000 messages a second", ms, bare_ms, "ms", 3)
