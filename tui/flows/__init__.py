"""What each action does: short conversations between the user and the service."""

from tui.flows import backups, devices, files, library, monitor, moving, recovery, slots, values
from tui.flows.registry import HANDLERS

__all__ = [
    "HANDLERS",
    "backups",
    "devices",
    "files",
    "library",
    "monitor",
    "moving",
    "recovery",
    "slots",
    "values",
]
