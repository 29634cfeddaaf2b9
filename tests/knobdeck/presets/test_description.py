from dataclasses import replace
from random import Random

import pytest

import knobdeck
from knobdeck import Preset, UsageError, describe, find_model, read_file
from knobdeck import driver as d
from knobdeck.plugins.bug_barrier import fenced
from knobdeck.presets.preset import lay_over, new_preset
from tests.support.models import EVERY_MODEL
from tests.support.presets import made, random_preset


def words(model, **values):
    return describe(made(model, **values))


def partial(model_id, values):
    model, image = find_model(model_id), {}
    by_id = model.working.layout.by_id
    loose = lay_over(image, {by_id[id]: by_id[id].parse(value) for id, value in values.items()})
    return describe(Preset(model, model.working, image, loose))


def test_a_synth_patch():
    pluck = words(
        "se02", mixer__osc2=200, osc2__range="16'", filter__cutoff=30, filter__contour=200,
        filter__decay=60, amp__sustain=0, amp__decay=80, lfo__to_osc=20, lfo__rate=200,
    )  # fmt: skip
    assert pluck == knobdeck.Description(
        (
            "Two saws an octave apart (16' and 8').",
            "Filter nearly closed, the envelope briefly opens it a long way.",
            "Short pluck.",
            "A fast triangle LFO moves the pitch slightly.",
        )
    )


SPLIT = {
    "zone1__high_key": "B2",
    "zone2__active": True,
    "zone2__low_key": "C3",
    "zone2__channel": 2,
}


@pytest.mark.parametrize(
    ("model", "values", "line"),
    [
        ("minilab2", {}, "Pads 1-16 play C1 to D#2 on channel 10."),
        ("minilab1", {"pad16__mode": "Off"}, "pads 1-15 play C1 to D2; pad 16 is off."),
        ("minilab2", {"encoder2__min": 127, "encoder2__max": 0}, "encoder 2 runs from 127 to 0"),
        ("minilab2", {"pad1__mode": "MMC", "pad1__command": "Play"}, "Pad 1 sends MMC play;"),
        ("beatstep", {"sequence__length": 3, "step2__on": False}, "is C3 - C3, 3 steps of 1/16"),
        ("beatstep", {"global__channel": 5}, "On channel 5: encoders 1-16 send CC 10, 74,"),
        ("graphite49", {}, "Sliders 1-8 send CC 7 on channels 1-8; slider 9 sends master volume;"),
        ("graphite49", SPLIT, "A split: zone 1 plays up to B2 on channel 1; zone 2 plays from C3"),
        ("pocket-control", {}, "Knobs 1-16 send CC 16-31 on the master channel."),
        ("pocket-control", {"knob1__event": 64}, "Knob 1 sends XG drum setup: pitch coarse;"),
        ("code25", {}, "Colour 2 (on): buttons 1-20 are white."),
        ("code49", {"pad3__color1": "Red"}, "pads 1, 2 and 4-16 are blue; pad 3 is red."),
        ("code61", {}, "not what the controls send"),
    ],
)
def test_controllers(model, values, line):
    assert line in str(words(model, **values))


