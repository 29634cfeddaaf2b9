"""The distance from one sound to every row of a table, a value at a time."""

from collections.abc import Callable
from functools import cache, lru_cache

from knobdeck.library.records import Table
from knobdeck.presets.likeness import compared, cost, unheard, weights
from knobdeck.presets.preset import Preset
from knobdeck.presets.variation import discrete
from protocols.kit.values import Scale


@lru_cache(maxsize=256)
def _points(
    scale: Scale, is_choice: bool, worth: float, own: int | None, is_unheard: bool
) -> Callable[[int | None, bool], int]:
    return cache(
        lambda raw, flagged: round(worth * cost(scale, is_choice, own, raw, is_unheard + flagged))
    )


def distances(origin: Preset, table: Table) -> list[float]:
    raws, flags = origin.raws(), int.from_bytes(unheard(origin), "little")
    weight_of = weights(origin.model)
    # Points for a weight of 1: as many as fit both one value's 24 bits and the sum's 32.
    unit = min(2**23 / max([1, *weight_of.values()]), 2**31 / max(1, sum(weight_of.values())))
    total = 0
    for number, (parameter, scale) in enumerate(compared(origin.model).items()):
        if (weight := weight_of[parameter]) > 0:
            own = raws.get(parameter), bool(flags >> number & 1)
            points = _points(scale, parameter in discrete(origin.model), unit * weight, *own)
            total += table.score(parameter, table.flag(number), points)
    whole = unit * (sum(weight for p, weight in weight_of.items() if p in raws) or 1)
    # What only the other holds can add up to more than the whole.
    return [points / whole if points < whole else 1.0 for points in table.scores(total)]
