"""A collection of DX7 voices, made up for the test: adding it, opening it and searching it."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median

from bench import figures
from bench.screen import KNOBDECK, milliseconds_until, settle
from knobdeck import Preset, Scale, find_model
from knobdeck.files.writing import render
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from protocols.roland import demo
from protocols.yamaha.dx7 import frames, packing
from protocols.yamaha.dx7.parameters import VOICE
from tests.support.terminal import Terminal

BANKS = int(os.environ.get("KNOBDECK_BENCH_BANKS", "3125"))
NAMES = ("brass 1", "e.piano", "sal")
VALUES = ("algorithm=5", "op1.level>90 feedback>=6", "op*.coarse>29", "bass op?.level<3")
_WORDS = (
    "BRASS", "E.PIANO", "BASS", "STRINGS", "BELLS", "ORGAN", "FLUTE", "PAD", "LEAD", "HARP",
    "MARIMBA", "CLAV", "SYN", "VOICE",
)  # fmt: skip
_DISK = "The same: disk with the index, against their bytes"
_LISTED = "reads it all"
_ONCE = """
import sys, time
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
library = Library(Folders.standard(demo=True))
library.sync()
hit = library.search("bass", 1)[0][0]
library.sketch(hit.id)
start = time.perf_counter()
assert library.search(sys.argv[1], 60, True)[0] if sys.argv[1:] else library.similar(hit.id, 50)
print(time.perf_counter() - start)
"""


def _operators_and_rests(dice: Random, number: int) -> Iterator[tuple[list[bytes], bytes]]:
    """Every value is drawn from its whole range, and a sixth of the levels are 0."""
    for _ in range(number):
        image = VOICE.build()
        for parameter in VOICE:
            if isinstance(parameter.type, Scale):
                is_off = parameter.id.endswith((".level", "depth")) and dice.random() < 1 / 6
                parameter.field.write(image, 0 if is_off else dice.choice(parameter.type.raws))
        voice = packing.pack(image)
        yield [voice[at : at + 17] for at in range(0, 102, 17)], voice[102:118]


def make_banks(folder: Path, banks: int) -> int:
    """Gives their size in bytes. As in real collections, many voices are copies of others."""
    dice, voices, size = Random(0), list[bytes](), 0
    drawn = list(_operators_and_rests(dice, 500))
    operators, rests = [op for some, _ in drawn for op in some], [rest for _, rest in drawn]
    for number in range(banks):
        for _ in range(frames.VOICES):
            start = dice.choice(_WORDS) if dice.random() < 0.7 else ""
            end = "".join(dice.choices("aeiolnrstmSAKT 123", k=6))
            name = f"{start} {dice.randrange(100)}{end}" if start else end.title()
            sound = b"".join(dice.choices(operators, k=6)) + dice.choice(rests)
            is_copy = voices and dice.random() < 0.3
            voices.append(dice.choice(voices) if is_copy else sound + f"{name:10.10}".encode())
        (path := folder / f"set{number // 100}" / f"bank{number}.syx").parent.mkdir(
            parents=True, exist_ok=True
        )
        size += path.write_bytes(frames.dump(frames.BANK, b"".join(voices[-frames.VOICES :])))
    return size


def make_se02_banks(folder: Path, banks: int) -> int:
    model, size = find_model("se02"), 0
    folder.mkdir(parents=True)
    for number in range(banks):
        patches = (dict(enumerate(demo.patch(128 * number + n))) for n in range(128))
        presets = [Preset(model, model.area("slot", n), p) for n, p in enumerate(patches, 1)]
        size += (folder / f"bank{number}.syx").write_bytes(render(presets, ".syx"))
    return size


def _add(folder: Path, says: str) -> tuple[float, float]:
    """Seconds and megabytes of the command, in a terminal so that it draws its bar."""
    start = time.perf_counter()
    with Terminal(*KNOBDECK, "library", "add", folder) as terminal:
        terminal.expect(says, 600)
        *_, usage = os.wait4(terminal.process.pid, 0)
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _megabytes_on_disk(*folders: Path) -> float:
    return sum(path.stat().st_blocks for each in folders for path in each.rglob("*")) * 512 / 1e6


def _opened(terminal: Terminal, says: str) -> float:
    terminal.expect("Master volume")
    settle(terminal, 1)
    terminal.type(":Library")
    settle(terminal, 0.7)
    return milliseconds_until(terminal, "\r", says) / 1000


def _opening(says: str) -> float:
    with Terminal(*KNOBDECK) as terminal:
        seconds = _opened(terminal, says)
    (Folders.standard(demo=True).data / "screen.json").unlink(missing_ok=True)
    return seconds


def _typing_ms() -> list[float]:
    """From each key to the last byte that it causes."""
    times = []
    with Terminal(*KNOBDECK) as terminal:
        _opened(terminal, _LISTED)
        for name in NAMES:
            terminal.type("/")
            settle(terminal, 0.5)
            for key in name:
                terminal.type(key)
                start = last = time.perf_counter()
                while terminal.read(0.2):
                    last = time.perf_counter()
                times.append(1000 * (last - start))
            terminal.type("\r")
    return times


def _first_seconds(*query: str) -> float:
    """In a process that has opened the library, but has read no values yet."""
    return float(subprocess.check_output([sys.executable, "-c", _ONCE, *query]))


def measure() -> Iterator[str]:
    folders = Folders.standard(demo=True)
    sources, library = folders.data.with_name("collection"), Library(folders).folder
    voices, few = BANKS * frames.VOICES, BANKS // 10
    title = f"Library of {voices:,}"
    empty = median(_opening("The library is empty") for _ in range(3))

    size = make_se02_banks(patches := sources.with_name("se02"), 80) / 1e6
    seconds, _ = _add(patches, "Added 10240 presets.")
    yield figures.limit("`library add`, 10,240 SE-02 presets in 80 banks: time", seconds, "s", 30)
    on_disk = _megabytes_on_disk(library, folders.cache)
    yield figures.ratio(_DISK, on_disk, size, "MB", 5)
    shutil.rmtree(folders.data)

    make_banks(sources, few)
    small, _ = _add(sources, f"Added {few * frames.VOICES} presets.")
    shutil.rmtree(folders.data)
    size = make_banks(sources, BANKS) / 1e6
    seconds, memory = _add(sources, f"Added {voices} presets.")
    yield figures.limit(f"`library add`, {voices:,} DX7 voices: time", seconds, "s", 30)
    yield figures.limit("The same: memory", memory, "MB", 150)
    on_disk = _megabytes_on_disk(library, folders.cache)
    yield figures.ratio(_DISK, on_disk, size, "MB", 5)
    yield figures.ratio("The same: time, against a tenth of them", seconds, small, "s", 12)
    again, _ = _add(sources, f"Added 0 presets, {voices} already there.")
    yield figures.limit("Adding the same folder again", again, "s", 3)

    more = median(_opening(_LISTED) for _ in range(3)) - empty
    yield figures.limit(f"{title}: opening it, more than an empty one", more, "s", 0.3, empty)
    typing = _typing_ms()
    yield figures.limit(f"{title}: key to paint by name, median", median(typing), "ms", 30)
    yield figures.limit(f"{title}: key to paint by name, slowest", max(typing), "ms", 30)
    slowest = 1000 * max(map(_first_seconds, VALUES))
    yield figures.limit(f"{title}: a search by value, slowest", slowest, "ms", 300)
    yield figures.limit(f"{title}: `similar`", _first_seconds(), "s", 1)
