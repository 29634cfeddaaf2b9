"""Discovery, hotplug and backups on the model of each MIDI system."""

import asyncio

import pytest

from knobdeck import DeviceError, find_model
from knobdeck.diagnostics.doctor import examine
from knobdeck.diagnostics.monitor import listen_everywhere
from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.midi.system_errors import PortBusyError
from knobdeck.transfers.backup import back_up
from protocols.kit.emulator import EmulatedPorts, Emulator
from tests.support.profiles import PROFILES
from tests.support.rig import ignore, now
from tests.support.systems import behind, run_on, running

everywhere = pytest.mark.parametrize("system", PROFILES)


class Loop(Emulator):
    ports = EmulatedPorts("Midi Through", ("Midi Through Port-0",), ("Midi Through Port-0",))

    def __init__(self):
        super().__init__({})

    def receive(self, message):
        return [message]


def sysex(size):
    return bytes([0xF0, *[1] * (size - 2), 0xF7])


def open_ports(rtmidi):
    return {client.place.plug for client in rtmidi.clients if client.place}


async def findings(rig):
    return [(f.level, f.cause, f.text) for f in await examine(rig.studio) if f.level != "ok"]


@everywhere
async def test_every_model_is_found_and_left_as_it_was(rig, system):
    run_on(rig, system)
    plugs = [rig.plug(model) for model in DEMO_MODELS]
    before = [plug.emulator.snapshot() for plug in plugs]
    assert [device.name for device in await rig.studio.scan()] == list(DEMO_MODELS)
    assert [plug.emulator.snapshot() for plug in plugs] == before


@everywhere
async def test_twins_are_two_devices(rig, system):
    run_on(rig, system)
    plugs = [rig.plug("minilab2"), rig.plug("minilab2")]
    for note, device in enumerate(await rig.studio.scan(), 70):
        await device.set({"pad1.note": note})
    assert [plug.emulator.value(0x70, 3) for plug in plugs] == [70, 71]


@everywhere
async def test_a_backup_goes_on_while_others_come_and_go(rig, system, tmp_path):
    run_on(rig, system)
    first, plug = rig.plug("code49"), rig.plug("beatstep")
    async with running(rig.studio.watch()):
        device = next(unit for unit in rig.studio.devices if unit.name == "beatstep")
        backup = asyncio.create_task(back_up(device, tmp_path / "b"))
        rig.backend.unplug(first)
        await asyncio.sleep(2)
        assert not backup.done()
        rig.plug(first.emulator)
        await backup
        assert len(list((tmp_path / "b").glob("*slot*"))) >= len(device.model.slots)
        assert device.output in rig.studio.ports.outputs and device.input.startswith(plug.input)
        assert [unit.online for unit in rig.studio.devices] == [True, True]


@everywhere
async def test_a_device_that_comes_back_under_other_numbers_is_the_same(rig, system):
    run_on(rig, system)
    plug = rig.plug("minilab2")
    async with running(rig.studio.watch()):
        (device,) = rig.studio.devices
        rig.backend.unplug(plug)
        await asyncio.sleep(2)
        assert device.presence.offline_reason == "unplugged"
        rig.plug(behind("Box", "minilab1"))
        rig.plug(plug.emulator)
        await asyncio.sleep(4)
        assert rig.studio.devices == [device]
        assert await device.get("pad1.note") == {"pad1.note": 36}


@pytest.mark.parametrize("system", ["coremidi", "winmm", "pipewire"])
async def test_the_twin_that_stays_keeps_its_transfer_and_its_name(rig, system):
    run_on(rig, system)
    leaving, staying = rig.plug("minilab2"), rig.plug("minilab2")
    async with running(rig.studio.watch()):
        first, second = rig.studio.devices
        async with second.operation():
            rig.backend.unplug(leaving)
            await asyncio.sleep(10)
            await second.set({"pad1.note": 70})
        await asyncio.sleep(10)
        assert (first.online, second.online, second.name) == (False, True, "minilab2-2")
        assert await second.get("pad1.note") == {"pad1.note": 70}
        assert staying.emulator.value(0x70, 3) == 70


@pytest.mark.parametrize("system", ["alsa", "a2jmidid", "pipewire"])
async def test_midi_through_is_neither_probed_nor_a_fault(rig, system):
    run_on(rig, system)
    heard = []
    rig.plug(Loop()).received.connect(heard.append)
    rig.plug("minilab2")
    assert [level for level, _, _ in await findings(rig) if level == "fault"] == heard == []


