"""Pictures under their headings, as they go with a table."""

from collections.abc import Iterable, Sequence

from rich.text import Text

from knobdeck import Image, Parameter
from knobdeck.driver import ByRow, Picture, RoutingGraph
from knobdeck.editing.document import Document
from tui.pictures.drawing import draw, heading, meant, own_height
from tui.styling import KEY

_GAP = 3
# Of each among several, with its heading.
_LEAST_WIDTH, _LEAST_HEIGHT = 20, 5
# Three units abreast, with captions of five characters.
_GRAPH_WIDTH = 31


def side_by_side(blocks: Iterable[Sequence[Text]]) -> list[Text]:
    return [Text(" " * _GAP).join(parts) for parts in zip(*blocks, strict=True)]


def widths_in(room: int, pictures: Sequence[Picture]) -> list[int]:
    """Equal, but a graph takes a little from its one neighbour to keep its captions."""
    even = max(0, (room + _GAP) // len(pictures) - _GAP)
    if len(pictures) == 2 and isinstance(pictures[0], RoutingGraph):
        lent = max(0, min(_GRAPH_WIDTH - even, even - _LEAST_WIDTH))
        return [even + lent, even - lent]
    return [even] * len(pictures)


def _title(picture: Picture, image: Image) -> str:
    if isinstance(picture, RoutingGraph) and (raw := picture.chooser.raw(image)) is not None:
        return f"{picture.title} {picture.chooser.type.show(raw)}"
    return picture.title


def _all_rows(
    picture: ByRow, document: Document, width: int, height: int, current: Parameter | None
) -> list[Text]:
    """Nothing if they do not fit."""
    pictures, marked = picture.pictures, picture.at(current)
    rows = min(height // _LEAST_HEIGHT, (len(pictures) + 1) // 2)
    if not rows or (columns := -(-len(pictures) // rows)) * (_LEAST_WIDTH + _GAP) > width + _GAP:
        return []
    narrow, low = (width + _GAP) // columns - _GAP, height // -(-len(pictures) // columns)
    blocks = [
        [
            heading(each.title, narrow, KEY if each is marked else "dim"),
            *draw(each, document, narrow, low - 1, current if each is marked else None),
        ]
        for each in pictures
    ]
    starts = range(0, len(blocks), columns)
    lines = [line for start in starts for line in side_by_side(blocks[start : start + columns])]
    lines += [Text() for _ in range(height - len(lines))]
    for line in lines:
        line.truncate(width, pad=True)
    return lines


def titled(
    picture: Picture, document: Document, width: int, height: int, current: Parameter | None
) -> Sequence[Text]:
    """Exactly that size. One with a height of its own has no heading."""
    if own_height(picture):
        return draw(picture, document, width, height, current)
    if isinstance(picture, ByRow) and (
        lines := _all_rows(picture, document, width, height, current)
    ):
        return lines
    title = _title(meant(picture, current), document.image)
    return [heading(title, width), *draw(picture, document, width, height - 1, current)]
