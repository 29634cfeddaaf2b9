"""Two studios with one data folder stand for two processes."""

import asyncio
import os

import pytest

from knobdeck import DeviceError, PresetSelected, UsageError, back_up, open_studio
from knobdeck.diagnostics.monitor import Monitor
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.emulation.wire import Faults
from knobdeck.midi.hub import Traffic
from knobdeck.support.tasks import cancel_and_wait
from tests.support.presets import made
from tests.support.rig import now


async def pair(rig, model, faults=None, **options):
    plug = rig.plug(model, faults)
    first = await rig.open(locks=True).connect(model)
    return first, await rig.open(locks=True, **options).connect(model), plug


async def editor_of(device):
    await (editor := DeviceEditor(device)).load()
    return editor


async def hold(device, seconds):
    async with device.operation():
        await asyncio.sleep(seconds)


def kill(device, monkeypatch):
    """From here on it sends and writes down nothing, and its lock is free."""
    monkeypatch.setattr(device.custody, "write_down", lambda: None)
    device.custody._lock.release()
    device.presence.connection.link.fail("killed")


async def test_whoever_comes_second_says_for_whom_it_waits(rig, caplog):
    first, second, _ = await pair(rig, "se02")
    holder, start = asyncio.create_task(hold(first, 100)), now()
    await asyncio.sleep(1)
    assert await second.get("name") == {"name": "Deep Bass"}
    assert 100 < now() - start < 101
    (said,) = caplog.messages
    assert said.startswith(f"SE-02 is in use by another knobdeck (process {os.getpid()}: ")
    await holder


@pytest.mark.parametrize(
    ("config", "options", "seconds"),
    [("", {}, 120), ("busy_timeout_s = 7", {}, 7), ("busy_timeout_s = 7", {"busy_timeout": 0}, 0)],
)
async def test_it_gives_up_after_the_time_that_was_set(rig, config, options, seconds):
    rig.configure(config)
    first, second, _ = await pair(rig, "se02", **options)
    holder = asyncio.create_task(hold(first, 999))
    await asyncio.sleep(1)
    start = now()
    rig.forget_traffic()
    with pytest.raises(DeviceError, match=f"Gave up after {seconds} s"):
        await second.set({"name": "x"})
    assert (now() - start, rig.sent) == (pytest.approx(seconds, abs=0.1), [])
    await cancel_and_wait(holder)
    assert (await second.set({"name": "x"})).status == "verified"


async def test_a_stream_of_operations_starves_nobody(rig):
    first, second, _ = await pair(rig, "se02", busy_timeout=1)

    async def stream():
        while True:
            await hold(first, 0.2)

    streaming = asyncio.create_task(stream())
    await asyncio.sleep(1)
    assert await second.get("name") == {"name": "Deep Bass"}
    await cancel_and_wait(streaming)


@pytest.mark.parametrize("model", ["beatstep", "graphite49", "minilab2", "pocket-control"])
async def test_backups_and_slot_writes_never_interleave(rig, tmp_path, model):
    first, second, plug = await pair(rig, model)
    before, slots = plug.emulator.snapshot(), [area.slot for area in first.model.slots[-4:-1]]
    *reports, _ = await asyncio.gather(
        first.copy(slots[0], slots[1]), second.copy(1, slots[2]), back_up(second, tmp_path / "b")
    )
    after = plug.emulator.snapshot() | {"working": before["working"]} if "pocket" in model else None
    assert [report.status for report in reports] == ["verified"] * 2
    copied = {str(slots[1]): before[str(slots[0])], str(slots[2]): before["1"]}
    assert (after or plug.emulator.snapshot()) == before | copied


@pytest.mark.parametrize("ending", ["cancelled", "killed"])
async def test_the_next_holder_waits_for_what_the_last_left_unsaved(rig, monkeypatch, ending):
    first, second, plug = await pair(rig, "minilab2")
    setting = asyncio.create_task(first.set({"global.keyboard_channel": 9}))
    await asyncio.sleep(1)
    if ending == "killed":
        kill(first, monkeypatch)
    await cancel_and_wait(setting)
    await second.recall(3)
    assert plug.emulator.value(6, 0x40) == 8


async def test_a_late_reply_to_another_is_not_taken_for_ours(rig):
    first, second, plug = await pair(rig, "se02")
    plug.emulator.reply_delay = 0.3
    reading = asyncio.create_task(first.get("name"))
    await asyncio.sleep(0.1)
    await cancel_and_wait(reading)
    plug.emulator.memory["working"][208] = ord("K")
    assert await second.get("name") == {"name": "Keep Bass"}


async def test_the_echo_of_another_is_not_taken_for_the_player(rig):
    first, second, plug = await pair(rig, "se02", Faults(echo=True))
    await first.get("global.*")
    events = []
    first.events.connect(events.append)
    await second.recall(5)
    assert events == []
    await first.get("name")
    plug.wire.from_panel([b"\xc0\x05"])
    await asyncio.sleep(1)
    assert events == [PresetSelected(None)]


