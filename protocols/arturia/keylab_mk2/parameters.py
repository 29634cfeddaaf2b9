"""The KeyLab mkII's 924 values of a preset, and its 36 globals."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from protocols.arturia.direct.declaring import Lists, Setting, control, layout, only
from protocols.arturia.direct.wire import address, tidy_texts
from protocols.arturia.direct.words import (
    ENCODING,
    ENCODINGS,
    OR_USER,
    PRESS,
    TAKEOVER,
    VELOCITY,
    numbered,
    told,
    volts,
)
from protocols.kit.colours import rgb
from protocols.kit.controls import setting
from protocols.kit.parameters import Confidence, Field, Parameter
from protocols.kit.values import (
    CONTROLLER,
    NOTE,
    SEVEN_BIT,
    SWITCH,
    Scale,
    Text,
    channel,
    choice,
    number,
    switch,
)

_SEEN, _TWO = Confidence.CAPTURED, Confidence.CORROBORATED
_CC, _NRPN, _PRESET, _SWITCHED, _NOTE, _PROGRAM = 1, 4, 6, 8, 11, 12
_LABELS = {
    _CC: "Variable", _NRPN: "NRPN", _PRESET: "Preset", _SWITCHED: "Control", _NOTE: "Note",
    _PROGRAM: "Program",
}  # fmt: skip
_PARTS = numbered(66, "Part 1", "Part 2", "Both")
_CURVES = ("Linear", "Logarithmic", "Exponential")
_RANGE = Setting("min", 4, 0), Setting("max", 5, 127)
_NUMBER = only([_NRPN], Setting("lsb", 4), Setting("msb", 5), Setting("type", 6))
_NAME = Setting(
    "name", 0x20, "", Text(12, "\0"), "Shown as it moves in Control mode.", confidence=_TWO,
    tab="Names",
)  # fmt: skip
_COLOUR = Setting("color", 0x11, None, rgb("gbr"), size=3, confidence=_TWO)
_SWEPT = [
    Setting("mode", 1, "Control", told({0: "Off", _CC: "Control", _NRPN: "NRPN"})),
    *only([_CC, _NRPN], Setting("channel", 2, "User", OR_USER)),
    *only([_CC], Setting("cc", 3), *_RANGE),
    *_NUMBER,
]
_KNOB = [
    *_SWEPT,
    *only([_CC], Setting("option", 6, "Absolute", ENCODINGS, ENCODING)),
    *only(
        [_CC],
        Setting(
            "acceleration", 9, "None", choice(["None", "Medium", "Fast", "1:1"]), column="Speed"
        ),
    ),
    _NAME,
]  # fmt: skip
_FADER = [*_SWEPT, *only([_CC], Setting("direction", 6, "Fader")), _NAME]


def _button(*modes: int) -> list[Setting]:
    """With the settings of just these modes."""
    table = [
        *only([_SWITCHED, _NOTE, _PROGRAM, _CC, _NRPN], Setting("channel", 2, "User", OR_USER)),
        *only([_SWITCHED, _CC], Setting("cc", 3)),
        *only([_SWITCHED], Setting("off", 4, 0), Setting("on", 5, 127)),
        *only([_CC], *_RANGE),
        *only([_NOTE], Setting("note", 3)),
        *only([_PROGRAM], Setting("program", 3), Setting("bank_lsb", 4), Setting("bank_msb", 5)),
        *only(
            [_PRESET],
            Setting(
                "preset", 3, None, number(1, 10, offset=-1), "The user preset that it switches to."
            ),
        ),
        *_NUMBER,
        *only([_SWITCHED, _NOTE], Setting("option", 6, "Toggle", PRESS)),
    ]  # fmt: skip
    own = (row._replace(modes=tuple(m for m in row.modes if m in modes)) for row in table)
    labels = told({0: "Off"} | {mode: _LABELS[mode] for mode in sorted(modes)})
    return [Setting("mode", 1, "Control", labels), *(row for row in own if row.modes)]


_SELECT = [*_button(_NRPN, _PRESET, _SWITCHED, _NOTE, _PROGRAM), _COLOUR]
_PAD = [*_button(_PRESET, _SWITCHED, _NOTE, _PROGRAM), _COLOUR]
_PEDAL, _DAW = _button(_CC, _SWITCHED, _NOTE, _PROGRAM), _button(_SWITCHED, _PROGRAM)
_PEDALS = {
    "pedal": "Sustain",
    "expression": "Expression",
    "aux1": "Aux 1",
    "aux2": "Aux 2",
    "aux3": "Aux 3",
}
_DAW_BUTTONS = "solo mute arm read off save punch_in punch_out marker undo"
_BANKED = (
    ("knob", "Knob", "Knobs", _KNOB, 0x01, (74, 71, 76, 77, 93, 18, 19, 16, 17), range(35, 44)),
    (
        "slider", "Fader", "Faders", _FADER, 0x42, (73, 75, 79, 72, 80, 81, 82, 83, 85),
        (67, 68, 69, 70, 87, 88, 89, 90, 92),
    ),
    ("select", "Select", "Select", _SELECT, 0x22, range(22, 31), range(22, 31)),
)  # fmt: skip
_SOURCES = choice(
    [
        "Mod wheel", "Velocity", "Aftertouch",
        *(f"{kind} {n}" for kind in ("Knob", "Fader") for n in range(1, 10)), *_PEDALS.values(),
        *(f"Select {n}" for n in range(1, 10)), "MIDI",
    ]
)  # fmt: skip


def _in_bank(parameter: Parameter, bank: int) -> Parameter:
    """Only one bank is on at a time, so the same CC in another is no clash."""
    sends = parameter.sends
    return replace(parameter, sends=replace(sends, only_in=f"bank {bank}")) if sends else parameter


def _controls() -> Iterator[Parameter]:
    for name, label, tab, table, first, ccs, later in _BANKED:
        for n, cc in enumerate([*ccs, *later, *later]):
            bank, index = divmod(n, 9)
            at = address(128 * bank + first + index)
            own = control(
                f"{name}{n + 1}", tab, f"{label} {n + 1}", table, at, _TWO if bank else _SEEN, cc=cc
            )
            yield from (_in_bank(p, bank + 1) for p in own) if bank else own
    for n in range(1, 17):
        yield from control(
            f"pad{n}",
            "Pads",
            f"Pad {n}",
            _PAD,
            address(0x6F + n),
            mode="Note",
            channel=10,
            note=35 + n,
            option="Momentary",
        )
    for n, (name, label) in enumerate(_PEDALS.items()):
        mode, cc = ("Variable", 10 + n) if n else ("Control", 64)
        yield from control(
            name, "Others", label, _PEDAL, address(0x50 + n), mode=mode, cc=cc, option="Momentary"
        )
    part = Setting(
        "part", 2, "Part 1", _PARTS, "Which part of a split keyboard it works on.", column="Channel"
    )
    on = Setting("mode", 1, "Control", told(["Off", "Control"]))
    mod = [on, *only([_CC], part, Setting("cc", 3, 1, sent_on="part"), *_RANGE)]
    yield from control("mod", "Others", "Mod wheel", mod, address(0x40))
    yield from control("pitch", "Others", "Pitch wheel", [part], address(0x41))
    cv_in = [
        on,
        *only([_CC], Setting("channel", 2, "User", OR_USER), Setting("cc", 3, 20), *_RANGE),
    ]
    top = Setting(
        "top",
        0x1D,
        None,
        volts(1, 1, 10),
        "The voltage that gives the most.",
        column="Option",
        confidence=_TWO,
    )
    yield from control("cv_in", "Others", "CV in", [*cv_in, *only([_CC], top)], address(0x55))
    for n, name in enumerate(_DAW_BUTTONS.split()):
        label = name.replace("_", " ").capitalize()
        yield from control(name, "DAW", label, _DAW, address(0x60 + n), cc=52 + n)


def _keys() -> Iterator[Parameter]:
    text = "Shown on the display when the preset is chosen."
    yield setting(
        "name",
        Field(address(0x3F, 0x20), 16),
        Text(16, "\0"),
        text,
        "",
        tab="Keys",
        confidence=_TWO,
    )
    own = Lists(lambda param: address(0x30, param), _TWO)
    octaves = number(-3, 3, offset=64), "Moves it up or down by octaves."
    semitones = number(-11, 11, offset=64), "Moves it up or down by semitones."
    own.add(
        "keys.", "Keys",
        Setting("channel", 2, "User", OR_USER, "The MIDI channel of the keys, or of part 1."),
        Setting("octave", 0x14, None, *octaves), Setting("transpose", 0x15, None, *semitones),
        Setting(
            "velocity_curve", 0x0A, "Linear",
            told({**dict(enumerate(_CURVES)), 4: "Custom", 5: "Global"}),
        ),
        Setting("split", 0x21, None, switch(127), "Divides the keys into two parts."),
        *only(
            [127], Setting("split_point", 0x22, None, NOTE, "Where the two parts meet."),
            under="split",
        ),
    )  # fmt: skip
    second = (
        Setting("channel", 0x23, None, OR_USER),
        Setting("octave", 0x24, None, *octaves),
        Setting("transpose", 0x25, None, *semitones),
    )
    own.add("part2.", "Keys", *only([127], *second, under="keys.split"), label="Part 2")
    for what, param in {
        "octave": 0x27,
        "transpose": 0x28,
        "chord": 0x2A,
        "aftertouch": 0x0B,
    }.items():
        row = Setting(f"{what}_part", param, None, _PARTS, f"The part that {what} works on.")
        own.add("keys.", "Keys", *only([127], row, under="split"))
    yield from own


def _cv() -> Lists:
    own = Lists(lambda at: at, _TWO)

    def jack(item: int, *table: Setting) -> list[Setting]:
        return [row._replace(place=address(item, row.place)) for row in table]

    played = "The MIDI channel that works this jack."
    pitch = (
        Setting("pitch_law", 0x17), *only([0], Setting("note_at_0v", 0x18), under="pitch_law"),
        *only([1], Setting("note_at_1v", 0x19), under="pitch_law"), Setting("priority", 0x1A),
        Setting("bend_range", 0x1B),
        Setting("part", 0x1C, None, _PARTS, "The part that plays the jacks."),
        Setting("input_channel", 0x35, help=played),
    )  # fmt: skip
    own.add("cv.", "CV", *jack(0x56, *pitch), *jack(0x57, Setting("gate", 0x1F)))
    by_midi = (
        Setting("channel", 0x35, None, OR_USER, played),
        Setting("input_cc", 0x36, None, CONTROLLER, "The CC that works this jack.", column="CC"),
    )
    mod = (
        Setting("mod_source", 0x1E, None, _SOURCES, column="source"),
        Setting("mod_top", 0x1D, None, volts(1, 1, 10), column="top voltage"),
        *only([35], *by_midi, under="mod_source"),
    )
    for n in (1, 2):
        own.add(f"cv_mod{n}.", "CV", *jack(0x57 + n, *mod), label=f"Mod {n}")
    return own


class _DawMaps(Scale):
    """Sources differ on Reaper's number, so either is shown as that, and neither is written."""

    def show(self, raw: int) -> str:
        return "Reaper" if raw in (7, 8) else super().show(raw)


