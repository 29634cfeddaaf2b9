"""Short commands as whole processes, and a scan."""

import asyncio
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import figures
from bench.cables import plug_in, timed
from knobdeck import Studio
from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.studio.probing import PROBE_SECONDS
from knobdeck.support.folders import Folders
from protocols.kit.emulator import EmulatedPorts, Emulator

KNOBDECK = str(Path(sys.executable).with_name("knobdeck"))
_GET = [KNOBDECK, "get", "se02", "filter.cutoff"]
Run = tuple[Sequence[str], Mapping[str, str]]


def _in_turns(*runs: Run) -> list[list[float]]:
    """Milliseconds. They take turns, so that the machine's mood is the same for each."""
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(15):
        for (command, environment), own in zip(runs, times, strict=True):
            start = time.perf_counter()
            done = subprocess.run(command, env=os.environ | environment, capture_output=True)
            own.append(1000 * (time.perf_counter() - start))
            assert done.returncode == 0 and (done.stdout or "-c" in command), done.stderr
    return times


def _completing(line: str) -> Run:
    place = str(len(line.split()) - 1)
    asked = {"_KNOBDECK_COMPLETE": "complete_bash", "COMP_WORDS": line, "COMP_CWORD": place}
    return [KNOBDECK], asked


@contextmanager
def _jack() -> Iterator[dict[str, str]]:
    """A server on the dummy driver, with an SE-02 on it."""
    name = f"knobdeck-bench-{os.getpid()}"
    own = {"JACK_DEFAULT_SERVER": name, "JACK_NO_AUDIO_RESERVATION": "1"}
    options = {"env": os.environ | own, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with ExitStack() as running:

        def start(*command: str) -> subprocess.Popen:
            process = running.enter_context(subprocess.Popen(command, **options))
            running.callback(process.terminate)
            return process

        start(*f"jackd -r -n {name} -d dummy -r 48000 -p 256".split())
        subprocess.run(["jack_wait", "-w", "-t", "30"], check=True, **options)
        emulator = start(KNOBDECK, "emulate", "se02", "--api", "jack")
        assert any(b"Ready" in line for line in emulator.stdout)
        yield own


class _Socket(Emulator):
    def __init__(self, number: int) -> None:
        super().__init__({})
        self.ports = EmulatedPorts.single(f"Interface {chr(ord('A') + number)}")

    def receive(self, message: bytes) -> list[bytes]:
        return []


async def _scan() -> float:
    backend, models = EmulatedBackend(), ("pocket-control", "se02", "minilab2")
    for number in range(16):
        backend.plug(_Socket(number))
    for model in models:
        plug_in(backend, model)
    with TemporaryDirectory() as name:
        async with Studio(backend, Folders(*[Path(name)] * 3)) as studio:
            seconds = await timed(studio.scan())
            assert len(studio.devices) == len(models)
    return 1000 * seconds


def measure() -> Iterator[str]:
    imports = [sys.executable, "-c", "import mido, rtmidi, typer"], {}
    ours, bare = _in_turns(([*_GET, "--demo"], {}), imports)
    yield figures.spread("`get` as a process, in the demo", ours, bare, "ms", 1.2)
    if shutil.which("jackd"):
        with _jack() as server:
            ours, bare = _in_turns(([*_GET, "--api", "jack"], server), imports)
        yield figures.spread("`get` as a process, over JACK", ours, bare, "ms", 1.2)
    else:
        yield "| `get` as a process, over JACK | left out: jackd is not installed | | | | |"
    runs = {
        "`--help`": ([KNOBDECK, "--help"], {}),
        "Completing a command": _completing("knobdeck re"),
        "Completing a device": _completing("knobdeck get mini"),
        "Completing a parameter": _completing("knobdeck get se02 filter.c"),
    }
    *each, bare = _in_turns(*runs.values(), ([sys.executable, "-c", "import typer"], {}))
    for work, ours in zip(runs, each, strict=True):
        yield figures.spread(work, ours, bare, "ms", 1.5)
    scans = [asyncio.run(_scan()) for _ in range(5)]
    work = "Scan of 16 silent port pairs and three devices"
    yield figures.spread(work, scans, [1000 * PROBE_SECONDS] * len(scans), "ms", 2)
