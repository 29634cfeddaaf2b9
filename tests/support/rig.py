"""A studio on emulators, with the traffic and the devices' memory in plain view."""

import asyncio

from knobdeck import MODELS, Studio, find_model
from knobdeck.emulation.backend import EmulatedBackend
from knobdeck.storage.config import DeviceConfig, load_config, remember_device
from knobdeck.storage.history import Entry
from knobdeck.support.folders import Folders
from knobdeck.testing.contract import most_able


def hexes(*frames):
    return [bytes.fromhex(frame) for frame in frames]


def now():
    return asyncio.get_running_loop().time()


class Rig:
    def __init__(self, folder):
        self.folders = Folders(folder, folder, folder / "cache")
        self.backend = EmulatedBackend()
        self.sent, self.received, self.sent_at = [], [], []
        self._studios = []

    def configure(self, text):
        self.folders.config_file.write_text(text)

    def plug(self, model, faults=None):
        """No scan finds a model with kinds, so its most able one joins the config."""
        if not isinstance(model, str):
            return self.backend.plug(model, faults)
        if (kind := most_able(found := find_model(model))) is None:
            return self.backend.plug(found.emulator(), faults)
        plug = self.backend.plug(found.emulator(kind.id), faults)
        unit = DeviceConfig(model, MODELS.entry(model), plug.input, plug.output, given_kind=kind)
        if model not in load_config(self.folders.config_file).devices:
            remember_device(self.folders.config_file, unit)
        for studio in self._studios:
            studio.config.devices.setdefault(model, unit)
        return plug

    def open(self, read_only=False, locks=False, **options):
        studio = Studio(self.backend, self.folders, read_only=read_only, locks=locks, **options)
        studio.hub.traffic.connect(self._record)
        self._studios.append(studio)
        return studio

    @property
    def studio(self):
        return self._studios[-1] if self._studios else self.open()

    async def device(self, model, emulator=None, faults=None):
        """Plug one in and connect; what was said while connecting is forgotten."""
        plug = self.plug(emulator or model, faults)
        device = await self.studio.connect(model)
        await asyncio.sleep(0.1)
        self.forget_traffic()
        return device, plug

    async def of_kind(self, model, kind, channel=1, name=None):
        """Plug in a unit that no scan finds, and add it."""
        plug = self.plug(find_model(model).emulator(kind, channel))
        ports = plug.input, plug.output
        return await self.studio.add(name or kind, model, *ports, kind=kind, channel=channel), plug

    def forget_traffic(self):
        for record in (self.sent, self.received, self.sent_at):
            record.clear()

    def history(self):
        return [Entry.read(path) for path in sorted(self.studio.history.folder.glob("*.toml"))]

    def _record(self, traffic):
        (self.sent if traffic.outgoing else self.received).append(traffic.message)
        if traffic.outgoing:
            self.sent_at.append(now())

    async def close(self):
        for studio in self._studios:
            await studio.close()


def ignore(plug, is_ignored):
    """Make an emulator deaf to some messages."""
    receive = plug.emulator.receive
    plug.emulator.receive = lambda message: [] if is_ignored(message) else receive(message)


def canned(plug, answers):
    """Answer some requests with literal bytes instead of the emulator's."""
    receive = plug.emulator.receive
    table = {bytes.fromhex(request): hexes(*replies) for request, replies in answers.items()}
    plug.emulator.receive = lambda message: table.get(message) or receive(message)
