"""Colours that are more than a short list of plain names."""

import re
from collections.abc import Mapping

from protocols.kit.records import record
from protocols.kit.values import SWATCHES, Scale, Value

_HEX = re.compile(r"#?([0-9a-f]{6})")
_FULL = 255
# The screen's own swatches are softened to be readable; a light takes the pure colours.
_PURE = {
    "Off": "000000", "Red": "ff0000", "Orange": "ff8000", "Yellow": "ffff00", "Green": "00ff00",
    "Cyan": "00ffff", "Blue": "0000ff", "Purple": "8000ff", "Magenta": "ff00ff", "White": "ffffff",
}  # fmt: skip


def palette(colours: Mapping[str, str]) -> Scale:
    """Names with their RRGGBB, stored as their place in this list. Black is unlit."""
    swatches = {raw: f"#{code.lower()}" for raw, code in enumerate(colours.values())}
    lit = {raw: swatch for raw, swatch in swatches.items() if max(parts(swatch)) > 1}
    return Scale("colour", labels=dict(enumerate(colours)), swatches=lit)


def parts(code: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(code.removeprefix("#")))


def shade_of(scale: Scale, raw: int) -> str:
    """What a light shows, as RRGGBB."""
    swatch = scale.swatch(raw) or "#000000"
    is_softened = raw not in scale.swatches and swatch in SWATCHES.values()
    return _PURE.get(scale.show(raw), swatch[1:]) if is_softened else swatch[1:]


@record(eq=False)
class _Rgb(Scale):
    order: str = "rgb"
    bits: int = 7
    top: int = 127

    def pack(self, code: str) -> int:
        levels, raw = dict(zip("rgb", parts(code), strict=True)), 0
        for part in self.order:
            raw = raw << self.bits | round(levels[part] * self.top / _FULL)
        return raw

    def _levels(self, raw: int) -> list[int]:
        places = (2 - self.order.index(part) for part in "rgb")
        return [raw >> self.bits * place & (1 << self.bits) - 1 for place in places]

    def _code(self, raw: int) -> str:
        return "#" + bytes(round(level * _FULL / self.top) for level in self._levels(raw)).hex()

    def allows(self, raw: int) -> bool:
        return max(self._levels(raw)) <= self.top

    def export(self, raw: int) -> Value:
        return self.show(raw) if self.allows(raw) else raw

    def show(self, raw: int) -> str:
        return self.labels.get(raw) or (self._code(raw).upper() if self.allows(raw) else f"?{raw}")

    def describe(self) -> str:
        return f"{', '.join(self.labels.values())} or #RRGGBB"

    def parse(self, given: Value) -> int:
        code = _HEX.fullmatch(given.strip().lower()) if isinstance(given, str) else None
        return self.pack(code[1]) if code else super().parse(given)

    def _from_number(self, number: int) -> None:
        """Its raws mean nothing to a person."""

    def step(self, raw: int, by: int) -> int:
        return super().step(raw, by) if raw in self.labels else self.raws[1]

    def swatch(self, raw: int) -> str | None:
        return self._code(raw) if raw and self.allows(raw) else None


def rgb(order: str = "rgb", *, bits: int = 7, top: int = 127) -> Scale:
    """Any colour, by name or as #RRGGBB: three parts of `bits` bits each, which go up to `top`."""
    unnamed = _Rgb("colour", order=order, bits=bits, top=top)
    labels = {unnamed.pack(code): name for name, code in _PURE.items()}
    return _Rgb("colour", labels=labels, order=order, bits=bits, top=top)


def nearest(scale: Scale, code: str) -> int:
    """The raw whose colour is most like RRGGBB. A lit one is never taken for unlit."""
    if isinstance(scale, _Rgb):
        return scale.pack(code)
    wanted = parts(code)
    alike = [raw for raw in scale.raws if bool(scale.swatch(raw)) == any(wanted)] or scale.raws
    full = [part * _FULL / (max(wanted) or 1) for part in wanted]

    def distance(raw: int) -> float:
        return sum((a - b) ** 2 for a, b in zip(parts(shade_of(scale, raw)), full, strict=True))

    return min(alike, key=distance)
