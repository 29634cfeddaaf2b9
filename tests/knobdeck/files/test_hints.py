from pathlib import Path

import pytest

from knobdeck import MODELS, find_model, read_file
from knobdeck.files import native
from knobdeck.files.reading import parse
from knobdeck.presets.preset import new_preset


@pytest.mark.parametrize("model", MODELS)
def test_every_value_has_a_hint_that_changes_nothing(model):
    preset = new_preset(find_model(model))
    text = native.dumps([preset], with_hints=True)
    assert parse(text.encode()).presets == [preset]
    lines = text.partition("[values]")[2].partition("[raw]")[0].splitlines()
    assert sum("  # " in line for line in lines) == sum(not p.restates for p in preset.raws())
    assert max(map(len, lines)) <= 140


def test_a_long_list_stands_once():
    preset = new_preset(find_model("pocket-control"))
    text = native.dumps([preset, preset], with_hints=True)
    assert (text.count("127 No event"), text.count("# as listed above knob1.event")) == (1, 31)


def test_only_files_for_editing_have_hints(run):
    for line in ("new se02 a.toml", "save code49 b.toml", "backup code49 c", "store code49 2 -y"):
        assert run(line, "--demo").status == 0
    run("library add b.toml")
    run("convert b.toml d.toml")
    hinted = {path.name for path in Path().rglob("*.toml") if "  # " in path.read_text()}
    assert hinted == {"a.toml", "b.toml"}
    assert Path("c/working.toml").read_text() == native.dumps(read_file("b.toml").presets)
    lines = Path("a.toml").read_text().splitlines()
    assert next(x for x in lines if x.startswith("filter.cutoff")).endswith("# 0-255")