def _settings() -> Iterator[Parameter]:
    text = "The MIDI channel of everything that is set to User."
    yield setting("global.channel", address(0x14, 2), channel(), text, 1, confidence=_SEEN)
    own, pickup = Lists(lambda item: address(item, 0x40), _TWO), told(["Pickup", "Jump"])
    maps = {
        0: "MCU",
        65: "HUI",
        2: "Live",
        3: "Logic",
        68: "Pro Tools",
        5: "Cubase",
        6: "Studio One",
        10: "MMC",
    }
    daws = _DawMaps("choice", labels=maps)
    points = (
        Setting(f"velocity_{touch}", item, None, VELOCITY, f"Custom curve: the {touch} touch.")
        for item, touch in enumerate(("lightest", "soft", "medium", "firm", "hardest"), 0x2B)
    )  # fmt: skip
    own.add(
        "global.", "Global",
        Setting("key_velocity_curve", 0x2A, None, told([*_CURVES, "Custom"])),
        *only([3], *points, under="key_velocity_curve"),
        Setting("pad_velocity_curve", 0x1A, None, told([*_CURVES, "Fixed"])),
        *only([3], Setting("pad_fixed_velocity", 0x25), under="pad_velocity_curve"),
        Setting("aftertouch_curve", 0x1D, None, told(_CURVES)),
        *_ends("aftertouch", 0x1E, "aftertouch of the keys"),
        Setting("pad_aftertouch_curve", 0x20, None, told(_CURVES)),
        *_ends("pad_aftertouch", 0x1B, "aftertouch of the pads"),
        Setting("fader_takeover", 0x54, None, pickup, TAKEOVER),
        Setting("daw_takeover", 0x53, None, pickup, TAKEOVER, column="DAW takeover"),
        Setting(
            "daw_map", 0x52, None, daws,
            "The DAW that DAW mode is laid out for. Choose Reaper on the panel.", column="DAW map",
        ),
        Setting(
            "daw_buttons", 0x28, None, choice(["User", "DAW"]),
            "What the ten DAW buttons do in a user preset.", column="DAW buttons",
        ),
        Setting(
            "track_buttons", 0x29, None, choice(["Single", "Multi"]),
            "Whether the track buttons work on one track or on several.",
        ),
        Setting(
            "din_to_usb", 0x21, None, SWITCH, "Passes MIDI In on to the computer.",
            column="MIDI In to USB",
        ),
        Setting(
            "usb_to_din", 0x22, None, SWITCH, "Passes the computer's MIDI on to MIDI Out.",
            column="USB to MIDI Out",
        ),
        Setting("backlight", 0x27), Setting("light_show", 0x50), Setting("low_power", 0x51),
        Setting("octave_blink", 0x26, None, SWITCH, "Whether the octave buttons blink."),
    )  # fmt: skip
    for n, (name, label) in enumerate(_PEDALS.items()):
        ends = _ends("calibration", 0x55 + 2 * n, "that this pedal gives, as calibrated")
        own.add(f"global.{name}_", "Global", *ends, label=label)
    yield from own


def _ends(key: str, first: int, what: str) -> list[Setting]:
    ends = enumerate({"min": "least", "max": "most"}.items(), first)
    return [
        Setting(f"{key}_{end}", at, None, SEVEN_BIT, f"The {word} {what}.")
        for at, (end, word) in ends
    ]


_PARAMETERS = [*_controls(), *_keys(), *_cv()]
PRESET = layout(
    _PARAMETERS,
    {
        p.id: "Cyan" if p.field.size > 1 else "5 V"
        for p in _PARAMETERS
        if p.id.endswith(("color", "top"))
    },
    tabs=("Knobs", "Faders", "Select", "Pads", "DAW", "Others", "Names", "Keys", "CV"),
    not_covered="chords, DAW and Analog Lab modes",
    tidy=partial(tidy_texts, [p for p in _PARAMETERS if isinstance(p.type, Text)]),
)
GLOBALS = layout(_settings())
