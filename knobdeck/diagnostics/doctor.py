"""Checks the MIDI system, the ports and the devices, and names a remedy for each fault."""

import asyncio
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from functools import partial

from knobdeck.devices.discovery import PROBE_SECONDS, socket_ports
from knobdeck.devices.studio import Studio
from knobdeck.midi.backend import PortList
from knobdeck.midi.diagnosis import MidiSystemError, PortBusyError
from knobdeck.support.text import count
from protocols.errors import DeviceError, KnobdeckError, NoReplyError
from protocols.model import IDENTITY_REQUEST
from protocols.registry import MODELS

OK, NOTE, FAULT = "ok", "note", "fault"
_CLOSE_IT = "Close that program. `aconnect -l` and `fuser -v /dev/snd/*` show who has the port."
_BREAK_THE_LOOP = (
    "Unplug the cable that leads from OUT back to IN, or switch thru off on the device or patch "
    "bay. knobdeck ignores its own echo, but other programs may loop."
)
_WAKE_IT = (
    "Switch it off and on. On DIN, both cables are needed: its OUT to IN, its IN to OUT. "
    "If it is there but ignores the probe, give its ports by hand with --in and --out."
)


@dataclass(frozen=True)
class Finding:
    level: str
    cause: str
    """A fixed word for scripts."""
    text: str
    remedy: str = ""


def finding_for(error: KnobdeckError) -> Finding:
    if isinstance(error, MidiSystemError):
        return Finding(FAULT, error.cause, error.problem, error.remedy)
    if isinstance(error, PortBusyError):
        return Finding(FAULT, "busy-port", str(error), _CLOSE_IT)
    if isinstance(error, NoReplyError) and error.only_echo:
        return Finding(FAULT, "loopback", str(error), _BREAK_THE_LOOP)
    if isinstance(error, NoReplyError):
        return Finding(FAULT, "silent-device", str(error), _WAKE_IT)
    return Finding(FAULT, "missing-device", str(error), _WAKE_IT)


async def _echoing_inputs(studio: Studio, ports: PortList) -> set[str]:
    echoing: set[str] = set()

    def hear(port: str, message: bytes) -> None:
        if message == IDENTITY_REQUEST:
            echoing.add(port)

    async with AsyncExitStack() as stack:
        for port in ports.inputs:
            with suppress(DeviceError):
                await stack.enter_async_context(studio.hub.input(port, partial(hear, port)))
        for port in ports.outputs:
            with suppress(DeviceError):
                (await stack.enter_async_context(studio.hub.output(port))).send(IDENTITY_REQUEST)
        await asyncio.sleep(PROBE_SECONDS)
    return echoing


async def examine(studio: Studio) -> list[Finding]:
    try:
        devices = await studio.scan()
    except DeviceError as error:
        return [finding_for(error)]
    ports = studio.ports
    sides = f"{count(len(ports.inputs), 'input')} and {count(len(ports.outputs), 'output')}"
    findings = [Finding(OK, "midi-system", f"{studio.hub.backend.name} works, with {sides}.")]
    findings += [Finding(OK, "device", f"{d.name} answers on {d.input!r}.") for d in devices]
    findings += [finding_for(problem.error) for problem in studio.problems]
    findings += [
        Finding(FAULT, "broken-driver", text, "Mend or remove it.") for text in MODELS.problems
    ]
    findings += [finding_for(refusal) for refusal in studio.untried]
    # With no model named, every port but ALSA's own Midi Through counts.
    for port in sorted(await _echoing_inputs(studio, studio.probeable(socket_ports((), ports)))):
        level = NOTE if any(device.input == port for device in devices) else FAULT
        findings.append(
            Finding(level, "loopback", f"What we send comes back on {port!r}.", _BREAK_THE_LOOP)
        )
    if all(finding.cause == "midi-system" for finding in findings):
        findings.append(Finding(FAULT, "no-device", "No device answered on any port.", _WAKE_IT))
    return list(dict.fromkeys(findings))
