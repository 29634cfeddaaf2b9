"""Finds the SysEx messages in binary files, hex text and Standard MIDI Files."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from knobdeck.midi.stream import REAL_TIME
from knobdeck.support.text import count
from protocols.errors import FileError

MAX_MESSAGES = 50_000
_MESSAGE = re.compile(rb"\xf0[\x00-\x7f\xf8-\xff]*\xf7?")
_COMMENT = re.compile(
    r"/\*.*?(?:\*/|\Z)|(?:#|//|--)[^\n]*|;(?![ \t]*(?:0x|\$)?[0-9a-f]{2}[ \t]*(?:[;,\n]|\Z))[^\n]*",
    re.DOTALL | re.IGNORECASE,
)
_WORD = re.compile(r"\\n|\n|[^\s,;{}\[\]()\"'\\]+")
_HEX = re.compile(r"(?:0x|\$|x)?((?:[0-9a-f]{2})+|[0-9a-f])h?", re.IGNORECASE)
_TYPO = re.compile(r"(?:0x)?(?:\d\w|\w\d)", re.IGNORECASE)


class Message(NamedTuple):
    data: bytes
    where: str
    """An offset or a line, for the user."""


@dataclass
class Scan:
    messages: list[Message] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)
    is_noise: bool = False
    """Most of it lies outside any message, as in a picture that happens to hold F0."""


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

    for number, match in enumerate(_MESSAGE.finditer(content)):
        if number >= MAX_MESSAGES:
            raise FileError(f"it holds more than {MAX_MESSAGES:,} messages, the limit.")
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
            scan.messages.append(Message(data, place))
    skip(end, len(content))
    scan.is_noise = inside * 5 < len(content)
    return scan


def scan_hex_text(text: str) -> Scan | None:
    """None if no message starts in it."""
    content, lines, skipped, line, inside = bytearray(), list[int](), {}, 1, False
    for word in _WORD.findall(_COMMENT.sub(lambda m: " " + "\n" * m[0].count("\n"), text)):
        if word in ("\n", "\\n"):
            line += word == "\n"
            continue
        match = _HEX.fullmatch(word)
        data = bytes.fromhex(match[1].zfill(2)) if match else b""
        if data and (inside or data[0] == 0xF0):
            content += data
            lines += [line] * len(data)
            inside = data.rfind(0xF0) > data.rfind(0xF7) or (inside and 0xF7 not in data)
        elif (
            inside
            and (len(content) > 1 or _TYPO.fullmatch(word))
            and content[content.rfind(0xF0) + 1 :].isascii()
        ):
            raise FileError(f"line {line}: {word[:20]!r} is not a hex byte.")
        elif inside:
            # Prose with a hash in it, more likely.
            return None
        else:
            skipped[line] = True
    if not content:
        return None
    scan = scan_binary(bytes(content), lambda index: f"line {lines[index]}")
    scan.notes += [f"line {line}: skipped text outside any message." for line in skipped]
    return scan


class _Track:
    """mido cannot tell a message that was cut off from one that continues in the next event."""

    def __init__(self, content: bytes, start: int, end: int) -> None:
        self._content, self._at, self._end = content, start, end

    def _take(self, size: int) -> bytes:
        if self._at + size > min(self._end, len(self._content)):
            raise FileError(f"offset {self._at}: a MIDI track is cut off.")
        self._at += size
        return self._content[self._at - size : self._at]

    def _number(self) -> int:
        number = 0
        for _ in range(4):
            byte = self._take(1)[0]
            number = number << 7 | byte & 0x7F
            if byte < 0x80:
                return number
        raise FileError(f"offset {self._at}: a MIDI track has a length that never ends.")

    def sysex_events(self) -> Iterator[tuple[int, bytes]]:
        running = 0
        while self._at < self._end:
            self._number()
            offset, status = self._at, self._take(1)[0]
            if status == 0xFF:
                self._take(1)
                self._take(self._number())
            elif status in (0xF0, 0xF7):
                data = self._take(self._number())
                yield offset, data if status == 0xF7 or data[:1] == b"\xf0" else b"\xf0" + data
            else:
                running = status if status > 0x7F else running
                self._take((1 if running >> 4 in (0xC, 0xD) else 2) - (status < 0x80))


def _sysex_events(content: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    tracks_left = int.from_bytes(content[at + 10 : at + 12])
    while at + 8 <= len(content) and tracks_left:
        end = at + 8 + int.from_bytes(content[at + 4 : at + 8])
        if content[at : at + 4] == b"MTrk":
            tracks_left -= 1
            yield from _Track(content, at + 8, end).sysex_events()
        at = end
    if tracks_left:
        raise FileError(f"offset {len(content)}: the file ends before its last track.")


def scan_midi_file(content: bytes) -> Scan | None:
    if (at := content.find(b"MThd\0\0\0\6", 0, 256)) < 0:
        return None
    stream, offsets, damage = bytearray(), [], []
    try:
        for offset, data in _sysex_events(content, at):
            stream += data
            offsets += [offset] * len(data)
    except FileError as error:
        damage.append(str(error).rstrip("."))
    scan = scan_binary(bytes(stream), lambda index: f"offset {offsets[index]}")
    scan.damage += damage
    return scan
