"""The later models' declarations against the maps that were extracted from their sources."""

import csv
from collections import defaultdict

import pytest

from knobdeck import Scale, find_model
from protocols.arturia.direct.wire import V3_GLOBALS, address

pytestmark = pytest.mark.needs("samples")
LATER = [
    "minilab3", "keylab-essential-mk3", "keylab-mk2", "beatstep-pro", "keystep", "keystep37",
    "keystep-pro", "drumbrute", "drumbrute-impact", "microlab",
]  # fmt: skip
# One `min` serves all of a knob's modes; a program change has a channel, and any mode a name.
WIDER = {"beatstep-pro": ("knob*.min", "knob*.max"), "keylab-mk2": ("pad*.channel", "*.name")}
# Reaper's number is disputed.
NARROWER = {"global.daw_map": {7}}
# The map has an owner's choice, five knobs on one CC, and what a real unit did not hold.
OTHER_DEFAULTS = {
    "beatstep-pro": ("knob*.option",),
    "keystep-pro": ("knob*.cc", "drums.*put", "drums.lowest"),
}


def where(row, text=None):
    """The row's own address, or that of a term of its condition."""
    if "num" in row:
        return int(text or row["num"]) + V3_GLOBALS * (row["scope"] == "global")
    param, item = (int(n, 16) for n in (text.split(":") if text else (row["param"], row["item"])))
    return address(item + 128 * int(row["bank"]) * (param != 0x41 or not text), param)


def allowed(row):
    spans = (part.partition("=")[0].partition("-") for part in row["values"].split(";"))
    return {n for low, _, high in spans for n in range(int(low), int(high or low) + 1)}


def conditions(row):
    terms = (term.split("=") for term in row["when"].split(" & ") if term)
    return {where(row, at): set(map(int, raws.split("|"))) for at, raws in terms}


def rows_of(samples, model):
    with (samples.parent / f"devices/arturia/{model.id}.csv").open() as file:
        for row in csv.DictReader(file):
            is_apart = row["scope"] == "global" and model.globals.layout.parameters
            yield (model.globals if is_apart else model.working).layout, row


def by_address(layout):
    found = defaultdict(list)
    for parameter in layout:
        for at in parameter.field.addresses:
            found[at].append(parameter)
    return found


@pytest.mark.parametrize("model", [find_model(each) for each in LATER], ids=LATER)
def test_every_row_is_declared_and_nothing_else(samples, model):
    layouts = {area.layout: by_address(area.layout) for area in (model.working, model.globals)}
    wider, own_defaults = (
        {p for pattern in table.get(model.id, ()) for p in model.working.layout.matching(pattern)}
        for table in (WIDER, OTHER_DEFAULTS)
    )
    matched = set()
    for layout, row in rows_of(samples, model):
        if (at := where(row)) in layout.unwritten:
            continue
        fitting, wanted = [], conditions(row)
        for p in layouts[layout][at]:
            ours = {when.parameter.field.address: set(when.raws) for when in p.conditions}
            within = ours.keys() == wanted.keys() and all(ours[k] <= wanted[k] for k in ours)
            if within or (p in wider and all(ours[k] >= wanted[k] for k in ours)):
                fitting.append(p)
        assert fitting, row
        for mode, raws in wanted.items() if wider.isdisjoint(fitting) else ():
            whens = (w for p in fitting for w in p.conditions if w.parameter.field.address == mode)
            assert {raw for when in whens for raw in when.raws} == raws, row
        matched.update(fitting)
        for p in fitting:
            if not isinstance(p.type, Scale):
                assert row["values"] == f"text {p.type.length}"
            elif p.field.size == 1:
                assert set(p.type.raws) == allowed(row) - NARROWER.get(p.id, set()), row
            if row["default"] and p not in own_defaults and "colour " not in row["field"]:
                assert layout.build()[at] == int(row["default"]), row
    assert matched == set(model.parameters)
