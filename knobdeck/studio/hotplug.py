"""What becomes of the devices that we know when ports come, go, fall silent or lie idle."""

import asyncio
from contextlib import suppress

from knobdeck.devices.device import Device
from knobdeck.midi.hub import Hub
from knobdeck.midi.limits import is_exclusive
from knobdeck.midi.ports import PortList, find, identity_of, joined, still_listed
from knobdeck.studio.locator import Locator
from knobdeck.studio.roster import MOVED, SILENT, UNPLUGGED, Roster
from knobdeck.support.tasks import all_finished
from protocols.catalog import MODELS
from protocols.kit.errors import DeviceError, KnobdeckError
from protocols.kit.model import Model

_IDLE_SECONDS = 5.0


class Hotplug:
    def __init__(self, hub: Hub, roster: Roster, locator: Locator) -> None:
        self._hub, self._roster, self._locator = hub, roster, locator
        self._other_routes: list[tuple[Model, PortList]] = []
        """Of devices that have lost the one in use."""

    async def follow(self, system_error: KnobdeckError | None) -> None:
        """After each listing."""
        ports = self._hub.ports
        for device in self._roster.online():
            source, output = find(device.input, ports.inputs), find(device.output, ports.outputs)
            if output and (source or not device.input):
                device.presence.input, device.presence.output = source or "", output
                device.presence.routes = still_listed(device.presence.routes, ports)
            elif not self._has_twins_in_new_order(device):
                self._hub.doubt_inputs(device.input)
                if all(others := still_listed(device.presence.routes, ports)):
                    self._other_routes.append((device.model, others))
                await device.presence.detach(UNPLUGGED, error=str(system_error or ""))

    async def sort_out_twins(self) -> None:
        """Ports that differ only in their order tell nothing once a twin has come or gone.

        What is open still leads to the same unit, so its transfer may end before it is asked.
        """

        async def let_go(device: Device) -> None:
            with suppress(DeviceError):
                async with device.presence.turn() as connection:
                    if device.config.needs_input:
                        await connection.prove()
                    await device.presence.detach(MOVED)
            if device.online:
                await device.presence.detach(UNPLUGGED)

        await all_finished(map(let_go, filter(self._has_twins_in_new_order, self._roster.online())))

    async def retry(self, troubled_too: bool) -> None:
        """Reopen the ports of devices that fell silent: a quick replug leaves them dead."""
        again, self._other_routes = self._other_routes, []
        again += [(p.model, p.ports) for p in self._locator.problems] if troubled_too else []
        for device in self._roster.devices:
            fell_silent = (
                device.online and device.presence.went_silent and not device.turns.is_taken
            )
            if fell_silent:
                self._hub.doubt_inputs(device.input)
                await device.presence.detach(SILENT)
            still_silent = not device.online and device.presence.offline_reason == SILENT
            if fell_silent or (troubled_too and still_silent):
                again.append((device.model, device.presence.routes))
        await all_finished(
            self._locator.search(
                [MODELS.entry(model.id)], joined(*(ports for m, ports in again if m is model))
            )
            for model in dict(again)
        )

    async def close_idle_ports(self) -> None:
        """On WinMM an open port is lost to other programs; on JACK it is woken every period."""
        api, now = self._hub.backend.api, asyncio.get_running_loop().time()
        for device in self._roster.online():
            if is_exclusive(api) and device.presence.used_at is None:
                await device.presence.rest(input_too=True)
            elif api == "jack" and (
                device.presence.used_at is None or now - device.presence.used_at > _IDLE_SECONDS
            ):
                await device.presence.rest(input_too=False)

    def _has_twins_in_new_order(self, device: Device) -> bool:
        own = identity_of(device.output)
        listed = [identity_of(port) for port in self._hub.ports.outputs]
        return own not in listed and own._replace(copy="") in (i._replace(copy="") for i in listed)
