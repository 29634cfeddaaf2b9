"""A control's fields share bytes between its modes, so a new mode finds the old one's values."""

from collections.abc import Collection, Mapping

from protocols.kit.parameters import Image, Layout, Parameter, When
from protocols.kit.values import Scale

_MIDDLE_C = 60


def dependents(layout: Layout, modes: Collection[Parameter]) -> list[Parameter]:
    return [p for p in layout if p.when and any(w.parameter in modes for w in p.conditions)]


def modes_for(parameters: Collection[Parameter], image: Image) -> dict[Parameter, int]:
    """The changes of mode that would bring these into play."""
    unmet = (w for p in parameters for w in p.conditions if not _holds(w, image))
    return {when.parameter: when.raws[0] for when in unmet}


def _holds(when: When, image: Image) -> bool:
    return when.parameter.field.read(image) in when.raws


def mended(layout: Layout, before: Image, after: Image) -> dict[Parameter, int]:
    """Valid values for the fields that a change of mode has brought into play outside their lists.

    So too for those that were never set. A value that was itself changed is the user's, and stays.
    """
    return {
        p: _starting_raw(p, p.type)
        for p in layout
        if p.when and isinstance(p.type, Scale)
        and any(w.parameter.field.read(before) not in (None, *w.raws) for w in p.conditions)
        and (raw := p.raw(after)) is not None
        and (not p.type.allows(raw) or (p.fresh and p.fresh[0].read(before) == 0))
        and raw == p.field.read(before)
    }  # fmt: skip


def with_raws(image: Image, raws: Mapping[Parameter, int]) -> Image:
    image = dict(image)
    for parameter, raw in raws.items():
        parameter.field.write(image, raw)
    return image


def _starting_raw(parameter: Parameter, scale: Scale) -> int:
    if parameter.fresh:
        return parameter.parse(parameter.fresh[1])
    if parameter.default is not None:
        return parameter.parse(parameter.default)
    return _MIDDLE_C if scale.kind == "note" and scale.allows(_MIDDLE_C) else scale.raws[0]
