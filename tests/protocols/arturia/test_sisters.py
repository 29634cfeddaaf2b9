"""Fourteen models share one header: whose port, whose file, and whom a message would harm."""

from pathlib import Path

import pytest

from knobdeck import MODELS, Preset, UsageError, find_model
from knobdeck.devices.port_hints import bears_name, named_ports
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.midi.ports import PortList
from protocols.arturia.direct.emulator import content
from protocols.kit.emulator import EmulatedPorts
from tests.protocols.arturia.frames import arturia
from tests.protocols.arturia.test_maps import LATER
from tests.support.desk import desk
from tests.support.presets import made

__all__ = ["desk"]


@pytest.mark.parametrize(
    ("rest", "firmware", "models"),
    [
        ("04 04 45 00 02 01", "1.2.0.69", ["minilab3"]),
        ("04 03 00 00 00 01", "1.0.0", ["microlab"]),
        ("04 05 00 00 00 01", None, []),
        ("08 00 1C 00 01 01", "1.1.0.28", ["keystep", "keystep37"]),
        ("09 00 25 14 05 02", "2.5.20", ["keystep-pro"]),
        ("05 68 54 01 03 01", "1.3.1.84", ["keylab-mk2"]),
        ("05 54 3D 02 01 01", None, []),
    ],
)
def test_identity(rest, firmware, models):
    reply = bytes.fromhex(f"F0 7E 7F 06 02 00 20 6B 02 00 {rest} F7")
    found = {e.id: identity.firmware for e in MODELS.entries if (identity := e.identify(reply))}
    assert list(found) == [*models, "drumbrute", "drumbrute-impact"]
    assert not models or found[models[0]] == firmware


@pytest.mark.parametrize(
    ("model", "ports"),
    [
        ("minilab3", ["Minilab3 MIDI", "Minilab3 DIN THRU", "Minilab3 MCU/HUI", "Minilab3 ALV"]),
        ("minilab3", ["Minilab3:Minilab3 MIDI 20:0", "Minilab3:Minilab3 ALV 20:3"]),
        ("keylab-essential-mk3", ["KL Essential 61 mk3 MIDI", "KL Essential 61 mk3 DINTHRU"]),
        ("keylab-mk2", ["KeyLab mkII 88 MIDI", "KeyLab mkII 88 DAW"]),
        ("keylab-mk2", ["KeyLab mkII 49 MIDI 1", "KeyLab mkII 49 MIDI 2"]),
        ("keylab-mk2", ["KeyLab mkII 61", "MIDIIN2 (KeyLab mkII 61)"]),
        ("beatstep-pro", ["Arturia BeatStep Pro", "MIDIOUT2 (Arturia BeatStep Pro)"]),
        (
            "beatstep-pro",
            [
                "Arturia BeatStep Pro Arturia BeatStepPro",
                "Arturia BeatStep Pro BeatStepPro OutEditor",
            ],
        ),
        ("keystep", ["Arturia KeyStep 32 MIDI 1"]),
        ("keystep37", ["KeyStep 37"]),
        ("keystep-pro", ["KeyStep Pro MIDI 1"]),
        ("drumbrute", ["Arturia DrumBrute"]),
        ("drumbrute-impact", ["Arturia DrumBrute Impact MIDI 1"]),
        ("microlab", ["Arturia MicroLab MIDI 1"]),
        (
            None,
            ["MiniLab 37 MIDI", "Minilab37 MIDI", "MicroLab mk3", "KeyStep mk2", "KeyStep 37 mk2"],
        ),
        (None, ["Arturia KeyLab Essential 49 MID", "KeyLab 61 mk3 MIDI"]),
    ],
)  # fmt: skip
def test_a_port_is_one_models_and_the_first_takes_the_requests(model, ports):
    named = [entry for entry in MODELS.entries if any(bears_name(entry, port) for port in ports)]
    assert [entry.id for entry in named] == [model] * bool(model)
    for entry in named:
        assert named_ports(entry, PortList(tuple(ports), tuple(ports))) == (
            (ports[0],),
            (ports[0],),
        )


@pytest.mark.parametrize("model", ["keystep", "keystep37", "drumbrute", "drumbrute-impact"])
async def test_a_look_alike_on_a_nameless_port_is_not_written_to(rig, model):
    emulator = find_model(model).emulator()
    emulator.ports = EmulatedPorts.single("Hub")
    rig.configure(f'[devices.it]\nmodel = "{model}"\nin = "Hub"\nout = "Hub"\n')
    rig.plug(emulator)
    device = await rig.studio.connect("it")
    with pytest.raises(UsageError, match="name"):
        await device.set({"global.channel": 2})


@pytest.mark.parametrize("model", [find_model(each) for each in LATER], ids=LATER)
def test_a_whole_dump_comes_back_as_its_own_model(model):
    areas = [area for area in (*model.areas[:2], model.slots[-1]) if area.writable]
    for area in areas:
        image = (
            {at: content(area.layout)[at] for at in area.layout.required}
            if area is model.globals
            else content(area.layout)
        )
        preset = Preset(model, area, image)
        contents = parse(render([preset], ".syx"))
        assert (contents.presets, contents.remarks) == ([preset], [])


