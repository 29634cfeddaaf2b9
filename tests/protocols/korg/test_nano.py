"""The nano series on the wire."""

import asyncio
from pathlib import Path

import pytest

from knobdeck import DeviceError, PresetSelected, Status, UsageError, VerifyError, find_model
from knobdeck.devices.port_hints import models_named_by, named_ports
from knobdeck.emulation.wire import Faults
from knobdeck.files.writing import render
from knobdeck.midi.ports import PortList
from knobdeck.presets.description import describe
from knobdeck.transfers.backup import back_up
from tests.protocols.korg.dumps import KEY2_SCENE, KONTROL2_SCENE, PAD2_GLOBALS
from tests.support.desk import desk
from tests.support.presets import made
from tests.support.rig import canned, hexes, now

__all__ = ["desk"]

KONTROL2, PAD2 = "F0 42 40 00 01 13 00", "F0 42 40 00 01 12 00"
KEY2, KONTROL, STUDIO = "F0 42 40 00 01 11 01", "F0 42 40 00 01 04 00", "F0 42 40 00 01 37"
RECALLING = ["nanopad2", "nanokey2", "nanokontrol", "nanokontrol-studio"]


@pytest.mark.parametrize(
    ("model", "reply", "firmware", "channel"),
    [
        ("nanokontrol2", "F0 7E 00 06 02 42 13 01 00 00 03 00 01 00 F7", "1.03", 0),
        ("nanokontrol", "F0 7E 00 06 02 42 04 01 00 00 23 00 00 00 F7", "0.35", 0),
        ("nanokontrol-studio", "F0 7E 02 06 02 42 37 01 00 00 05 00 01 00 F7", "1.05", 2),
    ],
)
def test_real_identity_replies(model, reply, firmware, channel):
    identity = find_model(model).identify(bytes.fromhex(reply))
    assert (identity.firmware, identity.device_id) == (firmware, channel)


@pytest.mark.parametrize(
    ("port", "model"),
    [
        ("nanoKONTROL2:nanoKONTROL2 nanoKONTROL2 _ CTR 20:0", "nanokontrol2"),
        ("nanoKONTROL2 SLIDER/KNOB", "nanokontrol2"),
        ("nanoKONTROL 2", "nanokontrol"),
        ("nanoKONTROL SLIDER/KNOB", "nanokontrol"),
        ("nanoKONTROL Studio:nanoKONTROL Studio nanoKONTROL 24:0", "nanokontrol-studio"),
        ("nanoPAD2 PAD", "nanopad2"),
        ("nanoKEY2 KEYBOARD", "nanokey2"),
    ],
)
def test_a_port_names_one_model(port, model):
    assert [each.id for each in models_named_by(port)] == [model]


def test_the_two_ends_may_have_different_names():
    ports = PortList(("nanoKONTROL2 SLIDER/KNOB",), ("nanoKONTROL2 CTRL",))
    assert named_ports(find_model("nanokontrol2"), ports) == ports


async def test_the_vendor_editors_write_and_store(rig):
    device, plug = await rig.device("nanokontrol2")
    report = await device.set({"global.led_mode": "External"}, slot=1)
    changing = [m for m in rig.sent if m != bytes.fromhex(f"{KONTROL2} 1F 10 00 F7")]
    assert changing == hexes(KONTROL2_SCENE, f"{KONTROL2} 1F 11 00 F7")
    assert set(hexes(f"{KONTROL2} 5F 23 00 F7", f"{KONTROL2} 5F 21 00 F7")) < set(rig.received)
    assert (report.status, report.notes) == (Status.SENT, [])
    plug.emulator.power_cycle()
    plug.wire.faults = Faults(split=1)
    assert await device.get("global.led_mode") == {"global.led_mode": "External"}


async def test_a_real_nanopad2s_globals_are_read_and_go_back_with_their_fillers(rig):
    device, plug = await rig.device("nanopad2")
    assert plug.emulator.receive(bytes.fromhex(f"{PAD2} 1F 0E 00 F7")) == hexes(PAD2_GLOBALS)
    assert await device.get("global.tempo", "global.gate_speed", "global.y_cc") == {
        "global.tempo": "120.0",
        "global.gate_speed": "1/16",
        "global.y_cc": 2,
    }
    await device.set({"global.tempo": "299.9"})
    assert plug.emulator.memory["globals"][3:5] == bytes([0x0B, 0xB7])
    rig.forget_traffic()
    await device.set({"global.tempo": 120})
    assert bytes.fromhex(PAD2_GLOBALS) in rig.sent


