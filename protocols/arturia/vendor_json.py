"""The JSON of MIDI Control Center, which is not strict, as people have edited it."""

import json
import re
from functools import cached_property

from protocols.kit.errors import FileError

_TRAILING_COMMA = re.compile(r",(?=\s*\}\s*$)")
_COMMENT_LINE = re.compile(r"^[ \t]*(//|#).*", re.MULTILINE)
_BYTE = re.compile(r"\s*0*(12[0-7]|1[01][0-9]|[0-9]{1,2})(\.0+)?\s*")


def without_comments(text: str) -> str:
    return _COMMENT_LINE.sub("", text)


def device_of(text: str) -> str | None:
    """In lower case."""
    named = re.search(r'"device"\s*:\s*"([^"]*)"', text, re.IGNORECASE)
    return named[1].strip().lower() if named else None


def pairs_of(text: str) -> list[tuple[str, object]]:
    """Numbers stay text, so that one check covers 36, "36" and 36.0."""
    if not text.lstrip().startswith("{"):
        raise FileError("line 1: the file should begin with {.")
    try:
        pairs: list[tuple[str, object]] = json.loads(
            _TRAILING_COMMA.sub(" ", text), object_pairs_hook=list, parse_int=str, parse_float=str
        )
    except json.JSONDecodeError as error:
        raise FileError(f"line {error.lineno}: {error.msg}; is it cut off?") from None
    except RecursionError:
        raise FileError("its values are nested too deeply.") from None
    return pairs


def byte_of(value: object) -> int | None:
    byte = _BYTE.fullmatch(value) if isinstance(value, str) else None
    return int(byte[1]) if byte else None


def not_a_byte(line: int, key: str, value: object) -> FileError:
    return FileError(f"line {line}: {key} must be 0-127, not {str(value)[:40]!r}.")


class Lines:
    """The number of each key's line."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {
            key[1]: number
            for number, line in enumerate(self._text.split("\n"), 1)
            for key in re.finditer(r'"([^"]*)"\s*:', line)
        }

    def __getitem__(self, key: str) -> int:
        return self._numbers.get(key, 1)
