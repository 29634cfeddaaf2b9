"""A preset: the content of one area, on a device or in a file."""

from collections.abc import Mapping
from dataclasses import field
from typing import Any

from knobdeck.presets.modes import mended, with_raws
from protocols.kit.areas import Area
from protocols.kit.errors import UsageError
from protocols.kit.model import Model
from protocols.kit.parameters import Image, Parameter
from protocols.kit.records import record
from protocols.kit.values import Value


@record()
class Preset:
    model: Model
    area: Area
    image: Image
    loose: Mapping[Parameter, int] = field(default_factory=dict)
    """Values that a partial image cannot hold: a lone bit, or one whose mode is not given."""
    info: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Notes that travel with it in a file, and never to a device."""
    where: str = field(default="", compare=False)
    """Its offset or line in the SysEx file that it came from."""

    @property
    def name(self) -> str | None:
        parameter = self.area.layout.by_id.get("name")
        raw = parameter.raw(self.image) if parameter else None
        return None if parameter is None or raw is None else parameter.type.show(raw)

    @property
    def is_whole(self) -> bool:
        return self.area.layout.required <= self.image.keys()

    def raws(self) -> dict[Parameter, int]:
        raws = self.area.layout.raws(self.image)
        if not self.loose:
            return raws
        raws |= self.loose
        return {parameter: raws[parameter] for parameter in self.area.layout if parameter in raws}

    def values(self) -> dict[str, Value]:
        """By parameter id. Those that do not apply in their control's mode are left out."""
        return export(self.raws())

    def onto(self, base: Image) -> Image:
        """`base` with this preset's content laid over it."""
        image = base | self.image
        for parameter, raw in _modes_first(self.loose):
            require_applies(parameter, image)
            parameter.field.write(image, raw)
        # Only in what the preset leaves open: its own values stay as they are.
        stale = mended(self.area.layout, base, image) if not self.is_whole else {}
        given = self.image.keys() | {at for p in self.loose for at in p.field.addresses}
        return with_raws(image, {p: r for p, r in stale.items() if p.field.address not in given})


def _modes_first(raws: Mapping[Parameter, int]) -> list[tuple[Parameter, int]]:
    return sorted(raws.items(), key=lambda item: len(item[0].conditions))


def require_applies(parameter: Parameter, image: Image) -> None:
    for when in parameter.conditions:
        if (raw := when.parameter.raw(image)) not in when.raws:
            now = "" if raw is None else f"; it is {when.parameter.type.show(raw)}"
            raise UsageError(f"{parameter.id} applies only while {when}{now}.")


def export(raws: Mapping[Parameter, int]) -> dict[str, Value]:
    return {parameter.id: parameter.type.export(raw) for parameter, raw in raws.items()}


def as_json(model: Model, area: Area, raws: Mapping[Parameter, int]) -> dict[str, Any]:
    """One entry of the "presets" list that commands print."""
    entry: dict[str, Any] = {"model": model.id, "slot": area.slot, "values": export(raws)}
    if area.kind not in ("working", "slot"):
        entry["area"] = area.kind
    if unlisted := [
        parameter.id for parameter, raw in raws.items() if not parameter.type.allows(raw)
    ]:
        entry["unlisted"] = unlisted
    return entry


def lay_over(image: Image, raws: Mapping[Parameter, int]) -> dict[Parameter, int]:
    """Write values into a partial image; returns those that it cannot hold."""
    loose = {}
    for parameter, raw in _modes_first(raws):
        lacks_byte = any(at not in image for at in parameter.field.shared)
        if lacks_byte or (parameter.when and parameter.when.parameter.raw(image) is None):
            loose[parameter] = raw
        else:
            require_applies(parameter, image)
            parameter.field.write(image, raw)
    return loose


def new_preset(model: Model) -> Preset:
    """Default values. Bytes of unknown meaning are left out, not made up."""
    return Preset(model, model.working, model.working.layout.build())
