"""Puts one device through reads and one write, and records all that passes for a bug report."""

import asyncio
import platform
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from importlib.metadata import version
from itertools import pairwise
from statistics import median
from typing import Any

from knobdeck.devices.device import Device
from knobdeck.midi.hub import Traffic
from knobdeck.midi.ports import PortList
from knobdeck.presets.preset import Preset
from knobdeck.studio.studio import Studio
from knobdeck.support.tasks import uninterrupted
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import KnobdeckError, UsageError
from protocols.kit.finding import IDENTITY_REQUEST
from protocols.kit.parameters import Confidence, Image, differing
from protocols.kit.values import Scale

FORMAT = 1
_GREETING_SECONDS = 1.0
Step = dict[str, Any]


def _content(preset: Preset) -> dict[str, Any]:
    data = bytes(preset.image[address] for address in sorted(preset.image))
    return {"whole": preset.is_whole, "bytes": data.hex(), "values": preset.values()}


class Trial:
    def __init__(self, studio: Studio) -> None:
        self.steps: list[Step] = []
        self.device: Device | None = None
        self._studio = studio
        self._now = asyncio.get_running_loop().time
        self._start = self._now()
        self._traffic: list[list[Any]] = []
        studio.hub.traffic.connect(self._record)

    def _record(self, traffic: Traffic) -> None:
        direction = "out" if traffic.outgoing else "in"
        moment = round(self._now() - self._start, 4)
        self._traffic.append([moment, direction, traffic.port, traffic.message.hex(" ")])

    async def _step(self, name: str, work: Callable[[], Awaitable[Any]]) -> KnobdeckError | None:
        """A failure is a result too."""
        step: Step = {"name": name}
        self.steps.append(step)
        start, first, failure = self._now(), len(self._traffic), None
        try:
            step["result"] = await work()
        except KnobdeckError as error:
            step["error"], failure = str(error), error
        traffic = self._traffic[first:]
        waits = [b[0] - a[0] for a, b in pairwise(traffic) if (a[1], b[1]) == ("out", "in")]
        step["seconds"] = round(self._now() - start, 3)
        step["reply_ms"] = round(1000 * median(waits), 1) if waits else None
        return failure

    async def connect(self, connecting: Awaitable[Device]) -> KnobdeckError | None:
        async def work() -> dict[str, Any]:
            self.device = await connecting
            return {
                "firmware": self.device.firmware,
                "device_id": self.device.presence.identity.device_id,
            }

        return await self._step("connect", work)

    async def greet(self, name: str, ports: PortList) -> None:
        """Asks a model that we do not know who it is, which is all that is safe to ask."""

        async def work() -> None:
            async with AsyncExitStack() as stack:
                for port in ports.inputs:
                    await stack.enter_async_context(self._studio.hub.input(port))
                output = await stack.enter_async_context(self._studio.hub.output(ports.outputs[0]))
                output.send(IDENTITY_REQUEST)
                await asyncio.sleep(_GREETING_SECONDS)

        await self._step(f"identify {name}", work)

    async def run(self, device: Device, may_write: bool) -> None:
        """Reading a slot through the working preset counts as writing."""
        model, slots = device.model, [area for area in device.model.slots if area.in_backup]
        guarded = [area for area in slots if area.protection is Protection.GUARDED][:1]
        others = {area.kind: area for area in reversed(model.areas) if area.kind != "slot"}
        for area in dict.fromkeys([*reversed(others.values()), *slots[:1], *guarded, *slots[-1:]]):
            can_be_asked = area.readable and device.is_verified(area)
            if can_be_asked and area.layout.addresses and (may_write or not area.read_by_recall):
                await self._step(f"read {area.key}", partial(self._read, device, area))
        # With nothing to read back, a write could neither be checked nor undone.
        if may_write and device.is_verified(model.working):
            area = model.working if model.working.readable else slots[-1]
            await self._step(f"write and undo in {area.key}", lambda: self._write(device, area))

    async def _read(self, device: Device, area: Area) -> dict[str, Any]:
        return _content(await device.read(area))

    async def _write(self, device: Device, area: Area) -> dict[str, Any]:
        """The bytes that move show whether a value, a doubtful one if any, is where we say."""
        before = await device.read(area)
        raws = {
            p: raw
            for p, raw in before.raws().items()
            if isinstance(p.type, Scale) and p.type.allows(raw)
        }
        if not raws:
            raise UsageError("It reported no value that could be changed.")
        parameter = max(
            raws, key=lambda p: (p.confidence is Confidence.INFERRED, p is device.model.marker)
        )
        assert isinstance(parameter.type, Scale)
        raw = next(each for each in parameter.type.raws if each != raws[parameter])
        after: Image = {}
        try:
            report = await device.set({parameter.id: parameter.type.export(raw)}, slot=area.slot)
            after = (await device.read(area)).image
        finally:
            undone = await uninterrupted(device.write(before, area, reason=None))
        report.raise_if_failed()
        undone.raise_if_failed()
        return {
            "parameter": parameter.id,
            "expected_at": [f"{address:04X}" for address in parameter.field.addresses],
            "moved": [f"{address:04X}" for address in sorted(differing(after, before.image))],
        }

    def report(self, model_id: str | None, may_write: bool) -> dict[str, Any]:
        """It names no user, host or path."""
        ports, device = self._studio.ports, self.device
        return {
            "format": FORMAT,
            "knobdeck": version("knobdeck"),
            "system": f"{platform.system()} {platform.machine()}",
            "python": platform.python_version(),
            "api": self._studio.hub.backend.name,
            "ports": {"inputs": ports.inputs, "outputs": ports.outputs},
            "model": model_id,
            "in": device and device.input,
            "out": device and device.output,
            "details": device and device.presence.details,
            "may_write": may_write,
            "steps": self.steps,
            "traffic": self._traffic,
        }
