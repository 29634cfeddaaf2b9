"""The controls and settings that Akai's models share. Each model says where they lie."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from protocols.kit.controls import Control, setting
from protocols.kit.parameters import Confidence, Field, Parameter
from protocols.kit.values import (
    CONTROLLER,
    SWITCH,
    Scale,
    Text,
    Value,
    ValueType,
    channel,
    choice,
    explained,
    number,
)

PAD_ROWS = ((5, 6, 7, 8), (1, 2, 3, 4), (13, 14, 15, 16), (9, 10, 11, 12))
STICK_SIDES = ("left", "right", "down", "up")
NAME = Text(16, "\0")
DIVISION = choice(["1/4", "1/4T", "1/8", "1/8T", "1/16", "1/16T", "1/32", "1/32T"])
AFTERTOUCH = explained(
    {
        "Off": "Pressing on a held pad sends nothing.",
        "Channel": "One pressure for the whole channel. Most synths understand it.",
        "Polyphonic": "A pressure for each note.",
    }
)
CLOCKS = {
    "Internal": "It keeps its own tempo.",
    "External": "It follows MIDI clock, and stands still without one.",
}
_ARP_MODES = {
    "Up": "From the lowest note to the highest.",
    "Down": "From the highest note to the lowest.",
    "Exclusive": "Up and down; the end notes sound once.",
    "Inclusive": "Up and down; the end notes sound twice.",
    "Order": "In the order in which the keys were pressed.",
    "Random": "In no order.",
}
FIRST_ARP_MODES = explained(
    {key: _ARP_MODES[key] for key in ("Up", "Down", "Inclusive", "Exclusive", "Random", "Order")}
)
"""Those of the first MPK mini and the LPK25 are numbered differently."""
_KNOB_OPTION = explained(
    {
        "Absolute": "It sends its position.",
        "Relative": "It sends each step: 1 and up clockwise, 127 and down the other way.",
    }
)
_STICK_MODE = explained(
    {
        "Pitch bend": "It bends the pitch.",
        "Single CC": "One CC over its whole travel.",
        "Dual CC": "A CC for each direction, from the centre.",
    }
)
_CC_OPTION = "In CC mode, Momentary is on while held; Toggle flips on each press."
_SWING = number(50, 75, offset=-50)

Row = tuple[ValueType, str, Value, str]
"""A setting's type, label, default and help."""
_SETTINGS: dict[str, Row] = {
    "name": (NAME, "Name", "Default", "The program's name."),
    "pads.channel": (channel(), "Pad channel", 10, "The pads' channel. Drums are usually on 10."),
    "pads.aftertouch": (AFTERTOUCH, "Pad aftertouch", "Off", "What pressing on a held pad sends."),
    "keys.channel": (channel(), "Key channel", 1, "The channel of the keys, and of any knobs."),
    "keys.octave": (number(-4, 4, offset=4), "Octave", 0, "Shifts the keys by octaves."),
    "keys.transpose": (number(-12, 12, offset=12), "Transpose", 0, "Shifts the keys by semitones."),
    "arp.active": (SWITCH, "Arpeggiator", False, "Plays the held keys one after another."),
    "arp.mode": (explained(_ARP_MODES), "Mode", "Up", "The order in which held keys are played."),
    "arp.division": (DIVISION, "Division", "1/16", "The length of a step. T is a triplet."),
    "arp.clock": (explained(CLOCKS), "Clock", "Internal", "Where the tempo comes from."),
    "arp.latch": (SWITCH, "Latch", False, "The arpeggio goes on after the keys are let go."),
    "arp.swing": (_SWING, "Swing", "50", "Delays every second step. 50% is straight."),
    "arp.taps": (number(2, 4), "Tempo taps", 3, "How many taps of Tap Tempo set the tempo."),
    "arp.tempo": (number(30, 240), "Tempo", 120, "Beats a minute, on the internal clock."),
    "arp.octaves": (number(1, 4, offset=-1), "Octaves", 1, "How many octaves the arpeggio spans."),
}
_TABS = {"arp": "Arp", "repeat": "Repeat", "scale": "Scale", "chord": "Scale", "cv": "CV"}


def percentages(by_raw: Mapping[int, int]) -> Scale:
    return choice({raw: f"{percent}%" for raw, percent in by_raw.items()})


def changed(name: str, type: ValueType | None = None, default: Value | None = None) -> Row:
    """A shared setting, as one model has it."""
    usual, label, usual_default, help = _SETTINGS[name]
    return type or usual, label, usual_default if default is None else default, help


