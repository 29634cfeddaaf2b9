"""Pads, buttons and knobs as they lie on the device, in their colours."""

from collections.abc import Sequence

from rich.text import Text

from knobdeck import Scale
from knobdeck.editing.document import Document
from knobdeck.editing.grid import Grid, in_force

CELL_WIDTH = 4


def _face(grid: Grid, row: int, column: int, document: Document) -> Text:
    """Of a control's colours, the one in the cursor's column is shown."""
    cells = (grid.cell(row, column), *grid.rows[row][1])
    colours = [
        p for cell in cells if (p := in_force(cell, document.image)) and p.type.kind == "colour"
    ]
    if not colours:
        return Text("▒▒▒", "dim")
    scale = colours[0].type
    swatch = scale.swatch(colours[0].raw(document.image) or 0) if isinstance(scale, Scale) else None
    return (
        Text("███", swatch) if swatch and document.gives(colours[0].field) else Text("░░░", "dim")
    )


def _marks(labels: Sequence[str]) -> list[str]:
    """Their numbers; or where most have names instead, two letters of each."""
    numbers = ["".join(filter(str.isdigit, label.partition(" bank")[0])) for label in labels]
    if sum(map(bool, numbers)) * 2 > len(labels):
        return numbers
    split = (label.split() for label in labels)
    return [words[0][0] + words[1][0].upper() if words[1:] else words[0][:2] for words in split]


def panel_picture(
    arrangement: Sequence[Sequence[int]], grid: Grid, document: Document, current: str, column: int
) -> Text:
    """`arrangement` counts the grid's rows from 1; `current` is the label of the cursor's row."""
    lines, marks = [], _marks([label for label, _ in grid.rows])
    for numbers in arrangement:
        faces, labels = [], []
        for number in numbers:
            faces.append(_face(grid, number - 1, column, document))
            label, mark = grid.rows[number - 1][0], marks[number - 1]
            labels.append(
                Text(f"▲{mark:<2}", "bold reverse")
                if label == current
                else Text(f" {mark:<2}", "dim")
            )
        lines += [Text(" ").join(faces), Text(" ").join(labels)]
    return Text("\n").join(lines)
