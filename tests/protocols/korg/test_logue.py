"""The three synths on the wire, against Korg's frames and owners' captures."""

import asyncio

import pytest

from knobdeck import Preset, Status, UsageError, VerifyError, find_model
from knobdeck.devices.port_hints import named_ports, socket_ports
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.midi.ports import PortList
from protocols.catalog import MODELS
from protocols.kit.files import Does
from tests.support.presets import made
from tests.support.rig import canned, hexes


def starts(messages, size=9):
    return [message[:size].hex(" ").upper() for message in messages]


async def test_the_captured_identity_is_firmware_1_21(rig):
    plug = rig.plug("minilogue")
    canned(plug, {"F0 7E 7F 06 01 F7": ["F0 7E 00 06 02 42 2C 01 00 00 01 00 15 00 F7"]})
    device = await rig.studio.connect("minilogue")
    assert (device.firmware, "MIDI 2" in device.output) == ("1.21", True)


@pytest.mark.parametrize(
    ("model", "send", "listen", "others"),
    [
        ("minilogue-xd", "minilogue xd SOUND", "minilogue xd KBD/KNOB", ["minilogue xd MIDI OUT"]),
        ("minilogue", "MIDIOUT2 (minilogue)", "MIDIIN2 (minilogue)", ["minilogue"]),
        ("minilogue", *["minilogue:minilogue MIDI 2 20:1"] * 2,
         ["minilogue:minilogue MIDI 1 20:0"]),
        ("minilogue-xd", *["minilogue xd:minilogue xd minilogue xd _ SOU 24:1"] * 2,
         ["minilogue xd:minilogue xd minilogue xd _ MID 24:0"]),
    ],
)  # fmt: skip
def test_the_synth_is_the_second_cable_and_the_first_is_a_din_socket(model, send, listen, others):
    ports = PortList((*others, listen), (*others, send))
    named = {e.id: found for e in MODELS.entries if any(found := named_ports(e, ports))}
    assert named == {model: PortList((listen,), (send,))}
    assert socket_ports(ports) == PortList(tuple(others), tuple(others))


@pytest.mark.parametrize(
    ("model", "slot", "request_", "answer", "size"),
    [
        ("minilogue", None, "F0 42 30 00 01 2C 10 F7", "F0 42 30 00 01 2C 40 00 50 52 4F 47", 520),
        ("minilogue", 50, "F0 42 30 00 01 2C 1C 31 00 F7",
         "F0 42 30 00 01 2C 4C 31 00 00 50 52 4F 47", 522),
        ("monologue", 100, "F0 42 30 00 01 44 1C 63 00 F7", "F0 42 30 00 01 44 4C 63 00", 522),
        ("minilogue-xd", None, "F0 42 30 00 01 51 10 F7", "F0 42 30 00 01 51 40", 1179),
        ("minilogue-xd", 500, "F0 42 30 00 01 51 1C 73 03 F7", "F0 42 30 00 01 51 4C 73 03", 1181),
    ],
)  # fmt: skip
async def test_a_change_is_one_whole_dump_to_its_own_place(
    rig, model, slot, request_, answer, size
):
    device, plug = await rig.device(model)
    before = plug.emulator.snapshot()
    assert (await device.set({"name": "Mine"}, slot=slot)).status is Status.VERIFIED
    (dump,) = (message for message in rig.sent if message != bytes.fromhex(request_))
    assert (dump.startswith(bytes.fromhex(answer)), len(dump)) == (True, size)
    assert dump[:6] + b"\x23\xf7" in rig.received
    assert [k for k, v in plug.emulator.snapshot().items() if v != before[k]] == [
        str(slot or "working")
    ]


@pytest.mark.parametrize(("status", "words"), [(0x24, "a load error"), (0x26, "a format error")])
async def test_a_refusal_is_a_failure(rig, status, words):
    device, plug = await rig.device("monologue")
    receive = plug.emulator.receive
    plug.emulator.receive = lambda m: [m[:6] + bytes([status, 0xF7])] if m[99:] else receive(m)
    with pytest.raises(VerifyError, match=f"refused slot 3: {words}"):
        await device.set({"drive": 1}, slot=3)


