"""An FM voice as it sounds: who is heard, and how far up each knob is, on either synth's scale."""

from collections.abc import Sequence
from functools import cached_property

from protocols.kit.derived import joined
from protocols.kit.describing.rules import NotHeldError, Values
from protocols.kit.routing import Routing
from protocols.kit.values import Scale

STAGES = (1, 2, 3, 4)


class FmVoice:
    def __init__(self, values: Values, algorithms: Sequence[Routing]) -> None:
        self.values, self._algorithms = values, algorithms
        self._frequencies = values.model.working.layout.derived
        self.operators = range(1, len(self._frequencies) + 1)

    def scale(self, key: str) -> Scale:
        scale = self.values.parameter(key).type
        assert isinstance(scale, Scale)
        return scale

    def share(self, key: str) -> float:
        """From 0 to 1. Many real voices hold values past the top, which count as the top."""
        if (raw := self.values.raws.get(self.values.parameter(key))) is None:
            raise NotHeldError(key)
        raws = self.scale(key).raws
        return max(0, min(1, (raw - raws[0]) / (raws[-1] - raws[0])))

    def shift(self, key: str) -> float:
        """From -1 to 1; 0 where a new voice has it."""
        parameter, raws = self.values.parameter(key), self.scale(key).raws
        centre = (parameter.parse(parameter.default or 0) - raws[0]) / (raws[-1] - raws[0])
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
        return not self.values.has(f"op{n}.active") or bool(self.values[f"op{n}.active"])

    def peak(self, n: int) -> float:
        return max(self.share(f"op{n}.level{stage}") for stage in STAGES)

    def strength(self, n: int) -> float:
        """Levels are logarithmic, so those of output and envelope add up."""
        return self.share(f"op{n}.level") + self.peak(n) - 1

    @cached_property
    def sounding(self) -> list[int]:
        own = (n for n in self.operators if self.share(f"op{n}.level") and self.is_on(n))
        return [n for n in own if self.peak(n)]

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
