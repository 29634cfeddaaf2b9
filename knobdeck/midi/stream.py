"""Joins the fragments that a port delivers into whole messages."""

import re
from typing import Any

MAX_MESSAGE_BYTES = 2**20
REAL_TIME = bytes(range(0xF8, 0x100))
_DATA = bytes(range(0x80))
_WHOLE = re.compile(rb"\xf0[\0-\x7f]*\xf7|[\x80-\xbf\xe0-\xef][\0-\x7f]{2}|[\xc0-\xdf][\0-\x7f]")


class MessageStream:
    """Drops clock and other real-time bytes, and counts SysEx that never ended."""

    def __init__(self) -> None:
        self.cut_off = 0
        """Including the one that is under way."""
        self.open_bytes = 0
        """How much has come of a message that is under way."""
        self._tokenizer: Any = None

    def feed(self, fragment: bytes) -> list[bytes]:
        fragment = fragment.translate(None, REAL_TIME)
        # Nearly always so. mido goes byte by byte, and is slow to import.
        if _WHOLE.fullmatch(fragment):
            self._tokenizer, self.open_bytes = None, 0
            return [fragment]
        return self._join(fragment) if fragment else []

    def _join(self, fragment: bytes) -> list[bytes]:
        from mido.tokenizer import Tokenizer

        if self._tokenizer is None:
            self._tokenizer = Tokenizer()
        statuses = fragment.translate(None, _DATA)
        if statuses:
            self.open_bytes = len(fragment) if statuses[-1] == 0xF0 else 0
        elif self.open_bytes:
            self.open_bytes += len(fragment)
        self._tokenizer.feed(fragment)
        messages = [bytes(message) for message in self._tokenizer]
        if self.open_bytes > MAX_MESSAGE_BYTES:
            self._tokenizer, self.open_bytes = None, 0
        self.cut_off += statuses.count(0xF0) - sum(message[0] == 0xF0 for message in messages)
        return messages
