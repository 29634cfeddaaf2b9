"""The screen, backups and a stream of `set`s on one MiniLab mkII, one of which is killed."""

import queue
import subprocess
import threading
import time
from contextlib import ExitStack
from itertools import count
from random import Random

import rtmidi

from knobdeck import read_file
from tests.support.processes import KNOBDECK, knobdeck
from tests.support.terminal import Terminal

HEADER = [0xF0, 0x00, 0x20, 0x6B, 0x7F, 0x42]
RUNS = [(0x01, 14), (0x30, 6), (0x40, 2), (0x50, 1), (0x70, 16)]
SLOTS = {f"slot-00{n}": n for n in range(1, 9)}
VICTIMS = ("screen", "backup", "set")
# Words for `set`, and the area, item, param and byte that they come to on the wire.
SETS = [
    ("encoder2.cc=99", ("working", 0x01, 3, 99)),
    ("pad1.note=90 --slot 3 --yes", ("slot-003", 0x70, 3, 90)),
    ("global.keyboard_channel=7", ("globals", 0x06, 0x40, 6)),
    ("pad2.color=white --slot 8 --yes", ("slot-008", 0x71, 0x11, 0x7F)),
    ("pad3.note=91", ("working", 0x72, 3, 91)),
    ("encoder3.cc=98", ("working", 0x02, 3, 98)),
]
STRUCK = SETS[3]
SHORT_NIGHT = SETS[1::2]
# The screen types into the lowest values of encoders 1, 2, …
ENCODERS = (0x30, 0x01, 0x02, 0x09, 0x0B, 0x0C)


def read_device(api):
    """All its bytes, asked for with no code of knobdeck's."""
    system = {"jack": rtmidi.API_UNIX_JACK, "alsa": rtmidi.API_LINUX_ALSA}[api]
    source, output, replies = rtmidi.MidiIn(system), rtmidi.MidiOut(system), queue.Queue()
    source.ignore_types(sysex=False)
    source.set_callback(lambda event, _: replies.put(event[0]))
    for port in (source, output):
        port.open_port(next(i for i, name in enumerate(port.get_ports()) if "MiniLab" in name))

    def ask(*body):
        for _ in range(20):
            output.send_message([*HEADER, *body, 0xF7])
            deadline = time.monotonic() + 2
            while time.monotonic() < deadline:
                if not replies.empty() and (reply := replies.get())[7 : 6 + len(body)] == [
                    *body[1:]
                ]:
                    return reply[6 + len(body) : -1]
                time.sleep(0.001)
        raise AssertionError(f"No answer to {body}")

    held = {("globals", i, 0x40): ask(1, 0, 0x40, i)[0] for i in (6, 0x19, 0x1A, 0x1B, 0x1D, 0x1E)}
    for area, memory in {"working": 0, **SLOTS}.items():
        for param, (first, size) in [
            *((p, run) for p in range(1, 7) for run in RUNS),
            (0x11, RUNS[-1]),
        ]:
            for item, byte in enumerate(ask(0x0B, memory, param, 0, first, size), first):
                if not (item == 0x41 and param in (3, 4, 5)):
                    held[area, item, param] = byte
    source.cancel_callback()
    time.sleep(0.1)
    for port in (source, output):
        port.close_port()
        port.delete()
    return held


def read_backup(folder):
    return {
        (path.stem, address >> 8, address & 0xFF): byte
        for path in folder.glob("*.toml")
        for address, byte in read_file(path).presets[0].image.items()
    }


def start(*words):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*KNOBDECK, *map(str, words)], text=True, **options)


class Backups(threading.Thread):
    """One after another, each into a folder of its own."""

    def __init__(self, api, folder):
        super().__init__(daemon=True)
        self.api, self.folder, self.done, self.is_over, self.process = api, folder, [], False, None

    def run(self):
        for number in count():
            is_last, folder = self.is_over, self.folder / str(number)
            began = time.monotonic()
            self.process = start("backup", "--all", folder, "--api", self.api)
            errors = self.process.communicate()[1]
            self.done.append((began, time.monotonic(), self.process.returncode, errors, folder))
            if is_last:
                return


def spend_a_night(api, folder, seed, victim, sets=SETS, slowness=1):
    random, patience = Random(seed), 120 * slowness
    struck, delay = sets.index(STRUCK), random.uniform(0.3, 3) * slowness
    first, backups, writes, gap = read_device(api), Backups(api, folder), [], (0, 0)
    with Terminal(*KNOBDECK, "--api", api) as screen, ExitStack() as ending:
        # Also after a failure, or the backups would go on into the next test.
        ending.callback(setattr, backups, "is_over", True)
        screen.expect("CC 112", patience)
        screen.type("lll")
        backups.start()
        for step, (words, (*place, byte)) in enumerate(sets):
            began, setter = time.monotonic(), start("set", "minilab2", *words.split(), "--api", api)
            is_screen_up = victim != "screen" or step <= struck
            if is_screen_up and not (victim == "set" and step == struck):
                screen.type(f"{'j' * bool(step)}{step + 1}\r")
                screen.expect("✓ verified", patience)
                writes.append((began, time.monotonic(), ("working", ENCODERS[step], 4), step + 1))
            elif is_screen_up:
                screen.type("j")
            if step == struck:
                deadline = time.monotonic() + delay
                while time.monotonic() < deadline:
                    screen.read(0.02)
                {"screen": screen.process, "backup": backups.process, "set": setter}[victim].kill()
            while setter.poll() is None:
                screen.read(0.02)
            if victim == "set" and step == struck:
                assert knobdeck("recover", "minilab2", "--yes", "--api", api).returncode == 0
                gap = (began, time.monotonic())
                # The screen may have offered it back too.
                deadline = time.monotonic() + 2 * slowness
                while time.monotonic() < deadline:
                    screen.read(0.02)
                screen.type("\x1b")
                time.sleep(0.3 * slowness)
            else:
                assert setter.returncode == 0, setter.communicate()
            writes.append((began, time.monotonic(), tuple(place), byte))
        backups.is_over = True
        while backups.is_alive():
            screen.read(0.02)
        if victim != "screen":
            screen.type("k" * (len(sets) - 3) + "h")
            screen.expect("was CC 71", patience)
            screen.type("qy")
            assert screen.wait(patience) == 0
    last = read_device(api)

    if victim == "set" and last[STRUCK[1][:3]] == first[STRUCK[1][:3]]:
        writes = [write for write in writes if write[2] != STRUCK[1][:3]]
    assert last == first | {place: byte for _, _, place, byte in writes}
    statuses = [status for _, _, status, _, _ in backups.done]
    assert [s for s in statuses if s] in ([], [-9] * (victim == "backup")), backups.done
    for began, ended, status, errors, backup in backups.done:
        saved = read_backup(backup / "minilab2")
        if status:
            assert saved.keys() in (set(), first.keys()), "half a backup"
            continue
        allowed = {place: {byte} for place, byte in first.items()}
        for write_began, write_ended, place, byte in writes:
            if write_began < ended:
                allowed[place] = {byte} if write_ended < began else {byte, first[place]}
        wrong = {place for place in first if saved.get(place) not in allowed[place]}
        if "never put back" in errors and began < gap[1] and gap[0] < ended:
            wrong = {place for place in wrong if place[0] != "working"}
        assert not wrong, (backup, errors)
    assert read_backup(backups.done[-1][-1] / "minilab2") == last
    return len(backups.done)
