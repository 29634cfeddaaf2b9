import asyncio
from pathlib import Path

import pytest

from knobdeck import MODELS, FileError, Status, UsageError, VerifyError, read_file
from knobdeck.emulation.wire import Faults
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.preset import Preset
from knobdeck.presets.variation import randomize
from protocols.kit.driver import PresetSelected, ValuesChanged
from protocols.yamaha.reface.emulator import RefaceEmulator
from tests.support.desk import desk
from tests.support.rig import hexes, ignore

__all__ = ["desk"]

REFACE = MODELS["reface-dx"]
HEADER, FOOTER, ASK_VOICE, ASK_SYSTEM = hexes(
    "F0 43 00 7F 1C 00 04 05 0E 0F 00 5E F7",
    "F0 43 00 7F 1C 00 04 05 0F 0F 00 5D F7",
    "F0 43 20 7F 1C 05 0E 0F 00 F7",
    "F0 43 20 7F 1C 05 00 00 00 F7",
)


def voice(name="Mine", area=REFACE.working):
    return Preset(REFACE, area, area.layout.build({"name": name}))


def programs(rig):
    return [message for message in rig.sent if message[0] >> 4 == 0xC]


def test_it_answers_only_its_own_probe():
    emulator = RefaceEmulator()
    assert emulator.receive(bytes.fromhex("F0 7E 7F 06 01 F7")) == []
    assert REFACE.probe == bytes.fromhex("F0 7E 00 06 01 F7")
    (answer,) = hexes("F0 7E 7F 06 02 43 00 41 53 06 03 00 00 7F F7")
    assert emulator.receive(REFACE.probe) == [answer]
    assert REFACE.identify(answer).firmware == "1.30"
    assert REFACE.identify(answer.replace(b"\x53", b"\x52")) is None


@pytest.mark.parametrize(
    ("values", "frame"),
    [
        ({"algorithm": 11}, "30 00 10 0A"),
        ({"op3.detune": -64}, "31 02 18 00"),
        ({"op4.level": 1}, "31 03 12 01"),
        ({"effect2.character": 9}, "30 00 22 09"),
        ({"global.midi_control": False}, "00 00 0E 00"),
        ({"global.tune": "-0.1"}, "00 00 02 00 03 0F 0F"),
        ({"global.tempo": 300}, "00 00 08 02 2C"),
    ],
)
async def test_a_value_is_one_parameter_change(rig, values, frame):
    device, _ = await rig.device("reface-dx")
    assert (await device.set(values)).status is Status.VERIFIED
    writes = [message for message in rig.sent if message not in (ASK_VOICE, ASK_SYSTEM)]
    assert writes == hexes(f"F0 43 10 7F 1C 05 {frame} F7")


async def test_only_another_voice_goes_whole_and_cuts_the_notes(rig):
    device, plug = await rig.device("reface-dx")
    assert (await device.write(randomize(await device.read(), 1, 1))).status is Status.VERIFIED
    assert len(rig.sent) > 50 and not plug.emulator.notes_cut
    rig.forget_traffic()
    assert (await device.write(voice())).status is Status.VERIFIED
    blocks = [message for message in rig.sent if message != ASK_VOICE]
    assert [len(block) for block in blocks] == [13, 51, 41, 41, 41, 41, 13]
    assert (blocks[0], blocks[-1], plug.emulator.notes_cut) == (HEADER, FOOTER, 1)


def test_the_unit_ignores_lone_blocks_and_resets_missing_ones():
    emulator = RefaceEmulator()
    before, common = emulator.snapshot(), REFACE.sysex.encode(REFACE.working, voice().image, {})[1]
    emulator.receive(common)
    assert emulator.snapshot() == before
    for message in (HEADER, common, FOOTER):
        emulator.receive(message)
    assert dict(enumerate(emulator.memory["working"])) == voice().image


