"""What the DX7 and the reface DX share: frequencies, words, likeness and variation."""

import pytest

from knobdeck import MODELS, UsageError, describe, read_file
from knobdeck.library.collection import Library
from knobdeck.presets.breeding import breed
from knobdeck.presets.preset import Preset
from knobdeck.presets.variation import locked, morph, randomize
from knobdeck.support.folders import Folders
from tests.support.desk import desk

__all__ = ["desk"]

DX7, REFACE = MODELS["dx7"], MODELS["reface-dx"]
both = pytest.mark.parametrize("model", [DX7, REFACE], ids=lambda model: model.id)


def voice(model, **values):
    given = {name.replace("__", "."): value for name, value in values.items()}
    return Preset(model, model.working, model.working.layout.build(given))


def frequency(model):
    return model.working.layout.named("op1.frequency")[0]


@pytest.mark.parametrize(
    ("model", "parts", "shown"),
    [
        (DX7, (0, 3, 17), "3.51"), (DX7, (0, 0, 0), "0.50"), (DX7, (0, 0, 99), "0.99"),
        (DX7, (0, 31, 99), "61.69"), (DX7, (1, 2, 64), "436.5 Hz"), (DX7, (1, 6, 64), "436.5 Hz"),
        (DX7, (1, 0, 0), "1.000 Hz"), (DX7, (1, 3, 99), "9772 Hz"), (DX7, (0, 1, 127), "?"),
        (REFACE, (0, 3, 17), "3.17"), (REFACE, (0, 0, 99), "0.995"), (REFACE, (0, 31, 99), "31.99"),
        (REFACE, (1, 7, 99), "9.772 Hz"), (REFACE, (1, 8, 0), "10.00 Hz"),
    ],
)  # fmt: skip
def test_a_frequency_is_shown_as_on_the_panel(model, parts, shown):
    own, image = frequency(model), {}
    for part, raw in zip(own.parts, parts, strict=True):
        part.field.write(image, raw)
    assert own.type.show(own.raw(image)) == shown


@pytest.mark.parametrize(
    ("model", "typed", "parts"),
    [
        (DX7, "3.51", [0, 3, 17]), (DX7, 2, [0, 2, 0]), (DX7, "440Hz", [1, 2, 64]),
        (DX7, ".5", [0, 0, 0]), (DX7, "17.3", [0, 10, 73]), (REFACE, " 445 hz", [1, 16, 65]),
        (REFACE, "3.51", [0, 3, 51]), (REFACE, "0.75", [0, 0, 50]),
    ],
)  # fmt: skip
def test_a_typed_frequency_sets_the_nearest_by_the_plainest_way(model, typed, parts):
    own = frequency(model)
    assert list(own.spread(own.parse(typed)).values()) == parts


@both
def test_every_frequency_can_be_typed_and_none_is_clamped(model):
    scale = frequency(model).type
    assert all(scale.parse(scale.show(raw)) == raw for raw in scale.raws[::7])
    for typed in ("0.49", "440", "0.9Hz", "10000 Hz", "-1", "", "nan", "1e1", "Hz", True):
        with pytest.raises(UsageError, match="or 1-9772 Hz"):
            scale.parse(typed)


@both
def test_a_frequency_steps_within_its_mode(model):
    scale = frequency(model).type
    steps = [("1", 1), ("1 Hz", -1), ("9772 Hz", 10), ("100 Hz", -1)]
    stepped = [scale.show(scale.step(scale.parse(text), by)) for text, by in steps]
    assert stepped == ["1.01", "1.000 Hz", "9772 Hz", "97.72 Hz"]


def test_commands_show_and_take_frequencies_and_files_hold_only_their_parts(run, desk):
    desk.plug("reface-dx")
    said = run("set reface-dx op1.frequency=440Hz op2-3.frequency=3.51").out
    assert "op1.frequency 436.5 Hz verified" in " ".join(said.split())
    assert run("set reface-dx op2.frequency+=2").status == 0
    assert run("get reface-dx op[12].frequency --json").values == {
        "op1.frequency": "436.5 Hz",
        "op2.frequency": "3.53",
    }
    assert "op1.frequency 436.5 Hz op1.mode Fixed" in " ".join(run("get reface-dx").out.split())
    assert run("set reface-dx op1.frequency=99").status == 2
    assert run("set reface-dx op4.frequency=31.99").status == 0
    assert "would go past 31.99" in run("set reface-dx op4.frequency+=1").err
    assert run("save reface-dx v.toml").status == 0
    assert "op3.frequency" in run("show v.toml").out
    assert not any("frequency" in name for name in run("show v.toml --json").values)


def test_an_electric_piano_in_words():
    piano = voice(
        DX7, algorithm=5, transpose=-12, op1__velocity=2, op1__level3=0, op1__rate3=25,
        op2__level=80, op2__coarse=3, op2__fine=10, op2__level3=0, op2__velocity=7,
        lfo__pitch_depth=5,
    )  # fmt: skip
    assert str(describe(piano)).splitlines() == [
        "Algorithm 5: carrier 1 at 1.00; modulator 2 at 3.30.",
        "Fairly bright at first, then duller, with metallic overtones, shifted 1 octave down.",
        "Sharp attack, fades slowly.",
        "Louder and brighter when played harder, slight vibrato from the triangle LFO.",
    ]