@pytest.mark.parametrize(
    ("model", "slot", "sent"),
    [
        ("minilogue", 101, ["B0 00 00", "B0 20 01", "C0 00"]),
        ("monologue", 100, ["C0 63"]),
        ("minilogue-xd", 500, ["B0 00 00", "B0 20 04", "C0 63"]),
    ],
)
async def test_a_recall_selects_the_program_or_else_sends_it(rig, model, slot, sent):
    device, plug = await rig.device(model)
    assert (await device.recall(slot)).status is Status.VERIFIED
    assert [m for m in rig.sent if m[0] < 0xF0] == hexes(*sent)
    await device.set({"global.receive_program" if "xd" in model else "global.receive_short": False})
    assert (await device.recall(2)).status is Status.VERIFIED
    assert plug.emulator.memory["working"] == plug.emulator.memory["2"]


async def test_it_follows_a_change_of_channel(rig):
    device, plug = await rig.device("minilogue")
    assert (await device.set({"global.midi_channel": 6})).status is Status.VERIFIED
    plug.emulator.memory["globals"][17] = 9
    assert await device.get("name") == {"name": "Amber Brass"}
    assert rig.sent[-1] == bytes.fromhex("F0 42 39 00 01 2C 10 F7")


@pytest.mark.parametrize("size", [32, 63, 70])
async def test_the_xds_settings_go_back_at_whatever_length_they_came(rig, size):
    emulator = find_model("minilogue-xd").emulator()
    held = emulator.memory["globals"] = (emulator.memory["globals"] + b"\xaa" * 7)[:size]
    expected = held[:4] + b"\xce" + held[5:]
    device, _ = await rig.device("minilogue-xd", emulator)
    assert (await device.set({"global.master_tune": -50})).status is Status.VERIFIED
    assert held == expected


async def test_an_xd_that_converts_an_old_program_has_still_taken_it(rig):
    device, plug = await rig.device("minilogue-xd")
    old = made("minilogue-xd", name="Old")
    assert (await device.write(old)).verdict.startswith("verified. The xd turned the old")
    assert (await device.read()).image[161] == ord("Q")
    assert "The xd turned" not in (await device.write(old, 9)).verdict
    assert (await device.recall(9)).verdict == "verified."
    after_the_change = rig.sent[rig.sent.index(b"\xc0\x08") + 1 :]
    assert set(starts(after_the_change)) == {"F0 42 30 00 01 51 10 F7"}
    memory = plug.emulator.memory
    assert (memory["working"][160:164], memory["9"][160:164]) == (b"SQ\xff\xff", b"SEQD")
    editor = DeviceEditor(device)
    await editor.load()
    editor.preset.stored |= {161: ord("Q"), 162: 0xFF, 163: 0xFF}
    assert editor.preset.changes == 0


async def test_a_program_without_its_marks_is_not_sent(rig):
    device, _ = await rig.device("minilogue-xd")
    with pytest.raises(UsageError, match="lacks the mark"):
        await device.write(Preset(device.model, device.model.working, {157: 0}), 1)
    assert max(map(len, rig.sent)) == 10


async def test_a_step_that_is_switched_on_for_the_first_time_sounds(rig):
    device, plug = await rig.device("minilogue")
    await device.set({"step2.on": True, "step1.on": False}, slot=40)
    assert plug.emulator.memory["40"][108:112] + plug.emulator.memory["40"][148:160:4] == bytes(
        [2, 0, 2, 0, 60, 100, 0x80 + 54]
    )
    await device.set({"step2.note": "E3", "step2.velocity2": 80, "step2.trigger": False}, slot=40)
    await device.set({"step2.on": False}, slot=40)
    await device.set({"step2.on": True}, slot=40)
    assert await device.get("step2.note*", "step2.trigger", slot=40) == {
        "step2.note": 64, "step2.note2": 60, "step2.trigger": False,
    }  # fmt: skip


async def test_a_knob_is_set_by_what_it_means_in_its_mode(rig):
    device, _ = await rig.device("minilogue")
    with pytest.raises(UsageError, match=r"only while voice\.mode is Chord"):
        await device.set({"voice.chord": "m7"})
    report = await device.set({"voice.mode": "Chord", "voice.chord": "m7"})
    assert report.status is Status.VERIFIED
    assert await device.get("voice.chord", "voice.depth") == {
        "voice.chord": "m7",
        "voice.depth": 402,
    }


