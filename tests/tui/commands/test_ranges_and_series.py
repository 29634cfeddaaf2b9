"""Ranges of controls and of slots, steps, fill, and recall by name."""

import pytest

from knobdeck import UsageError, fill, find_model, read_file
from knobdeck.presets.assignments import ids_after, select
from tests.support.models import ONE_OF_EACH_KIND, free_slots, name_of, plain_number


@pytest.mark.parametrize(
    ("model", "pattern", "ids"),
    [
        ("minilab2", "PAD9-11.note", ["pad9.note", "pad10.note", "pad11.note"]),
        ("minilab2", "pad1-2*.color", ["pad1.color", "pad2.color"]),
        ("minilab2", "p*5-6.color", ["pad5.color", "pad6.color"]),
        ("minilab2", "pad[1-2].color", ["pad1.color", "pad2.color"]),
        ("minilab2", "pad1[0-1].color", ["pad10.color", "pad11.color"]),
        ("graphite49", "slider1-2b.port", ["slider1b.port", "slider2b.port"]),
        ("code49", "pad2-2.color1-2", ["pad2.color1", "pad2.color2"]),
    ],
)
def test_a_range_in_a_pattern(model, pattern, ids):
    model = find_model(model)
    assert [p.id for p in select(model, pattern, model.working).parameters] == ids


def test_locks_params_and_the_library_take_ranges(run):
    run("new minilab2 a.toml")
    assert run("randomize a.toml b.toml --amount 1 --seed 1 --lock pad2-16.*").status == 0
    moved = {
        d["id"].partition(".")[0] for d in run("diff a.toml b.toml --json").json["differences"]
    }
    assert {control for control in moved if control.startswith("pad")} == {"pad1"}
    assert len(run("params minilab2 pad9-16.color").out.splitlines()) == 8
    run("library add a.toml")
    found = ["minilab2" in run(f"library search pad{n}.note=38").out for n in ("1-2", "2-3")]
    assert found == [False, True]


def test_a_range_is_completed():
    model = find_model("minilab2")
    assert ids_after(model, "pad9-16.col") == ["pad9-16.color"]
    assert all(each.startswith("pad1-8.") for each in ids_after(model, "pad1-8"))
    assert "pad1-8.note" in ids_after(model, "pad1-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("get minilab2 pad9-17.note", "has no 'pad17.note'"),
        ("get minilab2 pad16-9.note", "A range goes upwards"),
        ("get minilab2 pad9-16", "Did you mean pad9-16.*?"),
        ("get minilab2 pad1.note --slot 7-9", "has no slot '9'"),
        ("get minilab2 pad1.cc --slot 2-3", "None of these slots"),
        ("set minilab2 pad1.note=1 --slot 1-3 -y", "(Analog Lab) is read-only"),
        ("set minilab2 pad1.note=1 --slot 2-4", "Change slots 2-4 of minilab2?"),
        ("set minilab2 pad1.color=red pad1.note+=100", "+100 would go past G8 (127)"),
        ("set minilab2 pad1.note-=100 --slot 2-3 -y", "slot 2: pad1.note is"),
        ("set minilab2 pad1.note+=C3", "takes a whole number"),
        ("set minilab2 encoder1.channel+=1", "has no steps"),
        ("set code49 name+=1", "is text"),
        ("fill minilab2 pad1-16.note 120", "16 values from there do not fit"),
        ("fill minilab2 pad1-2.* 1", "not of a kind"),
        ("fill minilab2 pad1-2.note 'C3 mayor'", "Did you mean major"),
        ("fill code49 name 1", "Names make no series"),
        ("recall code49 Drum", "Did you mean Drums"),
        ("recall code49 13", "has no slot '13'"),
        ("recall minilab2 Drums", "has no slot 'Drums'"),
    ],
)
def test_a_mistake_changes_nothing(run, desk, line, message):
    emulator = desk.plug(line.split()[1])
    before = emulator.snapshot()
    result = run(line)
    assert (result.status, message in result.err) == (2, True), result.err
    assert emulator.snapshot() == before


