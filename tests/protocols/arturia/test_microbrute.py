from pathlib import Path

import pytest

from knobdeck import FileError, Status, UsageError, find_model
from knobdeck.devices.port_hints import named_ports, socket_ports
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.midi.ports import PortList
from knobdeck.presets.description import describe
from tests.support.desk import desk
from tests.support.presets import made
from tests.support.rig import hexes

__all__ = ["desk"]

MODEL = find_model("microbrute")
B = "F0 00 20 6B 05 01"


def sequence(number, steps):
    return parse(f"{number}:{' '.join(map(str, steps))}\r\n".encode()).presets[0]


def writes(rig):
    """Without their counters."""
    return [message[7:-1] for message in rig.sent if message[7] in (0x01, 0x23)]


def test_its_version_reads_forwards_and_a_minibrute_is_not_taken():
    reply = "F0 7E 01 06 02 00 20 6B 04 00 02 01 01 00 03 02 F7"
    assert MODEL.identify(bytes.fromhex(reply)).firmware == "1.0.3.2"
    assert MODEL.identify(bytes.fromhex(reply.replace("02 01 01", "01 02 01"))) is None


@pytest.mark.parametrize(
    "ports",
    [
        ("MicroBrute:MicroBrute MIDI 1 20:0", "MicroBrute:MicroBrute MIDI 2 20:1"),
        (
            "MicroBrute:MicroBrute MicroBrute 20:0",
            "MicroBrute:MicroBrute MicroBrute MIDI Inte 20:1",
        ),
        ("MicroBrute 2", "MIDIOUT2 (MicroBrute) 3"),
    ],
)
def test_its_first_port_is_the_synth_and_its_second_a_socket(ports):
    listed = PortList(ports, ports)
    assert tuple(named_ports(MODEL, listed).outputs) == ports[:1]
    assert tuple(socket_ports(listed).outputs) == ports[1:]


@pytest.mark.parametrize(
    ("query", "reply", "values"),
    [
        ("00 00 06", "00 01 05 00 00 00 00 00 00 00 00 00", {"global.channel": 1}),
        ("02 00 35", "02 01 34 01 00 00 00 00 00 00 00 01", {"global.retrigger": "Legato"}),
        ("0A 00 39", "0A 01 38 04 02 00 00 00 00 00 00 00", {"global.step_size": "1/4"}),
        ("0B 00 37", "0B 01 36 03 01 00 00 00 00 00 00 01", {"global.gate": "Long"}),
    ],
)
async def test_captured_queries(rig, query, reply, values):
    device, _ = await rig.device("microbrute")
    for _ in range(int(query[:2], 16) + 1):
        assert await device.get(*values) == values
    assert [rig.sent[-1], rig.received[-1]] == hexes(f"{B} {query} F7", f"{B} {reply} F7")


async def test_a_write_bears_the_code_itself_and_the_counter_wraps(rig):
    device, _ = await rig.device("microbrute")
    assert (await device.set({"global.note_priority": "Low"})).status is Status.VERIFIED
    assert writes(rig) == hexes("01 0B 01")
    for _ in range(7):
        await device.get()
    assert [message[6] for message in rig.sent] == [n % 128 for n in range(len(rig.sent))]
    assert len(rig.sent) > 128 and rig.history()[0].preset.area.slot == 1


async def test_a_short_sequence_goes_in_one_frame(rig):
    device, _ = await rig.device("microbrute")
    preset = sequence(5, [48, 48, "x", 48, 48, 48, 60, 48])
    assert (await device.write(preset)).status is Status.VERIFIED
    assert rig.sent[0] == bytes.fromhex(f"{B} 00 03 3B 04 00 20 F7")
    assert writes(rig) == hexes(f"23 3A 04 00 08 30 30 7F 30 30 30 3C 30 {'00' * 24}")


@pytest.mark.parametrize(
    ("number", "length", "halves"), [(1, 32, [32]), (8, 32, [32, 0]), (1, 33, [32, 1]), (8, 0, [0])]
)
async def test_the_second_half_is_sent_only_where_needed(rig, number, length, halves):
    device, _ = await rig.device("microbrute")
    preset = sequence(number, [60] * length)
    assert (await device.write(preset)).status is Status.VERIFIED
    assert ([each[4] for each in writes(rig)], await device.read(preset.area)) == (halves, preset)