async def test_a_nanokey2s_scene(rig):
    device, plug = await rig.device("nanokey2")
    plug.emulator.memory["working"][8] = 52
    assert await device.get("keys.transpose") == {"keys.transpose": -12}
    await device.set({"keys.transpose": 0})
    assert bytes.fromhex(KEY2_SCENE) in rig.sent
    assert plug.emulator.receive(bytes.fromhex(f"{KEY2} 1F 14 00 F7")) == hexes(
        f"{KEY2} 5F 23 00 F7"
    )


@pytest.mark.parametrize(
    ("model", "dump", "size", "store", "recall", "stored"),
    [
        ("nanopad2", f"{PAD2} 7F 70 40", 122, f"{PAD2} 1F 11 02 F7", f"{PAD2} 1F 14 02 F7",
         [f"{PAD2} 5F 4F 02 F7", f"{PAD2} 5F 21 00 F7"]),
        ("nanokontrol", f"{KONTROL} 7F 7F 02 02 26 40", 307, f"{KONTROL} 1F 11 02 F7",
         f"{KONTROL} 1F 14 02 F7", [f"{KONTROL} 5F 4F 02 F7", f"{KONTROL} 5F 21 00 F7"]),
        ("nanokontrol-studio", f"{STUDIO} 01 05 00 40", 651, f"{STUDIO} 02 00 00 11 02 F7",
         f"{STUDIO} 02 00 00 14 02 F7", [f"{STUDIO} 01 00 00 21 F7"]),
    ],
)  # fmt: skip
async def test_a_store_and_its_answers(rig, model, dump, size, store, recall, stored):
    device, plug = await rig.device(model)
    events = []
    device.events.connect(events.append)
    assert (await device.store(3)).status is Status.VERIFIED
    assert set(hexes(store, recall)) < set(rig.sent)
    assert {len(m) for m in rig.sent if m.startswith(bytes.fromhex(dump))} == {size}
    assert plug.emulator.receive(bytes.fromhex(store)) == hexes(*stored)
    assert events == [], "our own change of scene is not the player's"


async def test_the_studios_globals_and_mode(rig):
    device, plug = await rig.device("nanokontrol-studio")
    await device.set({"global.channel": 3})
    assert bytes.fromhex(f"{STUDIO} 01 00 00 0E F7") in rig.sent
    assert [len(m) for m in rig.sent if m.startswith(bytes.fromhex(f"{STUDIO} 14 01 00 51"))] == [
        158
    ]
    ask, normal = hexes("F0 42 42 00 01 37 01 00 00 12 F7", "F0 42 42 00 01 37 02 00 00 42 00 F7")
    assert plug.emulator.receive(ask) == [normal]


async def test_a_studio_may_answer_a_recall_with_its_scene_alone(rig):
    device, plug = await rig.device("nanokontrol-studio")
    receive = plug.emulator.receive
    plug.emulator.receive = lambda message: receive(message)[:1]
    assert (await device.read(4)).name == "Scene 4"


@pytest.mark.parametrize(
    ("model", "key"),
    [*((m, "global.channel") for m in ("nanokontrol2", "nanopad2", "nanokey2")),
     ("nanokontrol", "scene.channel")],
)  # fmt: skip
@pytest.mark.parametrize("acks_on_the_old", [False, True])
async def test_a_write_that_moves_the_channel_costs_no_time_out(rig, model, key, acks_on_the_old):
    device, plug = await rig.device(model)
    receive, start = plug.emulator.receive, now()
    if acks_on_the_old:
        plug.emulator.receive = lambda sent: [sent[:3] + reply[3:] for reply in receive(sent)]
    assert (await device.set({key: 10})).status is Status.VERIFIED
    assert (rig.sent[-2][:4], rig.sent[-1][:3]) == (b"\xf0\x42\x50\x00", b"\xf0\x42\x49")
    assert now() - start < 0.5


async def test_scenes_on_different_channels_are_backed_up(rig, tmp_path):
    device, plug = await rig.device("nanokontrol")
    for slot in "234":
        plug.emulator.memory[slot][12] = int(slot)
    before, start = plug.emulator.snapshot(), now()
    backup = await back_up(device, tmp_path / "b")
    assert (plug.emulator.snapshot(), plug.emulator.active) == (before, 3)
    assert "leaves the last one lit" in backup.notes[0] and now() - start < 0.5


