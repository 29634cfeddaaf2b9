"""The first MicroLab: one set of 11 settings."""

from collections.abc import Iterator

from protocols.arturia.direct.declaring import Lists, Setting, control, layout, only
from protocols.arturia.direct.emulator import DirectEmulator, content
from protocols.arturia.direct.family import UNPROVEN, direct_model
from protocols.arturia.direct.wire import V2, address
from protocols.arturia.direct.words import DISPUTED, PRESS, WORDS, told
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.parameters import Confidence, Parameter
from protocols.kit.values import channel, choice

_CHANNELS = channel(others={65: "Keyboard"})
_CURVES = told(["Logarithmic", "Linear", "Exponential", "Full"])
_MOD = [
    Setting("mode", 1, "Control", told(["Off", "Control"])),
    *only([1], Setting("channel", 2, 1, _CHANNELS), Setting("cc", 3, 1)),
    *only([1], Setting("min", 4), Setting("max", 5)),
]
_RELEASE = choice(["Standard", "Hold"]), "Standard springs back when you let go; Hold stays bent."
_PITCH = [
    Setting("mode", 1, None, told({0: "Off", 16: "Pitch bend"})),
    *only([16], Setting("channel", 2, None, _CHANNELS), Setting("option", 6, None, *_RELEASE)),
]


def _settings() -> Iterator[Parameter]:
    own = Lists(lambda param: address(0x30, param))
    own.add(
        "global.", "Keys",
        Setting("channel", 2, help="The MIDI channel of the keys, and of a strip set to Keyboard."),
        Setting("velocity_curve", 0x0A, None, _CURVES, WORDS["velocity_curve"].help + DISPUTED),
    )  # fmt: skip
    yield from own
    hold = [Setting("option", 6, None, PRESS)]
    for name, item, table in (("mod", 0x40, _MOD), ("pitch", 0x41, _PITCH), ("hold", 0x2F, hold)):
        yield from control(
            name, "Controls", name.title(), table, address(item), Confidence.REPORTED
        )


_STARTING = {"pitch.mode": "Pitch bend", "global.velocity_curve": "Linear"}
SETTINGS = layout(_settings(), _STARTING, not_covered="octave, chords")


def emulator() -> DirectEmulator:
    # No real unit's version bytes were ever published.
    identity = "02 00 04 03 00 00 00 01"
    return DirectEmulator(
        EmulatedPorts.single("Arturia MicroLab"), identity, {"1": content(SETTINGS)}
    )


MICROLAB = direct_model(
    V2(SETTINGS),
    members=["04 03"],
    emulator=emulator,
    survival=UNPROVEN,
    summary="mod.cc",
    rules="ONE_CHANNEL",
    caveats=("Everything here rests on one source. The MicroLab mk3 is another device.",),
)
