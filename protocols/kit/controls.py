"""Declares a controller's pads, knobs and settings with the ids and words that all makers share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from protocols.kit.parameters import Confidence, Field, Parameter, Sends, When
from protocols.kit.values import CONTROLLER, NOTE, SEVEN_BIT, Value, ValueType, channel, choice


class Aspect(NamedTuple):
    type: ValueType | None
    """None where every maker has a list of its own."""
    column: str
    help: str


ASPECTS = {
    "mode": Aspect(None, "Mode", "The kind of message that it sends."),
    "channel": Aspect(channel(), "Channel", "The MIDI channel that it sends on."),
    "note": Aspect(
        NOTE, "Note",
        "The note that it plays. C3 (60) is middle C; drum kits often start at C1 (36).",
    ),
    "cc": Aspect(CONTROLLER, "CC", "The CC number that the synth or DAW listens for."),
    "program": Aspect(
        SEVEN_BIT, "Program", "The sound that it calls up. Synths that count from 1 show one more."
    ),
    "bank_msb": Aspect(
        SEVEN_BIT, "MSB", "The sound's bank, first number (CC 0). See the synth's list of sounds."
    ),
    "bank_lsb": Aspect(
        SEVEN_BIT, "LSB", "The sound's bank, second number (CC 32). See the synth's list of sounds."
    ),
    "msb": Aspect(
        SEVEN_BIT, "MSB", "First half (MSB) of the parameter's number, from the synth's MIDI chart."
    ),
    "lsb": Aspect(
        SEVEN_BIT, "LSB",
        "Second half (LSB) of the parameter's number, from the synth's MIDI chart.",
    ),
    "min": Aspect(
        SEVEN_BIT, "Low", "The least that it sends. Raise it to use only part of the range."
    ),
    "max": Aspect(
        SEVEN_BIT, "High", "The most that it sends. Lower it to use only part of the range."
    ),
    "off": Aspect(SEVEN_BIT, "Off", "Sent when it goes off. Most synths take 0-63 as off."),
    "on": Aspect(SEVEN_BIT, "On", "Sent when it goes on. Most synths take 64-127 as on."),
    "option": Aspect(
        choice(["Momentary", "Toggle"]), "Option",
        "Momentary is on while held; Toggle flips on each press.",
    ),
    "color": Aspect(None, "Colour", "The colour of its light."),
}  # fmt: skip
"""By the end of an id. `--adapt` and `describe` go by these too."""


def _field(where: int | Field) -> Field:
    return where if isinstance(where, Field) else Field(where)


class Control:
    """One row of a grid. Iterate it for its parameters, which stand in the order of `add`."""

    def __init__(
        self,
        name: str,
        tab: str,
        row: str,
        confidence: Confidence = Confidence.REPORTED,
        channel: Parameter | None = None,
    ) -> None:
        """`channel` is the one that it sends on, if it has none of its own."""
        self._name, self._tab, self._row = name, tab, row
        self._confidence, self._channel = confidence, channel
        self._by_key: dict[str, Parameter] = {}

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self._by_key.values())

    def __getitem__(self, key: str) -> Parameter:
        return self._by_key[key]

    def when(self, key: str, *values: Value) -> When:
        return When(self[key], tuple(map(self[key].parse, values)))

    def add(
        self,
        key: str,
        where: int | Field,
        default: Value | None = None,
        type: ValueType | None = None,
        *,
        when: When | None = None,
        tab: str = "",
        column: str = "",
        help: str = "",
        confidence: Confidence | None = None,
        aliases: Sequence[str] = (),
        only_in: str = "",
    ) -> Parameter:
        """For a key of ASPECTS, the type, column and help may be left out.

        Add the channel before a "note" or a "cc". Parameters of different modes may share a column.
        With a `tab`, its row goes on there, as one too wide for the screen must.
        `only_in` names the panel's mode in which it sends this in place of its usual message.
        """
        usual = ASPECTS.get(key, Aspect(None, key.replace("_", " ").capitalize(), ""))
        scale, sent_on = type or usual.type, self._by_key.get("channel", self._channel)
        assert scale, f"{self._name}.{key} needs a type"
        is_sent = only_in or key in ("note", "cc")
        sends = Sends({0: key}, sent_on, only_in=only_in) if is_sent and sent_on else None
        self._by_key[key] = Parameter(
            f"{self._name}.{key}", scale, _field(where), tab or self._tab, self._row,
            column or usual.column, help or usual.help, confidence or self._confidence, when,
            default, sends=sends, aliases=tuple(aliases),
        )  # fmt: skip
        return self[key]


def setting(
    name: str,
    where: int | Field,
    type: ValueType,
    help: str,
    default: Value | None = None,
    *,
    tab: str = "",
    row: str = "",
    when: When | None = None,
    confidence: Confidence = Confidence.REPORTED,
) -> Parameter:
    """One row of a list. Its tab and label come from its id, as in "arp.swing", unless given."""
    group, _, key = name.rpartition(".")
    tab, row = (
        given or own.replace("_", " ").capitalize() for given, own in ((tab, group), (row, key))
    )
    return Parameter(name, type, _field(where), tab, row, "", help, confidence, when, default)