async def test_a_channel_that_moved_unheard_is_found(rig):
    device, plug = await rig.device("nanokontrol2")
    plug.emulator.memory["working"][0] = 6
    assert await device.get("global.channel") == {"global.channel": 7}


async def test_the_scene_button_is_followed_to_its_channel(rig):
    device, plug = await rig.device("nanokontrol")
    plug.emulator.memory["2"][12], events = 5, []
    device.events.connect(events.append)
    plug.wire.from_panel(plug.emulator.press_scene())
    await asyncio.sleep(0.1)
    start = now()
    assert (events, await device.get("name")) == ([PresetSelected(2)], {"name": "Scene 2"})
    assert now() - start < 0.5


@pytest.mark.parametrize("model", RECALLING)
async def test_a_slot_that_holds_the_mark_is_still_read(rig, model):
    device, plug = await rig.device(model)
    at = device.model.marker.field.address
    plug.emulator.memory["1"][at] = 101
    assert (await device.read(1)).image[at] == 101
    assert all(map(device.model.marker.type.allows, range(101, 107)))


@pytest.mark.parametrize(
    ("model", "enter"),
    [
        ("nanokontrol2", f"{KONTROL2} 00 00 01 F7"),
        ("nanokontrol-studio", f"{STUDIO} 02 00 00 00 01 F7"),
    ],
)
async def test_native_mode_is_told_and_stops_writes(rig, model, enter):
    device, plug = await rig.device(model)
    assert device.presence.details == {"Mode": "normal"}
    scene = bytes(plug.emulator.memory["working"])
    plug.wire.from_panel(plug.emulator.receive(bytes.fromhex(enter)))
    with pytest.raises(DeviceError, match="is in native mode"):
        await device.get("knob1.cc")
    assert device.presence.details["Mode"].startswith("native")
    # A unit that does send its scene in native mode is not written to either.
    request = next(m for m in rig.sent if b"\x10" in m[7:])
    plug.emulator.is_native = False
    dump, plug.emulator.is_native = plug.emulator.receive(request)[0], True
    canned(plug, {request.hex(): [dump.hex()]})
    with pytest.raises(DeviceError, match="is in native mode"):
        await device.set({"knob1.cc": 1})
    assert (max(map(len, rig.sent)), plug.emulator.memory["working"]) == (11, scene)
    plug.emulator.power_cycle()
    plug.emulator.receive = type(plug.emulator).receive.__get__(plug.emulator)
    assert (await device.set({"knob1.cc": 1})).status is Status.VERIFIED


async def test_nak_and_write_error_are_named(rig):
    device, plug = await rig.device("nanokontrol2")
    plug.emulator.is_worn_out = True
    with pytest.raises(VerifyError, match="did not store slot 1: it answered Write error"):
        await device.store(1)
    canned(plug, {KONTROL2_SCENE: [f"{KONTROL2} 5F 24 00 F7"]})
    with pytest.raises(VerifyError, match="did not take its working preset: it answered NAK"):
        await device.set({"global.led_mode": "External"})
    canned(plug, {f"{KONTROL2} 1F 10 00 F7": [f"{KONTROL2} 5F 24 00 F7"]})
    with pytest.raises(DeviceError, match=r"refused to send its working preset \(NAK\)"):
        await device.get()


async def test_a_pads_bits_and_its_other_spellings_are_kept(rig):
    device, plug = await rig.device("nanopad2")
    scene = plug.emulator.memory["working"]
    assert scene[:6] == bytes.fromhex("48 25 80 80 80 10")
    scene[0], scene[2] = 0x4C, 0xFF
    await device.set({"pad1.note3": "C3", "pad2.option": "Toggle", "pad3.mode": "Off"})
    assert await device.get("pad1.option", "pad1.note2") == {
        "pad1.option": "Toggle",
        "pad1.note2": "None",
    }
    assert (scene[:6], scene[6], scene[12]) == (bytes.fromhex("4C 25 FF 3C 80 10"), 0x4A, 0x08)


async def test_the_nanokontrol2_is_never_asked_to_recall(rig):
    device, _ = await rig.device("nanokontrol2")
    for refused in (device.recall(1), device.read(1)):
        with pytest.raises(UsageError):
            await refused
    assert rig.sent == []