@pytest.mark.parametrize(
    ("model", "fault", "cure", "advice"),
    [
        ("se02", {"osc2__fine": 150}, {"mixer__osc2": 99}, "Oscillator 2 is tuned but muted"),
        ("se02", {"osc3__range": "LO"}, {"xmod__osc3_osc2": 99}, "Oscillator 3 is tuned but muted"),
        ("se02", {"lfo__rate": 220}, {"lfo__wheel_to_osc": "Half"}, "LFO is set up but has no"),
        ("se02", {"filter__decay": 90}, {"filter__contour": 50}, "contour is 0"),
        ("se02", {"filter__cutoff": 0}, {"filter__contour": 50}, "filter is closed"),
        ("se02", {"glide__time": 90}, {"glide__type": "Lin"}, "glide is off"),
        ("se02", {"mixer__osc1": 0}, {"mixer__noise": 50}, "at 0 in the mixer"),
        ("se02", {"pwm__depth": 60}, {"osc1__waveform": "Square"}, "PWM has depth"),
        ("minilab2", {"encoder3__cc": 74}, {"encoder3__channel": 2}, "Encoders 2 and 3 send the"),
        ("minilab2", {"click1__cc": 115}, {"click1__on": 5}, "clicks 1 and 9 send the same"),
        ("minilab1", {"encoder2__max": 0}, {"encoder2__min": 9}, "only the value 0"),
        ("beatstep", {"level__cc": 10, "level__channel": 1}, {"global__channel": 2}, "the same"),
        ("beatstep", {"user_scale__f": True}, {"sequence__scale": "User"}, "user scale is edited"),
        ("pocket-control", {"knob2__argument": 16}, {"knob2__event": "No event"}, "Knobs 1 and 2"),
        ("graphite49", SPLIT, {"zone2__port": 1}, "Zones 1 and 2 leave by different ports"),
        ("graphite49", {"zone1__low_key": "E1"}, {"zone1__low_key": "C1"}, "covers C1 to D#1"),
        ("graphite49", {"zone1__active": False}, {"zone2__active": True}, "No zone is active"),
        ("graphite49", {"zone2__active": True, "zone2__port": 1}, {"zone2__octave": 1}, "twice"),
    ],
)
def test_advice_comes_and_goes(model, fault, cure, advice):
    (given_advice,) = words(model, **fault).advice
    assert advice in given_advice
    assert words(model, **fault | cure).advice == ()


@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.id)
def test_a_new_preset_is_whole_and_needs_no_advice(model):
    described = describe(new_preset(model))
    assert described.advice == () and "partial" not in str(described)


def test_a_partial_preset_speaks_only_of_what_it_holds():
    assert str(partial("se02", {"filter.cutoff": 20, "osc2.fine": 200})) == (
        "Filter nearly closed.\nA partial preset, with only osc2.fine 200, filter.cutoff 20."
    )
    pads = partial("minilab2", {"pad1.note": 36, "pad2.note": 36, "pad3.mode": "Note"})
    assert (pads.lines[0], pads.advice) == ("Pads 1 and 2 play C1.", ())
    assert len(partial("graphite49", {"button1.mode": "Toggle"}).lines) == 1


@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.id)
def test_any_bytes_give_a_few_sentences(model):
    dice = Random(model.id)
    for listed in (False, True, True):
        preset = random_preset(model, model.working, dice, listed)
        holed = {at: byte for at, byte in preset.image.items() if dice.random() < 0.8}
        for each in (preset, replace(preset, image=holed)):
            lines = describe(each).lines
            assert 0 < len(lines) < 15 and all(line.endswith(".") for line in lines)


def outside_model(rules=None):
    knobs = [
        d.Parameter(f"knob{n}.cc", d.CONTROLLER, d.Field(n), "Knobs", f"Knob {n}", "CC", default=n)
        for n in range(1, 5)
    ]
    glow = d.Parameter("glow", d.SEVEN_BIT, d.Field(0), "Box", "Glow", default=0)
    area = d.Area("working", d.Layout([*knobs, glow]))
    return replace(find_model("se02"), areas=(area,), shared_channel=None, rules=rules)


def test_an_outside_model_needs_no_rules():
    model = outside_model()
    image = model.working.layout.build({"knob4.cc": 1, "glow": 9})
    assert str(describe(Preset(model, model.working, image))) == (
        "Knobs 1-4 send CC 1-3 and 1.\nIt sets glow 9.\nAdvice: Knobs 1 and 4 send the same: CC 1."
    )


def test_a_bug_in_outside_rules_is_noted_and_the_rest_is_said():
    rules = d.Rules(lines=[[lambda v: [v["typo"]], lambda v: [f"glow is {v['glow']}"]]])
    notes = []
    model = fenced(outside_model(rules), lambda *said: notes.append(said) or "a bug")
    assert describe(new_preset(model)).lines == ("Glow is 0.", "Knobs 1-4 send CC 1-4.")
    assert len(notes) == 1


def test_only_presets_are_described():
    with pytest.raises(UsageError, match="must be a Preset"):
        describe("bass.syx")


@pytest.mark.needs("samples")
def test_a_factory_patch(samples):
    (preset,) = read_file(samples / "se02/syx/se02_patch_063.syx").presets
    assert describe(preset).lines[0] == "Three saws at 32', 16' and 8'."
