"""Live edits to synths that take only whole programs, on an emulated DIN cable."""

import asyncio

import pytest

from knobdeck import find_model
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.document import Mark
from knobdeck.emulation.wire import Faults
from protocols.kit.parameters import image_of
from tests.support.presets import made
from tests.support.rig import hexes, ignore


async def opened(rig, model):
    device, plug = await rig.device(model, find_model(model).emulator().behind_an_interface())
    await (editor := DeviceEditor(device)).load()
    rig.forget_traffic()
    return editor, plug


async def hold(editor, name, raws):
    """As a key repeats."""
    parameter = editor.model.working.layout.by_id[name]
    for raw in raws:
        editor.change({parameter: raw})
        await asyncio.sleep(1 / 30)
    return parameter


def held(plug, parameter):
    return parameter.raw(image_of(plug.emulator.memory["working"]))


def shape(rig):
    return "".join("c" if len(m) == 3 else "D" if m[99:] else "r" for m in rig.sent)


async def test_a_held_key_sends_only_the_newest_dump_between_one_reading_and_one_check(rig):
    editor, plug = await opened(rig, "minilogue")
    parameter = await hold(editor, "filter.cutoff", range(500, 590))
    await editor.finish()
    assert (held(plug, parameter), editor.preset.mark(parameter)) == (589, Mark.VERIFIED)
    assert shape(rig) == "r" + "D" * shape(rig).count("D") + "r"
    assert 14 <= shape(rig).count("D") <= 18


async def test_a_held_key_sends_every_value_where_controllers_are_exact(rig):
    editor, plug = await opened(rig, "minilogue-xd")
    parameter = await hold(editor, "filter.cutoff", range(517, 547))
    await editor.finish()
    assert (held(plug, parameter), editor.preset.mark(parameter)) == (546, Mark.VERIFIED)
    assert (shape(rig), rig.sent[:2]) == ("c" * 60 + "r", hexes("B0 3F 05", "B0 2B 40"))


@pytest.mark.parametrize(
    ("model", "name", "raw", "sent"),
    [
        ("minilogue", "vco1.octave", 2, "B0 30 54"), ("monologue", "eg.type", 2, "B0 3D 7F"),
        ("minilogue-xd", "reverb.type", 17, "B0 5A 7C"), ("minilogue", "delay.routing", 1, None),
        ("minilogue-xd", "vco2.sync", 1, None), ("minilogue-xd", "delay.mix", 1024, None),
        ("minilogue-xd", "multi.vpm", 3, None),
    ],
)  # fmt: skip
async def test_a_controller_is_used_only_where_its_meaning_is_certain(rig, model, name, raw, sent):
    editor, plug = await opened(rig, model)
    parameter = await hold(editor, name, [raw])
    await editor.finish()
    assert (held(plug, parameter), shape(rig)) == (raw, "cr" if sent else "rDr")
    assert not sent or rig.sent[0] == bytes.fromhex(sent)


async def test_a_unit_that_ignores_controllers_gets_a_dump(rig):
    editor, plug = await opened(rig, "minilogue-xd")
    ignore(plug, lambda message: message[0] < 0xF0)
    parameter = await hold(editor, "filter.cutoff", [3])
    await editor.finish()
    assert (held(plug, parameter), editor.preset.mark(parameter)) == (3, Mark.VERIFIED)


async def test_going_back_to_the_first_value_is_sent_too(rig):
    editor, plug = await opened(rig, "minilogue")
    parameter = await hold(editor, "filter.cutoff", [*range(431, 460), *range(460, 429, -1)])
    await editor.finish()
    assert held(plug, parameter) == 430


async def test_what_the_player_changes_on_the_panel_is_not_overwritten(rig):
    editor, plug = await opened(rig, "minilogue")
    by_id = editor.model.working.layout.by_id
    await hold(editor, "filter.cutoff", range(500, 520))
    await editor.finish()
    # A knob, whose CC only comes near; then a menu, which says nothing.
    plug.wire.from_panel(plug.emulator.turn("filter.resonance", 333))
    await asyncio.sleep(0.01)
    await hold(editor, "filter.cutoff", [1])
    await editor.finish()
    plug.emulator.turn("bend.up", 7)
    await asyncio.sleep(2)
    await hold(editor, "filter.cutoff", [2])
    await editor.finish()
    for name, raw in {"filter.resonance": 333, "bend.up": 7, "filter.cutoff": 2}.items():
        assert held(plug, by_id[name]) == by_id[name].raw(editor.preset.image) == raw


async def test_a_write_that_is_not_taken_is_marked_as_failed(rig):
    editor, plug = await opened(rig, "monologue")
    plug.wire.faults = Faults(ignored_writes=1)
    parameter = await hold(editor, "drive", range(1, 9))
    await editor.finish()
    assert (editor.preset.mark(parameter), parameter.raw(editor.preset.image)) == (Mark.FAILED, 0)