async def test_an_editor_takes_in_what_others_change_under_its_own_edits(rig):
    first, second, plug = await pair(rig, "se02")
    editor, by_id = await editor_of(first), first.model.working.layout.by_id
    await editor.list_slots(first.model.slots[:3])
    await editor.open(first.area(2))
    editor.change({by_id["filter.cutoff"]: 1})
    await second.set({"name": "Theirs", "filter.cutoff": 9}, slot=2)
    await second.rename(3, "Third")
    await second.set({"lfo.rate": 3, "global.chain": True})
    rig.forget_traffic()
    await editor.mirror.catch_up()
    values = editor.as_preset(editor.preset).values()
    assert (values["name"], values["filter.cutoff"], editor.preset.changes) == ("Theirs", 1, 1)
    assert (editor.describe_slot(first.area(3)), editor.settings.image[4]) == ("Third", 1)
    assert editor.working_changes == 1
    assert {m[8:10] for m in rig.sent} == {b"\5\0", b"\0\0", b"\6\1", b"\6\2"}
    rig.forget_traffic()
    await second.get()
    await editor.mirror.catch_up()
    assert len(rig.sent) == 4
    await second.recall(3)
    await editor.mirror.catch_up()
    assert (editor.mirror.origin.slot, editor.working_changes) == (3, 0)
    assert plug.emulator.memory["2"][110:112] == b"\0\x09"


async def test_going_back_from_an_audition_does_not_undo_another(rig):
    first, second, _ = await pair(rig, "se02")
    editor = await editor_of(first)
    await editor.try_out(made("se02", name="Tried"))
    await second.set({"name": "Theirs"})
    await editor.end_audition()
    assert await second.get("name") == {"name": "Theirs"}
    assert [entry.preset.name for entry in rig.history()] == ["Deep Bass"]


async def test_two_editors_come_to_rest(rig):
    first, second, _ = await pair(rig, "beatstep")
    editors = [await editor_of(first), await editor_of(second)]
    for editor in editors:
        await editor.open(first.area(2))
    await first.set({"pad1.note": 1}, slot=2)
    for _ in range(3):
        rig.forget_traffic()
        for editor in editors:
            await editor.mirror.catch_up()
    assert rig.sent == []
    assert editors[1].preset.image[0x7003] == 1


async def test_a_monitor_hears_others_whole_and_in_order(rig):
    _, second, plug = await pair(rig, "se02")
    monitor = Monitor(rig._studios[0])
    monitor.overhear_others()
    rig._studios[1].overhearing._listed_at = float("-inf")
    await second.get("name")
    assert [line.direction for line in monitor.lines] == ["out", "in"]
    long = Traffic(True, plug.output, b"\xf0" + bytes(range(128)) * 100 + b"\xf7")
    for _ in range(20):
        rig._studios[1].overhearing.tell(long)
    await asyncio.sleep(1)
    assert {line.traffic for line in list(monitor.lines)[2:]} == {long}


async def test_locks_work_where_the_data_folder_cannot_be_written(rig):
    (rig.folders.data / "locks").write_text("in the way")
    first, second, _ = await pair(rig, "se02", busy_timeout=1)
    async with first.operation():
        with pytest.raises(DeviceError, match="in use"):
            await asyncio.create_task(second.get("name"))


@pytest.mark.parametrize("junk", ["", "[]", '{"changes": 1, "saved_at": 1e99, "quiet_at": "x"}'])
async def test_a_damaged_ledger_stops_nothing(rig, junk):
    first, _, _ = await pair(rig, "minilab2")
    (rig.folders.data / "locks" / "minilab2.json").write_text(junk)
    start = now()
    assert await first.get("pad1.note", slot=2) == {"pad1.note": 40}
    assert now() - start < 1


async def test_two_demos_are_one_studio():
    async with open_studio(demo=True) as one, open_studio(demo=True) as two:
        first, second = await one.connect("minilab2"), await two.connect("minilab2")
        await first.set({"pad1.note": 1}, slot=2)
        await second.set({"pad2.note": 2}, slot=2)
        assert await first.get("pad[12].note", slot=2) == {"pad1.note": 1, "pad2.note": 2}


@pytest.mark.parametrize(
    "call",
    [
        lambda d: d.set("name=x"),
        lambda d: d.set(5),
        lambda d: d.set({5: 1}),
        lambda d: d.get(5),
        lambda d: d.write({"name": "x"}),
        lambda d: d.rename(1, None),
        lambda d: d.read([1]),
        lambda d: d.read(made("code49").area),
        lambda d: back_up(d, None),
        lambda d: back_up("se02", "x"),
    ],
)
async def test_arguments_of_a_wrong_type_are_usage_errors(rig, call):
    device, _ = await rig.device("se02")
    with pytest.raises(UsageError):
        await call(device)
    assert rig.sent == []


async def test_a_borrowed_preset_is_safe_where_its_folder_cannot_be_written(rig, tmp_path):
    (rig.folders.data / "recovery").write_text("in the way")
    first, second, plug = await pair(rig, "beatstep")
    before = plug.emulator.snapshot()
    assert (await back_up(first, tmp_path / "b")).presets == 17
    plug.received.connect(
        lambda m: m[6:8] == b"\5\3" and first.presence.connection.link.fail("killed")
    )
    with pytest.raises(DeviceError):
        await first.read(3)
    await second.put_back(*second.displaced())
    assert plug.emulator.snapshot() == before
