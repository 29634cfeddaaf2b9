"""Rows that the user has picked out, in the order of picking."""

from collections.abc import Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class Marks(Generic[T]):
    def __init__(self) -> None:
        self.picked: list[T] = []

    def toggle(self, row: T) -> None:
        if row in self.picked:
            self.picked.remove(row)
        else:
            self.picked.append(row)

    def extend_to(self, rows: Sequence[T], index: int) -> None:
        """From the last one picked; or all the rows, if none of them is."""
        places = {row: at for at, row in enumerate(rows)}
        starts = [places[row] for row in self.picked if row in places]
        if starts:
            step = 1 if starts[-1] <= index else -1
            rows = [rows[each] for each in range(starts[-1], index + step, step)]
        self.picked = list(dict.fromkeys([*self.picked, *rows]))

    def clear(self) -> bool:
        """Returns whether there were any."""
        had, self.picked = self.picked, []
        return bool(had)
