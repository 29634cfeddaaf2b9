"""Callbacks, for whoever wants to know that something happened."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Signal(Generic[T]):
    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def connect(self, listener: Callable[[T], object]) -> Callable[[], None]:
        """Returns the function that disconnects it."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def emit(self, value: T) -> None:
        for listener in tuple(self._listeners):
            listener(value)


class Progress(NamedTuple):
    label: str
    done: int = 0
    total: int = 0


OnProgress = Callable[[Progress], object]


def unreported(progress: Progress) -> None:
    """The default for progress that nobody watches."""
