"""The kinds of control and setting that several nano controllers have."""

from collections.abc import Mapping
from dataclasses import replace

from protocols.kit import controls
from protocols.kit.controls import Control
from protocols.kit.parameters import Confidence, Field, Parameter, When
from protocols.kit.values import Scale, Text, Value, ValueType, channel, choice, explained, number

OWN_OR_GLOBAL = channel(others={16: "Global"})
VELOCITY = number(1, 127)
VELOCITY_CURVE = explained(
    {
        "Light": "Plays loud with little force.",
        "Normal": "An even response from soft to hard.",
        "Heavy": "Takes more force to play loud.",
        "Constant": "Every note has the constant velocity, however it is played.",
    }
)
LED_MODE = explained(
    {
        "Internal": "A button's light follows your finger.",
        "External": "The DAW switches the lights, by sending back what each button sends.",
    }
)
TRANSPORT_ROWS = {
    "prev_track": "Prev track", "next_track": "Next track", "loop": "Cycle",
    "set_marker": "Set marker", "prev_marker": "Prev marker", "next_marker": "Next marker",
    "rewind": "Rewind", "forward": "Forward", "stop": "Stop", "play": "Play", "record": "Record",
    "to_start": "To start",
}  # fmt: skip


def byte(address: int) -> Field:
    """Dumps travel packed, so any byte may have its top bit set."""
    return Field(address, bits=8)


def modes(labels: Mapping[int, str]) -> Scale:
    control = next(raw for raw, label in labels.items() if label == "Control")
    return replace(choice(labels), aliases={"CC": control})


OFF_OR_CONTROL = modes({0: "Off", 1: "Control"})
BUTTON_MODES = modes({0: "Off", 1: "Control", 2: "Note"})


def settings(
    tab: str, confidence: Confidence, *rows: tuple[int, str, str, ValueType, Value, str]
) -> list[Parameter]:
    """Each row gives an address, id, label, type, default and help."""
    return [
        controls.setting(
            name, Field(at, scale.length, 8) if isinstance(scale, Text) else byte(at), scale, text,
            default, tab=tab, row=label, confidence=confidence,
        )
        for at, name, label, scale, default, text in rows
    ]  # fmt: skip


def add_range(control: Control, at: int, cc: int) -> Control:
    """A knob's or slider's CC, minimum and maximum, which follow each other on every model."""
    live = control.when("mode", "Control")
    for offset, (key, default) in enumerate({"cc": cc, "min": 0, "max": 127}.items()):
        control.add(key, byte(at + offset), default, when=live)
    return control


def add_switching(control: Control, at: int, cc: int, option_at: int) -> When:
    """A button's number, off value and on value likewise. Returns when it sends at all."""
    scale = control["mode"].type
    assert isinstance(scale, Scale)
    sending = [label for label in scale.labels.values() if label != "Off"]
    for mode in sending:
        key, default = ("cc", cc) if mode == "Control" else ("note", None)
        control.add(key, byte(at), default, when=control.when("mode", mode), column="Number")
    live = control.when("mode", *sending)
    control.add("option", byte(option_at), "Momentary", when=live)
    control.add("off", byte(at + 1), 0, when=live)
    velocity = "Sent when it goes on: a CC's value, or a note's velocity."
    control.add("on", byte(at + 2), 127, when=live, help=velocity * ("Note" in sending))
    return live
