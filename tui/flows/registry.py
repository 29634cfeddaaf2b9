"""Ties a flow to the action of the same name."""

from collections.abc import Awaitable, Callable
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from knobdeck import UsageError
from knobdeck.editing.device_editor import DeviceEditor

if TYPE_CHECKING:
    from tui.screens.main import MainScreen

Flow = Callable[["MainScreen"], Awaitable[None]]
F = TypeVar("F", bound=Flow)
HANDLERS: dict[str, Flow] = {}
# Importing one enters its flows. The likeliest come first.
_MODULES = (
    "devices", "moving", "values", "slots", "files", "palette", "playing", "raw", "backups",
    "library", "monitor",
)  # fmt: skip


def flow(function: F) -> F:
    HANDLERS[function.__name__] = function
    return function


def handler(name: str) -> Flow:
    """Imported on first use, so that the first screen does not wait for them all."""
    modules = iter(_MODULES)
    while name not in HANDLERS:
        import_module(f"tui.flows.{next(modules)}")
    return HANDLERS[name]


def device_editor(ui: "MainScreen") -> DeviceEditor:
    if not isinstance(ui.current, DeviceEditor):
        raise UsageError("This needs a device. Choose one in the sidebar first.")
    return ui.current
