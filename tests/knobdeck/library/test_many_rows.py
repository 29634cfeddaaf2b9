"""The index works on whole columns of bytes. Here it is held against one preset at a time."""

import gc
import weakref
from random import Random

import pytest

from knobdeck import Scale, find_model
from knobdeck.library import records
from knobdeck.presets.likeness import compared, cost, unheard, weights
from knobdeck.presets.variation import discrete
from tests.knobdeck.library.helpers import bank, put
from tests.support.presets import random_preset


@pytest.mark.parametrize("few", [0, 99])
def test_a_name_that_is_typed_and_taken_back(library, tmp_path, monkeypatch, few):
    monkeypatch.setattr("knobdeck.library.listing._FEW", few)
    monkeypatch.setattr("knobdeck.library.listing._FIRST_SCREEN", 5)
    names = sorted(f"{word}{n}" for word in ("Bass", "Brass", "Pad") for n in range(12))
    library.add([put(tmp_path / "all.syx", bank(*reversed(names)))])
    for typed in (
        "a",
        "d",
        "d1",
        "d11",
        "ad11",
        "d1",
        "ss1",
        "rass1",
        "rass10",
        "rass100",
        "p",
        "",
    ):
        found = [hit.name for hit in library.search(f"name:{typed}")[0]]
        assert found == [name for name in names if typed in name.lower()]


def test_an_outdated_listing_is_freed_without_the_collector(library, tmp_path):
    first, _ = library.add([put(tmp_path / "all.syx", bank("A", "B"))]).ids
    gc.disable()
    try:
        library.search("a")
        old = weakref.ref(library._index.view(lambda view: view.listing))
        library.set_tags(first, ["new"])
        library.search("a")
        assert old() is None
    finally:
        gc.enable()


def distance(one, other):
    model, raws = one.model, (one.raws(), other.raws())
    flags = [int.from_bytes(unheard(each), "little") for each in (one, other)]
    total = sum(
        weight
        * cost(
            p.type, p in discrete(model), raws[0].get(p), raws[1].get(p),
            sum(each >> number & 1 for each in flags),
        )
        for number, (p, weight) in enumerate(weights(model).items())
    )  # fmt: skip
    return min(1, total / sum(w for p, w in weights(model).items() if p in raws[0]))


@pytest.mark.parametrize("many", [0, 99], ids=["as a large library", "as a small one"])
@pytest.mark.parametrize("model", ["dx7", "se02", "lpd8-mk2", "minilab2", "minilogue-xd"])
def test_values_and_distances(library, monkeypatch, model, many):
    monkeypatch.setattr(records, "_MANY", many)
    model, dice = find_model(model), Random(1)
    made = [random_preset(model, model.working, dice, listed=n > 0) for n in range(6)]
    ids = [library.add_preset(each, "test").ids[0] for each in made]
    presets = {each: library.preset(each) for each in ids}

    found = {hit.id: apart for hit, apart in library.similar(ids[1], 9)}
    expected = {i: distance(presets[ids[1]], p) for i, p in presets.items() if i != ids[1]}
    assert found == pytest.approx(expected, abs=1e-5)

    raws = {each: preset.raws() for each, preset in presets.items()}
    own = [p for p in compared(model) if isinstance(p.type, Scale) and p in raws[ids[1]]]
    for parameter in dice.sample(own, 12):
        value = parameter.type.export(raws[ids[1]][parameter])
        holders = {
            each
            for each, held in raws.items()
            if parameter in held
            and parameter.type.allows(held[parameter])
            and parameter.type.export(held[parameter]) == value
        }
        assert {hit.id for hit in library.search(f'{parameter.id}="{value}"')[0]} == holders
