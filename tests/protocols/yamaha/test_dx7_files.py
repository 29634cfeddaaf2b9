"""Every kind of DX7 file that owners have been seen to keep."""

from random import Random

import pytest

from knobdeck import FileError
from knobdeck.files.reading import parse, read_file
from knobdeck.files.writing import render
from tests.protocols.yamaha.dx7_bytes import (
    bank,
    changed,
    framed,
    names,
    packed,
    unpacked,
    voice,
    voices,
)

BANK, DATA = bank(), voices()
BLOCK, ADDITIONAL = bytes.fromhex("F0 43 10 19 4D 00 F7"), framed("F0 43 00 06 08 60", bytes(1120))
PERFORMANCE = framed("F0 43 00 7E 01 68", b"LM  8952PM" + bytes(222))
DECOY = bytes.fromhex("F0 43 00 09 20 00")
VALUES = {
    "name": "TEST VOICE", "algorithm": 5, "feedback": 6, "key_sync": True, "transpose": -12,
    "lfo.speed": 34, "lfo.delay": 33, "lfo.pitch_depth": 5, "lfo.amp_depth": 6,
    "lfo.key_sync": True, "lfo.wave": "Sine", "lfo.pitch_sensitivity": 3, "pitch_eg.rate2": 67,
    "op1.level": 91, "op6.level": 96, "op2.rate2": 29, "op2.level2": 95, "op2.break_point": 60,
    "op2.left_depth": 10, "op2.right_depth": 20, "op2.left_curve": "-EXP",
    "op2.right_curve": "+EXP", "op2.rate_scaling": 3, "op2.detune": 3, "op2.amp_mod": 2,
    "op2.velocity": 5, "op2.mode": "Ratio", "op2.coarse": 3, "op2.fine": 17,
}  # fmt: skip


def midi_file(frame):
    track = b"\0\xf0\xa0\x07" + frame[1:] + b"\0\xff\x2f\0"
    return b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + len(track).to_bytes(4) + track


def through_toml(presets):
    return parse(render(presets, ".toml")).presets


@pytest.mark.parametrize("content", [voice(), bank("TEST VOICE"[:-3])], ids=["voice", "bank"])
def test_each_value_lies_where_yamaha_says(content):
    values = parse(content).presets[0].values()
    assert {key: values[key] for key in VALUES} == VALUES | {"name": values["name"]}
    assert values["name"] in ("TEST VOICE", "TEST VO 1")


@pytest.mark.parametrize(
    "content",
    [BANK, voice(), changed(BANK, 2, 9), changed(voice(), 2, 15), BANK + bank("OTHER")],
    ids=["bank", "voice", "bank on channel 10", "voice on channel 16", "two banks"],
)
def test_a_sound_file_comes_back_with_no_remark(content):
    contents = parse(content)
    assert (contents.remarks, render(through_toml(contents.presets), ".syx")) == ([], content)


ODD = {
    "count 10 00": (changed(BANK, 4, 0x10), "byte count is wrong (10 00)"),
    "checksum with bit 7": (changed(BANK, 4102, BANK[-2] | 0x80), "checksum has bit 7 set"),
    "both": (changed(changed(BANK, 4, 0x10), 4102, BANK[-2] | 0x80), "checksum has bit 7 set"),
    "data with bit 7": (changed(BANK, 500, BANK[500] | 0x80), "cut to 7 bits"),
    "wrong checksum": (changed(BANK, 4102, BANK[-2] ^ 1), "checksum is wrong"),
    "no checksum": (BANK[:-2] + b"\xf7", "lacks its checksum"),
    "no F7": (BANK[:-1], "lacks its last byte"),
    "no header": (DATA, "no SysEx header"),
    "no header, unpacked": (b"".join(map(unpacked, names())), "unpacked DX7 voices"),
    "after a TX802's frames": (BLOCK + ADDITIONAL + BANK, "left out a bank's additional data"),
    "before a TX802's frames": (BANK + ADDITIONAL + PERFORMANCE, "left out a bank's additional"),
    "container": (b"LIB\0" + DECOY + bytes(40) + BANK + b"\0END", "left out 50 bytes"),
    "MIDI file, bit 7": (midi_file(changed(BANK, 4102, BANK[-2] | 0x80)), "bit 7 set"),
    ".tx7": (DATA + bytes(4096), ".tx7 or .snd"),
    ".snd": (DATA + bytes(1120), ".tx7 or .snd"),
    ".bnk": (b"".join(packed(name) + bytes(128) for name in names()), ".bnk"),
    "Voyetra": ((b"\xdf\5\1\0".ljust(1551, b"\0") + DATA).ljust(5663, b"\0"), "Voyetra"),
}


@pytest.mark.parametrize(("content", "remark"), ODD.values(), ids=ODD)
def test_an_odd_file_is_taken_with_a_remark_and_written_right(content, remark):
    contents = parse(content)
    assert remark in " ".join(contents.remarks) and not contents.damage
    assert render(contents.presets, ".syx") == BANK


def test_a_midi_file_holds_a_bank_both_ways():
    presets = parse(midi_file(BANK)).presets
    assert render(presets, ".syx") == BANK
    assert b"\xf0\xa0\x07" + BANK[1:] in render(presets, ".mid")


@pytest.mark.parametrize("count", [1, 5, 48, 128])
def test_bare_voices_are_as_many_as_fit(count):
    content = b"".join(map(packed, names(count=count)))
    presets = parse(content).presets
    assert [preset.name for preset in presets] == names(count=count)
    assert render(presets, ".dx7") == content


