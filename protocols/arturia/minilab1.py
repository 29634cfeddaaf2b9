"""The first MiniLab: 35 controls, 207 values, 8 memories."""

from collections.abc import Iterator
from dataclasses import replace

from protocols.arturia import controls as c
from protocols.arturia.emulator import ArturiaEmulator
from protocols.arturia.family import arturia_model, memory
from protocols.arturia.files import ArturiaFiles
from protocols.kit.parameters import Confidence, Layout, Parameter
from protocols.kit.values import channel

_MOD = c.STRIP.plus(c.COARSE_OR_FINE, modes={0x0E: "Aftertouch"})
# Arturia calls this mode Control, which here already means the switched one.
_PEDAL = c.BUTTON.plus(
    replace(c.STRIP.settings[0], modes=(c.CONTROL, c.SWITCHED)),
    *c.STRIP.settings[1:3],
    modes={c.CONTROL: "Variable"},
)


def _controls() -> Iterator[Parameter]:
    declare = c.Controls(c.channels("Keyboard"), Confidence.REPORTED).declare
    for n, (item, cc) in enumerate(c.MINILAB_ENCODERS, 1):
        yield from declare(c.ENCODER, f"encoder{n}", "Encoders", f"Enc {n}", item, cc=cc)
    for n in range(1, 17):
        yield from declare(c.PAD, f"pad{n}", "Pads", f"Pad {n}", 0x6F + n, note=35 + n, channel=10)
    yield from declare(_MOD, "mod", "Strips & pedal", "Mod", 0x40, cc=1)
    yield from declare(c.pitch_strip(0x0C), "pitch", "Strips & pedal", "Pitch", 0x41)
    yield from declare(_PEDAL, "pedal", "Strips & pedal", "Pedal", 0x50, cc=64)


PRESET = Layout(_controls(), not_covered="octave, pad bank, lights")
GLOBALS = Layout(
    c.setting(f"global.{key}", param, item, scale, default, text, Confidence.CORROBORATED)
    for param, item, key, scale, default, text in (
        (
            0x40,
            6,
            "keyboard_channel",
            channel(),
            1,
            "The MIDI channel of the keys, and of every control set to Keyboard.",
        ),
        (0x41, 1, "key_velocity_curve", c.CURVES, "Linear", "How the keys respond to force."),
        (0x41, 3, "pad_velocity_curve", c.CURVES, "Linear", "How the pads respond to force."),
        (
            0x41,
            4,
            "knob_acceleration",
            c.ACCELERATIONS,
            "Medium",
            "How much further a knob goes when turned fast.",
        ),
    )
)


def emulator() -> ArturiaEmulator:
    memories = [PRESET.build({"pad1.note": 35 - index}) for index in range(8)]
    # The member's last digit and the version are made up: no real reply was ever published.
    identity = bytes.fromhex("04 01 00 00 00 01")
    return ArturiaEmulator("Arturia MINILAB", identity, memories, GLOBALS.build(), {1})


MINILAB1 = arturia_model(
    # Its member is 04 0x with x unknown; 2 to 5 are the mkII, the MicroLab, the 3 and the 37.
    members=[bytes([4, digit]) for digit in range(16) if digit not in range(2, 6)],
    files=ArturiaFiles("MiniLab", PRESET, GLOBALS),
    memories=[
        memory(PRESET, n, "factory memory" * (n == 1), read_only=n == 1) for n in range(1, 9)
    ],
    emulator=emulator,
    channel="global.keyboard_channel",
    caveats=["Its identity reply is only partly known, so its port name has to fit too."],
)
