"""How stored numbers are shown to people, and how what people type is stored."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property

from protocols.kit.errors import UsageError, suggest
from protocols.kit.records import record

Value = int | bool | str

NOTE_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_NOTE = re.compile(r"([a-g])([#♯b♭]?)(-?\d)(?:\s*\(\d+\))?")
_INTEGER = re.compile(r"[+-]?(0x[0-9a-f]{1,8}|[0-9]{1,10})")
_TRUTH = {"on": 1, "yes": 1, "true": 1, "1": 1, "off": 0, "no": 0, "false": 0, "0": 0}
SWATCHES = {
    "red": "#ff3b30", "orange": "#ff9500", "yellow": "#ffe600", "chartreuse": "#9dff00",
    "green": "#19d21e", "aqua": "#00f5a0", "cyan": "#00e5ff", "azure": "#1e9bff",
    "blue": "#3d5afe", "violet": "#8f4bff", "purple": "#c13cff", "magenta": "#ff2bf0",
    "rose": "#ff3d8b", "white": "#ffffff",
}  # fmt: skip


def integer(text: str) -> int | None:
    """Decimal or 0x hex, as people type it."""
    text = text.strip().lower()
    return int(text, 16 if "x" in text else 10) if _INTEGER.fullmatch(text) else None


def note_name(number: int) -> str:
    """Middle C, 60, is C3."""
    return f"{NOTE_NAMES[number % 12]}{number // 12 - 2}"


def _fold(label: str) -> str:
    return re.sub(r"[\s_'-]", "", label.casefold())


class ValueType(ABC):
    """Converts between a stored number ("raw") and what a person reads and types."""

    kind: str
    is_rounded = False
    """What is typed may stand for the raw that comes nearest."""

    @abstractmethod
    def parse(self, given: Value) -> int:
        """The raw for what was typed. Nothing is clamped: a bad value is a UsageError."""

    def parse_as_shown(self, text: str) -> int:
        """For what is typed over a shown value: a bare number is then in the unit shown."""
        return self.parse(text)

    @abstractmethod
    def export(self, raw: int) -> Value:
        """The value as JSON and preset files hold it."""

    @abstractmethod
    def show(self, raw: int) -> str: ...

    def brief(self, raw: int) -> str:
        """Without the number in brackets: "C3" for "C3 (60)"."""
        return self.show(raw).partition(" (")[0]

    @abstractmethod
    def allows(self, raw: int) -> bool: ...

    @abstractmethod
    def describe(self) -> str:
        """What may be typed, in a few words."""

    def describe_as_shown(self) -> str:
        """The same for `parse_as_shown`."""
        return self.describe()


@record(eq=False)
class Scale(ValueType):
    """A run of numbers, named values, or both. A number is stored as `number + offset`."""

    kind: str
    numbers: range = range(0)
    offset: int = 0
    labels: Mapping[int, str] = field(default_factory=dict)
    prefix: str = ""
    aliases: Mapping[str, int] = field(default_factory=dict)
    """Other names that are taken for a raw, where no label fits."""
    meanings: Mapping[int, str] = field(default_factory=dict)
    """What a raw is for, in a sentence for a musician, where its name does not say."""
    swatches: Mapping[int, str] = field(default_factory=dict)
    """The screen colour of a raw, as #rrggbb, where its label is no plain colour's name."""
    variants: Mapping[int, int] = field(default_factory=dict)
    """Raws that mean the same as one of the list. They are read as that, and never chosen."""

    @cached_property
    def raws(self) -> tuple[int, ...]:
        """Every allowed raw, in stepping order."""
        return (*(number + self.offset for number in self.numbers), *self.labels)

    @property
    def has_long_list(self) -> bool:
        """Too many labels to name in a line of help."""
        return len(self.labels) > 14

    def code(self, raw: int) -> int:
        """The number that the device's manual gives a label."""
        return raw

    def allows(self, raw: int) -> bool:
        return raw in self.labels or raw - self.offset in self.numbers or raw in self.variants

    def export(self, raw: int) -> Value:
        if (raw := self.variants.get(raw, raw)) in self.labels:
            return self.labels[raw]
        return raw - self.offset if self.allows(raw) else raw

    def show(self, raw: int) -> str:
        if (raw := self.variants.get(raw, raw)) in self.labels:
            return self.labels[raw]
        return self._show_number(raw - self.offset) if self.allows(raw) else f"?{raw}"

    def describe(self) -> str:
        labels = list(self.labels.values())
        parts = [f"one of {len(labels)} names, or its code"] if self.has_long_list else labels
        if self.numbers:
            low, high = self.numbers[0], self.numbers[-1]
            parts = [f"{low} to {high:+}" if low < 0 else f"{low}-{high}", *parts]
        return " or ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))

    @cached_property
    def _by_label(self) -> dict[Value, int]:
        """Those that cannot be numbers. Files and defaults have them letter for letter."""
        return {label: raw for raw, label in self.labels.items() if label[:1].isalpha()}

    def parse(self, given: Value) -> int:
        if type(given) is int and (raw := self._from_number(given)) is not None:
            return raw
        if isinstance(given, str) and not self.prefix and given in self._by_label:
            return self._by_label[given]
        text = str(given).strip()
        number = integer(text.casefold().removeprefix(self.prefix.strip().casefold()))
        raw = None if number is None else self._from_number(number)
        if raw is None:
            raw = self._from_label(text)
        if raw is None:
            hint = "" if number is not None else suggest(text, self.labels.values())
            raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}.{hint}")
        return raw

    def run_of(self, raw: int) -> Sequence[int]:
        """What `+=` moves along: a number among the numbers, and a choice along its list."""
        return self.raws[: len(self.numbers)] or self.raws

    def step(self, raw: int, by: int) -> int:
        """The raw `by` places on, stopping at the ends."""
        if not self.allows(raw := self.variants.get(raw, raw)):
            return min(self.raws, key=lambda allowed: abs(allowed - raw))
        return self.raws[max(0, min(len(self.raws) - 1, self.raws.index(raw) + by))]

    def swatch(self, raw: int) -> str | None:
        """The screen colour of a colour value; None when it is off or unknown."""
        return self.swatches.get(raw) or SWATCHES.get(self.labels.get(raw, "").lower())

    def _show_number(self, number: int) -> str:
        return f"{number:+}" if number and self.numbers[0] < 0 else f"{self.prefix}{number}"

    def _from_number(self, number: int) -> int | None:
        if self.numbers:
            return number + self.offset if number in self.numbers else None
        # Where labels are figures themselves (8', 30 min), a figure means the label.
        figures = any(label[0].isdigit() for label in self.labels.values())
        return number if number in self.labels and not figures else None

    @cached_property
    def _folded_labels(self) -> dict[int, str]:
        return {raw: _fold(label) for raw, label in self.labels.items()}

    def _from_label(self, text: str) -> int | None:
        typed = _fold(text)
        if not typed or text.startswith("-"):
            signed = (raw for raw, label in self.labels.items() if label.lower() == text.lower())
            return next(signed, None)
        folded = self._folded_labels
        exact = [raw for raw, label in folded.items() if label == typed]
        # "3" is no short form of "32'", nor "Relative 1" of a "Relative 12".
        start = re.compile(re.escape(typed) + (r"(?!\d)" if typed[-1].isdigit() else ""))
        found = exact or [raw for raw, label in folded.items() if start.match(label)]
        aliases = {_fold(alias): raw for alias, raw in self.aliases.items()}
        if len(found) != 1 and typed in aliases:
            return aliases[typed]
        found = found or sorted({raw for alias, raw in aliases.items() if start.match(alias)})
        if len(found) > 1:
            names = ", ".join(self.labels[raw] for raw in found[:6])
            raise UsageError(f"{text!r} could be {names}{', …' if len(found) > 6 else ''}.")
        return found[0] if found else None


