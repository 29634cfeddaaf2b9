"""The files of Korg's librarian, and owners' dumps."""

import io
import json
import zipfile
from dataclasses import replace
from itertools import pairwise

import pytest

from knobdeck import FileError, UsageError, describe, read_file, write_file
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.variation import morph, randomize
from tests.support.presets import made

with_samples = pytest.mark.needs("samples")


def members(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def real(samples, pattern):
    (path,) = samples.glob(f"m*logue*/*{pattern}*")
    return path


@with_samples
@pytest.mark.parametrize("name", ["Zelda", "LectroFlute", "empty", "Github", "2019"])
def test_a_librarians_file_comes_back_member_for_member(samples, name):
    path = real(samples, name)
    theirs, ours = members(path.read_bytes()), members(render(read_file(path).presets, path.suffix))
    # Korg breaks the line of a long tag.
    for files in (theirs, ours):
        files["FileInformation.xml"] = files["FileInformation.xml"].split()
    assert list(ours.items()) == list(theirs.items())


@with_samples
def test_tunings_survive_toml_and_are_named_where_they_are_lost(samples, tmp_path):
    path = real(samples, "Github")
    contents = read_file(path)
    assert "never sent to a unit: its tunings" in contents.notes[0]
    assert ": 69." in contents.notes[1]
    again = parse(render(contents.presets, ".toml")).presets
    assert render(again, ".molglib") == render(contents.presets, ".molglib")
    assert write_file(tmp_path / "a.syx", again) == [".syx cannot hold the tunings; left out."]
    assert write_file(tmp_path / "a.molglib", again) == []


@with_samples
@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        ("current_program", "working", {"name": "TriBell"}),
        ("program_049", "slot-050", {"name": "QueBass"}),
        ("with_sequence", "working", {"seq.steps": 0b11101, "step1.note": 59, "step1.gate": 54}),
        ("global", "globals", {"global.brightness": 10, "global.favourite2": 9}),
        ("1982", "slot-054", {"name": "1982theme"}),
        ("dump1", "working", {"name": "<afx acid3>"}),
    ],
)
def test_a_captured_dump_comes_back_bit_for_bit(samples, name, key, values):
    path = real(samples, name)
    content = path.read_bytes()
    content = bytes(json.loads(content)["rawData"]) if path.suffix == ".json" else content
    (preset,) = read_file(path).presets
    assert (preset.area.key, values.items() <= preset.values().items()) == (key, True)
    assert render(parse(render([preset], ".toml")).presets, ".syx") == content


@with_samples
def test_zelda_has_the_values_of_its_authors_screenshot(samples):
    (preset,) = read_file(real(samples, "Zelda")).presets
    expected = {"filter.cutoff": 622, "lfo.rate": 283, "lfo.int": 652, "eg.int": 696}
    assert expected.items() <= preset.values().items()
    assert describe(preset).lines[0] == "Two triangles at 8', 2 octaves up."


@with_samples
@pytest.mark.parametrize(("name", "model"), [("empty", "minilogue"), ("2019", "minilogue-xd")])
def test_a_new_program_is_korgs_init_program(samples, name, model):
    assert read_file(real(samples, name)).presets[-1].image == made(model).image


@with_samples
@pytest.mark.parametrize("name", ["2019", "Github"])
def test_real_programs_stay_playable_when_varied(samples, name):
    sounds = [p for p in read_file(real(samples, name)).presets if p.name != "Init Program"][:25]
    kept = ("name", "level", "octave", "vco1.pitch", "tuning", "seq.steps", "seq.bpm", "step1.on")
    for seed, (preset, other) in enumerate(pairwise(sounds)):
        before, varied = preset.values(), randomize(preset, 1, seed)
        values = varied.values()
        assert [values[key] for key in kept] == [before[key] for key in kept]
        assert values["filter.cutoff"] != before["filter.cutoff"]
        assert not [line for line in describe(varied).advice if "VCO 2 has" not in line]
        half = morph(preset, other, 0.5).values()
        cutoffs = before["filter.cutoff"], other.values()["filter.cutoff"]
        assert (half["filter.cutoff"], half["seq.bpm"]) == (
            round(sum(cutoffs) / 2),
            before["seq.bpm"],
        )


@pytest.mark.parametrize("model", ["minilogue", "monologue", "minilogue-xd"])
def test_a_bare_program_in_a_stored_zip_of_a_folder_tells_its_model(model):
    preset = made(model, name="Bare")
    files = {
        "x/Prog_007.prog_bin": bytes(preset.image.values()),
        "__MACOSX/x/._Prog_007.prog_bin": b"junk",
        "x/readme.txt": b"hello",
    }
    contents = parse(zipped(files, zipfile.ZIP_STORED))
    assert contents.presets == [replace(preset, area=preset.model.area("slot", 8))]
    assert contents.notes == ["No part of the preset file, though in its zip: 'x/readme.txt'."]


