"""What each action does: short conversations between the user and the service."""

from tui.flows import devices, moving, slots, values
from tui.flows.registry import HANDLERS

__all__ = ["HANDLERS", "devices", "moving", "slots", "values"]
