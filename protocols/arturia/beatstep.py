"""The BeatStep (not Pro): 41 controls, settings and a 16-step sequence; 16 memories.

Which settings are kept in each memory is unknown, so all of them count as part of a preset. For
one that is really the device's, that does no harm; the other way round it would go unsaved.
"""

from collections.abc import Iterator

from protocols.arturia import controls as c
from protocols.arturia.emulator import ArturiaEmulator
from protocols.arturia.family import arturia_model, memory
from protocols.arturia.files import ArturiaFiles
from protocols.arturia.frames import address
from protocols.kit.parameters import Confidence, Field, Layout, Parameter, addresses_of
from protocols.kit.values import (
    NOTE,
    NOTE_NAMES,
    SWITCH,
    Scale,
    Value,
    channel,
    choice,
    number,
    switch,
)

_MEMBER = b"\x06\x00"
_CHANNELS = c.channels("Global")
_PAD = c.also_in(c.PAD.plus(c.COMMAND_OR_NONE), 0x01, "Silent CC", like=c.SWITCHED)
_ENCODER_CCS = (10, 74, 71, 76, 77, 93, 73, 75, 114, 18, 19, 16, 17, 91, 79, 72)
_SCALES = choice(
    ["Chromatic", "Major", "Minor", "Dorian", "Mixolydian", "Harmonic minor", "Blues", "User"]
)
_ORDERS = choice(["Forward", "Reverse", "Alternate", "Random"])
_SEQUENCE_SETTINGS: tuple[tuple[str, Scale, Value, str], ...] = (
    ("channel", _CHANNELS, 1, "The MIDI channel that the sequence plays on."),
    ("transpose", number(-12, 12, offset=60), 0, "Shifts the whole sequence, in semitones."),
    ("scale", _SCALES, "Chromatic", "The notes that the encoders choose from."),
    ("order", _ORDERS, "Forward", "The order in which the steps play."),
    (
        "step_size",
        choice(["1/4", "1/8", "1/16", "1/32"]),
        "1/16",
        "The note value of each step: 1/16 makes four steps a beat.",
    ),
    ("length", number(1, 16), 16, "How many steps play before the sequence starts again."),
    (
        "swing",
        number(50, 75),
        50,
        "Delays every second step: 50 is straight, about 66 a triplet shuffle.",
    ),
    ("gate", number(50, 99), 50, "How long each note is held, in per cent of a step."),
    (
        "legato",
        choice(["Off", "On", "Reset"]),
        "Off",
        "Whether notes run into each other. No source says what Reset does.",
    ),
)
_UNSURE = "A recall may change it."


def _controls() -> Iterator[Parameter]:
    declare = c.Controls(_CHANNELS).declare
    for n, cc in enumerate(_ENCODER_CCS, 1):
        yield from declare(c.ENCODER, f"encoder{n}", "Encoders", f"Enc {n}", 0x1F + n, cc=cc)
    yield from declare(c.ENCODER, "level", "Encoders", "Level", 0x30, cc=7)
    for n in range(1, 17):
        yield from declare(_PAD, f"pad{n}", "Pads", f"Pad {n}", 0x6F + n, note=36 + (n + 7) % 16)
    for name, item in (("Play", 0x58), ("Stop", 0x59)):
        yield from declare(_PAD, name.lower(), "Pads", name, item, mode="MMC", command=name)


def _function_buttons() -> Iterator[Parameter]:
    """No file holds these, and their usual values are unknown. They keep their own functions."""
    declare = c.Controls(_CHANNELS, Confidence.CORROBORATED, has_defaults=False).declare
    for item, row in enumerate(("Cntrl/Seq", "Ext Sync", "Recall", "Store", "Shift", "Chan"), 0x5A):
        name = row.lower().replace("/", "_").replace(" ", "_")
        yield from declare(_PAD, name, "Pads", row, item)


def _sequence() -> Iterator[Parameter]:
    for n in range(1, 17):
        for key, param, scale, default, text in (
            ("note", 0x52, NOTE, 60, "The note that this step plays. C3 (60) is middle C."),
            ("on", 0x53, switch(0x7F), True, "Off makes this step a rest."),
        ):
            yield Parameter(
                f"step{n}.{key}", scale, Field(address(n - 1, param)), "Steps", f"Step {n}",
                key.title(), text, Confidence.CAPTURED, default=default,
            )  # fmt: skip
    for item, (key, scale, usual, text) in enumerate(_SEQUENCE_SETTINGS, 1):
        yield c.setting(f"sequence.{key}", 0x50, item, scale, usual, text)
    for index, note in enumerate(NOTE_NAMES):
        name = f"user_scale.{note.lower().replace('#', '_sharp')}"
        yield Parameter(
            name, SWITCH if index else choice({1: "Always"}),
            Field(address(0x0A + index // 6, 0x50), mask=1 << index % 6), "Scale", note,
            help="Whether the User scale has this note.",
            default=index in (2, 4, 7, 9) if index else "Always",
        )  # fmt: skip


_FUNCTION_BUTTONS = list(_function_buttons())
PRESET = Layout(
    [
        *_controls(),
        *_FUNCTION_BUTTONS,
        *_sequence(),
        c.setting(
            "global.channel",
            0x40,
            6,
            channel(),
            1,
            f"The MIDI channel of all that is set to Global. {_UNSURE}",
        ),
        c.setting(
            "global.pad_velocity_curve",
            0x41,
            3,
            c.CURVES,
            "Linear",
            f"How the pads respond to force. {_UNSURE}",
        ),
        c.setting(
            "global.knob_acceleration",
            0x41,
            4,
            c.ACCELERATIONS,
            "Fast",
            f"How much further a knob goes when turned fast. {_UNSURE}",
        ),
        c.setting(
            "global.cv_gate_channel",
            0x50,
            0x0C,
            _CHANNELS,
            1,
            f"The MIDI channel that plays the CV and Gate outputs. {_UNSURE}",
        ),
    ],
    optional=addresses_of(_FUNCTION_BUTTONS),
    not_covered="tempo, lights, Cntrl/Seq mode",
)


def emulator() -> ArturiaEmulator:
    tunes = (
        {f"step{n}.note": 48 + n * (index + 2) % 24 for n in range(1, 17)} for index in range(16)
    )
    memories = [dict.fromkeys(PRESET.optional, 0) | PRESET.build(tune) for tune in tunes]
    return ArturiaEmulator("Arturia BeatStep", _MEMBER + bytes([3, 0, 2, 1]), memories, {})


BEATSTEP = arturia_model(
    members=[_MEMBER],
    files=ArturiaFiles("BeatStep", PRESET, Layout([]), ".beatstep"),
    # One source counts from zero. Then each number would be one off, and 16 would not exist.
    memories=[
        memory(
            PRESET,
            n,
            "check the number on the panel",
            is_number_doubtful=True,
            may_be_silent=n == 16,
        )
        for n in range(1, 17)
    ],
    emulator=emulator,
    channel="global.channel",
    caveats=[
        "Sources disagree on memory numbers, so a store keeps both neighbours in the history."
    ],
    version_parts=4,
    rules="BEATSTEP",
)
