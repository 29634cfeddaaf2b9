"""Folders as banks, and splitting and joining."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from knobdeck import read_file, write_file
from tests.support.clutter import litter, unnamed_in
from tests.support.models import ONE_OF_EACH_KIND, free_slots, name_of
from tests.support.presets import made


def patch(path, name, slot=None):
    write_file(path, [made("se02", slot, name=name)])


def slots(path):
    return [(preset.area.slot, preset.name) for preset in read_file(path).presets]


def name_in(run, slot):
    return run(f"get se02 name --slot {slot} --demo --json").values["name"]


@pytest.fixture
def drive(run):
    for number in (1, 2, 10):
        patch(f"drive/PATCH/SE02_PATCH{number}.PRM", f"Patch {number}")
    return Path("drive")


@pytest.mark.parametrize("folder", ["drive", "drive/PATCH"])
@pytest.mark.parametrize("line", ["restore se02 {}", "load se02 {} --bank"])
def test_the_units_own_backup_is_a_bank(run, drive, folder, line):
    litter(Path(folder))
    patch("drive/PATCH/SE02_PATCH1 copy.PRM", "Stray")
    working = run("get se02 --demo").out
    result = run(f"{line.format(folder)} --demo --yes")
    assert result.status == 0, result.err
    assert [name_in(run, n) for n in (1, 2, 10)] == ["Patch 1", "Patch 2", "Patch 10"]
    assert run("get se02 --demo").out == working
    assert unnamed_in(result.out + result.err) == []
    assert "SE02_PATCH1 copy.PRM: it names no slot" in result.out + result.err


@pytest.mark.parametrize(
    "line", ["show {}", "diff {} {}", "convert {} out.syx", "library add {}", "restore se02 {} -y"]
)
@pytest.mark.parametrize("folder", ["./drive/PATCH", "./backup"])
def test_clutter_stops_nothing_and_is_named(run, drive, line, folder):
    patch("backup/slot-001.toml", "Kept", 1)
    litter(Path(folder))
    result = run(f"{line.format(folder, folder)} --demo")
    assert (result.status, unnamed_in(result.out + result.err)) == (0, []), result.err


def test_a_backup_is_its_native_files_alone(run):
    patch("backup/slot-001.toml", "Kept", 1)
    patch("backup/slot-002.syx", "Exported", 2)
    patch("backup/old/slot-003.toml", "Old", 3)
    result = run("convert backup out.toml")
    assert slots("out.toml") == [(1, "Kept")]
    assert "slot-002.syx" in result.err and "old/" in result.err


def test_a_copied_file_does_not_contest_a_backups_slot(run):
    patch("backup/slot-001.toml", "Kept", 1)
    patch("backup/slot-001 copy.toml", "Copy", 1)
    assert run("load se02 backup --bank --demo --yes").status == 0
    assert name_in(run, 1) == "Kept"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (["f/a/PATCH1.PRM", "f/b/PATCH1.PRM"], "several folders"),
        (["f/bass/slot-001.toml"], "no backup"),
        (["f/PATCH1.PRM", "f/patch01.syx"], "both hold slot 1"),
        (["f/Bass.PRM", "f/808 Kick.PRM", "f/101 Lead.PRM"], "name no slots"),
    ],
)
def test_a_device_gets_no_guess(run, files, message):
    for index, path in enumerate(files):
        patch(path, f"Number {index}")
    for line in ("restore se02 f", "load se02 f --bank"):
        result = run(f"{line} --demo --yes")
        assert (result.status, message in result.err) == (5, True), result.err


def test_a_damaged_patch_is_no_clutter(run, drive):
    Path("drive/PATCH/SE02_PATCH2.PRM").write_text("FLT_CUTOFF(999);")
    refused = run("convert drive out.syx")
    assert (refused.status, "SE02_PATCH2.PRM: line 1" in refused.err) == (5, True)
    assert "SE02_PATCH2.PRM" in run("convert drive out.syx --salvage").err
    assert slots("out.syx") == [(1, "Patch 1"), (10, "Patch 10")]


@pytest.mark.needs("samples")
def test_the_real_backup_and_the_real_sysex_files_agree_on_slots(run, samples):
    for kind in ("prm", "syx"):
        shutil.copytree(samples / "se02" / kind, kind)
        assert run(f"convert {kind} {kind}.toml").status == 0
    own, converted = ({n: name.strip() for n, name in slots(f"{k}.toml")} for k in ("prm", "syx"))
    assert list(own) == list(converted) == list(range(61, 129))
    assert [slot for slot in own if own[slot] != converted[slot]] == [74]


@pytest.mark.parametrize("model", [m for m in ONE_OF_EACH_KIND if free_slots(m)[1:]], ids=name_of)
@pytest.mark.parametrize("form", ["toml", "syx"])
def test_split_and_joined_a_bank_is_the_same(run, model, form):
    numbers = [area.slot for area in free_slots(model)]
    last = None if model.working.readable else numbers[-1]
    bank = [made(model.id, slot) for slot in dict.fromkeys([*numbers[:2], numbers[-2], last])]
    write_file(f"bank.{form}", bank)
    parts = run(f"convert bank.{form} parts/ --format {form} --json").json["files"]
    assert len(parts) == len(bank)
    assert run(f"convert parts again.{form}").status == 0
    assert Path(f"again.{form}").read_bytes() == Path(f"bank.{form}").read_bytes()


def test_a_whole_backup_survives_a_format_that_holds_only_patches(run):
    run("backup se02 backup --demo")
    assert "so they are native" in run("convert backup parts/ --format PRM").err
    assert Path("parts/se02-slot-001-Deep-Bass.PRM").exists()
    assert run("diff ./backup ./parts").status == 0
    assert "0 to write, 277 already" in run("restore se02 parts --demo --dry-run").out


def test_names_are_never_paths_and_twins_do_not_collide(run):
    bank = [made("se02", name=name) for name in ("../../etc/x", "Twin", "Twin", "/")]
    write_file("bank.toml", bank)
    run("convert bank.toml parts/")
    assert sorted(path.name for path in Path("parts").iterdir()) == [
        "se02-working-001-etc-x.toml",
        "se02-working-002-Twin.toml",
        "se02-working-003-Twin.toml",
        "se02-working-004.toml",
    ]
    run("convert parts again.toml")
    assert read_file("again.toml").presets == bank


def test_splitting_again_keeps_what_was_edited(run):
    write_file("bank.syx", [made("se02", slot, name="A") for slot in (1, 2)])
    run("convert bank.syx parts/")
    Path("parts/se02-slot-002-A.toml").write_text("mine")
    assert run("convert bank.syx parts --json").json["kept"] == ["parts/se02-slot-002-A.toml.1.bak"]
    assert Path("parts/se02-slot-002-A.toml.1.bak").read_text() == "mine"
    for _ in range(2):
        run("convert parts parts/again.syx")
    assert Path("parts/again.syx").read_bytes() == Path("bank.syx").read_bytes()


def test_a_split_that_cannot_finish_writes_nothing(run):
    write_file("bank.syx", [made("se02", slot, name="A") for slot in (1, 2)])
    Path("parts/se02-slot-002-A.toml").mkdir(parents=True)
    assert (run("convert bank.syx parts/").status, len(list(Path("parts").iterdir()))) == (5, 1)


def test_joined_patches_get_the_free_slots_in_order(run):
    for path, slot in {"z.PRM": None, "two.syx": 2, "a.syx": None, "rival.toml": 2}.items():
        patch(path, Path(path).stem, slot)
    result = run("convert z.PRM two.syx a.syx rival.toml bank.syx")
    assert slots("bank.syx") == [(1, "z"), (2, "two"), (3, "a"), (4, "rival")]
    assert "rival.toml: slot 2 is taken, so it becomes slot 4." in result.err
    run("convert two.syx z.PRM bank.toml --first-slot 127")
    assert slots("bank.toml") == [(127, "two"), (128, "z")]
    assert run("convert two.syx z.PRM late.toml --first-slot 128").status == 2


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["PATCH1", "PATCH10", "PATCH2"], [1, 10, 2]),
        (["05 Bass", "17 Lead"], [5, 17]),
        (["patch_000", "patch_003"], [1, 4]),
        (["Moog 55", "TB 101"], [1, 2]),
    ],
)
def test_numbers_in_names(run, names, expected):
    for name in names:
        patch(f"{name}.PRM", name)
    run("convert", *(f"{name}.PRM" for name in names), "bank.syx")
    assert slots("bank.syx") == list(zip(expected, names, strict=True))


def test_an_address_05_nn_counts_before_the_number_in_a_name(run):
    for digit in (0x3C, 0x3E):
        preset = replace(made("se02", name="A"), info={"syx_address_digit": f"{digit:02X}"})
        write_file(f"in/patch_{digit}.syx", [preset])
    assert Path("in/patch_60.syx").read_bytes()[8:10] == b"\x05\x3c"
    run("convert in bank.syx")
    assert slots("bank.syx") == [(61, "A"), (63, "A")]
    Path("both.syx").write_bytes(b"".join(p.read_bytes() for p in sorted(Path("in").iterdir())))
    run("convert both.syx parts/ --format syx")
    assert run("diff both.syx ./parts").status == 0


def test_joining_spares_protected_slots_and_lone_presets(run):
    for name, model in {"a": "minilab2", "b": "minilab2", "c": "se02"}.items():
        write_file(f"in/{name}.toml", [made(model)])
    run("convert in bank.toml")
    assert [preset.area.slot for preset in read_file("bank.toml").presets] == [2, 3, None]


def test_one_file_is_converted_as_it_is(run):
    patch("SE02_PATCH9.PRM", "Nine")
    assert run("convert SE02_PATCH9.PRM a.syx --json").json == {"file": "a.syx", "presets": 1}
    assert slots("a.syx") == [(None, "Nine")]


@pytest.mark.parametrize("rest", ["", "b.syx --format toml", "parts/ --format ../x", "parts"])
def test_wrong_uses_of_convert(run, rest):
    patch("a.syx", "A")
    assert run(f"convert a.syx {rest}").status == 2
    assert [path.name for path in Path().iterdir()] == ["a.syx"]


@pytest.mark.parametrize(
    "line",
    [
        "save se02 old.syx --demo",
        "convert a.syx old.syx",
        "new se02 old.syx --yes",
        "randomize a.syx old.syx --seed 1",
        "morph a.syx a.syx old.syx",
    ],
)
def test_what_a_command_overwrites_is_kept_once(run, line):
    patch("a.syx", "A")
    Path("old.syx").write_bytes(b"\xf0\x43another synth's\xf7")
    assert "kept as old.syx.1.bak" in run(line).err
    assert run(line).status == 0
    assert [path.read_bytes() for path in Path().glob("*.bak")] == [b"\xf0\x43another synth's\xf7"]


def test_save_checks_its_file_before_it_asks_the_device(run):
    Path("a.syx").mkdir()
    result = run("save se02 a.syx --demo --trace")
    assert (result.status, result.err.count("\n")) == (5, 1)


def test_load_names_the_presets_of_other_models(run):
    write_file("a.syx", [made("se02"), made("code49")])
    assert "skipped 1 preset for a CODE 49" in run("load se02 a.syx --demo").err
