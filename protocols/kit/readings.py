"""Knobs whose panel shows something other than the stored number, such as cents or a chord."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property

from protocols.kit.errors import UsageError
from protocols.kit.records import record
from protocols.kit.values import Scale, Value

_SHOWN = re.compile(r"(.*)\(([0-9]{1,6})\)")
_AMOUNT = re.compile(r"([+-]?)([0-9]{1,6}(?:\.[0-9]{0,6})?|\.[0-9]{1,6}) *([a-z%]*)")


@record(eq=False)
class _Measured(Scale):
    measure: Callable[[int], float] = float
    unit: str = ""
    decimals: int = 0
    is_rounded = True

    @cached_property
    def _amounts(self) -> dict[int, float]:
        return {raw: self.measure(raw) for raw in self.numbers}

    @cached_property
    def _is_signed(self) -> bool:
        return self.measure(self.numbers[0]) < 0

    def _reading(self, raw: int) -> str:
        amount = round(self.measure(raw), self.decimals) or 0
        figures = f"{amount:{'+' * bool(amount and self._is_signed)}.{self.decimals}f}"
        return f"{figures}{' ' * self.unit.isalpha()}{self.unit}"

    def _show_number(self, number: int) -> str:
        return f"{self._reading(number)} ({number})"

    @property
    def _ends(self) -> str:
        return " to ".join(self._reading(self.numbers[end]) for end in (0, -1))

    def describe(self) -> str:
        return f"{self._ends}, or as stored {super().describe()}"

    def describe_as_shown(self) -> str:
        return f"{self._ends}, or as stored ({super().describe()})"

    def parse(self, given: Value) -> int:
        match = _AMOUNT.fullmatch(text := str(given).strip().lower())
        is_reading = match and (match[3] or (match[1] and self._is_signed))
        if is_reading or _SHOWN.fullmatch(text):
            return self._parse_reading(text, self.describe())
        return super().parse(given)

    def parse_as_shown(self, text: str) -> int:
        return self._parse_reading(text.strip().lower(), self.describe_as_shown())

    def _parse_reading(self, text: str, allowed: str) -> int:
        refusal = UsageError(f"{text[:40]!r} is not allowed: use {allowed}.")
        if shown := _SHOWN.fullmatch(text):
            if (raw := int(shown[2])) not in self.numbers:
                raise refusal
            if shown[1].replace(" ", "") not in ("", self._reading(raw).replace(" ", "").lower()):
                raise UsageError(f"({raw}) is {self._reading(raw)}. Give only one of the two.")
            return raw
        if not (match := _AMOUNT.fullmatch(text)):
            raise refusal
        wanted = float(match[1] + match[2])
        low, high = (round(self.measure(self.numbers[end]), self.decimals) for end in (0, -1))
        if match[3] not in ("", self.unit.lower()) or not low <= wanted <= high:
            raise refusal
        nearest = min(self._amounts.values(), key=lambda amount: abs(amount - wanted))
        alike = [raw for raw, amount in self._amounts.items() if amount == nearest]
        return alike[{low: 0, high: -1}.get(wanted, len(alike) // 2)]


def measured(
    raws: range, measure: Callable[[int], float], unit: str = "", decimals: int = 0
) -> Scale:
    """Shown as "+16 ct (548)". `measure` must not fall as the raw rises.

    Files hold the raw, as several may measure the same. To `parse` a bare number is the raw too;
    with the unit or a sign it is the raw that comes nearest.
    """
    return _Measured("number", raws, measure=measure, unit=unit, decimals=decimals)


@record(eq=False)
class _InUnits(Scale):
    unit: str = ""

    def _show_number(self, number: int) -> str:
        return f"{super()._show_number(number)}{' ' * self.unit.isalpha()}{self.unit}"

    def describe(self) -> str:
        return f"{super().describe()} {self.unit}"

    def parse(self, given: Value) -> int:
        return super().parse(str(given).strip().lower().removesuffix(self.unit.lower()))


def in_units(low: int, high: int, unit: str, *, offset: int = 0) -> Scale:
    """A plain number that is shown with its unit."""
    return _InUnits("number", range(low, high + 1), offset, unit=unit)


def bands(starts: Mapping[int, str], end: int) -> Scale:
    """A knob that picks from a list: each label from its raw on. Choosing one takes its middle."""
    runs = [range(a, b) for a, b in zip(starts, [*list(starts)[1:], end], strict=True)]
    middles = {run: run[len(run) // 2] for run in runs}
    return Scale(
        "choice",
        labels={middle: starts[run.start] for run, middle in middles.items()},
        variants={raw: middle for run, middle in middles.items() for raw in run if raw != middle},
    )
