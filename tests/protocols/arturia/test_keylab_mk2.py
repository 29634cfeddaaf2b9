import json

import pytest

from knobdeck import FileError, Status, find_model
from knobdeck.files.reading import parse, read_file
from knobdeck.files.writing import render
from protocols.arturia.keylab_mk2.model import KeyLabEmulator
from tests.protocols.arturia.frames import arturia, changes
from tests.support.rig import canned, ignore

MODEL = find_model("keylab-mk2")
NAMED = "44 03 20 49 53 6C 69 64 65 72 20 38 20 42 33 00"


async def test_it_writes_as_the_vendors_editor_does_and_puts_the_buffer_back(rig):
    device, plug = await rig.device("keylab-mk2", KeyLabEmulator(88))
    await device.set({"off.cc": 1, "slider26.cc": 1}, slot=1)
    await device.set({"knob1.cc": 9})
    playing = plug.emulator.snapshot()["working"]
    rig.forget_traffic()
    values = {"off.cc": 56, "slider26.cc": 90, "slider26.name": "Slider 8 B3 "}
    assert (await device.set(values, slot=1)).status is Status.VERIFIED
    assert changes(rig)[:4] == arturia("02 03 03 64 38", "42 03 03 49 5A", NAMED, "06 03")
    assert {message[7] for message in changes(rig)[4:]} == {0}
    assert plug.emulator.snapshot()["working"] == playing and device.firmware == "1.3.1.84"
    assert await device.get("knob1.cc", slot=1) == {"knob1.cc": 74}


def test_the_emulator_answers_stale_after_a_store_and_not_at_all_for_no_address():
    emulator = KeyLabEmulator(61)

    def said(*bodies):
        return [reply[10] for each in arturia(*bodies) for reply in emulator.receive(each)]

    assert said("02 04 03 70 01", "01 05 03 70", "01 04 03 70") == [38, 37]
    assert said("02 04 03 70 01", "06 04", "01 04 03 70", "01 05 03 70", "01 04 03 70") == [
        37,
        38,
        1,
    ]
    assert said("01 00 07 70") == []


async def test_lost_writes_are_sent_again_before_the_one_store(rig):
    device, plug = await rig.device("keylab-mk2")
    plug.emulator.lost_write = 3
    assert (await device.set({"pad*.note": 1}, slot=10)).status is Status.VERIFIED
    assert rig.sent.count(*arturia("06 0C")) == 1


async def test_a_lost_store_is_not_hidden_by_the_buffer(rig):
    device, plug = await rig.device("keylab-mk2")
    ignore(plug, lambda message: message[6:7] == b"\x06")
    assert (await device.set({"pad1.note": 1}, slot=2)).status is Status.FAILED


@pytest.mark.parametrize("end", ["00", "20 20 00", "00 41 42", "20"])
async def test_a_name_is_cut_at_its_end_and_trimmed(rig, end):
    device, plug = await rig.device("keylab-mk2")
    canned(
        plug,
        {"F0 00 20 6B 7F 42 03 00 20 3F F7": [f"F0 00 20 6B 7F 42 04 00 20 3F 48 69 {end} F7"]},
    )
    assert await device.get("name") == {"name": "Hi"}


async def test_a_colour_is_green_blue_red(rig):
    device, _ = await rig.device("keylab-mk2")
    await device.set({"pad1.color": "#FF2080"})
    assert changes(rig) == arturia("02 00 11 70 10", "02 00 12 70 40", "02 00 13 70 7F")


def test_either_number_is_shown_as_reaper_and_none_is_offered():
    maps = MODEL.globals.layout.by_id["global.daw_map"].type
    assert [maps.show(raw) for raw in (7, 8, 9)] == ["Reaper", "Reaper", "?9"]
    assert "Reaper" not in maps.describe()


@pytest.mark.needs("samples")
def test_a_scan_of_a_real_unit_fits_the_map_and_opens(samples):
    (path,) = (samples / "keylab-mk2").iterdir()
    contents = read_file(path)
    preset, settings = contents.presets
    assert (preset.area, settings.values()) == (MODEL.working, {"global.channel": 1})
    assert sum(map(len, json.loads(path.read_text()).values())) == 383
    assert len(preset.image) + 1 == 372 and "(11)" in contents.notes[0]
    assert all(p.type.allows(raw) for p, raw in preset.raws().items())
    assert (preset.values()["knob1.cc"], preset.values()["pad1.channel"]) == (74, 10)
    for suffix in (".toml", ".syx"):
        assert parse(render(contents.presets, suffix), MODEL).presets == contents.presets


@pytest.mark.parametrize(
    "text",
    [
        '{"1": {"1": [1]}}',
        '{"20": {"2": [0]}, "1": {"99": [1]}}',
        '{"20": {"2": [0, 1]}}',
        '{"20": {"2": [128]}}',
        '{"20": {"2": [',
    ],
)
def test_a_scan_that_may_be_another_models_is_not_opened(text):
    with pytest.raises(FileError):
        parse(text.encode())


def test_a_scans_numbers_may_be_respelt_and_a_bad_one_is_named():
    (settings,) = parse(b'{"20": {"2": [4.0]}}').presets
    assert settings.values() == {"global.channel": 5}
    with pytest.raises(FileError, match="item 1, param 3 must be 0-127, not 'n/a'"):
        parse(b'{"20": {"2": ["4"]}, "1": {"3": ["n/a"]}}')


@pytest.mark.parametrize("device", ["KeyLab mkII", "KeyLabMk2", "KeyLab 88 mkII", "KeyLab mkII 49"])
def test_a_template_gives_its_numbers_and_names_the_rest(device):
    keys = '"100_1": 8, "100_3": 56, "329_1": 1, "329_3": 90, "329_32": "Slider 8 B3", "32_64": 0'
    contents = parse(f'{{"device": "{device}", {keys}, "1_10": 0, "1_200": 0,}}'.encode())
    assert contents.presets[0].values() == {
        "off.mode": "Control", "off.cc": 56, "slider26.mode": "Control", "slider26.cc": 90,
    }  # fmt: skip
    assert "inferred" in contents.notes[0]
    assert contents.notes[1] == "Left out: names (1), global settings (1), unknown keys (2)."


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('"KeyLab mkII",\n"1_3": 200', "line 2: 1_3 must be 0-127"),
        ('"KeyLab mk3",\n"1_3": 1', "does not know"),
    ],
)
def test_a_template_that_is_damaged_or_a_sisters_is_refused(text, complaint):
    with pytest.raises(FileError, match=complaint):
        parse(f'{{"device": {text}}}'.encode())
