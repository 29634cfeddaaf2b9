"""The files of Akai's editors."""

from pathlib import Path

import pytest

from knobdeck import FileError, Preset, UsageError, find_model, read_file, write_file
from knobdeck.editing.file_editor import FileEditor
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.preset import new_preset
from protocols.catalog.akai import ENTRIES
from tests.protocols.akai import frames as f
from tests.support.presets import made

LPK25_TEXT = b"240 71 127 118 97 0 13 4 0 4 12 0 4 5 0 0 3 0 120 0 247 "


@pytest.mark.needs("samples")
@pytest.mark.parametrize("model_id", [entry.id for entry in ENTRIES])
def test_real_files_come_back_byte_for_byte(samples, model_id):
    paths = list((samples / model_id).iterdir())
    assert len(paths) >= 2
    for path in paths:
        (preset,) = parse(render(read_file(path).presets, ".toml")).presets
        assert preset.model.id == model_id and preset.is_whole
        assert all(parameter.type.allows(raw) for parameter, raw in preset.raws().items())
        if model_id == "lpd8-mk2":
            # A logged reply, with zeros after it.
            reply = bytes(map(int, path.read_text().split())).rstrip(b"\0")
            assert render([preset], ".syx") == f.patched(reply, 4, "01")
            assert len(read_file(path).remarks) == 1
        else:
            assert render([preset], path.suffix) == path.read_bytes(), path
            assert read_file(path).remarks == []


@pytest.mark.needs("samples")
def test_the_records_of_the_plus_join_into_its_frame(samples):
    records, frame = sorted((samples / "mpk-mini-plus").iterdir(), key=lambda path: path.suffix)
    assert render(read_file(records).presets, ".syx") == frame.read_bytes()


def test_a_name_with_no_suffix_gets_the_vendors_text(tmp_path):
    presets = parse(f.LPK25_REPLY).presets
    for name in ("Preset 4", "a.txt"):
        assert write_file(tmp_path / name, presets) == []
        assert (tmp_path / name).read_bytes() == LPK25_TEXT
        assert read_file(tmp_path / name).presets == presets
    with pytest.raises(UsageError, match="holds one preset"):
        render(presets * 2, "")


def test_a_readme_beside_them_is_no_damaged_preset(run):
    Path("in").mkdir()
    Path("in/Preset 4").write_bytes(LPK25_TEXT)
    Path("in/README.txt").write_text("Frames begin with\nF0 47 7F 76\n")
    assert run("convert in a.syx").status == 0
    assert Path("a.syx").read_bytes() == f.patched(f.LPK25_REPLY, 4, "61")


def test_a_midimix_file_holds_the_reply():
    assert render(parse(f.MIDIMIX_REPLY).presets, ".midimix") == f.MIDIMIX_REPLY


def test_records():
    content = render(parse(f.MK3_REPLY).presets, ".mpkmini3")
    first = "28000000 00000000 00000000 1C000000 01000000 0E000000"
    assert content.startswith(b"\1" + bytes(11) + bytes.fromhex(first) + b"PGM:MPC\0")
    assert (len(content), len(render([made("mpk-mini-plus")], ".mpkminiplus"))) == (2873, 44497)
    assert "follows the last record" in parse(content + b"x").notes[0]
    for damaged, words in (
        (content[:-1], "cut off"),
        (f.patched(content, 60, "07"), "offset 52: record 1 of this .mpkmini3 file is damaged"),
        (f.patched(content, 76, "80"), "above 7F"),
    ):
        with pytest.raises(FileError, match=words):
            parse(damaged)


@pytest.mark.parametrize("suffix", [".syx", ".mid", ".mpkminiplus"])
def test_no_sequences_are_made_up_for_a_new_preset_of_the_plus(tmp_path, suffix):
    model = find_model("mpk-mini-plus")
    editor = FileEditor([new_preset(model)], model, tmp_path / "a.toml")
    editor.change({model.working.layout.by_id["arp.gate"]: 20})
    for preset in (new_preset(model), *editor.all_presets(), Preset(model, model.working, {8: 65})):
        with pytest.raises(UsageError, match="travels only whole"):
            render([preset], suffix)


def test_the_library_finds_any_colour_and_a_note_on_any_pad(run):
    write_file("a.toml", [made("lpd8-mk2", pad1__color="#ADD8E6", pad2__note=99)])
    assert run("library add a.toml").status == 0
    for query, is_found in (
        ("pad1.color=#ADD8E6", True), ("pad1.color!=red", True), ("pad1.color=red", False),
        ("pad2.color=red", True), ("pad*.note=99", True), ("pad*.note=100", False),
    ):  # fmt: skip
        result = run("library search", query)
        assert ("lpd8-mk2" in result.out) == is_found and result.status < 2, (query, result.err)
