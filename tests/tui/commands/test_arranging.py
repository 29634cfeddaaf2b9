"""copy, swap, move, rename and arrange, on devices and in bank files."""

from pathlib import Path

import pytest

from knobdeck import read_file, write_file
from tests.support.presets import made


@pytest.fixture
def code(desk, run):
    """A CODE whose slots are named a to l."""
    desk.plug("code49")
    write_file(
        "bank.syx", [made("code49", n, name=name) for n, name in enumerate("abcdefghijkl", 1)]
    )
    assert run("load code49 bank.syx --bank -y").status == 0
    return desk.emulators["code49"]


def names(run, bank="code49"):
    if bank == "code49":
        run("save code49 now.toml --slot all -y")
    presets = read_file("now.toml" if bank == "code49" else bank).presets
    return " ".join(p.name for p in sorted(presets, key=lambda p: p.area.slot))


@pytest.mark.parametrize("bank", ["code49", "bank.syx"])
@pytest.mark.parametrize(
    ("line", "after"),
    [
        ("copy {} 1 3-5", "a b a a a f g h i j k l"),
        ("swap {} 2 12", "a l c d e f g h i j k b"),
        ("move {} 2 5", "a c d e b f g h i j k l"),
        ("move {} 12 1", "l a b c d e f g h i j k"),
        ("rename {} 3 Encore", "a b Encore d e f g h i j k l"),
        ("arrange {} list.txt --from 2", "a c b l e f g h i j k l"),
    ],
)
def test_each_command_and_its_dry_run(run, code, bank, line, after):
    Path("list.txt").write_text("code49:3\ncode49:2\nbank.syx:12\n")
    before = code.snapshot(), Path("bank.syx").read_bytes()
    dry = run(line.format(bank), "--dry-run", "--read-only")
    assert run(line.format(bank)).status == 2, "with no terminal it needs --yes"
    assert run(line.format(bank), "-y", "--read-only").status == 2
    assert (dry.status, (code.snapshot(), Path("bank.syx").read_bytes())) == (0, before)
    real = run(line.format(bank), "-y")
    assert real.status == 0 and real.out.startswith(dry.out)
    assert names(run, bank) == after
    assert code.snapshot()["working"] == before[0]["working"]
    if bank != "code49":
        assert Path("bank.syx.1.bak").read_bytes() == before[1]


def test_the_plan_names_what_goes_in_and_what_goes_out(run, code):
    Path("list.txt").write_text("code49:2\nbank.syx:12\nbank.syx:3")
    assert run("arrange code49 list.txt -y").out.splitlines() == [
        "slot 1  in: b (slot 2)       out: a → history",
        "slot 2  in: l (bank.syx:12)  out: b → slot 1",
        "2 to write, 1 already the same.",
        "code49: 2 slots written, verified.",
    ]
    result = run("swap code49 1 2 -y --json").json
    assert result["status"] == "verified"
    assert result["plan"]["changes"][0] == {
        "area": "slot-001", "slot": 1, "in": "l", "from": "slot 2", "out": "b", "out_to": [2],
    }  # fmt: skip


def test_a_set_list_takes_files_slots_and_library_names(run, code):
    Path("gig").mkdir()
    write_file("gig/near.toml", [made("code49", name="near")])
    write_file("sharp.toml", [made("code49", name="C# up", pad1__color1=3)])
    write_file("twice.syx", [made("code49", name="Intro", pad1__color1=4)] * 2)
    run("library add sharp.toml twice.syx")
    lines = ["\ufeff# First set", "", "near.toml  # beside the list", "INTRO", '"C# up" # quoted']
    Path("gig/list.txt").write_bytes("\r\n".join([*lines, "bank.syx:#4", "CODE49:1"]).encode())
    assert run("arrange code49 gig/list.txt -y").status == 0
    assert names(run) == "near Intro C# up d a f g h i j k l"


def test_every_bad_line_is_named_and_nothing_is_written(run, code):
    write_file("one.toml", [made("code49", name="Same", pad1__color1=n) for n in (3, 4)])
    write_file("synth.toml", [made("se02")])
    write_file("named.toml", [made("code49", name="x.syx")])
    write_file("x.syx", [made("code49")])
    run("library add one.toml named.toml")
    mistakes = {
        "Same": "2 different sounds are called 'Same'",
        "nowhere": "'nowhere' is no file",
        "bank.syx": "bank.syx holds 12 presets",
        "bank.syx:13": "0 of the file's presets fit '13'",
        "code49:13": "CODE 49 has no slot '13'",
        "se02:1": "se02 is an SE-02",
        "synth.toml": "synth.toml: line 1: it is for an SE-02",
        "x.syx": "'x.syx' is both a file and a name in the library",
        "\x1b[31m": "it is not plain text",
    }
    Path("list.txt").write_text("\n".join(["code49:2", *mistakes]))
    before, result = code.snapshot(), run("arrange code49 list.txt -y")
    assert (result.status, code.snapshot()) == (5, before)
    for number, message in enumerate(mistakes.values(), 2):
        assert f"line {number}: {message}" in result.err