@pytest.mark.parametrize("seed", range(6))
async def test_a_bad_cable_changes_nothing_but_the_value(rig, seed):
    editor, plug = await opened(rig, "monologue")
    expected = image_of(plug.emulator.memory["working"])
    words = ["corrupted=0.15", "lost=0.05", "doubled=0.05", *["echo"] * (seed % 2)]
    plug.wire.faults = Faults.parse(words, seed)
    for start in range(0, 100, 20):
        parameter = await hold(editor, "drive", range(start, start + 20))
        await asyncio.sleep(0.3 * seed)
    await editor.finish()
    parameter.field.write(expected, 99)
    assert image_of(plug.emulator.memory["working"]) == expected == editor.preset.image


async def test_another_preset_is_laid_over_with_all_eight_bits_of_each_byte(rig):
    editor, plug = await opened(rig, "minilogue")
    preset = made("minilogue")
    preset.image[80] = 0xA5
    editor.lay_over(preset)
    await editor.finish()
    assert image_of(plug.emulator.memory["working"]) == preset.image


@pytest.mark.parametrize("presses", [1, 40])
@pytest.mark.parametrize(
    ("model", "edited", "moved", "raw", "within"),
    [
        ("minilogue", "filter.cutoff", "vco1.wave", 0, 0),
        ("minilogue", "filter.cutoff", "filter.resonance", 333, 7),
        ("minilogue-xd", "amp.velocity", "filter.resonance", 333, 0),
    ],
)
async def test_a_move_that_a_dump_overtakes_is_put_back(
    rig, model, edited, moved, raw, within, presses
):
    editor, plug = await opened(rig, model)
    holding = asyncio.create_task(hold(editor, edited, range(1, presses + 1)))
    await overtake(rig, plug, lambda: plug.emulator.turn(moved, raw))
    parameter, knob = await holding, editor.model.working.layout.by_id[moved]
    await editor.finish()
    assert (held(plug, parameter), editor.preset.mark(parameter)) == (presses, Mark.VERIFIED)
    assert raw - within <= held(plug, knob) == knob.raw(editor.preset.image) <= raw


async def overtake(rig, plug, act):
    """The player acts just before the first dump has all arrived."""
    receive, done = plug.emulator.receive, asyncio.Event()

    def late(message):
        if not message[99:] or done.is_set():
            return receive(message)
        done.set()
        return [*act(), *receive(message)]

    plug.emulator.receive = late
    await done.wait()


@pytest.mark.parametrize("is_overtaken", [True, False])
async def test_a_program_chosen_during_an_edit_plays_as_it_is_stored(rig, is_overtaken):
    editor, plug = await opened(rig, "minilogue")
    await hold(editor, "filter.cutoff", [1])
    await overtake(rig, plug, lambda: plug.emulator.select(112) if is_overtaken else [])
    if not is_overtaken:
        await asyncio.sleep(0.1)
        plug.wire.from_panel(plug.emulator.select(112))
    await editor.finish()
    assert plug.emulator.memory["working"] == plug.emulator.memory["112"]


async def test_an_edit_waits_for_a_knob_that_is_being_turned(rig):
    editor, plug = await opened(rig, "minilogue")
    for raw in range(100, 901, 4):
        if raw == 120:
            parameter = await hold(editor, "filter.cutoff", [1])
        plug.wire.from_panel(plug.emulator.turn("filter.resonance", raw))
        await asyncio.sleep(0.03)
    await editor.finish()
    knob = editor.model.working.layout.by_id["filter.resonance"]
    assert (held(plug, parameter), held(plug, knob) // 8) == (1, 900 // 8)


async def test_over_usb_a_held_key_leaves_alone_what_the_panel_changes_unheard(rig):
    device, plug = await rig.device("minilogue")
    await (editor := DeviceEditor(device)).load()
    await hold(editor, "filter.cutoff", range(10))
    assert plug.emulator.turn("voice.mode", 4) == []
    parameter = await hold(editor, "filter.cutoff", range(10, 20))
    await editor.finish()
    assert (held(plug, parameter), held(plug, editor.model.working.layout.by_id["voice.mode"])) == (
        19,
        4,
    )


@pytest.mark.parametrize("model", ["minilogue", "minilogue-xd"])
async def test_the_listing_of_slots_waits_for_a_held_key(rig, model):
    editor, _ = await opened(rig, model)
    listing = asyncio.create_task(editor.list_slots(editor.model.slots[:9]))
    await asyncio.sleep(0.5)
    await hold(editor, "filter.cutoff", range(500, 545))
    await listing
    assert "r" not in shape(rig).strip("r")
    assert len(editor.known) == 9
