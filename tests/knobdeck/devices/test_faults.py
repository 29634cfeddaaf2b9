"""Random operations over a faulty cable."""

import asyncio
import os
from random import Random

import pytest

from knobdeck import MODELS, DeviceError, Scale, Status, VerifyError, find_model
from knobdeck.emulation.wire import Faults
from knobdeck.midi.link import ATTEMPTS
from tests.support.models import free_slots, lasting
from tests.support.rig import Rig, ignore, now

# For each model: so many sequences, or fewer if they use up the messages.
DEPTH = int(os.environ.get("KNOBDECK_FUZZ", "1"))
SEQUENCES, MESSAGES, STEPS = 16 * DEPTH, 4000 * DEPTH, 3
KINDS = ("lost", "late", "doubled", "split", "corrupted", "ignored_writes")


def random_faults(random):
    """Up to one message in ten is struck by something."""
    kinds = random.sample(KINDS, random.randint(1, 3))
    chance = random.uniform(0.02, 0.1) / len(kinds)
    switches = {"echo": random.random() < 0.3, "clock": random.random() < 0.02}
    return Faults(**dict.fromkeys(kinds, chance), **switches, random=random)


def random_operation(random, model):
    """What to call, and the only memory blocks that it may change."""
    working, slots = model.working, free_slots(model)[:12]
    first, second = random.sample(slots, 2) if slots[1:] else (slots or [None]) * 2
    slow = any(area.read_by_recall for area in model.slots[:1])
    if random.random() < (0.04 if slow else 0.25) and (moves := _moves(model, first, second)):
        return random.choice(moves)
    checkable = model.parameters if model.globals.readable else working.layout
    parameter = random.choice([p for p in checkable if isinstance(p.type, Scale) and not p.when])
    values = {parameter.id: parameter.type.export(random.choice(parameter.type.raws))}
    is_global = parameter.id in model.globals.layout.by_id
    in_slot = not is_global and (not working.readable or (not slow and random.random() < 0.1))
    slot = first.slot if in_slot and first else None
    return (lambda d: d.set(values, slot=slot)), {
        "globals" if is_global else str(slot or "working")
    }


def _moves(model, first, second):
    if first is None:
        unseen = [area for area in model.slots if area.write_by_store]
        return [(lambda d: d.store(unseen[0]), {str(unseen[0].slot)})] if unseen else []
    recall = (lambda d: d.recall(first), {"working"})
    copy = (lambda d: d.copy(first, second), {str(second.slot)})
    store = (lambda d: d.store(first), {str(first.slot), "working"})
    if model.working.writable:
        return [recall, copy, store if model.working.readable else recall]
    return [recall] * first.selectable + [copy] * (first is not second)


def changed(before, after):
    return {name for name in after if after[name] != before[name]}


async def run_sequence(folder, model, seed):
    """A twin on a sound cable does the same, and shows what the device ought to hold.

    Gives how many steps ended as the twin's did, and how many messages were sent.
    """
    random, rig, sound = Random(seed), Rig(folder), Rig(folder)
    (device, plug), (twin, twin_plug) = await rig.device(model.id), await sound.device(model.id)
    plug.wire.faults, done = random_faults(random), 0
    for _ in range(STEPS):
        operation, touched = random_operation(random, model)
        before, start = lasting(plug, model), now()
        try:
            status = (await operation(device)).status
        except (DeviceError, VerifyError):
            status = None
        assert now() - start < 3600, f"seed {seed} all but hung"
        await asyncio.sleep(0 if plug.wire.faults.clock else 10)
        done += status is (await operation(twin)).status is not Status.FAILED
        held, expected = lasting(plug, model), lasting(twin_plug, model)
        if status is Status.VERIFIED:
            assert held == expected, f"seed {seed}"
            continue
        # A working preset that could not be put back must be waiting on disk.
        excused = touched | changed(before, expected) | {"working" for _ in device.displaced()}
        assert changed(before, held) <= excused, f"seed {seed}"
        for name, content in expected.items():
            plug.emulator.memory[name][:] = content
        for entry in device.displaced():
            rig.studio.recovery.dismiss(entry)
    await rig.close()
    await sound.close()
    return done, len(rig.sent)


@pytest.mark.parametrize("model", MODELS)
async def test_no_false_verdict_no_stray_change_and_no_hang(tmp_path, model):
    results = []
    while len(results) < SEQUENCES and sum(sent for _, sent in results) < MESSAGES:
        seed = f"{model} {len(results)}"
        results.append(await run_sequence(tmp_path / seed, find_model(model), seed))
    failures = sum(STEPS - done for done, _ in results)
    assert failures <= 1 + 0.2 * STEPS * len(results), "giving up would be safe, but useless"


@pytest.mark.parametrize(
    ("model", "seed"),
    [("minilab2", 448), ("pocket-control", 3076)],
    ids=["a late echo", "a corrupted reply, doubled"],
)
async def test_coincidences(tmp_path, model, seed):
    await run_sequence(tmp_path, find_model(model), seed)


async def test_retries_are_bounded(rig):
    device, plug = await rig.device("se02")
    plug.wire.faults = Faults(silent=True)
    with pytest.raises(DeviceError, match="Nothing arrived"):
        await device.get("name")
    assert len(rig.sent) == ATTEMPTS


async def test_messages_slow_down_after_a_loss_and_recover(rig):
    device, plug = await rig.device("minilab2")
    counter = iter(range(999))
    ignore(plug, lambda message: next(counter) in (10, 11))
    await device.get()
    gaps = [b - a for a, b in zip(rig.sent_at, rig.sent_at[1:], strict=False)]
    assert gaps[14] > 2 * gaps[0]
    assert gaps[-1] == pytest.approx(gaps[0])
