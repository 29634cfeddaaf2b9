import asyncio
import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from knobdeck.testing.clock import VirtualTimeLoop
from tests.support.rig import Rig
from tests.system import hexter

pytest_plugins = ["tests.support.commands", "tests.support.servers", "tests.support.pace"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_NEEDS = {
    "jack": (lambda: shutil.which("jackd"), "jackd is not installed (Debian: jackd2)"),
    "alsa-vm": (
        lambda: "alsa-vm" in os.environ.get("KNOBDECK_REQUIRE", ""),
        "the ALSA virtual machine installs QEMU as root; KNOBDECK_REQUIRE=alsa-vm allows it",
    ),
    "hexter": (
        lambda: all(map(shutil.which, (hexter.WINDOW, "Xvfb", "xdotool"))),
        "hexter is not installed (Debian: hexter xvfb xdotool)",
    ),
    "dexed-py": (
        lambda: find_spec("dexed"),
        "dexed-py is not installed (pip install -e '.[judges]')",
    ),
    "samples": (
        lambda: Path(os.environ.get("KNOBDECK_SAMPLES", "/nowhere"), "se02").is_dir(),
        "KNOBDECK_SAMPLES does not name a folder of real files",
    ),
}


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(thing): left out aloud without it; fails in CI")
    config.addinivalue_line("markers", "real_time: runs on the real clock")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        is_there, reason = _NEEDS[marker.args[0]]
        if not is_there():
            if marker.args[0] in os.environ.get("KNOBDECK_REQUIRE", "").split():
                pytest.fail(reason, pytrace=False)
            pytest.skip(reason)


def pytest_terminal_summary(terminalreporter):
    reasons = [report.longrepr[2] for report in terminalreporter.stats.get("skipped", [])]
    for reason in sorted(set(reasons)):
        terminalreporter.write_line(
            f"LEFT OUT, {reasons.count(reason)} tests: {reason.removeprefix('Skipped: ')}",
            yellow=True,
        )


def pytest_asyncio_loop_factories(config, item):
    if item.get_closest_marker("real_time"):
        return {"real": asyncio.new_event_loop}
    return {"virtual": VirtualTimeLoop}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the user's own config or data."""
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("CONFIG", "DATA", "CACHE", "STATE"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(tmp_path / name.lower()))
    monkeypatch.delenv("NO_COLOR", raising=False)
    return tmp_path


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)


@pytest.fixture
async def rig(tmp_path):
    folder = tmp_path / "rig"
    folder.mkdir()
    rig = Rig(folder)
    yield rig
    await rig.close()


@pytest.fixture
def samples():
    return Path(os.environ["KNOBDECK_SAMPLES"])
