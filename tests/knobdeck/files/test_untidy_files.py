"""Files as people really have them."""

import json
import re

import mido
import pytest

from knobdeck import FileError, UsageError
from knobdeck.files.decoding import MAX_FILE_BYTES
from knobdeck.files.reading import parse, read_file
from knobdeck.files.writing import render, write_file
from protocols.roland import frames
from tests.support.presets import made

PATCH = made("se02", name="Untidy", filter__cutoff=200, common__octave=-2)
PADS = made("minilab2", pad1__note=60)
SYX = render([PATCH], ".syx")
PARTS = re.findall(rb"\xf0.*?\xf7", SYX, re.DOTALL)
DATA = bytes(PATCH.image.values())
HEX = "\n".join(part.hex(" ").upper() for part in PARTS)
PRM, VENDOR, TOML = (
    render([p], s).decode() for p, s in ((PATCH, ".PRM"), (PADS, ".minilabmk2"), (PATCH, ".toml"))
)
BUFFER = 5 * frames.BLOCK


def track(*events):
    body = b"".join(events) + b"\0\xff\x2f\0"
    return b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + len(body).to_bytes(4) + body


SAME_PATCH = {
    "0x and commas": ", ".join(f"0x{byte:02x}" for byte in SYX).encode() + b",",
    "a C array": ("// saved 2020\n{" + ",".join(f"0x{byte:X}" for byte in SYX) + "};").encode(),
    "comments": ("# F0 is the start\n" + HEX.replace("\n", " ; a part\n/* F7 */")).encode(),
    "lower case, no spaces": SYX.hex().encode(),
    "an h after each byte": HEX.replace(" ", "h ").encode(),
    "hex with a mark and CRLF": HEX.replace("\n", "\r\n").encode("utf-8-sig"),
    "hex in UTF-16": HEX.encode("utf-16"),
    "hex in unmarked UTF-16": HEX.encode("utf-16-be"),
    "hex in a code page": f"# Café ð\n{HEX}".encode("cp1252"),
    "bytes before F0": b"\0\1HEADER\xb0\x07\x40" + SYX,
    "clock inside": SYX[:20] + b"\xf8\xfe" + SYX[20:] + b"\xf8",
    "another device ID": SYX.replace(b"\xf0\x41\x10", b"\xf0\x41\x17"),
    "parts in any order": b"".join(PARTS[::-1]),
    "a doubled part": b"".join([PARTS[0], *PARTS]),
    "every part doubled": b"".join(part * 2 for part in PARTS),
    "one part": frames.data_set(0x10, BUFFER, DATA),
    "split finer": b"".join(
        frames.data_set(0x10, BUFFER + at, DATA[at : at + 10]) for at in range(0, 240, 10)
    ),
    "addressed 05 nn": frames.data_set(0x10, BUFFER + 0x47 * frames.SLOT, DATA),
    "the bare 240 bytes": DATA,
    "a MIDI file with packets and notes": track(
        b"\0\x90\x3c\x40\0\x3c\0\0\xc0\1",
        *(
            b"\0\xf0\x09" + part[1:10] + b"\0\xf7" + bytes([len(part) - 10]) + part[10:]
            for part in PARTS
        ),
    ),
    "PRM with LF and blank lines": PRM.replace("\r\n", "\n\n").encode(),
    "PRM in UTF-16": PRM.encode("utf-16"),
    "TOML with a mark and CRLF": TOML.replace("\n", "\r\n").encode("utf-8-sig"),
    "TOML in a code page": f"# Café\n{TOML}".encode("cp1252"),
}


@pytest.mark.parametrize("form", SAME_PATCH)
def test_an_untidy_patch_is_the_same_patch(form):
    assert parse(SAME_PATCH[form]).presets == [PATCH]


@pytest.mark.parametrize(
    "content",
    [
        VENDOR.encode("utf-16"),
        f"// mine\n{VENDOR}".encode(),
        VENDOR.replace("\n", "\r\n").encode("utf-8-sig"),
        VENDOR.replace(",\n\n}", "}").encode(),
        VENDOR.replace('\t"device": "MiniLab mkII",\n', "").encode(),
        VENDOR.replace('"112_3": 60', '"112_3": "60", "65_3": 0').encode(),
    ],
)
def test_an_untidy_vendor_file_is_the_same_preset(content):
    assert parse(content).presets == [PADS]


def test_vendor_shapes():
    assert VENDOR.startswith('{\n\t"device": "MiniLab mkII",\n\t"10_1": 1,\n')
    assert VENDOR.endswith('\t"9_6": 0,\n\n}') and '\t"112_3": 60,\n' in VENDOR
    keys = list(json.loads(VENDOR.replace(",\n\n}", "}")))[1:]
    assert (len(keys), keys) == (247, sorted(keys))
    assert PRM.startswith("NAME1(Untidy);\r\nNAME2();\r\nCOM_BENDRANGE(2);\r\n")
    assert "COM_OCT(-2);\r\nCOM_TRNS(0);\r\n" in PRM and PRM.count("\r\n") == 62


def test_mido_reads_our_midi_file_with_its_pauses(tmp_path):
    write_file(tmp_path / "a.mid", [PATCH])
    messages = [message for message in mido.MidiFile(tmp_path / "a.mid") if not message.is_meta]
    assert [bytes(message.bytes()) for message in messages] == PARTS
    assert all(message.time > 0.1 for message in messages[1:])


def test_several_devices_in_one_file():
    presets = [made("code61", 3), PATCH, made("graphite49", 20), PADS, made("pocket-control", 7)]
    foreign = bytes.fromhex("F0 3E 00 09 20 00 F7 F0 01 02 03 04 05 06 07 F7")
    contents = parse(foreign + render(presets, ".syx"))
    assert contents.presets == presets
    assert [note.partition(":")[0] for note in contents.notes] == ["offset 0", "offset 7"]


