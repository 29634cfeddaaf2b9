"""The devices met so far: gives each a name, and knows one again when it comes back."""

from contextlib import suppress
from dataclasses import replace

from knobdeck.devices.connection import Connection, Found
from knobdeck.devices.device import Device
from knobdeck.devices.memory import Archive
from knobdeck.midi.hub import Hub
from knobdeck.midi.ports import PortList, identity_of, joined
from knobdeck.sharing.custodies import Sharing
from knobdeck.storage.config import DeviceConfig
from knobdeck.studio.routes import is_one_unit, may_be_one_unit
from knobdeck.support.signals import Signal
from knobdeck.support.tasks import uninterrupted
from protocols.catalog import MODELS, Entry
from protocols.kit.errors import DeviceError
from protocols.kit.model import Model

UNPLUGGED, SILENT, MOVED = "unplugged", "not answering", "changing ports"


class Roster:
    def __init__(self, hub: Hub, archive: Archive, sharing: Sharing, read_only: bool) -> None:
        self.devices: list[Device] = []
        self.changed: Signal[None] = Signal()
        self._hub, self._archive, self._read_only = hub, archive, read_only
        self._sharing = sharing

    def online(self, model: Model | Entry | None = None) -> list[Device]:
        return [u for u in self.devices if u.online and (model is None or u.model.id == model.id)]

    def ports_of(self, entry: Entry) -> PortList:
        return joined(*(unit.presence.routes for unit in self.online(entry)))

    async def attach(self, found: Found, config: DeviceConfig, *, proven: bool = True) -> Device:
        if config.device_id is not None:
            found = found._replace(identity=replace(found.identity, device_id=config.device_id))
        if proven and (device := await self._reached_already(found)):
            device.presence.routes = joined(device.presence.routes, found.ports)
            return device
        connection = await Connection.open(self._hub, found, config, self._read_only)
        if not proven and config.needs_input:
            try:
                await connection.prove()
            except BaseException:
                await uninterrupted(connection.close("", politely=False))
                raise
        device = self._returning(found, config) or self._enrol(config)
        await device.attach(connection)
        return device

    async def _reached_already(self, found: Found) -> Device | None:
        for unit in self.online(found.model):
            if unit.online and may_be_one_unit(found, unit.presence.found):
                # If its ports cannot be used, it cannot be written to by two routes either.
                with suppress(DeviceError):
                    async with unit.presence.turn():
                        if await is_one_unit(self._hub, found, unit.presence.found):
                            return unit
        return None

    def _returning(self, found: Found, config: DeviceConfig) -> Device | None:
        here = identity_of(found.output)

        def was_here(unit: Device) -> bool:
            return any(
                identity_of(port).lasting == here.lasting for port in unit.presence.routes.outputs
            )

        away = [
            unit
            for unit in self.devices
            if not unit.online
            and (unit.model, unit.config.name) == (found.model, config.name)
            and (config.output or was_here(unit))
        ]
        return max(
            away,
            key=lambda unit: (
                unit.presence.offline_reason == MOVED,
                identity_of(unit.output) == here,
            ),
            default=None,
        )

    def _enrol(self, config: DeviceConfig) -> Device:
        device = Device(config, self._archive, self._sharing.of(config.model.id), self._read_only)
        device.presence.changed.connect(lambda _: self.changed.emit(None))
        # The replies to its last holder must have passed before we ask anything.
        device.custody.passed.connect(lambda _: self._hub.backend.catch_up())
        device.owner.awaited.connect(lambda kind: self._hub.backend.await_owner(device.input, kind))
        self.devices.append(device)
        twins = [unit for unit in self.devices if unit.config.name == config.name]
        for number, twin in enumerate(twins if len(twins) > 1 else (), 1):
            twin.name = f"{config.name}-{number}"
        self.devices.sort(key=lambda unit: MODELS.position(unit.model))
        return device
