"""Two processes and a real JACK server between them."""

import json
import signal

import pytest

from knobdeck.emulation.demo import DEMO_MODELS
from tests.support.processes import knobdeck

pytestmark = [pytest.mark.needs("jack"), pytest.mark.xdist_group("jack")]

VALUES = {
    "graphite49": ("slider1.assign", "Master volume", []),
    "pocket-control": ("knob16.argument", 99, ["--slot", 127]),
    "se02": ("filter.cutoff", 201, []),
    "minilab2": ("pad1.color", "Cyan", []),
    "code49": ("name", "Jack", []),
}


def test_a_second_process_finds_sets_and_reads_back_every_device(emulate):
    emulators = emulate(*DEMO_MODELS)
    listing = knobdeck("devices", "--json", "--api", "jack")
    assert listing.stderr == ""
    assert [device["model"] for device in json.loads(listing.stdout)["devices"]] == list(
        DEMO_MODELS
    )
    for model, (name, value, slot) in VALUES.items():
        written = knobdeck("set", model, f"{name}={value}", *slot, "--yes", "--api", "jack")
        assert (written.returncode, written.stderr) == (0, "")
        read = knobdeck("get", model, name, *slot, "--json", "--api", "jack")
        assert json.loads(read.stdout)["presets"][0]["values"] == {name: value}
    emulators.send_signal(signal.SIGINT)
    assert emulators.wait(20) == 130
