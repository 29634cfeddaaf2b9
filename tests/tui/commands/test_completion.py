import os
import subprocess
import sys
from pathlib import Path

import pytest

KNOBDECK = Path(sys.executable).with_name("knobdeck")


def offered(shell, line):
    if shell == "bash":
        words = line.replace("=", " = ").split() + [""] * line.endswith(" ")
        asked = {"COMP_WORDS": " ".join(words), "COMP_CWORD": str(len(words) - 1)}
    else:
        asked = {"_TYPER_COMPLETE_ARGS": line, "_TYPER_COMPLETE_FISH_ACTION": "get-args"}
    environment = os.environ | asked | {"_KNOBDECK_COMPLETE": f"complete_{shell}"}
    output = subprocess.run([KNOBDECK], env=environment, capture_output=True, text=True).stdout
    return [word.partition("\t")[0] for word in output.splitlines()]


@pytest.mark.parametrize(
    ("shell", "line", "expected"),
    [
        ("bash", "knobdeck res", ["restore"]),
        ("bash", "knobdeck library se", ["search"]),
        ("bash", "knobdeck get b", ["bass", "beatstep", "beatstep-pro"]),
        ("bash", "knobdeck get bass filter.cu", ["filter.cutoff"]),
        ("bash", "knobdeck set se02 name=x filter.cu", ["filter.cutoff"]),
        ("bash", "knobdeck set se02 glide.type=", ["off", "exp", "lin"]),
        ("bash", "knobdeck set se02 name=x osc1.waveform=w", ["wide-pulse"]),
        ("bash", "knobdeck set se02 osc1.waveform=Wi", ["Wide-pulse"]),
        ("fish", "knobdeck set minilab2 pad1.color=c", ["pad1.color=cyan"]),
    ],
)
def test_completion(home, shell, line, expected):
    (home / "config/knobdeck").mkdir(parents=True)
    (home / "config/knobdeck/config.toml").write_text('[devices.bass]\nmodel = "se02"')
    assert offered(shell, line) == expected


def test_version(run):
    assert run("--version").out.startswith("knobdeck 0.")
