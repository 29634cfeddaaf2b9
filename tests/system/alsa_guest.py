"""Runs inside alsa-vm, where everything is 10-30 times slower. An emulator is the USB far end."""

import asyncio
import re
import signal
import subprocess
from pathlib import Path

import pytest

import knobdeck as api
from knobdeck.diagnostics.doctor import examine
from knobdeck.files.reading import parse, read_file
from knobdeck.files.writing import write_file
from knobdeck.support.tasks import cancel_and_wait
from knobdeck.transfers.backup import back_up, plan_restore, restore
from tests.protocols.yamaha import dx7_bytes
from tests.support.presets import made
from tests.support.processes import KNOBDECK, knobdeck
from tests.support.terminal import Terminal
from tests.system import hexter
from tests.system.studio_night import SHORT_NIGHT, spend_a_night, start

CONFIG = """
no_probe = ["f_midi"]
[devices.graphite49]
timeout_ms = 8000
[devices.minilab2]
timeout_ms = 8000
[devices.code49]
timeout_ms = 8000
"""


def shell(command):
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True).stdout


async def until(condition):
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.1)


class Gadget:
    def __init__(self, model, product, cables, request, reply):
        self._plug = f"usb-midi plug '{product}' {cables}"
        shell(self._plug)
        ports = ["--in", f"f_midi-{request}", "--out", f"f_midi-{reply}"]
        self._emulator = subprocess.Popen(
            [*KNOBDECK, "emulate", model, *ports], stdout=subprocess.PIPE, text=True
        )
        self._wait_until_attached()

    def _wait_until_attached(self):
        assert any("Ready" in line for line in self._emulator.stdout)

    def press_its_buttons(self):
        self._emulator.send_signal(signal.SIGUSR1)

    def replug(self):
        """The far end takes the device's old card, and with it the client number."""
        shell(f"{self._plug} 1")
        self._wait_until_attached()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._emulator.terminate()
        self._emulator.wait()
        subprocess.run(["usb-midi", "unplug"])


@pytest.fixture(scope="module", autouse=True)
def config():
    folder = Path.home() / ".config/knobdeck"
    folder.mkdir(parents=True)
    (folder / "config.toml").write_text(CONFIG)


def test_a_night_with_a_kill_costs_no_reported_write_and_spoils_no_backup(tmp_path):
    with Gadget("minilab2", "Arturia MiniLab mkII", 2, 0, 0):
        spend_a_night("alsa", tmp_path, seed=5, victim="set", sets=SHORT_NIGHT, slowness=10)


async def test_a_graphite_is_found_among_its_ports_and_set():
    with Gadget("graphite49", "SAMSON Graphite 49", 5, 1, 4):
        assert knobdeck("set", "graphite49", "slider1.assign=152").returncode == 0
        async with api.open_studio() as studio:
            (device,) = await studio.scan()
            assert (device.name, device.output[-2:], device.input[-2:]) == (
                "graphite49",
                ":1",
                ":4",
            )
            assert await device.get("slider1.assign") == {"slider1.assign": "Master volume"}


async def test_a_bank_is_more_than_the_kernels_buffer_and_yet_goes_both_ways(tmp_path):
    assert int(Path("/sys/module/snd_seq_midi/parameters/output_buffer_size").read_text()) < 4104
    with Gadget("dx7@3", "UM-ONE", 2, 0, 0) as gadget:
        async with api.open_studio() as studio:
            device = await studio.connect("dx7@3", input="UM-ONE MIDI 1", output="UM-ONE MIDI 1")
            presets = parse(dx7_bytes.bank()).presets
            report = await device.write_many([(each, each.area) for each in presets], force=True)
            assert report.status == "sent"
            device.owner.awaited.connect(lambda _: gadget.press_its_buttons())
            assert await device.read_many(device.model.slots) == presets


async def test_hexter_takes_our_voice_and_our_edits():
    with hexter.hexter() as next_voice:
        async with api.open_studio() as studio:
            device = await studio.connect("dx7", output=hexter.PORT)
            await device.write(parse(dx7_bytes.voice()).presets[0])
            assert next_voice() == (expected := dx7_bytes.unpacked())
            for name, value, at, raw in (("algorithm", 32, 134, 31), ("op1.detune", -7, 125, 0)):
                await device.set({name: value})
                assert next_voice() == (expected := dx7_bytes.changed(expected, at, raw))


