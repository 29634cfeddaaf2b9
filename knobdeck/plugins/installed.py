"""The entry points of installed drivers."""

import os
import sys
from importlib.machinery import PathFinder
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "knobdeck.models"


def driver_entry_points() -> list["EntryPoint"]:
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
