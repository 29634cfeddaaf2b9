"""The Graphite's controls and zones.

A control's five record bytes lie at hex `n1 n2 0` to `n1 n2 4`, and register rr at `40 rr`.
"""

import re
from collections.abc import Iterator
from typing import Any

from protocols.kit.parameters import Confidence, Field, Layout, Parameter, Sends, When
from protocols.kit.values import CONTROLLER, NOTE, SEVEN_BIT, SWITCH, Scale, channel, choice, number

ASSIGN, CHANNEL, PORT, FLAGS, RECORD_SIZE = 0, 2, 3, 4, 5
REGISTERS = 0x4000
# Register 00 is the preset's own number and 28-2C arrive garbled: neither is content.
KEPT_REGISTERS = (*range(0x01, 0x28), *range(0x2D, 0x35))
# No program writes these, and settings of the whole device may be among them.
UNWRITTEN = frozenset(REGISTERS + each for each in (0x01, 0x0F, 0x10, 0x11, 0x13, 0x25, 0x26, 0x27))

_NAMED_CODES = (
    "Pitch bend sensitivity", "Fine tuning", "Coarse tuning", "Vibrato rate", "Vibrato depth",
    "Vibrato delay", "Low-pass cutoff", "Low-pass resonance", "High-pass cutoff", "EQ low gain",
    "EQ high gain", "EQ low frequency", "EQ high frequency", "Envelope attack", "Envelope decay",
    "Envelope release", "Channel pressure", "Program change", "Song select", "Tune request",
    "Start", "Continue", "Stop", "System reset", "Master volume", "Master balance", "GM on",
    "XG on", "GS on", "GM2 on", "MMC invalid command 0", "MMC stop", "MMC play",
    "MMC deferred play", "MMC forward", "MMC rewind", "MMC record strobe", "MMC record exit",
    "MMC record pause", "MMC pause", "MMC eject", "MMC chase", "MMC command error reset",
    "Pitch bend",
)  # fmt: skip


class _Assignment(Scale):
    """Codes from 128 up are typed as in the manual, but the device reports them one higher."""

    def describe(self) -> str:
        return "CC 0-127, a code 128-171 or its name"

    def code(self, raw: int) -> int:
        return raw if raw < 128 else raw - 1

    def _from_number(self, number: int) -> int | None:
        raw = number if number < 128 else number + 1
        return raw if self.allows(raw) else None


_USES = {
    "Pitch bend sensitivity": "Sets how many semitones the pitch wheel bends (RPN).",
    "Fine tuning": "Tunes the synth by parts of a semitone (RPN).",
    "Coarse tuning": "Transposes the synth in semitones (RPN).",
    "Channel pressure": "Sends aftertouch, as if you leaned on the keys.",
    "Program change": "Calls up a sound by its number.",
    "Song select": "Chooses a song on a sequencer or drum machine.",
    "Tune request": "Asks an analogue synth to tune itself.",
    "Start": "Starts a sequencer or drum machine from the top.",
    "Continue": "Starts a sequencer or drum machine from where it stopped.",
    "Stop": "Stops a sequencer or drum machine.",
    "System reset": "Asks everything on the port to return to its power-on state.",
    "Master volume": "The volume of a whole sound module, on all channels at once.",
    "Master balance": "The left-right balance of a whole sound module.",
    "MMC invalid command 0": "A transport command that does not exist; nothing obeys it.",
    "Pitch bend": "Bends the pitch, like the wheel.",
}


def _use(name: str) -> str:
    if name in _USES:
        return _USES[name]
    if name.startswith("MMC"):
        return "A transport key, for a DAW or recorder that obeys MIDI Machine Control."
    if name.endswith(" on"):
        return f"Resets a sound module to its {name.removesuffix(' on')} sounds and settings."
    return f"{name}, on sound modules that take it as an NRPN."


