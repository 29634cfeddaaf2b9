"""The MiniLab mkII: 39 controls, 247 values, 8 memories."""

from collections.abc import Iterator
from dataclasses import replace

from protocols.arturia import controls as c
from protocols.arturia.driver import ArturiaDriver
from protocols.arturia.family import arturia_model, memory
from protocols.arturia.files import ArturiaFiles
from protocols.arturia.frames import address
from protocols.arturia.messages import MiniLab2Messages
from protocols.arturia.minilab2_emulator import MiniLab2Emulator
from protocols.kit.parameters import Confidence, Image, Layout, Parameter
from protocols.kit.values import SEVEN_BIT, Value, channel, choice, colour, switch

_REPORTED = Confidence.REPORTED
_MEMBER = b"\x04\x02"
_COLOURS = {
    0x00: "Off", 0x01: "Red", 0x04: "Green", 0x05: "Yellow", 0x10: "Blue", 0x11: "Purple",
    0x14: "Cyan", 0x7F: "White",
}  # fmt: skip
_STEPS = choice([f"1:{128 >> power}" for power in range(8)])
_ENCODER = c.ENCODER.plus(
    replace(
        c.COARSE_OR_FINE,
        scale=_STEPS,
        help="How far one click moves the value: 1:128 sweeps it quickly, 1:1 is finest.",
    )
)
_PAD = c.PAD.plus(
    # Unlike its sisters, it keeps the command in the option's place.
    replace(c.COMMAND_OR_NONE, param=6),
    c.Setting(
        "color", 0x11, (), colour(_COLOURS), "Colour", "The colour that the pad lights up in."
    ),
    channel=10,
    color="Red",
)
_CLICK = c.BUTTON.plus(
    c.Setting(
        "off_velocity",
        4,
        (c.NOTE_MODE,),
        SEVEN_BIT,
        "Low",
        "The release velocity, sent as the note ends. Most synths ignore it.",
        _REPORTED,
    ),
    c.Setting(
        "velocity",
        5,
        (c.NOTE_MODE,),
        SEVEN_BIT,
        "High",
        "How hard the note is played; a click cannot feel your touch.",
        _REPORTED,
    ),
)


def _controls() -> Iterator[Parameter]:
    declare = c.Controls(c.channels("Keyboard")).declare
    for n, (item, cc) in enumerate(c.MINILAB_ENCODERS, 1):
        option = "Relative 1" if n in (1, 9) else "Absolute"
        yield from declare(
            _ENCODER, f"encoder{n}", "Encoders", f"Enc {n}", item, cc=cc, option=option
        )
    for n, item, cc in ((1, 0x32, 7), (9, 0x35, 116)):
        yield from declare(_ENCODER, f"shift{n}", "Encoders", f"Shift+{n}", item, cc=cc)
    for n, item, cc in ((1, 0x31, 113), (9, 0x34, 115)):
        yield from declare(_CLICK, f"click{n}", "Encoders", f"Click {n}", item, cc=cc)
    for n in range(1, 17):
        yield from declare(_PAD, f"pad{n}", "Pads", f"Pad {n}", 0x6F + n, note=35 + n)
    yield from declare(c.STRIP, "mod", "Strips & pedal", "Mod", 0x40, cc=1)
    yield from declare(c.pitch_strip(0x10), "pitch", "Strips & pedal", "Pitch", 0x41)
    yield from declare(c.BUTTON, "pedal", "Strips & pedal", "Pedal", 0x50, cc=64)


PRESET = Layout(_controls(), not_covered="octave, pad bank, button lights")
GLOBALS = Layout(
    c.setting(f"global.{key}", 0x40, item, scale, default, text)
    for item, key, scale, default, text in (
        (
            0x06,
            "keyboard_channel",
            channel(),
            1,
            "The MIDI channel of the keys, and of every control set to Keyboard.",
        ),
        (0x19, "key_velocity_curve", c.CURVES, "Linear", "How the keys respond to force."),
        (0x1A, "pad_velocity_curve", c.CURVES, "Linear", "How the pads respond to force."),
        (
            0x1B,
            "knob_acceleration",
            c.ACCELERATIONS,
            "Medium",
            "How much further a knob goes when turned fast.",
        ),
        (
            0x1D,
            "octave_button_blink",
            switch(0x7F),
            True,
            "Whether the octave buttons blink. Needs firmware 1.1.2.",
        ),
        (
            0x1E,
            "pad_off_backlight",
            switch(0x7F),
            True,
            "On: pads glow at rest. Off: only while active. Needs firmware 1.1.2.",
        ),
    )
)
_LATE_GLOBALS = (address(0x1D, 0x40), address(0x1E, 0x40))


class MiniLab2Driver(ArturiaDriver):
    buttons = {0x10: "Oct -", 0x11: "Oct +", 0x2E: "Shift", 0x2F: "Pad 1-8/9-16"}
    since_firmware = dict.fromkeys(_LATE_GLOBALS, (1, 1, 2))
    may_have_runs = True
    recall_seconds = 0.0


def _demo_memory(index: int) -> Image:
    lights = list(_COLOURS.values())[1:]
    values: dict[str, Value] = {}
    for n in range(1, 17):
        values[f"pad{n}.color"] = lights[((n - 1) // 4 * 2 + index) % len(lights)]
        values[f"pad{n}.note"] = 35 + n + 4 * index
    for n in range(9, 13):
        values |= {f"pad{n}.mode": "Control", f"pad{n}.channel": "Keyboard", f"pad{n}.cc": 13 + n}
    for n, command in enumerate(("Rewind", "Stop", "Play", "Pause"), 13):
        values |= {f"pad{n}.mode": "MMC", f"pad{n}.command": command}
    return PRESET.build(values)


def emulator(old_firmware: bool = False) -> MiniLab2Emulator:
    """What older firmware does is unknown. Here it lacks two globals and the runs."""
    version = bytes.fromhex("43 07 00 01" if old_firmware else "0E 02 01 01")
    absent = _LATE_GLOBALS if old_firmware else ()
    settings = {at: byte for at, byte in GLOBALS.build().items() if at not in absent}
    memories = [_demo_memory(index) for index in range(8)]
    unit = MiniLab2Emulator(version, memories, settings, PRESET.build())
    unit.has_runs = not old_firmware
    return unit


_NOTES = {1: "Analog Lab", 8: "Ableton Live overwrites this one"}
MINILAB2 = arturia_model(
    members=[_MEMBER],
    files=ArturiaFiles(
        "MiniLab mkII", PRESET, GLOBALS, ".minilabmk2", ".minilabmk2_ds", MiniLab2Messages
    ),
    memories=[
        memory(PRESET, n, _NOTES.get(n, ""), read_only=n == 1, read_by_recall=False, survival="")
        for n in range(1, 9)
    ],
    emulator=emulator,
    channel="global.keyboard_channel",
    driver=MiniLab2Driver,
    # The firmware takes 3 s.
    commit_seconds=3.5,
    caveats=[
        "A store or a global setting is saved after 3 seconds, and verified only then.",
        "A store also selects its memory. Which one was selected before cannot be asked.",
    ],
)
