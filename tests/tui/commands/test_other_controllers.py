"""The list of models, the demo with any of them, and layouts carried between them."""

import pytest

from knobdeck import MODELS
from tui.commands.main import command_first


def test_models_lists_each_with_its_evidence(run):
    listed = {each["id"]: each for each in run("models --json").json["models"]}
    assert listed.keys() == set(MODELS)
    assert listed["nanokey2"]["evidence"] == "maker's document"
    assert listed["microlab"]["evidence"] == "one source"
    assert any(
        line.split()[:3] == ["lpd8", "Akai", "LPD8"] for line in run("models").out.split("\n")
    )


def test_models_wraps_those_that_are_only_recognised_into_real_lines(run):
    lines = run("models").out.splitlines()
    assert max(map(len, lines)) < 80
    assert not any("\\n" in line for line in lines)


@pytest.mark.parametrize(
    ("refused", "advice", "followed"),
    [
        ("get lpd8", "--slot N", "get lpd8 --slot 1"),
        ("describe lpd8", "DEVICE:N", "describe lpd8:1"),
        ("diff lpd8 lpd8:1", "DEVICE:N", "diff lpd8:1 lpd8:1"),
    ],
)
def test_the_advice_to_name_a_slot_works_in_each_command(run, refused, advice, followed):
    result = run(f"{refused} --demo")
    assert result.status == 2 and advice in result.err
    assert run(f"{followed} --demo").status == 0


def test_a_model_id_alone_opens_the_screen_on_it():
    assert command_first(["--demo", "lpd8"]) == ["open", "--demo", "--device", "lpd8"]


def minilab_file(run):
    values = "pad2.note=50 pad2.color=green knob3.cc=99 knob12.cc=5"
    assert run(f"set minilab2 {values} --demo").status == 0
    assert run("save minilab2 old.minilabmk2 --demo").status == 0


def test_one_command_moves_a_minilab_layout_to_a_minilab_3(run):
    minilab_file(run)
    refused = run("load minilab3 old.minilabmk2 --slot 2 --demo --yes")
    assert refused.status == 5 and "--adapt" in refused.err
    loaded = run("load minilab3 old.minilabmk2 --adapt --slot 2 --demo --yes")
    assert loaded.status == 0 and "knobs 9-16" in loaded.err
    values = run("get minilab3 pad2.note pad2.color knob3.cc --slot 2 --demo --json").values
    assert values == {"pad2.note": 50, "pad2.color": "Green", "knob3.cc": 99}


def test_convert_takes_the_model_from_the_suffix_or_by_name(run, tmp_path):
    minilab_file(run)
    assert run("convert old.minilabmk2 new.toml --adapt").status == 2
    for target in ("new.mpkmini3 --adapt", "new.toml --adapt mpk-mini3"):
        converted = run(f"convert old.minilabmk2 {target}")
        assert converted.status == 0 and "no colour" in converted.err
        shown = run(f"show {target.split()[0]} --json")
        assert shown.json["presets"][0]["model"] == "mpk-mini3"
        assert (shown.values["pad2.note"], shown.values["knob3.cc"]) == (50, 99)
    assert "arp." not in (tmp_path / "new.toml").read_text()


def test_a_bank_keeps_its_slots_and_names_those_beyond(run):
    assert run("save minilab2 bank.toml --slot all --demo").status == 0
    loaded = run("load lpd8 bank.toml --bank --adapt --demo --yes")
    assert loaded.status == 0 and "Not loaded: slots 5-8." in loaded.err
    asked = "pad1.note --slot 4 --demo --json"
    assert run(f"get lpd8 {asked}").values == run(f"get minilab2 {asked}").values


@pytest.mark.parametrize("where", ["--bank", "--slot 1-5"])
def test_a_backup_of_a_minilab_fills_a_minilab_3(run, where):
    assert run("backup minilab2 old --demo").status == 0
    loaded = run(f"load minilab3 old {where} --adapt --demo --yes --dry-run")
    assert loaded.status == 0 and "slots 6-8" in loaded.err and "slot 5" in loaded.out


def test_one_script_serves_every_maker(run):
    for model in ("graphite49", "minilab2", "nanokontrol2", "midimix", "mpk-mini3", "keystep37"):
        assert run(f"set {model} knob1.cc=77 --demo --yes").status == 0, model
        assert [*run(f"get {model} knob1.cc --demo --json").values.values()] == [77]


def test_a_diff_names_no_working_preset_that_the_model_lacks(run):
    assert run("backup midimix b --demo").status == 0
    result = run("diff b midimix --demo")
    assert (result.status, result.err) == (0, "No differences.\n")


def test_a_set_for_fewer_slots_names_and_counts_what_it_holds(run):
    assert run("save nanokontrol-studio five.nktrl_st_set --demo").status == 0
    result = run("convert five.nktrl_st_set four.nktrl_set --adapt")
    assert "The nanoKONTROL has no slot 5" in result.err
    assert result.out == "Wrote 4 presets to four.nktrl_set.\n"


def test_an_unsupported_model_is_known_by_its_name(run):
    assert "nanoKEY Studio" in run("models").out
    result = run("backup nanokey-studio b --demo")
    assert result.status == 2 and "not supported" in result.err and "doctor --report" in result.err


def test_a_sequence_of_notes_is_described_by_them(run, tmp_path):
    (tmp_path / "a.mbseq").write_text("7:36 x 39")
    assert "Sequence 7: C1 Rest D#1 End." in run(f"describe {tmp_path}/a.mbseq").out


def test_all_slots_of_a_model_whose_only_slot_cannot_be_read(run):
    result = run("save nanokontrol2 a.nktrl2_data --slot all --demo")
    assert result.status == 2 and "cannot send its slot 1" in result.err
    assert run("backup nanokontrol2 b --demo").status == 0
    assert "slot 1: " in run("restore nanokontrol2 b --slot all --demo --yes").out
