"""Where outside drivers are: in entry points, and in the config folder."""

import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from knobdeck.support.folders import Folders
from protocols.catalog import MODELS

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "knobdeck.models"
_FILE_MODULE = "knobdeck_driver_"
Source = tuple[str, Callable[[], object]]
"""Its name, and what loads it."""


def _run_file(path: Path) -> object:
    spec = spec_from_file_location(_FILE_MODULE + path.stem, path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def driver_sources() -> Iterator[Source]:
    for entry_point in _entry_points():
        yield entry_point.value, entry_point.load
    for path in sorted((Folders.standard().config / "drivers").glob("[!._]*.py")):
        yield str(path), partial(_run_file, path)


def outside_modules() -> list[ModuleType]:
    """The files and top-level packages that outside drivers have been loaded from."""
    if all(isinstance(entry.source, str) for entry in MODELS.entries):
        return []
    names = {each.module.partition(".")[0] for each in _entry_points()}
    names.update(name for name in [*sys.modules] if name.startswith(_FILE_MODULE))
    return [sys.modules[name] for name in sorted(names) if name in sys.modules]


def _entry_points() -> list["EntryPoint"]:
    """Importing importlib.metadata takes ten times as long as seeing that it would find none."""
    finders = [each for each in sys.meta_path if hasattr(each, "find_distributions")]
    if finders == [PathFinder] and not any(map(_may_declare_drivers, sys.path)):
        return []
    from importlib.metadata import entry_points

    return list(entry_points(group=ENTRY_POINT_GROUP))


def _may_declare_drivers(folder: str) -> bool:
    try:
        names = os.listdir(folder or ".")  # noqa: PTH208
    except OSError as error:
        # A zip file is no folder, but may hold packages.
        return isinstance(error, NotADirectoryError)
    packages = (name for name in names if name.lower().endswith(("dist-info", "egg-info")))
    return any(_names_the_group(f"{folder or '.'}/{name}/entry_points.txt") for name in packages)


def _names_the_group(path: str) -> bool:
    try:
        with open(path, "rb") as file:  # noqa: PTH123
            return ENTRY_POINT_GROUP.encode() in file.read()
    except OSError:
        return False
