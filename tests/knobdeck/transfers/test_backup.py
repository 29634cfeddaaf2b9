import asyncio
import errno
import os
from functools import partial
from pathlib import Path
from random import Random

import pytest

from knobdeck import MODELS, FileError, Preset, Protection, Status, UsageError
from knobdeck.emulation.wire import Faults
from knobdeck.transfers import backup_folder
from knobdeck.transfers.backup import back_up, back_up_all, plan_restore, restore, restore_unasked
from knobdeck.transfers.backup_folder import read_backup
from tests.support.models import ends_of, free_slots, lasting
from tests.support.presets import give_listed_values
from tests.support.rig import ignore

MESSAGES_TO_SCRAMBLE = 1500
VALUES_TO_SCRAMBLE = 8000


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.toml")}


async def scramble(rig, device, areas, seed, wild=False):
    """Other values and unmapped bytes in as many of the areas as a budget allows. Returns those.

    With `wild`, values lie outside their lists too.
    """
    random, done, budget = Random(seed), [], len(rig.sent) + MESSAGES_TO_SCRAMBLE
    for area in areas:
        spent = sum(len(each.layout.parameters) for each in done) > VALUES_TO_SCRAMBLE
        if (spent or len(rig.sent) > budget) and area.kind in {each.kind for each in done}:
            continue
        preset = Preset(
            device.model, area, {at: random.randrange(16) for at in area.layout.required}
        )
        preset.image.update(area.layout.marks)
        if not wild:
            give_listed_values(area.layout, preset.image, random)
        (await device.write(preset, area, force=True, reason=None)).raise_if_failed()
        done.append(area)
    return done


@pytest.mark.parametrize(
    ("model", "wild"), [*((model, False) for model in MODELS), ("code49", True), ("minilab1", True)]
)
async def test_backup_wipe_restore_gives_the_same_bits(rig, tmp_path, monkeypatch, model, wild):
    device, plug = await rig.device(model)
    areas = [a for a in device.model.areas if a.in_backup and a.protection != Protection.READ_ONLY]
    areas = list(dict.fromkeys([*ends_of(areas)[::-1], *Random(0).sample(areas, len(areas))]))
    is_large, areas = len(areas) > 100, await scramble(rig, device, areas, 1, wild)
    if is_large:
        # The contract backs up all of it.
        kept = tuple(area for area in device.model.areas if area in areas)
        monkeypatch.setitem(vars(device.model), "areas", kept)
    # Its backup has the working preset in place of its slot.
    if is_stood_for := model == "nanokontrol2":
        await device.store(1)
    whole, before = plug.emulator.snapshot(), lasting(plug, device.model)
    await back_up(device, tmp_path / "b")
    assert plug.emulator.snapshot() == whole

    await scramble(rig, device, areas, 2, wild)
    assert lasting(plug, device.model) != before
    report = await restore(device, await plan_restore(device, tmp_path / "b", force=True))
    assert report.status is (Status.SENT if is_stood_for else Status.VERIFIED)
    assert lasting(plug, device.model) == before


@pytest.mark.parametrize("model", ["graphite49", "minilab2", "pocket-control"])
async def test_a_second_backup_finds_nothing_changed(rig, tmp_path, model):
    device, _ = await rig.device(model)
    await scramble(rig, device, free_slots(device.model)[-1:], 1)
    await back_up(device, tmp_path / "b")
    assert (await back_up(device, tmp_path / "b")).changed == []


async def test_restore_writes_only_what_differs_and_keeps_it(rig, tmp_path):
    device, _ = await rig.device("se02")
    assert (await back_up(device, tmp_path / "b")).presets == 2 + 128 + 129 + 17 + 1
    await device.rename(61, "Changed")
    plan = await plan_restore(device, tmp_path / "b")
    assert plan.lines()[0].startswith("slot 61: name Changed → ")
    rig.forget_traffic()
    await restore(device, plan)
    assert {message[8:10] for message in rig.sent} == {b"\x06\x3c"}
    assert rig.history()[-1].preset.name == "Changed"


@pytest.mark.parametrize(("model", "slot"), [("graphite49", 2), ("minilab2", 1)])
async def test_protected_slots_are_reported_not_failed_on(rig, tmp_path, model, slot):
    device, plug = await rig.device(model)
    await back_up(device, tmp_path / "b")
    plug.emulator.memory[str(slot)][2] ^= 1
    plan = await plan_restore(device, tmp_path / "b")
    assert (plan.changes, plan.lines()[0]) == (
        [],
        f"slot {slot} differs but is protected; left alone.",
    )
    assert (await restore(device, plan)).status is Status.VERIFIED


async def test_a_silent_daw_preset_is_noted(rig, tmp_path):
    device, plug = await rig.device("graphite49")
    ignore(plug, lambda message: message[5:7] == b"\x05\x03")
    assert (await back_up(device, tmp_path / "b")).notes == [
        "slot 4 (DAW preset: Cubase) gave no answer; left out."
    ]


async def test_an_interrupted_restore_is_simply_run_again(rig, tmp_path):
    device, plug = await rig.device("minilab2")
    before = plug.emulator.snapshot()
    await back_up(device, tmp_path / "b")
    for area in free_slots(device.model):
        await scramble(rig, device, [area], 3)
    job = asyncio.create_task(restore(device, await plan_restore(device, tmp_path / "b")))
    plug.received.connect(lambda message: message[6:8] == b"\x06\x04" and job.cancel())
    await asyncio.wait([job])
    plan = await plan_restore(device, tmp_path / "b")
    assert 0 < len(plan.changes) < 9
    await device.set({"pad1.color": "white"})
    await restore_unasked(device, tmp_path / "b")
    assert plug.emulator.snapshot() == before


