"""Ties a flow to the action of the same name."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypeVar

from knobdeck import UsageError
from knobdeck.editing.device_editor import DeviceEditor

if TYPE_CHECKING:
    from tui.screens.main import MainScreen

Flow = Callable[["MainScreen"], Awaitable[None]]
F = TypeVar("F", bound=Flow)
HANDLERS: dict[str, Flow] = {}


def flow(function: F) -> F:
    HANDLERS[function.__name__] = function
    return function


def device_editor(ui: "MainScreen") -> DeviceEditor:
    if not isinstance(ui.current, DeviceEditor):
        raise UsageError("This needs a device. Choose one in the sidebar first.")
    return ui.current
