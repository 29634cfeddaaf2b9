"""Boots a kernel with the ALSA sequencer and the USB MIDI driver, and runs alsa_guest.py in it."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.needs("alsa-vm")
@pytest.mark.xdist_group("alsa-vm")
def test_real_alsa_and_usb():
    command = [sys.executable, "-m", "pytest", "-xv", "-p", "no:cacheprovider", "-p", "no:xdist"]
    command += [
        "-p",
        "no:hypothesispytest",
        "--noconftest",
        "--color=no",
        str(HERE / "alsa_guest.py"),
    ]
    boot = [HERE / "alsa-vm", shlex.join(command)]
    with subprocess.Popen(boot, cwd=HERE.parents[1], stdout=subprocess.PIPE, text=True) as guest:
        said = ""
        for line in guest.stdout:
            print(line, end="", flush=True)
            said += line
    assert guest.returncode == 0
    assert "skipped" not in said
