"""The screen on awkward terminals, under a real shell, and with bugs planted in it."""

import os
import re
import shlex
import signal
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.processes import KNOBDECK, wait_for
from tests.support.terminal import Terminal
from tests.system.test_ending import demo  # noqa: F401

CRASHING = [sys.executable, "-m", "tests.support.crashing"]
LEAVES = b"\x1b[?1049l\x1b[?25h"
MINILAB = ("--demo", "--device", "minilab1")


@contextmanager
def screen(**options):
    with Terminal(*KNOBDECK, "--demo", **options) as terminal:
        terminal.expect("Master volume")
        yield terminal


def until(terminal, condition):
    wait_for(lambda: terminal.read(0.01) is not None and condition(), "the terminal", 30)


def quits_with_no_edit(terminal):
    """With an edit or a dialog, q would not end it."""
    terminal.type("q")
    assert terminal.wait(20) == 0


def comes_to_rest_at(terminal, columns, rows):
    until(terminal, lambda: terminal.extent == (columns, rows))
    terminal.settle()
    assert terminal.extent == (columns, rows)


def is_restored(terminal):
    while terminal.read(0.05):
        pass
    is_left = terminal.output.rfind(LEAVES) > terminal.output.rfind(b"\x1b[?1049h")
    return is_left and terminal.modes == terminal.first_modes


def test_stray_bytes_and_old_mouse_reports_do_nothing():
    with screen() as terminal:
        terminal.settle()
        terminal.type(b"\xe9")
        for column in range(256):
            os.write(terminal.master, b"\x1b[M#" + bytes([column]) + b"5")
        os.write(terminal.master, b"\xff\xc3\x1b[?1;2c\x1b[99999999u")
        terminal.type("w")
        terminal.expect("Save to a file", 20)
        terminal.type("\x1b")
        quits_with_no_edit(terminal)


@pytest.mark.parametrize(
    ("columns", "rows", "environment", "drawn"),
    [
        (0, 0, {}, (80, 24)),
        (100, 0, {}, (80, 24)),
        (65535, 65535, {}, (80, 24)),
        (0, 0, {"COLUMNS": "90", "LINES": "30"}, (90, 30)),
        (100, 30, {"COLUMNS": "0", "LINES": "99999"}, (100, 30)),
    ],
)
def test_a_size_that_cannot_be_is_not_believed(columns, rows, environment, drawn):
    with screen(columns=columns, rows=rows, environment=environment) as terminal:
        comes_to_rest_at(terminal, *drawn)
        quits_with_no_edit(terminal)


def test_nor_is_one_that_comes_later():
    with screen(columns=100, rows=30) as terminal:
        terminal.settle()
        terminal.type("\x1b[48;0;0;0;0t\x1b[<35;5;5M")
        terminal.expect("Master volume")
        comes_to_rest_at(terminal, 80, 24)
        quits_with_no_edit(terminal)


def test_dragging_the_window_comes_to_rest():
    with screen() as terminal:
        for step in range(60):
            terminal.resize(80 + step, 24 + step % 7)
            terminal.read(0.01)
        terminal.resize(140, 40)
        comes_to_rest_at(terminal, 140, 40)
        quits_with_no_edit(terminal)


def test_without_an_alternate_screen_or_unicode_all_is_drawn_and_then_wiped():
    with screen(environment={"TERM": "vt100", "PYTHONIOENCODING": "ascii"}) as terminal:
        terminal.settle()
        assert terminal.output.isascii() and "\\u" not in terminal.text
        # Only a whole frame comes as lines.
        terminal.type("\x0c")
        terminal.expect("Master volume")
        terminal.settle()
        assert terminal.output.isascii()
        assert max(map(len, re.findall(r"^\|.*\|", terminal.text, re.MULTILINE))) == 80
        quits_with_no_edit(terminal)
        assert is_restored(terminal)
        assert re.search(rb"\x1b\[H\x1b\[J(\x1b\[[?<]\d*[a-z])+\Z", terminal.output)


def test_a_dumb_terminal_is_told_so():
    with Terminal(*KNOBDECK, "--demo", environment={"TERM": "dumb"}) as terminal:
        terminal.expect("TERM is dumb", 20)
        assert terminal.wait() == 2 and b"\x1b" not in terminal.output


def test_the_end_of_input_ends_the_screen_where_no_hangup_signal_does():
    with Terminal("sh", "-c", f"trap '' HUP; exec {shlex.join(KNOBDECK)} --demo") as terminal:
        terminal.expect("Master volume")
        terminal.hang_up()
        assert terminal.wait(20) == 130