def settings(
    start: int, ids: str, confidence: Confidence, own: Mapping[str, Row] = {}
) -> dict[str, Parameter]:
    """Settings that lie one after another. `own` has those that are not shared, or differ."""
    made = {}
    for name in ids.split():
        type, label, default, help = own.get(name) or _SETTINGS[name]
        size = type.length if isinstance(type, Text) else 1 + name.endswith(".tempo")
        tab = _TABS.get(name.partition(".")[0], "Settings")
        made[name] = setting(
            name, Field(start, size), type, help, default, tab=tab, row=label, confidence=confidence
        )
        start += size
    return made


def by_tab(parameters: Mapping[str, Parameter]) -> list[Parameter]:
    tabs = ["Settings", *_TABS.values()]
    return sorted(parameters.values(), key=lambda parameter: tabs.index(parameter.tab))


def numbered(
    noun: str, index: int, confidence: Confidence, channel: Parameter | None = None, bank: int = 8
) -> Control:
    """Further banks go on counting, and their rows bear the bank's letter."""
    row = f"{noun} {index + 1}" + f" {'ABC'[index // bank]}" * (index >= bank)
    return Control(f"{noun.lower()}{index + 1}", f"{noun}s", row, confidence, channel)


def mode(meanings: Mapping[str, str]) -> Scale:
    """Control may be typed as CC."""
    aliases = {"CC": list(meanings).index("Control")} if "Control" in meanings else {}
    return replace(explained(meanings), aliases=aliases)


def add_numbers(pad: Control, places: Sequence[int], defaults: Sequence[int]) -> None:
    """Its note, CC and program. All three apply: buttons on the panel choose which is sent."""
    pad.add("note", places[0], defaults[0])
    pad.add(
        "cc", places[1], defaults[1], only_in="CC",
        help="The CC that it sends while the panel's CC button is lit.",
    )  # fmt: skip
    pad.add(
        "program", places[2], defaults[2], only_in="program change",
        help="The sound that it calls up while Prog Change is lit. Some synths show one more.",
    )  # fmt: skip


def pads(
    start: int,
    ccs: Sequence[int],
    channel: Parameter,
    *,
    has_option: bool = True,
    toggles_only_ccs: bool = False,
) -> Iterator[Parameter]:
    """Note, program, CC and perhaps Momentary or Toggle, for as many as there are default CCs."""
    for index, cc in enumerate(ccs):
        pad = numbered("Pad", index, channel.confidence, channel)
        at = start + (3 + has_option) * index
        add_numbers(pad, (at, at + 2, at + 1), (36 + index, cc, index))
        yield from list(pad)
        if toggles_only_ccs:
            yield replace(pad.add("option", at + 3, "Momentary", help=_CC_OPTION), only_for="cc")
        elif has_option:
            yield pad.add("option", at + 3, "Momentary")


def _add_range(knob: Control, at: int, cc: int) -> None:
    for place, (key, default) in enumerate({"cc": cc, "min": 0, "max": 127}.items(), at):
        knob.add(key, place, default)


def knobs(start: int, ccs: Sequence[int], channel: Parameter) -> Iterator[Parameter]:
    for index, cc in enumerate(ccs):
        knob = numbered("Knob", index, channel.confidence, channel)
        _add_range(knob, start + 3 * index, cc)
        yield from knob


def endless_knobs(start: int, channel: Parameter, *, option_first: bool) -> Iterator[Parameter]:
    for index in range(8):
        knob, at = numbered("Knob", index, channel.confidence, channel), start + 20 * index
        _add_range(knob, at + option_first, 70 + index)
        knob.add(
            "option", at if option_first else at + 3, "Absolute", _KNOB_OPTION,
            help="Whether it sends its position or its steps. The DAW must expect the same.",
        )  # fmt: skip
        knob.add(
            "name", Field(at + 4, NAME.length), f"Knob {index + 1}", NAME,
            help="What the display calls it.",
        )  # fmt: skip
        yield from knob


def joystick(
    start: int, channel: Parameter, *defaults: tuple[str, int, int], sides: Sequence[str] = ()
) -> Iterator[Parameter]:
    """Mode and two CCs for each axis. `sides` are the directions of the four CCs, if known."""
    ways = iter(sides or ["one way", "the other way"] * 2)
    for axis, at, (usual, first, second) in zip("xy", (start, start + 3), defaults, strict=True):
        row = f"Joystick {axis.upper()}"
        stick = Control(f"joystick_{axis}", "Joystick", row, channel.confidence, channel)
        stick.add("mode", at, usual, _STICK_MODE)
        one = stick.add(
            "cc", at + 1, first, when=stick.when("mode", "Single CC", "Dual CC"),
            help=f"The CC that it sends; with Dual CC, when it is pushed {next(ways)}.",
        )  # fmt: skip
        other = stick.add(
            "cc2", at + 2, second, CONTROLLER, when=stick.when("mode", "Dual CC"), column="CC 2",
            help=f"The CC that it sends when it is pushed {next(ways)}.",
        )  # fmt: skip
        yield from (stick["mode"], one, replace(other, sends=one.sends))