@pytest.mark.parametrize(
    ("bodies", "models"),
    [
        (["02 00 03 70 31"], ["minilab2"]),
        (["02 00 03 70 31", "02 00 12 70 05", "02 00 40 1C 01"], ["minilab2"]),
        (["02 00 01 01 01", "02 00 01 22 01"], ["minilab2", "beatstep"]),
        (["02 00 41 01 01", "02 00 41 02 01"], ["minilab1"]),
        (["02 09 03 70 31"], ["beatstep"]),
        (["02 00 41 4A 01"], ["keystep"]),
    ],
)
def test_a_partial_file_stays_with_the_older_model_that_reads_it(bodies, models):
    assert [p.model.id for p in parse(b"".join(arturia(*bodies))).presets] == models


def test_a_partial_file_goes_to_the_model_that_it_is_opened_for():
    (preset,) = parse(
        b"".join(arturia("02 00 41 01 01", "02 00 41 02 01")), find_model("keystep37")
    ).presets
    assert preset.values() == {"global.input_channel": 2, "global.thru": True}


def test_dumps_of_several_models_in_one_file_are_told_apart():
    presets = [
        made(model, slot) for model, slot in (("minilab3", 1), ("minilab2", 3), ("keystep", 1))
    ]
    assert parse(render(presets, ".syx")).presets == presets


HAZARDS = [
    *((model, body, harm) for model in ("keystep", "keystep37", "keystep-pro") for body, harm in (
        ("02 70 41 07 01", "factory test"), ("01 7D 41 07", "factory test"),
        ("08 01", "calibration"), ("02 00 70 01 40", "CV jacks"), ("02 00 74 01 40", "CV jacks"),
        ("02 00 41 7D 01", "outside its known"), ("02 00 03 70 31", "outside its known"),
    )),
    ("keystep", "0C 00 60 01 01 01 01 10", "outside its known"),
    ("keystep-pro", "02 00 41 01 01", "outside its known"),
    ("keystep-pro", "05 01", "open a project"),
    ("keystep-pro", "06 01", "commit a project"),
    ("beatstep-pro", "05 02", "recall a project"),
    ("beatstep-pro", "06 02", "store a project"),
    ("drumbrute", "02 00 41 42 01", "outside its known"),
    ("drumbrute-impact", "02 00 41 43 01", "outside its known"),
    ("microlab", "02 00 03 70 31", "outside its known"),
    ("minilab3", "21 01 40 00 00 01", "factory programs"),
    ("minilab3", "21 03 40 3F 02 01", "outside its known"),
    ("minilab3", "06 02", "factory programs"),
    ("keylab-essential-mk3", "21 02 40 00 00 01", "factory programs"),
    ("keylab-mk2", "02 01 03 70 31", "factory programs"),
    ("keylab-mk2", "06 02", "factory programs"),
]  # fmt: skip


@pytest.mark.parametrize(("model", "body", "harm"), HAZARDS)
def test_send_refuses_a_hazard_on_its_models_port(run, desk, model, body, harm):
    port = desk.plug(model).ports.outputs[0]
    # A store by itself would be refused as a damaged file.
    lead = ["05 02"] * (body[:2] == "06")
    Path("a.syx").write_bytes(b"".join(arturia(*lead, body)))
    result = run("send a.syx --yes --out", port)
    assert (result.status, desk.sent(*arturia(body))) == (2, []), result.err
    assert "--force" in result.err and find_model(model).name in result.err
    assert harm in find_model(model).sysex.on_own_port(*arturia(body)).text


@pytest.mark.parametrize("model", ["keystep-pro", "beatstep-pro"])
def test_a_bare_store_is_sent_to_a_sequencer_only_by_force(run, desk, model):
    desk.plug(model)
    Path("a.syx").write_bytes(store := arturia("06 01")[0])
    assert run(f"send a.syx --yes --device {model}").status != 0 and not desk.sent(store)
    assert "a project" in run(f"send a.syx --force --yes --device {model}").err and desk.sent(store)


@pytest.mark.parametrize("model", ["keystep", "keystep37"])
def test_the_updater_is_never_entered(run, desk, model):
    emulator = desk.plug(model)
    Path("a.syx").write_bytes(updater := bytes.fromhex("F0 5A 01 02 03 F7"))
    result = run(f"send a.syx --force --yes --device {model}")
    assert (result.status, desk.traffic, "firmware updater" in result.err) == (2, [], True)
    assert not emulator.receive(updater) and not emulator.receive(find_model(model).probe)


@pytest.mark.parametrize(
    ("model", "kept"), [("minilab3", {"slot-002"}), ("keylab-mk2", {"slot-002", "working"})]
)
def test_our_own_dump_is_sent_and_what_it_replaces_is_kept(run, desk, model, kept):
    desk.plug(model)
    Path("a.syx").write_bytes(render([made(model, 2, pad1__note=1)], ".syx"))
    assert run("send a.syx --yes").status == 0 and desk.history().keys() == kept
