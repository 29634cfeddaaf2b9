"""Which units of a synth feed which: an FM algorithm, for one."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

Edge = tuple[int, int]
"""From one unit to another. Units count from 1."""


class Routing(NamedTuple):
    outputs: tuple[int, ...]
    """The units that are heard."""
    edges: tuple[Edge, ...] = ()
    loops: tuple[Edge, ...] = ()
    """Feedback, to the same unit or to one further up."""

    @classmethod
    def parse(cls, text: str) -> "Routing":
        """As in "1 3; 2>1 6>5>4>3; 6>6": outputs, chains, and loops if there are any."""
        outputs, chains, loops, *_ = f"{text};;".split(";")

        def edges(words: str) -> tuple[Edge, ...]:
            runs = ([int(unit) for unit in word.split(">")] for word in words.split())
            return tuple(edge for run in runs for edge in pairwise(run))

        return cls(tuple(map(int, outputs.split())), edges(chains), edges(loops))

    def sources(self, unit: int) -> list[int]:
        return sorted(source for source, target in self.edges if target == unit)

    def heard(self, sounding: Collection[int]) -> list[int]:
        """Those that reach an output by way of sounding units alone."""
        found = [unit for unit in self.outputs if unit in sounding]
        for unit in found:
            for source, target in self.edges:
                if target == unit and source in sounding and source not in found:
                    found.append(source)
        return sorted(found)
