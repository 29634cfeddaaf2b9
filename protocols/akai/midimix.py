"""The MIDImix. It has one set of assignments, which is slot 1."""

from collections.abc import Iterator
from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import SERIAL, AkaiEmulator
from protocols.akai.family import akai
from protocols.akai.frames import Dialect, Zero
from protocols.akai.messages import hazard
from protocols.kit.controls import Control
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.files import Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout, Parameter

DIALECT = Dialect(
    model=0x31, dev=0x00, read=0x66, reply=0x67, write=0x64, size=146, zero=Zero.ABSENT
)
_SET_SERIAL = bytes.fromhex("F0 42 72 57 72")

_STRIP_CCS = (16, 20, 24, 28, 46, 50, 54, 58)
_MODE = controls.mode({"Note": "It sends a note.", "Control": "It sends a CC."})


def _continuous(name: str, tab: str, row: str, at: int, cc: int) -> Control:
    control = Control(name, tab, row, Confidence.CORROBORATED)
    control.add("channel", at, 1)
    control.add("cc", at + 1, cc)
    return control


def _parameters() -> Iterator[Parameter]:
    # Knobs count along the rows, as on other devices; in memory they lie strip by strip.
    for index in range(24):
        row, strip = divmod(index, 8)
        at, cc = 7 + 6 * strip + 2 * row, _STRIP_CCS[strip] + row
        yield from _continuous(f"knob{index + 1}", "Knobs", f"Knob {index + 1}", at, cc)
    for n, cc in enumerate([*(first + 3 for first in _STRIP_CCS), 62], 1):
        label = f"Slider {n}" + " (master)" * (n == 9)
        yield from _continuous(f"slider{n}", "Sliders", label, 53 + 2 * n, cc)
    for name, start, first_note in (("mute", 73, 1), ("solo", 121, 2), ("rec", 97, 3)):
        for strip in range(8):
            label, at = f"{name.capitalize()} {strip + 1}", start + 3 * strip
            button = Control(f"{name}{strip + 1}", "Buttons", label, Confidence.CORROBORATED)
            held = " This is Mute while Solo is held." * (name == "solo")
            button.add("mode", at + 1, "Note", _MODE, help=f"What it sends.{held}")
            button.add("channel", at, 1)
            for key, mode in (("note", "Note"), ("cc", "Control")):
                when = button.when("mode", mode)
                button.add(key, at + 2, first_note + 3 * strip, when=when, column="Note/CC")
            yield from button


SETUP = Layout(_parameters(), not_covered="Bank Left, Bank Right and Solo, which are fixed")


def _own_messages(message: bytes) -> Meaning | None:
    if message.startswith(_SET_SERIAL):
        return hazard("overwrite the serial number in its flash memory")
    return Meaning(text="a DAW's greeting") if DIALECT.command_of(message) == 0x60 else None


class MidimixEmulator(AkaiEmulator):
    ports = EmulatedPorts.single("MIDI Mix")
    layout, programs = SETUP, 1
    identity = f"31 00 19 00 00 00 11 00 00 00 00 00 {SERIAL} 00"
    identity_dev, devs = None, (0x00,)

    def receive(self, message: bytes) -> list[bytes]:
        if message.startswith(bytes.fromhex("F0 42 72 57 72")):
            self.identity = self.identity.replace(SERIAL, message[5:-1].ljust(15)[:15].hex())
        return super().receive(message)

    def obey(self, body: bytes) -> list[bytes]:
        held = self.memory["1"]
        if body.startswith(b"\x31\x66"):
            return [bytes.fromhex("F0 47 00 31 67 01 0A") + held + b"\xf7"]
        if body.startswith(b"\x31\x64\x01\x0a") and len(body) == 4 + len(held):
            held[:] = body[4:]
        return []


MIDIMIX = partial(
    akai(
        DIALECT, SETUP, 1, MidimixEmulator,
        firmware=lambda reply: f"{reply[12]:X}", own_messages=_own_messages,
        survival="It probably outlasts the power, but no source confirms that.",
    ),
    formats=(files.binary(".midimix", DIALECT, DIALECT.reply),),
    summary="slider?.cc",
    panels={"Knobs": in_rows(24, 8), "Sliders": in_rows(9, 9), "Buttons": in_rows(24, 8)},
    caveats=("A button's light still answers to its factory note after the button is changed.",),
)  # fmt: skip