def cut_short(run, desk, code, name, line="move {} 1 12 -y"):
    def pull_at_slot_six():
        plug, sixth = desk.plugs["code49"], bytes(code.memory["6"])
        plug.received.connect(
            lambda _: plug.plugged and code.memory["6"] != sixth and desk.backend.unplug(plug)
        )

    desk.prepare = pull_at_slot_six
    cut = run(line.format(name))
    assert cut.status == 3
    assert f"knobdeck recover {name}" in cut.err + run(f"get {name} name").err
    desk.prepare = lambda: None


def test_of_two_units_only_the_one_that_was_cut_short_is_finished(run, code, desk):
    twin = desk.plug("code49")
    untouched = twin.snapshot()
    cut_short(run, desk, code, "code49-1")
    desk.emulators = dict(reversed(desk.emulators.items()))
    for line in ("recover code49-1 -y", "move code49-1 1 12 -y"):
        refused = run(line)
        assert refused.status == 2 and "Is this another CODE 49" in refused.err
    assert run("recover code49-1 --discard --read-only").status == 2
    del desk.emulators["code49'"]
    assert run("move code49 1 12 -y").status == 0
    assert (names(run), twin.snapshot()) == ("b c d e f g h i j k l a", untouched)


def test_undo_takes_back_the_whole_of_the_last_arrangement(run, code, desk):
    assert run("undo code49 -y").status == 2
    run("move code49 1 12 -y")
    cut_short(run, desk, code, "code49", "undo {} -y")
    assert run("undo code49 -y").status == 0
    assert names(run) == "a b c d e f g h i j k l"
    run("swap code49 1 2 -y")
    run("set code49 name=newer --slot 2 -y")
    assert "did not leave slot 2 like this" in run("undo code49 -y").err
    assert run("undo code49 -y --force").status == 0
    assert names(run) == "a b c d e f g h i j k l"


def test_library_commands_take_a_name(run, code):
    write_file("one.toml", [made("code49", name="Intro")])
    run("library add one.toml")
    assert run("library audition intro").status == 0
    assert run("get code49 name").out == "name  Intro\n"


def test_a_name_with_a_hash_is_not_taken_for_a_shorter_one(run, code):
    write_file("two.toml", [made("code49", name="B"), made("code49", name="B #2", pad1__color1=3)])
    run("library add two.toml")
    Path("list.txt").write_text("B #2")
    assert "line 1: # starts a comment" in run("arrange code49 list.txt -y").err


def test_the_plan_says_when_the_playing_preset_will_change(run, desk):
    desk.plug("pocket-control")
    run("set pocket-control knob1.argument=99 --slot 5 -y")
    assert "may then play the last slot" in run("swap pocket-control 5 9 --dry-run").out


@pytest.mark.parametrize(
    ("line", "after"),
    [
        ("move code49 1 12", "b c d e f g h i j k l a"),
        ("recover code49", "b c d e f g h i j k l a"),
        ("undo code49", "a b c d e f g h i j k l"),
        ("recover code49 --undo", "a b c d e f g h i j k l"),
    ],
)
def test_after_a_pulled_cable(run, code, desk, line, after):
    cut_short(run, desk, code, "code49")
    assert "was cut short" in run("get code49 name").err
    assert run("swap code49 1 2 -y").status == 2
    assert run(line, "-y").status == 0
    assert names(run) == after
    assert run("recover code49").out == "Nothing is waiting.\n"


def test_a_bank_that_is_addressed_to_the_working_preset_stays_so(run):
    def frames(position, name):
        preset = made("se02", name=name)
        preset.info["syx_address_digit"] = f"{position:02X}"
        write_file("one.syx", [preset])
        return Path("one.syx").read_bytes()

    Path("bank.syx").write_bytes(frames(0, "First") + frames(1, "Second") + frames(2, "Third"))
    assert run("swap bank.syx 1 3 -y").status == 0
    assert Path("bank.syx").read_bytes() == frames(0, "Third") + frames(1, "Second") + frames(
        2, "First"
    )


@pytest.mark.needs("samples")
def test_a_real_bank_comes_back_byte_for_byte(run, samples):
    assert run("convert", samples / "se02/syx", "bank.syx").status == 0
    before = Path("bank.syx").read_bytes()
    run("move bank.syx 61 100 -y")
    assert Path("bank.syx").read_bytes() != before
    run("move bank.syx 100 61 -y")
    assert Path("bank.syx").read_bytes() == before