def test_the_odd_init_program_is_a_monologues():
    data = bytes(made("monologue").image.values())[:47] + b"\xff" * 49 + b"SEQD" + bytes(348)
    assert parse(zipped({"Prog_000.prog_bin": data})).presets[0].model.id == "monologue"


def test_credits_stay_text_and_go_with_their_program(tmp_path):
    info = {"programmer": "Zoë <b>&amp;", "comment": "two\r\nlines"}
    preset = replace(made("minilogue"), info=info)
    assert parse(render([preset], ".mnlgprog")).presets[0].info == info
    losses = write_file(tmp_path / "a.syx", [preset])
    assert losses == [".syx cannot hold the comment and programmer; left out."]


def test_a_library_keeps_slots_and_finds_room_for_the_rest():
    presets = [made("monologue", slot, name=n) for slot, n in ((2, "B"), (2, "A"), (2, "C"))]
    read = parse(render(presets, ".molglib")).presets
    assert [(p.area.slot, p.name) for p in read] == [(1, "A"), (2, "B"), (3, "C")]
    with pytest.raises(UsageError, match="100 programs at most"):
        render(presets[:1] * 101, ".molglib")
    with pytest.raises(UsageError, match=r"holds one program\. Use \.molglib"):
        render(presets, ".molgprog")


INDEX, PROGRAM = "FileInformation.xml", "Prog_000.prog_bin"


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        (PROGRAM, lambda data: data[:-1], "has 447 bytes"),
        (PROGRAM, lambda data: bytes(448), "lacks the mark PROG"),
        (PROGRAM, lambda data: bytes(2**26), "the limit"),
        (PROGRAM, None, "lists 'Prog_000.prog_bin', which it does not hold"),
        ("Prog_200.prog_bin", lambda data: data, "has 200 programs"),
        ("other/Prog_000.prog_bin", lambda data: data[::-1], "two different files"),
        (INDEX, lambda text: text[:-30], "FileInformation.xml is damaged"),
        (INDEX, lambda text: b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "DOCTYPE"),
        (INDEX, lambda text: text.replace(b"minilogue", b"prologue"), "for a Korg 'prologue'"),
    ],
)
def test_a_damaged_file_is_refused_with_its_fault(name, change, words):
    files = members(render([made("minilogue")], ".mnlgprog"))
    content = files.pop(name, None) or files[PROGRAM]
    with pytest.raises(FileError, match=words):
        parse(zipped(files | ({name: change(content)} if change else {})))


def test_a_cut_off_zip_is_called_so():
    with pytest.raises(FileError, match="damaged or cut off"):
        parse(render([made("minilogue")], ".mnlgprog")[:300])


def test_the_library_takes_programs_out_of_an_archive_of_them(run, tmp_path):
    one, other = made("minilogue", name="One"), made("monologue", name="Other", drive=5)
    files = {"a.mnlgprog": render([one], ".mnlgprog"), "b.molgprog": render([other], ".molgprog")}
    (tmp_path / "pack.zip").write_bytes(zipped(files))
    assert run("library add pack.zip").status == 0
    listing = run("library search o").out
    assert "One" in listing and "Other" in listing


def test_a_program_is_described_with_advice_where_it_defeats_itself():
    values = {"filter__cutoff": 150, "mixer__vco2": 900, "vco2__pitch": "+700 ct"}
    told = describe(made("minilogue", voice__mode="Chord", voice__depth=400, **values))
    assert told.lines[0] == "Two saws at 8', VCO 2 a fifth up, in chord mode (m7)."
    assert len(told.advice) == 1 and told.advice[0].startswith("The cutoff is very low")
    assert describe(made("minilogue", filter__eg_int="+50%", **values)).advice == ()
    plugged = made("minilogue-xd", multi__type="User", mixer__multi=900)
    assert describe(plugged).advice[0].startswith("It needs a user oscillator")


def test_a_library_of_slot_1_alone_is_no_single_program():
    preset = made("monologue", 1)
    slots = [parse(render([preset], end)).presets[0].area.slot for end in (".molglib", ".molgprog")]
    assert slots == [1, None]


def test_a_damaged_comment_costs_no_program():
    files = members(render([preset := made("minilogue")], ".mnlgprog"))
    contents = parse(zipped(files | {"Prog_000.prog_info": b"<a><Comment>R&B</Comment></a>"}))
    assert (contents.presets, "as it is damaged" in contents.notes[0]) == ([preset], True)
