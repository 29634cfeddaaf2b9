import pytest

from knobdeck import UsageError
from knobdeck.files.writing import write_file
from tests.support.presets import made
from tests.support.rig import hexes
from tui.panes.welcome import Welcome
from tui.screen import ACTIONS
from tui.shell.keymap import Keymap
from tui.shell.shell import SIDEBAR_FOOTER

pytestmark = pytest.mark.real_time


async def test_a_held_key_is_one_step_and_revert_and_flip(rig, start):
    working = rig.plug("code49").emulator.memory["working"]
    async with start() as user:
        for keys, colour in (
            ("+ + +", 4),
            ("u", 1),
            ("U", 4),
            ("t", 1),
            ("t", 4),
            ("t +", 5),
            ("z", 1),
        ):
            await user.press(keys)
            await user.idle()
            assert working[65] == colour, keys


async def test_a_control_is_copied_to_a_range_and_to_another_slot(rig, start):
    emulator = rig.plug("minilab2").emulator
    async with start() as user:
        await user.press("] G y g v j p")
        await user.idle()
        assert [
            [emulator.value(item, param) for param in (1, 6, 0x11)] for item in (0x70, 0x71)
        ] == [[7, 9, 0x7F]] * 2
        await user.press("] ] ] j j j enter")
        await user.sees("slot 3", "Enc 1")
        await user.press("] g j p s enter y")
        await user.sees("Stored in slot 3")
        assert emulator.value(0x71, 6, memory=3) == 9


async def test_a_paste_that_does_not_fit_changes_nothing(rig, start):
    emulator = rig.plug("minilab2").emulator
    before = emulator.snapshot()
    async with start() as user:
        await user.press("l v l y h h p")
        await user.sees("is not allowed")
        assert emulator.snapshot() == before


async def test_the_cursor_follows_a_touch_until_switched_off(rig, start):
    plug = rig.plug("minilab2")
    async with start() as user:
        plug.wire.from_panel(hexes("99 26 7F"))
        await user.sees("pad3.note")
        plug.wire.from_panel(hexes("B0 4A 01"))
        await user.sees("encoder2.cc")
        await user.press("F")
        plug.wire.from_panel(hexes("99 26 7F"))
        await user.idle()
        await user.press("l")
        await user.sees("encoder2.min")


async def test_se02_knobs_move_their_values_and_are_not_sent_back(rig, start):
    plug = rig.plug("se02")
    async with start() as user:
        rig.forget_traffic()
        plug.wire.from_panel(plug.emulator.turn(74, 64))
        await user.sees("filter.cutoff", "129")
        assert rig.sent == []


async def test_a_memory_change_on_the_panel_reloads_the_table(rig, start):
    plug = rig.plug("minilab2")
    async with start() as user:
        await user.press("]")
        plug.wire.from_panel(plug.emulator.select(8))
        await user.sees("selected slot 8", "E3 (64)", "working preset from 8")
        assert "not stored" not in user.screen


async def test_learn_from_another_device_and_the_clash_warning(rig, start):
    emulator, other = rig.plug("minilab2").emulator, rig.plug("code49")
    async with start(start_on="minilab2") as user:
        await user.press("] l l n")
        await user.sees("Play a note or turn a knob for Pad 1")
        other.wire.from_panel(hexes("90 25 00", "90 25 40"))
        await user.sees("Learned note 37")
        await user.press("j")
        await user.sees("! same message as Pad 1")
        await user.press("n")
        await user.sees("for Pad 2")
        other.wire.from_panel(hexes("B3 14 01"))
        await user.sees("Learned cc 20")
        await user.idle()
        assert (emulator.value(0x70, 3), emulator.value(0x71, 1), emulator.value(0x71, 3)) == (
            37,
            8,
            20,
        )


async def test_the_panel_picture_follows_the_cursor(rig, start):
    rig.plug("code49")
    async with start() as user:
        await user.sees("▲1   2   3   4")
        await user.press("G")
        await user.sees(" 13  14  15 ▲16")


async def test_the_panel_picture_marks_named_controls_by_their_initials(rig, start):
    rig.plug("drumbrute-impact")
    async with start() as user:
        await user.sees("▲Ki  S1  S2  TH  TL")


async def test_randomize_is_live_keeps_locks_and_is_undone_by_escape(rig, start):
    working = rig.plug("se02").emulator.memory["working"]
    before = bytes(working)
    async with start() as user:
        await user.press("j ! * 7 k k")
        await user.sees("70%", "seed 7")
        await user.until(lambda: working[110:112] != before[110:112])
        await user.press("escape")
        await user.idle()
        assert working == before
        await user.press("* 7 k k enter")
        await user.idle()
        assert working != before and (working[10:12], working[208:]) == (
            before[10:12],
            before[208:],
        )
        await user.press("u")
        await user.idle()
        assert working == before


async def test_morph_reaches_the_other_slot_but_not_its_name(rig, start):
    memory = rig.plug("se02").emulator.memory
    async with start() as user:
        await user.press("m s l o t space 2 enter")
        await user.sees("Morph towards Glass Lead")
        await user.press("k k k k enter")
        await user.idle()
        assert memory["working"] == memory["2"][:208] + memory["1"][208:]


