"""An operator's frequency as the panel shows it: a ratio or hertz, from mode, coarse and fine."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product

from protocols.kit.derived import derived, joined, split
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Parameter
from protocols.kit.records import record
from protocols.kit.values import Scale, Value

_COARSE, _FINE = range(32), range(100)
_TYPED = re.compile(r"([0-9]{1,6}(?:[.][0-9]{0,6})?|[.][0-9]{1,6})\s*(hz?)?")
_HELP = "Type a ratio such as 3.5, or 440Hz. Mode, coarse and fine take the nearest."


def _number(text: str) -> float:
    return float(text.removesuffix(" Hz"))


@record(eq=False, kw_only=True)
class Frequency(Scale):
    kind: str = "frequency"
    ratio: Callable[[int, int], str]
    """As the panel shows it for a coarse and a fine."""
    decade: Callable[[int], int]
    """The power of ten that a coarse stands for in fixed mode."""

    @cached_property
    def _by_mode(self) -> list[dict[str, int]]:
        """Each frequency once, rising. Of several ways to one, that with the least fine."""
        modes = []
        for mode in (0, 1):
            ways = (joined((mode, c, fine)) for fine, c in product(_FINE[::-1], _COARSE[::-1]))
            found = {self.show(raw): raw for raw in ways}
            modes.append({text: found[text] for text in sorted(found, key=_number)})
        return modes

    @cached_property
    def raws(self) -> tuple[int, ...]:
        return tuple(raw for mode in self._by_mode for raw in mode.values())

    @property
    def has_long_list(self) -> bool:
        return True

    def allows(self, raw: int) -> bool:
        mode, coarse, fine = split(raw, 3)
        return mode < 2 and coarse in _COARSE and fine in _FINE

    def show(self, raw: int) -> str:
        mode, coarse, fine = split(raw, 3)
        if not self.allows(raw):
            return "?"
        if not mode:
            return self.ratio(coarse, fine)
        decade = self.decade(coarse)
        return f"{10 ** (decade + fine / 100):.{3 - decade}f} Hz"

    def export(self, raw: int) -> Value:
        return self.show(raw)

    def describe(self) -> str:
        return f"a ratio, {self.ratio(0, 0)}-{self.ratio(_COARSE[-1], _FINE[-1])}, or 1-9772 Hz"

    def parse(self, given: Value) -> int:
        text = str(given).strip()
        if match := _TYPED.fullmatch(text.lower()):
            mode, wanted = self._by_mode[bool(match[2])], float(match[1])
            texts = list(mode)
            if _number(texts[0]) <= wanted <= _number(texts[-1]):
                above = bisect_left(texts, wanted, key=_number)
                near = texts[max(0, above - 1) : above + 1]
                return mode[min(near, key=lambda each: abs(_number(each) - wanted))]
        raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}.")

    def run_of(self, raw: int) -> Sequence[int]:
        return list(self._by_mode[bool(split(raw, 3)[0])].values())

    def step(self, raw: int, by: int) -> int:
        """Within its mode."""
        parts = list(map(min, split(raw, 3), (1, _COARSE[-1], _FINE[-1])))
        mode = self._by_mode[parts[0]]
        place = list(mode).index(self.show(joined(parts))) + by
        return list(mode.values())[max(0, min(len(mode) - 1, place))]


def frequencies(parameters: Iterable[Parameter], scale: Frequency) -> Iterator[Parameter]:
    """`opN.frequency` for each operator among these."""
    by_id = {parameter.id: parameter for parameter in parameters}
    for operator in (name.removesuffix(".coarse") for name in by_id if name.endswith(".coarse")):
        parts = [by_id[f"{operator}.{key}"] for key in ("mode", "coarse", "fine")]
        yield derived(f"{operator}.frequency", scale, parts, "Frequency", _HELP)
