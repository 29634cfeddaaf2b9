"""The nanoKEY2: 25 keys and their buttons, in one scene."""

from functools import partial

from protocols.kit.controls import Control
from protocols.kit.parameters import Confidence, Layout
from protocols.kit.values import channel, explained, number
from protocols.korg.nano import controls, family
from protocols.korg.nano.controls import byte, settings
from protocols.korg.nano.emulator import NanoEmulator
from protocols.korg.nano.frames import Nano, header

_AGREED = Confidence.CORROBORATED
_SPEED = explained(
    {
        "Immediate": "Jumps straight to the end value.",
        "Fast": "Glides there quickly.",
        "Normal": "Glides there at a middling pace.",
        "Slow": "Glides there slowly.",
    }
)
_KEYS = settings(
    "Keys", _AGREED,
    (0, "global.channel", "Channel", channel(), 1, "The channel of the keys and the buttons."),
    (8, "keys.transpose", "Transpose", number(-12, 12, offset=64), 0,
     "Shifts every key by this many semitones."),
    (9, "keys.velocity_curve", "Velocity curve", controls.VELOCITY_CURVE, "Normal",
     "How force becomes loudness."),
    (10, "keys.velocity", "Constant velocity", controls.VELOCITY, 100,
     "The velocity of every note while the curve is Constant."),
    (2, "pitch.speed", "Pitch bend speed", _SPEED, "Normal", "How fast the PITCH buttons bend."),
)  # fmt: skip


def _button(name: str, row: str, at: int, cc: int) -> Control:
    button = Control(name, "Buttons", row, _AGREED, _KEYS[0])
    button.add("mode", byte(at), "Control", controls.OFF_OR_CONTROL)
    live = button.when("mode", "Control")
    for offset, key, default in ((1, "cc", cc), (2, "option", 0), (3, "off", 0), (4, "on", 127)):
        button.add(key, byte(at + offset), default, when=live)
    button.add("speed", byte(at + 5), "Normal", _SPEED, when=live,
               help="How fast it moves between its off and on values.")  # fmt: skip
    return button


SCENE = Layout(
    [*_KEYS, *_button("mod", "Mod", 16, 1), *_button("pedal", "Sustain", 24, 64)],
    range(64),
    bits=8,
    filler=dict.fromkeys(range(64), 255),
)
# Its last header byte and its member are 01, where its sisters have 00.
_NANO = Nano("nanoKEY2", header("11 01", "11 01 01 00"), SCENE, 1, ("working", 0))


class NanoKey2Emulator(NanoEmulator):
    model, member = "11 01", "11 01 01 00"

    def __init__(self) -> None:
        super().__init__("nanoKEY2:nanoKEY2 MIDI 1", [SCENE.build()])


NANOKEY2 = partial(
    family.model(_NANO),
    areas=family.recalled_areas(_NANO),
    emulator=NanoKey2Emulator,
    marker=SCENE.by_id["keys.velocity"],
    summary="keys.*",
    shared_channel=SCENE.by_id["global.channel"],
    caveats=(
        "Edits last until it is unplugged, unless they are stored in slot 1.",
        "No dump of a real unit is known, so the defaults are one editor's, not the factory's.",
        "No file of KORG KONTROL Editor for this model is known, so none is read or written.",
    ),
)
