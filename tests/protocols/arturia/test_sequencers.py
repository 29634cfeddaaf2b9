"""The KeySteps, the DrumBrutes, the MicroLab and the BeatStep Pro."""

import asyncio
import json
from dataclasses import replace
from itertools import product

import pytest

from knobdeck import DeviceError, Preset, Status, UsageError, find_model
from knobdeck.files.reading import parse
from knobdeck.files.writing import render, write_file
from knobdeck.transfers.backup import back_up
from protocols.arturia.keystep_pro import KeyStepProEmulator
from tests.protocols.arturia.frames import arturia, changes
from tests.support.presets import made
from tests.support.rig import canned, ignore, now


@pytest.mark.parametrize(
    ("model", "slot", "values", "bodies"),
    [
        (
            "keystep", None, {"global.input_channel": 3, "pedal.cc": 66},
            ["02 00 41 07 02", "02 00 41 0D 42"],
        ),
        ("keystep37", None, {"global.aftertouch_curve": "soft"}, ["02 00 41 07 03"]),
        ("keystep37", None, {"knob16.channel": 16}, ["02 00 41 6E 0F"]),
        ("keystep-pro", None, {"global.brightness": "high"}, ["32 00 41 18 02"]),
        ("keystep-pro", None, {"sequence.step_listen": False}, ["02 00 41 6E 01"]),
        ("drumbrute", None, {"snare.note": 1}, ["02 00 41 32 01"]),
        (
            "drumbrute-impact", None, {"pad3.note": 1, "fm.color_note": 2},
            ["02 00 41 32 01", "02 00 41 42 02"],
        ),
        (
            "microlab", None, {"global.channel": 2, "hold.option": "gate"},
            ["02 00 06 2F 01", "02 00 02 30 01"],
        ),
        ("beatstep-pro", None, {"global.channel": 10}, ["02 00 41 06 09"]),
        ("beatstep-pro", None, {"global.scale_c_sharp": False}, ["02 00 41 51 00"]),
        ("beatstep-pro", 16, {"pad1.note": 1}, ["02 10 03 70 01"]),
        (
            "beatstep-pro", None, {"project.tempo": "120.01"},
            ["02 00 6F 5A 61", "02 00 6E 5A 5D", "02 00 6D 5A 00"],
        ),
    ],
)  # fmt: skip
async def test_write_frames(rig, model, slot, values, bodies):
    device, _ = await rig.device(model)
    assert (await device.set(values, slot=slot)).status is Status.VERIFIED
    assert changes(rig) == arturia(*bodies)


@pytest.mark.parametrize("order", [1, -1])
async def test_the_ack_may_come_on_either_side_of_the_answer(rig, order):
    device, plug = await rig.device("keystep-pro")
    replies = [each.hex() for each in arturia("02 00 41 3D 02", "1C 00")[::order]]
    canned(plug, {"F0 00 20 6B 7F 42 01 00 41 3D F7": replies})
    assert await device.get("global.velocity_curve") == {"global.velocity_curve": "Logarithmic"}
    assert len(rig.sent) == 1


@pytest.mark.parametrize(
    "model", ["keystep", "keystep37", "keystep-pro", "drumbrute", "drumbrute-impact"]
)
async def test_a_backup_only_asks_and_names_what_it_lacks(rig, tmp_path, model):
    device, _ = await rig.device(model)
    (note,) = (await back_up(device, tmp_path / "b")).notes
    assert "sequences" in note or "patterns" in note
    assert len(rig.sent) == len(device.model.working.layout.addresses) and not changes(rig)


async def test_a_keystep_saves_twenty_seconds_later_and_says_so(rig):
    device, plug = await rig.device("keystep")
    for seconds, kept in ((10, 1), (21, 5)):
        assert "20 seconds" in (await device.set({"global.channel": 5})).verdict
        await asyncio.sleep(seconds)
        plug.emulator.lose_power()
        assert await device.get("global.channel") == {"global.channel": kept}


async def test_a_value_that_a_keystep_clamps_is_not_called_verified(rig):
    device, _ = await rig.device("keystep")
    brightness = device.model.working.layout.by_id["global.brightness"]
    report = await device.write(
        Preset(device.model, device.model.working, {brightness.field.address: 3}), 1
    )
    assert [(each.status, each.held) for each in report.outcomes] == [(Status.FAILED, 10)]


@pytest.mark.parametrize(
    ("body", "replies"),
    [
        ("01 00 41 07", ["02 00 41 07 41", "1C 00"]),
        ("01 00 03 07", ["02 00 03 07 00", "1C 00"]),
        ("01 00 41", ["1C 00"]),
        ("06 01", []),
        ("03 00 20 3F", []),
    ],
)
def test_what_a_keystep_answers(body, replies):
    assert find_model("keystep").emulator().receive(*arturia(body)) == arturia(*replies)


