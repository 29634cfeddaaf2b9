"""Keys that arrive before the screen or the device has caught up."""

from pathlib import Path

import pytest

from tests.support.rig import ignore

pytestmark = pytest.mark.real_time


@pytest.fixture
def slow_redraws(monkeypatch):
    """From the call on, no redraw comes by the clock."""
    return lambda: monkeypatch.setattr("tui.screens.pace._SOON_SECONDS", 1000)


async def test_a_raw_edit_typed_ahead_goes_to_the_area_that_was_asked_for(rig, start, slow_redraws):
    memory = rig.plug("se02").emulator.memory
    working = bytes(memory["working"])
    async with start() as user:
        slow_redraws()
        await user.press("# e p a t t e r n space 3 enter j l enter")
        await user.sees("Change unmapped bytes?")
        await user.press("y 5 5 enter s y")
        await user.sees("Stored in pattern 3")
    assert memory["pattern 3"][9] == 0x55
    assert memory["working"] == working


async def test_moves_typed_ahead_of_an_opened_slot_move_in_its_table(rig, start, slow_redraws):
    rig.plug("code49").emulator.reply_delay = 0.05
    async with start() as user:
        slow_redraws()
        await user.press("[ j j enter j j")
        assert user.app.main.editor.preset.area.slot == 2
        assert user.app.main.editor_pane.table.parameter.id == "pad3.color1"


async def test_a_key_held_back_too_long_is_dropped_aloud(rig, start, monkeypatch):
    monkeypatch.setattr("tui.screens.keyboard._TYPE_AHEAD_SECONDS", 0)
    plug = rig.plug("se02")
    async with start() as user:
        await user.press("#")
        ignore(plug, lambda message: True)
        await user.press("e p a t t e r n space 3 enter enter")
        await user.sees("Still reading, so that key was ignored. esc cancels.")
        assert user.app.screen is user.app.main


async def test_a_key_sees_the_list_as_the_key_before_left_it(rig, start, slow_redraws):
    rig.plug("code49")
    async with start() as user:
        await user.press("i [ j i")
        await user.idle()
        await user.press("d")
        await user.sees("2 presets")
        slow_redraws()
        await user.press("X y X y")
        assert user.app.main.panes.library.library.search("", 10) == ([], 0)


async def test_a_file_name_typed_ahead_of_a_slot_being_read_is_not_taken_for_actions(rig, start):
    rig.plug("code49").emulator.reply_delay = 0.05
    async with start() as user:
        await user.press("[ j j w")
        await user.type("bass.syx")
        await user.press("enter")
        await user.sees("Saved bass.syx")
    assert Path("bass.syx").read_bytes()[:4] == bytes.fromhex("F0 00 01 05")
