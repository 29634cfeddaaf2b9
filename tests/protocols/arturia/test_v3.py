"""The MiniLab 3 and the KeyLab Essential mk3."""

import asyncio

import pytest

from knobdeck import FileError, PresetSelected, Status, UsageError, find_model
from knobdeck.files.reading import parse, read_file
from knobdeck.files.writing import render
from knobdeck.presets.adapting.adaptation import adapt
from protocols.arturia.keylab_essential_mk3 import EssentialEmulator
from tests.protocols.arturia.frames import arturia, changes
from tests.support.presets import made
from tests.support.rig import canned, ignore

ESSENTIAL = "keylab-essential-mk3"


async def test_a_value_is_read_past_events_that_look_like_answers(rig):
    device, plug = await rig.device("minilab3")
    replies = arturia("21 11 40 02 00 04", "21 04 40 66 01 30", "21 03 40 66 01 3C")
    canned(plug, {"F0 00 20 6B 7F 42 20 03 40 66 01 F7": [each.hex() for each in replies]})
    assert await device.get("pad1.note", slot=1) == {"pad1.note": 60}
    assert device.firmware == "1.2.0.69"


@pytest.mark.parametrize(
    ("model", "slot", "values", "bodies"),
    [
        ("minilab3", 1, {"pad1.note": 37}, ["21 03 40 66 01 25", "06 03"]),
        (
            "minilab3", 5, {"pad9.mode": "cc", "pad9.cc": 5},
            ["21 07 40 7E 00 01", "21 07 40 37 01 05", "06 07"],
        ),
        (
            "minilab3", 2, {"pad2.color": "green", "knob8.channel": 16},
            ["21 04 40 31 00 10", "21 04 40 17 01 08", "06 04"],
        ),
        ("minilab3", None, {"global.channel": 16}, ["21 08 40 01 00 0F"]),
        (
            ESSENTIAL, 6, {"pad10.mode": "cc", "pad10.cc": 5},
            ["21 08 40 26 02 01", "21 08 40 00 03 05", "06 08"],
        ),
        (ESSENTIAL, None, {"global.idle": "light show"}, ["21 09 40 00 00 01"]),
    ],
)  # fmt: skip
async def test_a_preset_is_written_then_stored_and_a_global_is_live(
    rig, model, slot, values, bodies
):
    device, _ = await rig.device(model)
    assert (await device.set(values, slot=slot)).status is Status.VERIFIED
    assert changes(rig) == arturia(*bodies)
    for message, start, end in zip(rig.sent, rig.sent_at, rig.sent_at[1:], strict=False):
        assert end - start > {0x21: 0.0199, 0x06: 0.199}.get(message[6], -1)


async def test_a_write_outlasts_the_power_and_half_of_one_is_not_stored(rig):
    device, plug = await rig.device("minilab3")
    await device.set({"pad1.note": 1}, slot=2)
    ignore(plug, lambda message: message[6:11] == bytes.fromhex("21 04 40 66 01"))
    report = await device.set({"pad1.note": 2, "pad2.note": 3}, slot=2)
    plug.emulator.lose_power()
    assert report.status is Status.FAILED
    assert await device.get("pad1-2.note", slot=2) == {"pad1.note": 1, "pad2.note": 38}


@pytest.mark.parametrize("model", ["minilab3", ESSENTIAL])
async def test_the_owner_hears_that_the_written_preset_is_hidden(rig, model):
    device, _ = await rig.device(model)
    await device.set({"global.user3": "hidden"})
    hidden, shown = [(await device.set({"knob1.cc": 1}, slot=n)).verdict for n in (3, 4)]
    assert "User 3 is hidden on the panel" in hidden and "hidden" not in shown


@pytest.mark.parametrize(
    ("model", "body", "slot"),
    [
        ("minilab3", "02 00 40 62 03", 1),
        ("minilab3", "02 00 40 62 02", None),
        (ESSENTIAL, "21 11 40 02 00 04", 3),
        (ESSENTIAL, "21 11 40 02 00 01", None),
    ],
)
async def test_the_panels_choice_is_followed(rig, model, body, slot):
    device, plug = await rig.device(model)
    device.events.connect((events := []).append)
    plug.wire.from_panel(arturia(body))
    await asyncio.sleep(0.1)
    assert events == [PresetSelected(slot)]


@pytest.mark.parametrize("keys", [49, 61, 88])
async def test_an_essential_that_switches_and_drops_a_query_is_read_whole(rig, keys):
    device, plug = await rig.device(ESSENTIAL, EssentialEmulator(keys))
    device.events.connect((events := []).append)
    once = arturia("20 05 40 7A 01")
    ignore(plug, lambda message: message in once and once.pop())
    assert len(await device.get("slider*", slot=3)) == 45
    assert rig.received[0] == arturia("21 11 40 02 00 04")[0] and not events and not once


async def test_only_the_essential_can_be_told_to_select_and_asked_what_is(rig):
    device, _ = await rig.device(ESSENTIAL)
    await device.recall(6)
    assert rig.sent == arturia("21 11 40 02 00 07")
    assert await device.presence.connection.driver.selected() == 6
    with pytest.raises(UsageError, match="cannot make"):
        await (await rig.device("minilab3"))[0].recall(1)


def test_a_pad_that_sends_a_cc_keeps_its_channel_on_the_way_to_an_essential():
    theirs = made("minilab2", pad1__mode="Control", pad1__channel=5)
    assert adapt(theirs, find_model(ESSENTIAL)).preset.values()["pad1.cc_channel"] == 5


@pytest.mark.needs("samples")
@pytest.mark.parametrize(
    ("model", "seen"),
    [
        ("minilab3", {"knob1.cc": 74, "pad1.mode": "Control", "main.cc": 114}),
        (ESSENTIAL, {"record.color": "Red", "play.command": "Play", "pad1.note": 40}),
    ],
)
def test_real_exports_come_back_byte_for_byte(samples, model, seen):
    (path,) = (samples / model).iterdir()
    contents = read_file(path)
    (preset,) = parse(render(contents.presets, ".toml")).presets
    assert (preset.model.id, preset.is_whole, contents.remarks) == (model, True, [])
    assert all(p.type.allows(raw) for p, raw in preset.raws().items())
    assert seen.items() <= preset.values().items()
    assert render([preset], path.suffix) == path.read_bytes()
    assert render(parse(render([preset], ".syx")).presets, path.suffix).count(b"_") == len(
        preset.image
    )


def test_an_export_may_be_strict_json_and_keeps_what_we_do_not_know():
    text = b'{"device": "MiniLab 3", "version": "1.3", "1_230": 40, "61_400": 9, "note": "x"}'
    (preset,), notes = (contents := parse(text)).presets, contents.notes
    assert preset.image == {230: 40} and "'note'" in notes[0] and "are kept" in notes[1]
    assert render([preset], ".minilab3") == (
        b'{\n\t"device": "MiniLab 3",\n\t"version": "1.3",\n\t"45_230": 40,\n\t"61_400": 9\n}'
    )


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ('"45_230": 128\n}', "line 3: 45_230 must be 0-127"),
        ('"45_230": 1,\n"45_230": 2\n}', "line 4: 45_230 is given twice"),
        ('"45_230": 1,\n"45_', "line 4: .*cut off"),
    ],
)
def test_a_damaged_export_names_its_line(lines, complaint):
    with pytest.raises(FileError, match=complaint):
        parse(f'{{\n"device": "MiniLab 3",\n{lines}'.encode())