@pytest.mark.parametrize(("channel", "status"), [(16, 0xC0), (4, 0xC4)])
async def test_slots_are_read_by_selecting_them_and_the_edit_is_put_back(rig, channel, status):
    device, plug = await rig.device("reface-dx", faults=Faults(clock=True))
    plug.emulator.memory["globals"][1] = channel
    plug.emulator.memory["working"][:4] = b"Edit"
    before = plug.emulator.snapshot()
    presets = await device.read_many(REFACE.slots)
    assert [bytes(p.image.values()) for p in presets] == [before[str(n)] for n in range(1, 33)]
    # A program change has no checksum, so each slot is selected twice.
    assert programs(rig) == [bytes([status, n // 2]) for n in range(64)]
    assert plug.emulator.snapshot() == before


async def test_a_channel_that_was_changed_on_the_panel_is_found_again(rig):
    device, plug = await rig.device("reface-dx")
    await device.read(1)
    plug.emulator.memory["globals"][1] = 9
    assert (await device.read(2)).name == "Ice Bass"
    assert programs(rig) == hexes("C0 00", "C0 00", "C0 01", "C9 01", "C9 01")


async def test_an_ignored_program_change_does_not_pass_for_a_slot(rig):
    device, plug = await rig.device("reface-dx")
    before = plug.emulator.snapshot()
    ignore(plug, lambda message: message[0] >> 4 == 0xC)
    with pytest.raises(VerifyError, match="did not switch to slot 7"):
        await device.read(7)
    assert plug.emulator.snapshot() == before


async def test_a_store_is_addressed_to_its_slot(rig):
    device, _ = await rig.device("reface-dx")
    assert (await device.store(32)).status is Status.VERIFIED
    ends = hexes("F0 43 00 7F 1C 00 04 05 0E 00 1F 4E F7", "F0 43 00 7F 1C 00 04 05 0F 00 1F 4D F7")
    start = rig.sent.index(ends[0])
    assert rig.sent[start + 6] == ends[1]


def test_a_store_that_does_not_take_says_what_to_press(run, desk):
    emulator = desk.plug("reface-dx")
    emulator.can_store, before = False, emulator.snapshot()
    result = run("store reface-dx 11 --yes")
    assert result.status == 4 and "press STORE on the panel and choose 2-3" in result.err
    assert emulator.snapshot() == before


async def test_it_follows_the_panel_on_the_transmit_channel(rig):
    device, plug = await rig.device("reface-dx")
    emulator, events = plug.emulator, []
    emulator.memory["globals"][0] = 15
    await device.get("global.channel")
    device.events.connect(events.append)
    sent = (0, 12, 23, 35, 46, 58, 69, 81, 92, 104, 115, 127)
    plug.wire.from_panel([m for value in sent for m in emulator.turn(80, value)])
    plug.wire.from_panel(hexes("BF 6C 59", "FE", "BF 6F 7F", "F8", "BF 71 60", "B0 55 01", "CF 20"))
    plug.wire.from_panel(emulator.select(10))
    await asyncio.sleep(0.1)
    changes = [
        *(("algorithm", n) for n in range(12)),
        ("op3.level", 89),
        ("op3.mode", 1),
        ("op3.fine", 96),
    ]
    by_id = REFACE.working.layout.by_id
    moved = [ValuesChanged({by_id[name].field.address: raw}) for name, raw in changes]
    assert events == [*moved, PresetSelected(10)]


@pytest.mark.needs("samples")
def test_owners_files_come_back_byte_for_byte_and_in_range(samples):
    paths = sorted((samples / "reface-dx").glob("*.syx"))
    assert len(paths) == 3
    for path in paths:
        presets = parse(render(read_file(path).presets, ".toml")).presets
        assert render(presets, ".syx") == path.read_bytes()
        assert all(p.type.allows(raw) for each in presets for p, raw in each.raws().items())
    assert read_file(paths[0]).presets == [voice("Init Voice")]
    assert [preset.area for preset in presets] == list(REFACE.slots)


def test_32_voices_for_the_edit_buffer_are_a_bank_by_their_order(run, desk):
    content = render([voice(f"Voice {n}") for n in range(1, 33)], ".syx")
    presets = parse(content).presets
    assert [(p.area.slot, p.name) for p in presets] == [(n, f"Voice {n}") for n in range(1, 33)]
    assert render(presets, ".syx") == content
    assert {p.area for p in parse(content[241:]).presets} == {REFACE.working}
    Path("bank.syx").write_bytes(content)
    emulator = desk.plug("reface-dx")
    assert "Nothing is stored" in run("send bank.syx --device reface-dx --yes").err
    assert run("load reface-dx bank.syx --bank --yes").status == 0
    assert emulator.memory["32"].startswith(b"Voice 32")


def test_sending_a_voice_for_a_slot_needs_consent_and_keeps_the_slot(run, desk):
    emulator = desk.plug("reface-dx")
    before = emulator.snapshot()
    Path("slot.syx").write_bytes(render([voice(area=REFACE.slots[2])], ".syx"))
    assert run("send slot.syx --device reface-dx").status == 2 and emulator.snapshot() == before
    assert run("send slot.syx --device reface-dx --yes").status == 0
    assert emulator.memory["3"].startswith(b"Mine")
    assert bytes(desk.history()["slot-003"].image.values()) == before["3"]


def test_an_empty_voice_resets_the_working_preset_so_that_is_kept(run, desk):
    emulator = desk.plug("reface-dx")
    Path("empty.syx").write_bytes(HEADER + FOOTER)
    assert run("send empty.syx --device reface-dx --yes").status == 0
    assert emulator.memory["working"].startswith(b"Init Voice")
    assert desk.history()["working"].name == "Ice Keys"


def test_part_of_a_voice_is_never_written_as_blocks():
    part = {0x10: 3}
    content = render([Preset(REFACE, REFACE.working, part)], ".syx")
    assert [content] == hexes("F0 43 10 7F 1C 05 30 00 10 03 F7")
    with pytest.raises(UsageError, match="only a whole voice"):
        render([Preset(REFACE, REFACE.slots[0], part)], ".syx")


def test_a_voice_that_lacks_a_block_takes_none_from_the_next():
    first, second = (render([voice(name)], ".syx") for name in ("First", "Second"))
    lacking, whole = parse(first[:13] + first[64:] + second).presets
    assert (len(lacking.image), whole) == (4 * 28, voice("Second"))
    stored = render([voice(area=REFACE.slots[1])], ".syx")
    (damage,) = parse(first + stored[:13] + stored[-13:]).damage
    assert damage.endswith("a store to slot 2 comes before any preset")


async def test_a_slow_voice_is_waited_for_and_not_asked_for_again(rig):
    device, _ = await rig.device("reface-dx")
    await device.read(1)
    rig.forget_traffic()
    await device.read(2)
    quick = len(rig.sent)
    rig.forget_traffic()
    await device.read(32)
    assert len(rig.sent) == quick


def test_damage_is_named_and_a_device_number_is_kept():
    content = render([voice()], ".syx")
    with pytest.raises(FileError, match="bad checksum"):
        parse(content.replace(b"Mine", b"Mind"))
    with pytest.raises(FileError, match="not as long as it says"):
        parse(content.replace(b"Mine", b"Min"))
    other = content.replace(b"\xf0\x43\x00", b"\xf0\x43\x05")
    assert render(parse(other).presets, ".syx") == other
    assert REFACE.sysex.decode(bytes.fromhex("F0 43 10 7F 1C 04 30 00 00 01 F7")) is None
