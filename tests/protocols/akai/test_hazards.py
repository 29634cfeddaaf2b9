"""What `send` refuses, and what it does with a saved reply."""

from pathlib import Path

import pytest

from knobdeck.files.writing import render
from tests.protocols.akai import frames as f
from tests.protocols.akai.test_frames import PROGRAMS, slot_of
from tests.support.presets import made
from tests.support.rig import hexes

NO_ZERO = ["lpd8", "lpk25", "mpk-mini1", "mpd218"]


def write_of(model_id):
    _, reply, header, _ = PROGRAMS[model_id]
    return f.patched(reply, 2, header)


def _hazards():
    for model_id in NO_ZERO:
        yield model_id, f.patched(write_of(model_id), 7, "00"), "program 0"
        yield model_id, f.patched(PROGRAMS[model_id][1], 7, "00"), "program 0"
        yield model_id, f.patched(bytes.fromhex(PROGRAMS[model_id][0]), 7, "00"), "program 0"
    yield "lpk25", *hexes("F0 47 7F 76 62 00 01 00 F7"), "program 0"
    for model_id in ("mpk-mini2", "mpk-mini3", "mpk-mini-plus", "midimix"):
        write = write_of(model_id)
        for wrong in (
            write[:5] + b"\0\0\xf7", write[:-2] + b"\xf7", write[:-1] + b"\0\xf7",
            f.patched(write, 5, "00 01"),
        ):  # fmt: skip
            yield model_id, wrong, "wrong length"
    for model_id in ("lpd8", "lpk25", "mpk-mini1"):
        yield model_id, f.patched(write_of(model_id), 5, "00 01"), "wrong length"
    for command in ("20", "21", "30"):
        yield "mpd218", *hexes(f"F0 47 00 34 {command} 00 03 01 01 25 F7"), "memory directly"
    yield "midimix", *hexes("F0 42 72 57 72 31 32 33 F7"), "serial number"


@pytest.mark.parametrize(
    ("model_id", "frame", "words"),
    [pytest.param(m, x, w, id=f"{m}-{x[4:8].hex()}-{len(x)}") for m, x, w in _hazards()],
)
def test_a_hazard_is_refused(run, desk, model_id, frame, words):
    desk.plug(model_id)
    Path("a.syx").write_bytes(frame)
    result = run(f"send a.syx --yes --device {model_id}")
    assert result.status == 2 and words in result.err and "--force" in result.err
    assert not [message for _, message in desk.traffic if message[1] != 0x7E]


@pytest.mark.parametrize(
    ("model_id", "frame"),
    [
        ("lpk25", f.patched(write_of("lpk25"), 7, "00").hex()),
        ("mpk-mini2", "F0 47 00 26 64 00 00 F7"),
        ("mpd218", "F0 47 00 34 30 00 03 01 01 25 F7"),
    ],
)
def test_by_force_it_is_sent_and_does_its_harm(run, desk, model_id, frame):
    emulator = desk.plug(model_id)
    Path("a.syx").write_bytes(bytes.fromhex(frame))
    assert run(f"send a.syx --yes --force --device {model_id}").status == 0
    assert emulator.is_hung


def test_program_0_is_not_requested_either(run, desk):
    desk.plug("lpk25")
    result = run("receive a.syx --device lpk25 --request 'F0 47 7F 76 63 00 01 00 F7'")
    assert result.status == 2 and not desk.sent(bytes.fromhex("F0 47 7F 76 63 00 01 00 F7"))


@pytest.mark.parametrize("model_id", PROGRAMS)
def test_a_saved_reply_goes_out_as_the_write(run, desk, model_id):
    emulator, reply, slot = desk.plug(model_id), PROGRAMS[model_id][1], slot_of(model_id)
    Path("a.syx").write_bytes(reply)
    assert run(f"send a.syx --device {model_id}").status == 2
    assert run(f"send a.syx --device {model_id} --yes").status == 0
    assert len(desk.sent(write_of(model_id))) == 1
    assert reply[:-1].endswith(emulator.memory[str(slot)])
    assert list(desk.history()) == [f"slot-00{slot}"]


@pytest.mark.parametrize("model_id", NO_ZERO)
def test_no_file_of_ours_names_program_0(model_id):
    preset = made(model_id)
    for suffix in (".syx", *(each.suffix for each in preset.model.formats)):
        content = render([preset], suffix)
        assert (content[7] if content[0] == 0xF0 else int(content.split()[7])) == 1


def test_anothers_file_for_program_0_can_be_loaded_into_a_slot(run, desk):
    emulator = desk.plug("lpd8")
    Path("a").write_text(" ".join(map(str, f.patched(write_of("lpd8"), 7, "00"))))
    assert run("send a --yes --device lpd8").status == 2
    assert run("load lpd8 a --slot 2 --yes").status == 0
    assert emulator.memory["2"] == f.LPD8_REPLY[8:-1]


def test_a_short_write_is_a_damaged_file(run):
    Path("a.mk2").write_bytes(write_of("mpk-mini2")[:-2] + b"\xf7")
    result = run("show a.mk2")
    assert result.status == 5 and "has 116 bytes, not 117" in result.err
