"""How far apart two presets of one model are, from 0 to 1."""

from array import array
from collections.abc import Callable
from functools import cache, lru_cache, partial
from operator import call

from knobdeck.presets.preset import Preset
from knobdeck.presets.variation import discrete, is_quantity
from protocols.kit.describing.rules import Values, matching, rules_of, said
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.values import Scale

_ABSENT, _UNHEARD = 0xFFFF, 0x8000
_FOLDING_PRIME = 32749
_LITTLE = 0.02
# Without this, a sound with much switched off would be near to every other.
_HEARD_IN_ONE = 0.3


@cache
def _compared(model: Model) -> dict[Parameter, Scale]:
    own = (p for p in model.working.layout if p.is_fitted and not p.is_global)
    return {p: p.type for p in own if isinstance(p.type, Scale)}


def _short(raw: int) -> int:
    """A colour is too wide for a profile; folded like this, each of its parts still counts."""
    return raw if raw < _UNHEARD else raw % _FOLDING_PRIME


def profile(preset: Preset) -> bytes | None:
    """All that a comparison needs, two bytes a value. None for settings, patterns and the like."""
    model, raws = preset.model, preset.raws()
    if preset.area.layout is not model.working.layout:
        return None
    patterns = said(rules_of(model).unheard, Values(model, raws))
    unheard = frozenset[Parameter]().union(*(matching(model, each) for each in patterns))
    marked = (
        _short(raws[p]) | _UNHEARD * (p in unheard) if p in raws else _ABSENT
        for p in _compared(model)
    )
    return array("H", marked).tobytes()


def _cost(scale: Scale, is_choice: bool, weight: float, one: int, other: int) -> float:
    if _ABSENT in (one, other):
        return weight * (one != other)
    a, b = one % _UNHEARD, other % _UNHEARD
    is_level = is_quantity(scale, a, b) and not is_choice
    apart = abs(a - b) / max(1, len(scale.numbers) - 1) if is_level else a != b
    if max(one, other) < _UNHEARD:
        return weight * apart
    return weight * (_LITTLE * apart + _HEARD_IN_ONE * (min(one, other) < _UNHEARD))


@lru_cache(maxsize=1)
def distance_from(model: Model, origin: bytes) -> Callable[[bytes], float]:
    """Measures other profiles. Each cost is worked out once, as a library repeats most values."""
    weights = dict.fromkeys(_compared(model), 1.0)
    for pattern, weight in rules_of(model).weights.items():
        weights |= dict.fromkeys(matching(model, pattern), weight)
    own = dict(zip(_compared(model), array("H", origin), strict=True))
    costs = [
        cache(partial(_cost, s, p in discrete(model), weights[p], own[p]))
        for p, s in _compared(model).items()
    ]
    whole = sum(weights[p] for p, value in own.items() if value != _ABSENT) or 1

    @cache
    def distance(other: bytes) -> float:
        total: float = sum(map(call, costs, array("H", other)))
        # What only the other holds can add up to more than the whole.
        return total / max(whole, total)

    return distance
