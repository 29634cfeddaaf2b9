from pathlib import Path

import pytest

from knobdeck.files.reading import read_file
from knobdeck.files.writing import write_file
from tests.support.presets import made

pytestmark = pytest.mark.real_time


async def test_a_file_is_edited_and_saved_with_no_device(start):
    others = [made("se02", 2, name="[bold]x"), made("code49")]
    write_file("bank.syx", [made("se02", 1), *others])
    async with start(wait=False, file=Path("bank.syx")) as user:
        await user.sees("several models")
        await user.press("enter / c u t o f f enter 9 enter")
        await user.sees("bank.syx", "1 change not saved", "* changed")
        await user.press("escape w enter")
        await user.sees("Saved bank.syx")
        await user.press("[")
        await user.sees("[bold]x")
    assert read_file("bank.syx").presets == [made("se02", 1, filter__cutoff=9), *others]


async def test_a_partial_file_stays_partial(start):
    Path("a.toml").write_text('format = 1\nmodel = "minilab2"\n[values]\npad1.cc = 5\n')
    async with start(wait=False, file=Path("a.toml")) as user:
        await user.sees("not in this file")
        await user.press("]")
        await user.sees("CC 5")
        await user.press("j l 3 enter w enter")
        await user.sees("Saved a.toml")
    assert read_file("a.toml").presets[0].values() == {"pad1.cc": 5, "pad2.channel": 3}


async def test_a_new_preset_is_sent_later_and_leaves_unmapped_bytes(rig, start):
    memory = rig.plug("code49").emulator.memory
    before = bytes(memory["3"])
    async with start() as user:
        await user.press("N c o d e space 4 9 enter enter r e d enter s 3 enter y")
        await user.sees("slot 3 written: verified")
        assert (memory["3"][:6], memory["3"][65], memory["3"][6:65]) == (
            b"New   ",
            10,
            before[6:65],
        )
        await user.press("Q")
        await user.sees("Close without saving?")


async def test_save_compare_and_load(rig, start):
    memory = rig.plug("code49").emulator.memory
    before = bytes(memory["working"])
    async with start() as user:
        await user.press("w")
        await user.sees("code49-Studio.toml")
        await user.press("enter + x enter c o d tab enter")
        await user.sees("1 difference", "pad1.color1", "Green", "Chartreuse")
        await user.press("escape L c o d tab enter y")
        await user.sees("working preset written: verified")
        assert memory["working"] == before


async def test_backup_restore_and_history(rig, start):
    memory = rig.plug("code49").emulator.memory
    async with start() as user:
        await user.press("b x enter")
        await user.sees("Backed up 1 device to x; 14 files changed.")
        memory["2"][:6] = b"Wiped "
        await user.press("B enter")
        await user.sees("slot 2: name Wiped → Live A")
        await user.press("y")
        await user.sees("Restored 1 area")
        assert memory["2"][:6] == b"Live A"
        await user.press("d d")
        await user.sees("Wiped", "before restore")
        await user.press("x")
        await user.sees("1 difference")
        await user.press("escape enter y")
        await user.sees("slot 2 written")
        assert memory["2"][:6] == b"Wiped "


async def test_a_backup_can_be_cancelled(rig, start):
    rig.plug("pocket-control")
    async with start() as user:
        await user.press("b x enter")
        await user.sees("Backing up", "esc cancels")
        await user.press("escape")
        await user.sees("Cancelled")
    assert not list(Path("x").rglob("*.toml"))


async def test_library_search_audition_and_back(rig, start):
    memory = rig.plug("se02").emulator.memory
    write_file("a.syx", [made("se02", n, name=f"[b]{n}", filter__cutoff=100 * n) for n in (1, 2)])
    async with start() as user:
        await user.press("/ c u t o f f enter 5 enter")
        await user.idle()
        before = bytes(memory["working"])
        await user.press("d")
        await user.sees("The library is empty")
        await user.press("i a tab enter")
        await user.sees("[b]1", "[b]2")
        await user.type("/filter.cutoff>150")
        await user.until(lambda: "[b]1" not in user.screen)
        await user.press("enter enter")
        await user.sees("plays [b]2")
        assert memory["working"][208:212] == b"[b]2"
        await user.press("u")
        await user.sees("Back to what was playing")
        assert memory["working"] == before
        await user.press("enter")
        await user.sees("plays [b]2")
    assert memory["working"] == before, "leaving ends an audition"


async def test_raw_send_and_receive(rig, start, monkeypatch):
    monkeypatch.setattr("knobdeck.transfers.capture.UNKNOWN_IDLE_SECONDS", 0.5)
    plug = rig.plug("code49")
    write_file("a.syx", [made("code49", 4, name="Raw")])
    async with start() as user:
        await user.press("S a tab enter enter")
        await user.sees("overwrites 1 stored area")
        await user.press("y")
        await user.sees("Sent a.syx")
        assert plug.emulator.memory["4"][:3] == b"Raw"
        await user.idle()
        await user.press("I enter enter")
        await user.sees("Waiting for SysEx")
        plug.sent.emit(b"\xf0\x43\x01\xf7")
        await user.sees("Saved 1 message")
    assert Path("dump.syx").read_bytes() == b"\xf0\x43\x01\xf7"


async def test_a_read_only_file_is_not_saved_over_even_by_root(start):
    write_file(path := Path("kept.syx"), [made("se02")])
    path.chmod(0o444)
    before = path.read_bytes()
    async with start(wait=False, file=path) as user:
        await user.sees("kept.syx")
        await user.press("j 9 enter w enter")
        await user.sees("Cannot write kept.syx: it is read-only.", "1 change not saved")
    assert path.read_bytes() == before


async def test_closing_a_file_returns_to_the_device_that_was_on_show(rig, start):
    rig.plug("code49")
    rig.plug("se02")
    write_file("a.toml", [made("code49")])
    async with start(start_on="code49") as user:
        await user.sees("● SE-02", "● CODE 49")
        await user.type(":se02")
        await user.press("enter o a . t o m l enter")
        await user.sees("≡ a.toml")
        await user.press("Q")
        await user.sees("Deep Bass")


async def test_another_controllers_file_is_adapted_with_leave(rig, start, tmp_path):
    write_file(tmp_path / "old.toml", [made("minilab2", **{"pad1.note": 77})])
    plug = rig.plug("mpk-mini3")
    async with start() as user:
        await user.press("L")
        await user.type("old.toml")
        await user.press("enter")
        await user.sees("It is for the MiniLab mkII", "no colour")
        assert 77 not in plug.emulator.memory["working"][36:39]
        await user.press("y")
        await user.sees("written: verified")
        assert plug.emulator.memory["working"][36] == 77
