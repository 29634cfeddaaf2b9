"""What a preset does, in a few plain lines."""

from collections.abc import Mapping

from knobdeck.presets.preset import Preset
from knobdeck.support.text import count, first_few
from protocols.kit.describing import controls
from protocols.kit.describing.rules import Values, matching, rules_of, said
from protocols.kit.describing.words import sentence
from protocols.kit.errors import require
from protocols.kit.parameters import Parameter
from protocols.kit.records import record

_MOST_VALUES = 8


@record()
class Description:
    lines: tuple[str, ...]
    advice: tuple[str, ...] = ()
    """Where settings defeat each other."""

    def __str__(self) -> str:
        return "\n".join([*self.lines, *(f"Advice: {line}" for line in self.advice)])


def _some(raws: Mapping[Parameter, int]) -> str:
    return first_few([f"{p.id} {p.type.show(raw)}" for p, raw in raws.items()], _MOST_VALUES)


def _without_rules(values: Values) -> dict[Parameter, int]:
    """The values that nothing else speaks for, where a new preset has others."""
    model = values.model
    told = {p for control in controls.controls_of(model) for p in control.parameters}
    told |= matching(model, f"name global.* {rules_of(model).covers}")
    filler = model.working.layout.filler

    def usual(p: Parameter) -> int | None:
        return p.field.read(filler) if p.default is None else p.parse(p.default)

    own = ((p, raw) for p, raw in values.raws.items() if p.is_fitted and p not in told)
    return {p: raw for p, raw in own if raw != usual(p)}


def describe(preset: Preset) -> Description:
    """It speaks only of the values that the preset holds."""
    require(preset, Preset, "What is described")
    model, area, raws = preset.model, preset.area, preset.raws()
    if area.layout is not model.working.layout:
        held = _some(raws) if raws else f"{count(len(preset.image), 'byte')}, kept as they are"
        if raws and all(p.type.kind == "note" for p in raws):
            held = " ".join(p.type.brief(raw) for p, raw in raws.items())
        return Description((sentence(f"{area.label}: {held}"),))
    rules, values = rules_of(model), Values(model, raws)
    lines = [", ".join(said(line, values)) for line in rules.lines]
    lines += controls.lines(values)
    if rest := _without_rules(values):
        lines.append(f"it sets {_some(rest)}")
    if any(p.is_fitted and p.field.address not in preset.image for p in _needed(preset)):
        held = _some(raws) if 0 < len(raws) <= _MOST_VALUES else count(len(raws), "value")
        lines.append(f"a partial preset, with only {held}")
    advice = [*said(rules.advice, values), *controls.advice(values)]
    if odd := [p.id for p, raw in raws.items() if not p.type.allows(raw)]:
        advice.append(f"outside the known values: {first_few(odd)}")
    lines = list(filter(None, lines)) or ["every value is as in a new preset"]
    return Description(tuple(map(sentence, lines)), tuple(map(sentence, advice)))


def _needed(preset: Preset) -> list[Parameter]:
    """A preset that lacks only unmapped bytes, or those of other modes, says all there is."""
    layout = preset.area.layout
    return [p for p in layout if p.field.address in layout.required and p.applies(preset.image)]
