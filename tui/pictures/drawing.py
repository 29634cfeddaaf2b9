"""Which drawer draws which picture."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from rich.text import Text

from knobdeck import Image, Model, Parameter
from knobdeck.driver import (
    ByRow,
    Envelope,
    FilterCurve,
    KeyScaling,
    KeyZones,
    Panel,
    Picture,
    RoutingGraph,
)
from knobdeck.editing.document import Document
from tui.pictures.curves import envelope, filter_curve
from tui.pictures.graph import graph_height, routing_graph
from tui.pictures.scaling import key_scaling
from tui.pictures.zones import key_zones
from tui.styling import plain

Drawer = Callable[[Any, Image, int, int, Parameter | None], list[Text]]
"""Takes the picture, the values, a width and height, and the parameter under the cursor."""

_DRAWERS: dict[type[Picture], Drawer] = {
    Envelope: envelope,
    FilterCurve: filter_curve,
    KeyScaling: key_scaling,
    KeyZones: key_zones,
    RoutingGraph: routing_graph,
}
_LEAST_WIDTH = 8


def pictures_on(model: Model, tab: str) -> list[Picture]:
    panels = (Panel(name, rows) for name, rows in model.panels.items())
    return [picture for picture in (*panels, *model.pictures) if tab in picture.tabs]


def own_height(picture: Picture) -> int | None:
    """None for one that takes any height."""
    return len(picture.zones) + 2 if isinstance(picture, KeyZones) else None


def least_height(picture: Picture) -> int:
    """Of one that takes any height from there on."""
    return graph_height(picture) if isinstance(picture, RoutingGraph) else 0


def best_height(picture: Picture) -> int:
    """Of one that gains by more than the usual."""
    return graph_height(picture, is_boxed=True) if isinstance(picture, RoutingGraph) else 0


def meant(picture: Picture, current: Parameter | None) -> Picture:
    return picture.at(current) if isinstance(picture, ByRow) else picture


def draw(
    picture: Picture, document: Document, width: int, height: int, current: Parameter | None
) -> Sequence[Text]:
    """Exactly that size. The lines are shared, so they must not be changed."""
    picture = meant(picture, current)
    parameters, image = picture.parameters, document.image
    is_known = all(p.field.read(image) is not None and document.gives(p.field) for p in parameters)
    values = tuple((at, image.get(at, 0)) for p in parameters for at in p.addresses)
    return _drawn(picture, values if is_known else None, width, height, current)


@lru_cache(maxsize=64)
def _drawn(
    picture: Picture,
    values: tuple[tuple[int, int], ...] | None,
    width: int,
    height: int,
    current: Parameter | None,
) -> Sequence[Text]:
    drawer = next((_DRAWERS[kind] for kind in type(picture).__mro__ if kind in _DRAWERS), None)
    lines = []
    if values is None:
        lines = [Text.assemble(("·" * width, "dim"))]
    elif drawer and width >= _LEAST_WIDTH:
        lines = drawer(picture, dict(values), width, height, current)
    lines = [*(Text() for _ in range(height - len(lines))), *lines][:height]
    for line in lines:
        line.truncate(width, overflow="crop", pad=True)
    return lines


def heading(title: str, width: int, style: str = "bold") -> Text:
    rule = "─" * (width - len(title) - 1)
    text = Text.assemble(plain(title, style), (f" {rule}", "dim"))
    text.truncate(width, overflow="crop")
    return text
