"""A tab's parameters, arranged in rows and columns."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from protocols.kit.parameters import Image, Layout, Parameter

Cell = tuple[Parameter, ...]
"""The parameters that share a place, of which the mode lets one apply."""


class Grid(NamedTuple):
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, tuple[Cell, ...]], ...] = ()

    @classmethod
    def of(cls, layout: Layout, tab: str) -> "Grid":
        rows: dict[str, dict[str, Cell]] = {}
        for parameter in layout.shown:
            if parameter.tab == tab and parameter.is_fitted:
                row = rows.setdefault(parameter.row, {})
                row[parameter.column] = (*row.get(parameter.column, ()), parameter)
        columns = tuple(dict.fromkeys(column for row in rows.values() for column in row))
        return cls(
            columns,
            tuple((label, tuple(row.get(c, ()) for c in columns)) for label, row in rows.items()),
        )

    @property
    def is_list(self) -> bool:
        return self.columns == ("",)

    def cell(self, row: int, column: int) -> Cell:
        in_range = 0 <= row < len(self.rows) and 0 <= column < len(self.columns)
        return self.rows[row][1][column] if in_range else ()

    def block(self, rows: range, columns: range) -> list[list[Cell]]:
        """Cut off at the grid's edges."""
        return [
            list(cells[columns.start : columns.stop])
            for _, cells in self.rows[rows.start : rows.stop]
        ]

    def cells(self) -> Iterator[tuple[int, int, Cell]]:
        for row, (_, cells) in enumerate(self.rows):
            for column, cell in enumerate(cells):
                yield row, column, cell

    def place_of(self, parameter: Parameter) -> tuple[int, int] | None:
        return next(((row, col) for row, col, cell in self.cells() if parameter in cell), None)

    def filtered(self, query: str, image: Image) -> "Grid":
        rows = (row for row in self.rows if any(matches(cell, query, image) for cell in row[1]))
        return Grid(self.columns, tuple(rows)) if query.strip() else self


grid_of = cache(Grid.of)


def in_force(cell: Cell, image: Image) -> Parameter | None:
    return next((parameter for parameter in cell if parameter.raw(image) is not None), None)


def matches(cell: Cell, query: str, image: Image) -> bool:
    """Every word is in the cell's id, labels or value."""
    if (parameter := in_force(cell, image)) is None:
        return False
    value = parameter.type.show(parameter.raw(image) or 0)
    text = f"{parameter.id} {parameter.row} {parameter.column} {value}".lower()
    return all(word in text for word in query.lower().split())
