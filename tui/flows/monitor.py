"""The monitor's actions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from knobdeck.diagnostics import monitor
from knobdeck.support.text import count
from tui.flows.files import ask_where_to_save
from tui.flows.registry import flow

if TYPE_CHECKING:
    from tui.screens.main import MainScreen


@flow
async def pause(ui: MainScreen) -> None:
    ui.panes.monitor.toggle_pause()


@flow
async def clear_traffic(ui: MainScreen) -> None:
    ui.panes.monitor.clear()


@flow
async def save_traffic(ui: MainScreen) -> None:
    lines = ui.panes.monitor.lines
    if path := await ask_where_to_save(
        ui, "Save the traffic", "traffic.txt", "End it in .syx for the SysEx alone."
    ):
        monitor.save(path, lines)
        ui.tell(f"Saved {count(len(lines), 'message')} to {path}.")
