"""The MPK mini Plus. A program's frame holds its sequences too, which are kept as they are read."""

from collections.abc import Iterator
from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.family import akai
from protocols.akai.frames import Dialect, Zero, three_digits
from protocols.kit.colours import palette
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import Timing, in_rows
from protocols.kit.parameters import Confidence, Layout, Parameter
from protocols.kit.values import NOTE_NAMES, SWITCH, Scale, choice, explained, number

DIALECT = Dialect(
    model=0x54, dev=0x7F, read=0x66, reply=0x67, write=0x64, size=2902, zero=Zero.WORKING,
    is_reply_known=False, live_seconds=0.1,
)  # fmt: skip
_STEP_FIELDS = dict.fromkeys(range(341, 1877, 3), 3)

# The sources only number them; the names are ours.
_COLOUR = palette({
    "Off": "010101", "Red": "FF0101", "Scarlet": "FF0113", "Vermilion": "FF1D01",
    "Orange": "FF5101", "Amber": "D07101", "Yellow": "FFFF01", "Coral": "E04121",
    "Salmon": "FF7171", "Lime": "41F031", "Green": "01FF01", "Sage": "55A890",
    "Emerald": "01C439", "Mint": "71D071", "Teal": "018C71", "Sky": "4180D0",
    "Lavender": "7165B4", "Cyan": "01FFFF", "Azure": "0171E0", "Blue": "0101FF",
    "Indigo": "2101F0", "Violet": "3901C4", "Purple": "5501A8", "Mauve": "714180",
    "Orchid": "C001F0", "Magenta": "FF01FF", "Raspberry": "C40139", "Crimson": "E0011D",
    "Rose": "F00B71", "Pink": "FF6AB4", "Ice": "8FB0E0", "Lilac": "D0C0FF", "White": "FFFFFF",
})  # fmt: skip
_PAD_MODE = controls.mode(
    {"Note": "It plays a note.", "Program": "It calls up a sound.", "Control": "It sends a CC."}
)
_CLOCK = explained(controls.CLOCKS | {"CV trigger": "It steps on pulses at the Clock In socket."})
_SOURCE = Scale(
    "number", range(1, 17), 1, prefix="Channel ",
    labels={0: "Keyboard", 1: "Keyboard trigger", 18: "Pads", 19: "Drum sequencer"},
)  # fmt: skip
_CLOCK_IN = choice(["x4", "x2", "1", "/1.5", *(f"/{n}" for n in (2, 3, 4, 6, 8, 12, 24, 48))])
_CLOCK_OUT = choice(["1", "1/2", *controls.DIVISION.labels.values(), "24p", "48p"])
_SCALE = choice([
    "Chromatic", "Major", "Melodic minor", "Harmonic minor", "Major pentatonic",
    "Minor pentatonic", "Dorian", "Phrygian", "Lydian", "Mixolydian", "Aeolian", "Locrian",
    "Blues", "Flamenco", "Hungarian", "Whole tone",
])  # fmt: skip
_CHORD = choice(["1-3-5", "+7", "+7 +9", "Maj7", "Min7", "Dom7"])
_OWN_SETTINGS: dict[str, controls.Row] = {
    "transport.option": (
        choice(["On", "On/Off"]), "Transport buttons", "On/Off",
        "Whether they send only when pressed, or also when let go.",
    ),
    "arp.clock": controls.changed("arp.clock", _CLOCK),
    "arp.gate": (number(10, 99), "Gate", 50, "How much of each step its note lasts, in percent."),
    "repeat.division": (controls.DIVISION, "Division", "1/16", "How fast a held pad repeats."),
    "repeat.active": (SWITCH, "Note repeat", False, "A held pad plays again and again."),
    "cv.source": (_SOURCE, "Trigger source", "Keyboard", "What plays the Pitch and Gate sockets."),
    "cv.priority": (
        choice(["Last", "High", "Low"]), "Note priority", "Last", "Which of the held notes sounds."
    ),
    "cv.gate": (
        choice(["Normal", "Legato"]), "Gate mode", "Normal",
        "With Legato, the gate stays open between notes that overlap.",
    ),
    "cv.mod": (
        choice(["Mod wheel", "Velocity"]), "Mod source", "Mod wheel", "What the Mod socket follows."
    ),
    "cv.bend": (number(1, 12), "Bend range", 2, "How many semitones the Pitch socket bends."),
    "cv.clock_in": (_CLOCK_IN, "Clock in", "1", "Multiplies or divides the pulses that come in."),
    "cv.clock_out": (_CLOCK_OUT, "Clock out", "1/16", "How often the Clock Out socket pulses."),
    "scale.active": (SWITCH, "Scale mode", False, "Keeps the keys within one scale."),
    "scale.key": (choice(NOTE_NAMES), "Key", "C", "The scale's root note."),
    "scale.type": (_SCALE, "Scale", "Major", "The notes that belong to the scale."),
    "scale.outside": (
        choice(["Transposed", "Ignored"]), "Other notes", "Transposed",
        "A key outside the scale plays one within it, or nothing.",
    ),
    "chord.active": (SWITCH, "Chord mode", False, "Each key plays a chord."),
    "chord.type": (_CHORD, "Chord", "1-3-5", "The notes of that chord."),
    "chord.inversion": (number(0, 3), "Inversion", 0, "How many of its notes move up an octave."),
}  # fmt: skip
_SETTINGS = controls.settings(
    8,
    "name pads.channel pads.aftertouch keys.channel keys.octave keys.transpose transport.option "
    "arp.active arp.mode arp.division arp.clock arp.latch arp.swing arp.taps arp.tempo arp.octaves "
    "arp.gate repeat.division repeat.active cv.source cv.priority cv.gate cv.mod cv.bend "
    "cv.clock_in cv.clock_out scale.active scale.key scale.type scale.outside chord.active "
    "chord.type chord.inversion",
    Confidence.REPORTED,
    _OWN_SETTINGS,
)
_KEYS = _SETTINGS["keys.channel"]


