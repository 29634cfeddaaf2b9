"""What each kind of unit is sent, in the bytes of Yamaha's and Korg's documents."""

import asyncio
import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from knobdeck import DeviceError, Status, UsageError
from knobdeck.emulation.wire import Faults
from knobdeck.files.reading import parse
from knobdeck.files.sysex import scan_binary
from knobdeck.transfers import raw_sysex
from knobdeck.transfers.backup import back_up, back_up_all, restore_unasked
from protocols.kit.driver import Arrived, PresetSelected, ValuesChanged
from protocols.yamaha.dx7.driver import Dx7Driver
from protocols.yamaha.dx7.emulator import Dx7Emulator
from tests.protocols.yamaha.dx7_bytes import bank, changed, packed, unpacked, voice, voices
from tests.support.rig import Rig, hexes, ignore, now

(VOICE,) = parse(voice()).presets


def held_bank(plug):
    return plug.emulator.send_by_hand("slot")[-1]


async def send_raw(rig, device, content, force=False):
    shipment = raw_sysex.prepare(scan_binary(content), force=force)
    await raw_sysex.send(rig.studio, device.output, shipment, lambda _: None, devices=[device])


@pytest.mark.parametrize(
    ("values", "channel", "frame"),
    [
        ({"algorithm": 32}, 1, "F0 43 10 01 06 1F F7"),
        ({"op6.rate1": 99}, 16, "F0 43 1F 00 00 63 F7"),
        ({"op1.level": 80}, 3, "F0 43 12 00 79 50 F7"),
        ({"op1.detune": -7}, 1, "F0 43 10 00 7D 00 F7"),
        ({"pitch_eg.rate2": 1}, 1, "F0 43 10 00 7F 01 F7"),
        ({"pitch_eg.rate3": 1}, 1, "F0 43 10 01 00 01 F7"),
        ({"transpose": 0}, 1, "F0 43 10 01 10 18 F7"),
        ({"global.mode": "Mono"}, 2, "F0 43 11 08 40 01 F7"),
        ({"global.aftertouch_assign": "EG bias"}, 1, "F0 43 10 08 4D 04 F7"),
    ],
)
async def test_a_dx7_is_sent_one_value_and_asked_nothing(rig, values, channel, frame):
    device, _ = await rig.of_kind("dx7", "dx7", channel)
    report = await device.set(values)
    assert (rig.sent, report.status) == (hexes(frame), Status.SENT)
    assert "SYS INFO AVAIL" in report.verdict and "verified" not in report.verdict


async def test_a_frequency_is_sent_in_all_its_parts_whatever_the_unit_is_thought_to_hold(rig):
    device, _ = await rig.of_kind("dx7", "dx7")
    await device.set({"op6.frequency": 0.5})
    assert rig.sent == hexes("F0 43 10 00 11 00 F7", "F0 43 10 00 12 00 F7", "F0 43 10 00 13 00 F7")


async def test_values_are_50_ms_apart_and_need_no_protect_off(rig):
    device, plug = await rig.of_kind("dx7", "dx7")
    plug.emulator.is_protected = True
    await device.set({"name": "NEW NAME"})
    assert plug.emulator.memory["working"][145:155] == b"NEW NAME  "
    assert min(b - a for a, b in zip(rig.sent_at, rig.sent_at[1:], strict=False)) >= 0.05


@pytest.mark.parametrize(
    ("kind", "frame"),
    [("dx7", changed(voice(), 2, 4)), ("volca-fm", changed(voice(), 161, 0x3F))],
)
async def test_a_whole_voice_and_the_volcas_operator_switches(rig, kind, frame):
    device, plug = await rig.of_kind("dx7", kind, 5)
    assert (await device.write(VOICE)).status is Status.SENT
    await send_raw(rig, device, voice())
    assert rig.sent == [frame, frame]
    assert (plug.emulator.memory["working"][:155], plug.emulator.operators_on) == (unpacked(), 63)


async def test_a_volca_gets_a_single_value_inside_the_last_voice(rig):
    device, plug = await rig.of_kind("dx7", "volca-fm")
    with pytest.raises(UsageError, match="Load a voice first"):
        await device.set({"algorithm": 32})
    await device.write(VOICE)
    await device.set({"algorithm": 32})
    assert plug.emulator.memory["working"][:155] == changed(unpacked(), 134, 31)
    assert [len(message) for message in rig.sent] == [163, 163]


