"""Two processes and a real JACK server between them."""

import asyncio
import json
import signal
import subprocess
import sys

import pytest

from knobdeck import Status, open_studio
from knobdeck.testing.contract import most_able
from protocols.catalog import BUILT_IN
from tests.protocols.yamaha import dx7_bytes
from tests.support.models import one_change
from tests.support.processes import KNOBDECK, knobdeck, wait_for
from tests.support.terminal import Terminal

pytestmark = [pytest.mark.needs("jack"), pytest.mark.xdist_group("jack")]

# Each takes two clients in either process, and a JACK server may have as few as 64.
MODELS_AT_ONCE = 10
GROUPS = [BUILT_IN[at : at + MODELS_AT_ONCE] for at in range(0, len(BUILT_IN), MODELS_AT_ONCE)]


@pytest.mark.real_time
@pytest.mark.parametrize("group", GROUPS, ids=lambda group: "+".join(entry.id for entry in group))
async def test_a_second_process_finds_sets_and_reads_back_every_model(emulate, group):
    kinds = {entry.id: most_able(entry.model) for entry in group if entry.kinds}
    models = [entry.id for entry in group if not entry.kinds]
    emulate(*models, *(kind.id for kind in kinds.values()))

    async def set_and_read_back(device):
        values, slot = await one_change(device)
        assert (await device.set(values, slot=slot)).status is Status.VERIFIED, device.name
        assert await device.get(*values, slot=slot) == values, device.name

    async with open_studio(api="jack") as studio:
        devices = await studio.scan()
        assert [device.name for device in devices] == models
        for model, kind in kinds.items():
            port = f"to {kind.id}"
            devices = [*devices, await studio.add(model, model, port, port, kind=kind.id)]
        await asyncio.gather(*map(set_and_read_back, devices))


def test_the_commands_find_set_and_read_back_and_the_emulator_ends_well(emulate):
    emulators = emulate("pocket-control", "se02")
    listing = knobdeck("devices", "--json", "--api", "jack")
    assert listing.stderr == ""
    found = [device["model"] for device in json.loads(listing.stdout)["devices"]]
    assert found == ["pocket-control", "se02"]
    words = ["--slot", 127, "--api", "jack"]
    written = knobdeck("set", "pocket-control", "knob16.argument=99", "--yes", *words)
    assert (written.returncode, written.stderr) == (0, "")
    read = knobdeck("get", "pocket-control", "knob16.argument", "--json", *words)
    assert json.loads(read.stdout)["presets"][0]["values"] == {"knob16.argument": 99}
    emulators.send_signal(signal.SIGINT)
    assert emulators.wait(20) == 130


def test_a_dx7_takes_a_bank_and_its_owner_sends_it_back(emulate, spawn, tmp_path):
    dx7, unit = emulate("dx7@3"), ["dx7@3", "--in", "to dx7", "--out", "to dx7", "--api", "jack"]
    (sent := tmp_path / "sent.syx").write_bytes(dx7_bytes.bank())
    assert knobdeck("load", *unit, sent, "--bank", "--yes", "--force").returncode == 0
    back = tmp_path / "back.syx"
    saving = spawn(*KNOBDECK, "save", *unit, back, "--slot", "all", stderr=subprocess.PIPE)
    assert "MIDI TRANSMIT" in saving.stderr.readline()
    dx7.send_signal(signal.SIGUSR1)
    assert (saving.wait(60), back.read_bytes()) == (0, sent.read_bytes())


def test_a_second_knobdeck_is_told_who_holds_the_device(emulate, spawn):
    emulate("se02")
    holder = spawn(
        *KNOBDECK, "receive", "x.syx", "--device", "se02", "--wait", 200, "--api", "jack"
    )
    wait_for(lambda: gets_name(busy_timeout=1).returncode == 3, "the holder")
    refused = gets_name(busy_timeout=1)
    assert f"(process {holder.pid}: knobdeck receive x.syx" in refused.stderr
    assert "Waiting for it." in refused.stderr and "Gave up after 1 s" in refused.stderr
    waiter = spawn(*KNOBDECK, "get", "se02", "name", "--api", "jack", stderr=subprocess.PIPE)
    assert "Waiting for it." in waiter.stderr.readline()
    holder.kill()
    assert waiter.communicate(timeout=60)[0].split() == ["name", "Deep", "Bass"]


def gets_name(busy_timeout):
    return knobdeck("get", "se02", "name", "--api", "jack", "--busy-timeout", busy_timeout)


def test_closing_under_heavy_traffic_neither_hangs_nor_crashes(emulate, spawn):
    emulate("se02")
    flood = (
        "import rtmidi, time\n"
        "out = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, 'flood'); out.open_virtual_port('out')\n"
        "print(flush=True)\n"
        "while True: [out.send_message([0xB0, 1, n]) for n in range(8)]; time.sleep(0.002)"
    )
    spawn(sys.executable, "-c", flood).stdout.readline()
    for _ in range(4):
        monitor = spawn(*KNOBDECK, "monitor", "--api", "jack")
        assert "CC 1" in monitor.stdout.readline()
        monitor.terminate()
        monitor.communicate(timeout=30)
        assert monitor.returncode == 130


def test_faults_are_switched_on_from_the_command_line(emulate):
    emulate("minilab2", "--fault", "ignored-writes=1", "--fault", "echo", "--fault", "clock")
    assert knobdeck("set", "minilab2", "pad1.note=1", "--api", "jack").returncode == 4


def test_the_screen_outlives_the_server_and_says_what_is_wrong(jack, emulate):
    emulate("se02")
    with Terminal(*KNOBDECK, "--api", "jack") as terminal:
        terminal.expect("Deep Bass")
        jack.terminate()
        jack.wait()
        terminal.type("R")
        terminal.expect("No MIDI")
        terminal.type("d")
        terminal.expect("is not running")
        terminal.type("q")
        assert terminal.wait() == 0
