"""A new preset out of several."""

from collections.abc import Callable, Sequence
from random import Random

from knobdeck.presets.description import describe
from knobdeck.presets.modes import with_raws
from knobdeck.presets.preset import Preset, new_preset
from knobdeck.presets.variation import discrete, is_quantity, randomize
from protocols.kit.describing.rules import matching, rules_of
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image
from protocols.kit.values import Scale, Text

_LITTER = 12
_NUDGE = 0.04


def _child(base: Preset, parents: Sequence[Image], dice: Random) -> Preset:
    """Each tab comes from one parent, so that its values still suit each other."""
    model, image = base.model, dict(base.image)
    layout, rules = model.working.layout, rules_of(model)
    pitches = matching(model, rules.pitches) | discrete(model)
    together = matching(model, rules.together)
    tabs = [[p for p in layout if p.tab == tab and p not in together] for tab in layout.tabs]
    for group in filter(None, [*tabs, [p for p in layout if p in together]]):
        main, other, lean = dice.choice(parents), dice.choice(parents), dice.random() / 2
        for p in group:
            raw, scale = p.raw(main), p.type
            if p.is_global or p.in_sequence or raw is None or not isinstance(scale, Scale):
                continue
            toward = p.raw(other)
            # A grid's numbers name programs and notes. A level at its end is off, or full.
            is_level = (
                (not p.column or p in together) and p not in pitches and scale.kind == "number"
            )
            is_level = is_level and raw not in (scale.raws[0], scale.raws[-1])
            if is_level and toward is not None and is_quantity(scale, raw, toward):
                nudge = (2 * dice.random() - 1) * _NUDGE * len(scale.numbers)
                raw = scale.step(raw, round(lean * (toward - raw) + nudge))
            p.field.write(image, raw)
    return Preset(model, model.working, image)


def _finished(preset: Preset, name: str) -> Preset:
    """Named, and with no stale value that a parent had."""
    raws = {}
    for p, raw in preset.raws().items():
        if isinstance(p.type, Scale) and not (p.type.allows(raw) or p.restates):
            raws[p] = p.type.step(raw, 0) if p.default is None else p.parse(p.default)
        elif isinstance(p.type, Text) and p is preset.model.name_parameter:
            raws[p] = p.parse(name[-p.type.length :].strip())
    return Preset(preset.model, preset.area, with_raws(preset.image, raws))


def breed(parents: Sequence[Preset], seed: int, is_known: Callable[[Preset], bool]) -> Preset:
    """Of several children that are new, the one whose settings defeat each other least."""
    dice, model = Random(f"breed {seed}"), parents[0].model
    blank = new_preset(model).image
    images = [parent.onto(blank) for parent in parents]
    base = Preset(model, model.working, max(images, key=len))
    for mutation in (0, 0.02, 0.1, 0.5):
        litter = (
            randomize(_child(base, images, dice), mutation, dice.getrandbits(32))
            for _ in range(_LITTER)
        )
        named = (_finished(child, f"Seed {seed}") for child in litter)
        if new := [child for child in named if not is_known(child)]:
            return min(new, key=lambda child: len(describe(child).advice))
    raise UsageError("Whatever can be made from these is in the library already.")
