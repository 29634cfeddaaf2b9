"""The doctor and monitor commands."""

import asyncio
import json
import sys
from contextlib import AsyncExitStack, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from knobdeck import DeviceError, KnobdeckError, Studio, UsageError
from knobdeck.diagnostics import monitor as monitoring
from knobdeck.diagnostics.bug_report import Step, Trial
from knobdeck.diagnostics.doctor import FAULT, NOTE, OK, Finding, examine, finding_for
from knobdeck.support.tasks import cancel_and_wait
from knobdeck.support.whole_files import write_whole
from tui.commands import console
from tui.commands.options import OptionalDevice, Options
from tui.commands.running import runs_async

_CONSENT = "May it change one value and put it back, and borrow the working preset to read slots?"


def _finding_of(step: Step) -> Finding:
    if "error" in step:
        return Finding(FAULT, "step-failed", f"{step['name']}: {step['error']}")
    result = step["result"]
    if not result.get("whole", True):
        return Finding(NOTE, "partial-reply", f"{step['name']}: less came than we expect.")
    if not set(result.get("moved", ())) <= set(result.get("expected_at", ())):
        return Finding(FAULT, "wrong-map", f"{step['name']}: other bytes moved than we expect.")
    reply = f", replies in {step['reply_ms']} ms" if step["reply_ms"] is not None else ""
    return Finding(OK, "step", f"{step['name']}: {step['seconds']} s{reply}.")


async def _try_device(
    studio: Studio, name: str, options: Options, report: Path | None
) -> list[Finding]:
    model, trial, may_write = studio.config.model_of(name), Trial(studio), False
    try:
        failure = await trial.connect(options.connect(studio, name))
        if isinstance(failure, UsageError):
            raise failure
        if failure or trial.device is None:
            return [finding_for(failure or DeviceError())]
        if not trial.device.is_verified(model.working):
            kind = trial.device.config.kind
            silent = f"The {trial.device.title} answers no request, so only its ports were tried."
            return [Finding(NOTE, "no-answers", silent, kind.preparation if kind else "")]
        if not options.read_only:
            may_write = options.yes or (console.has_terminal() and await console.agrees(_CONSENT))
        trial.device.progress.connect(console.show_progress)
        await trial.run(trial.device, may_write)
    finally:
        if report:
            write_whole(report, json.dumps(trial.report(model.id, may_write), indent=1).encode())
            console.warn(
                f"Saved {report}. It holds the presets that were read, and the port names."
            )
    unwritten = [
        Finding(NOTE, "no-write", "No write was tried; --yes allows one, which is undone.")
    ]
    return [*map(_finding_of, trial.steps), *([] if may_write else unwritten)]


async def _examine(studio: Studio, report: Path | None) -> list[Finding]:
    findings = await examine(studio)
    if report:
        if not studio.unsupported:
            raise UsageError("--report needs a DEVICE, unless an unsupported model is plugged in.")
        trial = Trial(studio)
        for model, ports in studio.unsupported.items():
            await trial.greet(f"{model.maker} {model.name}", ports)
        write_whole(report, json.dumps(trial.report(None, False), indent=1).encode())
        console.warn(f"Saved {report}. It holds the port names, and what those models answered.")
    return findings


@runs_async
async def doctor(
    options: Options,
    device: OptionalDevice = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save DEVICE's timings and raw traffic.")
    ] = None,
) -> None:
    """Find out why MIDI or a device does not work, and what to do."""
    if device is None and (options.input or options.output):
        raise UsageError("--in and --out need a DEVICE.")
    async with options.studio(device or "") as studio:
        findings = await (
            _try_device(studio, device, options, report) if device else _examine(studio, report)
        )
    if options.json:
        console.say_json({"findings": [asdict(finding) for finding in findings]})
    for finding in [] if options.json else findings:
        console.say(f"{finding.level:6}{finding.text}")
        if finding.remedy:
            console.say(f"      {finding.remedy}")
    if any(finding.level == FAULT for finding in findings):
        raise typer.Exit(DeviceError.exit_status)


def _json_line(line: monitoring.Line) -> str:
    entry = {"time": line.time, "direction": line.direction, "port": line.traffic.port}
    return json.dumps(entry | {"text": line.text, "hex": line.hex(whole=True)})


class _Printer:
    def __init__(self, query: str, as_json: bool) -> None:
        self.paused = False
        self.ended = asyncio.Event()
        self.error: KnobdeckError | None = None
        self._query, self._as_json = query, as_json

    def show(self, line: monitoring.Line) -> None:
        if self.paused or self.ended.is_set() or not line.matches(self._query):
            return
        try:
            if not console.say(_json_line(line) if self._as_json else line.written()):
                self.ended.set()
        except KnobdeckError as error:
            self.error = error
            self.ended.set()

    def toggle(self) -> None:
        if not sys.stdin.readline():
            self.ended.set()
        self.paused = not self.paused
        console.warn("Paused; Enter goes on." if self.paused else "Going on.")


@runs_async
async def monitor(
    options: Options,
    device: OptionalDevice = None,
    query: Annotated[
        str,
        typer.Option("--filter", metavar="WORDS", help="Lines with all of them; -word without."),
    ] = "",
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="At the end, save the latest lines.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", min=0, help="End after this long.")
    ] = None,
) -> None:
    """Print in words what arrives, and what any knobdeck sends. By itself it sends nothing."""
    async with options.studio(device or "") as studio, AsyncExitStack() as stack:
        record, printer = monitoring.Monitor(studio), _Printer(query, options.json)
        record.seen.connect(printer.show)
        record.overhear_others()
        studio.hub.backend.listen_closely()
        await studio.list_ports()
        if save:
            stack.callback(
                lambda: monitoring.save(save, (x for x in record.lines if x.matches(query)))
            )
        if device:
            await options.connect(studio, device)
        elif options.input:
            await stack.enter_async_context(
                studio.hub.input(await studio.port(options.input, "input"))
            )
        else:
            _name_unheard_inputs(studio)
            jobs = (
                _relist(studio),
                monitoring.listen_everywhere(studio, monitoring.MOST_MONITORED),
            )
            tasks = [asyncio.create_task(job) for job in jobs]
            stack.push_async_callback(cancel_and_wait, *tasks)
        if console.has_terminal():
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_reader(sys.stdin, printer.toggle)
            console.warn("Enter pauses, Ctrl-C ends.")
        with suppress(TimeoutError):
            await asyncio.wait_for(printer.ended.wait(), seconds)
    if printer.error:
        raise printer.error


def _name_unheard_inputs(studio: Studio) -> None:
    heard = monitoring.free_to_hear(studio, monitoring.MOST_MONITORED)
    if unheard := ", ".join(repr(port) for port in studio.ports.inputs if port not in heard):
        advice = f"Other programs would be shut out, so these need --in: {unheard}."
        if not heard:
            raise UsageError(f"Choose a DEVICE or an input. {advice}")
        console.warn(advice)


async def _relist(studio: Studio) -> None:
    while True:
        await asyncio.sleep(1)
        with suppress(KnobdeckError):
            await studio.list_ports()