def test_a_captured_graphite_reply_opens():
    emulator = made("graphite49").model.emulator()
    reply = emulator.receive(bytes.fromhex("F0 00 20 6B 02 05 7F 00 F7"))
    (preset,) = parse(b"".join(reply)).presets
    assert preset.is_whole and preset.values()["slider9.assign"] == "Master volume"


def test_missing_keys_stay_missing_and_unlisted_values_stay():
    (patch,) = parse(b"FLT_CUTOFF(9);\nLFO_WAVE(12);\n").presets
    assert patch.values() == {"filter.cutoff": 9, "lfo.waveform": 12}
    for suffix in (".toml", ".syx", ".prm"):
        assert parse(render([patch], suffix)).presets == [patch]
    (pads,) = parse(b'{"device": "MiniLab mkII", "112_1": 8, "112_6": 2,}').presets
    assert pads.values() == {"pad1.mode": "Control", "pad1.option": 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SYX[:-1], "offset 234: a message is cut off by the end of the file"),
        (
            SYX[:100] + b"\xb0" + SYX[100:],
            "offset 78: a message is cut off by byte B0 at offset 100",
        ),
        (SYX[:100] + b"\xf4" + SYX[100:], "offset 78: .* byte F4"),
        (SYX[:100] + b"\1" + SYX[101:], "offset 78: an SE-02 message has a bad checksum"),
        (SYX[:78] + SYX[90:], "offset 78: the end of a message whose start is missing"),
        (b"\xf0\xf7", "offset 0: an empty message"),
        (HEX[:-3].encode(), "line 4: a message is cut off"),
        (HEX.replace("\nF0 41", "\nF0 4l").encode(), "line 2: '4l' is not a hex byte"),
        (HEX.replace("F0 41", "F0 4G", 1).encode(), "line 1: '4G' is not a hex byte"),
        (bytes.fromhex("F0 00 20 6B 7F 42 06 02 F7"), "offset 0: a store to slot 2 comes before"),
        (render([PATCH], ".mid")[:-30], "offset .* cut off"),
        (render([made("code49")], ".syx")[:-9] + b"\xf7", "offset 12: a CODE dump .* not as long"),
        (PRM.replace("CUTOFF(200)", "CUTOFF(256)").encode(), "line 37: FLT_CUTOFF must be"),
        (PRM[:-4].encode(), "line 62"),
        (PRM.replace("Untidy", "Café").encode("cp1252"), "line 1: the name must be"),
        ((PRM + "FLT_CUTOFF(1);").encode(), "line 63: FLT_CUTOFF is given twice"),
        (VENDOR[:500].encode(), r"line \d+"),
        (VENDOR.replace('"10_1": 1', '"10_1": 128').encode(), "line 3: 10_1 must be 0-127"),
        (VENDOR.replace("MiniLab mkII", "KeyStep").encode(), "line 2: it is for a 'KeyStep'"),
        (b"25_64\n1\n26_64\n", "line 3"),
        (bytes.fromhex("F0 3E 00 09 20 00 F7"), "offset 0: skipped a message for another device"),
        (TOML.replace("format = 1", "format = 2").encode(), "needs a newer knobdeck"),
        (TOML.replace("cutoff = 200", "cutoff = 300").encode(), "filter.cutoff: '300'"),
        (TOML.replace("cutoff =", "cutof =").encode(), "Did you mean filter.cutoff"),
        (b"", "it is empty"),
        (b"Dear diary", "no preset"),
        (bytes(MAX_FILE_BYTES + 1), "larger than 4 MiB"),
        (b"\xf0\1\xf7" * 60_000, "more than 50,000 messages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_wrong_is_named_with_its_place(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(FileError, match=message):
        read_file(tmp_path / "file")


def test_the_sound_presets_of_a_damaged_bank_can_be_salvaged(tmp_path):
    bank = render([made("se02", slot) for slot in (1, 2, 3)], ".syx")
    (tmp_path / "bank").write_bytes(bank[:400] + b"\1" + bank[401:])
    with pytest.raises(FileError, match="--salvage"):
        read_file(tmp_path / "bank")
    assert [p.area.slot for p in read_file(tmp_path / "bank", salvage=True).presets] == [1, 3]


def test_the_sound_presets_of_a_cut_midi_file_can_be_salvaged(tmp_path):
    (tmp_path / "bank").write_bytes(render([made("se02", n) for n in (1, 2)], ".mid")[:-100])
    contents = read_file(tmp_path / "bank", salvage=True)
    assert [preset.area.slot for preset in contents.presets] == [1]
    assert "a MIDI track is cut off" in contents.damage[0]


def test_a_missing_part_is_not_silent():
    assert parse("".join(PRM.splitlines(True)[:22]).encode()).notes == [
        "The SE-02 working preset is partial, 56 of 240 bytes."
    ]
    assert parse(PRM.encode()).notes == parse(VENDOR.encode()).notes == []
    assert "partial, 192 of 240 bytes" in parse(b"".join(PARTS[:3])).notes[0]


def test_what_a_format_cannot_hold_is_refused_or_named(tmp_path):
    with pytest.raises(UsageError, match=r"\.toml \.syx \.mid \.prm"):
        write_file(tmp_path / "a.minilabmk2", [PATCH])
    with pytest.raises(UsageError, match="one preset"):
        write_file(tmp_path / "a.prm", [PATCH, PATCH])
    assert not list(tmp_path.iterdir())
    odd = made("se02")
    odd.image[20] = 1
    assert "1 byte" in write_file(tmp_path / "a.prm", [odd])[0]
