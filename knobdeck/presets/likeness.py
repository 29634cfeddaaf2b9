"""How far apart two presets of one model are, from 0 to 1."""

from collections.abc import Iterator, Mapping
from functools import cache, reduce
from operator import or_
from typing import Any

from knobdeck.presets.preset import Preset
from knobdeck.presets.variation import is_quantity
from protocols.kit.describing.rules import Values, matching, rules_of, said
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.values import Scale

_LITTLE = 0.02
# Without this, a sound with much switched off would be near to every other.
_HEARD_IN_ONE = 0.3
_rules = cache(rules_of)


@cache
def compared(model: Model) -> dict[Parameter, Scale]:
    own = (p for p in model.working.layout if p.is_of_the_sound)
    return {p: p.type for p in own if isinstance(p.type, Scale)}


@cache
def _plain(model: Model) -> dict[Parameter, int]:
    """The address of each value that is simply a byte."""
    own = (p for p in model.working.layout if not p.when)
    return {
        p: p.field.address for p in own if p.field == model.working.layout.byte(p.field.address)
    }


class _RawsOnDemand(Mapping[Parameter, int]):
    """Rules look at a few of a preset's values, and a library asks them of very many presets."""

    def __init__(self, preset: Preset) -> None:
        self._preset, self._image, self._plain = preset, preset.image, _plain(preset.model)

    def get(self, parameter: Parameter, default: Any = None) -> Any:
        if parameter in self._plain:
            return self._image.get(self._plain[parameter], default)
        return default if (raw := parameter.raw(self._image)) is None else raw

    def __getitem__(self, parameter: Parameter) -> int:
        if (raw := parameter.raw(self._image)) is None:
            raise KeyError(parameter)
        return raw

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self._preset.raws())

    def __len__(self) -> int:
        return len(self._preset.raws())


@cache
def _flags(model: Model, patterns: str) -> int:
    named = matching(model, patterns)
    return sum(1 << number for number, p in enumerate(compared(model)) if p in named)


def unheard(sound: Preset) -> bytes:
    """A bit for each value that is `compared`, the first lowest: set if it makes no difference."""
    model, raws = sound.model, sound.raws() if sound.loose else _RawsOnDemand(sound)
    patterns = said(_rules(model).unheard, Values(model, raws))
    flags = reduce(or_, [_flags(model, each) for each in patterns], 0)
    return flags.to_bytes(len(compared(model)) // 8 + 1, "little")


def weights(model: Model) -> dict[Parameter, float]:
    """Of the values that are `compared`, in their order."""
    given = {p: w for each, w in rules_of(model).weights.items() for p in matching(model, each)}
    return {parameter: given.get(parameter, 1.0) for parameter in compared(model)}


def cost(
    scale: Scale, is_choice: bool, one: int | None, other: int | None, unheard_in: int
) -> float:
    """From 0 to 1. `unheard_in` counts those of the two presets where it makes no difference.

    The distance is the weighted sum of costs, as a share of the weights of what the origin holds.
    """
    if one is None or other is None:
        return one != other
    if not is_choice and is_quantity(scale, one, other):
        apart = min(1, abs(one - other) / max(1, len(scale.numbers) - 1))
    else:
        apart = one != other
    return _LITTLE * apart + _HEARD_IN_ONE * (unheard_in == 1) if unheard_in else apart