_LABELS = dict(enumerate(_NAMED_CODES, 129))
_MEANINGS = {**CONTROLLER.meanings, **{raw: _use(name) for raw, name in _LABELS.items()}}
_ASSIGNMENT = _Assignment("choice", range(128), 0, _LABELS, "CC ", meanings=_MEANINGS)
_CHANNEL = channel(others={16: "Current"})
_PORT = Scale("number", range(1, 6), -1, {5: "Current"})

_SLIDERS = bytes.fromhex("02 01 00 03 05 07 06 04")
_ENCODERS = bytes.fromhex("03 07 02 06 01 05 00 04 08 09 0A 0B 0C 0D 0E 0F")
_BUTTONS = bytes.fromhex("27 26 25 24 23 22 21 20 18 19 1A 1B 1C 1D 1E 1F")
_TRANSPORT = {"rewind": 116, "forward": 117, "stop": 118, "play": 119, "record": 114}


def control_address(n1: int, n2: int) -> int:
    return n1 << 12 | n2 << 4


def _control(
    name: str, tab: str, row: str, n1: int, n2: int, assign: int, on_channel: int | str = "Current"
) -> Iterator[Parameter]:
    base = control_address(n1, n2)

    def cell(own: str, scale: Scale, where: Field, **more: Any) -> Parameter:
        return Parameter(own, scale, where, tab, row, aliases=_usual_ids(own), **more)

    code = Field(base + ASSIGN, size=2)
    own_channel = cell(
        f"{name}.channel", _CHANNEL, Field(base + CHANNEL), column="Channel", default=on_channel,
        help="The MIDI channel that it sends on. Current follows zone 1.",
    )  # fmt: skip
    port = cell(
        f"{name}.port", _PORT, Field(base + PORT), column="Port", default="Current",
        help="Which of the Graphite's five USB ports the computer hears it on.",
    )  # fmt: skip
    as_controller = None
    if n1 == 2:
        kind = cell(
            f"{name}.type", choice(["Controller", "Note"]), Field(base + FLAGS, mask=1),
            column="Type",
            help="Note plays a note or a drum; Controller sends a CC or a named message.",
            default="Note" if tab == "Pads" else "Controller",
        )  # fmt: skip
        as_controller = When(kind, (0,))
        yield kind
        yield cell(
            f"{name}.note", NOTE, code, column="Assign",
            help="The note that it plays. C3 (60) is middle C; drum kits often start at C1 (36).",
            when=When(kind, (1,)), sends=Sends({0: "note"}, own_channel, port=port),
        )  # fmt: skip
    yield cell(
        f"{name}.assign", _ASSIGNMENT, code, column="Assign", when=as_controller, default=assign,
        help="The CC that it sends, or a named message.",
        sends=Sends({0: "cc"}, own_channel, port=port),
    )  # fmt: skip
    yield from (own_channel, port)
    if n1 == 1:
        yield cell(
            f"{name}.mode", choice(["Absolute", "Relative"]), Field(base + FLAGS, mask=1),
            column="Mode", default="Absolute",
            help="Absolute sends its position. Relative sends steps (65 left, 1 right) to a DAW.",
        )  # fmt: skip
    elif n1 == 2:
        yield cell(
            f"{name}.mode", choice(["Toggle", "Momentary"]), Field(base + FLAGS, mask=2),
            column="Mode", default="Momentary" if tab == "Pads" else "Toggle",
            help="Toggle flips on each press; Momentary is on while held.",
        )  # fmt: skip


def _usual_ids(own: str) -> tuple[str, ...]:
    """As other makers' controllers have it: knob9.cc for encoder1b.assign."""
    usual = re.sub(r"(?<=encoder)(\d)b", lambda found: str(int(found[1]) + 8), own)
    usual = usual.replace("encoder", "knob").replace(".assign", ".cc")
    return (usual,) * (usual != own)