async def test_a_tx7_is_asked_and_so_verified(rig):
    device, plug = await rig.of_kind("dx7", "tx7", 2)
    rig.forget_traffic()
    report = await device.write_many([(each, each.area) for each in parse(bank()).presets])
    ask = bytes.fromhex("F0 43 21 09 F7")
    assert (report.status, rig.sent) == (Status.VERIFIED, [ask, changed(bank(), 2, 1), ask])
    assert (await device.set({"feedback": 1})).status is Status.VERIFIED
    assert rig.sent[-2:] == hexes("F0 43 11 01 07 01 F7", "F0 43 21 00 F7")
    plug.wire.faults = Faults(ignored_writes=1)
    assert (await device.rename(3, "LOST")).status is Status.FAILED


async def test_a_tx802_gets_back_its_block_and_additional_data_before_the_bank(rig):
    device, plug = await rig.of_kind("dx7", "tx802")
    plug.emulator.memory["additional"][:3], plug.emulator.block = b"\1\2\3", 1
    assert (await device.write(VOICE, 32)).status is Status.VERIFIED
    block, additional, _ = rig.sent[-4:-1]
    assert block == bytes.fromhex("F0 43 10 19 4D 00 F7")
    assert (additional[:9], len(additional)) == (bytes.fromhex("F0 43 00 06 08 60 01 02 03"), 1128)
    assert held_bank(plug)[-130:-2] == packed()


@pytest.mark.parametrize("lost", [0, 1], ids=["block", "additional data"])
async def test_a_tx802_is_asked_again_for_what_was_lost_before_its_bank(rig, lost):
    device, plug = await rig.of_kind("dx7", "tx802")
    plug.emulator.block, receive, losses = 1, plug.emulator.receive, [lost]

    def lossy(message):
        if len(replies := receive(message)) == 3 and losses:
            del replies[losses.pop()]
        return replies

    plug.emulator.receive = lossy
    rig.forget_traffic()
    assert (await device.write(VOICE, 32)).status is Status.VERIFIED
    assert [len(message) for message in rig.sent] == [5, 5, 7, 1128, 4104, 5]


async def test_a_raw_bank_keeps_the_voice_that_it_replaces_on_dexed(rig):
    device, _ = await rig.of_kind("dx7", "dexed")
    await device.write(VOICE, reason=None)
    await send_raw(rig, device, bank())
    assert [e.preset.name for e in rig.history() if not e.preset.area.slot] == ["TEST VOICE"]


async def test_dexed_gets_back_the_voice_that_a_bank_replaces(rig):
    device, plug = await rig.of_kind("dx7", "dexed")
    await device.write(VOICE)
    assert (await device.copy(2, 9)).status is Status.VERIFIED
    assert plug.emulator.memory["working"][:155] == unpacked()


@pytest.mark.parametrize("kind", ["tx7", "tx802", "volca-fm", "dexed", "minidexed"])
async def test_only_the_original_has_function_parameters(rig, kind):
    device, _ = await rig.of_kind("dx7", kind)
    rig.forget_traffic()
    with pytest.raises(UsageError, match="MIDI cannot write"):
        await device.set({"global.mode": "Mono"})
    assert rig.sent == []


