"""Between the terminal's bytes and text, in the locale's encoding."""

import codecs
import time
import unicodedata

from rich.cells import cell_len
from textual import constants

_OLD_MOUSE_REPORT, _ITS_BYTES = b"\x1b[M", 3
# After so long a pause, an Esc or Esc [ has been taken for typed keys.
_BETWEEN_KEYS_SECONDS = 2 * constants.ESCAPE_DELAY
REST_OF_SEQUENCE_SECONDS = 2.0
"""How long a slow link may take over the rest of what is certainly no typed key."""

_IN_ASCII = {
    sign: plain
    for plain, signs in {
        "-": "–─┄", "|": "│", "+": "╭╮╰╯┌┐└┘├┤┬┴┼✓", "<": "‹←◂", ">": "→▸", "^": "↑▲", "v": "↓",
        ".": "·░", "~": "…", "=": "≡━", "#": "■♯█▉▊▋▌▍▎▏▇▆▅▄", ":": "▒", "o": "□○", "*": "●",
        "_": "▃▂▁", "b": "♭", "x": "✗", "@": "↺", '"': "▀",
    }.items()
    for sign in signs
}  # fmt: skip


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(sign: str) -> str:
    letter = unicodedata.normalize("NFD", sign)[0]
    return _IN_ASCII.get(sign) or (
        letter if letter.isalpha() and letter.isascii() else "?" * cell_len(sign)
    )


codecs.register_error("knobdeck-cells", _stand_ins)


def drawable(text: str, encoding: str) -> str:
    """What the encoding lacks becomes ASCII of the same width, so that columns stay in line."""
    return text.encode(encoding, "knobdeck-cells").decode(encoding)


class InputDecoder:
    """Leaves out bytes that are no text, and the button and place of an old-style mouse report.

    Those are three raw bytes of any value, so they have to go before decoding.
    """

    def __init__(self, encoding: str) -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)("ignore")
        self._latest, self._to_skip, self._last_read = b"", 0, 0.0

    def decode(self, data: bytes) -> str:
        pause, self._last_read = time.monotonic() - self._last_read, time.monotonic()
        if pause > (REST_OF_SEQUENCE_SECONDS if self._to_skip else _BETWEEN_KEYS_SECONDS):
            self._latest, self._to_skip = b"", 0
        kept = bytearray()
        for byte in data:
            if self._to_skip:
                self._to_skip -= 1
                continue
            kept.append(byte)
            self._latest = self._latest[-2:] + kept[-1:]
            if self._latest == _OLD_MOUSE_REPORT:
                self._to_skip = _ITS_BYTES
        return self._decoder.decode(bytes(kept))