class _Switch(Scale):
    def export(self, raw: int) -> Value:
        return raw != self.raws[0] if self.allows(raw) else raw

    def parse(self, given: Value) -> int:
        truth = _TRUTH.get(str(given).strip().lower())
        return super().parse(given) if truth is None else self.raws[truth]


class _Note(Scale):
    def describe(self) -> str:
        return f"{super().describe()} or a note name"

    def _show_number(self, number: int) -> str:
        return f"{note_name(number)} ({number})"

    def _from_label(self, text: str) -> int | None:
        if not (match := _NOTE.fullmatch(text.lower())):
            return super()._from_label(text)
        letter, accidental, octave = match.groups()
        shift = {"": 0, "#": 1, "♯": 1}.get(accidental, -1)
        return self._from_number((int(octave) + 2) * 12 + NOTE_NAMES.index(letter.upper()) + shift)


class _Tenths(Scale):
    def describe(self) -> str:
        return "-".join(map(self._show_number, (self.numbers[0], self.numbers[-1])))

    def export(self, raw: int) -> Value:
        return self.show(raw) if self.allows(raw) else raw

    def parse(self, given: Value) -> int:
        match = re.fullmatch(r"([0-9]{1,6})(?:\.([0-9])0?)?", text := str(given).strip())
        if not match or (number := int(match[1] + (match[2] or "0"))) not in self.numbers:
            raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}, in tenths.")
        return number + self.offset

    def _show_number(self, number: int) -> str:
        return f"{number / 10:.1f}"


