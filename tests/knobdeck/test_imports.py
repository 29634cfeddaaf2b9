"""A fresh process imports only the models that are involved."""

import json
import os
import subprocess
import sys

import pytest

from knobdeck import write_file
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from protocols.catalog import BUILT_IN
from tests.support.manual import ROOT
from tests.support.presets import made

MODULES = {entry.id: f"protocols.{entry.source.partition(':')[0]}" for entry in BUILT_IN}
REPORT = """
import atexit, json, pathlib, sys
atexit.register(lambda: pathlib.Path("modules.json").write_text(json.dumps(list(sys.modules))))
"""
COMMAND = "import runpy; runpy.run_module('tui', run_name='__main__')"
# The interface is a socket that every DIN model is looked for on, with nothing behind it.
SCAN = """
from knobdeck import open_studio
from knobdeck.diagnostics.monitor import Monitor
from knobdeck.testing.clock import run_on_virtual_time
from protocols.kit.emulator import EmulatedPorts, Emulator

class Interface(Emulator):
    ports = EmulatedPorts.single("UM-ONE")

    def receive(self, message):
        return []

async def scan():
    async with open_studio(demo=sys.argv[1:]) as studio:
        studio.hub.backend.plug(Interface({}))
        monitor = Monitor(studio)
        print("found", *(device.name for device in await studio.scan()))
        print(*(line.written() for line in monitor.lines))

run_on_virtual_time(scan())
"""


@pytest.fixture
def fresh(tmp_path):
    """Gives the output, and checks that just the `expected` models, and their makers, came in."""

    def fresh(expected, *arguments, code=COMMAND, **environment):
        result = subprocess.run(
            [sys.executable, "-c", REPORT + code, *arguments],
            env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        modules = set(json.loads((tmp_path / "modules.json").read_text()))
        wanted = {MODULES[model] for model in expected}
        assert modules & set(MODULES.values()) == wanted
        makers = {module.rpartition(".")[0] for module in MODULES.values()}
        assert modules & makers == {module.rpartition(".")[0] for module in wanted}
        return result.stdout

    return fresh


@pytest.fixture
def configured():
    path = Folders.standard().config_file
    path.parent.mkdir(parents=True)
    path.write_text('[devices.bass]\nmodel = "se02"\n[devices.pads]\nmodel = "beatstep"\n')


def test_help(fresh):
    assert "backup" in fresh([], "--help")


def test_completing_device_names(fresh, configured):
    asked = {"_KNOBDECK_COMPLETE": "complete_bash", "COMP_WORDS": "knobdeck get b"}
    assert fresh([], **asked, COMP_CWORD="2").split() == ["bass", "beatstep", "beatstep-pro"]


def test_listing_parameters(fresh, configured):
    assert "filter.cutoff" in fresh(["se02"], "params", "bass")


@pytest.mark.parametrize("model", ["minilab2", "pocket-control"])
def test_a_monitored_scan_with_one_device(fresh, model):
    output = fresh([model], model, code=SCAN)
    assert output.startswith(f"found {model}\n") and "out UM-ONE" in output


def test_finding_no_outside_drivers_needs_no_package_metadata(fresh):
    code = "from knobdeck import MODELS; print(len(MODELS), 'importlib.metadata' in sys.modules)"
    assert fresh([], code=code).split() == [str(len(BUILT_IN)), "False"]


def test_get(fresh):
    assert "pad1.note" in fresh(["minilab2"], "get", "minilab2", "pad1.*", "--demo")


@pytest.mark.parametrize(
    ("model", "suffix"),
    [("se02", ".syx"), ("se02", ".prm"), ("minilab2", ".minilabmk2"), ("beatstep", ".toml")],
)
def test_opening_a_file(fresh, tmp_path, model, suffix):
    write_file(tmp_path / f"a{suffix}", [made(model)])
    assert model in fresh([model], "show", f"a{suffix}", "--json")


@pytest.mark.parametrize(
    ("model", "sisters"),
    [("minilab2", ["minilab1", "beatstep"]), ("minilab3", ["keylab-essential-mk3"])],
)
def test_opening_sysex_whose_header_many_models_share(fresh, tmp_path, model, sisters):
    write_file(tmp_path / "a.syx", [made(model, 3)])
    assert model in fresh([model, *sisters], "show", "a.syx", "--json")


def test_opening_a_folder(fresh, tmp_path):
    write_file(tmp_path / "sounds/bass.toml", [made("se02")])
    fresh(["se02"], "convert", "sounds", "bank.syx")


def test_searching_the_library_by_word(fresh):
    Library(Folders.standard()).add_preset(made("se02", name="Growl"), "test")
    assert "Growl" in fresh([], "library", "search", "growl")
