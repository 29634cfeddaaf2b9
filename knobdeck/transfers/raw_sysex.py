"""Raw SysEx to and from any device, supported or not."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager

from knobdeck.devices.device import Device
from knobdeck.devices.memory import Memory
from knobdeck.devices.port_hints import models_named_by
from knobdeck.files import sysex
from knobdeck.midi.link import LINGER_SECONDS
from knobdeck.midi.ports import find, lock_key
from knobdeck.midi.stream import MessageStream
from knobdeck.presets.preset import Preset
from knobdeck.storage.history import Entry
from knobdeck.studio.studio import Studio
from knobdeck.support.signals import OnProgress, Progress
from knobdeck.support.text import count
from knobdeck.transfers.capture import Capture
from knobdeck.transfers.shipment import Shipment, prepare, prepare_request
from knobdeck.transfers.stakes import assess
from protocols.kit.areas import Area
from protocols.kit.errors import DeviceError, VerifyError
from protocols.kit.model import Model

__all__ = ["prepare", "prepare_request", "receive", "send"]

_CHECK_SECONDS = 0.5
_POLL_SECONDS = 0.1


def _models_on(port: str, devices: Sequence[Device]) -> list[Model]:
    """Those of the devices; with none, any whose name the port bears."""
    return [device.model for device in devices] or models_named_by(port)


@asynccontextmanager
async def _alone(
    studio: Studio, devices: Sequence[Device], models: Sequence[Model], *outputs: str
) -> AsyncIterator[None]:
    """No other task or knobdeck talks to these meanwhile."""
    async with AsyncExitStack() as stack:
        keys = [model.id for model in models] + [lock_key(port) for port in outputs]
        await stack.enter_async_context(studio.sharing.holding(*keys))
        for device in sorted(devices, key=lambda device: device.name):
            await stack.enter_async_context(device.operation())
        yield


async def _keep(studio: Studio, device: Device, areas: Sequence[Area]) -> list[Entry]:
    presets = []
    async with device.operation(*areas):
        with device.progress.steps("Keeping", areas) as steps:
            for area in steps:
                try:
                    known = {} if device.is_verified(area) else device.known(area)
                    presets.append(
                        Preset(device.model, area, known) if known else await device.read(area)
                    )
                except VerifyError:
                    # A slot whose number is in doubt may not exist.
                    if not (area.may_be_silent and area.is_number_doubtful):
                        raise
    return [await asyncio.to_thread(studio.history.keep, p, device.name, "send") for p in presets]


async def send(
    studio: Studio,
    port: str,
    shipment: Shipment,
    progress: OnProgress,
    *,
    gap: float | None = None,
    devices: Sequence[Device] = (),
) -> list[Entry]:
    """What it overwrites on the `devices`, which are on the port, goes to the history first."""
    stakes, kept = assess(studio, port, shipment, devices, gap), []
    memories: dict[Model, Memory] = {}
    async with _alone(studio, devices, [*_models_on(port, devices), *stakes.changed], port):
        for device, areas in stakes.to_keep.items():
            kept += await _keep(studio, device, areas)
        for device in stakes.to_keep:
            # A recall could undo what the device has yet to save.
            await asyncio.sleep(device.custody.seconds_until_saved)
            async with device.operation() as memory:
                memory.foresee(stakes.changed[device.model])
                memories[device.model] = memory

        def gone(step: Progress) -> None:
            for model, meaning in shipment.parcels[step.done - 1].meanings.items():
                if model in memories:
                    memories[model].note_sent(meaning)
            progress(step)

        await _transmit(studio, port, shipment.messages, stakes.intervals, gone, devices)
    return kept


async def _transmit(
    studio: Studio,
    port: str,
    messages: Sequence[bytes],
    intervals: Sequence[float],
    progress: OnProgress,
    devices: Sequence[Device] = (),
) -> None:
    """Returns once the last message has had time to leave, and the device to save it."""
    unchecked = 0.0
    async with studio.hub.output(port) as output:
        for done, (message, seconds) in enumerate(zip(messages, intervals, strict=True), 1):
            try:
                output.send(await _addressed(message, devices))
                progress(Progress("Sending", done, len(messages)))
                steps = math.ceil(seconds / _CHECK_SECONDS)
                for _ in range(steps):
                    await asyncio.sleep(seconds / steps)
                    if (unchecked := unchecked + seconds / steps) >= _CHECK_SECONDS:
                        await _check_port(studio, port)
                        unchecked = 0.0
                if done == len(messages):
                    await asyncio.sleep(LINGER_SECONDS)
                    await _check_port(studio, port)
            except DeviceError as error:
                tally = f"Stopped at message {done} of {len(messages)}"
                raise DeviceError(f"{error} {tally}; not everything was sent.") from None


async def _addressed(message: bytes, devices: Sequence[Device]) -> bytes:
    """A file bears its owner's channel, and a unit on another would ignore it."""
    for device in devices:
        if connection := device.presence.connection:
            message = await connection.driver.addressed(message)
    return message


