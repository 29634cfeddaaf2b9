"""Literal frames in both directions, and each unit's quirks."""

import asyncio

import pytest

from knobdeck import MODELS, Status, UsageError, describe, find_model
from knobdeck.devices.port_hints import bears_name, named_ports, socket_ports
from knobdeck.files.reading import parse
from knobdeck.midi.ports import PortList
from knobdeck.presets.preset import new_preset
from protocols.catalog.akai import ENTRIES
from tests.protocols.akai import frames as f
from tests.support.presets import made
from tests.support.rig import canned, hexes, now

SERIAL = " 41" * 15
# The request, the reply, how the write differs from it, and some of its values.
PROGRAMS = {
    "mpk-mini2": (
        "F0 47 00 26 66 00 01 04 F7", f.MK2_REPLY, "00 26 64",
        {"pads.channel": 10, "arp.active": True, "arp.mode": "Inclusive", "arp.tempo": 128,
         "arp.octaves": 2, "arp.swing": "50%", "joystick_x.mode": "Pitch bend",
         "joystick_y.cc": 30, "joystick_y.cc2": 31, "pad9.note": 68, "knob8.cc": 27,
         "keys.transpose": 0},
    ),
    "mpk-mini3": (
        "F0 47 7F 49 66 00 01 01 F7", f.MK3_REPLY, "7F 49 64",
        {"name": "PGM:MPC", "pads.aftertouch": "Channel", "arp.division": "1/16", "arp.swing": 50,
         "arp.tempo": 120, "pad16.note": 51, "pad16.program": 15, "pad16.cc": 31, "knob1.cc": 70,
         "knob1.name": "QLINK5", "knob8.option": "Absolute", "knob8.max": 127, "keys.octave": 0},
    ),
    "mpk-mini1": (
        "F0 47 7F 7C 63 00 01 01 F7", f.patched(f.MK1_WRITE, 4, "63"), "7F 7C 61",
        {"pads.channel": 10, "arp.clock": "External", "arp.division": "1/16", "arp.tempo": 120,
         "pad13.cc": 35, "pad13.program": 12, "knob5.cc": 13},
    ),
    "mpk-mini-plus": (
        "F0 47 7F 54 66 00 01 02 F7", f.patched(f.PLUS_WRITE, 4, "67 16 4E 02"), "7F 54 64",
        {"name": "Bitwig", "pads.aftertouch": "Polyphonic", "transport.option": "On/Off",
         "arp.division": "1/8", "arp.gate": 50, "repeat.division": "1/16", "cv.bend": 2,
         "cv.clock_in": "1", "cv.clock_out": "1/16", "scale.type": "Major", "joystick_x.cc": 10,
         "joystick_y.cc": 11, "pad1.note": 36, "pad1.on_color": "Azure", "pad1.color": "Orange"},
    ),
    "lpd8": (
        "F0 47 7F 75 63 00 01 04 F7", f.LPD8_REPLY, "7F 75 61",
        {"pads.channel": 1, "pad2.note": 37, "pad2.program": 1, "pad2.cc": 10, "knob8.cc": 8},
    ),
    "lpd8-mk2": (
        "F0 47 7F 4C 03 00 01 02 F7", f.patched(f.LPD8_MK2_REPLY, 7, "02"), "7F 4C 01",
        {"pads.full_level": False, "pad2.cc": 13, "pad2.program": 1, "pad2.channel": 10,
         "pad8.color": "Red", "pad8.on_color": "Blue", "knob8.cc": 77, "knob8.channel": "Global"},
    ),
    "lpk25": (
        "F0 47 7F 76 63 00 01 04 F7", f.LPK25_REPLY, "7F 76 61",
        {"keys.channel": 1, "arp.mode": "Random", "arp.division": "1/16T", "arp.taps": 3},
    ),
    "midimix": (
        "F0 47 00 31 66 00 01 F7", f.MIDIMIX_REPLY, "00 31 64",
        {"knob1.cc": 16, "knob2.cc": 20, "knob9.cc": 17, "knob24.cc": 60, "slider9.cc": 62,
         "mute8.note": 22, "rec1.note": 3, "solo1.note": 2},
    ),
    "mpd218": (
        "F0 47 00 34 12 00 01 01 F7", f.MPD218_DUMP, "00 34 10",
        {"name": "chroma10", "repeat.tempo": 128, "repeat.swing": "50%", "pad1.channel": 10,
         "pad2.note": 37, "pad1.aftertouch": "Channel", "knob1.channel": 1, "knob2.cc": 9},
    ),
}  # fmt: skip


