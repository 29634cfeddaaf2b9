"""Arranging on every model: whole, or finished, or taken back, whatever the cable does."""

import asyncio
from itertools import count
from random import Random

import pytest

from knobdeck import (
    MODELS,
    Arrangement,
    DeviceError,
    FileError,
    Status,
    UsageError,
    VerifyError,
)
from knobdeck.arranging.device_bank import DeviceBank
from knobdeck.emulation.wire import Faults
from tests.knobdeck.devices.test_faults import random_faults
from tests.support.models import free_slots, lasting, plain_number
from tests.support.rig import Rig

WITH_SLOTS = [model.id for model in MODELS.values() if free_slots(model)[1:]]
# A model that takes many messages to rotate gets fewer tries.
MESSAGES_FOR_TRIES = 2000


async def three_different(rig, model):
    """A device, and three slots in a row, or its only two, that can be told apart."""
    device, plug = await rig.device(model)
    areas = free_slots(device.model)[-4:][:3]
    if len({plug.emulator.snapshot()[str(area.slot)] for area in areas}) < len(areas):
        number = plain_number(areas[0].layout, least=5)
        for raw, area in zip(number.type.raws[2:], areas, strict=False):
            await device.set({number.id: number.type.export(raw)}, slot=area.slot)
    plug.emulator.finish_saving()
    return device, plug, [area.slot for area in areas]


def rotated(before, slots):
    names = [str(slot) for slot in slots]
    return before | {a: before[b] for a, b in zip(names, [*names[1:], names[0]], strict=True)}


async def rotate(device, slots):
    arrangement = Arrangement(device)
    arrangement.move(slots[0], slots[-1])
    return await (await arrangement.plan()).write()


