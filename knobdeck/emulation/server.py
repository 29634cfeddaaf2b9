"""Puts emulators on real ports, for other programs to talk to."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack, suppress
from copy import deepcopy
from typing import NamedTuple

from knobdeck.emulation.wire import Faults, Wire
from knobdeck.midi.handles import OpenOutput
from knobdeck.midi.names import resolve
from knobdeck.midi.ports import find
from knobdeck.midi.system import SystemBackend
from knobdeck.support.signals import Signal
from protocols.kit.emulator import Emulator
from protocols.kit.errors import DeviceError

_POLL_SECONDS = 0.5


class Unit(NamedTuple):
    name: str
    emulator: Emulator
    buttons: Signal[str]
    """Its owner sends this kind of area by hand."""


class _Served:
    def __init__(self, backend: SystemBackend, unit: Unit, faults: Faults) -> None:
        self.wire = Wire(unit.emulator, self._send, deepcopy(faults))
        unit.buttons.connect(lambda kind: self.wire.from_panel(unit.emulator.send_by_hand(kind)))
        self._backend = backend
        backend.listen_closely()
        self._output: OpenOutput | None = None
        self._pending = bytearray()

    def _send(self, fragment: bytes) -> None:
        # RtMidi takes whole messages only, so what the faults split is joined again.
        if len(fragment) > 1 or fragment[0] < 0xF8:
            self._pending += bytes(byte for byte in fragment if byte < 0xF8)
            if self._pending[0] == 0xF0 and self._pending[-1] != 0xF7:
                return
            fragment, self._pending = bytes(self._pending), bytearray()
        if self._output:
            with suppress(DeviceError):
                self._output.send(fragment)

    async def open(self, stack: AsyncExitStack, request: str, reply: str, client: str = "") -> None:
        """With a `client` name the ports are made; without, they must exist."""
        self._output = await self._backend.open_output(reply, client)
        stack.push_async_callback(self._output.close)
        stack.callback(self.wire.cut)
        listener = await self._backend.open_input(request, self.wire.receive, client)
        stack.push_async_callback(listener.close)


async def serve(
    backend: SystemBackend,
    units: Sequence[Unit],
    faults: Faults,
    ready: Callable[[list[str]], None],
) -> None:
    """On virtual ports, until cancelled."""
    async with AsyncExitStack() as stack:
        lines = []
        for unit in units:
            served = _Served(backend, unit, faults)
            ports = served.wire.emulator.ports
            request = ports.outputs[ports.request]
            await served.open(stack, request, ports.inputs[ports.reply], ports.client)
            lines.append(f"{unit.name} on {request}")
        ready(lines)
        await asyncio.Event().wait()


async def attach(
    backend: SystemBackend,
    unit: Unit,
    faults: Faults,
    ready: Callable[[list[str]], None],
    wanted: tuple[str, str],
) -> None:
    """As the far end of an existing input and output. It keeps its memory while they are away."""
    served, has_run = _Served(backend, unit, faults), False
    while True:
        try:
            ports = await backend.list_ports()
            request = resolve(wanted[0], ports.inputs, "input", backend.api)
            reply = resolve(wanted[1], ports.outputs, "output", backend.api)
            async with AsyncExitStack() as stack:
                await served.open(stack, request, reply)
                has_run = True
                ready([f"{unit.name} on {request}"])
                while find(request, (await backend.list_ports()).inputs):
                    await asyncio.sleep(_POLL_SECONDS)
        except DeviceError:
            if not has_run:
                raise
            await asyncio.sleep(_POLL_SECONDS)
