"""The MicroBrute's settings, each at the address of its code, and the steps of a sequence."""

from collections.abc import Iterator
from dataclasses import replace

from protocols.kit.controls import setting
from protocols.kit.parameters import Confidence, Field, Image, Layout, Parameter, When
from protocols.kit.values import NOTE, SWITCH, Scale, Value, channel, choice, explained, number

STEPS, END, REST = 64, 0x00, 0x7F
_PRIORITY = explained(
    {
        "Last": "Of several held keys, the newest sounds.",
        "Low": "Of several held keys, the lowest sounds.",
        "High": "Of several held keys, the highest sounds.",
    }
)
_RETRIGGER = explained(
    {
        "Reset": "Each key starts the sequence from its first step.",
        "Legato": "A key starts it again, unless another is still held.",
        "None": "Keys only transpose it.",
    }
)
_CHANGE = explained(
    {
        "At end": "The next sequence waits until this one has ended.",
        "Instant reset": "The next sequence starts at once, from its first step.",
        "Instant continue": "The next sequence takes over at once, at the same step.",
    }
)
_SYNC = explained(
    {
        "Auto": "Follows MIDI clock while some arrives, and else its RATE knob.",
        "Internal": "Follows its RATE knob.",
        "External": "Follows MIDI clock only.",
    }
)
_Row = tuple[int, str, str, Scale, Value, str]
"""Code, id, label, type, default and help."""
_TABS: dict[str, list[_Row]] = {
    "Keys": [
        (0x05, "channel", "Receive channel", channel(others={16: "All"}), 1,
         "The MIDI channel that the synth listens on."),
        (0x07, "send_channel", "Send channel", channel(), 1, "The channel that its keys send on."),
        (0x0B, "note_priority", "Note priority", _PRIORITY, "Last", "Which held key sounds."),
        (0x11, "velocity_curve", "Velocity curve", choice(["Linear", "Logarithmic", "Exponential"]),
         "Linear", "How force becomes the velocity that the keys send."),
        (0x2C, "bend_range", "Bend range", number(1, 12), 2, "The wheel's reach in semitones."),
        (0x0D, "envelope_legato", "Envelope legato", SWITCH, False,
         "While on, a key played over another does not start the envelope again."),
        (0x0F, "lfo_retrigger", "LFO retrigger", SWITCH, True, "Whether a key restarts the LFO."),
    ],
    "Sequencer": [
        (0x2E, "play", "Plays on", choice(["Hold", "Note on"]), "Hold",
         "Hold goes on playing after the key is let go; Note on plays only while it is down."),
        (0x34, "retrigger", "Retrigger", _RETRIGGER, "Legato", "What a new key does to it."),
        (0x32, "next_sequence", "Next sequence", _CHANGE, "At end", "When another one takes over."),
        (0x38, "step_size", "Step size", choice({n: f"1/{n}" for n in (4, 8, 16, 32)}), "1/4",
         "The length of a step, against the clock."),
        (0x36, "gate", "Gate length", choice({1: "Short", 2: "Medium", 3: "Long"}), "Long",
         "How long each step's note is held."),
        (0x2A, "step_on", "Step on", choice(["Clock", "Gate"]), "Clock",
         "Whether the clock moves it to the next step, or each key or gate pulse."),
        (0x3C, "sync", "Sync", _SYNC, "Auto", "Where its tempo comes from."),
    ],
}  # fmt: skip
SETTINGS = Layout(
    (
        setting(
            f"global.{key}", code, scale, text, default, tab=tab, row=label,
            confidence=Confidence.CAPTURED,
        )
        for tab, rows in _TABS.items()
        for code, key, label, scale, default, text in rows
    ),
    not_covered="the sound itself, which only the knobs set",
)  # fmt: skip
_STEP = replace(
    NOTE, numbers=range(1, REST), labels={REST: "Rest", END: "End"}, aliases={"x": REST}
)


class _Before(When):
    def __str__(self) -> str:
        return f"{self.parameter.id} is not End"


def _steps() -> Iterator[Parameter]:
    # Rest comes first, so that filling steps beyond the end leaves rests in the gap.
    reached, going_on = None, (REST, *_STEP.numbers)
    for n in range(1, STEPS + 1):
        step = Parameter(
            f"step{n}.note", _STEP, Field(n - 1), "Steps", f"Step {n}", "Note",
            "The note that the step plays. Rest is silent, and End starts the sequence again.",
            Confidence.CORROBORATED, reached, "End",
        )  # fmt: skip
        reached = _Before(step, going_on)
        yield step


def _cut_at_end(image: Image) -> Image:
    end = min((at for at, step in image.items() if step == END), default=STEPS)
    return {at: step if at < end else END for at, step in image.items()}


SEQUENCE = Layout(_steps(), tidy=_cut_at_end)