@pytest.mark.parametrize("system", ["alsa", "a2jmidid"])
async def test_a_barred_port_stays_barred_under_a_new_number(rig, system):
    run_on(rig, system)
    plug = rig.plug("pocket-control")
    rig.configure(f'no_probe = ["{plug.output.replace("20", "24")}"]')
    assert (await rig.studio.scan(), rig.sent) == ([], [])


async def test_a_bridge_that_drops_long_requests_is_named(rig):
    run_on(rig, "a2jmidid")
    rig.plug("se02")
    ((level, cause, text),) = await findings(rig)
    assert (level, cause) == ("fault", "short-messages")
    with pytest.raises(DeviceError, match=r"Only short messages arrive .* a2jmidid") as failure:
        await (await rig.studio.connect("se02")).get("name")
    assert "cables" not in text + str(failure.value)


async def test_a_write_that_the_bridge_would_drop_is_refused(rig):
    run_on(rig, "a2jmidid")
    device, _ = await rig.device("pocket-control")
    with pytest.raises(DeviceError, match="a2jmidid drops those over 16 bytes"):
        await device.set({"knob1.argument": 5}, slot=3)


async def test_many_ports_leave_clients_for_other_programs(rig):
    rtmidi = run_on(rig, "alsa")
    names = tuple(f"Port {number}" for number in range(1, 33))
    pocket = find_model("pocket-control").emulator()
    pocket.ports = EmulatedPorts("Rack", names, names, request=30, reply=30)
    plug = rig.plug(pocket)
    async with running(rig.studio.watch(), listen_everywhere(rig.studio)):
        assert [(unit.input, unit.output) for unit in rig.studio.devices] == [
            (plug.input, plug.output)
        ]
        assert await findings(rig) == []
        assert len(rtmidi.clients) <= 20
    assert rtmidi.most_clients_seen <= 44


async def test_exclusive_ports_are_kept_only_for_the_device_that_is_used(rig):
    rtmidi = run_on(rig, "winmm")
    used, _, _ = rig.plug("minilab2"), rig.plug("se02"), rig.plug(behind("Piano", "minilab1"))
    async with running(rig.studio.watch(), listen_everywhere(rig.studio)):
        assert open_ports(rtmidi) == set()
        device = next(unit for unit in rig.studio.devices if unit.name == "minilab2")
        assert await device.get("pad1.note") == {"pad1.note": 36}
        await asyncio.sleep(3)
        assert open_ports(rtmidi) == {used}
        assert await (await rig.open().connect("se02")).get("name") == {"name": "Deep Bass"}
        with pytest.raises(PortBusyError, match="one program at a time, and another knobdeck"):
            await rig.open().connect("minilab2")


@pytest.mark.parametrize(
    ("system", "in_config"),
    [
        ("coremidi", "Gerät"),
        ("winmm", "Gerät"),
        ("coremidi", "Ger√§t MIDI 1"),
        ("winmm", "GerÃ¤t 4"),
    ],
)
async def test_names_are_utf8_and_a_config_with_a_garbled_one_works(rig, system, in_config):
    run_on(rig, system)
    rig.plug(behind("Gerät", "se02"))
    rig.configure(f'[devices.bass]\nmodel = "se02"\nin = "{in_config}"\nout = "{in_config}"\n')
    assert (await rig.studio.connect("bass")).output.startswith("Gerät ")


async def test_no_python_runs_in_jacks_thread(rig):
    rtmidi = run_on(rig, "jack")
    device, _ = await rig.device("se02")
    assert await device.get("name") == {"name": "Deep Bass"}
    assert [client for client in rtmidi.clients if getattr(client, "callback", None)] == []


@pytest.mark.parametrize("model", ["se02", "pocket-control"])
async def test_the_first_error_after_jack_has_died_names_the_server(rig, model, monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "studio")
    rtmidi = run_on(rig, "jack")
    device, _ = await rig.device(model)
    rtmidi.is_running = False
    with pytest.raises(DeviceError, match="The JACK server 'studio' is not running"):
        # The Pocket Control confirms no recall, so no reply is missed.
        await (device.get("name") if model == "se02" else device.recall(3))


async def test_a_server_that_dies_during_a_search_is_named(rig):
    rtmidi = run_on(rig, "jack")
    rig.plug("se02").received.connect(lambda _: setattr(rtmidi, "is_running", False))
    with pytest.raises(DeviceError, match="The JACK server"):
        await rig.studio.connect("se02")


async def test_what_overflows_a_cards_buffer_arrives_whole_and_in_its_turn(rig):
    run_on(rig, "alsa")
    plug, arrived = rig.plug("se02"), []
    plug.received.connect(arrived.append)
    messages = [sysex(size) for size in (10, 4104, 11, 70_000, 12)]
    async with rig.studio.hub.output(await rig.studio.port(plug.output, "output")) as output:
        for message in messages:
            output.send(message)
    assert arrived == messages


