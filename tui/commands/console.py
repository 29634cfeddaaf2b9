"""Results to stdout; progress, questions and errors to stderr. All of it as plain text."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from knobdeck import FileError, UsageError
from knobdeck.support.signals import Progress
from knobdeck.support.text import count, printable
from tui.terminal.size import terminal_size

if TYPE_CHECKING:
    from knobdeck import Area, Outcome, Parameter, Report

_MOST_OUTCOMES = 20


def say(line: str = "") -> bool:
    """Returns False as it finds that nobody reads any more. The command's work goes on."""
    return _write(printable(line))


def _write(text: str) -> bool:
    _progress.clear()
    try:
        print(text, flush=True)
    except OSError as error:
        # Or the interpreter would fail on the same text again as it ends.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EIO):
            raise FileError(f"Cannot write the output: {error.strerror}.") from error
        return False
    return True


def warn(line: str) -> None:
    _progress.clear()
    # The terminal may have gone, and a transfer must still end in order.
    with suppress(OSError):
        print(printable(line), file=sys.stderr)


def say_json(document: Any) -> None:
    import json

    _write(json.dumps(document, indent=2))


def say_table(rows: Iterable[Sequence[object]], indent: str = "") -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        say(indent + "  ".join(map(str.ljust, row, widths)).rstrip())


def value_rows(raws: Mapping[Parameter, int]) -> list[tuple[str, str]]:
    return [
        (p.id, p.type.show(raw) + ("" if p.type.allows(raw) else " (outside its list)"))
        for p, raw in raws.items()
    ]


def say_values(raws: Mapping[Parameter, int]) -> None:
    say_table(value_rows(raws))


def say_report(report: Report, as_json: bool, summary: str | None = None) -> None:
    """Every outcome, or with a `summary` that line and the failures. Raises if any failed."""
    from knobdeck import Status

    if as_json:
        say_json(report.as_json())
    else:
        failed = [outcome for outcome in report.outcomes if outcome.status is Status.FAILED]
        areas = {written.area.key: written.area for written in report.writes}
        has_slots = sum(written.area.slot is not None for written in report.writes) > 1
        say_table(
            (*[areas[o.area].label] * has_slots, o.id, _wanted(o, areas[o.area]), _ending(o))
            for o in (failed[:_MOST_OUTCOMES] if summary else report.outcomes)
        )
        if summary and not failed:
            unread = "; the device cannot be read there" if report.status is Status.SENT else ""
            say(f"{summary}: {count(len(report.outcomes), 'change')}, {report.status}{unread}.")
    for note in report.notes:
        warn(note)
    report.raise_if_failed()


def _wanted(outcome: Outcome, area: Area) -> str:
    """A stored number that stands for a measure may not be what was meant, so both are shown."""
    parameter = area.layout.by_id.get(outcome.id)
    if parameter and parameter.type.is_rounded and isinstance(outcome.wanted, int):
        return parameter.type.show(outcome.wanted)
    return _plain(outcome.wanted)


def _ending(outcome: Outcome) -> str:
    is_failed = outcome.status == "failed"
    return f"FAILED, holds {_plain(outcome.held)}" if is_failed else outcome.status


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "On" if value else "Off"
    return "nothing" if value is None else str(value)


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def require_consent_possible(question: str, yes: bool) -> None:
    if not yes and not has_terminal():
        raise UsageError(f"{question} There is no terminal to ask in: add --yes.")


async def agrees(question: str) -> bool:
    """Waits without blocking the loop, so that a signal can still end the command."""
    import asyncio
    import threading

    _progress.clear()
    print(printable(question), "[y/N] ", end="", file=sys.stderr, flush=True)
    loop = asyncio.get_running_loop()
    answers: asyncio.Queue[bytes] = asyncio.Queue()

    def listen() -> None:
        answer = b""
        # A terminal that has gone says no, and a signal may have closed the loop meanwhile.
        with suppress(OSError), open(sys.stdin.fileno(), "rb", 0, closefd=False) as terminal:
            answer = terminal.readline()
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(answers.put_nowait, answer)

    threading.Thread(target=listen, daemon=True).start()
    return (await answers.get()).strip().lower() in (b"y", b"yes")


async def confirm(question: str, yes: bool) -> None:
    require_consent_possible(question, yes)
    if not yes and not await agrees(question):
        raise KeyboardInterrupt


def _meter(progress: Progress, width: int = 20) -> str:
    if not progress.total:
        return ""
    return f"[{'#' * min(width, width * progress.done // progress.total):-<{width}}] "


class _ProgressLine:
    """One line that rewrites itself, drawn only on a terminal and only for slow work."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 0.5
        self._width = 0

    def show(self, progress: Progress | None) -> None:
        if progress is None:
            self.clear()
        elif time.monotonic() >= self._due and sys.stderr.isatty():
            self._due = time.monotonic() + 0.1
            tally = f" {progress.done}/{progress.total}" if progress.total else ""
            self._draw(
                printable(_meter(progress) + progress.label + tally)[: terminal_size()[0] - 1]
            )

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        width, self._width = self._width, len(line)
        try:
            print(f"\r{line:{width}}\r", end="", file=sys.stderr, flush=True)
        except OSError:
            # The terminal has gone; the transfer must still end in order.
            self._width = 0


_progress = _ProgressLine()
show_progress = _progress.show
