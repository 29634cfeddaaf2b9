"""A DX7 on the screen: it answers nothing, so its owner presses buttons."""

import pytest

from knobdeck import find_model
from knobdeck.storage.config import load_config
from tests.protocols.yamaha.dx7_bytes import bank, voice


@pytest.fixture
async def plug(rig):
    _, plug = await rig.of_kind("dx7", "dx7")
    plug.has_owner = False
    return plug


def sent_to_it(rig):
    """The screen also probes for other models, which may be behind the same socket."""
    return [message for message in rig.sent if message[1] == 0x43]


def flowing(user):
    return " ".join(user.screen.replace("│", " ").split())


async def reads(user, *phrases):
    await user.until(lambda: all(phrase in flowing(user) for phrase in phrases), phrases)


async def go_to(user, words):
    await user.press(":")
    await user.type(words)
    await user.press("enter")


async def test_it_is_added_with_its_kind_and_channel(rig, start):
    plug = rig.plug(find_model("dx7").emulator("volca-fm", 1))
    async with start(wait=False) as user:
        await user.sees("No device answered")
        await user.press("a v o l c a enter v o l c a enter 1 2 enter enter enter")
        await reads(user, "● volca fm", "(a stand-in)")
        await go_to(user, "feedback")
        await user.press("+")
        await reads(user, "sent, unverified")
        assert plug.emulator.memory["working"][135:146:10] == b"\1I"
    (unit,) = load_config(rig.folders.config_file).devices.values()
    assert (unit.kind.id, unit.channel, unit.input) == ("volca-fm", 12, None)


async def test_it_explains_follows_and_never_claims_to_have_verified(rig, plug, start):
    async with start() as user:
        await reads(user, "(a stand-in)", "press INTERNAL and a voice's number")
        await user.press("H")
        await user.press("G")
        await reads(user, "8 until SYS INFO shows, YES; then INTERNAL MEMORY PROTECT, NO")
        await user.press("escape")
        plug.wire.from_panel([voice(), *plug.emulator.edit_on_panel(134, 20), bank()])
        await reads(user, "TEST VOICE", "Algorithm 21", "sent its 32 slots")
        await user.press("j + s 9 enter")
        await reads(user, "slot 9 (VOICE 9) will be overwritten", "built on the copy", "PROTECT")
        await user.press("y")
        await reads(user, "Stored in slot 9 of the DX7: sent.")
        await user.press("k j")
        await reads(user, "sent, unverified")
        assert "✓" not in user.screen
        stored = plug.emulator.memory["9"]
        assert (stored[134], stored[145:155]) == (21, b"TEST VOICE")


@pytest.mark.parametrize("keys", ["b enter", "B enter", "s 5 enter"])
async def test_with_no_copy_it_says_in_full_what_to_press_and_esc_ends_the_wait(
    rig, plug, start, keys
):
    async with start() as user:
        await user.press(keys)
        await reads(user, "Waiting for the slots", "MIDI TRANSMIT shows, and YES. esc cancels")
        await user.press("escape")
        await user.until(lambda: "Waiting for" not in user.screen)
    assert sent_to_it(rig) == []


async def test_a_backup_by_hand_then_arranging_and_a_restore(rig, plug, start):
    plug.emulator.receive(bank())
    async with start() as user:
        await user.press("b enter")
        await reads(user, "Waiting for the slots")
        plug.wire.from_panel([bank()])
        await reads(user, "32 files")
        await user.press("escape")
        await go_to(user, "slots")
        await user.press("j J W")
        await reads(user, "in: VOICE 2")
        await user.press("y")
        await reads(user, "Wrote 2 slots of the DX7: sent.")
        assert plug.emulator.memory["1"][145:152] == b"VOICE 2"
        await user.press("B enter")
        await reads(user, "2 of 2 picked", "stored on the DX7 since then is lost")
        await user.press("y")
        await reads(user, "Restored 2 areas: sent.", "1 VOICE 1")
    assert plug.emulator.send_by_hand("slot") == [bank()]


@pytest.mark.parametrize("keys", ["s 5 enter", "S b . s y x enter enter"])
async def test_no_key_sends_a_bank_to_a_unit_that_can_give_no_copy(rig, start, tmp_path, keys):
    (tmp_path / "b.syx").write_bytes(bank())
    await rig.of_kind("dx7", "volca-fm")
    async with start() as user:
        await user.press(keys)
        await reads(user, "holds no copy")
    assert sent_to_it(rig) == []


async def test_nor_does_an_arrangement(rig, start):
    await rig.of_kind("dx7", "volca-fm")
    async with start() as user:
        await go_to(user, "slots")
        await user.press("j C W")
        await reads(user, "holds no copy")
    assert sent_to_it(rig) == []


async def test_a_bank_is_asked_for_although_the_copy_has_the_arrangement_already(rig, plug, start):
    async with start() as user:
        plug.wire.from_panel([bank()])
        await reads(user, "sent its 32 slots")
        await go_to(user, "slots")
        await user.press("j C W")
        await reads(user, "y write 1 slot")
        await user.press("y")
        await reads(user, "Wrote 1 slot")
        await user.press("C W")
        await reads(user, "sent to be sure", "since then is lost", "y write 1 slot")
        await user.press("n")
        plug.wire.from_panel([bank()])
        await reads(user, "does not hold what it was last sent in slot 1")
    assert len(sent_to_it(rig)) == 1


async def test_the_library_sends_to_a_slot_only_once_there_is_a_copy(rig, plug, start, tmp_path):
    (tmp_path / "v.syx").write_bytes(voice())
    async with start() as user:
        await user.press("d i v . s y x enter")
        await reads(user, "Added")
        await user.press("enter")
        await reads(user, "TEST VOICE")
        await user.press("s 7 enter")
        await reads(user, "Waiting for the slots")
        assert max(map(len, rig.sent)) < 4104
        plug.wire.from_panel([bank()])
        await reads(user, "VOICE 7", "built on the copy")
        await user.press("y")
        await reads(user, ": sent.")
    assert [plug.emulator.memory[slot][145:152] for slot in "67"] == [b"VOICE 6", b"TEST VO"]


async def test_what_a_kind_lacks_is_not_offered(rig, start):
    await rig.of_kind("dx7", "minidexed")
    async with start(size=(140, 30)) as user:
        await user.press("s")
        await reads(user, "MIDI cannot write slot 1", "LFO Slots")


async def test_a_setting_that_cannot_be_read_can_be_set(rig, plug, start):
    async with start() as user:
        await go_to(user, "wheel range")
        await reads(user, "not known until it is set")
        await user.press("0 enter")
        await reads(user, "Wheel range 0", "Foot range ·", "sent, unverified")
    assert sent_to_it(rig) == [bytes.fromhex("F0 43 10 08 46 00 F7")]
