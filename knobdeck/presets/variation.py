"""Morphing and randomizing. Neither touches a name, a global, a sequence or an unmapped byte."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from knobdeck.presets.assignments import select
from knobdeck.presets.preset import Preset
from protocols.kit.describing.rules import NotHeldError, Values, matching, rules_of
from protocols.kit.errors import UsageError
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.values import Scale

Vary = Callable[[Parameter, Scale, int], int]


def locked(model: Model, patterns: Iterable[str]) -> set[Parameter]:
    named = (p for each in patterns for p in select(model, each, model.working).parameters)
    return {part for parameter in named for part in parameter.parts}


def is_quantity(scale: Scale, *raws: int) -> bool:
    """Half-way between two levels is a level; half-way between two CC numbers is nonsense."""
    measures = scale.kind in ("number", "note") and not (scale.prefix or scale.labels)
    return measures and all(map(scale.allows, raws))


def discrete(model: Model) -> frozenset[Parameter]:
    return matching(model, rules_of(model).discrete)


def _targets(preset: Preset) -> dict[Parameter, Sequence[int]]:
    model, found = preset.model, dict[Parameter, Sequence[int]]()
    with suppress(NotHeldError):
        for patterns, raws in rules_of(model).targets(Values(model, preset.raws())):
            found |= dict.fromkeys(matching(model, patterns), raws)
    return found


def _varied(preset: Preset, amount: float, locks: Collection[Parameter], vary: Vary) -> Preset:
    if not 0 <= amount <= 1:
        raise UsageError("The amount must be from 0 to 1.")
    if preset.area.layout is not preset.model.working.layout or amount == 0:
        return preset
    image, layout = dict(preset.image), preset.area.layout
    held = [parameter for parameter in locks if parameter.raw(image) is not None]
    # A locked value must keep its meaning, so its mode is locked with it.
    fixed = {
        *locks,
        *(p for p in layout if not p.is_of_the_sound),
        *(parameter.when.parameter for parameter in held if parameter.when),
    }
    for parameter in sorted(layout, key=lambda parameter: bool(parameter.when)):
        raw = parameter.raw(image)
        if raw is not None and parameter not in fixed and isinstance(parameter.type, Scale):
            parameter.field.write(image, vary(parameter, parameter.type, raw))
    return replace(preset, image=image)


def randomize(
    preset: Preset, amount: float, seed: int, locks: Collection[Parameter] = ()
) -> Preset:
    """A level moves `amount` of the way to a random one; a choice changes with that chance."""
    targets, choices = _targets(preset), discrete(preset.model)

    def vary(parameter: Parameter, scale: Scale, raw: int) -> int:
        if not (raws := targets.get(parameter, scale.raws)):
            return raw
        # Dice of its own, so that neither a lock nor the amount changes where the others head.
        dice = Random(f"{seed} {parameter.id}")
        target, chance = raws[int(dice.random() * len(raws))], dice.random()
        if is_quantity(scale, raw) and parameter not in choices:
            return round(raw + amount * (target - raw))
        is_stale = not scale.allows(raw) and not parameter.applies(preset.image)
        return target if chance < amount or is_stale else raw

    return _varied(preset, amount, locks, vary)


def morph(a: Preset, b: Preset, amount: float, locks: Collection[Parameter] = ()) -> Preset:
    """Levels move `amount` of the way from a to b; choices change over half-way."""
    if a.model is not b.model or not a.area.layout is b.area.layout is a.model.working.layout:
        raise UsageError("Morphing takes two presets of one model.")
    targets, choices = b.raws(), discrete(a.model)

    def vary(parameter: Parameter, scale: Scale, raw: int) -> int:
        target = targets.get(parameter, raw)
        is_level = is_quantity(scale, raw, target) and parameter not in choices
        if is_level and parameter.applies(a.image):
            return round(raw + amount * (target - raw))
        return target if amount >= 0.5 else raw

    return _varied(a, amount, locks, vary)
