"""The nanoPAD2: sixteen pads in four scenes, and an X-Y pad among its global settings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from protocols.kit.controls import Control, setting
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Field, Layout, Parameter
from protocols.kit.values import (
    CONTROLLER,
    NOTE,
    SEVEN_BIT,
    SWITCH,
    channel,
    choice,
    explained,
    number,
    tenths,
)
from protocols.korg.nano import controls, family
from protocols.korg.nano.controls import OWN_OR_GLOBAL, VELOCITY, byte, settings
from protocols.korg.nano.editor_files import EditorFiles
from protocols.korg.nano.emulator import NanoEmulator
from protocols.korg.nano.frames import Nano, header

_SEEN = Confidence.CAPTURED
_MODES = controls.modes({0: "Off", 1: "Control", 2: "Note", 3: "Program"})
# One editor puts Toggle in the other bit of the two.
_OPTION = replace(choice(["Momentary", "Toggle"]), variants={2: 1, 3: 1})
_FURTHER = {
    key: replace(scale, labels={128: "None"}, variants=dict.fromkeys(range(129, 256), 128))
    for key, scale in (("note", NOTE), ("cc", CONTROLLER))
}
_AXIS = controls.modes({0: "Off", 1: "Control", 2: "Pitch bend"})
_POLARITY = choice(["Normal", "Reverse"])
_CLOCK = explained(
    {
        "Auto": "Follows MIDI clock while some arrives, and else its own tempo.",
        "Internal": "Keeps its own tempo.",
        "External": "Follows MIDI clock only.",
    }
)
_GATE_SPEED = choice("1/48 1/32 1/16 1/12 1/8 1/6 3/16 1/4 1/3 3/8 1/2".split())  # noqa: SIM905


def _factory_note(pad: int, scene: int = 0) -> int:
    """The top row has the odd notes."""
    return 36 + 16 * scene + (pad - 1) % 8 * 2 + (pad <= 8)


def _pad(n: int, at: int) -> Iterator[Parameter]:
    pad, more = (Control(f"pad{n}", tab, f"Pad {n}", _SEEN) for tab in ("Pads", "Chords, arp"))
    pad.add("mode", Field(at, mask=0xE0), "Note", _MODES)
    when = {key: pad.when("mode", mode) for key, mode in (("note", "Note"), ("cc", "Control"))}
    switching = pad.when("mode", "Note", "Control")
    pad.add("channel", byte(at + 5), "Global", OWN_OR_GLOBAL)
    pad.add("note", byte(at + 1), _factory_note(n), when=when["note"], column="Number")
    pad.add("cc", byte(at + 1), when=when["cc"], column="Number")
    pad.add("program", byte(at + 1), when=pad.when("mode", "Program"), column="Number")
    pad.add("option", Field(at, mask=0x06), "Momentary", _OPTION, when=switching,
            confidence=Confidence.CORROBORATED)  # fmt: skip
    for place, column in enumerate(("Second", "Third", "Fourth"), 2):
        for key, noun in (("note", "note"), ("cc", "CC")):
            more.add(
                f"{key}{place}", byte(at + place), "None", _FURTHER[key], when=when[key],
                column=column, help=f"A further {noun} that the pad sends with its first.",
            )  # fmt: skip
    more.add("gate_arp", Field(at, mask=0x18), True, SWITCH,
             help="Whether GATE ARP repeats this pad while the X-Y pad is touched.")  # fmt: skip
    more.add("scale_arp", Field(at, mask=0x01), False, SWITCH,
             help="Korg's switch for this pad's gate arp during Touch Scale.")  # fmt: skip
    yield from (*pad, *more)


def _axis(axis: str, at: int, cc: int) -> list[Parameter]:
    name, way = axis.upper(), "left to right" if axis == "x" else "bottom to top"
    return settings(
        "X-Y pad", _SEEN,
        (at, f"global.{axis}_mode", f"{name} sends", _AXIS, "Control", f"What moving {way} sends."),
        (at + 1, f"global.{axis}_cc", f"{name} CC", CONTROLLER, cc, "Its CC, if it sends Control."),
        (at + 2, f"global.{axis}_polarity", f"{name} polarity", _POLARITY, "Normal",
         f"Normal rises from {way}."),
    )  # fmt: skip


SCENE = Layout(
    (p for n in range(1, 17) for p in _pad(n, 6 * (n - 1))), range(97), zeros=True, bits=8
)
SETTINGS = Layout(
    [
        *settings(
            "Global", _SEEN,
            (0, "global.channel", "Global channel", channel(), 1,
             "The channel of every pad that has none of its own."),
            (1, "global.velocity_curve", "Velocity curve", controls.VELOCITY_CURVE, "Normal",
             "How force becomes loudness."),
            (2, "global.velocity", "Constant velocity", VELOCITY, 100,
             "The velocity of every hit while the curve is Constant."),
            (5, "global.clock", "Clock", _CLOCK, "Auto", "Which tempo the gate arp follows."),
            (27, "global.gate_speed", "Gate speed", _GATE_SPEED, "1/16",
             "How fast the gate arp repeats, as a note length."),
        ),
        setting("global.tempo", Field(3, size=2, bits=8), tenths(200, 3000),
                "The gate arp's own tempo, in beats a minute.", "120.0", confidence=_SEEN),
        *_axis("x", 7, 1),
        *_axis("y", 11, 2),
        *settings(
            "X-Y pad", _SEEN,
            (14, "global.xy_channel", "Channel", OWN_OR_GLOBAL, "Global", "The X-Y pad's channel."),
            (15, "global.touch", "Touch message", SWITCH, True,
             "Whether touching and releasing the X-Y pad sends a CC."),
            (16, "global.touch_cc", "Touch CC", CONTROLLER, 16, "The CC that a touch sends."),
            (17, "global.touch_off", "Touch off", SEVEN_BIT, 0, "Sent when the finger lifts."),
            (18, "global.touch_on", "Touch on", SEVEN_BIT, 127, "Sent when the finger lands."),
        ),
        *settings(
            "Scale", _SEEN,
            (25, "global.scale_channel", "Channel", OWN_OR_GLOBAL, "Global",
             "The channel of the notes that Touch Scale plays on the X-Y pad."),
            (21, "global.scale_velocity", "Velocity", VELOCITY, 100, "How loud those notes are."),
            (22, "global.scale_y", "Y sends a CC", SWITCH, True,
             "Whether moving up and down sends a CC during Touch Scale."),
            (23, "global.scale_y_cc", "Y CC", CONTROLLER, 2, "The CC that it then sends."),
            (24, "global.scale_y_polarity", "Y polarity", _POLARITY, "Normal",
             "Normal rises from bottom to top."),
            (30, "global.scale_length", "User scale length", number(0, 12), 12,
             "How many of the notes below make up your own scale."),
            *((30 + n, f"global.scale_note{n}", f"User scale note {n}", number(0, 12), n - 1,
               "Semitones above the scale's key.") for n in range(1, 13)),
        ),
    ],
    range(47), bits=8, filler=dict.fromkeys(range(47), 255) | {6: 0},
)  # fmt: skip
_NANO = Nano(
    "nanoPAD2", header("12 00", "12 01 00 00"), SCENE, 4, ("globals", 0), SETTINGS,
    has_native_mode=True,
)  # fmt: skip
_FILES = EditorFiles(_NANO, b"0830")


class NanoPad2Emulator(NanoEmulator):
    model, member = "12 00", "12 01 00 00"
    channel_at, has_native_mode = ("globals", 0), True

    def __init__(self) -> None:
        notes = ({f"pad{n}.note": _factory_note(n, s) for n in range(1, 17)} for s in range(4))
        super().__init__("nanoPAD2:nanoPAD2 MIDI 1", [*map(SCENE.build, notes)], SETTINGS.build())


NANOPAD2 = partial(
    family.model(_NANO),
    areas=family.recalled_areas(_NANO),
    emulator=NanoPad2Emulator,
    formats=(
        _FILES.scene(".nanopad2_data"),
        _FILES.scene_set(".nanopad2_set"),
        _FILES.settings(".nanopad2_glob"),
    ),
    # A scene has no idle byte. The recall that follows replaces every note anyway.
    marker=SCENE.by_id["pad8.note"],
    summary="pad*.note",
    shared_channel=SETTINGS.by_id["global.channel"],
    panels={"Pads": in_rows(16, 8), "Chords, arp": in_rows(16, 8)},
    caveats=(
        family.MOVES_ON,
        "The global settings are stored as soon as they change.",
        "That pads 1-8 are the top row is inferred.",
        family.NATIVE_MODE,
    ),
)