async def test_no_test_note_is_left_hanging(rig, start):
    rig.plug("se02").emulator.memory["globals"][0] = 3
    async with start() as user:
        await user.press("space")
        await user.until(lambda: b"\x92\x3c\x64" in rig.sent)
    assert rig.sent[-1] == b"\x82\x3c\x40"


async def test_the_raw_view_shows_what_moved_and_edits_a_byte(rig, start):
    working = rig.plug("code49").emulator.memory["working"]
    async with start() as user:
        await user.press("# m")
        await user.sees("pad1.color1")
        working[1000] = old = working[1000] ^ 1
        await user.press("R")
        await user.sees("1 byte moved since the mark. 03E8", f"{old:02X}◂")
        await user.press("enter")
        await user.sees("Change unmapped bytes?")
        await user.press("y 8 0 enter")
        await user.sees("from 00 to 7F")
        await user.press("7 f enter")
        await user.idle()
        assert working[1000] == 0x7F
        await user.press("u escape")
        await user.idle()
        await user.sees("Pad 16")
        assert working[1000] == old


async def test_a_pattern_is_edited_raw_and_stored(rig, start):
    memory = rig.plug("se02").emulator.memory
    async with start() as user:
        await user.press("# e p a t t e r n space 3 enter")
        await user.sees("pattern 3, raw")
        await user.press("enter 5 enter s y")
        await user.sees("Stored in pattern 3")
        assert memory["pattern 3"][0] == 5


async def test_files_have_the_same_tools(start, tmp_path):
    write_file(tmp_path / "a.toml", [made("pocket-control")])
    async with start(wait=False, file=tmp_path / "a.toml") as user:
        await user.sees("Knob 16")
        await user.press("l l f 2 0 space + 2 enter")
        await user.sees("16 changes not saved", "50")
        await user.press("u")
        await user.until(lambda: "not saved" not in user.screen)


async def test_rebound_keys_the_theme_and_the_last_place_hold(rig, start):
    rig.configure('[keys]\nstep_up = ["u"]\nundo = "ctrl+z"')
    rig.plug("se02")
    working = rig.plug("code49").emulator.memory["working"]
    async with start() as user:
        await user.sees("CODE 49", "ctrl+z undo")
        await user.press("T l i g h t enter : b u t t o n 2 . c o l o r 2 enter u")
        await user.idle()
        assert working[289 + 17 + 1] == 7
        await user.press("-")
    async with start() as user:
        await user.press("ctrl+l")
        await user.sees("button2.color2")
        assert user.app.theme == "knobdeck-light"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"undoo": ["z"]}, "Did you mean undo"),
        ({"undo": ["hyper+z"]}, "not a key"),
        ({"undo": ["z"], "redo": ["z"]}, "both"),
    ],
)
def test_bad_bindings_are_explained(keys, message):
    with pytest.raises(UsageError, match=message):
        Keymap(ACTIONS, keys)


async def test_every_footer_names_actions_that_have_a_word(rig, start):
    rig.plug("code49")
    async with start() as user:
        main, footers = user.app.main, {SIDEBAR_FOOTER, Welcome.footer}
        for key in ("j", "v", "escape", "[", "#", "d", "d", "d"):
            await user.press(key)
            await user.idle()
            footers.add(main.pane.footer)
    assert len(footers) == 9
    assert all(word for names in footers for _, word in Keymap(ACTIONS).hints(names))


async def test_messages_say_what_happened_and_what_did_not(rig, start):
    rig.plug("code49")
    async with start() as user:
        for keys, message in (
            ("X", "no changes to take back"),
            ("+ ] u", "Undo: pad1.color1 is"),
            ("U t #", "flipped to the stored, raw"),
            ("# y / z z z enter p", "There is no value here"),
            ("escape : z z z", "Nothing matches."),
        ):
            await user.press(keys)
            await user.sees(message)


async def test_a_new_mode_gets_valid_values_in_the_same_undo_step(rig, start):
    emulator = rig.plug("minilab2").emulator
    async with start() as user:
        before = emulator.snapshot()
        await user.press("+")
        await user.sees("1:128")
        await user.idle()
        assert (emulator.value(0x30, 1), emulator.value(0x30, 3)) == (4, 0)
        await user.press("u")
        await user.idle()
        assert emulator.snapshot() == before


async def test_the_same_rows_are_selected_again_in_another_column(rig, start):
    working = rig.plug("code49").emulator.memory["working"]
    async with start() as user:
        await user.press("j v j enter r e d enter")
        await user.sees(". selects these rows again")
        await user.press("l . enter b l u e enter")
        await user.idle()
    assert [working[66 + 14 * pad] == 6 for pad in range(4)] == [False, True, True, False]


async def test_a_split_shows_that_its_zones_leave_by_different_ports(rig, start):
    device, _ = await rig.device("graphite49")
    split = {
        "zone1.high_key": "B2",
        "zone2.active": True,
        "zone2.low_key": "C3",
        "zone2.channel": 2,
    }
    await device.set(split)
    async with start() as user:
        await user.press("[ [ [")
        await user.sees("channel 1, port 1", "channel 2, port 2")


async def test_escape_leads_from_a_pattern_back_to_the_list(rig, start):
    rig.plug("se02")
    async with start() as user:
        await user.press("[ [ j j enter")
        await user.until(lambda: user.app.main.scope == "Parameters", "the steps")
        await user.idle()
        await user.press("escape")
        await user.until(lambda: user.app.main.scope == "Sequences", "the list")
