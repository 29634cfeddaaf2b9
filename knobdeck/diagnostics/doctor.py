"""Checks the MIDI system, the ports and the devices, and names a remedy for each fault."""

import asyncio
from itertools import chain

from knobdeck.devices.device import Device
from knobdeck.midi.limits import bridge_limit
from knobdeck.midi.ports import find
from knobdeck.midi.system_errors import MidiSystemError, PortBusyError, ShortMessagesError
from knobdeck.studio.studio import Studio
from knobdeck.support.text import count
from protocols.catalog import MODELS
from protocols.kit.errors import DeviceError, KnobdeckError, NoReplyError
from protocols.kit.records import record

OK, NOTE, FAULT = "ok", "note", "fault"
_CLOSE_IT = "Close that program. On Linux, `fuser -v /dev/snd/*` shows who has the port."
_AVOID_THE_BRIDGE = "Use --api alsa. It works beside a running JACK server and a2jmidid."
_BREAK_THE_LOOP = (
    "Unplug the cable that leads from OUT back to IN, or switch thru off on the device or patch "
    "bay. knobdeck ignores its own echo, but other programs may loop."
)
_WAKE_IT = (
    "Switch it off and on. On DIN, both cables are needed: its OUT to IN, its IN to OUT. "
    "If it is there but ignores the probe, give its ports by hand with --in and --out."
)


@record()
class Finding:
    level: str
    cause: str
    """A fixed word for scripts."""
    text: str
    remedy: str = ""


def finding_for(error: KnobdeckError) -> Finding:
    if isinstance(error, MidiSystemError):
        return Finding(FAULT, error.cause, error.problem, error.remedy)
    if isinstance(error, ShortMessagesError):
        return Finding(FAULT, "short-messages", str(error), _AVOID_THE_BRIDGE)
    if isinstance(error, PortBusyError):
        return Finding(FAULT, "busy-port", str(error), _CLOSE_IT)
    if isinstance(error, NoReplyError) and error.only_echo:
        return Finding(FAULT, "loopback", str(error), _BREAK_THE_LOOP)
    if isinstance(error, NoReplyError):
        return Finding(FAULT, "silent-device", str(error), _WAKE_IT)
    return Finding(FAULT, "missing-device", str(error), _WAKE_IT)


async def _try_reading(device: Device) -> list[Finding]:
    """A probe is short, and gets through where requests do not."""
    try:
        async with device.presence.turn() as connection:
            await connection.prove()
    except DeviceError as error:
        return [finding_for(error)]
    findings = [Finding(OK, "device", f"{device.name} answers on {device.input!r}.")]
    if largest := bridge_limit(device.output):
        text = f"{device.name} is behind a2jmidid, which drops messages over {largest} bytes."
        findings.append(Finding(NOTE, "short-messages", text, _AVOID_THE_BRIDGE))
    return findings


async def examine(studio: Studio) -> list[Finding]:
    try:
        devices = await studio.scan()
    except DeviceError as error:
        return [finding_for(error)]
    ports = studio.ports
    sides = f"{count(len(ports.inputs), 'input')} and {count(len(ports.outputs), 'output')}"
    findings = [Finding(OK, "midi-system", f"{studio.hub.backend.name} works, with {sides}.")]
    findings += chain(*await asyncio.gather(*map(_try_reading, devices)))
    findings += [finding_for(problem.error) for problem in studio.problems]
    findings += [
        Finding(FAULT, "broken-driver", text, "Mend or remove it.") for text in MODELS.problems
    ]
    findings += [finding_for(refusal) for refusal in studio.untried]
    findings += [Finding(NOTE, "unsupported", m.verdict, m.how_to_help) for m in studio.unsupported]
    for port in sorted(studio.echoing):
        level = (
            NOTE if any(find(port, device.presence.routes.inputs) for device in devices) else FAULT
        )
        findings.append(
            Finding(level, "loopback", f"What we send comes back on {port!r}.", _BREAK_THE_LOOP)
        )
    if all(finding.cause == "midi-system" for finding in findings):
        findings.append(Finding(FAULT, "no-device", "No device answered on any port.", _WAKE_IT))
    return list(dict.fromkeys(findings))
