"""Arturia controls: a mode, a channel, and params whose meaning follows the mode."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from protocols.arturia.frames import address
from protocols.kit.controls import ASPECTS
from protocols.kit.parameters import Confidence, Field, Parameter, Sends, When
from protocols.kit.records import record
from protocols.kit.values import (
    Scale,
    Value,
    channel,
    choice,
    explained,
)

MODE, CHANNEL = 0x01, 0x02
CONTROL, NRPN, MMC, SWITCHED, NOTE_MODE, PATCH = 0x01, 0x04, 0x07, 0x08, 0x09, 0x0B
FOLLOW = 0x41
"""In place of a channel: use the device's own."""
CURVES = explained(
    {
        "Linear": "Loudness follows your touch evenly.",
        "Logarithmic": "A light touch already plays loud.",
        "Exponential": "It takes a firm touch to play loud.",
        "Full": "Every note is at full velocity, however you play.",
    }
)
ACCELERATIONS = explained(
    {
        "Slow": "A knob moves in even steps, however fast you turn it.",
        "Medium": "A quick turn of a knob covers more of the range.",
        "Fast": "A quick turn of a knob covers much more of the range.",
    }
)
_MODE_MEANINGS = {
    "Off": "It sends nothing.",
    "Control": "Sends a CC, the usual way to work a parameter of a synth or DAW.",
    "Variable": "Sends a CC that follows an expression pedal.",
    "Silent CC": "Sends a CC, like Control. Only owners' notes describe this mode.",
    "NRPN/RPN": "Works a synth parameter that has no CC, by the number in its MIDI chart.",
    "MMC": "A transport key: play, stop or record on a DAW or recorder that obeys MMC.",
    "Note": "Plays a note or a drum.",
    "Program": "Calls up a sound, by its bank and program number.",
    "Pitch bend": "Bends the pitch.",
    "Aftertouch": "Sends pressure, as if you leaned on the keys.",
}
_ONE, _TWO = Confidence.REPORTED, Confidence.CORROBORATED


@record()
class Setting:
    """What one param means in some modes; with no modes, it always applies."""

    key: str
    param: int
    modes: tuple[int, ...]
    scale: Scale
    column: str
    help: str
    confidence: Confidence = Confidence.CAPTURED


def _usual(
    key: str,
    param: int,
    modes: tuple[int, ...],
    column: str,
    confidence: Confidence = Confidence.CAPTURED,
) -> Setting:
    """One whose type and help all makers share."""
    scale, _, text = ASPECTS[key]
    assert isinstance(scale, Scale)
    return Setting(key, param, modes, scale, column, text, confidence)


class ControlKind(NamedTuple):
    modes: Mapping[int, str]
    settings: Sequence[Setting]
    defaults: Mapping[str, Value]

    def plus(
        self, *settings: Setting, modes: Mapping[int, str] | None = None, **defaults: Value
    ) -> "ControlKind":
        """A setting replaces one with the same key."""
        merged = {setting.key: setting for setting in (*self.settings, *settings)}
        all_modes = dict(sorted({**self.modes, **(modes or {})}.items()))
        return ControlKind(all_modes, tuple(merged.values()), {**self.defaults, **defaults})


class Controls(NamedTuple):
    """Declares one model's controls. None of them is surer than `confidence`."""

    channels: Scale
    confidence: Confidence = Confidence.CAPTURED
    has_defaults: bool = True

    def declare(
        self, kind: ControlKind, name: str, tab: str, row: str, item: int, **defaults: Value
    ) -> Iterator[Parameter]:
        defaults = {"channel": self.channels.labels[FOLLOW], **kind.defaults, **defaults}
        ranks, as_knob = list(Confidence), name.replace("encoder", "knob")

        def parameter(
            setting: Setting, when: When | None = None, sends: Sends | None = None
        ) -> Parameter:
            return Parameter(
                f"{name}.{setting.key}", setting.scale, Field(address(item, setting.param)), tab,
                row, setting.column, setting.help,
                max(setting.confidence, self.confidence, key=ranks.index),
                when, defaults.get(setting.key) if self.has_defaults else None, sends=sends,
                aliases=(f"{as_knob}.{setting.key}",) * (as_knob != name),
            )  # fmt: skip

        others = {name: raw for raw, name in _VENDOR_MODES.items() if raw in kind.modes}
        labels = {0: "Off", **kind.modes}
        meanings = {raw: _MODE_MEANINGS.get(label, "") for raw, label in labels.items()}
        modes = replace(choice(labels), aliases=others, meanings=meanings)
        mode = parameter(Setting("mode", MODE, (), modes, "Mode", ASPECTS["mode"].help))
        own = parameter(
            Setting(
                "channel",
                CHANNEL,
                (),
                self.channels,
                "Channel",
                "The MIDI channel that it sends on: its own, or the one set under Global.",
            )
        )
        yield from (mode, own)
        for setting in kind.settings:
            sends = Sends({0: setting.key}, own) if setting.key in ("cc", "note") else None
            yield parameter(setting, When(mode, setting.modes) if setting.modes else None, sends)


