"""Joins the fragments that a port delivers into whole messages."""

from mido.tokenizer import Tokenizer

MAX_MESSAGE_BYTES = 2**20
REAL_TIME = bytes(range(0xF8, 0x100))
_DATA = bytes(range(0x80))


class MessageStream:
    """Drops clock and other real-time bytes, and counts SysEx that never ended."""

    def __init__(self) -> None:
        self._tokenizer = Tokenizer()
        self.open_bytes = 0
        """How much has come of a message that is under way."""
        self._started = self._ended = 0

    @property
    def cut_off(self) -> int:
        """Including the one that is under way."""
        return self._started - self._ended

    def feed(self, fragment: bytes) -> list[bytes]:
        fragment = fragment.translate(None, REAL_TIME)
        statuses = fragment.translate(None, _DATA)
        self._started += statuses.count(0xF0)
        if statuses:
            self.open_bytes = len(fragment) if statuses[-1] == 0xF0 else 0
        elif self.open_bytes:
            self.open_bytes += len(fragment)
        self._tokenizer.feed(fragment)
        messages = [bytes(message) for message in self._tokenizer]
        if self.open_bytes > MAX_MESSAGE_BYTES:
            self._tokenizer, self.open_bytes = Tokenizer(), 0
        self._ended += sum(message[0] == 0xF0 for message in messages)
        return messages
