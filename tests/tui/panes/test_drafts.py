"""A device with no working copy is edited as drafts: nothing is written until a store."""

from pathlib import Path

import pytest

from knobdeck.library.collection import Library
from tests.support.presets import made
from tests.support.rig import hexes

pytestmark = pytest.mark.real_time
NOTE, CC = 1, 3
"""Of the LPD8's first pad, in its emulator's memory."""


def writes(rig):
    """Every request and selection is shorter."""
    return [message for message in rig.sent if len(message) > 9]


async def test_no_edit_is_written_until_the_store(rig, start):
    memory = rig.plug("lpd8").emulator.memory
    Path("a.toml").write_text('format = 1\nmodel = "lpd8"\n[values]\npad8.note = 99')
    async with start() as user:
        await user.press("+ + j 7 0 enter u U t t L a tab enter")
        await user.sees("Loaded.", "slot 1, 3 changes not stored")
        await user.press("k # enter 3 0 enter #")
        await user.sees("C2 (48)")
        await user.press("s enter")
        await user.sees("Store the draft in slot 1?")
        await user.press("n q")
        await user.sees("Quit without storing?", "LPD8, slot 1: 3 changes not stored")
        await user.press("n")
        await user.idle()
        assert writes(rig) == []
        await user.press("s enter y")
        await user.sees("Stored in slot 1 of the LPD8: verified.")
        assert len(writes(rig)) == 1
        assert [memory["1"][at] for at in (1, 5, 29)] == [48, 70, 99]
        await user.press("u")
        await user.sees("1 change not stored")
        await user.idle()
        assert len(writes(rig)) == 1


async def test_it_opens_on_the_selected_slot_and_a_recall_selects(rig, start):
    emulator = rig.plug("lpd8").emulator
    emulator.choose(3)
    async with start() as user:
        await user.sees("slot 3", "E1 (40)")
        await user.press("[ g enter")
        await user.sees("slot 1 (not playing)")
        await user.press("+ s enter y")
        await user.sees("To hear it, select slot 1.")
        await user.press("+ [ g r")
        await user.sees("Selected slot 1: sent. Its draft is heard only once s")
        assert (emulator.selected, len(writes(rig))) == (1, 1)
        assert "not playing" not in user.screen


async def test_reading_again_follows_the_panel_but_never_leaves_a_draft(rig, start):
    emulator = rig.plug("lpd8").emulator
    async with start() as user:
        emulator.choose(2)
        await user.press("R")
        await user.sees("slot 2")
        await user.idle()
        emulator.choose(4)
        await user.press("+ R")
        await user.sees("slot 2 (not playing), 1 change not stored")


async def test_a_store_keeps_what_the_panel_changed_meanwhile(rig, start):
    memory = rig.plug("lpk25").emulator.memory
    async with start() as user:
        await user.press("+")
        memory["1"][1] = 6
        await user.press("s enter y")
        await user.sees("Stored in slot 1")
        assert memory["1"][:2] == b"\1\6"


async def test_a_store_over_another_slots_draft_says_so(rig, start):
    rig.plug("lpd8")
    async with start() as user:
        await user.press("+ [ j enter")
        await user.sees("slot 2", "Pad 1")
        await user.press("s 1 enter")
        await user.sees("Its own draft, with 1 change, is dropped.")


async def test_a_device_with_one_slot_asks_for_none(rig, start):
    memory = rig.plug("midimix").emulator.memory
    async with start() as user:
        await user.press("+ [")
        await user.sees("Edits wait as a draft")
        assert "selects" not in user.screen
        await user.press("s")
        await user.sees("Store the draft in slot 1?", "outlasts the power")
        assert writes(rig) == []
        await user.press("y")
        await user.sees("Stored in slot 1 of the MIDImix")
        assert memory["1"][0] == 1


async def test_the_library_cannot_audition_but_can_send(rig, start):
    memory = rig.plug("lpd8").emulator.memory
    Library(rig.folders).add_preset(made("lpd8", pad1__note=99), "test")
    async with start() as user:
        await user.press("d")
        await user.sees("D#6")
        await user.press("enter")
        await user.sees("The LPD8 has no working preset to try it in.")
        assert writes(rig) == []
        await user.press("s 2 enter y")
        await user.sees("slot 2 written: verified")
        assert memory["2"][NOTE] == 99


async def test_a_draft_is_offered_again_and_still_not_written(rig, start):
    rig.plug("lpd8")
    async with start() as user:
        await user.press("[ j enter")
        await user.sees("slot 2", "Pad 1")
        await user.press("+")
        await user.sees("1 change not stored")
        await user.press("ctrl+c")
    await rig.studio.close()
    rig.open()
    async with start(wait=False) as user:
        await user.sees("Take up the edits again?", "LPD8, slot 2,")
        await user.press("y")
        await user.sees("slot 2 (not playing), 1 change not stored", "D#1 (39)")
        await user.idle()
        assert writes(rig) == []


async def test_following_goes_by_what_is_stored_and_learning_fills_the_draft(rig, start):
    plug = rig.plug("lpd8")
    async with start() as user:
        assert "!" not in user.screen, "a pad's CC is a knob's too, but only in CC mode"
        await user.press("9 9 enter j")
        await user.sees("pad2.note")
        for message, words in (
            ("90 24 40", "pad1.note"), ("B0 09 7F", "pad8.note"), ("B0 02 10", "knob2.cc"),
            ("90 24 40", "pad1.note"),
        ):  # fmt: skip
            plug.wire.from_panel(hexes(message))
            await user.sees(words)
        await user.press("n")
        await user.sees("Play a note or turn a knob for Pad 1")
        plug.wire.from_panel(hexes("B0 50 01"))
        await user.sees("Learned cc 80", "CC 80", "2 changes not stored")
        await user.idle()
        assert writes(rig) == [] and plug.emulator.memory["1"][CC] == 1
