"""What a user should hear before some values are written."""

from collections.abc import Iterable, Mapping

from knobdeck.presets.preset import Preset
from knobdeck.support.text import first_few
from protocols.kit.areas import Area
from protocols.kit.parameters import Confidence, Parameter


def about_parameters(area: Area, parameters: Iterable[Parameter]) -> list[str]:
    """Outside the working preset there is no switching off and on to get rid of an unknown one."""
    given = list(parameters)
    lines = [f"{p.id}: {p.caution}" for p in given if p.caution]
    ids = [p.id for p in given if p.confidence is Confidence.UNKNOWN]
    if ids and area.kind != "working":
        kept = "the device keeps it in its flash memory"
        lines.append(f"What {first_few(ids)} does is unknown, and {kept}.")
    return lines


def about_values(area: Area, raws: Mapping[Parameter, int]) -> list[str]:
    odd = [f"{p.id} is {raw}" for p, raw in raws.items() if not p.type.allows(raw)]
    where = "" if area.slot is None else f"For {area.label}, "
    unlisted = [f"{where}{first_few(odd)}: outside the known values, and written as it is."]
    harmless = {p for p in raws if p.caution and p.type.export(raws[p]) == p.default}
    return unlisted * bool(odd) + about_parameters(area, (p for p in raws if p not in harmless))


def about_presets(targets: Iterable[tuple[Preset, Area]]) -> list[str]:
    lines = [line for preset, area in targets for line in about_values(area, preset.raws())]
    return lines if len(lines) <= 10 else [*lines[:10], f"And {len(lines) - 10} more like these."]
