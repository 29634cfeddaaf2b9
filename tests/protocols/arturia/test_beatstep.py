import pytest

from knobdeck import Status, find_model
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.variation import randomize
from knobdeck.transfers.backup import back_up
from protocols.kit.emulator import EmulatedPorts
from tests.support.presets import made
from tests.support.rig import canned, hexes, ignore

MODEL = find_model("beatstep")
H = "F0 00 20 6B 7F 42"


def test_identity():
    reply = bytes.fromhex("F0 7E 00 06 02 00 20 6B 02 00 06 00 03 00 02 01 F7")
    assert MODEL.identify(reply).firmware == "1.2.0.3"


async def test_a_beatstep_pro_is_not_taken_for_one(rig):
    emulator = MODEL.emulator()
    emulator.ports = EmulatedPorts.single("Arturia BeatStep Pro")
    rig.plug(emulator)
    assert await rig.studio.scan() == []
    assert [problem.name for problem in rig.studio.problems] == ["beatstep-pro"]


async def test_the_logged_exchange(rig):
    device, plug = await rig.device("beatstep")
    await device.set({"encoder12.cc": 1})
    canned(plug, {f"{H} 01 00 03 2B F7": [f"{H} 02 00 03 2B 10 F7"]})
    assert await device.get("encoder12.cc") == {"encoder12.cc": 16}


@pytest.mark.parametrize(
    ("values", "bodies"),
    [
        ({"play.command": "pause"}, ["03 58 09"]),
        ({"pad1.mode": "silent", "pad1.on": 9}, ["01 70 01", "05 70 09"]),
        ({"level.mode": "nrpn", "level.step": "fine"}, ["01 30 04", "03 30 26"]),
        ({"global.channel": 2}, ["40 06 01"]),
        ({"global.pad_velocity_curve": "full"}, ["41 03 03"]),
        ({"global.knob_acceleration": "slow"}, ["41 04 00"]),
        ({"global.cv_gate_channel": "global"}, ["50 0C 41"]),
        ({"sequence.transpose": -12}, ["50 02 30"]),
        ({"sequence.step_size": "1/32"}, ["50 05 03"]),
        ({"sequence.length": 1}, ["50 06 01"]),
        ({"sequence.legato": "reset"}, ["50 09 02"]),
        ({"user_scale.f": True, "user_scale.b": True}, ["50 0A 35", "50 0B 2A"]),
        ({"step16.note": 1, "step1.on": False}, ["53 00 00", "52 0F 01"]),
    ],
)
async def test_write_frames(rig, values, bodies):
    device, _ = await rig.device("beatstep")
    await device.set(values)
    assert [m for m in rig.sent if m[6] == 2] == hexes(*(f"{H} 02 00 {b} F7" for b in bodies))


async def test_a_store_keeps_both_neighbours(rig):
    device, _ = await rig.device("beatstep")
    await device.store(9)
    assert sorted(entry.preset.area.slot for entry in rig.history()) == [8, 9, 10]
    assert bytes.fromhex(f"{H} 06 09 F7") in rig.sent


async def test_a_unit_without_a_memory_16_is_still_backed_up_and_written(rig, tmp_path):
    device, plug = await rig.device("beatstep")
    ignore(plug, lambda message: message[6:8] == b"\x05\x10")
    assert "slot 16" in (await back_up(device, tmp_path / "b")).notes[0]
    assert (await device.store(15)).status is Status.VERIFIED


async def test_its_settings_count_as_globals(rig):
    device, _ = await rig.device("beatstep")
    await device.set({"global.channel": 5})
    assert rig.history()[0].preset.values()["global.channel"] == 1
    varied = randomize(made("beatstep"), 1, 1).values()
    assert all(varied[k] == v for k, v in made("beatstep").values().items() if "global" in k)


def test_file_variants():
    preset = made("beatstep", step1__note=1)
    lines = [
        line.strip(", \t") for line in render([preset], ".beatstep").decode().splitlines()[1:-2]
    ]
    by_hand = "{" + ",".join(lines[::-1]) + "}"
    prefixed = by_hand.replace('"6_64"', '"global_6_64"').replace('"0_82"', '"global_0_82"')
    assert len(lines) == 258
    assert parse(by_hand.encode()).presets == parse(prefixed.encode()).presets == [preset]
    (short,) = parse(prefixed.replace('"12_80": 0,', "").encode()).presets
    assert len(short.image) == 256
    (odd,) = parse(by_hand.replace('"12_80": 0', '"12_80": 127').encode()).presets
    assert parse(render([odd], ".toml")).presets[0].values()["global.cv_gate_channel"] == 127


def test_sister_models_are_told_apart_in_sysex():
    presets = [made("beatstep", 3), made("minilab2", 2), made("beatstep"), made("minilab1", 4)]
    assert parse(render(presets, ".syx")).presets == presets


async def test_function_buttons_and_mmc_none(rig):
    device, _ = await rig.device("beatstep")
    await device.set({"cntrl_seq.mode": "control", "chan.mode": "note", "play.command": "none"})
    bodies = ("03 58 00", "01 5A 08", "01 5F 09")
    frames = hexes(*(f"F0 00 20 6B 7F 42 02 00 {body} F7" for body in bodies))
    assert [m for m in rig.sent if m[6] == 2] == frames
    assert len((await device.read()).image) == 257 + 36


async def test_a_unit_that_is_silent_on_its_function_buttons_is_still_read_whole(rig):
    device, plug = await rig.device("beatstep")
    ignore(plug, lambda message: message[6] == 1 and 0x5A <= message[9] <= 0x5F)
    preset = await device.read(2)
    assert (len(preset.image), preset.is_whole) == (257, True)