@pytest.mark.parametrize(
    ("model", "messages", "expected"),
    [
        ("minilogue", ["B0 2B 40", "B0 2C 7F", "B0 30 54", "B0 32 40", "B1 22 00"],
         {"filter.cutoff": 512, "filter.resonance": 1023, "vco1.octave": "4'",
          "vco1.wave": "Triangle", "vco1.pitch": 512}),
        ("monologue", ["B0 3C 7F", "B0 1C 01"], {"vco2.sync_ring": "Sync", "drive": 8}),
        ("minilogue-xd", ["B0 3F 05", "B0 2B 40", "B0 50 7F", "B0 35 40", "B0 67 7F", "B0 36 01"],
         {"filter.cutoff": 517, "vco2.sync": True, "multi.vpm": "Throat", "multi.noise": "High",
          "multi.vpm_shape": 8}),
        ("minilogue-xd",
         ["B0 62 10", "B0 06 02", "B0 62 3F", "B0 06 78", "B0 62 30", "B0 06 70", "B0 62 23",
          "B0 3F 01", "B0 06 10", "B0 62 01", "B0 06 55"],
         {"voice.mode": "Chord", "level": 132, "micro_tuning": "User Scale 1",
          "joystick.up_range": 29, "name": "Umber Brass"}),
    ],
)  # fmt: skip
async def test_the_screen_follows_the_panel(rig, model, messages, expected):
    device, plug = await rig.device(model)
    await (editor := DeviceEditor(device)).load()
    plug.wire.from_panel(hexes(*messages))
    await asyncio.sleep(0.1)
    values = editor.as_preset(editor.preset).values()
    assert {name: values[name] for name in expected} == expected


@pytest.mark.parametrize(("model", "slot"), [("minilogue", 150), ("monologue", 7)])
async def test_the_screen_follows_a_program_change(rig, model, slot):
    device, plug = await rig.device(model)
    await (editor := DeviceEditor(device)).load()
    plug.wire.from_panel(plug.emulator.select(slot))
    await asyncio.sleep(0.1)
    assert (editor.mirror.origin.slot, editor.mirror.stale) == (slot, True)


@pytest.mark.parametrize(
    ("model", "body", "does"),
    [
        ("minilogue-xd", "51 1B 04 00", [Does.HAZARD]), ("minilogue-xd", "51 1D 04", [Does.HAZARD]),
        ("minilogue-xd", "51 4A 04 00 00", [Does.HAZARD]), ("minilogue-xd", "51 1C 00 00", []),
        ("monologue", "44 44 05 00", [Does.HAZARD]), ("monologue", "44 45 7F 00", [Does.WRITE]),
        ("monologue", "44 14 00", []),
    ],
)  # fmt: skip
def test_what_no_backup_holds_is_a_hazard_to_change(model, body, does):
    meaning = find_model(model).sysex.decode(bytes.fromhex(f"F0 42 35 00 01 {body} F7"))
    assert [effect.does for effect in meaning.effects or ()] == does


def test_erasing_plug_ins_needs_force_and_a_files_channel_is_rewritten(run, tmp_path):
    (tmp_path / "erase.syx").write_bytes(bytes.fromhex("F0 42 30 00 01 51 1D 04 F7"))
    refused = run("send erase.syx --device minilogue-xd --demo --yes")
    assert (
        refused.status and "erase its user oscillators" in refused.err and "--force" in refused.err
    )
    theirs = made("minilogue", name="Theirs")
    (message,) = theirs.model.sysex.encode(theirs.area, theirs.image, {"syx_channel": "12"})
    (tmp_path / "theirs.syx").write_bytes(message)
    assert message[2] == 0x3B
    assert run("send theirs.syx --device minilogue --demo").status == 0
    assert run("get minilogue name --demo --json").values == {"name": "Theirs"}


def test_the_route_that_can_cut_the_link_is_warned_of(run):
    assert "DIN sockets go dead" in run("set monologue global.midi_route=USB --demo").err
    assert "DIN" not in run("set monologue global.midi_route=USB+MIDI --demo").err
