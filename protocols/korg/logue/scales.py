"""How the three synths show their values."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from protocols.kit.errors import UsageError
from protocols.kit.readings import bands, in_units, measured
from protocols.kit.values import Scale, Value, choice, number

TEN_BITS, CENTRE = range(1024), 512
STEPS = range(1, 17)
FULL_GATE = 72
# Korg gives these points. The straight lines between them are inferred.
_CENTS = ((4, -1200), (356, -256), (476, -16), (492, 0), (532, 0), (548, 16), (668, 256),
          (1020, 1200))  # fmt: skip


def cents(raw: int) -> float:
    raw = max(_CENTS[0][0], min(_CENTS[-1][0], raw))
    (start, low), (end, high) = next(pair for pair in pairwise(_CENTS) if raw <= pair[1][0])
    return low + (high - low) * (raw - start) / (end - start)


def eg_percent(raw: int) -> float:
    beyond = max(0, abs(raw - CENTRE) - 20)
    return min(100, beyond**2 * 464100 / 2**30) * (1 if raw > CENTRE else -1)


class _OffFirst(Scale):
    @cached_property
    def raws(self) -> tuple[int, ...]:
        """Off lies below the lowest number."""
        return tuple(range(self.numbers[-1] + self.offset + 1))

    def run_of(self, raw: int) -> Sequence[int]:
        return self.raws


class _Gate(Scale):
    """Every raw above a full gate is a tie, and real programs have many of them."""

    is_rounded = True

    def _show_number(self, number: int) -> str:
        return f"Tie ({number})" if number > FULL_GATE else GATE.show(number)

    def describe(self) -> str:
        return f"{GATE.describe()}, or Tie"

    def parse(self, given: Value) -> int:
        text = str(given).strip().lower()
        if text.startswith("tie"):
            if (raw := super().parse(text[3:].strip(" ()") or 127)) <= FULL_GATE:
                raise UsageError(f"{text[:40]!r} is not allowed: a tie is stored as 73-127.")
            return raw
        return super().parse(given) if text.isdecimal() else GATE.parse(given)

    def describe_as_shown(self) -> str:
        return f"{GATE.describe_as_shown()}, or Tie"

    def parse_as_shown(self, text: str) -> int:
        return self.parse(text) if "tie" in text.lower() else GATE.parse_as_shown(text)


class _StepMask(Scale):
    def _show_number(self, number: int) -> str:
        return f"{number:016b}"[::-1].replace("0", "·").replace("1", "x")

    def describe(self) -> str:
        return "16 of x and . from step 1 on, or their number"

    def parse(self, given: Value) -> int:
        text = str(given).replace(" ", "").lower()
        if len(text) == len(STEPS) and not text.strip("x.·"):
            return sum(1 << place for place, sign in enumerate(text) if sign == "x")
        return super().parse(given)


def names(text: str, first: int = 0) -> Scale:
    """A choice, with commas between its labels."""
    return choice(dict(enumerate(text.split(", "), first)))


def runs(labels: dict[int, str]) -> Scale:
    """A choice with gaps: several such lists, each by its first raw."""
    return choice({r: n for at, text in labels.items() for r, n in names(text, at).labels.items()})


def knob_bands(starts: Sequence[int], labels: str) -> Scale:
    return bands(dict(zip(starts, labels.split(", "), strict=True)), len(TEN_BITS))


def tunings(more: str = "") -> Scale:
    own = (
        "Equal Temp, Pure Major, Pure Minor, Pythagorean, Werckmeister, Kirnburger, Slendro, "
        "Pelog, Ionian, Dorian, Aeolian, Major Penta, Minor Penta, Reverse, "
        f"AFX001, AFX002, AFX003, AFX004, AFX005, AFX006{more}"
    )
    users = (f"User {kind} {n}" for kind in ("Scale", "Octave") for n in range(1, 7))
    return runs({0: own, 128: ", ".join(users)})


KNOB = number(0, TEN_BITS[-1])
PITCH = measured(TEN_BITS, cents, "ct")
PITCH_SWEEP = measured(TEN_BITS, lambda raw: 4 * cents(raw), "ct")
EG_INT = measured(TEN_BITS, eg_percent, "%")
BIPOLAR = measured(TEN_BITS, lambda raw: raw - CENTRE)
DETUNE = measured(TEN_BITS, lambda raw: raw * 50 / TEN_BITS[-1], "ct")
GATE = measured(range(FULL_GATE + 1), lambda raw: raw * 100 / FULL_GATE, "%")
STEP_GATE: Scale = _Gate("number", range(128))
STEP_MASK: Scale = _StepMask("number", range(1 << len(STEPS)))
PORTAMENTO: Scale = _OffFirst("number", range(128), 1, {0: "Off"})
VELOCITY: Scale = _OffFirst("number", range(1, 128), 0, {0: "Off"})
PERCENT_BOTH_WAYS = in_units(-100, 100, "%", offset=100)
FEET = names("16', 8', 4', 2'")
WAVE = replace(names("Square, Triangle, Saw"), aliases={"SQR": 0})
HALVES = names("0%, 50%, 100%")
DIVISIONS = knob_bands(
    range(0, 1024, 64),
    "4, 2, 1, 3/4, 1/2, 3/8, 1/3, 1/4, 3/16, 1/6, 1/8, 1/12, 1/16, 1/24, 1/32, 1/36",
)
CHORD_STARTS = (0, 74, 147, 220, 293, 366, 439, 512, 586, 659, 732, 805, 878, 951)
CHORDS = "5th, sus2, m, Maj, sus4, m7, 7, 7sus4, Maj7, aug, dim, m7b5, mMaj7, Maj7b5"
ARPEGGIOS = (
    "Manual 1, Manual 2, Rise 1, Rise 2, Fall 1, Fall 2, Rise Fall 1, Rise Fall 2, Poly 1, Poly 2, "
    "Random 1, Random 2, Random 3"
)
