import asyncio

import pytest

from knobdeck import ButtonEvent, PresetSelected, UsageError, VerifyError, find_model
from protocols.arturia import minilab2
from tests.support.rig import canned, hexes, ignore

MODEL = find_model("minilab2")
H = "F0 00 20 6B 7F 42"


@pytest.mark.parametrize(
    ("version", "firmware"),
    [("43 07 00 01", "1.0.7"), ("53 09 00 01", "1.0.9"), ("0E 02 01 01", "1.1.2")],
)
def test_identity(version, firmware):
    assert [MODEL.probe] == hexes("F0 7E 7F 06 01 F7")
    for device_id in ("00", "7F"):
        reply = f"F0 7E {device_id} 06 02 00 20 6B 02 00 04 02 {version} F7"
        assert MODEL.identify(bytes.fromhex(reply)).firmware == firmware
    assert not MODEL.identify(bytes.fromhex(f"F0 7E 7F 06 02 00 20 6B 02 00 04 04 {version} F7"))


def test_247_values_and_the_encoders_order():
    layout = MODEL.working.layout
    assert len(layout.addresses) == 247
    assert layout.build().keys() == layout.addresses
    items = [layout.by_id[f"encoder{n}.cc"].field.address >> 8 for n in range(1, 17)]
    assert items == [48, 1, 2, 9, 11, 12, 13, 14, 51, 3, 4, 10, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("values", "bodies"),
    [
        ({"pad1.note": 36}, ["03 70 24"]),
        ({"pad16.color": "cyan"}, ["11 7F 14"]),
        ({"pad2.channel": "keyboard"}, ["02 71 41"]),
        ({"pad2.command": "play", "pad2.mode": "mmc"}, ["01 71 07", "06 71 02"]),
        ({"pad2.mode": "program", "pad2.bank_msb": 3}, ["01 71 0B", "05 71 03"]),
        ({"encoder1.cc": 1}, ["03 30 01"]),
        ({"encoder2.mode": "nrpn", "encoder2.step": "1:1"}, ["01 01 04", "03 01 07"]),
        ({"encoder2.option": "relative 3"}, ["06 01 03"]),
        ({"click9.option": "toggle"}, ["06 34 00"]),
        ({"shift1.max": 100}, ["05 32 64"]),
        ({"mod.min": 127}, ["04 40 7F"]),
        ({"pitch.option": "hold"}, ["06 41 01"]),
        ({"pedal.mode": "note"}, ["01 50 09"]),
        ({"global.keyboard_channel": 16}, ["40 06 0F"]),
        ({"global.pad_velocity_curve": "full"}, ["40 1A 03"]),
        ({"global.octave_button_blink": False}, ["40 1D 00"]),
    ],
)
async def test_write_frames(rig, values, bodies):
    device, _ = await rig.device("minilab2")
    await device.set({"pad1.note": 0})
    rig.forget_traffic()
    await device.set(values)
    assert [m for m in rig.sent if m[6] == 2] == hexes(*(f"{H} 02 00 {b} F7" for b in bodies))


async def test_query_reads_only_what_it_needs_and_skips_events(rig):
    device, plug = await rig.device("minilab2")
    events = []
    device.events.connect(events.append)
    presses = [f"{H} 02 00 00 2E 7F F7", f"{H} 02 00 00 10 00 F7", f"{H} 1B 07 F7"]
    canned(plug, {f"{H} 01 00 03 70 F7": [*presses, f"{H} 02 00 03 70 3C F7", f"{H} 1C 00 F7"]})
    assert await device.get("pad1.note") == {"pad1.note": 60}
    assert rig.sent == hexes(f"{H} 01 00 01 70 F7", f"{H} 01 00 03 70 F7")
    assert events == [ButtonEvent("Shift", True), ButtonEvent("Oct -", False), PresetSelected(8)]


async def test_recall_and_store_count_from_one(rig):
    device, _ = await rig.device("minilab2")
    await device.recall(1)
    await device.store(8)
    moves = [m for m in rig.sent if m[6] in (5, 6)]
    assert moves[0] == bytes.fromhex(f"{H} 05 01 F7")
    assert moves[-2:] == hexes(f"{H} 06 08 F7", f"{H} 05 08 F7")


async def test_values_follow_the_mode_and_stale_ones_stay(rig):
    device, plug = await rig.device("minilab2")
    await device.set({"pad1.mode": "mmc", "pad1.command": "pause"})
    assert list(await device.get("pad1.*")) == [
        "pad1.mode",
        "pad1.channel",
        "pad1.command",
        "pad1.color",
    ]
    assert plug.emulator.value(0x70, 3) == 36
    with pytest.raises(UsageError, match=r"applies only while pad1\.mode is Note; it is MMC"):
        await device.set({"pad1.note": 40})
    await device.set({"pad1.mode": "note"})
    assert await device.get("pad1.option") == {"pad1.option": 9}


async def test_old_firmware_is_silent_on_two_globals(rig):
    device, _ = await rig.device("minilab2", minilab2.emulator(old_firmware=True))
    assert len(await device.get("global.*")) == 4
    with pytest.raises(UsageError, match="firmware"):
        await device.set({"global.pad_off_backlight": True})
    assert not [message for message in rig.sent if message[6] == 2]


async def test_a_lost_store_and_a_lost_recall_do_not_verify_each_other(rig):
    device, plug = await rig.device("minilab2")
    recalls = iter(range(100))
    ignore(plug, lambda m: m[6] == 6 or (m[6] == 5 and next(recalls) >= 2))
    before = plug.emulator.snapshot()
    with pytest.raises(VerifyError):
        await device.store(3)
    await asyncio.sleep(1)
    assert plug.emulator.snapshot() == before