@pytest.mark.parametrize(
    ("model", "values", "words"),
    [
        (REFACE, {"op1__feedback": 90}, "Buzzy like a sawtooth."),
        (REFACE, {"op1__feedback": 90, "op1__feedback_type": "Square"}, "Hollow like a square"),
        (REFACE, {"op1__feedback": 9}, "Nearly pure."),
        (REFACE, {"op2__level": 90}, "Fairly bright."),
        (REFACE, {"effect1__type": "Delay", "effect2__type": "Delay"}, "Through delay twice."),
        (DX7, {"op2__level": 80, "op2__coarse": 2, "op2__fine": 75}, "with metallic overtones."),
        (DX7, {"op2__level": 80, "op2__fine": 50}, "Fairly bright."),
        (DX7, {"algorithm": 2, "feedback": 7, "op2__level": 99}, "rough with feedback."),
        (DX7, {"algorithm": 2, "feedback": 7, "op2__level": 60}, "Mellow."),
    ],
)
def test_the_tone_in_words(model, values, words):
    assert words in str(describe(voice(model, **values)))


@pytest.mark.parametrize(
    ("model", "values", "advice"),
    [
        (DX7, {"op1__level": 0, "op2__level": 99}, "1 and 3, the carriers, are all silent"),
        (DX7, {"op4__level": 99}, "Operator 4 is turned up, but modulating only what is silent"),
        (DX7, {"op1__level4": 80}, "notes never stop"),
        (DX7, {"op1__mode": "Fixed"}, "all keys sound the same pitch"),
        (DX7, {f"pitch_eg__level{n}": 60 for n in (1, 2, 3, 4)}, "off pitch"),
        (DX7, {"lfo__pitch_depth": 50, "lfo__pitch_sensitivity": 0}, "sensitivity is 0"),
        (DX7, {"lfo__amp_depth": 50}, "has any amp mod"),
        (REFACE, {"op1__level": 0}, "Operator 1, the only carrier, is silent"),
        (REFACE, {"op2__level": 99, "op2__active": False}, "2 is turned up, but switched off"),
        (REFACE, {"lfo__pitch_depth": 9, "op1__pitch_mod": False}, "has LFO pitch on"),
    ],
)
def test_advice(model, values, advice):
    assert not describe(voice(model)).advice
    (given,) = describe(voice(model, **values)).advice
    assert advice in given


def test_a_value_past_its_range_counts_as_the_top_and_is_never_blended():
    top, odd = (voice(DX7, op2__level=80, op2__fine=99) for _ in range(2))
    for name in ("op1.rate1", "op2.fine"):
        DX7.working.layout.by_id[name].field.write(odd.image, 127)
    assert describe(odd).lines == describe(top).lines
    slow = voice(DX7, op1__rate1=20)
    assert [morph(odd, slow, x).values()["op1.rate1"] for x in (0.4, 0.6)] == [127, 20]
    for seed in range(8):
        values = randomize(odd, 1, seed).values()
        assert 50 <= values["op1.rate1"] <= 99 and values["op3.level"] >= 84


@both
def test_what_is_not_heard_hardly_counts_and_a_near_algorithm_is_no_nearer(model):
    library = Library(Folders.standard())
    (origin,) = library.add_preset(voice(model, op2__level=80), "origin").ids

    def to(**values):
        library.add_preset(voice(model, op2__level=80, **values), source := str(values))
        return next(apart for hit, apart in library.similar(origin, 9) if hit.source == source)

    assert 0 < 20 * to(op4__coarse=7) < to(op2__coarse=7) == to(op2__coarse=2)
    assert to(algorithm=3) == to(algorithm=4) > to(op2__coarse=7)


@both
def test_a_morph_blends_levels_but_no_pitch_and_no_algorithm(model):
    a = voice(model, op2__level=40)
    b = voice(model, op2__level=80, op2__coarse=9, op2__fine=50, algorithm=9, transpose=12)
    keys = ("op2.level", "op2.coarse", "op2.fine", "algorithm", "transpose")
    blends = [[morph(a, b, x).values()[key] for key in keys] for x in (0.25, 0.75)]
    assert blends == [[50, 1, 0, 1, 0], [70, 9, 50, 9, 12]]


@both
def test_random_voices_sound_end_and_stay_in_tune(model):
    start, routings = voice(model, algorithm=8, op3__coarse=2), model.pictures[0].routings
    kept = "op?.mode op?.fine op[13].coarse op?.level4 pitch_eg.* transpose"
    fixed, coarses = locked(model, kept.split()), set()
    for seed in range(20):
        result = randomize(start, 1, seed)
        assert all(p.raw(result.image) == p.raw(start.image) for p in fixed)
        assert routings[result.values()["algorithm"] - 1].outputs == (1, 3)
        assert not any("silent" in line for line in describe(result).advice)
        coarses.add(result.values()["op2.coarse"])
    assert len(coarses) > 3
    held = randomize(start, 1, 1, locked(model, ["op?.frequency"])).values()
    assert [held[f"op{n}.coarse"] for n in (2, 4)] == [1, 1]


@both
def test_a_child_has_its_algorithm_and_all_its_ratios_from_one_parent(model):
    parents = [voice(model, algorithm=n, op1__coarse=n, op4__coarse=n) for n in (1, 5, 12)]
    for seed in range(6):
        child = breed(parents, seed, lambda _: False).values()
        assert child["algorithm"] == child["op1.coarse"] == child["op4.coarse"]


@pytest.mark.needs("samples")
@pytest.mark.parametrize(
    "name", ["dx7/visualizersdotnl--ROM1A.mid", "reface-dx/eclewlow--Reface_novo.syx"]
)
def test_real_voices_are_all_described_and_seldom_warned_of(samples, name):
    descriptions = [describe(preset) for preset in read_file(samples / name).presets]
    assert len(descriptions) == 32 and all(len(each.lines) >= 4 for each in descriptions)
    assert sum(bool(each.advice) for each in descriptions) <= 6
