"""The `run` fixture."""

import asyncio
import json
import shlex
from dataclasses import dataclass

import pytest

from knobdeck.testing.clock import run_on_virtual_time
from tui.commands.main import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def values(self):
        assert self.status == 0, self.err
        return self.json["presets"][0]["values"]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, on the virtual clock, in an empty folder."""

    monkeypatch.setattr(asyncio, "run", run_on_virtual_time)
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        with pytest.raises(SystemExit) as ending:
            main([*shlex.split(line), *map(str, more)])
        return Result(ending.value.code or 0, *capsys.readouterr())

    return run
