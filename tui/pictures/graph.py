"""A routing graph. Sound flows downwards, to the line that joins the outputs."""

from collections.abc import Mapping, Sequence
from textwrap import wrap

from rich.text import Text

from knobdeck import Image, Parameter
from knobdeck.driver import Routing, RoutingGraph, Unit
from tui.pictures.curves import holds
from tui.pictures.graph_layout import STEP, Plan, plan_of
from tui.styling import ACCENT, KEY, plain

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
# By the sum of a line's directions.
_LINES = " │││─┘┐┤─└┌├─┴┬┼"
_MOST_SPACING = 4
Spots = dict[tuple[int, int], tuple[str, str]]
"""A sign and its style, by x and y."""


def _height(plan: Plan, routing: Routing, is_boxed: bool = False) -> int:
    """Each floor has a line below it, and a loop over the top takes one more."""
    has_top_loop = any(plan.floors[target] == plan.height - 1 for _, target in routing.loops)
    return (4 if is_boxed else 2) * plan.height + has_top_loop


def graph_height(picture: RoutingGraph, is_boxed: bool = False) -> int:
    """That of its tallest routing, so that nothing jumps as one steps through them."""
    return max(_height(plan, r, is_boxed) if (plan := plan_of(r)) else 3 for r in picture.routings)


def _is_up(amount: Parameter | None, image: Image) -> bool:
    return amount is not None and bool(amount.raw(image))


def _face(unit: Unit, image: Image, is_output: bool, has_caption: bool) -> str:
    words = unit.label
    if unit.caption and has_caption:
        words += f" {unit.caption.type.brief(unit.caption.raw(image) or 0)}"
    return plain(f"[{words}]" if is_output else f"({words})").plain


def _box(face: str, is_fed: bool) -> list[str]:
    """The same width as the face, with a frame in place of its brackets."""
    left, right = "─" * (len(face) // 2 - 1), "─" * ((len(face) - 3) // 2)
    return [f"┌{left}{'┴' if is_fed else '─'}{right}┐", f"│{face[1:-1]}│", f"└{left}┬{right}┘"]


def _style(unit: Unit, image: Image, is_output: bool, current: Parameter | None) -> str:
    if unit.owns(current):
        return f"{KEY} reverse"
    if not (_is_up(unit.level, image) and holds(unit.active, image, True)):
        return "dim"
    return f"bold {ACCENT}" if is_output else "bold"


def _bus(above: Sequence[int], below: Sequence[int], y: int) -> Spots:
    left, right = min(*above, *below), max(*above, *below)
    ways = {
        x: _UP * (x in above) + _DOWN * (x in below) + _LEFT * (x > left) + _RIGHT * (x < right)
        for x in range(left, right + 1)
    }
    return {(x, y): (_LINES[way], "") for x, way in ways.items()}


def _ground(outputs: Sequence[int], y: int) -> Spots:
    end = max(outputs) + 2
    spots = _bus(outputs, [end], y) | {(end, y): ("▸", "")}
    return {where: (sign, ACCENT) for where, (sign, _) in spots.items()}


def _loop(start: tuple[int, int], end: tuple[int, int], side: int, style: str) -> Spots:
    """From the right of one unit, up along `side`, and down into the top of another."""
    (x0, y0), (x1, y1) = start, end
    signs = {(x, y0): "─" for x in range(x0, side)} | {(x, y1): "─" for x in range(x1, side)}
    signs |= {(side, y): "│" for y in range(y1, y0)}
    signs |= {(side, y0): "╯", (side, y1): "╮", end: "╭"}
    return {where: (sign, style) for where, sign in signs.items()}


def _lines(spots: Spots, width: int, height: int) -> list[Text]:
    """In the middle of the room."""
    xs, ys = ([where[axis] for where in spots] for axis in (0, 1))
    margin, columns = " " * ((width - max(xs) + min(xs) - 1) // 2), range(min(xs), max(xs) + 1)
    rows = range(min(ys), max(ys) + 1 + (height - max(ys) + min(ys)) // 2)
    return [Text.assemble(margin, *(spots.get((x, y), " ") for x in columns)) for y in rows]


def _spacing(plan: Plan, faces: Mapping[int, str], width: int) -> int:
    """Columns for each place; 0 if the units do not fit. Each has room for a loop beside it."""
    widest, places = max(map(len, faces.values())), max(plan.places.values())
    least = -(-(widest + 1) // STEP)
    most = (width - widest - 1) // places if places else least * (width > widest)
    return min(most, max(least + 1, _MOST_SPACING)) if most >= least else 0


def _in_words(picture: RoutingGraph, routing: Routing, width: int) -> list[Text]:
    labels = dict(enumerate((unit.label for unit in picture.units), 1))
    words = [f"[{labels[unit]}]" for unit in routing.outputs]
    words += [f"{labels[a]}▸{labels[b]}" for a, b in routing.edges]
    words += [f"{labels[a]}↺{labels[b]}" for a, b in routing.loops]
    return [plain(line) for line in wrap(" ".join(words), width)]


def _spots(
    picture: RoutingGraph,
    routing: Routing,
    plan: Plan,
    faces: Mapping[int, list[str]],
    spacing: int,
    image: Image,
    current: Parameter | None,
) -> Spots:
    """A face has one line or three. Its y is that of the middle one."""
    reach = 1 + len(faces[routing.outputs[0]]) // 2
    xs = {n: spacing * place for n, place in plan.places.items()}
    ys = {n: -2 * reach * floor for n, floor in plan.floors.items()}
    ends = {n: xs[n] + (len(face[0]) + 1) // 2 for n, face in faces.items()}
    spots = _ground([xs[n] for n in routing.outputs], reach)
    for sources, targets in plan.buses:
        spots |= _bus([xs[n] for n in sources], [xs[n] for n in targets], ys[targets[0]] - reach)
    style = "" if picture.feedback is None or _is_up(picture.feedback, image) else "dim"
    for source, target in routing.loops:
        side = max(ends[n] for n in faces if xs[n] == xs[source] and ys[n] <= ys[source])
        spots |= _loop((ends[source], ys[source]), (xs[target], ys[target] - reach), side, style)
    for n, face in faces.items():
        unit = picture.units[n - 1]
        style = _style(unit, image, n in routing.outputs, current)
        for y, line in enumerate(face, ys[n] + 1 - reach):
            for x, sign in enumerate(line, ends[n] - len(line)):
                spots[x, y] = sign, style.removesuffix(" reverse") if sign in _LINES[1:] else style
        if _is_up(unit.feedback, image):
            spots[ends[n], ys[n]] = "↺", ""
    return spots


def routing_graph(
    picture: RoutingGraph, image: Image, width: int, height: int, current: Parameter | None
) -> list[Text]:
    """Boxes and captions as far as there is room. What lines cannot show is written out."""
    if (routing := picture.routing(image)) is None:
        return [Text.assemble(("·" * width, "dim"))]
    if (plan := plan_of(routing)) is None or _height(plan, routing) > height:
        return _in_words(picture, routing, width)
    units = {n: picture.units[n - 1] for n in plan.floors}
    for has_captions in (True, False):
        flat = {n: _face(u, image, n in routing.outputs, has_captions) for n, u in units.items()}
        if spacing := _spacing(plan, flat, width):
            is_boxed = _height(plan, routing, is_boxed=True) <= height
            fed = {target for _, target in (*routing.edges, *routing.loops)}
            faces = {n: _box(face, n in fed) if is_boxed else [face] for n, face in flat.items()}
            spots = _spots(picture, routing, plan, faces, spacing, image, current)
            return _lines(spots, width, height)
    return _in_words(picture, routing, width)
