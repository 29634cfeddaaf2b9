from pathlib import Path

import pytest

from knobdeck.files.reading import read_file
from knobdeck.files.writing import render, write_file
from tests.support.presets import made


@pytest.mark.parametrize(
    ("model", "file", "change"),
    [
        ("graphite49", "a.syx", "slider1.assign=152"),
        ("pocket-control", "a.mid", "knob1.event=3"),
        ("se02", "a.PRM", "filter.cutoff=3"),
        ("minilab2", "a.minilabmk2", "pad1.note=3"),
        ("code49", "a.toml", "name=Other"),
    ],
)
def test_save_show_diff_load(run, model, file, change):
    slot = 20 if model == "graphite49" else 5
    assert run(f"save {model} {file} --slot {slot} --demo").status == 0
    Path(file).rename("renamed.txt")
    assert (
        run("show renamed.txt --json").values
        == run(f"get {model} --slot {slot} --demo --json").values
    )
    run(f"set {model} {change} --slot {slot} --demo --yes")
    compared = run(f"diff renamed.txt {model}:{slot} --demo --json")
    assert (compared.status, [d["id"] for d in compared.json["differences"]]) == (
        1,
        [change.split("=")[0]],
    )
    assert (
        change.split("=")[0] in run(f"load {model} renamed.txt --slot {slot} --demo --dry-run").out
    )
    assert run(f"diff renamed.txt {model}:{slot} --demo").status == 1
    assert run(f"load {model} renamed.txt --slot {slot} --demo --yes").status == 0
    assert run(f"diff renamed.txt {model}:{slot} --demo").status == 0


def test_device_settings_file(run):
    run("set minilab2 global.keyboard_channel=3 --demo")
    run("save minilab2 a.minilabmk2_ds --demo")
    assert Path("a.minilabmk2_ds").read_text().endswith("30_64\n127\n6_64\n2\n")
    run("set minilab2 global.keyboard_channel=4 --demo")
    assert run("load minilab2 a.minilabmk2_ds --demo --yes").status == 0
    assert run("diff a.minilabmk2_ds minilab2:globals --demo").status == 0


def test_banks(run):
    run("save code49 bank.syx --slot all --demo")
    assert len(run("show bank.syx --json").json["presets"]) == 12
    assert "--preset" in run("load code49 bank.syx --demo").err
    run("load code49 bank.syx --preset drums --demo")
    assert run("diff code49 bank.syx:4 --demo").status == 0
    run("store code49 1 --demo --yes")
    run("load code49 bank.syx --bank --demo --yes")
    assert run("diff bank.syx code49:1 --demo").status == 0


def test_diff_names_unmapped_bytes_by_offset(run):
    odd = made("code49", pad1__color1="red")
    odd.image[0x20] = 0x7F
    write_file("a.toml", [made("code49")])
    write_file("b.syx", [odd])
    assert run("diff a.toml b.syx").out.split() == [
        "pad1.color1",
        "Blue",
        "→",
        "Red",
        "raw.0020",
        "00",
        "→",
        "7F",
    ]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("show missing.syx", 5, "No such file"),
        ("missing.syx", 5, "No such file"),
        ("load code49 a.syx", 5, "offset 0: it is for an SE-02, not a CODE 49"),
        ("load se02 a.syx --slot A1 --yes", 2, "read-only"),
        ("save se02 a.txt", 2, ".toml .syx"),
        ("save se02 a.syx/b.toml", 5, "Cannot write"),
        ("diff a.syx code49", 2, "cannot be compared"),
        ("diff a.syx se2", 5, "Did you mean se02"),
        ("backup se02", 2, "backup --all DIR"),
        ("backup beatstep b --read-only", 2, "would replace the working preset"),
        ("restore se02 nowhere", 5, "no backup"),
        ("history --restore 123", 2, "no entry"),
        ("library add missing", 5, "No such file"),
        ("send a.syx --read-only", 2, "read-only"),
        ("send a.syx --device code49 --yes", 5, "it is for an SE-02, not a CODE 49"),
        ("receive b.syx --device minilab2 --request F000206B7F42020003700BF7", 2, "would change"),
        ("receive b.syx --device minilab2 --request F000206B7F420602F7", 2, "would change"),
        (
            "receive b.syx --device pocket-control --request F00020201400300500F7",
            2,
            "would change",
        ),
        ("receive b.syx --in SE-02 --wait 1", 3, "No SysEx arrived"),
    ],
)
def test_errors(run, line, status, message):
    write_file("a.syx", [made("se02")])
    result = run(f"{line} --demo")
    assert (result.status, message in result.err) == (status, True), result.err
    assert not Path("b.syx").exists()


def test_a_name_is_never_an_escape(run):
    preset = made("se02")
    preset.image.update(enumerate(b"\x1b[2J", 208))
    write_file("a.syx", [preset])
    run("library add a.syx")
    for line in ("show a.syx", "show a.syx --json", "library search", "diff a.syx se02 --demo"):
        out = run(line).out
        assert "[2J" in out and "\x1b" not in out


def test_backup_all_then_restore(run):
    backups = run("backup --all studio --demo --json").json["backups"]
    assert [backup["presets"] for backup in backups] == [31, 129, 277, 10, 14]
    run("set code49 name=Oops --slot 3 --demo --yes")
    assert "slot 3: name Oops → Live B" in run("restore code49 studio --demo --dry-run").out
    assert run("restore code49 studio --demo").status == 2
    assert run("restore code49 studio/code49 --demo --yes --json").json["status"] == "verified"
    assert run("backup code49 studio/code49 --demo --json").json["backups"][0]["changed"] == []


