"""The MPD218."""

from collections.abc import Iterator
from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import SERIAL, AkaiEmulator
from protocols.akai.family import akai
from protocols.akai.frames import Dialect, Zero
from protocols.akai.messages import hazard
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.files import Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout, Parameter
from protocols.kit.values import SEVEN_BIT, Text, channel, number

DIALECT = Dialect(
    model=0x34, dev=0x00, read=0x12, reply=0x10, write=0x10, size=549, zero=Zero.UNSAFE
)
_RAW_MEMORY = {0x20: "read its global", 0x21: "read its program", 0x30: "write its global"}

_CHANNEL = channel(first=1)
_PAD_MODE = controls.mode(
    {
        "Note": "It plays a note.",
        "Program": "It calls up a sound. Whether the bank is sent too is not known.",
        "Bank": "It selects a bank of sounds.",
    }
)
_KNOB_MODE = controls.mode(
    {
        "Control": "It sends its position as a CC.",
        "Aftertouch": "It sends its position as aftertouch.",
        "Inc/Dec 1": "It steps an NRPN parameter up and down.",
        "Inc/Dec 2": "It sends a CC: 1 for each step clockwise, 127 for each step back.",
    }
)
_SWING = controls.percentages({percent: percent for percent in (50, 54, 56, 58, 60, 62)})
_OWN_SETTINGS: dict[str, controls.Row] = {
    "name": controls.changed("name", Text(8, " ")),
    "repeat.tempo": (number(30, 240), "Tempo", 128, "Beats a minute, for Note Repeat."),
    "repeat.division": (controls.DIVISION, "Division", "1/16", "How fast a held pad repeats."),
    "repeat.swing": (_SWING, "Swing", "50%", "Delays every second repeat. 50% is straight."),
}


def _pad(index: int) -> Iterator[Parameter]:
    pad, at = controls.numbered("Pad", index, Confidence.REPORTED, bank=16), 20 + 8 * index
    pad.add("mode", at, "Note", _PAD_MODE)
    pad.add("channel", at + 1, 10, _CHANNEL, column="Ch")
    plays, selects = pad.when("mode", "Note"), pad.when("mode", "Program", "Bank")
    pad.add("note", at + 2, 36 + index, when=plays, column="Note/Prog")
    pad.add("program", at + 5, 0, when=selects, column="Note/Prog")
    pad.add("option", at + 3, "Momentary")
    pad.add(
        "aftertouch", at + 4, "Channel", controls.AFTERTOUCH,
        column="Pressure", help="What pressing on it sends while it is held.",
    )  # fmt: skip
    pad.add("bank_msb", at + 6, 0, when=selects)
    pad.add("bank_lsb", at + 7, 0, when=selects)
    return iter(pad)


def _knob(index: int) -> Iterator[Parameter]:
    knob, at = controls.numbered("Knob", index, Confidence.REPORTED, bank=6), 404 + 8 * index
    knob.add("mode", at, "Control", _KNOB_MODE)
    knob.add("channel", at + 1, 1, _CHANNEL, column="Ch")
    cc = (3, 9, *range(12, 28))[index]
    knob.add("cc", at + 2, cc, when=knob.when("mode", "Control", "Inc/Dec 2"))
    ranged, steps = knob.when("mode", "Control", "Aftertouch"), knob.when("mode", "Inc/Dec 1")
    knob.add("min", at + 3, 0, when=ranged)
    knob.add("max", at + 4, 127, when=ranged)
    knob.add("msb", at + 5, 0, when=steps)
    knob.add("lsb", at + 6, 0, when=steps)
    knob.add("value", at + 7, index + 1, SEVEN_BIT, when=steps, help="The value for each step.")
    return iter(knob)


PROGRAM = Layout(
    [
        *(parameter for index in range(48) for parameter in _pad(index)),
        *(parameter for index in range(18) for parameter in _knob(index)),
        *controls.by_tab(
            controls.settings(8, " ".join(_OWN_SETTINGS), Confidence.REPORTED, _OWN_SETTINGS)
        ),
    ],
    not_covered="the global settings and the selected program, which only unsafe commands reach",
)


def _raw_memory(message: bytes) -> Meaning | None:
    what = _RAW_MEMORY.get(DIALECT.command_of(message) or 0)
    return hazard(f"{what} memory directly, which may leave it unusable") if what else None


class Mpd218Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("MPD218")
    layout, programs, devs = PROGRAM, 16, (0x00, 0x7F)
    identity = f"34 00 19 00 01 00 01 00 00 7F 7F 7F {SERIAL} 00"
    read, write, reply = "34 12 00 01", "34 10 04 1D", "F0 47 00 34 10 04 1D"

    def obey(self, body: bytes) -> list[bytes]:
        # The worst that is feared of these.
        self.is_hung = body[:2] in (b"\x34\x20", b"\x34\x21", b"\x34\x30")
        return super().obey(body)


MPD218 = partial(
    akai(DIALECT, PROGRAM, 16, Mpd218Emulator, own_messages=_raw_memory),
    formats=(files.binary(".mpd218", DIALECT),),
    panels={
        "Pads": [row for bank in range(3) for row in in_rows(48, 4)[4 * bank : 4 * bank + 4][::-1]],
        "Knobs": in_rows(18, 6),
    },
    not_backed_up="the global settings",
    caveats=(
        "Select programs on the panel; no safe command does. A store to the selected one is heard.",
        "One source counts its channels from 0. If they come out one too high, please report it.",
    ),
)