async def test_a_message_that_would_vanish_is_refused(rig):
    run_on(rig, "jack")
    plug = rig.plug("se02")
    async with rig.studio.hub.output(await rig.studio.port(plug.output, "output")) as output:
        with pytest.raises(DeviceError, match="was not sent"):
            output.send(sysex(17_000))


@everywhere
async def test_a_sysex_is_held_back_until_its_end_except_by_winmm(rig, system):
    run_on(rig, system)
    plug, pieces, message = rig.plug("se02"), [], sysex(3000)
    (port,) = (await rig.backend.list_ports()).inputs
    source = await rig.backend.open_input(port, pieces.append)
    for start in range(0, len(message), 100):
        plug.sent.emit(message[start : start + 100])
        await asyncio.sleep(0.1)
    await source.close()
    assert list(map(len, pieces)) == ([1024, 1024, 952] if system == "winmm" else [3000])


async def test_an_idle_device_costs_one_jack_client_and_is_still_heard(rig):
    rtmidi, plug = run_on(rig, "jack"), rig.plug("se02")
    async with running(rig.studio.watch()):
        (device,) = rig.studio.devices
        assert await device.get("name") == {"name": "Deep Bass"}
        await asyncio.sleep(8)
        rig.forget_traffic()
        plug.sent.emit(b"\x90\x3c\x40")
        await asyncio.sleep(8)
        assert (len(rtmidi.clients), rig.sent, rig.received) == (2 + 1, [], [b"\x90\x3c\x40"])


async def test_a_list_that_shifts_during_the_opening_leads_to_no_other_device(rig, monkeypatch):
    rtmidi = run_on(rig, "jack")
    leaving, wanted, _ = rig.plug("minilab2"), rig.plug("se02"), rig.plug("beatstep")
    port = (await rig.backend.list_ports()).outputs[1]
    open_port = rtmidi.MidiOut.func.open_port

    def shift_first(client, index, name):
        if index == 1 and leaving.plugged:
            rig.backend.unplug(leaving)
        open_port(client, index, name)

    monkeypatch.setattr(rtmidi.MidiOut.func, "open_port", shift_first)
    await rig.backend.open_output(port)
    assert open_ports(rtmidi) == {wanted}


async def test_listening_closely_on_jack_notices_a_message_after_a_silence_at_once(rig):
    run_on(rig, "jack")
    _, plug = await rig.device("se02")
    rig.backend.listen_closely()
    for notes in range(1, 4):
        await asyncio.sleep(10.07)
        plug.sent.emit(b"\x90\x3c\x40")
        await asyncio.sleep(0.003)
        assert len(rig.received) == notes


@pytest.mark.parametrize(
    ("system", "words"), [("jack", "JACK refuses another client"), ("alsa", "sequencer|/dev/snd")]
)
async def test_running_out_of_clients_is_blamed_on_no_dead_server_or_busy_port(rig, system, words):
    rtmidi = run_on(rig, system)
    rig.plug("minilab2")
    for _ in range(62):
        rtmidi.MidiIn(system, "another program")
    with pytest.raises(DeviceError, match=words):
        await rig.studio.connect("minilab2")


async def test_jack_is_waited_for_while_it_gets_rid_of_a_killed_client(rig):
    run_on(rig, "jack")
    plug, until = rig.plug("minilab2"), now() + 5
    ignore(plug, lambda message: now() < until)
    device = await rig.studio.connect("minilab2", input=plug.input, output=plug.output)
    until = now() + 5
    assert await device.get("pad1.note") == {"pad1.note": 36}


async def test_jack_is_joined_afresh_if_a_client_left_unnoticed_meanwhile(
    rig, tmp_path, monkeypatch
):
    rtmidi, made = run_on(rig, "jack"), []
    maps, make = tmp_path / "maps", rtmidi.MidiIn
    monkeypatch.setattr("knobdeck.midi.jack._OUR_MAPPINGS", maps)

    def make_input(*arguments, **options):
        made.append(len(rtmidi.clients))
        state = " (deleted)" if len(made) == 1 else ""
        maps.write_text(
            f"7fa0-7fa1 rw-s 0 00:18 9 /dev/shm/jack_sem.0_default_knobdeck-07{state}\n"
        )
        return make(*arguments, **options)

    rtmidi.MidiIn = make_input
    await rig.studio.list_ports()
    assert (made, len(rtmidi.clients)) == ([0, 0], 2)