@pytest.mark.parametrize(
    ("kind", "content", "why"),
    [
        ("dexed", bytes.fromhex("F0 43 10 08 40 01 F7"), "for one of operator 3"),
        ("volca-fm", bytes.fromhex("F0 43 10 01 06 1F F7"), "ignores parameter changes"),
        ("minidexed", bank(), "ignores banks"),
        ("tx802", bank(), "half of its memory"),
        ("tx802", bytes.fromhex("F0 43 10 19 4D 01 F7"), "voices 33-64"),
        ("dx7", bytes.fromhex("F0 43 10 08 20 7F F7"), "panel switch 32"),
        ("dx7", bytes.fromhex("F0 43 10 08 4E 01 F7"), "outside its parameters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_raw_messages_that_a_unit_would_take_amiss_need_force(rig, kind, content, why):
    device, _ = await rig.of_kind("dx7", kind)
    rig.forget_traffic()
    with pytest.raises(UsageError, match=why):
        await send_raw(rig, device, content)
    assert rig.sent == []
    await send_raw(rig, device, content, force=True)
    assert rig.sent[-1] == content


async def test_a_minidexed_has_only_its_voice(rig, tmp_path):
    device, _ = await rig.of_kind("dx7", "minidexed", 8)
    with pytest.raises(UsageError, match="cannot write slot 1"):
        await device.write(VOICE, 1, force=True)
    assert (await back_up(device, tmp_path / "b")).changed == ["working.toml"]
    assert set(rig.sent) == {bytes.fromhex("F0 43 27 00 F7")}


async def test_the_panel_is_followed_on_whatever_channel_it_sends(rig):
    (device, plug), events = await rig.of_kind("dx7", "dx7", 7), []
    device.events.connect(events.append)
    plug.wire.from_panel([voice(), *hexes("FE", "F0 43 10 01 06 1F F7", "C0 04")])
    await asyncio.sleep(1)
    assert events == [
        Arrived("working", [VOICE.image]),
        ValuesChanged({134: 31}),
        PresetSelected(5),
    ]


async def test_recall_is_a_program_change(rig):
    device, plug = await rig.of_kind("dx7", "dx7", 3)
    assert ((await device.recall(32)).status, rig.sent) == (Status.SENT, hexes("C2 1F"))
    assert plug.emulator.memory["working"] == plug.emulator.memory["32"]


class TestBackupByHand:
    async def test_it_says_what_to_press_sends_nothing_and_skips_a_damaged_bank(
        self, rig, tmp_path
    ):
        (device, plug), told = await rig.of_kind("dx7", "dx7", 4), []
        plug.has_owner = False
        device.owner.told.connect(told.append)
        backup = asyncio.create_task(back_up(device, tmp_path / "b"))
        for message in (voice(), changed(bank("BAD"), 900, 1), bank()):
            await asyncio.sleep(15)
            plug.wire.from_panel([message])
        assert ((await backup).presets, rig.sent) == (32, [])
        assert "8 until MIDI TRANSMIT shows, and YES" in told[0] and "damaged" in told[1]
        assert parse((tmp_path / "b/slot-032.toml").read_bytes()).presets[0].name == "VOICE 32"

    async def test_it_is_never_made_from_the_copy_and_gives_up_with_nobody_there(
        self, rig, tmp_path
    ):
        device, plug = await rig.of_kind("dx7", "dx7")
        await back_up(device, tmp_path / "b")
        files = {path: path.read_bytes() for path in (tmp_path / "b").iterdir()}
        plug.emulator.power_on()
        start = now()
        with pytest.raises(DeviceError, match=r"Nobody sent the slots.*SYS INFO AVAIL"):
            await back_up(device, tmp_path / "b")
        assert now() - start == pytest.approx(60, abs=1)
        assert {path: path.read_bytes() for path in (tmp_path / "b").iterdir()} == files

    async def test_a_backup_of_everything_does_not_wait_but_says_so(self, rig, tmp_path):
        devices = [(await rig.of_kind("dx7", kind))[0] for kind in ("dx7", "volca-fm", "tx7")]
        dx7, volca, tx7 = await back_up_all(devices, tmp_path / "b")
        assert (dx7.is_left_out, volca.is_left_out, tx7.presets) == (True, True, 33)
        assert "knobdeck backup dx7" in dx7.notes[0]


class TestTheCopy:
    @pytest.fixture
    async def unit(self, rig, tmp_path):
        device, plug = await rig.of_kind("dx7", "dx7", 2)
        plug.emulator.receive(changed(bank(), 2, 1))
        await back_up(device, tmp_path / "b")
        return device, plug

    async def test_one_slot_goes_out_among_the_other_31(self, rig, unit):
        device, plug = unit
        assert (await device.write(VOICE, 2)).status is Status.SENT
        assert rig.sent[0][:6] == bytes.fromhex("F0 43 01 09 20 00") and len(rig.sent) == 1
        assert held_bank(plug)[6:-2] == changed(voices(), 128, *packed())
        assert [entry.preset.name for entry in rig.history()] == ["VOICE 2"]

    async def test_a_restore_is_sent_although_the_copy_says_that_nothing_differs(
        self, unit, tmp_path
    ):
        device, plug = unit
        plug.emulator.receive(changed(bank("OTHER"), 2, 1))
        plan, report = await restore_unasked(device, tmp_path / "b")
        assert (report.status, held_bank(plug)) == (Status.SENT, bank())
        assert "sent to be sure" in plan.lines()[0] and len(plan.changes) == 1

    async def test_a_voice_that_protect_kept_out_ends_in_the_history(self, rig, unit, tmp_path):
        device, plug = unit
        plug.emulator.is_protected = True
        await device.write(VOICE, 2)
        assert (await back_up(device, tmp_path / "b")).changed == []
        assert sorted(entry.preset.name for entry in rig.history()) == ["TEST VOICE", "VOICE 2"]

    async def test_a_raw_bank_becomes_the_copy_even_if_the_send_is_cancelled(self, rig, unit):
        device, plug = unit
        sending = asyncio.create_task(send_raw(rig, device, bank("RAW") + voice()))
        while not rig.sent:
            await asyncio.sleep(0.1)
        sending.cancel()
        await asyncio.sleep(5)
        await device.write(VOICE, 1)
        assert held_bank(plug)[6:-2] == changed(voices("RAW"), 0, *packed())

    async def test_it_has_a_store_before_the_unit_has_so_that_a_kill_loses_neither(self, rig, unit):
        device, plug = unit
        copies, slot = [], device.area(2)
        ignore(plug, lambda _: copies.append((device.known(slot), len(rig.history()))))
        await device.write(VOICE, 2)
        assert copies == [(VOICE.image, 1)]

    async def test_it_stays_as_it_was_if_the_bank_did_not_leave(self, unit, monkeypatch):
        async def broken(*_):
            raise DeviceError("It broke off.")

        device, slot = unit[0], unit[0].area(2)
        before = device.known(slot)
        monkeypatch.setattr(Dx7Driver, "write_bank", broken)
        with pytest.raises(DeviceError):
            await device.write(VOICE, 2)
        assert device.known(slot) == before

    @pytest.mark.parametrize(
        ("days", "said"),
        [(60, r"received 60 days ago \(.*\) and last sent moments ago"), (-9, r"received on 2")],
    )
    async def test_neither_a_store_nor_a_slow_clock_makes_it_seem_new(self, rig, unit, days, said):
        (path,) = (rig.folders.data / "copies").glob("*-slot.json")
        then = datetime.now(UTC) - timedelta(days=days, hours=1)
        path.write_text(json.dumps(json.loads(path.read_text()) | {"received": then.isoformat()}))
        await unit[0].write(VOICE, 2)
        assert re.search(said, unit[0].remarks_on([unit[0].area(2)])[0])

    async def test_what_a_strangers_bank_pushes_out_of_it_is_kept(self, rig, unit):
        unit[1].wire.from_panel([bank("OTHER")])
        await asyncio.sleep(5)
        assert {entry.preset.name for entry in rig.history()} == {
            f"VOICE {n + 1}" for n in range(32)
        }

    async def test_a_dump_that_cannot_renew_it_says_so(self, rig, unit):
        (device, plug), warnings = unit, []
        device.owner.warned.connect(warnings.append)
        rig.studio.history.folder.write_text("in the way")
        plug.wire.from_panel([bank("OTHER")])
        await asyncio.sleep(5)
        assert "did not become the copy" in warnings[0]

    async def test_a_damaged_copy_is_none(self, rig, unit):
        (path,) = (rig.folders.data / "copies").glob("*-slot.json")
        path.write_bytes(path.read_bytes()[:3000])
        with pytest.raises(UsageError, match="holds no copy"):
            await unit[0].write(VOICE, 2)

    async def test_it_is_not_another_units(self, rig, unit):
        other, _ = await rig.of_kind("dx7", "dx7", 2, name="second")
        with pytest.raises(UsageError, match="holds no copy"):
            await other.write(VOICE, 2)

    async def test_on_a_shared_input_a_bank_is_only_that_of_the_unit_that_waits(
        self, rig, unit, tmp_path
    ):
        device, plug = unit
        other = await rig.studio.add("other", "dx7", plug.input, plug.output, channel=9)
        await back_up(device, tmp_path / "b")
        with pytest.raises(UsageError, match="holds no copy"):
            await other.write(VOICE, 2)


async def test_on_a_shared_input_the_wait_for_a_voice_takes_no_bank(rig):
    device, plug = await rig.of_kind("dx7", "dx7")
    await rig.studio.add("other", "dx7", plug.input, plug.output, channel=9)
    plug.has_owner = False
    reading = asyncio.create_task(device.read())
    await asyncio.sleep(1)
    plug.wire.from_panel([bank(), voice()])
    assert ((await reading).name, device.known(device.area(1))) == ("TEST VOICE", {})


@pytest.mark.real_time
async def test_the_bank_that_another_knobdeck_asks_of_another_unit_is_no_copy(rig):
    plug, elsewhere = rig.plug(Dx7Emulator("tx7", 2)), Rig(rig.folders.data)
    plug.emulator.byte_seconds, elsewhere.backend = 0, rig.backend
    dx7 = await rig.open(locks=True).add("keys", "dx7", plug.input, plug.output)
    try:
        studio = elsewhere.open(locks=True)
        await (await studio.connect("tx7@2", input=plug.input, output=plug.output)).read(1)
    finally:
        await elsewhere.close()
    await asyncio.sleep(0.1)
    assert 4104 in map(len, rig.received) and dx7.known(dx7.area(1)) == {}


async def test_a_tx7_that_falls_silent_after_a_bank_has_all_its_voices_kept(rig):
    device, plug = await rig.of_kind("dx7", "tx7")
    ignore(plug, lambda _: 4104 in map(len, rig.sent))
    with pytest.raises(DeviceError):
        await device.write(VOICE, 2)
    assert sorted(entry.preset.area.slot for entry in rig.history()) == list(range(1, 33))


async def test_a_cancelled_store_to_a_tx7_is_still_read_back(rig):
    device, _ = await rig.of_kind("dx7", "tx7")
    storing = asyncio.create_task(device.write(VOICE, 2))
    while 4104 not in map(len, rig.sent):
        await asyncio.sleep(0.1)
    storing.cancel()
    await asyncio.wait([storing])
    assert storing.cancelled() and rig.sent[-1] == bytes.fromhex("F0 43 20 09 F7")
    assert len(rig.history()) == 1


async def test_a_tx7s_bank_is_never_built_on_a_read_that_failed(rig):
    device, plug = await rig.of_kind("dx7", "tx7")
    ignore(plug, lambda message: message[2:4] == b"\x20\x09")
    with pytest.raises(DeviceError):
        await device.write(VOICE, 2, force=True)
    assert max(map(len, rig.sent)) == 5


class TestEmulator:
    def test_a_dx7_starts_deaf_and_then_protected(self):
        dx7 = Dx7Emulator()
        dx7.power_on()
        before = dx7.snapshot()
        for message in (voice(), bank(), bytes.fromhex("F0 43 10 01 06 1F F7")):
            dx7.receive(message)
        assert (dx7.snapshot(), dx7.display, dx7.select(2)) == (before, "", hexes("C0 01"))
        dx7.has_sys_info, before = True, dx7.snapshot()
        dx7.receive(voice())
        assert (dx7.snapshot(), dx7.display) == (before, "MEMORY PROTECTED")

    @pytest.mark.parametrize(
        ("kind", "answers", "takes_a_bank", "takes_a_bad_one"),
        [
            ("dx7", [0, 0], True, True),
            ("tx7", [1, 1], True, False),
            ("tx802", [2, 3], True, False),
            ("volca-fm", [0, 0], True, True),
            ("dexed", [1, 1], True, False),
            ("minidexed", [1, 0], False, False),
        ],
    )
    def test_what_each_kind_answers_and_takes(self, kind, answers, takes_a_bank, takes_a_bad_one):
        unit = Dx7Emulator(kind)
        requests = hexes("F0 43 20 00 F7", "F0 43 20 09 F7", "F0 7E 7F 06 01 F7")
        assert [len(unit.receive(request)) for request in requests] == [*answers, 0]
        unit.receive(changed(bank("BAD"), 4102, bank("BAD")[-2] ^ 1))
        assert (unit.memory["1"][145:148] == b"BAD") is takes_a_bad_one
        unit.receive(bank())
        assert (unit.memory["1"][:155] == unpacked("VOICE 1")) is takes_a_bank

    def test_a_true_checksum_mutes_a_volcas_operators(self):
        (volca := Dx7Emulator("volca-fm")).receive(voice())
        assert volca.operators_on == voice()[-2] & 0x3F != 0x3F
