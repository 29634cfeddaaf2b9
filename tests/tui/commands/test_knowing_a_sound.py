import subprocess
import sys
from pathlib import Path

import pytest

from knobdeck import read_file, write_file
from knobdeck.library.collection import Library
from knobdeck.presets.preset import new_preset
from knobdeck.support.folders import Folders
from tests.support.models import EVERY_MODEL
from tests.support.presets import made


def collect(**sounds):
    library = Library(Folders.standard())
    return {
        name: library.add_preset(made("se02", name=name, **values), name).ids[0]
        for name, values in sounds.items()
    }


def test_describe_a_bank_a_slot_and_a_device(run):
    write_file("bank.syx", [made("se02", 1), made("se02", 2, name="Mute", common__volume=0)])
    assert run("describe bank.syx").out.count("A saw at 8'.") == 2
    assert run("describe bank.syx:2 --json").json["presets"] == [
        {
            "model": "se02", "slot": 2, "area": "slot", "name": "Mute",
            "lines": ["A saw at 8'.", "Filter wide open.", "Sustains while held."],
            "advice": ["The patch volume is 0."],
        }
    ]  # fmt: skip
    assert "Knobs 1-16 send CC 7 on channels 1-16." in run("describe --demo pocket-control:0").out
    assert run("describe --demo code49:all").out.count("# CODE 49, slot") == 12
    assert [run(f"describe {bad}").status for bad in ("bank.syx:9", "no.syx", "se03")] == [2, 5, 5]


def test_similar_goes_by_what_can_be_heard_and_opens_no_file(run, monkeypatch):
    ids = collect(
        origin={},
        wave={"osc1__waveform": "Square"},
        darker={"filter__cutoff": 240},
        dark={"filter__cutoff": 20},
        unheard={"osc2__range": "2'", "osc3__waveform": "Square", "delay__time": 255},
        zcopy={},
    )
    Library(Folders.standard()).add_preset(made("minilab2"), "other model")
    monkeypatch.setattr("knobdeck.files.reading.parse", None)
    found = run(f"library similar {ids['origin']} --json").json["presets"]
    assert [each["name"] for each in found] == ["zcopy", "unheard", "darker", "wave", "dark"]
    assert found[0]["distance"] == 0 < found[1]["distance"]
    assert len(run(f"library similar {ids['dark']} --limit 9").out.splitlines()) == 4
    assert "no entry 'nope'" in run("library similar nope").err


def test_generate_is_seeded_new_and_like_its_parents(run):
    collect(
        bass1={"filter__cutoff": 40}, bass2={"filter__cutoff": 60}, lead={"filter__cutoff": 250}
    )
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert run(f"library generate {name}.toml --like bass --seed {seed}").status == 0
    assert Path("a.toml").read_bytes() == Path("b.toml").read_bytes()
    a, c = (read_file(f"{name}.toml").presets[0] for name in "ac")
    assert a.is_whole and 29 <= a.values()["filter.cutoff"] <= 71
    assert a.values() | {"name": ""} != c.values() | {"name": ""}
    assert Library(Folders.standard()).copies(a) == []


WITH_PRESETS = [m for m in EVERY_MODEL if not all(p.is_global for p in m.working.layout)]


@pytest.mark.parametrize("model", WITH_PRESETS, ids=lambda model: model.id)
def test_one_sound_of_any_model_is_enough(model):
    library = Library(Folders.standard())
    library.add_preset(new_preset(model), "only")
    child, matches = library.generate("", 3)
    assert matches == 1 and library.copies(child) == []
    assert all(p.type.allows(raw) for p, raw in child.raws().items())


def test_generate_needs_matches_of_one_model(run):
    collect(bass={})
    Library(Folders.standard()).add_preset(made("minilab2"), "bass pads")
    none, mixed = (run(f"library generate x.toml --like {q} --seed 1") for q in ("harp", "bass"))
    assert (none.status, mixed.status) == (2, 2) and not Path("x.toml").exists()
    assert "No sound in the library matches 'harp'" in none.err
    assert "minilab2, se02" in mixed.err


def test_rules_are_not_imported_with_the_models_or_the_screen():
    code = (
        "import sys, knobdeck, tui.screen; list(knobdeck.MODELS.values());"
        "print([name for name in sys.modules if name.endswith('.description')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
