"""The three synths' declarations against the map that was extracted from Korg's documents."""

import csv

import pytest

from knobdeck import Scale, UsageError, find_model
from protocols.kit.parameters import image_of
from protocols.korg.logue import minilogue_xd

SYNTHS = ["minilogue", "monologue", "minilogue-xd"]
# Korg's Init Program has the ring on and the like; ours is neutral.
NEUTRAL = {"vco2.sync_ring", "octave", "scale_key", "lfo.wave", "lfo.mode", "lfo.target"}


def rows_of(samples, model):
    with (samples.parent / "devices/korg-logue-parameters.csv").open() as file:
        return {row["id"]: row for row in csv.DictReader(file) if row["model"] == model}


def stored(row, raw):
    """The bytes that the row says hold this raw, in an image of zeros."""
    at = int(row["offset"])
    match row["type"]:
        case "u8" | "s8":
            return {at: raw % 256}
        case "bits":
            return {at: raw << int(row["bits"][0])}
        case "split10":
            return {at: raw // 4, int(row["low_byte"]): raw % 4 << int(row["low_bit"])}
    return {at: raw % 256, at + 1: raw // 256}


def labels_of(row, rows):
    text = rows[row["values"][3:]]["values"] if row["values"].startswith("as ") else row["values"]
    pairs = [part.split("=") for part in text.split(";")]
    is_list = len(pairs) > 1 and all(len(pair) == 2 for pair in pairs)
    return {int(raw): label for raw, label in pairs} if is_list else {}


@pytest.mark.needs("samples")
@pytest.mark.parametrize("model", SYNTHS)
def test_every_row_is_declared_with_its_place_range_labels_cc_and_default(samples, model):
    layout, rows = find_model(model).working.layout, rows_of(samples, model)
    assert {p.id for p in layout if not p.column} == {"name", *rows}
    blank = layout.build()
    for name, row in rows.items():
        parameter, labels = layout.by_id[name], labels_of(row, rows)
        raws = set(labels or range(int(row["min"]), int(row["max"]) + 1))
        if name.startswith("user.type"):
            labels[3], raws = "Unlisted", {*raws, 3}
        assert set(parameter.type.raws) == raws, name
        assert {raw: parameter.type.show(raw) for raw in labels} == labels, name
        assert parameter.cc == (int(row["cc"]) if row["cc"] else None), name
        if row["init"] and not (model == "monologue" and name in NEUTRAL):
            assert parameter.raw(blank) == int(row["init"]), name
        for raw in {min(raws), max(raws), sorted(raws)[len(raws) * 2 // 3]}:
            image = image_of(bytes(len(blank)))
            if name == "seq.active":
                image[161] = ord("Q")
            expected = image | stored(row, raw)
            parameter.field.write(image, raw)
            assert (image, parameter.raw(image)) == (expected, raw), name


@pytest.mark.needs("samples")
def test_the_nrpns_are_those_of_the_map(samples):
    rows = rows_of(samples, "minilogue-xd").values()
    assert {int(row["nrpn"]): row["id"] for row in rows if row["nrpn"]} == minilogue_xd.SYNTH.nrpns


@pytest.mark.parametrize(
    ("model", "values", "expected"),
    [
        ("minilogue",
         {"step2.note3": 61, "step2.velocity3": 9, "step2.gate3": 5, "step2.trigger3": 1},
         {150: 61, 154: 9, 158: 0x85}),
        ("minilogue", {"step16.motion4": 1, "step16.motion4b": 200}, {127: 0x80, 447: 200}),
        ("monologue",
         {"step2.note": 61, "step2.velocity": 9, "step2.gate": "Tie", "step9.slide": 1},
         {118: 61, 120: 9, 122: 127, 69: 1}),
        ("monologue", {"step16.motion4d": 200, "step1.motion": 1}, {447: 200, 66: 1}),
        ("minilogue-xd", {"step16.note8": 61, "step16.velocity8": 9, "step16.gate8": 5},
         {977: 61, 985: 9, 993: 5}),
        ("minilogue-xd", {"step1.motion2b": 0x2A6, "step1.motion2e": 0x107},
         {222: 0xA9, 225: 0x41, 226: 0x08, 227: 0x03}),
        ("minilogue-xd", {"step2.active": 0}, {161: ord("Q"), 162: 0xFD, 163: 0xFF}),
        ("minilogue-xd", {"step2.active": 1, "seq.active": "x" * 16}, {}),
        ("monologue", {"seq.steps": "x..x .... .... ...x"}, {64: 0x09, 65: 0x80}),
    ],
)  # fmt: skip
def test_steps_lie_where_korg_says(model, values, expected):
    layout = find_model(model).working.layout
    assert dict(layout.build(values).items() - layout.build().items()) == expected


@pytest.mark.parametrize(
    ("model", "name", "shown"),
    [
        ("minilogue", "vco1.pitch", {0: "-1200 ct", 356: "-256 ct", 492: "0 ct", 548: "+16 ct"}),
        ("minilogue", "vco2.pitch_eg", {668: "+1024 ct", 1023: "+4800 ct"}),
        ("minilogue", "filter.eg_int",
         {11: "-100%", 492: "0%", 532: "0%", 872: "+50%", 1013: "+100%"}),
        ("minilogue", "portamento.time", {0: "Off", 1: "0", 128: "127"}),
        ("minilogue", "voice.chord", {73: "5th", 74: "sus2", 1023: "Maj7b5"}),
        ("minilogue", "voice.delay", {511: "1/24", 512: "1/16"}),
        ("minilogue", "voice.arp", {157: "Manual 2", 946: "Random 3"}),
        ("minilogue", "step1.gate", {36: "50%", 72: "100%", 73: "Tie"}),
        ("monologue", "lfo.int", {652: "+140", 0: "-512"}),
        ("monologue", "lfo.division", {63: "4", 64: "2", 1023: "1/36"}),
        ("minilogue-xd", "voice.chord", {1: "Mono", 2: "5th"}),
        ("minilogue-xd", "voice.arp", {157: "Rise 1", 937: "Random 3"}),
        ("minilogue-xd", "level", {12: "-18.0 dB", 102: "0.0 dB", 132: "+6.0 dB"}),
        ("minilogue-xd", "seq.swing", {0: "-75", 75: "0"}),
        ("minilogue-xd", "joystick.up_range", {120: "+20%"}),
    ],
)  # fmt: skip
def test_values_are_shown_as_on_the_panel(model, name, shown):
    (parameter,) = find_model(model).working.layout.named(name)
    assert {raw: parameter.type.brief(raw) for raw in shown} == shown


@pytest.mark.parametrize(
    ("name", "typed", "raw"),
    [
        ("vco2.pitch", "700", 700), ("vco2.pitch", "+700", 834), ("vco2.pitch", "700ct", 834),
        ("vco2.pitch", "0 ct", 512), ("vco2.pitch", "-1200", 0), ("vco2.pitch", "+1200 CT", 1023),
        ("level", "-1.2", 96), ("level", "0dB", 102), ("seq.gate", "50%", 36),
        ("lfo.int", "-1", 511),
        ("step1.gate", "tie", 127), ("step1.gate", "100%", 72), ("tuning", "-5 ct", 45),
        ("vco2.pitch", "1201 ct", None), ("vco2.pitch", "5%", None), ("vco2.pitch", "1024", None),
        ("level", "0", None), ("seq.gate", "-1", None), ("step1.gate", "101%", None),
        ("step1.gate", "tiex", None), ("seq.steps", "x.x", None), ("level", "nan dB", None),
        ("step1.gate", "Tie (36)", None), ("vco2.pitch", "(548)", 548),
    ],
)  # fmt: skip
def test_a_sign_or_a_unit_means_the_reading_and_a_bare_number_the_raw(name, typed, raw):
    scale = find_model("minilogue-xd").working.layout.by_id[name].type
    assert isinstance(scale, Scale)
    if raw is None:
        with pytest.raises(UsageError, match="not allowed"):
            scale.parse(typed)
    else:
        assert scale.parse(typed) == raw


@pytest.mark.parametrize(
    ("name", "typed", "raw"),
    [
        ("vco2.pitch", "0", 512), ("vco2.pitch", "700", 834), ("vco2.pitch", "(700)", 700),
        ("vco2.pitch", "0 ct (515)", 515), ("lfo.int", "17", 529), ("level", "0", 102),
        ("step1.gate", "100", 72), ("step1.gate", "Tie (90)", 90), ("filter.cutoff", "5", 5),
    ],
)  # fmt: skip
def test_on_the_screen_a_bare_number_is_the_reading(name, typed, raw):
    assert find_model("minilogue-xd").working.layout.by_id[name].type.parse_as_shown(typed) == raw


def test_a_reading_and_a_raw_that_disagree_are_refused():
    with pytest.raises(UsageError, match=r"\(515\) is 0 ct"):
        find_model("minilogue").working.layout.by_id["vco2.pitch"].parse("+7 ct (515)")