@pytest.mark.parametrize(("model", "answered"), [("keystep", 5), ("beatstep-pro", 7)])
def test_a_long_burst_of_queries_is_dropped(model, answered):
    emulator = find_model(model).emulator()
    emulator.clock = lambda: 5.0
    assert sum(bool(emulator.receive(*arturia("01 00 41 07"))) for _ in range(20)) == answered


async def test_raw_bytes_outside_the_map_are_never_written(rig):
    device, _ = await rig.device("keystep")
    (preset,) = parse(b'format = 1\nmodel = "keystep"\n[raw]\n3EC1 = "01"').presets
    with pytest.raises(UsageError, match="no address 3EC1"):
        await device.write(preset, 1)
    assert not changes(rig) and render([preset], ".syx") == b""


async def test_an_older_keystep_pro_is_read_and_written_without_what_it_lacks(rig):
    device, _ = await rig.device("keystep-pro", KeyStepProEmulator(old_firmware=True))
    start, preset = now(), await device.read(1)
    assert device.firmware == "2.0.1" and preset.is_whole and now() - start < 10
    assert "voice4.bend_range" in preset.values() and "track1.sends_program" not in preset.values()
    report = await device.write(made("keystep-pro", 1, global__brightness="High"), 1)
    assert report.status is Status.VERIFIED and "stayed unwritten" in report.verdict


@pytest.mark.parametrize("old_firmware", [False, True])
async def test_a_keystep_pro_that_falls_silent_is_not_taken_for_an_older_one(rig, old_firmware):
    device, plug = await rig.device("keystep-pro", KeyStepProEmulator(old_firmware))
    ignore(plug, lambda message: message[6] == 0x31 or any(m[6] == 0x31 for m in rig.sent))
    with pytest.raises(DeviceError, match="does not answer"):
        await device.read(1)


async def test_a_beatstep_pro_is_asked_six_at_a_time_and_again_for_what_was_lost(rig):
    device, plug = await rig.device("beatstep-pro")
    once = arturia("01 05 03 70")
    ignore(plug, lambda message: message in once and once.pop())
    image = await device.peek(device.model.area("slot", 5))
    assert bytes(image[at] for at in sorted(image)) == plug.emulator.memory["5"]
    assert len(rig.sent) == 358 + 1 and len(set(rig.sent_at)) == 60 + 1


async def test_a_beatstep_pro_is_never_sent_a_recall_or_a_store(rig):
    device, plug = await rig.device("beatstep-pro")
    await device.recall(3)
    assert "save the project on the panel" in (await device.store(9)).verdict
    assert plug.emulator.memory["9"] == plug.emulator.memory["3"]
    written = render([await device.read(9), await device.read(device.model.globals)], ".syx")
    assert {m[6] for m in rig.sent} == {1, 2} and set(written[6::12]) == {2}
    assert arturia("02 00 41 50 00")[0] not in written


@pytest.mark.parametrize("given", ["29.99", "300.01", "120.001", "fast", ""])
def test_a_tempo_out_of_range_is_refused(given):
    with pytest.raises(UsageError, match="30-300"):
        find_model("beatstep-pro").working.layout.by_id["project.tempo"].parse(given)


def project():
    """Of the size and shape of a real export."""
    values = json.loads(render([made("beatstep-pro")], ".beatsteppro"))
    for at in product([16, 21], range(104, 108), range(1, 17), range(1, 65)):
        values["_".join(map(str, at))] = at[2] * at[3] % 128
    for at in product([26], range(104, 108), range(1, 17), range(1, 17), range(1, 65)):
        values["_".join(map(str, at))] = 100 * (at[4] % at[3] == 0)
    return json.dumps({"device": values.pop("device"), **dict(sorted(values.items()))}, indent="\t")


def test_a_projects_sequences_survive_an_edit_of_its_control_map():
    contents = parse((text := project()).encode())
    assert "values of sequences (73,728)" in contents.notes[0] and len(text) > 1_500_000
    native = render(contents.presets, ".toml").replace(b"pad1.note = 36", b"pad1.note = 50")
    assert len(native) < 60_000
    edited = text.replace('"112_3": 36', '"112_3": 50').encode()
    assert render(parse(native).presets, ".beatsteppro") == edited


def test_an_export_with_no_sequences_comes_with_a_warning(tmp_path):
    (said,) = write_file(tmp_path / "a.beatsteppro", [made("beatstep-pro")])
    assert "no sequences" in said
    whole = parse(b'{"device": "BeatStepPro", "112_3": 36, "16_104_1_1": 60}').presets
    assert write_file(tmp_path / "b.beatsteppro", whole) == []


@pytest.mark.parametrize(
    "rest", ["", "not base 64", "eJyLjgUAARUAuQ==", "eJyrVkpUsqpWSlKyUkpWqq0FACA8BDo="]
)
def test_damaged_sequences_are_not_exported(rest):
    preset = replace(made("beatstep-pro"), info={"vendor_style": "", "vendor_rest": rest})
    with pytest.raises(UsageError, match="vendor_rest"):
        render([preset], ".beatsteppro")