def test_a_terminal_left_non_blocking_gets_the_whole_picture():
    start = "import os; os.set_blocking(2, False); from tui.launch import main; main()"
    with Terminal(sys.executable, "-c", start, "--demo", columns=400, rows=150) as terminal:
        terminal.expect("Master volume")
        comes_to_rest_at(terminal, 400, 150)
        quits_with_no_edit(terminal)


@pytest.mark.parametrize("closed", ["<&-", ">&-", "2>&-"])
def test_a_command_runs_with_a_standard_stream_closed(closed):
    line = f"{shlex.join(KNOBDECK)} get se02 name --demo {closed}"
    assert subprocess.run(line, shell=True, capture_output=True).returncode == 0


@pytest.mark.parametrize("place", ["thread", "callback", "task", "app", "reader", "writer"])
def test_a_crash_of_the_screen_puts_everything_back(demo, place):  # noqa: F811
    with Terminal(*CRASHING, place, *MINILAB) as terminal:
        terminal.expect("CC 112")
        terminal.type("[R")
        until(terminal, demo.is_borrowed)
        terminal.process.send_signal(signal.SIGUSR1)
        assert terminal.wait(30) == 70
        assert is_restored(terminal)
        assert b"ZeroDivisionError: planted" in terminal.output.rpartition(LEAVES)[2]
    assert (demo.is_borrowed(), demo.waiting()) == (False, [])


@pytest.mark.parametrize("place", ["thread", "task"])
def test_a_crash_of_a_command_puts_the_working_preset_back(demo, spawn, home, place):  # noqa: F811
    process = spawn(*CRASHING, place, "backup", "minilab1", home / "b", "--demo")
    wait_for(demo.is_borrowed, "the transfer")
    process.send_signal(signal.SIGUSR1)
    assert process.wait(30) == 70
    assert (demo.is_borrowed(), demo.waiting()) == (False, [])


@pytest.mark.parametrize("error", ["KeyError", "EOFError", "BrokenPipeError(32, 'x')"])
def test_a_crash_is_not_taken_for_differences(error):
    program = (
        "import tui.commands.comparing, tui.launch\n"
        f"def compare(options): raise {error}\n"
        "tui.commands.comparing.compare = compare; tui.launch.main()"
    )
    result = subprocess.run([sys.executable, "-c", program, "diff"], capture_output=True, text=True)
    assert result.returncode == 70 and error.partition("(")[0] in result.stderr


def test_a_crash_in_a_task_that_is_only_ever_cancelled_counts():
    program = (
        "import tui.launch, knobdeck.diagnostics.monitor as monitor\n"
        "async def fail(*_): raise KeyError\n"
        "monitor.listen_everywhere = fail; tui.launch.main()"
    )
    with Terminal(sys.executable, "-c", program, "monitor", "--demo", "--seconds", 0.2) as terminal:
        assert terminal.wait() == 70


class Shell(Terminal):
    """dash, unlike bash, leaves the terminal's modes as a stopped job left them."""

    def __init__(self):
        super().__init__("dash", "-i", environment={"PS1": "ready> ", "ENV": ""})
        self.job = None
        self.expect("ready> ")

    def start(self, *words, then=""):
        line = shlex.join(["sh", "-c", 'echo "job $$."; exec "$@"', "-", *KNOBDECK, *words])
        self.type(f"{line} {then}\n")
        until(self, lambda: re.search(r"job \d+\.", self.text))
        self.job = int(re.search(r"job (\d+)\.", self.text)[1])

    def state(self):
        with suppress(OSError):
            return Path(f"/proc/{self.job}/stat").read_text().rpartition(")")[2].split()[0]
        return "Z"

    def until_stopped(self):
        until(self, lambda: self.state() == "T")

    def fg(self, text="Master volume"):
        self.type("fg\n")
        for part in (text, "╭", "q quit"):
            self.expect(part)
        assert not self.modes[3] & termios.ICANON

    def ends_with(self, status):
        until(self, lambda: self.state() == "Z")
        self.type('echo "status $?."\n')
        self.expect(f"status {status}.")
        assert self.modes == self.first_modes

    def __exit__(self, *_):
        if self.job and self.state() != "Z":
            os.kill(self.job, signal.SIGKILL)
        super().__exit__()


@pytest.fixture
def shell():
    with Shell() as shell:
        yield shell


