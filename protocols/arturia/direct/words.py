"""The lists and the help that several of the later models share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from protocols.kit.values import (
    CONTROLLER,
    NOTE,
    SEVEN_BIT,
    SWITCH,
    Scale,
    ValueType,
    channel,
    choice,
    number,
)

_MEANINGS = {
    "Off": "It sends nothing.",
    "Control": "Sends a CC, the usual way to work a parameter of a synth or DAW.",
    "Variable": "Sends a CC that follows an expression pedal.",
    "NRPN": "Works a synth parameter that has no CC, by the number in its MIDI chart.",
    "Note": "Plays a note or a drum.",
    "Program": "Calls up a sound, by its program number.",
    "DAW": "Works a DAW through the Mackie Control protocol, on the MCU/HUI port.",
    "DAW and CC": "Works a DAW, and sends a CC as well.",
    "Preset": "Switches the keyboard to one of its user presets.",
    "Bank LSB": "Steps through sound banks (CC 32).",
    "Bank MSB": "Steps through sound banks (CC 0).",
    "Aftertouch": "Sends pressure, as if you leaned on the keys.",
    "Pitch bend": "Bends the pitch.",
    "Linear": "It follows your touch evenly.",
    "Logarithmic": "A light touch already gives much.",
    "Exponential": "It takes a firm touch to give much.",
    "Antilog": "It takes a firm touch to give much.",
    "Fixed": "Every note has the same velocity, however you play.",
    "Full": "Every note is at full velocity, however you play.",
    "Absolute": "Sends its position, like an ordinary knob. Every synth understands this.",
    "Relative 1": "Sends steps, so nothing jumps. Set the DAW to match.",
    "Relative 2": "Sends steps in a second coding. Set the DAW to match.",
    "Relative 3": "Sends steps in a third coding. Set the DAW to match.",
    "Jump": "The value jumps to the control's position as soon as it moves.",
    "Pickup": "Nothing changes until the control passes the present value.",
}
_ALIASES = {"Control": "CC", "Momentary": "Gate", "DAW": "MCU"}


def told(labels: Sequence[str] | Mapping[int, str]) -> Scale:
    """A choice, with the family's sentence and other name for each label that has one."""
    scale = choice(labels)
    return replace(
        scale,
        meanings={raw: _MEANINGS[name] for raw, name in scale.labels.items() if name in _MEANINGS},
        aliases={_ALIASES[name]: raw for raw, name in scale.labels.items() if name in _ALIASES},
    )


def numbered(first: int, *labels: str) -> Scale:
    return choice(dict(enumerate(labels, first)))


def volts(first: int, low: int, high: int) -> Scale:
    return numbered(first, *(f"{each} V" for each in range(low, high + 1)))


OR_USER = channel(others={65: "User"})
"""User is the channel that is set for the whole device."""
VELOCITY = number(1, 127)
PRESS = told(["Toggle", "Momentary"])
"""As v2 counts them."""
ENCODINGS = told(["Absolute", "Relative 1", "Relative 2", "Relative 3"])
PORTS = numbered(1, "USB", "DIN", "USB and DIN")
TAKEOVER = "What happens when a control stands elsewhere than its value."
ENCODING = "Whether it sends its position, or how far it was turned."
DISPUTED = " Linear and Logarithmic may be swapped."


class Word(NamedTuple):
    type: ValueType | None
    help: str