async def _check_port(studio: Studio, port: str) -> None:
    """Sending to an unplugged device, or through a dead server, raises nothing."""
    await studio.hub.backend.check()
    ports = await studio.list_ports()
    if find(port, (*ports.inputs, *ports.outputs)) is None:
        raise DeviceError(f"{port!r} went away.")


async def _listen(
    capture: Capture, stream: MessageStream, wait: float, idle: float | None, progress: OnProgress
) -> None:
    now = asyncio.get_running_loop().time
    deadline, under_way_until, parts, open_bytes = now() + wait, 0.0, 0, 0
    while len(capture.messages) < sysex.MAX_MESSAGES:
        # A clock, a player or a button must not keep the capture open.
        if capture.parts != parts:
            parts, deadline = capture.parts, now() + (idle or capture.idle_seconds)
        if stream.open_bytes != open_bytes:
            open_bytes = stream.open_bytes
            under_way_until = now() + (idle or capture.idle_seconds) if open_bytes else 0.0
        if (left := max(deadline, under_way_until) - now()) <= 0:
            return
        news = f"Received {count(len(capture.messages), 'message')}; {left:.0f} s for more"
        progress(Progress(news if parts else "Waiting for SysEx"))
        await asyncio.sleep(min(_POLL_SECONDS, idle or _POLL_SECONDS))


async def receive(
    studio: Studio,
    port: str,
    *,
    wait: float,
    progress: OnProgress,
    idle: float | None = None,
    request: tuple[str, Shipment] | None = None,
    devices: Sequence[Device] = (),
    listening: Callable[[], object] = lambda: None,
) -> Capture:
    """Listens `wait` seconds for a dump's first message, and then until it pauses for `idle`.

    Cancelled once something has arrived, it returns that, marked as `interrupted`.
    """
    capture = Capture(request[1].parcels if request else (), _models_on(port, devices))
    alone = _alone(studio, devices, capture.present, *([request[0]] if request else []))
    intervals = assess(studio, *request, devices).intervals if request else []
    faults, cut_off = [], 0
    try:
        async with alone, AsyncExitStack() as stack:
            # Before listening, as finding a unit's channel is no part of its dump.
            capture.requests = [
                each._replace(data=await _addressed(each.data, devices))
                for each in capture.requests
            ]
            source = await stack.enter_async_context(studio.hub.input(port, capture.add))
            before = source.stream.cut_off
            listening()
            try:
                if request:
                    messages = [each.data for each in capture.requests]
                    await _transmit(studio, request[0], messages, intervals, progress)
                await _listen(capture, source.stream, wait, idle, progress)
            finally:
                cut_off = max(0, source.stream.cut_off - before)
            await _check_port(studio, port)
    except asyncio.CancelledError:
        if not capture.parts:
            raise
        capture.interrupted = True
    except DeviceError as error:
        if not capture.parts:
            raise
        faults.append(str(error))
    if not capture.parts and not cut_off:
        what = "dump" if capture.notes or capture.messages else "SysEx"
        silence = f"No {what} arrived on {port!r} in {wait:g} s. Nothing was saved."
        raise DeviceError(" ".join([silence, *capture.notes]))
    if cut_off:
        faults.append(f"{count(cut_off, 'message')} never ended.")
    if len(capture.messages) >= sysex.MAX_MESSAGES:
        faults.append(f"It was cut at {sysex.MAX_MESSAGES:,} messages, the limit.")
        del capture.messages[sysex.MAX_MESSAGES :]
    capture.finish(faults)
    return capture