def _controls() -> Iterator[Parameter]:
    for n, n2 in enumerate(_SLIDERS, 1):
        yield from _control(f"slider{n}", "Sliders", f"Slider {n}", 0, n2, 7, n)
    yield from _control("slider9", "Sliders", "Slider 9", 0, 0x0A, 152)
    for n in range(1, 9):
        yield from _control(f"slider{n}b", "Sliders", f"Slider {n} bank 2", 0, 0x13 + n, 7, n + 8)
    for index, n2 in enumerate(_ENCODERS):
        n, suffix, bank = index % 8 + 1, *(("b", " bank 2") if index > 7 else ("", ""))
        row = f"Encoder {n}{bank}"
        yield from _control(f"encoder{n}{suffix}", "Encoders", row, 1, n2, 10, index + 1)
    for n, n2 in enumerate(_BUTTONS, 1):
        yield from _control(f"button{n}", "Buttons", f"F{n}", 2, n2, 15 + n)
    for n2, (name, controller) in enumerate(_TRANSPORT.items(), 0x2B):
        yield from _control(name, "Buttons", name.title(), 2, n2, controller)
    for n in range(1, 9):
        yield from _control(f"pad{n}", "Pads", f"Pad {n}", 2, 0x2F + n, 35 + n, 10)


def _zones() -> Iterator[Parameter]:
    for zone in range(4):
        name, column = f"zone{zone + 1}", f"Zone {zone + 1}"
        yield Parameter(
            f"{name}.active", SWITCH, Field(REGISTERS + 0x14, mask=1 << zone), "Zones", "Active",
            column, "Whether the zone plays. Use two zones for a split or a layer.",
            default=zone == 0,
        )  # fmt: skip
        for key, row, register, scale, default, text in (
            (
                "channel",
                "Channel",
                0x19,
                _CHANNEL,
                "Current" if zone else 1,
                "The MIDI channel of its keys. Give each sound of a split its own.",
            ),
            (
                "port",
                "Port",
                0x15,
                number(1, 5, offset=-1),
                zone + 1,
                "The USB port that its keys send on. Zones for one synth need the same.",
            ),
            (
                "octave",
                "Octave",
                0x1D,
                number(-4, 4, offset=4),
                0,
                "Plays the zone this many octaves higher or lower.",
            ),
            (
                "transpose",
                "Transpose",
                0x21,
                number(-12, 12, offset=12),
                0,
                "Plays the zone this many semitones higher or lower.",
            ),
            (
                "low_key",
                "Lowest key",
                0x2D,
                NOTE,
                0,
                "Keys below this do not play the zone. For a split, raise it on the right.",
            ),
            (
                "high_key",
                "Highest key",
                0x31,
                NOTE,
                127,
                "Keys above this do not play the zone. For a split, lower it on the left.",
            ),
            (
                "program",
                "Program",
                0x02,
                SEVEN_BIT,
                0,
                "The sound that the zone calls up. Synths that count from 1 show one more.",
            ),
            (
                "bank_msb",
                "Bank MSB",
                0x06,
                SEVEN_BIT,
                0,
                "The sound's bank, first number (CC 0). See the synth's list of sounds.",
            ),
            (
                "bank_lsb",
                "Bank LSB",
                0x0A,
                SEVEN_BIT,
                0,
                "The sound's bank, second number (CC 32). See the synth's list of sounds.",
            ),
        ):
            field = Field(REGISTERS + register + zone)
            yield Parameter(
                f"{name}.{key}", scale, field, "Zones", row, column, text, default=default
            )


_PEDAL = Parameter(
    "pedal.cc", CONTROLLER, Field(REGISTERS + 0x12), "Pedal", "Pedal controller", default=64,
    help="The CC that the pedal sends.",
    confidence=Confidence.REPORTED,
)  # fmt: skip

_CONTROLS = list(_controls())
_RECORDS = {parameter.field.address & ~0xF for parameter in _CONTROLS}
PRESET = Layout(
    [*_CONTROLS, *_zones(), _PEDAL],
    [
        *(base + offset for base in _RECORDS for offset in range(RECORD_SIZE)),
        *(REGISTERS + register for register in KEPT_REGISTERS),
    ],
    unwritten=UNWRITTEN,
    not_covered="velocity curves, aftertouch",
)