def _pad(index: int) -> Iterator[Parameter]:
    pad = controls.numbered("Pad", index, Confidence.CORROBORATED, _SETTINGS["pads.channel"])
    at = 63 + 7 * index
    pad.add("mode", at + 3, "Note", _PAD_MODE)
    numbers = (("note", "Note", 36), ("cc", "Control", 16), ("program", "Program", 0))
    for place, (key, mode, first) in enumerate(numbers, at):
        pad.add(key, place, first + index, when=pad.when("mode", mode), column="Number")
    pad.add("option", at + 4, "Momentary")
    colour = partial(pad.add, type=_COLOUR, confidence=Confidence.REPORTED)
    colour("color", at + 6, "Red", help="Its light while it is off.")
    colour("on_color", at + 5, "Blue", column="On colour", help="Its light while it is on.")
    return iter(pad)


PROGRAM = Layout(
    [
        *(parameter for index in range(16) for parameter in _pad(index)),
        *controls.endless_knobs(175, _KEYS, option_first=False),
        *controls.joystick(57, _KEYS, ("Dual CC", 12, 12), ("Dual CC", 2, 2)),
        *controls.by_tab(_SETTINGS),
    ],
    DIALECT.addresses,
    not_covered="the sequences, which are kept as they are",
)


class MpkMiniPlusEmulator(AkaiEmulator):
    _PORTS = ("MPK mini Plus MIDI 1", "MPK mini Plus MIDI 2")
    ports = EmulatedPorts("MPK mini Plus", _PORTS, _PORTS)
    layout, programs, has_working_copy = PROGRAM, 8, True
    identity, identity_dev = "54 00 19 00 01 01 03" + " 00" * 21, 0x7F
    # No real reply was ever published; this one is like the mk3's.
    read, write, reply = "54 66 00 01", "54 64 16 4E", "F0 47 00 54 67 16 4E"

    def __init__(self) -> None:
        """Arbitrary bytes stand for each program's sequences."""
        super().__init__()
        for name, held in self.memory.items():
            held[333:381] = bytes([1 if name == "working" else int(name)] * 48)


MPK_MINI_PLUS = partial(
    akai(DIALECT, PROGRAM, 8, MpkMiniPlusEmulator, firmware=three_digits),
    formats=(files.records(".mpkminiplus", DIALECT, 4, PROGRAM, _STEP_FIELDS),),
    timing=Timing(timeout=2.0),
    shared_channel=_KEYS,
    panels={"Pads": controls.PAD_ROWS, "Knobs": in_rows(8, 4)},
    caveats=(
        "No reply of a real unit has been seen; reading follows one editor's code.",
        "A whole program brings its own sequences. A new or partial one leaves those there alone.",
        "A pad's two colours may be swapped. Aftertouch and transport may be global.",
    ),
)