@pytest.mark.parametrize("end", [b"", b"\xf7"])
def test_a_bank_cut_short_gives_its_whole_voices(end):
    contents = parse(BANK[: 6 + 128 * 20 + 50] + end)
    assert [preset.name for preset in contents.presets] == names(count=20)
    assert "only 20 of its 32 voices" in contents.remarks[0]


NOT_VOICES = {
    "parameter changes": bytes.fromhex("F0 43 10 01 06 1F F7 F0 43 10 00 10 63 F7"),
    "performances": PERFORMANCE * 2,
    "format 04": framed("F0 43 00 04 20 00", DATA),
    "format 02": framed("F0 43 00 02 20 00", DATA),
    "macOS companion": (b"\0\5\x16\7\0\2\0\0Mac OS X".ljust(128) + DATA)[:4096],
    "container with only a decoy": b"LIB\0" + DECOY + DATA[:1000] + b"\xff" * 4000,
    "zeros": bytes(4096),
    "text": (b"The quick brown fox jumps over the lazy dog, 42 times.\n" * 99)[:4096],
    "text of 32 unpacked voices' length": (b"Pack my box with five dozen jugs.\n" * 199)[:4960],
    "noise": Random(1).randbytes(4096),
    "7-bit noise": bytes(byte & 0x7F for byte in Random(2).randbytes(4096)),
    "7-bit noise, unpacked": bytes(byte & 0x7F for byte in Random(3).randbytes(4960)),
    "a ramp": bytes(range(128)) * 32,
}


@pytest.mark.parametrize("content", NOT_VOICES.values(), ids=NOT_VOICES)
def test_what_holds_no_voice_is_refused(content):
    with pytest.raises(FileError):
        parse(content)


def test_values_out_of_range_spare_bits_and_odd_names_are_kept():
    wild = bytearray(packed("NUL\0\0\\~\x7f"))
    wild[0], wild[8], wild[12], wild[11], wild[111], wild[117] = 127, 120, 0x7B, 0x79, 0x7E, 99
    content = framed("F0 43 00 09 20 00", bytes(wild) + DATA[128:])
    presets = through_toml(parse(content).presets)
    values = presets[0].values()
    assert [values[key] for key in ("op6.rate1", "op6.break_point", "op6.detune")] == [127, 120, 15]
    assert render(presets, ".syx") == content
    presets[0].model.working.layout.by_id["feedback"].field.write(presets[0].image, 0)
    assert render(presets, ".dx7")[:128] == changed(bytes(wild), 111, 0x78)


def test_any_bank_at_all_comes_back():
    content = framed("F0 43 00 09 20 00", bytes(b & 0x7F for b in Random(7).randbytes(4096)))
    assert render(through_toml(parse(content).presets), ".syx") == content


def test_send_corrects_an_odd_bank(run, tmp_path):
    (tmp_path / "odd.syx").write_bytes(changed(changed(BANK, 4, 0x10), 4102, BANK[-2] ^ 0x81))
    assert run("send odd.syx --device tx7 --yes --demo").status == 0
    assert run("save tx7 back.syx --slot 1-32 --demo").status == 0
    assert (tmp_path / "back.syx").read_bytes() == BANK


@pytest.mark.needs("samples")
class TestOwnersFiles:
    # The suffix that gives its voices' bytes back, where they lie in it, and what is said.
    FILES = {
        "DX7-Cfshpd-Drum-Voices.syx": (".syx", slice(None), ""),
        "AFXClap.syx": (".syx", slice(None), ""),
        "SYNDR01.SYX": (".syx", slice(None), ""),
        "BANK3.SYX": (".dx7", slice(6, -2), "byte count is wrong"),
        "ORGTAP.syx": (".dx7", slice(6, -2), "checksum is wrong"),
        "BRASS-01.SYX": (".dx7", slice(None), "no SysEx header"),
        "TX802-Cfshpd-Drum-Voices.syx": (".syx", slice(-4104, None), "additional data"),
        "ROM1A.mid": (".dx7", slice(55, 55 + 4096), "skipped a message"),
    }
    UNPACKED = "TX802BankA1.SYX"

    @pytest.fixture
    def paths(self, samples):
        return {path.name.partition("--")[2]: path for path in (samples / "dx7").iterdir()}

    def test_all_open_and_come_back_bit_for_bit(self, paths):
        assert paths.keys() == {*self.FILES, self.UNPACKED}
        for name, (suffix, part, remark) in self.FILES.items():
            contents = read_file(paths[name])
            assert remark in " ".join(contents.remarks) if remark else not contents.remarks, name
            again = render(through_toml(contents.presets), suffix)
            assert again == paths[name].read_bytes()[part], name

    def test_unpacked_voices_come_back_one_by_one(self, paths):
        presets = through_toml(read_file(paths[self.UNPACKED]).presets)
        again = b"".join(render([preset], ".syx")[6:-2] for preset in presets)
        assert again == paths[self.UNPACKED].read_bytes()

    def test_a_single_voice_equals_its_twin_in_a_bank(self, paths):
        (single,) = read_file(paths["AFXClap.syx"]).presets
        twins = read_file(paths["DX7-Cfshpd-Drum-Voices.syx"]).presets
        assert [each.image for each in twins if each.name == single.name] == [single.image]

    def test_the_factory_piano(self, paths):
        piano = read_file(paths["ROM1A.mid"]).presets[10]
        assert (piano.name, piano.values()["algorithm"]) == ("E.PIANO 1", 5)
