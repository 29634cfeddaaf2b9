"""Tells a reply from an echo of our own write, which on most devices has the very same bytes."""

from collections import deque

_MOST_REMEMBERED = 2000


class EchoFilter:
    """It rests on one fact: messages on a cable keep their order."""

    def __init__(self) -> None:
        self.echoes = False
        """Our requests have been seen to come back."""
        self._unechoed: deque[bytes] = deque(maxlen=_MOST_REMEMBERED)

    def sent(self, message: bytes) -> None:
        self._unechoed.append(message)

    def clear(self) -> None:
        self._unechoed.clear()

    def passed(self, request: bytes) -> None:
        """Its echo or its reply has come, so no echo of anything sent before it can follow."""
        if request in self._unechoed:
            while self._unechoed.popleft() != request:
                pass

    def may_be_echo(self, message: bytes) -> bool:
        """Where no echo was ever seen, this is true just once: a second copy must be a reply."""
        if message not in self._unechoed:
            return False
        if not self.echoes:
            self._unechoed.remove(message)
        return True
