"""The `desk` fixture: emulators of a test's own choosing behind the command line."""

import asyncio
from itertools import count

import pytest

from knobdeck import Studio, find_model
from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.storage.history import History
from knobdeck.support.folders import Folders


class Desk:
    """The devices that commands find. Each command has its own clock, so it gets new cables."""

    def __init__(self):
        self.emulators, self.plugs, self.traffic = {}, {}, []
        self.backend = None
        self.prepare = lambda: None
        """Runs as a command starts to use the devices."""

    def plug(self, *models):
        for model in models:
            name = next(name for n in count() if (name := model + "'" * n) not in self.emulators)
            self.emulators[name] = find_model(model).emulator()
        return self.emulators[name]

    def open(self, read_only=False, **options):
        desk = self

        class Opened(Studio):
            async def __aenter__(self):
                desk.task = asyncio.current_task()
                desk.prepare()
                return self

        self.backend, self.traffic = EmulatedBackend(), []
        self.plugs = {name: self.backend.plug(each) for name, each in self.emulators.items()}
        self.studio = Opened(self.backend, Folders.standard(), read_only=read_only)
        self.studio.hub.traffic.connect(self._record)
        return self.studio

    def _record(self, traffic):
        if traffic.outgoing:
            self.traffic.append((asyncio.get_running_loop().time(), traffic.message))

    def at(self, *events):
        """Pairs of seconds into the command, and what happens then."""

        def schedule():
            for seconds, event in events:
                asyncio.get_running_loop().call_later(seconds, event)

        self.prepare = schedule

    def says(self, name, *messages):
        return lambda: self.plugs[name].wire.from_panel(messages)

    def sent(self, message):
        """The times at which it went out."""
        return [at for at, data in self.traffic if data == message]

    def history(self):
        entries, _ = History(Folders.standard().data / "history").latest()
        return {entry.preset.area.key: entry.preset for entry in entries}


@pytest.fixture
def desk(monkeypatch):
    desk = Desk()
    monkeypatch.setattr("knobdeck.open_studio", desk.open)
    return desk


@pytest.fixture
def answers(monkeypatch):
    """A user at a terminal, who says these in turn."""
    replies = []

    async def agrees(question):
        return replies.pop(0)

    monkeypatch.setattr("tui.commands.console.has_terminal", lambda: True)
    monkeypatch.setattr("tui.commands.console.agrees", agrees)
    return replies
