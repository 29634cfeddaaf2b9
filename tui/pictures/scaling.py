"""How a level changes along the keyboard. It is not to scale."""

from rich.text import Text

from knobdeck import Image, Parameter, Scale
from knobdeck.driver import KeyScaling, Slope
from tui.pictures.curves import filled, holds, share_of
from tui.styling import plain

# The unscaled level lies half-way up, and a side at full depth just reaches the edge.
_UNSCALED, _REACH = 0.5, 0.48


def _level(slope: Slope, image: Image, distance: float) -> float:
    """`distance` from the break is 1 for half the keyboard."""
    shift = share_of(slope.depth, image) * distance ** (3 if holds(slope.bent, image, False) else 1)
    return _UNSCALED + _REACH * min(1, shift) * (1 if holds(slope.rising, image, False) else -1)


def _axis(name: str, at: int, width: int, is_marked: bool) -> Text:
    """The break's name goes on the side that has more room."""
    label = f"▲{name}" if 2 * at <= width else f"{name}▲"
    start = at - label.index("▲")
    before, after = "low".ljust(start, "─"), "high".rjust(width - start - len(label), "─")
    return Text.assemble(
        (before if start > 3 else "─" * start, "dim"),
        plain(label, "bold reverse" if is_marked else ""),
        (after if width - start - len(label) > 4 else "─" * width, "dim"),
    )[:width]


def key_scaling(
    picture: KeyScaling, image: Image, width: int, height: int, current: Parameter | None
) -> list[Text]:
    at, name = width // 2, ""
    if (point := picture.break_point) and isinstance(point.type, Scale):
        at = round(share_of(point, image) * (width - 1))
        name = point.type.show(point.raw(image) or 0).partition(" ")[0]
    levels = [
        _level(picture.left if x < at else picture.right, image, 2 * abs(x - at) / width)
        for x in range(width)
    ]
    sides = ((picture.left, range(at)), (picture.right, range(at + 1, width)))
    marked = next((xs for slope, xs in sides if current in slope.parameters), range(0))
    axis = _axis(name, at, width, point is not None and current is point)
    return [*filled(levels, height - 1, marked), axis]
