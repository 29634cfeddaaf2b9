"""Nothing is written before identity and port name both fit."""

import pytest

from knobdeck import UsageError, find_model
from knobdeck.devices.port_hints import socket_ports
from knobdeck.diagnostics.bug_report import Trial
from knobdeck.diagnostics.doctor import examine
from knobdeck.midi.ports import PortList
from protocols.kit.emulator import EmulatedPorts


def renamed(model, client):
    emulator = find_model(model).emulator()
    emulator.ports = EmulatedPorts.single(client)
    return emulator


async def by_hand(rig, model, emulator):
    plug = rig.plug(emulator)
    return await rig.studio.connect(model, input=plug.input, output=plug.output), plug


@pytest.mark.parametrize(
    ("named", "plugged"),
    [("keystep", "keystep37"), ("drumbrute", "drumbrute-impact"), ("minilab2", "beatstep")],
)
async def test_a_sisters_port_is_refused_by_hand(rig, named, plugged):
    with pytest.raises(UsageError, match=f"is the port of an? {find_model(plugged).name}"):
        await by_hand(rig, named, plugged)
    assert rig.sent == []


async def test_a_sisters_identity_is_refused_on_a_nameless_port(rig):
    with pytest.raises(UsageError, match="is no MiniLab mkII: it calls itself 00 20 6B 02 00 06"):
        await by_hand(rig, "minilab2", renamed("beatstep", "USB MIDI"))


async def test_where_only_the_name_tells_a_nameless_port_is_read_but_not_written(rig):
    device, plug = await by_hand(rig, "keystep", renamed("keystep37", "USB MIDI"))
    before = plug.emulator.snapshot()
    with pytest.raises(UsageError, match="only its port's name tells a KeyStep"):
        await device.set({"global.channel": 3})
    assert plug.emulator.snapshot() == before


async def test_sisters_side_by_side_are_each_found_as_themselves(rig):
    models = ["keystep", "keystep37", "drumbrute", "drumbrute-impact", "microlab", "minilab1"]
    ports = {model: rig.plug(model).output for model in models}
    assert {each.model.id: each.output for each in await rig.studio.scan()} == ports


@pytest.mark.parametrize(
    "port", ["Minilab3 DIN THRU", "KL Essential 49 mk3 DINTHRU", "MPK mini Plus MIDI 2"]
)
def test_a_controllers_din_socket_is_still_searched(port):
    assert socket_ports(PortList((port,), (port,))).outputs == (port,)


async def test_an_unsupported_model_is_named_and_sent_nothing_but_on_request(rig):
    rig.plug(renamed("minilab2", "Arturia KeyLab Essential 49"))
    (finding,) = [each for each in await examine(rig.studio) if each.level != "ok"]
    assert finding.text.startswith("The Arturia KeyLab Essential is not supported")
    assert "doctor --report" in finding.remedy and rig.sent == []
    trial = Trial(rig.studio)
    await trial.greet("it", *rig.studio.unsupported.values())
    asked, answered = (each[-1] for each in trial.report(None, False)["traffic"])
    assert asked == "f0 7e 7f 06 01 f7" and answered.startswith("f0 7e 00 06 02 00 20 6b")


def test_an_unsupported_models_id_says_so():
    with pytest.raises(UsageError, match="nanoKEY Studio is not supported"):
        find_model("nanokey-studio")