def test_suspending_leaves_a_usable_terminal_and_fg_redraws(shell):
    shell.start("--demo")
    shell.expect("Master volume")
    for suspend in (lambda: shell.type("\x1a"), lambda: os.kill(shell.job, signal.SIGTSTP)):
        suspend()
        shell.until_stopped()
        assert is_restored(shell)
        shell.type("bg\n")
        shell.expect("ready> ")
        shell.until_stopped()
        assert b"\x1b" not in shell.output and shell.modes == shell.first_modes
        shell.fg()
    shell.type("\x1a")
    shell.until_stopped()
    shell.resize(100, 30)
    shell.fg()
    comes_to_rest_at(shell, 100, 30)
    shell.type("q")
    shell.ends_with(0)


def test_after_sigstop_or_a_stray_sigcont_all_is_redrawn(shell):
    shell.start("--demo")
    shell.expect("Master volume")
    os.kill(shell.job, signal.SIGSTOP)
    shell.expect("ready> ")
    shell.type("bg\n")
    shell.expect("ready> ")
    shell.until_stopped()
    shell.fg()
    shell.settle()
    shell.output = b""
    os.kill(shell.job, signal.SIGCONT)
    shell.expect("Master volume")
    shell.type("q")
    shell.ends_with(0)


def test_started_in_the_background_it_waits_for_fg(shell):
    shell.start("--demo", then="&")
    shell.until_stopped()
    assert b"\x1b" not in shell.output and shell.modes == shell.first_modes
    shell.fg()
    shell.type("q")
    shell.ends_with(0)


@pytest.mark.parametrize("then", ["", "&"])
def test_kill_ends_a_stopped_screen(shell, then):
    shell.start("--demo", then=then)
    if not then:
        shell.expect("Master volume")
        shell.type("\x1a")
    shell.until_stopped()
    os.kill(shell.job, signal.SIGTERM)
    os.kill(shell.job, signal.SIGCONT)
    until(shell, lambda: shell.state() == "Z")
    assert shell.modes == shell.first_modes


def test_ctrl_z_waits_for_the_working_preset_and_drops_keys_meant_for_the_shell(demo, shell):  # noqa: F811
    shell.start(*MINILAB)
    shell.expect("CC 112")
    shell.type("[R")
    until(shell, demo.is_borrowed)
    shell.type("\x1aq")
    shell.expect("Suspending as soon as no device is busy.")
    shell.until_stopped()
    assert demo.waiting() == []
    shell.fg("Slots")
    shell.type("q")
    shell.ends_with(0)
    assert not demo.is_borrowed()


def test_with_no_shell_to_go_back_to_ctrl_z_only_redraws():
    with screen() as terminal:
        terminal.settle()
        terminal.type("\x1a")
        terminal.expect("Master volume", 20)
        quits_with_no_edit(terminal)


def test_a_bound_ctrl_z_does_not_suspend(shell, home):
    config = home / "data/knobdeck-demo/config.toml"
    config.parent.mkdir(parents=True)
    config.write_text('[keys]\nundo = ["u", "ctrl+z"]\n')
    shell.start("--demo")
    shell.expect("Master volume")
    shell.type("\x1a")
    shell.expect("Nothing to undo", 20)
    assert LEAVES not in shell.output


def test_a_command_too_is_suspended_only_with_the_working_preset_back(demo, shell):  # noqa: F811
    shell.start("get", "beatstep", "--slot", "2", "--demo")
    until(shell, demo.waiting)
    shell.type("\x1a")
    shell.expect("Suspending as soon as no device is busy.", 20)
    shell.expect("ready> ")
    assert demo.waiting() == []


def test_the_progress_line_fits_80_columns_where_the_size_is_absurd():
    program = (
        "from tui.commands.console import Progress, show_progress, time\n"
        "time.sleep(0.6); show_progress(Progress('x' * 200, 0, 0))"
    )
    with Terminal(sys.executable, "-c", program, columns=65535, rows=65535) as terminal:
        terminal.expect("x\r")
        assert terminal.text.count("x") == 79


def test_a_crash_in_a_live_write_ends_the_screen_and_keeps_the_edit(demo):  # noqa: F811
    program = (
        "import tui.launch, knobdeck.editing.sender as sender\n"
        "sender._Lane._write = None; tui.launch.main()"
    )
    with Terminal(sys.executable, "-c", program, "--demo") as terminal:
        terminal.expect("Master volume")
        terminal.type("+")
        assert terminal.wait(20) == 70
    assert len(demo.waiting()) == 1
