import os
import subprocess
import sys

import pytest

from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.emulation.wire import Faults


def test_devices(run):
    listing = run("devices --demo --json").json
    assert [device["model"] for device in listing["devices"]] == list(DEMO_MODELS)
    assert listing["devices"][3]["firmware"] == "1.1.2"
    assert len(listing["ports"]["inputs"]) == 12
    assert "minilab2: Arturia MiniLab mkII, firmware 1.1.2" in run("devices --demo").out


def test_params(run):
    listed = {p["id"]: p for p in run("params minilab2 --json").json["parameters"]}
    assert listed["pad1.note"]["when"] == {"pad1.mode": ["Note"]}
    assert (listed["pad1.channel"]["max"], listed["pad1.channel"]["options"]) == (16, ["Keyboard"])
    assert "  152  Master volume" in run("params graphite49").out


def test_get_prints_the_documented_shape(run):
    run("set se02 'name=Deep Bass' filter.cutoff=0xC8 --slot 61 --demo --yes")
    assert run("--demo get se02 name filter.cutoff --slot 61 --json").json == {
        "presets": [
            {"model": "se02", "slot": 61, "values": {"name": "Deep Bass", "filter.cutoff": 200}}
        ]
    }
    assert len(run("get se02 --demo --json").values) == 61
    assert run("get se02 name --slot b7 --demo --json").json["presets"][0]["slot"] == "B7"


def test_a_value_outside_its_list_is_its_raw_number(run):
    written = run("set pocket-control knob1.event=101 --slot 3 --yes --demo")
    assert "For slot 3, knob1.event is 101: outside the known values" in written.err
    preset = run("get pocket-control knob1.event --slot 3 --demo --json").json["presets"][0]
    assert (preset["values"], preset["unlisted"]) == ({"knob1.event": 101}, ["knob1.event"])


def test_set_by_pattern_skips_other_modes_and_the_demo_remembers(run, home):
    report = run("set minilab2 pad*.note=C#3 global.keyboard_channel=2 --demo --json").json
    assert (report["status"], len(report["results"])) == ("verified", 9)
    assert set(run("get minilab2 pad*.note --demo --json").values.values()) == {61}
    assert not (home / "data/knobdeck").exists()


def test_store_and_recall(run):
    run("set code61 name=Mine --demo")
    refused = run("store code61 12 --demo")
    assert (refused.status, "--yes" in refused.err) == (2, True)
    assert run("store code61 12 --demo --yes").status == 0
    run("recall code61 2 --demo")
    assert run("get code61 name --demo --json").values == {"name": "Live A"}
    run("recall code61 12 --demo")
    assert run("get code61 name --demo --json").values == {"name": "Mine"}
    assert run("recall pocket-control 0 --demo --json").json["status"] == "sent"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("get se2", 2, "Did you mean se02"),
        ("get se02 filter.cutof", 2, "Did you mean filter.cutoff"),
        ("get se02 --slot 129", 2, "1-128, A1-A128"),
        ("set se02 filter.cutoff", 2, "ID=VALUE"),
        ("set se02 filter.cutoff=256", 2, "0-255"),
        ("set se02 name=x --slot 1", 2, "--yes"),
        ("set se02 name=x --read-only", 2, "read-only"),
        ("get pocket-control knob1.channel", 2, "--slot"),
        ("set pocket-control knob1.channel=1", 2, "--slot"),
        ("store pocket-control 1 --yes", 2, "cannot be read"),
        ("store minilab2 1 --yes --force", 2, "read-only"),
        ("store graphite49 2 --yes", 2, "--force"),
        ("get se02 --in SE-02", 2, "both ports"),
        ("get se02 --in MIDI --out SE-02", 2, "fits several"),
        ("get se02 --in nowhere --out SE-02", 3, "No MIDI input"),
        ("get se02 --in minilab --out minilab", 3, "does not answer"),
        ("get se02 --api oss", 2, "alsa, jack"),
        ("get '\x1b[2J'", 2, r"\x1b[2J"),
        ("", 2, "needs a terminal"),
    ],
)
def test_errors(run, line, status, message):
    result = run(f"{line} --demo")
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_a_write_that_does_not_verify_exits_4(run, monkeypatch):
    monkeypatch.setattr("knobdeck.emulation.wire.Faults", lambda: Faults(ignored_writes=1))
    result = run("set minilab2 pad1.note=1 --demo --json")
    assert result.status == 4
    assert result.json["results"] == [
        {"id": "pad1.note", "status": "failed", "wanted": 1, "held": 36, "area": "working"}
    ]


def test_commands_need_neither_textual_nor_for_the_demo_rtmidi(tmp_path):
    for name in ("textual", "rtmidi"):
        (tmp_path / f"{name}.py").write_text(f"raise ImportError('no {name} here')")

    def knobdeck(*words):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-m", "tui", *words]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert "Usage" in knobdeck("--help").stdout
    assert knobdeck("get", "se02", "name", "--demo").stdout == "name  Deep Bass\n"
    real = knobdeck("devices")
    assert (real.returncode, real.stderr.count("\n")) == (3, 1)
    assert "libasound2" in real.stderr


def test_set_shows_what_a_stored_number_stands_for(desk, run):
    desk.plug("minilogue")
    assert "vco2.pitch  -1200 ct (0)  verified" in run("set minilogue vco2.pitch=0").out
