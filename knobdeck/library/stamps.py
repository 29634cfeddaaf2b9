"""What the index was made from: it holds only while these stay the same."""

import os
import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import protocols


def file_stamp(status: os.stat_result) -> str:
    """The time of change shows an edit that put the time of modification back."""
    return f"{status.st_mtime_ns:x} {status.st_ctime_ns:x} {status.st_size:x}"


def _sources(roots: Iterable[str | Path]) -> Iterator[str]:
    for root in roots:
        for folder, folders, files in os.walk(root):
            folders[:] = sorted(set(folders) - {"__pycache__"})
            yield from (f"{folder}/{name}" for name in sorted(files) if name.endswith(".py"))


def _digest(paths: Iterable[str]) -> int:
    digest = 0
    for path in paths:
        try:
            with open(path, "rb", 0) as file:  # noqa: PTH123
                digest = zlib.crc32(file.read(), digest)
        except OSError:
            digest += 1
    return digest


@cache
def own_code() -> int:
    """Of the readers, the declarations and the rules of likeness. No model is imported."""
    service = Path(__file__).parents[1]
    folders = (service / name for name in ("files", "presets", "library"))
    return _digest(_sources([*protocols.__path__, *folders]))


@cache
def outside_code() -> int:
    """The same of the drivers that do not come with knobdeck."""
    from knobdeck.plugins.sources import outside_modules

    paths = list[str]()
    for module in outside_modules():
        paths += [*_sources(getattr(module, "__path__", ())), module.__file__ or ""]
    return _digest(paths)
