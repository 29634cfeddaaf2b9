"""An FM voice as it sounds: who is heard, and how far up each knob is, on either synth's scale."""

from collections.abc import Sequence
from functools import cache, cached_property

from protocols.kit.derived import joined
from protocols.kit.describing.rules import NotHeldError, Values
from protocols.kit.parameters import Layout, Parameter
from protocols.kit.routing import Routing
from protocols.kit.values import Scale

STAGES = (1, 2, 3, 4)


@cache
def _spans(layout: Layout) -> dict[str, tuple[Parameter, int, int]]:
    """By id, with the lowest raw and the way to the top. A library asks of 100,000 voices."""
    raws = {p: p.type.raws for p in layout if isinstance(p.type, Scale)}
    return {p.id: (p, own[0], own[-1] - own[0]) for p, own in raws.items()}


class FmVoice:
    def __init__(self, values: Values, algorithms: Sequence[Routing]) -> None:
        self.values, self._algorithms = values, algorithms
        layout = values.model.working.layout
        self._frequencies, self._spans = layout.derived, _spans(layout)
        self.operators = range(1, len(self._frequencies) + 1)

    def scale(self, key: str) -> Scale:
        scale = self.values.parameter(key).type
        assert isinstance(scale, Scale)
        return scale

    def share(self, key: str) -> float:
        """From 0 to 1. Many real voices hold values past the top, which count as the top."""
        parameter, lowest, span = self._spans[key]
        if (raw := self.values.raws.get(parameter)) is None:
            raise NotHeldError(key)
        share = (raw - lowest) / span
        return 0 if share < 0 else 1 if share > 1 else share

    def shift(self, key: str) -> float:
        """From -1 to 1; 0 where a new voice has it."""
        parameter, lowest, span = self._spans[key]
        centre = (parameter.parse(parameter.default or 0) - lowest) / span
        return 2 * (self.share(key) - centre)

    @cached_property
    def routing(self) -> Routing:
        return self._algorithms[self.values.raw("algorithm")]

    def like_routings(self) -> list[int]:
        """The algorithms, as raws, that have the same carriers."""
        return [
            n for n, each in enumerate(self._algorithms) if each.outputs == self.routing.outputs
        ]

    def is_on(self, n: int) -> bool:
        key = f"op{n}.active"
        return not (key in self._spans and self.values.has(key)) or bool(self.values[key])

    def peak(self, n: int) -> float:
        return max(self.share(f"op{n}.level{stage}") for stage in STAGES)

    def strength(self, n: int) -> float:
        """Levels are logarithmic, so those of output and envelope add up."""
        return self.share(f"op{n}.level") + self.peak(n) - 1

    @cached_property
    def sounding(self) -> list[int]:
        own = (n for n in self.operators if self.share(f"op{n}.level") and self.is_on(n))
        return [n for n in own if self.share(f"op{n}.level1") or self.peak(n)]

    @cached_property
    def heard(self) -> list[int]:
        return self.routing.heard(self.sounding)

    @property
    def carriers(self) -> list[int]:
        return [n for n in self.heard if n in self.routing.outputs]

    @property
    def modulators(self) -> list[int]:
        return [n for n in self.heard if n not in self.routing.outputs]

    def frequency(self, n: int) -> str:
        frequency = self._frequencies[n - 1]
        raws = (round(self.share(p.id) * self.scale(p.id).raws[-1]) for p in frequency.parts)
        return frequency.type.show(joined(raws))

    def ratio(self, n: int) -> float | None:
        """None for a fixed frequency."""
        return None if self.share(f"op{n}.mode") else float(self.frequency(n))

    def feedback(self, n: int) -> float:
        if self.values.has(f"op{n}.feedback"):
            return self.share(f"op{n}.feedback")
        is_looped = any(s in self.heard and t == n for s, t in self.routing.loops)
        return self.share("feedback") if is_looped else 0
