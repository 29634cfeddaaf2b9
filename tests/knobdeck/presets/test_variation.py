from random import Random

import pytest

from knobdeck import Scale, UsageError
from knobdeck.editing.series import series
from knobdeck.presets.variation import locked, morph, randomize
from protocols.kit.values import CONTROLLER, NOTE, choice
from tests.support.models import EVERY_MODEL, ends_of, name_of
from tests.support.presets import made, random_preset


@pytest.mark.parametrize("model", EVERY_MODEL, ids=name_of)
def test_names_globals_and_unmapped_bytes_are_never_touched(model):
    random = Random(model.id)
    a, b = (random_preset(model, model.working, random, listed=True) for _ in range(2))
    free = {}
    for parameter in a.area.layout:
        for address in (
            parameter.field.addresses
            if isinstance(parameter.type, Scale) and not parameter.is_global
            else ()
        ):
            free[address] = free.get(address, 0) | (parameter.field.mask or 0xFF)
    for result in (randomize(a, 1, 1), randomize(a, 0.3, 2), morph(a, b, 0.3), morph(a, b, 0.7)):
        assert all(
            (result.image[at] ^ byte) & ~free.get(at, 0) == 0 for at, byte in a.image.items()
        )
    assert (morph(a, b, 0), randomize(a, 0, 3)) == (a, a)
    sound = {p.id: p.type.export(raw) for p, raw in b.raws().items() if not p.in_sequence}
    assert morph(a, b, 1).values() == sound | {
        k: v
        for k, v in a.values().items()
        if not isinstance((p := a.area.layout.by_id[k]).type, Scale) or not p.is_of_the_sound
    }
    for area in ends_of(model.areas):
        other = random_preset(model, area, random)
        assert area.layout is a.area.layout or randomize(other, 1, 4) == other


def test_levels_blend_and_choices_change_half_way():
    a, b = (
        made("se02", filter__cutoff=100),
        made("se02", filter__cutoff=200, osc1__waveform="square"),
    )
    assert [morph(a, b, x).values()["filter.cutoff"] for x in (0.25, 0.5)] == [125, 150]
    assert [morph(a, b, x).values()["osc1.waveform"] for x in (0.49, 0.5)] == ["Saw", "Square"]


def test_a_seed_repeats_and_a_lock_moves_nothing_else():
    preset = made("minilab2")
    free, held = (
        randomize(preset, 1, 5),
        randomize(preset, 1, 5, locked(preset.model, ["pad*.note"])),
    )
    assert free == randomize(preset, 1, 5) != randomize(preset, 1, 6)
    assert [held.values()[f"pad{n}.note"] for n in range(1, 17)] == list(range(36, 52))
    assert held.values()["pad1.color"] == free.values()["pad1.color"]
    assert all(parameter.type.allows(raw) for parameter, raw in free.raws().items())


@pytest.mark.parametrize(
    ("scale", "text", "raws"),
    [
        (NOTE, "36", [36, 37, 38, 39]),
        (NOTE, "C3 maj", [60, 62, 64, 65]),
        (NOTE, "a2 minor pent", [57, 60, 62, 64]),
        (NOTE, "C-2 +12", [0, 12, 24, 36]),
        (CONTROLLER, "cc 20", [20, 21, 22, 23]),
        (CONTROLLER, "20 -5", [20, 15, 10, 5]),
        (choice(["Red", "Green", "Blue"]), "gr", [1, 2, 0, 1]),
    ],
)
def test_series(scale, text, raws):
    assert series(scale, text, 4) == raws


@pytest.mark.parametrize("text", ["125", "2 -1", "C3 mojor", ""])
def test_a_series_is_never_clamped(text):
    with pytest.raises(UsageError):
        series(NOTE, text, 4)
