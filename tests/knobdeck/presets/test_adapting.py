"""A layout goes from one controller to another, and what does not fit is named."""

from itertools import permutations

import pytest

from knobdeck import MODELS, UsageError, adapt, find_model
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.adapting.adaptation import can_adapt, made_whole
from knobdeck.presets.preset import Preset, lay_over, new_preset
from protocols.kit.colours import nearest, palette, rgb


def only(model_id, **values):
    """A preset with just these values; pad1__note stands for pad1.note."""
    model, image = find_model(model_id), {}
    given = {model.working.layout.by_id[key.replace("__", ".")]: v for key, v in values.items()}
    loose = lay_over(image, {p: p.parse(value) for p, value in given.items()})
    return Preset(model, model.working, image, loose)


def carried(preset, model_id):
    adapted, notes = adapt(preset, find_model(model_id))
    return adapted.values(), notes


def test_a_minilab_layout_goes_to_a_minilab_3():
    values, notes = carried(
        only(
            "minilab2",
            pad3__mode="Control", pad3__cc=20, pad3__channel=5, pad3__option="Toggle",
            pad3__color="Blue", encoder2__mode="Control", encoder2__cc=74, encoder2__min=10,
            encoder2__channel="Keyboard", encoder2__option="Absolute",
            encoder12__mode="Control", encoder12__cc=7,
        ),
        "minilab3",
    )  # fmt: skip
    wanted = {"pad3.mode": "Control", "pad3.cc": 20, "pad3.channel": 5, "pad3.option": "Toggle"}
    wanted |= {"pad3.color": "Blue", "knob2.cc": 74, "knob2.min": 10, "knob2.channel": "Keyboard"}
    assert wanted.items() <= values.items()
    assert notes == ["knob 12: no such control."]


def test_controls_that_come_to_share_a_channel_get_the_commonest():
    pads = {}
    for n, channel in enumerate((10, 10, 4), 1):
        pads |= {f"pad{n}__mode": "Note", f"pad{n}__note": 40 + n, f"pad{n}__channel": channel}
    values, notes = carried(only("minilab2", **pads), "mpk-mini3")
    assert values == {"pad1.note": 41, "pad2.note": 42, "pad3.note": 43, "pads.channel": 10}
    assert notes == ["pad 3: now on channel 10, with the others."]


def test_a_shared_channel_goes_to_each_control():
    values, notes = carried(
        only("mpk-mini3", pads__channel=7, pad1__note=50, pad1__cc=9), "minilab2"
    )
    channels = {f"pad{n}.channel": 7 for n in range(1, 17)}
    assert values == {"pad1.mode": "Note", "pad1.note": 50, **channels}
    assert notes == ["pad 1: no CC beside the note."]


def test_a_message_that_the_other_lacks_leaves_the_control_alone():
    source = only("minilab2", pad1__mode="MMC", pad1__command="Play", pad1__channel=3)
    assert carried(source, "graphite49") == ({}, ["pad 1: no MMC command here, so left unchanged."])


def test_released_ids_are_carried_both_ways():
    values, _ = carried(only("graphite49", encoder1b__assign=21, encoder1b__channel=2), "minilab2")
    assert values == {"encoder9.mode": "Control", "encoder9.channel": 2, "encoder9.cc": 21}
    values, _ = carried(only("minilab2", knob4__mode="Control", knob4__cc=9), "pocket-control")
    assert values == {"knob4.event": "Control change", "knob4.argument": 9}


def test_the_nearest_colour_is_taken_and_named():
    values, notes = carried(only("lpd8-mk2", pad1__color="#F01008"), "minilab2")
    assert (values, notes) == ({"pad1.color": "Red"}, ["pad 1: Red is the nearest to #F01008."])
    assert carried(only("minilab2", pad1__color="Cyan"), "lpd8-mk2") == ({"pad1.color": "Cyan"}, [])


def test_an_unlit_pad_is_switched_off_or_left_alone_but_never_made_red():
    unlit = only("minilab2", pad1__color="Off")
    assert carried(unlit, "keylab-essential-mk3") == ({"pad1.light": False}, [])
    assert carried(unlit, "keylab-mk2") == ({"pad1.color": "Off"}, [])
    note = "pad 1: cannot be unlit, so the colour is unchanged."
    assert carried(unlit, "minilab3") == ({}, [note])


def test_an_mmc_command_that_becomes_a_mackie_one_is_named():
    source = only("minilab2", pad1__mode="MMC", pad1__command="Play", pad1__channel=3)
    assert carried(source, "minilab3") == (
        {"pad1.mode": "DAW", "pad1.command": "Play"},
        ["pad 1: the same command, but in mode DAW and not MMC."],
    )


def test_a_pad_that_toggles_only_its_cc_does_not_latch_its_note():
    source = only("mpk-mini2", pad1__note=36, pad1__cc=20, pad1__option="Toggle")
    assert carried(source, "nanopad2")[0]["pad1.option"] == "Momentary"
    values, notes = carried(source, "lpd8")
    assert (values["pad1.option"], notes) == ("Momentary", ["pad 1: no toggle for the CC alone."])
    latching = only("minilab2", pad1__mode="Note", pad1__note=36, pad1__option="Toggle")
    assert carried(latching, "mpk-mini2")[1] == ["pad 1: toggle applies only to the CC here."]
    switch = only("minilab2", pad1__mode="Control", pad1__cc=20, pad1__option="Toggle")
    values, notes = carried(switch, "mpk-mini2")
    assert values["pad1.option"] == "Toggle" and not any("toggle" in note for note in notes)


def test_a_percentage_is_carried_however_it_is_spelt():
    assert carried(only("mpk-mini2", arp__swing="57%"), "mpk-mini3") == ({"arp.swing": 57}, [])
    assert carried(only("mpk-mini3", arp__swing=57), "mpk-mini2") == ({"arp.swing": "57%"}, [])
    assert carried(only("mpk-mini3", arp__swing=58), "mpk-mini2")[0] == {}


def test_one_button_that_is_off_does_not_switch_its_neighbours_off():
    source = only("nanokontrol", play__mode="Control", play__cc=45, stop__mode="Off")
    adapted, notes = adapt(source, find_model("keystep"))
    assert made_whole(adapted).values()["play.cc"] == 45
    assert notes == ["stop: no mode Off here, so left unchanged."]


def test_a_dim_colour_stays_lit_and_black_goes_dark():
    colours = palette({"Off": "000000", "Red": "FF0000", "Blue": "0000FF"})
    assert [nearest(colours, code) for code in ("000000", "000010", "200000")] == [0, 2, 1]


def test_seven_bit_colours_come_back_exactly():
    scale = rgb("gbr")
    assert scale.parse("red") == 127 and scale.parse("#00FF00") == 127 << 14
    assert all(scale.parse(scale.export(raw << 7 | 1)) == raw << 7 | 1 for raw in range(128))


def test_a_synth_is_refused():
    with pytest.raises(UsageError, match="no controls"):
        adapt(new_preset(find_model("minilab2")), find_model("se02"))


def test_every_pair_gives_a_valid_preset():
    new = {model: new_preset(model) for model in MODELS.values()}
    pairs = [(a, b) for a, b in permutations(new, 2) if can_adapt(new[a], b)]
    assert len(pairs) > len(new)
    for index, (source, target) in enumerate(pairs):
        adapted = adapt(new[source], target).preset
        assert all(p.type.allows(raw) for p, raw in adapted.raws().items()), (source, target)
        if index % 20 == 0:
            assert adapted.values().items() <= made_whole(adapted).values().items()
            assert parse(render([adapted], ".toml")).presets[0].values() == adapted.values()