def test_steps_start_from_what_is_there(run, desk):
    desk.plug("se02")
    run("set se02 filter.cutoff=100 common.transpose=10 global.cv_fine_tune=0")
    assert run("set se02 filter.cutoff+=5 filter.cutoff+=2 common.transpose-=15").status == 0
    assert run("get se02 filter.cutoff common.transpose --json").values == {
        "filter.cutoff": 107,
        "common.transpose": -5,
    }
    run("set se02 common.transpose=+3 name=-=5 global.cv_fine_tune+=1 --slot 1-3 -y")
    listed = run("get se02 common.transpose name global.cv_fine_tune --slot 1-3 --json").json[
        "presets"
    ]
    assert {each["slot"]: each["values"] for each in listed} == {
        **{key: {"common.transpose": 3, "name": "-=5"} for key in (1, 2, 3)},
        None: {"global.cv_fine_tune": 1},
    }


def test_fill_switches_modes_and_its_dry_run_does_not(run, desk):
    emulator = desk.plug("minilab2")
    run("set minilab2 pad9-16.mode=control")
    before = emulator.snapshot()
    planned = run("fill minilab2 pad9-16.note 'C3 major' --dry-run --read-only --json")
    assert {"area": "working", "id": "pad16.note", "a": None, "b": 72} in planned.json[
        "differences"
    ]
    assert emulator.snapshot() == before
    assert "pad9.mode" in run("fill minilab2 pad9-16.note C3 major").out
    notes = run("get minilab2 pad9-16.note --json").values
    assert list(notes.values()) == [60, 62, 64, 65, 67, 69, 71, 72]


@pytest.mark.parametrize("model", [m for m in ONE_OF_EACH_KIND if free_slots(m)[2:]], ids=name_of)
async def test_a_range_of_slots_is_set_and_no_other(rig, model):
    device, _ = await rig.device(model.id)
    *slots, other = free_slots(model)[-4:][:3]
    untouched = [other, *[device.model.working] * device.model.working.readable]
    before = await device.read_many(untouched)
    parameter = plain_number(other.layout, least=4)
    span, (_, _, start, end, *_) = f"{slots[0].slot}-{slots[1].slot}", parameter.type.raws
    (await fill(device, parameter.id, parameter.type.export(start), slot=span)).raise_if_failed()
    (await device.set({f"{parameter.id}+=": 1}, slot=span)).raise_if_failed()
    assert [preset.raws()[parameter] for preset in await device.read_many(slots)] == [end, end]
    assert await device.read_many(untouched) == before


def names(run, slots):
    listed = run(f"get code49 name --slot {slots} --json").json["presets"]
    return [each["values"]["name"] for each in listed]


def test_save_and_load_take_ranges(run, desk):
    desk.plug("code49")
    first = names(run, "1-12")
    assert run("save code49 three.toml --slot 2-4").status == 0
    assert [preset.area.slot for preset in read_file("three.toml").presets] == [2, 3, 4]
    run("save code49 all.syx --slot all")
    assert "3 presets do not fit slots 5-6" in run("load code49 three.toml --slot 5-6 -y").err
    assert run("load code49 three.toml --slot 5-7 -y").status == 0
    assert run("load code49 three.toml --preset 4 --slot 8,10 -y").status == 0
    assert names(run, "5-10") == [*first[1:4], first[3], first[8], first[3]]
    assert "not loaded: slots 1-4, 7-12" in run("load code49 all.syx --slot 5-6 -y").err
    assert names(run, "5-7") == [first[4], first[5], first[3]]
    assert run("diff all.syx:1-6 code49:1-6").status == 0


def test_several_slots_are_named_line_by_line(run, desk):
    desk.plug("code49")
    assert run("set code49 name=X --slot 2,4 -y").out.splitlines() == [
        "slot 2  name  X  verified",
        "slot 4  name  X  verified",
    ]
    assert run("get code49 name --slot 2,4").out == "slot 2  name  X\nslot 4  name  X\n"
    assert run("get code49 name --slot 2").out == "name  X\n"


async def test_recall_by_name(rig):
    device, _ = await rig.device("se02")
    for slot, name in {3: "Twin", 9: "twin", 20: "7", 21: "A1", 128: "Last One"}.items():
        await device.rename(slot, name)
    await device.recall(" last one")
    with pytest.raises(UsageError, match="name of slots 3, 9"):
        await device.recall("Twin")
    with pytest.raises(UsageError, match="Not searched: slots A1-A128"):
        await device.recall("Nobody")
    assert await device.get("name") == {"name": "Last One"}
    assert [(await device.slot_meant(text)).slot for text in ("7", "a1")] == [7, "A1"]