def test_a_raw_recall_for_the_nanokontrol2_is_a_hazard(run, desk):
    desk.plug("nanokontrol2")
    Path("a.syx").write_bytes(recall := bytes.fromhex(f"{KONTROL2} 1F 14 00 F7"))
    result = run("send a.syx --yes")
    assert (result.status, desk.sent(recall)) == (2, [])
    assert "a recall command that it lacks" in result.err


def test_a_nanokontrol2s_owner_is_told_what_lasts(run, desk):
    unit = desk.plug("nanokontrol2")
    backup = run("backup nanokontrol2 b")
    assert "slot 1, which cannot be read" in backup.out + backup.err
    assert run("set nanokontrol2 knob1.cc=99 --slot 1 --yes").status == 0
    restored = run("restore nanokontrol2 b --slot working --yes")
    assert "knobdeck store nanokontrol2 1" in restored.out + restored.err
    assert (unit.memory["working"][12], unit.memory["1"][12]) == (16, 99)
    assert run("load nanokontrol2 b/working.toml --slot 1 --yes").status == 0
    assert unit.memory["1"] == unit.memory["working"]


@pytest.mark.parametrize("line", ["nanokontrol2 b", "nanokontrol2 b --slot 1", "--all b"])
@pytest.mark.parametrize("playing", [16, 99])
def test_a_nanokontrol2s_restore_outlasts_the_power(run, desk, line, playing):
    unit = desk.plug("nanokontrol2")
    assert run("backup --all b").status == 0
    unit.memory["1"][12], unit.memory["working"][12] = 99, playing
    restored = run(f"restore {line} --yes")
    assert (restored.status, "verified" in restored.out) == (0, False)
    assert "slot 1: " in restored.out
    assert desk.history()["working"].values()["knob1.cc"] == playing
    unit.power_cycle()
    assert unit.memory["working"][12] == 16


def test_a_folder_with_a_nanokontrol2s_slot_is_restored(run, desk):
    unit = desk.plug("nanokontrol2")
    Path("b").mkdir()
    Path("b/a.syx").write_bytes(render([made("nanokontrol2", 1, knob1__cc=99)], ".syx"))
    assert run("restore nanokontrol2 b --yes").status == 0
    assert unit.memory["1"][12] == 99


@pytest.mark.parametrize("echo", [False, True])
def test_a_request_is_sent_on_the_units_channel(run, desk, echo):
    unit = desk.plug("nanokontrol2")
    unit.memory["working"][0] = 5
    desk.prepare = lambda: setattr(desk.plugs["nanokontrol2"].wire, "faults", Faults(echo=echo))
    result = run(f"receive a.syx --device nanokontrol2 --request '{KONTROL2} 1F 10 00 F7'")
    assert (result.status, "Left out" in result.err) == (0, False)
    dump = Path("a.syx").read_bytes()
    assert (dump[:13].hex(" "), len(dump)) == ("f0 42 45 00 01 13 00 7f 7f 02 03 05 40", 402)


def test_a_bank_from_another_channel_is_sent_on_the_units(run, desk):
    unit = desk.plug("nanokontrol")
    unit.memory["working"][12] = 7
    bank = [made("nanokontrol", n, scene__channel=10 + n, name=f"New {n}") for n in (1, 2)]
    Path("a.syx").write_bytes(render(bank, ".syx"))
    assert run("send a.syx --yes").status == 0
    assert [unit.memory[slot][:5] for slot in "123"] == [b"New 1", b"New 2", b"Scene"]
    assert desk.history().keys() == {"working", "slot-001", "slot-002"}


@pytest.mark.parametrize(
    ("model", "values", "words"),
    [
        ("nanokontrol2", {}, "knobs 1-8 send CC 16-23 on channel 1"),
        ("nanokontrol2", {"global__control_mode": "Live"}, "it is in Live mode"),
        ("nanopad2", {"pad3__note2": 60, "pad3__note3": 64}, "pad 3 sends 3 notes at once"),
        ("nanopad2", {"pad1__mode": "Program"}, "pad 1 sends program 37"),
        ("nanokey2", {"keys__transpose": -2}, "the keys play on channel 1, 2 semitones down"),
        ("nanokontrol", {"play__mode": "MMC"}, "the play button sends MMC play"),
        ("nanokontrol-studio", {"jog__mode": "Inc/Dec 2"}, "the jog wheel sends CC 83 and 85"),
    ],
)
def test_descriptions(model, values, words):
    assert words.lower() in str(describe(made(model, **values))).lower()
