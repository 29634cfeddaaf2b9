"""What each action does: short conversations between the user and the service."""

# Importing a module enters its flows in HANDLERS.
from tui.flows import (  # noqa: F401
    backups,
    devices,
    files,
    library,
    monitor,
    moving,
    palette,
    playing,
    raw,
    recovery,
    slots,
    values,
)
from tui.flows.registry import HANDLERS

__all__ = ["HANDLERS", "devices", "files", "recovery", "values"]
