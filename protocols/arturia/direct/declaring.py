"""Turns a model's tables into parameters, with the words that the family shares."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from protocols.arturia.direct.words import COLUMNS, WORDS
from protocols.kit.controls import ASPECTS, Control, setting
from protocols.kit.parameters import Confidence, Field, Layout, Parameter, Sends, When
from protocols.kit.values import Scale, Text, Value, ValueType

_ROWS = {
    "cc": "CC", "strip_cc": "strip CC", "thru": "MIDI thru", "daw_protocol": "DAW protocol",
    "note_at_0v": "note at 0 V", "note_at_1v": "note at 1 V", "off": "off value", "on": "on value",
    "change": "sequence change", "taps": "tempo taps", "lowest": "lowest note",
    "beats": "metronome beats", "mod_top": "mod top voltage",
}  # fmt: skip
"""Where a key does not spell its label."""
_PLAIN = {"max": 127, "fixed_velocity": 100, "bend_range": 2, "taps": 3}
_MIDDLE_C = 60


class Setting(NamedTuple):
    """A row of a table. What it leaves out comes from the words for its key."""

    key: str
    place: int
    default: Value | None = None
    type: ValueType | None = None
    help: str = ""
    modes: tuple[int, ...] = ()
    """It applies only while `under` holds one of these raws."""
    under: str = "mode"
    size: int = 1
    column: str = ""
    """Or in a list, its label."""
    sent_on: str = "channel"
    """For a note or a CC, the key of its channel."""
    confidence: Confidence | None = None
    tab: str = ""
    """Where its control's row goes on, as all of it would not fit 80 columns."""


def only(modes: Sequence[int], *settings: Setting, under: str = "mode") -> list[Setting]:
    return [each._replace(modes=tuple(modes), under=under) for each in settings]


def _worded(row: Setting) -> tuple[ValueType, str]:
    usual = WORDS.get(row.key) or ASPECTS.get(row.key)
    kind = row.type or (usual.type if usual else None)
    assert kind, f"{row.key} needs a type"
    return kind, row.help or (usual.help if usual else "")


def _field(address: int, row: Setting, kind: ValueType) -> Field:
    return Field(address, kind.length if isinstance(kind, Text) else row.size)


def control(
    name: str,
    tab: str,
    label: str,
    table: Iterable[Setting],
    base: int | Callable[[Setting], int],
    confidence: Confidence = Confidence.CAPTURED,
    channel: Parameter | None = None,
    /,
    **defaults: Value | None,
) -> list[Parameter]:
    """A row of a grid. Each place counts from `base`, unless that is a function of the setting."""
    made, parameters = Control(name, tab, label, confidence, channel), []
    for row in table:
        kind, text = _worded(row)
        parameter = made.add(
            row.key,
            _field(base + row.place if isinstance(base, int) else base(row), row, kind),
            defaults.get(row.key, row.default),
            kind,
            when=When(made[row.under], row.modes) if row.modes else None,
            tab=row.tab,
            column=row.column or COLUMNS.get(row.key, ""),
            help=text,
            confidence=row.confidence,
        )
        if row.sent_on != "channel":
            parameter = replace(parameter, sends=Sends({0: row.key}, made[row.sent_on]))
        parameters.append(parameter)
    return parameters


class Lists:
    """Declares rows of lists. Iterate it for all of them."""

    def __init__(
        self, locate: Callable[[int], int], confidence: Confidence = Confidence.REPORTED
    ) -> None:
        self._locate, self._confidence = locate, confidence
        self.by_id: dict[str, Parameter] = {}

    def add(
        self,
        prefix: str,
        tab: str,
        *table: Setting,
        label: str = "",
        defaults: Mapping[str, Value] = {},
    ) -> None:
        """Ids are the prefix and a key. A setting is `under` a key of this call, or a whole id."""
        for row in table:
            (kind, text), words = (
                _worded(row),
                row.column or _ROWS.get(row.key, row.key.replace("_", " ")),
            )
            words = f"{label} {words}".strip()
            mode = self.by_id.get(prefix + row.under) or self.by_id.get(row.under)
            parameter = setting(
                prefix + row.key,
                _field(self._locate(row.place), row, kind),
                kind,
                text,
                defaults.get(row.key, row.default),
                tab=tab,
                row=words[0].upper() + words[1:],
                when=When(mode, row.modes) if mode and row.modes else None,
                confidence=row.confidence or self._confidence,
            )
            assert mode or not row.modes, f"{parameter.id} is under nothing"
            if row.key == "cc" and (channel := self.by_id.get(prefix + row.sent_on)):
                parameter = replace(parameter, sends=Sends({0: "cc"}, channel))
            self.by_id[parameter.id] = parameter

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self.by_id.values())


def _plain(parameter: Parameter, scale: Scale) -> int:
    key = parameter.id.rpartition(".")[2]
    plain = next((value for end, value in _PLAIN.items() if key.endswith(end)), None)
    if plain is not None and scale.allows(plain + scale.offset):
        return plain + scale.offset
    if scale.kind == "note":
        return _MIDDLE_C
    if scale.kind == "channel":
        return scale.raws[-1] if scale.labels else scale.raws[0]
    return scale.offset if 0 in scale.numbers else scale.raws[0]


def layout(
    parameters: Iterable[Parameter],
    starting: Mapping[str, Value] = {},
    *,
    unwritten: Collection[int] = (),
    tabs: Sequence[str] = (),
    **more: Any,
) -> Layout:
    """Where no factory value is known, a new preset has that of `starting`, or a plain one.

    `tabs` is their order, where it is not that of the parameters.
    """
    own = sorted(parameters, key=lambda p: tabs.index(p.tab) if tabs else 0)
    filler = dict.fromkeys(unwritten, 0)
    for p in reversed(own):
        if p.default is None and isinstance(p.type, Scale):
            p.field.write(
                filler, p.parse(starting[p.id]) if p.id in starting else _plain(p, p.type)
            )
    return Layout(own, unwritten, unwritten=unwritten, filler=filler, **more)
