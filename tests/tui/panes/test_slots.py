import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.real_time


async def test_an_opened_slot_changes_nothing_until_it_is_stored(rig, start):
    emulator = rig.plug("code49").emulator
    before = emulator.snapshot()
    async with start() as user:
        await user.press("[")
        await user.sees("Spare2")
        await user.press("j j enter")
        await user.sees("slot 2", "Pad 1")
        await user.press("+")
        await user.sees("* changed")
        await user.idle()
        assert emulator.snapshot() == before
        await user.press("s enter")
        await user.sees("slot 2 (Live A) will be overwritten")
        await user.press("y")
        await user.sees("Stored in slot 2")
        assert emulator.memory["2"][65] == before["2"][65] + 1
        assert emulator.memory["working"] == before["working"]


async def test_recall_copy_and_rename(rig, start):
    memory = rig.plug("code49").emulator.memory
    async with start() as user:
        await user.press("+ [ / d r u")
        await user.sees("Drums")
        await user.idle()
        await user.press("enter r")
        await user.sees("1 change not stored in any slot")
        await user.press("y")
        await user.sees("Recalled slot 4")
        assert memory["working"] == memory["4"]
        await user.press("c 1 2 enter y")
        await user.sees("Copied slot 4 to slot 12")
        await user.press("n K i t enter")
        await user.sees("Renamed slot 4")
        assert (memory["4"][:6], memory["12"][:6]) == (b"Kit   ", b"Drums ")


async def test_a_long_read_shows_progress_and_can_be_cancelled(rig, start):
    emulator = rig.plug("minilab1").emulator
    async with start() as user:
        await user.press("l l 9 enter [")
        await user.idle()
        before = emulator.snapshot()
        await user.sees("not read", "read-only")
        await user.press("R")
        await user.sees("esc cancels")
        await user.until(lambda: emulator.value(0x30, 3) != 9)
        await user.press("escape")
        await user.idle()
        assert emulator.snapshot() == before
        await user.sees("not read")


async def test_a_protected_slot_is_named_as_such_and_a_read_only_one_refused(rig, start):
    rig.plug("graphite49")
    rig.plug("minilab2")
    async with start(start_on="graphite49") as user:
        await user.press("s 3 enter")
        await user.sees("It is protected: DAW preset: Pro Tools")
        await user.press("n d s 1 enter")
        await user.sees("is read-only")


async def test_keys_typed_while_a_slot_opens_reach_its_values(rig, start):
    memory = rig.plug("code49").emulator.memory
    async with start() as user:
        await user.press("[ j j enter + s")
        await user.sees("Store slot 2 in")
        await user.press("enter")
        await user.sees("Store slot 2 in slot 2?")
        before = memory["2"][65]
        await user.press("y")
        await user.sees("Stored in slot 2")
        assert memory["2"][65] == before + 1


async def test_the_question_before_a_store_names_what_the_slot_holds_now(rig, start):
    memory = rig.plug("code49").emulator.memory
    async with start() as user:
        await user.press("s 3 enter")
        await user.sees("CODE 49 slot 3 (")
        await user.press("n")
        memory["3"][:6] = b"Panel1"
        await user.press("s 3 enter")
        await user.sees("CODE 49 slot 3 (Panel1) will be overwritten.")


async def test_a_loaded_file_is_not_stored_and_undoing_it_leaves_no_change(rig, start):
    rig.plug("se02")
    Path("a.toml").write_text('format = 1\nmodel = "se02"\n[values]\nfilter.cutoff = 1')
    async with start() as user:
        await user.press("L a tab enter")
        await user.sees("written: verified", "1 change not stored")
        await user.press("u")
        await user.idle()
        assert user.app.main.pane.editor.unsaved() == []


async def test_undoing_a_load_made_while_flipped_brings_the_edits_back(rig, start):
    memory = rig.plug("se02").emulator.memory
    Path("a.toml").write_text('format = 1\nmodel = "se02"\n[values]\ncommon.volume = 1')
    async with start() as user:
        await user.press("j +")
        await user.idle()
        edited = bytes(memory["working"])
        await user.press("t L a tab enter y")
        await user.sees("written: verified")
        await user.press("u")
        await user.idle()
        assert memory["working"] == edited


async def test_the_working_preset_is_unstored_again_when_its_slot_is_overwritten(rig, start):
    rig.plug("code49")
    async with start() as user:
        await user.press("+ s 2 enter y")
        await user.sees("Stored in slot 2")
        assert user.app.main.pane.editor.unsaved() == []
        await user.press("d d enter y")
        await user.sees("slot 2 written: verified")
        await user.press("q")
        await user.sees("Quit without storing?")


async def test_the_list_marks_a_slot_with_edits_that_are_not_stored(rig, start):
    rig.plug("code49")
    async with start() as user:
        await user.press("[ j j enter + [ j enter [")
        await user.until(lambda: re.search(r"2  Live A +\* 1 change", user.screen), "the mark")


async def test_a_slot_that_cannot_be_recalled_says_so_and_asks_nothing(rig, start):
    rig.plug("nanokontrol2")
    async with start() as user:
        await user.sees("Knob 1")
        await user.press("l + [ j")
        await user.sees("1  cannot be read", "It cannot be read or recalled.")
        await user.press("r")
        await user.sees("MIDI cannot make a nanoKONTROL2 switch to slot 1.")


async def test_a_sequence_that_midi_cannot_play_says_what_does(rig, start):
    rig.plug("microbrute")
    async with start() as user:
        await user.sees("Receive channel")
        await user.press("[ [")
        await user.sees("sequence 8")
        await user.press("r")
        await user.sees("The MicroBrute's panel chooses which sequence plays.")
