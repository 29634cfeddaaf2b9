import subprocess
import sys

import pytest

from knobdeck import Studio, find_model
from knobdeck.emulation.demo import DEMO_MODELS
from knobdeck.midi.system import SystemBackend
from protocols.kit.emulator import EmulatedPorts
from tui.app import KnobdeckApp
from tui.screen import ACTIONS
from tui.shell.keymap import Keymap

pytestmark = pytest.mark.real_time


async def test_without_a_midi_system_it_says_what_to_do(rig, start, monkeypatch):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    rig._studios.append(Studio(SystemBackend(), rig.folders))
    async with start(wait=False) as user:
        await user.sees("No MIDI system", "libasound2", "--demo")


async def test_a_device_is_added_in_the_dialog(rig, start):
    emulator = find_model("code25").emulator()
    emulator.ports = EmulatedPorts.single("[red]box")
    rig.plug(emulator)
    async with start(wait=False) as user:
        await user.sees("No device answered on 1 output")
        await user.press("a 2 5 enter")
        await user.sees("[red]box MIDI 1")
        await user.press("enter enter k e y s enter")
        await user.sees("CODE 25", "keys", "■ Chartreuse")
    assert "[devices.keys]" in rig.folders.config_file.read_text()


@pytest.mark.parametrize("size", [(80, 24), (160, 48), (40, 12)])
async def test_browsing_every_tab_leaves_every_device_alone(rig, start, size):
    emulators = [rig.plug(model).emulator for model in DEMO_MODELS]
    before = [emulator.snapshot() for emulator in emulators]
    async with start(size) as user:
        await user.until(lambda: len(user.app.main.editors.all) == 5)
        for _ in emulators:
            await user.idle()
            await user.press("G l l g ] " * len(user.app.main.pane.tabs) + "escape d")
        await user.press("?")
        await user.sees("* changed")
    assert [emulator.snapshot() for emulator in emulators] == before


def test_every_action_has_a_handler_and_a_plain_key_of_its_own():
    for action in ACTIONS:
        assert callable(action.handler)
        if action.leads_to and not action.keys:
            continue
        assert "+" not in action.keys[0][1:]
        assert action.keys and action.help
        for scope in action.scopes:
            assert Keymap(ACTIONS).find(action.keys[0], scope) == action


async def test_a_terminal_that_is_too_small_is_named(rig, start):
    rig.plug("se02")
    async with start(size=(60, 15)) as user:
        await user.sees("needs 80x24")
        await user.pilot.resize_terminal(80, 24)
        await user.until(lambda: "needs 80x24" not in user.screen, "the notice to go")


async def test_nothing_is_painted_on_the_way_to_the_first_device(rig, start, monkeypatch):
    monkeypatch.setattr("tui.shell.first_paint._LONGEST_SECONDS", 30)
    painted, display = [], KnobdeckApp._display

    def noting(app, screen, update):
        if update is not None and not app._batch_count:
            painted.append("".join(strip.text for strip in screen._compositor.render_strips()))
        display(app, screen, update)

    monkeypatch.setattr(KnobdeckApp, "_display", noting)
    rig.plug("graphite49")
    async with start() as user:
        await user.until(lambda: painted, "a paint")
    assert "Graphite 49 · working preset" in painted[0] and "Looking" not in painted[0]


def test_the_first_screen_imports_neither_the_library_nor_the_transfers():
    look = "import sys, tui.app; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", look], text=True).split()
    assert "tui.panes.library.actions" in imported
    assert not {"knobdeck.library", "knobdeck.transfers", "sqlite3"} & set(imported)
