"""Open ports, the link over them and the driver on that link."""

from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from knobdeck.devices.port_hints import bears_name
from knobdeck.midi.hub import Hub, SharedInput, SharedOutput
from knobdeck.midi.link import PortLink
from knobdeck.midi.ports import PortList
from knobdeck.storage.config import DeviceConfig
from knobdeck.support.tasks import uninterrupted
from protocols.kit.driver import Driver, Identity
from protocols.kit.emulator import DIN_BYTE_SECONDS
from protocols.kit.errors import DeviceError, an
from protocols.kit.model import Model


class Found(NamedTuple):
    """A route on which a model has answered."""

    model: Model
    input: str
    output: str
    identity: Identity

    @property
    def ports(self) -> PortList:
        return PortList((self.input,) if self.input else (), (self.output,))


def _refusal(found: Found, read_only: bool) -> str:
    model = found.model
    if read_only:
        return f"{model.name} was not changed: knobdeck is read-only."
    if model.ports.name_decides and not bears_name(model, found.output):
        return (
            f"Nothing is written on {found.output!r}: only its port's name tells {an(model.name)} "
            "from a sister with other settings. Connect it straight by USB."
        )
    return ""


@dataclass
class Connection:
    found: Found
    link: PortLink
    driver: Driver
    _ends: tuple[SharedInput, SharedOutput]
    _ports: AsyncExitStack
    _is_resting: bool = False

    @classmethod
    async def open(
        cls, hub: Hub, found: Found, config: DeviceConfig, read_only: bool
    ) -> "Connection":
        model, timing = found.model, found.model.timing
        if config.gap_ms is not None:
            timing = replace(timing, gap=config.gap_ms / 1000)
        if config.timeout_ms is not None:
            timing = replace(timing, timeout=config.timeout_ms / 1000)
        on_usb = bears_name(model, found.output)
        byte_seconds = DIN_BYTE_SECONDS if model.ports.din and not on_usb else 0.0
        async with AsyncExitStack() as ports:
            output = await ports.enter_async_context(hub.output(found.output))
            source = await ports.enter_async_context(hub.input(found.input))
            refusal = _refusal(found, read_only)
            link = PortLink(
                model.name, source, output, timing, byte_seconds=byte_seconds, refusal=refusal
            )
            driver = model.driver(link, found.identity)
            return cls(found, link, driver, (source, output), ports.pop_all())

    async def rest(self, *, input_too: bool) -> None:
        """Close the output until `wake`."""
        self._is_resting = True
        await self.link.drain()
        for end in self._ends if input_too else self._ends[1:]:
            await uninterrupted(end.close_unless_more_than(1))

    async def wake(self) -> None:
        for end in self._ends if self._is_resting else ():
            await end.be_live()
        self._is_resting = False

    async def prove(self) -> None:
        """Raise NoReplyError unless the device answers one small read."""
        model = self.found.model
        areas = (model.globals, *model.areas)
        area = next(each for each in areas if each.readable and each.layout.addresses)
        await self.driver.read(area, {min(area.layout.addresses)})

    async def close(self, reason: str, *, politely: bool) -> None:
        if politely:
            self.link.stop_waiting()
            with suppress(DeviceError):
                await self.wake()
                await self.driver.close()
                await self.link.drain()
        self.link.fail(reason)
        await self._ports.aclose()