async def test_an_end_drops_the_steps_behind_it(rig):
    device, plug = await rig.device("microbrute")
    text = 'format = 1\nmodel = "microbrute"\narea = "sequence"\nslot = 8\n[values]\n'
    (end,), (later,) = (
        parse(f"{text}{v}".encode()).presets for v in ('step3.note = "End"', "step9.note = 60")
    )
    assert (await device.write(end)).status is Status.VERIFIED
    assert plug.emulator.memory["sequence-008"] == bytes([43, 0x7F]).ljust(64, b"\0")
    with pytest.raises(UsageError, match=r"applies only while step3\.note is not End"):
        await device.write(later)


@pytest.mark.parametrize(
    ("code", "harm"),
    [*((code, "calibration of its wheels") for code in (21, 22, 23, 24)), ("7D", "code 7D")],
)
def test_calibration_and_unknown_codes_are_hazards(run, desk, code, harm):
    desk.plug("microbrute")
    Path("a.syx").write_bytes(message := bytes.fromhex(f"{B} 00 01 {code} 00 F7"))
    result = run("send a.syx --yes")
    assert (result.status, desk.sent(message), harm in result.err) == (2, [], True)


async def test_a_files_raw_bytes_cannot_reach_the_calibration(rig):
    device, _ = await rig.device("microbrute")
    (preset,) = parse(b'format = 1\nmodel = "microbrute"\n[raw]\n0021 = "00"').presets
    with pytest.raises(UsageError, match="nothing at address 0021"):
        await device.write(preset)
    assert writes(rig) == []


def test_a_captured_reply_is_sent_as_a_write(run, desk):
    desk.plug("microbrute")
    Path("a.syx").write_bytes(bytes.fromhex(f"{B} 0E 01 0B 01 00 00 00 00 00 00 00 01 F7"))
    assert run("send a.syx --yes").status == 0
    assert desk.sent(bytes.fromhex(f"{B} 0E 01 0B 01 F7"))


@pytest.mark.parametrize("content", [b"7:36 x x 36 32 x 39 x\r\n8:\r\n", b"2: 60\n1: x 61"])
def test_mbseq_comes_back_as_it_was(content):
    presets = parse(render(parse(content).presets, ".toml")).presets
    assert render(presets, ".mbseq") == content


@pytest.mark.parametrize(
    ("second", "words"),
    [("2:60 127", "'127' is no step"), ("2:0", "'0' is no step"), ("1:60", "given twice"),
     ("9:60", "not of the form"), ("2:" + "60 " * 65, "65 steps")],
    ids=["high", "zero", "twice", "number", "long"],
)  # fmt: skip
def test_a_bad_mbseq_line_is_named(second, words):
    with pytest.raises(FileError, match=f"line 2: .*{words}"):
        parse(f"1:60\r\n{second}".encode())


def test_a_backup_holds_the_sequences_and_becomes_an_mbseq(run, desk):
    unit = desk.plug("microbrute")
    before = unit.snapshot()
    assert run("backup microbrute b").status == run("convert b all.mbseq").status == 0
    assert Path("all.mbseq").read_bytes().startswith(b"1:36 x 48 36 43 x 46 48\r\n2:37 ")
    unit.memory["sequence-005"][:] = bytes(64)
    assert run("load microbrute all.mbseq --bank --yes").status == 0
    assert unit.snapshot() == before


@pytest.mark.needs("samples")
def test_a_real_sequence_comes_back(samples):
    (content,) = (path.read_bytes() for path in samples.glob("microbrute/*"))
    (preset,) = parse(render(parse(content).presets, ".toml")).presets
    assert (preset.values()["step9.note"], preset.values()["step2.note"]) == (120, "Rest")
    assert render([preset], ".mbseq") == content


def test_its_settings_in_words():
    lines = describe(made("microbrute", global__channel="All", global__sync="External")).lines
    assert lines[0] == "It listens on all channels, and sends on channel 1."
    assert lines[2].startswith("The sequencer steps in 1/4 notes to MIDI clock")
