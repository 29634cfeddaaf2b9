"""What every model must do. Nothing here is skipped: a limit is asserted as a refusal."""

import pytest

from knobdeck import MODELS, Preset, Protection, Scale, Status, UsageError


@pytest.fixture(params=MODELS)
async def unit(request, rig):
    device, plug = await rig.device(request.param)
    return device, plug.emulator


def extremes(parameter):
    if isinstance(parameter.type, Scale):
        raws = parameter.type.raws
        numbers = len(parameter.type.numbers)
        ends = {raws[0], raws[-1], *raws[max(0, numbers - 1) : numbers + 1]}
        return [parameter.type.export(raw) for raw in sorted(ends)]
    return ["", "~" * parameter.type.length]


def writable_slots(model):
    return [area for area in model.slots if area.protection is Protection.NONE]


def changed_bytes(before, after):
    return sum(
        a != b
        for name in before
        if before[name] != after[name]
        for a, b in zip(before[name], after[name], strict=True)
    )


def changed_blocks(before, emulator):
    return {name for name, content in emulator.snapshot().items() if content != before[name]}


def other_value(device, preset):
    """An id, and a value that the preset does not hold."""
    parameter, raw = next((p, r) for p, r in preset.raws().items() if isinstance(p.type, Scale))
    return parameter.id, parameter.type.export(next(r for r in parameter.type.raws if r != raw))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_declarations_are_sound(model):
    ids = [parameter.id for parameter in model.parameters]
    assert len(ids) == len(set(ids))
    assert len({area.key for area in model.areas}) == len(model.areas)
    for parameter in model.parameters:
        assert parameter.help and parameter.id == parameter.id.lower()
        for raw in getattr(parameter.type, "raws", ()):
            assert parameter.parse(parameter.type.export(raw)) == raw
            assert parameter.parse(parameter.type.show(raw)) == raw


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_identifies_itself_and_no_other_model(model):
    answers = model.emulator().receive(model.probe)
    claimed = [m for m in MODELS.values() if any(m.identify(answer) for answer in answers)]
    assert claimed == [model]
    assert model.identify(model.probe) is None


async def test_reading_is_whole_and_changes_nothing(unit):
    device, emulator = unit
    model, before = device.model, emulator.snapshot()
    ends = {
        kind: [a for a in model.areas if a.kind == kind] for kind in {a.kind for a in model.areas}
    }
    for area in {area for areas in ends.values() for area in (areas[0], areas[-1])}:
        if area.readable:
            assert (await device.read(area)).is_whole
        else:
            with pytest.raises(UsageError, match="cannot be read"):
                await device.read(area)
    assert emulator.snapshot() == before


async def test_each_extreme_is_written_and_nothing_else_changes(unit):
    device, emulator = unit
    model = device.model
    slot = None if model.working.readable else writable_slots(model)[0].slot
    # A slot written by dump also becomes the playing preset.
    copies = 1 if slot is None else 2
    for parameter in model.parameters:
        is_global = parameter.id in model.globals.layout.by_id
        area = model.globals if is_global else model.preset_area(slot)
        if parameter.when:
            mode = parameter.when.parameter
            await device.set({mode.id: mode.type.export(parameter.when.raws[0])}, slot=slot)
        image = await device.peek(area)
        for value in extremes(parameter):
            before = emulator.snapshot()
            report = await device.set({parameter.id: value}, slot=slot)
            assert report.status is Status.VERIFIED, parameter.id
            assert await device.get(parameter.id, slot=slot) == {parameter.id: value}
            assert changed_bytes(before, emulator.snapshot()) <= copies * parameter.field.size
            parameter.field.write(image, parameter.parse(value))
        assert await device.peek(area) == image, parameter.id


@pytest.mark.parametrize("end", [0, -1], ids=["first", "last"])
async def test_slot_is_written_kept_and_recalled(unit, rig, end):
    device, emulator = unit
    area = writable_slots(device.model)[end]
    old, before = await device.read(area), emulator.snapshot()
    name, value = other_value(device, old)

    assert (await device.set({name: value}, slot=area.slot)).status is Status.VERIFIED
    disturbed = set() if device.model.working.readable else {"working"}
    assert changed_blocks(before, emulator) - disturbed == {str(area.slot)}
    assert rig.history()[-1].preset == old

    report = await device.recall(area)
    assert report.status is (Status.VERIFIED if device.model.working.readable else Status.SENT)
    assert emulator.memory["working"] == emulator.memory[str(area.slot)]


async def test_store_and_copy_move_every_byte(unit):
    device, emulator = unit
    first, *_, last = writable_slots(device.model)
    await device.recall(first)
    await device.set(dict([other_value(device, await device.read(first))]))
    working = bytes(emulator.memory["working"])

    assert (await device.store(last)).status is Status.VERIFIED
    assert emulator.memory[str(last.slot)] == working != emulator.memory[str(first.slot)]
    assert (await device.copy(first, last)).status is Status.VERIFIED
    assert emulator.memory[str(last.slot)] == emulator.memory[str(first.slot)]
    assert emulator.memory["working"] == working


async def test_protected_and_missing_slots_are_refused_unsent(unit, rig):
    device, _ = unit
    preset = Preset(device.model, device.model.working, {})
    protected = [area.slot for area in device.model.slots if area.protection is not Protection.NONE]
    numbers = [area.slot for area in device.model.slots if isinstance(area.slot, int)]
    for slot in (*protected, min(numbers) - 1, max(numbers) + 1, "x"):
        with pytest.raises(UsageError):
            await device.store(slot)
        with pytest.raises(UsageError):
            await device.write(preset, slot)
    assert rig.sent == []
