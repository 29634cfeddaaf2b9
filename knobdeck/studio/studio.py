"""All the devices on this machine: finds them, and notices when they come and go."""

import asyncio
from contextlib import suppress
from itertools import chain, count

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Archive
from knobdeck.devices.port_hints import unsupported_among
from knobdeck.midi.hub import Hub
from knobdeck.midi.names import fitting, resolve
from knobdeck.midi.ports import PortList, identity_of, without
from knobdeck.midi.system import SystemBackend
from knobdeck.sharing.custodies import Sharing
from knobdeck.sharing.overhearing import Overhearing
from knobdeck.storage.config import Config, DeviceConfig, load_config, remember_device
from knobdeck.storage.history import History
from knobdeck.storage.recovery import Recovery
from knobdeck.studio.hotplug import Hotplug
from knobdeck.studio.locator import Locator, Problem
from knobdeck.studio.roster import Roster
from knobdeck.support.folders import Folders
from knobdeck.support.tasks import uninterrupted
from protocols.catalog import MODELS, find_entry
from protocols.catalog.unsupported import Unsupported
from protocols.kit.errors import DeviceError, KnobdeckError, UsageError, an
from protocols.kit.kinds import find_kind

WATCH_SECONDS = 1.0
_RETRY_EVERY = 5
# The ports of one device appear one after another.
_PLUGGING_SECONDS = 0.3