@pytest.mark.parametrize("model", WITH_SLOTS)
async def test_a_pulled_cable_is_finished_or_taken_back_and_never_shuffled_twice(tmp_path, model):
    sound, is_journalled = Rig(tmp_path / "sound"), []
    device, plug, slots = await three_different(sound, model)
    before, journal = lasting(plug, device.model), device.journal.path
    plug.received.connect(
        lambda _: is_journalled.append(True in is_journalled[-1:] or journal.exists())
    )
    assert (await rotate(device, slots)).status is Status.VERIFIED
    assert lasting(plug, device.model) == rotated(before, slots) != before
    await sound.close()
    first, total = is_journalled.index(True), len(is_journalled)
    cuts = [first + (total - first) * fifth // 5 for fifth in (2, 3, 1, 0)] + [first // 2]
    for turn, cut in enumerate(cuts[: max(2, MESSAGES_FOR_TRIES // total)]):
        rig = Rig(tmp_path / str(turn))
        device, plug, _ = await three_different(rig, model)
        left = count(cut, -1)
        plug.received.connect(
            lambda _, left=left, rig=rig, plug=plug: next(left) or rig.backend.unplug(plug)
        )
        with pytest.raises((DeviceError, VerifyError)):
            await rotate(device, slots)
        await rig.studio.close()
        await asyncio.sleep(10)
        assert device.journal.path.exists() == (cut >= first), cut
        plug = rig.plug(plug.emulator)
        device = await rig.open().connect(model)
        for entry in device.displaced():
            await device.put_back(entry)
        if turn % 2 == 0:
            await rotate(device, slots)
            assert lasting(plug, device.model) == rotated(before, slots), cut
        else:
            await (await DeviceBank(device).plan_unfinished(take_back=True)).write()
            assert lasting(plug, device.model) == before, cut
        assert not await device.has_unfinished_arrangement()
        await rig.close()


@pytest.mark.parametrize("model", WITH_SLOTS)
async def test_over_a_faulty_cable_verified_is_true_and_trying_again_gets_there(tmp_path, model):
    messages = 0
    for seed in range(5):
        rig = Rig(tmp_path / str(seed))
        device, plug, slots = await three_different(rig, model)
        before = lasting(plug, device.model)
        plug.wire.faults = random_faults(Random(f"{model} {seed}"))
        plug.wire.faults.clock = False
        try:
            status = (await rotate(device, slots)).status
        except (DeviceError, VerifyError, UsageError):
            status = None
        plug.wire.faults = Faults()
        await asyncio.sleep(10)
        if status is not Status.VERIFIED:
            for entry in device.displaced():
                await device.put_back(entry)
            await rotate(device, slots)
        assert lasting(plug, device.model) == rotated(before, slots), seed
        await rig.close()
        if (messages := messages + len(rig.sent)) > MESSAGES_FOR_TRIES:
            break


@pytest.mark.parametrize("model", [model for model in MODELS if model not in WITH_SLOTS])
async def test_with_no_two_slots_a_swap_is_refused_unsent(rig, model):
    device, _ = await rig.device(model)
    with pytest.raises(UsageError):
        (arrangement := Arrangement(device)).swap(1, 2)
        await arrangement.plan()
    assert rig.sent == []


async def test_every_preset_is_on_disk_before_the_first_write(rig):
    device, plug, slots = await three_different(rig, "se02")
    names = [(await device.get("name", slot=slot))["name"] for slot in slots]
    at_first_write = []
    plug.received.connect(
        lambda message: message[7] == 0x12 and at_first_write.append(device.journal.read())
    )
    await rotate(device, slots)
    assert [preset.name for preset in at_first_write[0].before] == names
    assert [preset.name for preset in at_first_write[0].after] == [*names[1:], names[0]]


async def test_only_slots_that_differ_are_written_and_what_falls_off_is_kept(rig):
    device, _ = await rig.device("code49")
    await device.copy(10, 11)
    last = await device.read(12)
    arrangement = Arrangement(device)
    arrangement.insert([1], 10)
    plan = await arrangement.plan()
    assert [step.area.slot for step in plan.changes] == [10, 12]
    assert plan.leaving() == [last]
    rig.forget_traffic()
    report = await plan.write()
    assert [w.area.slot for w in report.writes if w.held != w.before] == [10, 12]
    assert last in [entry.preset for entry in rig.history() if entry.reason == "arranging"]


async def test_a_slot_that_changes_after_the_plan_stops_it(rig):
    device, plug = await rig.device("code49")
    (arrangement := Arrangement(device)).swap(1, 2)
    plan = await arrangement.plan()
    await device.rename(2, "Newer")
    before = plug.emulator.snapshot()
    with pytest.raises(UsageError, match="slot 2 has changed since the plan"):
        await plan.write()
    assert plug.emulator.snapshot() == before
    assert not device.journal.path.exists()


async def test_a_take_back_that_is_cut_short_still_knows_the_way_back(rig):
    device, plug, slots = await three_different(rig, "se02")
    before, bank = plug.emulator.snapshot(), DeviceBank(device)

    async def cut_after_one_slot(work):
        held, task = plug.emulator.snapshot(), asyncio.create_task(work)
        while plug.emulator.snapshot() == held:
            await asyncio.sleep(0.001)
        task.cancel()
        await asyncio.wait([task])

    await cut_after_one_slot(rotate(device, slots))
    (other := Arrangement(device)).swap(1, 2)
    with pytest.raises(UsageError, match=r"cut short. To finish it: knobdeck recover se02"):
        await other.plan()
    await cut_after_one_slot((await bank.plan_unfinished()).write())
    await cut_after_one_slot((await bank.plan_unfinished(take_back=True)).write())
    await (await bank.plan_unfinished(take_back=True)).write()
    assert plug.emulator.snapshot() == before


async def test_a_damaged_journal_is_named_and_nothing_is_written(rig):
    device, _ = await rig.device("code49")
    device.journal.path.parent.mkdir()
    device.journal.path.write_text("format = 1\n[[presets")
    with pytest.raises(FileError, match=r"notes an arrangement.*Move it away"):
        await rotate(device, [1, 2, 3])
