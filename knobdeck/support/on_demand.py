"""A long list of which only a few items will be looked at."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeVar, overload

T = TypeVar("T")


class OnDemand(Sequence[T]):
    """Makes an item when it is first asked for, and remembers the latest."""

    def __init__(self, size: int, make: Callable[[int], T]) -> None:
        self._places, self._make = range(size), lru_cache(maxsize=512)(make)

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, at: int) -> T: ...

    @overload
    def __getitem__(self, at: slice) -> list[T]: ...

    def __getitem__(self, at: int | slice) -> T | list[T]:
        if isinstance(at, slice):
            return [*map(self._make, self._places[at])]
        return self._make(self._places[at])