class Studio:
    def __init__(
        self,
        backend: SystemBackend,
        folders: Folders,
        *,
        read_only: bool = False,
        locks: bool = True,
        busy_timeout: float | None = None,
        config: Config | None = None,
    ) -> None:
        config = config or load_config(folders.config_file)
        self.folders, self.read_only = folders, read_only
        self.hub = Hub(backend)
        self.sharing = Sharing(
            folders.data / "locks" if locks else None,
            config.busy_timeout_s if busy_timeout is None else busy_timeout,
        )
        self.overhearing = Overhearing(lambda: self.sharing.folder)
        self.hub.traffic.connect(self.overhearing.tell)
        self.history = History(folders.data / "history")
        self.recovery = Recovery(
            folders.data / "recovery", self.history, lambda: self.sharing.folder
        )
        self.system_error: KnobdeckError | None = None
        self.has_scanned = False
        archive = Archive(
            self.history, self.recovery, folders.data / "arrangements", folders.data / "copies"
        )
        self._roster = Roster(self.hub, archive, self.sharing, read_only)
        self._locator = Locator(self.hub, self._roster, self.sharing, config)
        self._hotplug = Hotplug(self.hub, self._roster, self._locator)
        self._scanning = asyncio.Lock()
        self.changed = self._roster.changed

    @property
    def devices(self) -> list[Device]:
        """Offline ones too."""
        return list(self._roster.devices)

    @property
    def config(self) -> Config:
        return self._locator.config

    @property
    def ports(self) -> PortList:
        return self.hub.ports

    @property
    def problems(self) -> list[Problem]:
        return self._locator.problems

    @property
    def untried(self) -> list[KnobdeckError]:
        """Why some sockets, which may lead to a device, could not be probed."""
        return list({str(each): each for each in self._locator.refusals.values()}.values())

    @property
    def unsupported(self) -> dict[Unsupported, PortList]:
        """Models that are plugged in, but known only by name."""
        return unsupported_among(self.ports)

    @property
    def echoing(self) -> list[str]:
        """The inputs on which a probe has come back."""
        return [port for port in self.ports.inputs if identity_of(port) in self._locator.echoing]

    async def __aenter__(self) -> "Studio":
        return self

    async def __aexit__(self, *_: object) -> None:
        await uninterrupted(self.close())

    async def close(self) -> None:
        await asyncio.gather(*(device.presence.close() for device in self.devices))
        self.overhearing.close()
        await self.hub.backend.close()

    async def scan(self) -> list[Device]:
        """Look on every port; returns the devices that are online."""
        async with self._scanning:
            try:
                await self._search(await self.list_ports())
            finally:
                self.has_scanned = True
                self.changed.emit(None)
        return self._roster.online()

    async def connect(
        self, device: str, *, input: str | None = None, output: str | None = None
    ) -> Device:
        """By model id or config name. It is found unaided unless both ports are given."""
        config = self.config.device(device)
        name, model = device.strip().lower(), config.model
        any_unit = name in (model.id, config.name)
        async with self._scanning:
            ports = await self.list_ports()
            if config.kind and config.output is None:
                config = self._added_by_hand(name, config, output)
            if (input, output) != (None, None):
                config = config.on_ports(input, output)
            if config.output is not None:
                return await self._locator.connect_by_hand(config)
            await self._hotplug.sort_out_twins()
            await self._locator.search([config.entry], ports, usb_is_enough=any_unit)
        units = [unit for unit in self._roster.online(model) if any_unit or unit.name == name]
        troubles = [problem.error for problem in self.problems if problem.model is model]
        if len(units) > 1:
            listed = ", ".join(f"{unit.name} on {unit.output!r}" for unit in units)
            raise UsageError(f"Several {model.name} are connected: {listed}. Name one of them.")
        if units:
            return units[0]
        if trouble := next(iter(troubles), self._locator.refusals.get(config.entry)):
            raise trouble
        raise DeviceError(
            f"No {model.name}{'' if any_unit else f' called {name}'} was found. Check its power "
            "and cables, see the ports with `knobdeck devices`, or give --in and --out."
        )

    def _added_by_hand(self, name: str, asked: DeviceConfig, output: str | None) -> DeviceConfig:
        """A model's id, or a kind, stands for the only such device of the config."""

        def leads_to(wanted: str) -> set[str]:
            return set(chain(*fitting(wanted, self.ports.outputs, self.hub.backend.api)))

        name = name.partition("@")[0]
        is_own_name = name in self.config.devices and Config().lookup(name) is None
        known = [
            each
            for each in self.config.devices.values()
            if each.entry is asked.entry
            and not is_own_name
            and each.output is not None
            and asked.given_kind in (None, each.kind)
            and ("@" not in asked.name or each.channel == asked.channel)
            and (output is None or leads_to(output) & leads_to(each.output))
        ]
        if len(known) > 1:
            names = ", ".join(each.name for each in known)
            raise UsageError(f"Several {asked.entry.name} are in the config: {names}. Name one.")
        if not known and output is None:
            kinds = ", ".join(kind.id for kind in asked.entry.kinds)
            raise DeviceError(
                f"No scan can find {an(asked.entry.name)}. Add it on the screen or in the config, "
                f"or give --in and --out, and call it KIND@CHANNEL. The kinds: {kinds}."
            )
        return known[0] if known else asked

    async def port(self, wanted: str, direction: str) -> str:
        """The "input" or "output" meant by a name, or by part of one."""
        ports = await self.list_ports()
        names = ports.inputs if direction == "input" else ports.outputs
        return resolve(wanted, names, direction, self.hub.backend.api)

    async def add(
        self,
        name: str,
        model_id: str,
        input: str | None,
        output: str,
        *,
        kind: str | None = None,
        channel: int = 1,
    ) -> Device:
        """Connect on these ports, and keep them in the config under this name.

        `kind` and `channel` are for a model that has kinds.
        """
        entry = find_entry(model_id)
        if (kind is not None or channel != 1) and not entry.kinds:
            raise UsageError(f"The {entry.name} is given no kind and no channel.")
        if type(channel) is not int or not 1 <= channel <= 16:
            raise UsageError(f"The channel must be 1-16, not {channel!r}.")
        given = None if kind is None else find_kind(entry.kinds, str(kind))
        config = DeviceConfig(name.strip().lower(), entry, given_kind=given, channel=channel)
        config = config.on_ports(input, output)
        self.config.check_new_name(config.name)
        async with self._scanning:
            await self.list_ports()
            device = await self._locator.connect_by_hand(config)
        self._locator.config = remember_device(self.folders.config_file, config)
        device.config, device.name = config, config.name
        self.changed.emit(None)
        return device

    async def watch(self) -> None:
        """Scan, then follow plugging and unplugging until cancelled. Only new ports are probed."""
        with suppress(KnobdeckError):
            await self.scan()
        probed = self.ports
        for round_number in count(1):
            await self._hotplug.close_idle_ports()
            await asyncio.sleep(WATCH_SECONDS * (_RETRY_EVERY if self.system_error else 1))
            async with self._scanning:
                with suppress(KnobdeckError):
                    if without(await self.list_ports(), probed) != PortList():
                        await asyncio.sleep(_PLUGGING_SECONDS)
                        await self._search(without(await self.list_ports(), probed))
                    await self._hotplug.retry(troubled_too=round_number % _RETRY_EVERY == 0)
                probed = self.ports

    async def list_ports(self) -> PortList:
        """Devices whose ports are gone go offline."""
        before = (self.ports, str(self.system_error))
        try:
            await self.hub.list_ports()
            self.system_error = None
        except KnobdeckError as error:
            self.system_error = error
        await self._hotplug.follow(self.system_error)
        if before != (self.ports, str(self.system_error)):
            self.changed.emit(None)
        if self.system_error:
            raise self.system_error
        return self.ports

    async def _search(self, among: PortList) -> None:
        await self._hotplug.sort_out_twins()
        await self._locator.search(MODELS.entries, among)
