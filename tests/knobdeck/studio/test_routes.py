"""One unit by several routes, and what a search sends where."""

import asyncio
from collections import Counter
from dataclasses import replace

import pytest

from knobdeck import find_model
from knobdeck.diagnostics.doctor import examine
from protocols.catalog import MODELS
from protocols.kit.emulator import EmulatedPorts
from tests.support.rig import now
from tests.support.systems import also_heard_on, behind, run_on, running, second_bridge


def din_socket_of(rig, usb):
    """Replies are seen on the DIN output when it is asked over USB; the reverse is not known."""
    usb.emulator.ports = EmulatedPorts.single("UM-ONE")
    din = rig.plug(usb.emulator)
    also_heard_on(usb, din, lag=0.02)
    return din


async def test_a_unit_behind_two_bridges_is_one_device_on_the_better_one(rig):
    run_on(rig, "a2jmidid")
    better = second_bridge(rig, rig.plug("minilab2"), "pipewire")
    (device,) = await rig.studio.scan()
    assert (device.name, device.input, device.output) == ("minilab2", better.input, better.output)
    assert (await rig.open().connect("minilab2")).output == better.output


async def test_twins_behind_two_bridges_are_two_devices(rig):
    run_on(rig, "pipewire")
    plugs = [rig.plug("minilab2"), rig.plug("minilab2")]
    for plug in plugs:
        second_bridge(rig, plug, "a2jmidid")
    for note, device in enumerate(await rig.studio.scan(), 70):
        await device.set({"pad1.note": note})
    assert [plug.emulator.value(0x70, 3) for plug in plugs] == [70, 71]


async def test_a_synth_on_usb_and_din_is_one_device(rig):
    din_socket_of(rig, usb := rig.plug("se02"))
    assert [(unit.name, unit.output) for unit in await rig.studio.scan()] == [("se02", usb.output)]


async def test_a_configured_route_names_the_unit_on_its_other_one_too(rig):
    rig.configure('[devices.bass]\nmodel = "se02"\nin = "UM-ONE"\nout = "UM-ONE"\n')
    din = din_socket_of(rig, rig.plug("se02"))
    assert [(unit.name, unit.output) for unit in await rig.studio.scan()] == [("bass", din.output)]


async def test_a_route_that_comes_later_adds_no_device_and_takes_over_from_one_that_goes(rig):
    usb = rig.plug("se02")
    async with running(rig.studio.watch()):
        (device,) = rig.studio.devices
        din = din_socket_of(rig, usb)
        await asyncio.sleep(4)
        assert (rig.studio.devices, device.output) == ([device], usb.output)
        rig.backend.unplug(usb)
        await asyncio.sleep(4)
        assert (rig.studio.devices, device.output) == ([device], din.output)
        assert await device.get("name") == {"name": "Deep Bass"}


@pytest.mark.parametrize("model", ["code49", "graphite49", "minilab2"])
async def test_a_usb_device_gets_no_probe_but_its_own(rig, model):
    rig.plug(model)
    elsewhere = rig.plug("pocket-control").output
    sent = set()
    rig.studio.hub.traffic.connect(lambda t: t.outgoing and sent.add((t.port, t.message)))
    await examine(rig.studio)
    (device,) = (unit for unit in rig.studio.devices if unit.name == model)
    others = {each.probe for each in MODELS.values()} - {device.model.probe}
    assert not {message for port, message in sent if port == device.output} & others
    din = {"Code 49:Code 49 MIDI DIN 20:1"} if model == "code49" else set()
    assert {port for port, _ in sent} == {device.output, elsewhere} | din


async def test_more_models_cost_neither_more_probes_nor_more_time(rig, monkeypatch):
    plug, heard = rig.plug(behind("UM-ONE", "minilab2")), Counter()
    plug.received.connect(lambda message: heard.update([message.hex(" ")]))

    async def cost():
        heard.clear()
        start = now()
        await rig.open().scan()
        return dict(heard), round(now() - start, 3)

    few = await cost()
    for number in range(40):
        # Asking for the model of one that has not answered would fail.
        entry = replace(MODELS.entry("se02"), id=f"synth{number}", source="nowhere:SYNTH")
        monkeypatch.setitem(MODELS._entries, entry.id, entry)
    assert await cost() == few
    own = (find_model(model).probe.hex(" ") for model in ("pocket-control", "reface-dx"))
    assert few[0] == dict.fromkeys(["f0 7e 7f 06 01 f7", *own], 2)


@pytest.mark.real_time
async def test_a_model_that_another_knobdeck_holds_delays_no_other(rig, monkeypatch):
    held, _ = rig.plug(behind("UM-ONE", "se02")), rig.plug("pocket-control")
    heard = []
    held.received.connect(heard.append)
    holder, studio = rig.open(locks=True), rig.open(locks=True)
    # Those on DIN cables that have its probe would send that for themselves.
    alike = [e for e in MODELS.entries if e.ports.din and e.probe == find_model("se02").probe]
    others = {e.id: e for e in MODELS.entries if e not in alike or e.id == "se02"}
    monkeypatch.setattr(MODELS, "_entries", others)
    async with holder.sharing.holding("se02"), asyncio.timeout(30):
        scan = asyncio.create_task(studio.scan())
        while not studio.devices:
            await asyncio.sleep(0.01)
        assert find_model("se02").probe not in heard
    assert [device.name for device in await scan] == ["pocket-control", "se02"]
