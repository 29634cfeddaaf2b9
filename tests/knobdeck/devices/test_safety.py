"""The safety rules."""

import asyncio

import pytest

from knobdeck import MODELS, DeviceError, FileError, Status, UsageError, VerifyError
from knobdeck.emulation.wire import Faults
from tests.support.models import editable_area, one_change
from tests.support.rig import ignore


async def changes(device):
    """One for a preset, and one for the global settings if there are any."""
    model = device.model
    has_globals = model.globals.layout.parameters and model.globals.readable
    areas = [editable_area(model), *[model.globals] * bool(has_globals)]
    return [await one_change(device, area) for area in areas]


@pytest.mark.parametrize("echo", [False, True])
@pytest.mark.parametrize("model", MODELS)
async def test_an_ignored_write_fails_with_what_is_held(rig, model, echo):
    device, plug = await rig.device(model)
    plug.wire.faults = Faults(ignored_writes=1, echo=echo)
    for values, slot in await changes(device):
        (held,) = (await device.get(*values, slot=slot)).values()
        report = await device.set(values, slot=slot)
        assert [(o.status, o.held) for o in report.outcomes] == [(Status.FAILED, held)]
        with pytest.raises(VerifyError):
            report.raise_if_failed()


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("se02", {"filter.cutoff": 7}),
        ("minilab2", {"pad1.note": 99}),
        ("pocket-control", {"global.master_channel": 9}),
    ],
)
async def test_an_echo_of_writes_alone_verifies_nothing(rig, model, values):
    device, plug = await rig.device(model)
    receive = plug.emulator.receive

    def echo_instead_of_obeying(message):
        before, replies = plug.emulator.snapshot(), receive(message)
        is_write = before != plug.emulator.snapshot()
        for name, content in before.items():
            plug.emulator.memory[name][:] = content
        return [message] if is_write else replies

    plug.emulator.receive, plug.emulator.reply_delay = echo_instead_of_obeying, 0.25
    assert (await device.set(values)).status is Status.FAILED


@pytest.mark.parametrize("model", MODELS)
async def test_a_write_verifies_through_an_echo(rig, model):
    device, _ = await rig.device(model, faults=Faults(echo=True))
    for values, slot in await changes(device):
        assert (await device.set(values, slot=slot)).status is Status.VERIFIED


async def test_one_bad_value_stops_all(rig):
    device, plug = await rig.device("minilab2")
    before = plug.emulator.snapshot()
    for bad in ({"pad2.note": 128}, {"pad13.note": 1}, {"nothing": 1}):
        with pytest.raises(UsageError):
            await device.set({"global.keyboard_channel": 2, "pad1.note": 1} | bad)
    assert plug.emulator.snapshot() == before


async def test_old_content_is_on_disk_before_the_first_write(rig):
    device, plug = await rig.device("se02")
    kept_by_then = []
    plug.received.connect(lambda m: m[7] == 0x12 and kept_by_then.append(len(rig.history())))
    await device.store(2)
    await device.set({"global.midi_channel": 2})
    assert kept_by_then == [1, 1, 1, 1, 2]
    assert [entry.preset.area.key for entry in rig.history()] == ["slot-002", "globals"]


async def test_nothing_is_overwritten_if_the_history_cannot_be_written(rig):
    device, plug = await rig.device("code49")
    rig.studio.history.folder.write_text("in the way")
    before = plug.emulator.snapshot()
    with pytest.raises(FileError):
        await device.store(2)
    assert plug.emulator.snapshot() == before


@pytest.mark.parametrize("seconds", [0.1, 0.25, 0.28, 0.35, 0.5, 0.6, 0.7])
async def test_a_cancelled_read_puts_the_working_preset_back(rig, seconds):
    device, plug = await rig.device("minilab1")
    await device.set({"pad1.note": 99})
    before = plug.emulator.snapshot()
    reading = asyncio.create_task(device.copy(4, 4))
    await asyncio.sleep(seconds)
    reading.cancel()
    await asyncio.sleep(0.01)
    reading.cancel()
    with pytest.raises(asyncio.CancelledError):
        await reading
    assert plug.emulator.snapshot() == before
    assert device.displaced() == []


async def test_after_a_pulled_cable_the_working_preset_is_offered_back(rig):
    device, plug = await rig.device("minilab1")
    await device.set({"pad1.note": 99})
    before = plug.emulator.snapshot()
    plug.received.connect(lambda m: m[6] == 5 and rig.backend.unplug(plug))
    with pytest.raises(DeviceError):
        await device.read(4)
    assert plug.emulator.snapshot() != before

    rig.plug(plug.emulator)
    device = await rig.open().connect("minilab1")
    (entry,) = device.displaced()
    await device.put_back(entry)
    assert (plug.emulator.snapshot(), device.displaced()) == (before, [])


async def test_a_preset_that_is_borrowed_just_now_is_not_offered(rig):
    device, _ = await rig.device("minilab1")
    async with device.operation(device.area(2)):
        assert len(list((rig.folders.data / "recovery").glob("*.toml"))) == 1
        assert device.displaced() == []


async def test_a_working_preset_that_does_not_read_back_is_not_stored(rig):
    device, plug = await rig.device("graphite49")
    ignore(plug, lambda message: message[5] == 0x02)
    before = plug.emulator.snapshot()
    assert (await device.set({"pad1.channel": 3}, slot=20)).status is Status.FAILED
    assert plug.emulator.snapshot() == before


@pytest.mark.parametrize("model", MODELS)
async def test_read_only_changes_nothing(rig, model):
    rig.open(read_only=True)
    device, _ = await rig.device(model)
    (values, slot), slots = await one_change(device), device.model.slots
    rig.forget_traffic()
    attempts = [device.set(values, slot=slot)]
    if slots:
        attempts += [
            device.recall(slots[0]),
            device.store(slots[0]),
            device.copy(slots[0], slots[-1]),
        ]
    for attempt in attempts:
        with pytest.raises(UsageError, match="read-only"):
            await attempt
    assert rig.sent == []


@pytest.mark.parametrize(("model", "slot"), [("minilab1", 2), ("se02", "A1")])
async def test_read_only_refuses_a_read_that_would_change_the_device(rig, model, slot):
    rig.open(read_only=True)
    device, _ = await rig.device(model)
    with pytest.raises(UsageError, match="would replace the working preset"):
        await device.get(slot=slot)
    assert rig.sent == []