def test_backup_all_names_a_device_that_was_there_before(run):
    for name in ("attic/working.toml", "notes/todo.toml"):
        write_file(f"studio/{name}", [made("se02")])
    result = run("backup --all studio --demo")
    assert (result.status, result.err) == (0, "attic was not found; its last backup stays.\n")


def test_a_preset_removed_from_the_library_goes_to_the_history(run):
    write_file("a.syx", [made("se02", 1, name="Stays"), made("se02", 2, name="Goes")])
    _, goes = run("library add a.syx --json").json["ids"]
    assert run(f"library remove {goes} --yes").status == 0
    listed = run("library search").out
    assert "Stays" in listed and "Goes" not in listed
    assert [entry["name"] for entry in run("history --json").json["history"]] == ["Goes"]


def test_an_overwritten_preset_comes_back_from_the_history(run):
    run("store se02 2 --demo --yes")
    (entry,) = run("history se02 --demo --json").json["history"]
    assert (entry["name"], entry["slot"], entry["reason"]) == ("Glass Lead", 2, "store")
    assert run(f"history --diff {entry['id']} --demo").status == 1
    assert run(f"history --restore {entry['id']} --demo --yes").status == 0
    assert run("get se02 name --slot 2 --demo --json").values == {"name": "Glass Lead"}


def test_library_audition_and_the_way_back(run):
    write_file("a.syx", [made("se02", 9, name="Trial")])
    run("--demo library add a.syx --tag new")
    (hit,) = run("library search tag:new 'filter.cutoff>200' --demo --json").json["presets"]
    way_back = run(f"library audition {hit['id']} --demo").err.partition("knobdeck ")[2]
    assert run("get se02 name --demo --json").values == {"name": "Trial"}
    run(way_back)
    assert run("get se02 name --demo --json").values == {"name": "Deep Bass"}


def test_send_keeps_what_it_overwrites_and_receive_saves_a_dump(run):
    write_file("a.syx", [made("pocket-control", 9)])
    assert run("send a.syx --demo").status == 2
    assert run("send a.syx --out 'DIN Interface MIDI' --demo --yes").status == 0
    assert run("history --demo --json").json["history"][0]["slot"] == 9
    assert (
        run("receive b.syx --device pocket-control --demo --request F00020201400260900F7").status
        == 0
    )
    assert Path("b.syx").read_bytes() == Path("a.syx").read_bytes()[:58]


def test_randomize_and_morph(run):
    write_file("a.syx", [made("se02", name="Mine", filter__cutoff=0)])
    assert "Seed" in run("randomize a.syx b.prm").err
    for name in ("b.toml", "c.toml"):
        run(f"randomize a.syx {name} --amount 1 --seed 3 --lock 'osc*' --lock filter.cutoff")
    assert Path("b.toml").read_text() == Path("c.toml").read_text()
    moved = [each["id"] for each in run("diff a.syx b.toml --json").json["differences"]]
    assert len(moved) > 30 and not [
        name for name in moved if name.startswith(("osc", "name", "raw", "filter.cut"))
    ]
    run("new se02 full.toml")
    run("morph a.syx full.toml d.toml --amount 0.2")
    assert run("show d.toml --json").values["filter.cutoff"] == 51
    assert run("morph a.syx b.toml d.toml --amount 1.5").status == 2
    assert run("randomize a.syx d.toml --amount nan").status == 2


@pytest.mark.parametrize(
    ("model", "slot", "name", "value"),
    [("se02", None, "filter.cutoff", 7), ("minilab2", 4, "pad1.note", 11)],
)
def test_send_keeps_the_working_preset_that_it_replaces(run, model, slot, name, value):
    write_file("a.syx", [made(model, slot)])
    run(f"set {model} {name}={value} --demo")
    assert run("send a.syx --yes --demo").status == 0
    (kept,) = (e for e in run("history --demo --json").json["history"] if e["area"] == "working")
    assert run(f"history --show {kept['id']} --demo --json").values[name] == value


def test_send_takes_a_bad_checksum_only_by_force(run):
    content = bytearray(render([made("se02", 9)], ".syx"))
    content[20] ^= 1
    Path("bad.syx").write_bytes(content)
    refused = run("send bad.syx --yes --demo --trace")
    assert (refused.status, refused.err.count("\n")) == (5, 1)
    assert "offset 0: an SE-02 message has a bad checksum" in refused.err
    assert run("send bad.syx --yes --demo --force").status == 0


@pytest.mark.parametrize("line", ["save se02 b.syx --demo", "convert b.syx b.syx --preset 2"])
def test_a_bank_gives_way_to_one_preset_only_with_yes(run, line):
    write_file("b.syx", [made("se02", slot) for slot in (1, 2, 3)])
    refused = run(line)
    assert (refused.status, "b.syx holds 3 presets" in refused.err) == (2, True)
    assert len(read_file("b.syx").presets) == 3
    assert run(f"{line} --yes").status == 0
    assert run("save se02 b.syx --demo").status == 0


def test_receive_replaces_a_bank_with_one_preset_only_with_yes(run):
    write_file("b.syx", [made("pocket-control", slot) for slot in (1, 2)])
    line = "receive b.syx --device pocket-control --request F00020201400260500F7 --demo"
    assert (run(line).status, len(read_file("b.syx").presets)) == (2, 2)
    assert (run(f"{line} --yes").status, len(read_file("b.syx").presets)) == (0, 1)


def test_diff_says_when_it_takes_one_preset_of_many(run):
    run("backup code49 kept --demo")
    result = run("diff kept code49:3 --demo")
    assert (result.status, "Only slot 3 is compared" in result.err) == (0, True)


def test_a_read_only_slot_in_a_sysex_bank_is_named(run):
    assert run("save minilab2 all.syx --slot all --demo").err == (
        ".syx cannot address slot 1, and has it as the working preset.\n"
    )
