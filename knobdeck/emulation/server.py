"""Puts emulators on real ports, for other programs to talk to."""

from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from copy import deepcopy

from knobdeck.emulation.wire import Faults, Wire
from knobdeck.midi.backend import Output
from knobdeck.midi.system import SystemBackend
from protocols.errors import DeviceError
from protocols.model import Model


def _wire(model: Model, faults: Faults, outputs: list[Output]) -> Wire:
    pending = bytearray()

    def send(fragment: bytes) -> None:
        # RtMidi takes whole messages only.
        if len(fragment) == 1 and fragment[0] >= 0xF8:
            message = fragment
        else:
            pending.extend(byte for byte in fragment if byte < 0xF8)
            if pending[:1] == b"\xf0" and pending[-1] != 0xF7:
                return
            message = bytes(pending)
            pending.clear()
        for output in outputs:
            with suppress(DeviceError):
                output.send(message)

    return Wire(model.emulator(), send, deepcopy(faults))


@asynccontextmanager
async def serve(
    models: Sequence[Model], api: str | None = None, faults: Faults | None = None
) -> AsyncIterator[list[str]]:
    """Gives a line about each emulator once all of them are listening."""
    backend, lines = SystemBackend(api), []
    async with AsyncExitStack() as stack:
        stack.push_async_callback(backend.close)
        for model in models:
            outputs: list[Output] = []
            wire = _wire(model, faults or Faults(), outputs)
            ports = wire.emulator.ports
            request, reply = ports.outputs[ports.request], ports.inputs[ports.reply]
            outputs.append(await backend.open_output(reply, ports.client))
            stack.push_async_callback(outputs[0].close)
            stack.callback(wire.cut)
            listener = await backend.open_input(request, wire.receive, ports.client)
            stack.push_async_callback(listener.close)
            lines.append(f"{model.id} on {request}")
        yield lines
