from dataclasses import replace
from random import Random

import pytest

from knobdeck import MODELS
from knobdeck.driver import Envelope, Stage
from knobdeck.editing.document import Document
from knobdeck.editing.sections import balanced, overview_grid, sections_of
from tui.pictures.drawing import draw
from tui.terminal.encoding import drawable

SE02, GRAPHITE = MODELS["se02"], MODELS["graphite49"]
CURVE, FILTER_ENVELOPE, AMP_ENVELOPE = SE02.pictures


def in_ascii(picture, values, width=24, height=4, model=SE02):
    document = Document.of(model.working, model.working.layout.build(values))
    lines = draw(picture, document, width, height, None)
    return [drawable(line.plain, "ascii").rstrip() for line in lines]


def test_an_envelope_rises_falls_holds_and_is_released():
    values = {"amp.attack": 255, "amp.decay": 128, "amp.sustain": 85, "envelope.release": "Env 2"}
    assert in_ascii(AMP_ENVELOPE, values) == [
        "    _###_",
        "  _#######_",
        "#####################__",
        "A------D----S------R----",
    ]


def test_the_release_switch_and_the_polarity_reach_the_right_envelopes():
    both = {"amp.decay": 255, "filter.decay": 255, "filter.sustain": 255}
    for switch, released in (("Off", []), ("Env 2", ["amp"]), ("Env 1+2", ["filter", "amp"])):
        for name, picture in (("filter", FILTER_ENVELOPE), ("amp", AMP_ENVELOPE)):
            axis = in_ascii(picture, both | {"envelope.release": switch})[-1]
            assert axis.endswith("R") != (name in released)
    inverted = both | {"filter.polarity": "Invert"}
    assert in_ascii(FILTER_ENVELOPE, inverted)[0].strip() == "#"
    assert in_ascii(AMP_ENVELOPE, inverted) == in_ascii(AMP_ENVELOPE, both)


def test_a_rate_is_the_opposite_of_a_time():
    rate = SE02.working.layout.by_id["amp.attack"]
    stages = [Stage("1", rate, 1, is_rate=True), Stage("2", None, 1), Stage("3", rate, 0)]
    axis = in_ascii(Envelope("Rates", stages), {"amp.attack": 255})[-1]
    assert axis == "12------------3---------"


def test_the_curve_shows_cutoff_peak_and_sweep():
    values = {"filter.cutoff": 128, "filter.emphasis": 255, "filter.contour": 70}
    top, _, bottom, axis = in_ascii(CURVE, values)
    assert axis == "...........^=====>......"
    assert top.index("#") in (10, 11) and 14 <= len(bottom) <= 17
    assert in_ascii(CURVE, values | {"filter.emphasis": 0})[0] == ""
    assert in_ascii(CURVE, values | {"filter.polarity": "Invert"})[-1] == ".....<=====^............"


def test_zones_lie_over_their_keys():
    values = {
        "zone1.high_key": "B1",
        "zone2.active": True, "zone2.low_key": "C4", "zone2.high_key": "C5", "zone2.channel": 2,
        "zone3.active": True, "zone3.low_key": "C4", "zone3.high_key": "C3",
    }  # fmt: skip
    assert in_ascii(GRAPHITE.pictures[0], values, 60, 6, GRAPHITE) == [
        "1  <=========== C-2 to B1, channel 1, port 1",
        "2          C4 to C5, channel 2, port 2 =============",
        "3  C4 to C3: its lowest key is above its highest",
        "4  off",
        "   # # ## # # ## # ## # # ## # ## # # ## # ## # # ##",
        "   C1          C2          C3          C4",
    ]


def test_what_is_not_read_is_not_drawn():
    assert [line.plain for line in draw(CURVE, Document(SE02.working), 9, 2, None)] == [
        " " * 9,
        "·" * 9,
    ]


@pytest.mark.parametrize("model", [SE02, GRAPHITE], ids=lambda model: model.id)
def test_any_bytes_fill_any_size_exactly_and_have_stand_ins_in_ascii(model):
    random, layout = Random(1), model.working.layout
    for width in (0, 7, 8, 19, 27, 60, 200) * 10:
        image = {at: random.choice([0, 1, 15, random.randrange(128)]) for at in layout.addresses}
        for picture in model.pictures:
            current = random.choice(picture.parameters)
            lines = draw(picture, Document.of(model.working, image), width, 6, current)
            assert [line.cell_len for line in lines] == [width] * 6
            assert all(drawable(x.plain, "ascii").count("?") == x.plain.count("?") for x in lines)


@pytest.mark.parametrize("name", MODELS)
def test_synths_have_their_whole_preset_in_the_overview_and_zones_have_a_picture(name):
    model = MODELS[name]
    shown = [p.id for _, _, cell in overview_grid(model).cells() for p in cell]
    # A grid may be too large for one page, and has its own tab.
    own = model.working.layout if model.plays_notes else ()
    listed = [p.id for p in own if not (p.column or p.in_sequence)]
    assert len(set(shown)) == len(shown) and set(listed) <= set(shown)
    assert bool(shown) == model.plays_notes
    drawn = {p for picture in model.pictures for p in picture.parameters}
    assert {p for p in model.parameters if p.id.endswith(("low_key", "high_key"))} <= drawn


def test_a_synth_that_declares_no_sections_gets_its_tabs():
    sections = sections_of(replace(SE02, overview=()))
    assert tuple(section.title for section in sections) == SE02.working.layout.tabs
    assert [section.picture for section in sections if section.picture] == [CURVE]


def test_columns_are_as_even_as_the_order_allows():
    assert balanced((9, 1, 1, 1, 6, 4, 5), 3) == (1, 4, 2)
    assert balanced((3, 4), 5) == (1, 1)
