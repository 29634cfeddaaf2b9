"""The one place where a file's bytes are read, and become text."""

import codecs
from pathlib import Path

from knobdeck.support.whole_files import file_errors
from protocols.kit.errors import FileError

MAX_FILE_BYTES = 4 * 2**20
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_limited(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    with file_errors("read", path), path.open("rb") as file:
        content = file.read(most + 1)
    if len(content) > most:
        raise FileError(f"{path} is larger than {most // 2**20} MiB, the limit.")
    return content


def archive_kind(head: bytes) -> str | None:
    if head[257:263] in (b"ustar\0", b"ustar ") and head[0] != 0xF0:
        return "tar"
    return {b"PK\3": "zip", b"\x1f\x8b\x08": "gzip"}.get(head[:3])


def has_unicode_mark(content: bytes) -> bool:
    """Two clock-like bytes before binary SysEx are not one."""
    marked = content.startswith((codecs.BOM_UTF8, *(mark for mark, _ in _MARKS)))
    return marked and 0xF0 not in content[2:4]


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero in nearly every other byte, and hardly any between.
    even, odd = (half.count(0) / max(1, len(half)) for half in (content[:400:2], content[1:400:2]))
    if abs(even - odd) > 0.7:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode_text(content: bytes) -> str:
    """Text with LF line ends. Every format's own syntax is ASCII, so a wrong guess at a legacy
    code page can only garble a comment."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
