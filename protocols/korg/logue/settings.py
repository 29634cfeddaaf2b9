"""The global settings. Each is one byte."""

from collections.abc import Iterator, Mapping

from protocols.kit.fields import byte
from protocols.kit.parameters import Confidence, Layout, Parameter, image_of
from protocols.kit.readings import in_units
from protocols.kit.values import SWITCH, Scale, channel, choice, explained, number
from protocols.korg.logue.scales import names
from protocols.korg.logue.words import Words

_UNIT, _EDGE = names("16th, 8th"), names("Rise, Fall")
_CURVES = choice([*(f"Type {n}" for n in range(1, 9)), "Const 127"])
_KNOB_MODE = explained(
    {
        "Jump": "The value jumps to where the knob is.",
        "Catch": "Nothing changes until the knob passes the value.",
        "Scale": "The value moves with the knob, and meets it at the end.",
    }
)
_ROUTE_CAUTION = "with USB alone the DIN sockets go dead, and only the panel can undo that."


def _traffic(verb: str, key: str, what: str, lost: str) -> tuple[str, Words]:
    label = f"{verb.title()} {what}"
    return f"{verb}_{key}", Words(label, SWITCH, True, f"Whether it {verb}s {what}. {lost}".strip())


_SLOWER = "When off, live edits take whole dumps."
_UNFOLLOWED = "When off, the screen cannot follow the panel."
_WORDS = {
    "master_tune": Words("Master tune", in_units(-50, 50, "ct"), 0, "Tunes the whole instrument."),
    "transpose": Words("Transpose", number(-12, 12), 0, "In semitones."),
    "velocity_curve": Words("Velocity curve", _CURVES, "Type 4", "How the keys respond to force."),
    "knob_mode": Words("Knob mode", _KNOB_MODE, "Jump", "What turning a knob does to its value."),
    "audio_in": Words("Audio in", SWITCH, True, "Whether the audio input is heard."),
    "metronome": Words("Metronome", SWITCH, False, "A click while a sequence is recorded."),
    "damper_polarity": Words("Damper polarity", choice(["Negative", "Positive"]), "Negative",
        "Change it if the pedal sustains while it is up."),
    "local_control": Words("Local control", SWITCH, True, "Off parts the keys from the sound."),
    "midi_channel": Words("MIDI channel", channel(), 1, "For notes, controllers and dumps."),
    "midi_route": Words("MIDI route", choice(["USB+MIDI", "USB"]), "USB+MIDI",
        "Whether the DIN sockets reach the synth too."),
    "clock_source": Words("Clock source", names("Auto (USB), Auto (MIDI), Internal"), "Auto (USB)",
        "Whose clock the sequencer follows, when one arrives."),
    **dict([
        _traffic("receive", "short", "short messages", f"They are notes and the like. {_SLOWER}"),
        _traffic("send", "short", "short messages", f"They are notes and the like. {_UNFOLLOWED}"),
        _traffic("receive", "program", "program change", "When off, a recall sends a dump."),
        _traffic("receive", "cc", "CC", _SLOWER),
        _traffic("receive", "bend", "pitch bend", ""),
        _traffic("send", "program", "program change", _UNFOLLOWED),
        _traffic("send", "cc", "CC", _UNFOLLOWED),
        _traffic("send", "bend", "pitch bend", ""),
        _traffic("receive", "transport", "transport", "That is start and stop."),
    ]),
    "sync_in_unit": Words("Sync in unit", _UNIT, "16th", "How far a pulse at SYNC IN advances it."),
    "sync_out_unit": Words("Sync out unit", _UNIT, "16th", "How often SYNC OUT gives a pulse."),
    "sync_in_polarity": Words("Sync in polarity", _EDGE, "Rise", "The edge that counts coming in."),
    "sync_out_polarity": Words("Sync out polarity", _EDGE, "Rise", "The edge of a pulse sent out."),
    "poly_chain": Words("Poly chain", names("Off, Master, Slave"), "Off",
        "Two units share the notes, for eight voices."),
    "brightness": Words("Brightness", number(1, 10, offset=-1), 10, "Of the display."),
    "auto_power_off": Words("Auto power off", SWITCH, True, "It switches off when long unused."),
    "parameter_display": Words("Parameter display", names("Normal, All", 1), "Normal",
        "Whether the display shows the value of every control that is moved."),
    "oscilloscope": Words("Oscilloscope", SWITCH, True, "The display draws the wave."),
    "battery": Words("Battery", names("Alkaline, NiMH"), "Alkaline", "For the charge indicator."),
    "shift_function": Words("Shift function", names("Favourite, Active step"), "Favourite",
        "What the step buttons do while SHIFT is held."),
    **{f"favourite{n}": Words(f"Favourite {n}", number(1, 200, offset=-1), n,
        "The program on this favourite button.") for n in range(1, 9)},
}  # fmt: skip

OLDER = {
    "master_tune": 4, "transpose": 5, "velocity_curve": 6, "knob_mode": 7, "audio_in": 8,
    "clock_source": 9, "sync_in_unit": 10, "sync_out_polarity": 11, "sync_in_polarity": 12,
    "sync_out_unit": 13, "midi_route": 16, "midi_channel": 17, "local_control": 18,
    "receive_short": 19, "send_short": 20, "brightness": 24, "auto_power_off": 25,
    "parameter_display": 26, "oscilloscope": 27,
}  # fmt: skip
"""What the minilogue and the monologue have in the same places."""


def _parameters(
    places: Mapping[str, int], scales: Mapping[str, Scale], confidence: Confidence
) -> Iterator[Parameter]:
    for key, (label, scale, default, text) in _WORDS.items():
        if key in places:
            yield Parameter(
                f"global.{key}", scales.get(key, scale),
                byte(places[key], signed=scale.numbers.start < 0), "Global", label, help=text,
                confidence=confidence, default=default,
                caution=_ROUTE_CAUTION if key == "midi_route" else "",
            )  # fmt: skip


def layout(
    places: Mapping[str, int],
    sizes: range,
    confidence: Confidence = Confidence.REPORTED,
    scales: Mapping[str, Scale] | None = None,
) -> Layout:
    """`sizes` are those that a dump may have."""
    return Layout(
        _parameters(places, scales or {}, confidence),
        range(sizes[-1]),
        optional=range(sizes[0], sizes[-1]),
        bits=8,
        filler=dict.fromkeys(range(max(sizes[0], max(places.values()) + 1)), 0),
        marks=image_of(b"GLOB"),
    )