def channels(follow: str) -> Scale:
    return channel(others={FOLLOW: follow})


COARSE_OR_FINE = Setting(
    "step",
    3,
    (NRPN,),
    choice({0x06: "Coarse", 0x26: "Fine"}),
    "Number",
    "Coarse sweeps the synth's whole range (CC 6); Fine only trims it (CC 38).",
    _TWO,
)
_COMMANDS = (
    "Stop", "Play", "Deferred play", "Fast forward", "Rewind", "Record strobe", "Record exit",
    "Record ready", "Pause", "Eject", "Chase", "InList reset",
)  # fmt: skip
COMMAND = Setting(
    "command",
    3,
    (MMC,),
    choice(dict(enumerate(_COMMANDS, 1))),
    "Number",
    "What it tells a DAW or recorder that obeys MMC to do.",
)
COMMAND_OR_NONE = replace(COMMAND, scale=choice({0: "None", **COMMAND.scale.labels}))
_VENDOR_MODES = {
    SWITCHED: "Switched Control", NOTE_MODE: "MIDI Note", PATCH: "Patch Change",
}  # fmt: skip
_OPTIONS = explained(
    {
        "Absolute": "Sends its position, like an ordinary knob. Every synth understands this.",
        "Relative 1": "Sends steps (65 up, 63 down), so nothing jumps. Set the DAW to match.",
        "Relative 2": "Sends steps (1 up, 127 down), so nothing jumps. Set the DAW to match.",
        "Relative 3": "Sends steps (17 up, 15 down), so nothing jumps. Set the DAW to match.",
    }
)

STRIP = ControlKind(
    {CONTROL: "Control", NRPN: "NRPN/RPN"},
    (
        _usual("cc", 3, (CONTROL,), "Number"),
        _usual("min", 4, (CONTROL,), "Low"),
        _usual("max", 5, (CONTROL,), "High"),
        _usual("lsb", 4, (NRPN,), "Low", _TWO),
        _usual("msb", 5, (NRPN,), "High", _TWO),
        Setting(
            "type", 6, (NRPN,), choice(["NRPN", "RPN"]), "Option",
            "NRPN is for a synth's own parameters, RPN for standard ones.", _TWO,
        ),
    ),
    {"mode": "Control", "min": 0, "max": 127, "type": "NRPN"},
)  # fmt: skip
ENCODER = STRIP.plus(
    COARSE_OR_FINE,
    Setting(
        "option", 6, (CONTROL,), _OPTIONS, "Option",
        "Whether it sends its position, or how far it was turned.",
    ),
    option="Absolute",
)  # fmt: skip
BUTTON = ControlKind(
    {SWITCHED: "Control", NOTE_MODE: "Note"},
    (
        _usual("note", 3, (NOTE_MODE,), "Number"),
        _usual("cc", 3, (SWITCHED,), "Number"),
        _usual("off", 4, (SWITCHED,), "Low"),
        _usual("on", 5, (SWITCHED,), "High"),
        Setting(
            "option", 6, (SWITCHED, NOTE_MODE), choice(["Toggle", "Gate"]), "Option",
            "Toggle flips on each press; Gate is on while held.",
        ),
    ),
    {"mode": "Control", "off": 0, "on": 127, "option": "Gate"},
)  # fmt: skip
PAD = BUTTON.plus(
    COMMAND,
    _usual("program", 3, (PATCH,), "Number", _ONE),
    _usual("bank_lsb", 4, (PATCH,), "Low", _ONE),
    _usual("bank_msb", 5, (PATCH,), "High", _ONE),
    modes={MMC: "MMC", PATCH: "Program"},
    mode="Note",
)  # fmt: skip


def pitch_strip(mode: int) -> ControlKind:
    option = Setting(
        "option",
        6,
        (mode,),
        choice(["Standard", "Hold"]),
        "Option",
        "Standard springs back when you let go; Hold stays bent.",
    )
    return ControlKind({mode: "Pitch bend"}, [option], {"mode": "Pitch bend", "option": "Standard"})


def also_in(kind: ControlKind, mode: int, label: str, like: int) -> ControlKind:
    """A further mode, with the settings of another."""
    shared = (replace(s, modes=(*s.modes, mode)) for s in kind.settings if like in s.modes)
    return kind.plus(*shared, modes={mode: label})


def setting(
    name: str,
    param: int,
    item: int,
    scale: Scale,
    default: Value,
    text: str,
    confidence: Confidence = Confidence.CAPTURED,
) -> Parameter:
    """One that belongs to no control. Its tab and label come from its id."""
    tab, key = name.split(".")
    row, field = key.replace("_", " ").capitalize(), Field(address(item, param))
    return Parameter(name, scale, field, tab.title(), row, "", text, confidence, default=default)


MINILAB_ENCODERS = tuple(
    zip(
        bytes.fromhex("30 01 02 09 0B 0C 0D 0E 33 03 04 0A 05 06 07 08"),
        (112, 74, 71, 76, 77, 93, 73, 75, 114, 18, 19, 16, 17, 91, 79, 72),
        strict=True,
    )
)
"""Item and usual CC, in panel order."""