class TestCode:
    @pytest.fixture(scope="class")
    @classmethod
    def gadget(cls):
        with Gadget("code49", "Code 49", 4, 3, 3) as gadget:
            yield gadget

    def raw_port(self):
        card = re.search(r"hw:(\d+),0,\d+ +Code 49", shell("amidi -l"))[1]
        return f"hw:{card},0,3"

    async def test_get_set_backup_and_restore(self, gadget, tmp_path):
        async with api.open_studio() as studio:
            (device,) = await studio.scan()
            assert (device.name, device.output[-2:], device.input[-2:]) == ("code49", ":3", ":3")
            await back_up(device, tmp_path)
            (await device.rename(12, "Wiped")).raise_if_failed()
            (await device.set({"pad1.color1": "red"})).raise_if_failed()
            assert (
                await restore(device, await plan_restore(device, tmp_path))
            ).status == "verified"
            assert await device.get("name", slot=12) == {"name": "Spare2"}
            assert (await back_up(device, tmp_path)).changed == []

    async def test_a_screen_and_a_script_outlive_a_killed_backup(self, gadget, tmp_path):
        async with api.open_studio() as studio:
            device, dumps = await studio.connect("code49"), []
            before = await device.read_many(device.model.slots[:2])
            with Terminal(*KNOBDECK) as screen:
                screen.expect("Chartreuse", 300)
                studio.hub.traffic.connect(lambda t: len(t.message) > 50 and dumps.append(t))
                with start("backup", "code49", tmp_path / "b") as backup:

                    def is_under_way():
                        holder = device.custody.other_holder()
                        if not (holder and f"process {backup.pid}:" in holder.process):
                            dumps.clear()
                        return len(dumps) > 1

                    await until(is_under_way)
                    writing = asyncio.create_task(device.set({"pad2.color1": "Rose"}))
                    backup.kill()
                assert (backup.returncode, (await writing).status) == (-9, "verified")
                assert list(tmp_path.glob("b/*.toml")) == []
                screen.expect("Rose", 300)
                screen.type("+")
                screen.expect("✓ verified", 300)
            assert await device.read_many(device.model.slots[:2]) == before

    async def test_amidi_sends_our_file_and_we_open_its_capture(self, gadget, tmp_path):
        preset, port = made("code49", 5, name="Amidi"), self.raw_port()
        write_file(tmp_path / "ours.syx", [preset])
        shell(f"amidi -p {port} -s {tmp_path}/ours.syx; sleep 3")
        shell(f"amidi -p {port} -S F00001057F31056205F7 -r {tmp_path}/theirs.syx -t 8")
        assert read_file(tmp_path / "theirs.syx").presets == [preset]
        async with api.open_studio() as studio:
            assert await (await studio.connect("code49")).read(5) == preset

    async def test_a_port_that_another_program_holds_is_busy(self, gadget):
        holder = subprocess.Popen(["amidi", "-p", self.raw_port(), "-d"], stdout=subprocess.DEVNULL)
        await asyncio.sleep(5)
        try:
            async with api.open_studio() as studio:
                assert "busy-port" in [finding.cause for finding in await examine(studio)]
        finally:
            holder.terminate()
            holder.wait()

    async def test_rescans_leave_the_client_count_flat(self, gadget):
        def clients():
            return Path("/proc/asound/seq/clients").read_text().count("\nClient ")

        at_rest = clients()
        async with api.open_studio() as studio:
            (device,) = await studio.scan()
            connected = clients()
            for round_number in range(100):
                await studio.list_ports()
                if round_number % 20 == 0:
                    await device.presence.detach("for the test")
                    await studio.connect("code49")
                assert clients() == connected
        assert clients() == at_rest

    async def test_unplugged_during_a_backup_and_back_under_another_number(self, gadget, tmp_path):
        async with api.open_studio() as studio:
            watching = asyncio.create_task(studio.watch())
            await until(lambda: studio.has_scanned)
            (device,) = studio.devices
            await back_up(device, tmp_path)
            files, old_port = (
                {path: path.read_bytes() for path in tmp_path.iterdir()},
                device.output,
            )
            await device.rename(1, "Later")

            pulled = device.progress.connect(
                lambda p: p and p.done == 6 and device.online and pull()
            )

            def pull():
                pulled()
                shell("usb-midi unplug")

            with pytest.raises(api.DeviceError):
                await back_up(device, tmp_path)
            await until(lambda: not device.online)
            assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files

            gadget.replug()
            await until(lambda: device.online)
            assert device.output != old_port
            assert (await back_up(device, tmp_path)).changed == ["slot-001.toml"]
            await cancel_and_wait(watching)


def test_without_permission_the_doctor_names_the_group():
    # Python may live where only root can read, so everything is imported before root is given up.
    script = (
        "import os, asyncio, rtmidi, knobdeck, getpass, pwd, grp, encodings.idna\n"
        "from knobdeck.diagnostics.doctor import examine\n"
        "studio = knobdeck.open_studio()\n"
        "os.setgid(65534); os.setuid(65534)\n"
        "print(asyncio.run(examine(studio)))"
    )
    shell("chmod 660 /dev/snd/seq")
    found = subprocess.run([KNOBDECK[0], "-c", script], capture_output=True, text=True)
    assert "no-permission" in found.stdout and "usermod -aG audio" in found.stdout, found.stderr
