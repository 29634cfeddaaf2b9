"""Keeps an Esc from being lost in the key that follows it.

Over SSH the two often arrive together. Textual then takes them for Alt with that key, which it
turns into the key alone or into another one: a cancelled value would be written. No action uses
Alt, so an Esc that starts no key's sequence is taken out here as a key of its own. Alt-Backspace
is left as it is, for deleting a word.
"""

import re
import time
from collections.abc import Iterable

from textual import _xterm_parser, constants, events
from textual.message import Message

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_LONE = re.compile(r"\x1b(?!\x7f|\[[0-9<?;\[A-IMOPQRSZa-d]|O[0-9A-Za-z])")
_UNDECIDED = re.compile(r"\x1b[\[O]?\Z")


class EscapeKeepingParser(_xterm_parser.XTermParser):
    _undecided, _due = "", 0.0
    _in_paste = False

    def feed(self, data: str) -> Iterable[Message]:
        text = self._undecided + data
        # The rest of an arrow key may be in the next packet.
        tail = _UNDECIDED.search(text) if data else None
        self._undecided = tail[0] if tail else ""
        self._due = time.monotonic() + constants.ESCAPE_DELAY
        yield from self._pass_on(text.removesuffix(self._undecided))
        if not data:
            yield from super().feed("")

    def tick(self) -> Iterable[Message]:
        if time.monotonic() >= self._due:
            text, self._undecided = self._undecided, ""
            yield from self._pass_on(text)
        yield from super().tick()

    def _pass_on(self, text: str) -> Iterable[Message]:
        for index, piece in enumerate(_LONE.split(text)):
            if index and not self._in_paste:
                yield events.Key("escape", "\x1b")
            # To the parser, no text means the end of the input.
            for event in super().feed(piece) if piece else ():
                self._in_paste &= not isinstance(event, events.Paste)
                yield event
            self._in_paste |= piece.rfind(_PASTE_START) > piece.rfind(_PASTE_END)


def keep_escapes() -> None:
    """Call it before the first app is made, which imports the driver. Textual has no hook."""
    _xterm_parser.XTermParser = EscapeKeepingParser  # type: ignore[misc]
