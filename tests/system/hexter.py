"""Debian's hexter, a DX7 that shares no code with knobdeck, on the virtual machine's sequencer.

Its window takes the SysEx, and reports the voice by OSC to the plug-in. This plays the plug-in.
"""

import fcntl
import os
import re
import socket
import string
import struct
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

WINDOW = "/usr/lib/dssi/hexter/hexter_gtk"
PORT = "sys-ex receive"
_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
_SET_INTERFACE_FLAGS, _UP = 0x8914, 1
# To the tab Configuration, and its "Enable Sys-Ex Editing".
_KEYS = ["Right", *["Tab"] * 6, "space"]


def _osc(text):
    return text + bytes(4 - len(text) % 4)


def _voice_in(report):
    """Seven bits a byte, run together in base64's digits. Four bytes come before the voice."""
    bits = "".join(f"{_DIGITS.index(digit):06b}" for digit in report.decode())
    return bytes(int(bits[at : at + 7], 2) for at in range(4 * 7, 159 * 7, 7))


@contextmanager
def hexter():
    """Gives a function that waits for the next voice that it reports."""
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.kill)
            return process

        plugin = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        fcntl.ioctl(plugin, _SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", _UP))
        plugin.bind(("127.0.0.1", 0))
        plugin.settimeout(120)
        # The X server compiles its keymap into this folder, and all else is read-only.
        subprocess.run(["mount", "-t", "tmpfs", "xkb", "/var/lib/xkb"], check=True)
        options = "-displayfd 1 -nolisten unix -nolisten tcp -extension GLX -screen 0 640x600x16"
        display = start("Xvfb", *options.split(), stdout=subprocess.PIPE, text=True)
        env = os.environ | {"DISPLAY": f":{display.stdout.readline().strip()}"}
        address = f"osc.udp://127.0.0.1:{plugin.getsockname()[1]}/plugin"
        start(WINDOW, address, "hexter.so", "hexter", "judge", env=env)
        _, window = plugin.recvfrom(2048)
        plugin.sendto(_osc(b"/plugin/show") + _osc(b","), window)
        focus = ["search", "--sync", "--onlyvisible", "--name", "judge", "windowfocus", "--sync"]
        subprocess.run(["xdotool", *focus, "key", *_KEYS], env=env, check=True, timeout=120)
        deadline = time.monotonic() + 60
        while PORT not in Path("/proc/asound/seq/clients").read_text():
            assert time.monotonic() < deadline, "hexter did not open its port"
            time.sleep(0.2)

        def next_voice():
            while not (report := re.search(rb"edit_buffer\0+\d+ (\S+) \d+", plugin.recv(65536))):
                pass
            return _voice_in(report[1])

        yield next_voice