@record(eq=False)
class Text(ValueType):
    """A fixed-width ASCII name. Its raw is the characters read as one long number."""

    length: int
    padding: str
    kind: str = "text"
    bits: int = 7
    """As its field has them."""

    def parse(self, given: Value) -> int:
        text = str(given)
        if len(text) > self.length or not (text.isascii() and text.isprintable()):
            raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}.")
        raw = 0
        for character in text.ljust(self.length, self.padding):
            raw = raw << self.bits | ord(character)
        return raw

    def export(self, raw: int) -> str:
        places, ones = reversed(range(self.length)), (1 << self.bits) - 1
        text = "".join(chr(raw >> self.bits * place & ones) for place in places)
        return text.partition("\0")[0].rstrip(" ")

    def show(self, raw: int) -> str:
        return "".join(c if c.isprintable() else "�" for c in self.export(raw))

    def allows(self, raw: int) -> bool:
        return True

    def describe(self) -> str:
        return f"up to {self.length} plain ASCII characters"


def number(low: int = 0, high: int = 127, *, offset: int = 0, prefix: str = "") -> Scale:
    return Scale("number", range(low, high + 1), offset, prefix=prefix)


def tenths(low: int, high: int, *, offset: int = 0) -> Scale:
    """A number with one decimal, such as a tempo. The arguments count in tenths."""
    return _Tenths("number", range(low, high + 1), offset)


def choice(labels: Sequence[str] | Mapping[int, str], kind: str = "choice") -> Scale:
    return Scale(kind, labels=labels if isinstance(labels, Mapping) else dict(enumerate(labels)))


def explained(meanings: Mapping[str, str]) -> Scale:
    """A choice between these labels, each with what it is for."""
    return replace(choice(list(meanings)), meanings=dict(enumerate(meanings.values())))


def colour(labels: Sequence[str] | Mapping[int, str]) -> Scale:
    return choice(labels, "colour")


def switch(on: int = 1, off: int = 0) -> Scale:
    return _Switch("switch", labels={off: "Off", on: "On"})


def channel(first: int = 0, others: Mapping[int, str] | None = None) -> Scale:
    """Channels 1-16, with channel 1 stored as `first`."""
    return Scale("channel", range(1, 17), first - 1, others or {})


SEVEN_BIT = number()
_USUAL_CONTROLLERS = {
    0: "bank select", 1: "the mod wheel", 2: "breath", 4: "a foot pedal", 5: "glide time",
    7: "volume", 10: "pan", 11: "expression", 32: "bank select", 64: "sustain",
    65: "glide on or off", 66: "sostenuto", 67: "the soft pedal", 71: "resonance", 72: "release",
    73: "attack", 74: "filter cutoff", 75: "decay", 76: "vibrato rate", 77: "vibrato depth",
    91: "reverb", 93: "chorus", 120: "all sound off", 121: "reset controllers",
    123: "all notes off",
}  # fmt: skip
CONTROLLER = replace(
    number(prefix="CC "),
    meanings={cc: f"CC {cc} is usually {use}." for cc, use in _USUAL_CONTROLLERS.items()},
)
NOTE: Scale = _Note("note", range(128))
SWITCH = switch()