WORDS = {
    "type": Word(
        choice(["NRPN", "RPN"]), "NRPN is for a synth's own parameters, RPN for standard ones."
    ),
    "direction": Word(
        choice(["Fader", "Drawbar"]), "A drawbar works upside down, as on an organ: down is most."
    ),
    "command": Word(None, "What it tells the DAW to do."),
    "acceleration": Word(None, "How much further it goes when turned fast."),
    "knob_acceleration": Word(None, "How much further a knob goes when turned fast."),
    "velocity_curve": Word(None, "How the keys respond to force."),
    "key_velocity_curve": Word(None, "How the keys respond to force."),
    "pad_velocity_curve": Word(None, "How the pads respond to force."),
    "aftertouch_curve": Word(None, "How held keys respond to pressure."),
    "pad_aftertouch_curve": Word(None, "How leaning on a held pad turns into aftertouch."),
    "key_fixed_velocity": Word(VELOCITY, "The velocity of every key."),
    "pad_fixed_velocity": Word(VELOCITY, "The velocity of every pad."),
    "pad_aftertouch": Word(SWITCH, "Whether leaning on a held pad sends aftertouch."),
    "backlight": Word(SWITCH, "Whether the pads and buttons glow at rest."),
    "low_power": Word(SWITCH, "Draws less current, for a tablet or a weak USB port."),
    "light_show": Word(SWITCH, "Whether the lights play a show when it is left alone."),
    "daw_protocol": Word(None, "The language that it speaks to a DAW. Set the same there."),
    "input_channel": Word(OR_USER, "The MIDI channel that it listens on."),
    "thru": Word(SWITCH, "Passes what arrives at MIDI In on to MIDI Out."),
    "function": Word(
        numbered(1, "Hold", "Sustain", "Both"),
        "Hold keeps the arpeggio or sequence going; Sustain sends a pedal's CC.",
    ),
    "clock_rate": Word(None, "The pulses at the sync jacks. Match the gear on the other end."),
    "auto_sync": Word(SWITCH, "Follows a clock as soon as one arrives."),
    "taps": Word(number(2, 4), "How many taps set the tempo."),
    "pattern_waits": Word(SWITCH, "A new pattern waits for the end of the one that plays."),
    "transpose_port": Word(PORTS, "Where the notes that transpose a sequence come in."),
    "transpose_channel": Word(None, "The MIDI channel whose notes transpose a sequence."),
    "transpose_latch": Word(SWITCH, "Transposing stays on after you let go."),
    "transpose_centre": Word(NOTE, "The note that leaves a sequence untransposed."),
    "pitch_law": Word(
        choice(["V/oct", "Hz/V"]), "V/oct suits most synths; Hz/V old Korgs and Yamahas."
    ),
    "note_at_0v": Word(NOTE, "The note that gives 0 V at the pitch jack."),
    "note_at_1v": Word(NOTE, "The note that gives 1 V at the pitch jack."),
    "priority": Word(
        choice(["Low", "High", "Last"]), "Which of several held keys the pitch jack plays."
    ),
    "bend_range": Word(number(1, 24), "How many semitones pitch bend moves the pitch jack."),
    "gate": Word(
        choice(["S-trig", "V-trig 5 V", "V-trig 12 V"]),
        "V-trig suits most synths; S-trig old Moogs and Korgs.",
    ),
    "mod_source": Word(None, "What the mod jack follows."),
    "mod_top": Word(None, "The highest voltage at the mod jack."),
    "strip_mode": Word(
        choice(["Looper", "Roller"]),
        "On the strip, Looper repeats a slice of the pattern, Roller the held pads.",
    ),
    "strip_sends": Word(SWITCH, "Whether the touch strip's moves go over MIDI."),
    "strip_cc": Word(CONTROLLER, "The CC number of the touch strip."),
    "pedal_min": Word(SEVEN_BIT, "The least that the pedal sends."),
    "pedal_max": Word(SEVEN_BIT, "The most that the pedal sends."),
}  # fmt: skip
"""By the end of an id, beside those that all makers share."""

COLUMNS = {
    key: column
    for column, keys in {
        "Number": "note cc program command preset step value",
        "Low": "min off lsb bank_lsb off_velocity min_velocity",
        "High": "max on msb bank_msb velocity max_velocity",
        "Option": "type direction wrap",
    }.items()
    for key in keys.split()
}
"""Settings of different modes share a column, so that a control fits in one line."""