async def test_a_bad_file_stops_a_restore_before_it_starts(rig, tmp_path):
    device, _ = await rig.device("code49")
    await back_up(device, tmp_path / "b")
    (tmp_path / "b/slot-012.toml").write_text("format = 1\nmodel =")
    rig.forget_traffic()
    with pytest.raises(FileError, match=r"slot-012\.toml"):
        await plan_restore(device, tmp_path / "b")
    assert rig.sent == []


async def test_another_models_backup_is_neither_restored_nor_overwritten(rig, tmp_path):
    await back_up((await rig.device("code49"))[0], tmp_path / "b")
    device, _ = await rig.device("se02")
    with pytest.raises(FileError, match="for a CODE 49"):
        await plan_restore(device, tmp_path / "b")
    with pytest.raises(UsageError, match="backup of a CODE 49"):
        await back_up(device, tmp_path / "b")


def garble_once(plug, is_meant):
    """Flip a data bit in the first reply that is meant."""
    receive, garbled = plug.emulator.receive, []

    def garbling(message):
        replies = receive(message)
        if replies and not garbled and is_meant(replies[0]):
            at = 14 if len(replies[0]) < 40 else 40
            replies[0] = replies[0][:at] + bytes([replies[0][at] ^ 1]) + replies[0][at + 1 :]
            garbled.append(message)
        return replies

    plug.emulator.receive = garbling
    return garbled


@pytest.mark.parametrize("model", ["code49", "minilab2"])
@pytest.mark.parametrize("first_is_garbled", [False, True])
async def test_one_damaged_reply_does_not_outlast_two_backups(
    rig, tmp_path, model, first_is_garbled
):
    device, plug = await rig.device(model)
    await back_up(device, tmp_path / "sound")
    before = plug.emulator.snapshot()

    def is_of_slot_3(reply):
        if model == "code49":
            return len(reply) > 100 and reply[10] == 3
        return reply[6:12] == bytes.fromhex("0C 03 03 00 70 10")

    if not first_is_garbled:
        await back_up(device, tmp_path / "b")
    garbled = garble_once(plug, is_of_slot_3)
    if first_is_garbled:
        await back_up(device, tmp_path / "b")
    changed = (await back_up(device, tmp_path / "b")).changed
    assert garbled
    assert changed == ["slot-003.toml"] * first_is_garbled
    assert contents(tmp_path / "b") == contents(tmp_path / "sound")
    assert plug.emulator.snapshot() == before


async def test_an_unchanged_device_is_read_once(rig, tmp_path):
    device, _ = await rig.device("code49")
    await back_up(device, tmp_path / "b")
    requests = list(rig.sent)
    rig.forget_traffic()
    await back_up(device, tmp_path / "b")
    assert rig.sent == requests
    assert len(set(requests)) == len(requests)


async def test_one_failing_device_stops_no_other(rig, tmp_path):
    (good, _), (bad, plug) = await rig.device("code49"), await rig.device("se02")
    plug.wire.faults = Faults(silent=True)
    results = await back_up_all([bad, good], tmp_path / "b")
    assert [bool(result.error) for result in results] == [True, False]
    assert len(contents(tmp_path / "b/code49")) == 14


class Killed(Exception):
    pass


@pytest.mark.parametrize("fails_at", range(0, 32, 3))
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), Killed()])
async def test_a_full_disk_or_a_kill_leaves_one_whole_backup(
    rig, tmp_path, monkeypatch, failure, fails_at
):
    device, _ = await rig.device("code49")
    folder = tmp_path / "b"
    await back_up(device, folder)
    (folder / "notes.txt").write_text("mine")
    old = read_backup(folder, device.model, "")[0]
    await scramble(rig, device, device.model.areas, 4)
    new = await device.read_many([preset.area for preset in old])

    calls = iter(range(99))

    def failing(step, *arguments):
        if next(calls) >= min(fails_at, 27):
            raise failure
        step(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(backup_folder, "write_durably", partial(failing, backup_folder.write_durably))
        patch.setattr(os, "replace", partial(failing, os.replace))
        if isinstance(failure, Killed):
            # A killed process cleans nothing up.
            patch.setattr("shutil.rmtree", lambda *_, **__: None)
            patch.setattr(Path, "unlink", lambda *_, **__: None)
        with pytest.raises((FileError, Killed)):
            await back_up(device, folder)
    assert read_backup(folder, device.model, "")[0] == (old if fails_at < 14 else new)
    await back_up(device, folder)
    assert read_backup(folder, device.model, "")[0] == new
    assert len(list(folder.iterdir())) == 15


async def test_a_read_only_file_keeps_its_whole_backup_from_being_replaced(rig, tmp_path):
    device, plug = await rig.device("code49")
    await back_up(device, folder := tmp_path / "kept")
    before = {path: path.read_bytes() for path in folder.glob("*.toml")}
    (folder / f"{device.model.slots[1].key}.toml").chmod(0o444)
    for slot in ("1", "2"):
        plug.emulator.memory[slot][65] ^= 1
    with pytest.raises(FileError, match="it is read-only"):
        await back_up(device, folder)
    assert {path: path.read_bytes() for path in folder.glob("*.toml")} == before
