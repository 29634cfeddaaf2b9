"""The manual's own example driver, loaded in each way and broken in each way."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support.manual import ROOT, blocks
from tests.support.processes import KNOBDECK, knobdeck
from tests.support.terminal import Terminal

PAGE = ROOT / "docs/drivers.md"
EXAMPLE = "\n\n".join(blocks(PAGE, "python"))


@pytest.fixture
def drivers(home, monkeypatch):
    monkeypatch.chdir(home)
    (home / "config/knobdeck/drivers").mkdir(parents=True)
    return home / "config/knobdeck/drivers"


def contract_passes(home):
    (home / "test_mine.py").write_text(*blocks(PAGE, "py"))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:asyncio", "test_mine.py"]
    return subprocess.run(command, capture_output=True, text=True).stdout


def test_the_example_gets_commands_a_screen_and_the_contract(drivers, home):
    (drivers / "knob_box.py").write_text(EXAMPLE)
    for line in blocks(PAGE, "sh")[0].splitlines():
        assert knobdeck(*shlex.split(line)[1:]).returncode == 0
    assert "knob8.channel = 5" in (home / "box/working.toml").read_text()
    with Terminal(*KNOBDECK, "--demo", "--device", "knob-box") as terminal:
        terminal.expect("CC 23")
        terminal.type("+")
        terminal.expect("✓ verified")
    assert "9 passed" in contract_passes(home)


def test_the_contract_catches_a_parameter_in_the_wrong_place(drivers, home):
    (drivers / "knob_box.py").write_text(
        EXAMPLE.replace(
            "d.bytes_of(image, range(SIZE))", "d.bytes_of(image, range(16)), 0, 0, 0, 0"
        )
    )
    assert "failed" in contract_passes(home)


@pytest.mark.parametrize("zipped", [False, True])
def test_an_entry_point(home, monkeypatch, zipped):
    (home / "site/box-1.0.dist-info").mkdir(parents=True)
    (home / "site/box.py").write_text(EXAMPLE)
    (home / "site/box-1.0.dist-info/METADATA").write_text("Name: box\nVersion: 1.0\n")
    (home / "site/box-1.0.dist-info/entry_points.txt").write_text(
        "[knobdeck.models]\nbox = box:KNOB_BOX\nbad = nowhere:X\n"
    )
    site = str(home / "site")
    monkeypatch.setenv("PYTHONPATH", shutil.make_archive(site, "zip", site) if zipped else site)
    result = knobdeck("get", "knob-box", "knob1.cc", "--demo")
    assert (result.stdout, "nowhere:X is broken" in result.stderr) == ("knob1.cc  CC 16\n", True)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def oops(:", "SyntaxError"),
        ("raise SystemExit(9)", "SystemExit"),
        ("x = 1", "defines no Model"),
        (EXAMPLE.replace('"knob-box"', '"se02"'), "already is a model"),
        (EXAMPLE.replace('"knob-box"', '"../box"'), "not allowed as an id"),
        (EXAMPLE.replace('name="knob box"', 'name="("'), "error"),
        (
            EXAMPLE.replace('name="knob box"', "din=True")
            .replace("frame(1),", 'bytes.fromhex("F0 00 20 20 14 00 06 00 00 F7"),')
            .replace("is_answer = ", "is_answer = 1 / 0 and "),
            "ZeroDivisionError",
        ),
    ],
    ids=range(7),
)
def test_a_broken_driver_is_reported_and_stops_nothing_else(drivers, source, message):
    (drivers / "bad.py").write_text(source)
    result = knobdeck("devices", "--demo", "--json")
    assert (result.returncode, len(json.loads(result.stdout)["devices"])) == (0, 5)
    assert (
        "bad.py is broken" in result.stderr
        and message in result.stderr
        and "Traceback" not in result.stderr
    )


@pytest.mark.parametrize(
    ("mistakes", "message"),
    [
        ({"reply[5:-1]": "reply[999]"}, r"at line \d+: IndexError"),
        ({"match list(": "match lst("}, r"at line \d+: NameError"),
        (
            {"async def write": "def write", "await self.link.send(": "str("}
            | {", settle=0.05)": ")"},
            "write must be an async def",
        ),
    ],
    ids=["in a read", "in the emulator", "not async"],
)
def test_a_bug_at_work_is_that_devices_error_and_is_told_once(drivers, mistakes, message):
    source = EXAMPLE
    for right, wrong in mistakes.items():
        source = source.replace(right, wrong)
    (drivers / "bad.py").write_text(source)
    result = knobdeck("set", "knob-box", "knob1.cc=3", "--demo")
    assert (result.returncode, "Traceback" in result.stderr) == (3, False)
    assert len(re.findall(message, result.stderr)) == 1
