"""Messages as they are found in a file, and finding them in bytes, hex or decimal text."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from knobdeck.midi.stream import REAL_TIME
from knobdeck.support.text import count
from protocols.kit.errors import FileError

MAX_MESSAGES = 50_000
_WORD = re.compile(r"\\n|\n|[^\s,;{}\[\]()\"'\\]+")
_HEX_WORD = re.compile(r"(?:0x|\$|x)?((?:[0-9a-f]{2})+|[0-9a-f])h?", re.IGNORECASE)
_TYPO = re.compile(r"(?:0x)?(?:\d\w|\w\d)", re.IGNORECASE)
_DECIMAL_START = re.compile(r"(?<![\w.])240[\s,;\"']+[0-9]{1,3}[\s,;\"']+[0-9]")
_DECIMAL_END = re.compile(r"(?<![\w.])247\b")
_LETTER = re.compile(r"[^\W\d]")
_MESSAGE = re.compile(rb"\xf0[\x00-\x7f\xf8-\xff]*\xf7?")


class Message(NamedTuple):
    data: bytes
    where: str
    """An offset or a line, for the user."""
    seconds: float | None = None
    """When it is played, from the start of a file that has times."""
    position: int = 0
    """Grows in the order of playing, through a scan's `messages` and `others` together."""


@dataclass
class Scan:
    messages: list[Message] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)
    is_noise: bool = False
    """Most of it lies outside any message, as in a picture that happens to hold F0."""
    others: list[Message] = field(default_factory=list)
    """The channel messages of a Standard MIDI File."""

    def others_as_skipped(self) -> list[str]:
        """A note for whoever uses the SysEx alone."""
        what = count(len(self.others), "channel message")
        return [f"{first.where}: skipped {what}." for first in self.others[:1]]


def check_message_count(number: int) -> None:
    if number > MAX_MESSAGES:
        raise FileError(f"it holds more than {MAX_MESSAGES:,} messages, the limit.")


def scan_binary(content: bytes, where: Callable[[int], str] = "offset {}".format) -> Scan:
    scan, end, inside = Scan(), 0, 0

    def skip(start: int, stop: int) -> None:
        if junk := content[start:stop].translate(None, REAL_TIME):
            lost_start = 0xF7 in junk and len(junk) > 1 and not scan.damage
            if lost_start and (scan.messages or start):
                scan.damage.append(f"{where(start)}: the end of a message whose start is missing")
            else:
                scan.notes.append(
                    f"{where(start)}: skipped {count(len(junk), 'byte')} outside any message."
                )

    for number, match in enumerate(_MESSAGE.finditer(content), 1):
        check_message_count(number)
        skip(end, match.start())
        data, end, place = match[0].translate(None, REAL_TIME), match.end(), where(match.start())
        inside += len(match[0])
        if data[-1] != 0xF7:
            cause = (
                f"byte {content[end]:02X} at {where(end)}"
                if end < len(content)
                else "the end of the file"
            )
            scan.damage.append(f"{place}: a message is cut off by {cause}")
        elif len(data) == 2:
            scan.damage.append(
                f"{place}: an empty message; some cheap MIDI interfaces send only these"
            )
        else:
            scan.messages.append(Message(data, place, position=match.start()))
    skip(end, len(content))
    if clocks := len(content) - len(content.translate(None, REAL_TIME)):
        first = where(min(at for byte in REAL_TIME if (at := content.find(byte)) >= 0))
        scan.notes.append(f"{first}: skipped {count(clocks, 'real-time byte')}, such as clock.")
    scan.is_noise = inside * 5 < len(content)
    return scan


def _comments(byte: str) -> re.Pattern[str]:
    """A semicolon starts one, unless it stands between bytes."""
    pattern = rf"/\*.*?(?:\*/|\Z)|(?:#|//|--)[^\n]*|;(?![ \t]*{byte}[ \t]*(?:[;,\n]|\Z))[^\n]*"
    return re.compile(pattern, re.DOTALL | re.IGNORECASE)


def _hex_bytes(word: str) -> bytes:
    match = _HEX_WORD.fullmatch(word)
    return bytes.fromhex(match[1].zfill(2)) if match else b""


def _decimal_byte(word: str) -> bytes:
    is_byte = len(word) <= 3 and word.isascii() and word.isdigit() and int(word) < 256
    return bytes([int(word)]) if is_byte else b""


class _Notation(NamedTuple):
    name: str
    comment: re.Pattern[str]
    to_bytes: Callable[[str], bytes]


_HEX = _Notation("hex", _comments(r"(?:0x|\$)?[0-9a-f]{2}"), _hex_bytes)
_DECIMAL = _Notation("decimal", _comments("[0-9]{1,3}"), _decimal_byte)


def skipped_lines(lines: Iterable[int]) -> list[str]:
    """A long run of them is one note."""
    places = []
    for _, pairs in groupby(enumerate(dict.fromkeys(lines)), lambda pair: pair[1] - pair[0]):
        run = [line for _, line in pairs]
        places += [f"lines {run[0]}-{run[-1]}"] if len(run) > 3 else [f"line {n}" for n in run]
    return [f"{place}: skipped text outside any message." for place in places]


def line_ends(text: str) -> str:
    return " " + "\n" * text.count("\n")


def _scan_words(text: str, notation: _Notation) -> Scan | None:
    content, lines, skipped, line, inside = bytearray(), list[int](), [], 1, False
    for word in _WORD.findall(notation.comment.sub(lambda match: line_ends(match[0]), text)):
        if word in ("\n", "\\n"):
            line += word == "\n"
            continue
        data = notation.to_bytes(word)
        if data and (inside or data[0] == 0xF0):
            content += data
            lines += [line] * len(data)
            inside = data.rfind(0xF0) > data.rfind(0xF7) or (inside and 0xF7 not in data)
        elif (
            inside
            and (len(content) > 1 or _TYPO.fullmatch(word))
            and content[content.rfind(0xF0) + 1 :].isascii()
        ):
            raise FileError(f"line {line}: {word[:20]!r} is not a {notation.name} byte.")
        elif inside:
            # Prose with a hash in it, more likely.
            return None
        else:
            skipped.append(line)
    if not content:
        return None
    scan = scan_binary(bytes(content), lambda index: f"line {lines[index]}")
    scan.notes += skipped_lines(skipped)
    return scan


def scan_hex_text(text: str) -> Scan | None:
    """None if no message starts in it."""
    return _scan_words(text, _HEX) if "f0" in text.lower() else None


def scan_decimal_text(text: str) -> Scan | None:
    """Prose may hold 240 too, so it takes an end as well, or nothing but numbers."""
    is_list = _DECIMAL_START.search(text) and (
        _DECIMAL_END.search(text) or not _LETTER.search(text)
    )
    return _scan_words(text, _DECIMAL) if is_list else None
