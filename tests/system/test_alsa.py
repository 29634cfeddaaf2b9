"""Boots a kernel with the ALSA sequencer and the USB MIDI driver, and runs alsa_guest.py in it."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.needs("alsa-vm")
@pytest.mark.needs("hexter")
@pytest.mark.xdist_group("alsa-vm")
def test_real_alsa_and_usb():
    command = ["env", "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1", sys.executable, "-m", "pytest", "-xv"]
    command += ["-p", "asyncio", "-p", "no:cacheprovider", "--noconftest", "--color=no"]
    command += ["--durations=0", str(HERE / "alsa_guest.py")]
    # The MiniLab's thousands of round trips take minutes here. On JACK the night always runs.
    command += [] if os.environ.get("KNOBDECK_ALSA_NIGHT") else ["-k", "not a_night"]
    boot = [HERE / "alsa-vm", shlex.join(command)]
    with subprocess.Popen(boot, cwd=HERE.parents[1], stdout=subprocess.PIPE, text=True) as guest:
        said = ""
        for line in guest.stdout:
            print(line, end="", flush=True)
            said += line
    assert guest.returncode == 0
    assert "skipped" not in said