def slot_of(model_id):
    return 1 if model_id == "midimix" else PROGRAMS[model_id][1][7]


def writes(rig):
    return [message for message in rig.sent if len(message) > 9]


@pytest.mark.parametrize("model_id", PROGRAMS)
async def test_a_reply_is_read(rig, model_id):
    request, reply, _, values = PROGRAMS[model_id]
    device, plug = await rig.device(model_id)
    canned(plug, {request: [reply.hex()]})
    assert await device.get(*values, slot=slot_of(model_id)) == values
    assert rig.sent == hexes(request)


@pytest.mark.parametrize("model_id", PROGRAMS)
async def test_a_program_is_written_whole_and_then_left_in_peace(rig, model_id):
    _, reply, header, _ = PROGRAMS[model_id]
    device, plug = await rig.device(model_id)
    plug.emulator.memory[str(slot := slot_of(model_id))][0] ^= 1
    assert (await device.write(parse(reply).presets[0], slot)).status is Status.VERIFIED
    assert writes(rig) == [f.patched(reply, 2, header)]
    at = rig.sent.index(writes(rig)[0])
    assert rig.sent_at[at + 1] - rig.sent_at[at] > 0.299
    assert rig.received[-1][3:] == reply[3:]


@pytest.mark.parametrize(
    ("model_id", "frame"),
    [("mpk-mini3", f.MK3_REPLY), ("lpd8-mk2", f.LPD8_MK2_REPLY), ("midimix", f.MIDIMIX_REPLY)],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_defaults_are_the_factorys(model_id, frame):
    def unnamed(preset):
        return {key: value for key, value in preset.values().items() if not key.endswith("name")}

    assert unnamed(new_preset(find_model(model_id))) == unnamed(parse(frame).presets[0])


@pytest.mark.parametrize(
    ("model_id", "rest", "firmware"),
    [
        ("mpk-mini2", f"26 00 19 00 22 00 22 {'00' * 7} 04 00 04 00 03 00 78 00 2C 2D 2E 2F 30",
         "0.022"),
        ("mpk-mini3", f"49 00 19 00 01 02 06 00 00 00 00 00 {SERIAL} 00", "1.26"),
        ("mpk-mini-plus", "54 00 19 00 01 01 03" + " 00" * 21, "1.13"),
        ("lpd8", "75 00 19 00 00 00 66 7F" + " 00" * 20, "102"),
        ("lpk25", "76 00 19 00 00 00 65 00 00 00 00 00" + " 01" * 9 + " 11" * 7, "101"),
        ("lpd8-mk2", "4C 00 19 02 49 00 00 7F 00 00 00 00 0A 04" + " 41" * 13 + " 00", None),
        ("midimix", f"31 00 19 00 00 00 11 00 00 00 00 00 {SERIAL} 00", "11"),
        ("mpd218", f"34 00 19 00 01 00 01 00 00 7F 7F 7F {SERIAL} 00", None),
    ],
)  # fmt: skip
def test_identities(model_id, rest, firmware):
    model, (reply,) = find_model(model_id), hexes(f"F0 7E 00 06 02 47 {rest} F7")
    assert [model.probe] == hexes("F0 7E 7F 06 01 F7")
    assert model.identify(reply).firmware == firmware
    (emulated,) = model.emulator().receive(model.probe)
    assert len(emulated) == len(reply) == 35 - (model_id == "mpk-mini2")


@pytest.mark.parametrize(
    ("port", "model_id"),
    [
        ("MPK mini:MPK mini MIDI 1 32:0", "mpk-mini1"), ("MPK mini", "mpk-mini1"),
        ("MPK mini 2", "mpk-mini1"), ("MPKmini2:MPKmini2 MIDI 1 20:0", "mpk-mini2"),
        ("MPK Mini Mk II", "mpk-mini2"), ("MPK mini 3:MPK mini 3 MIDI 1 20:0", "mpk-mini3"),
        ("2- MPK mini 3 1", "mpk-mini3"), ("MPK mini Plus Anschluss 1", "mpk-mini-plus"),
        ("LPD8 0", "lpd8"), ("LPD8 mk2:LPD8 mk2 MIDI 1 24:0", "lpd8-mk2"), ("LPK25", "lpk25"),
        ("MIDI Mix:MIDI Mix MIDI 1 24:0", "midimix"), ("MPD218 Port A", "mpd218"),
        ("MPK mini Play", None), ("MPK mini IV MIDI Port", None), ("MPK mini Plus II", None),
        ("LPK25 mk2", None),
    ],
)  # fmt: skip
def test_port_names(port, model_id):
    assert [e.id for e in ENTRIES if bears_name(e, port)] == [model_id] * bool(model_id)


@pytest.mark.parametrize(
    "ports",
    [
        tuple(f"MPK mini Plus:MPK mini Plus MIDI {n} 20:{n - 1}" for n in (1, 2)),
        ("MPK mini Plus Puerto 1", "MPK mini Plus Puerto 2"),
        ("MPK mini Plus 2", "MIDIIN2 (MPK mini Plus) 3"),
    ],
)
def test_the_second_port_of_the_plus_is_a_socket(ports):
    both = PortList(ports, ports)
    assert named_ports(MODELS.entry("mpk-mini-plus"), both) == PortList(ports[:1], ports[:1])
    assert socket_ports(both) == PortList(ports[1:], ports[1:])


@pytest.mark.parametrize(
    ("model_id", "header"),
    [("mpk-mini1", "7F 7C"), ("mpk-mini2", "00 26"), ("mpk-mini3", "7F 49"), ("lpd8", "7F 75"),
     ("lpk25", "7F 76")],
)  # fmt: skip
async def test_a_recall_selects_the_program(rig, model_id, header):
    device, plug = await rig.device(model_id)
    await device.recall(2)
    assert bytes.fromhex(f"F0 47 {header} 62 00 01 02 F7") in rig.sent
    assert plug.emulator.selected == 2


@pytest.mark.parametrize(
    ("model_id", "question", "answer"),
    [
        ("mpk-mini2", "F0 47 00 26 68 00 00 F7", "F0 47 00 26 69 00 01 04 F7"),
        ("lpd8", "F0 47 7F 75 64 00 00 F7", "F0 47 7F 75 64 00 01 04 F7"),
        ("lpk25", "F0 47 7F 76 64 00 00 F7", "F0 47 7F 76 64 00 01 04 F7"),
        ("lpd8-mk2", "F0 47 7F 4C 04 00 00 F7", "F0 47 7F 4C 04 00 01 04 F7"),
    ],
)
async def test_asking_for_the_selected_program(rig, model_id, question, answer):
    device, plug = await rig.device(model_id)
    plug.emulator.choose(4)
    assert (await device.selected_slot()).slot == 4
    assert (rig.sent, rig.received) == (hexes(question), hexes(answer))


@pytest.mark.parametrize(
    "model_id", ["mpk-mini1", "mpk-mini3", "mpk-mini-plus", "midimix", "mpd218"]
)
async def test_the_others_are_never_asked(rig, model_id):
    device, _ = await rig.device(model_id)
    assert (await device.selected_slot(), rig.sent) == (None, [])


@pytest.mark.parametrize("model_id", ["lpd8", "lpk25", "mpk-mini1", "mpd218"])
async def test_nothing_reaches_program_0(rig, model_id):
    device, _ = await rig.device(model_id)
    for work in (device.get(), device.read(), device.write(made(model_id)), device.store(1)):
        with pytest.raises(UsageError, match="no working preset"):
            await work
    assert rig.sent == []


async def test_the_lpd8_mk2_takes_any_colour_and_its_full_level_is_inverted(rig):
    device, _ = await rig.device("lpd8-mk2")
    await device.set({"pad1.color": "#ADD8E6", "pads.full_level": True}, slot=2)
    (write,) = writes(rig)
    assert (write[10], [write[16:22]]) == (0, hexes("01 2D 01 58 01 66"))


async def test_the_lpd8_mk2_plays_a_store_to_its_selected_program_only(rig):
    device, plug = await rig.device("lpd8-mk2")
    memory = plug.emulator.memory
    plug.emulator.choose(3)
    await device.set({"pad1.note": 70}, slot=2)
    assert memory["working"] == memory["3"]
    await device.set({"pad1.note": 71}, slot=3)
    assert [message[7] for message in writes(rig)] == [2, 3, 0]
    assert memory["working"][4] == 71


async def test_the_lpd8_mk2_is_asked_one_thing_at_a_time(rig):
    device, plug = await rig.device("lpd8-mk2")
    requests = [bytes.fromhex(f"F0 47 7F 4C 03 00 01 0{n} F7") for n in (1, 2, 3, 4)]
    start = now()
    await asyncio.gather(*(device.get(slot=n) for n in (1, 2, 3, 4)))
    assert rig.sent == requests and now() - start < 0.1
    await asyncio.sleep(1)
    assert [len(plug.emulator.receive(each)) for each in requests] == [1, 0, 0, 0]


async def test_the_mk3_has_clock_inside_its_reply_and_any_value_for_on(rig):
    device, plug = await rig.device("mpk-mini3")
    plug.emulator.memory["working"][20] = 127
    assert 0xF8 in plug.emulator.receive(bytes.fromhex("F0 47 7F 49 66 00 01 00 F7"))[0]
    assert await device.get("arp.active") == {"arp.active": True}
    await device.set({"pad1.note": 1})
    assert writes(rig)[0][7] == 0 and writes(rig)[0][28] == 127


async def test_the_plus_keeps_its_sequences(rig):
    device, plug = await rig.device("mpk-mini-plus")
    before, new = plug.emulator.snapshot(), new_preset(device.model)
    await device.set({"scale.key": "F#"})
    for slot in (None, 5):
        await device.write(new, slot)
    assert [len(message) for message in writes(rig)] == [2902] * 3
    assert plug.emulator.memory["5"] != before["5"]
    for name, held in plug.emulator.snapshot().items():
        assert held[335 - 8 :] == before[name][335 - 8 :] and any(held[335 - 8 :])


async def test_the_plus_may_answer_with_the_command_of_its_write(rig):
    device, plug = await rig.device("mpk-mini-plus")
    canned(plug, {"F0 47 7F 54 66 00 01 00 F7": [f.PLUS_WRITE.hex()]})
    assert await device.get("name") == {"name": "Bitwig"}


def test_a_pads_three_numbers_are_told_apart():
    usual = describe(made("lpd8"))
    assert usual.lines == (
        "Pads 1-8 play C1 to G1 on channel 1.",
        "Knobs 1-8 send CC 1-8 on channel 1.",
        "In CC mode, pads 1-8 send CC 1-6, 8 and 9 (knobs 1-6 and 8 send some of the same); "
        "in program change mode, pads 1-8 send program 0-7.",
    )
    assert usual.advice == ()
    assert describe(made("lpd8", pad2__cc=1)).advice == (
        "In CC mode, pads 1 and 2 send the same: CC 1 on channel 1.",
    )


def test_keys_arpeggio_joystick_and_programs_in_words():
    text = str(describe(parse(f.MK2_REPLY).presets[0]))
    assert "is on: inclusive mode at 1/16, over 2 octaves, 128 BPM, latched." in text
    assert "X axis sends pitch bend; the Y axis sends CC 30 and 31" in text
    waiting = describe(made("lpk25", arp__active=True, arp__clock="External", keys__octave=-1))
    assert waiting.lines[0] == "The keys play on channel 1, 1 octave down."
    assert "silent without one" in waiting.advice[0]
    for model_id in ("mpd218", "mpk-mini-plus"):
        assert "ad 1 sends program 9" in str(
            describe(made(model_id, pad1__mode="Program", pad1__program=9))
        )
