"""The errors that knobdeck raises on purpose. Each message is fit to show to a user."""

import re
from collections.abc import Iterable


class KnobdeckError(Exception):
    """The base of every expected error; `exit_status` is what the command line returns."""

    exit_status = 1


class UsageError(KnobdeckError):
    """A wrong id, value or slot, or something that the device cannot do."""

    exit_status = 2


class DeviceError(KnobdeckError):
    """The device is missing, busy or silent."""

    exit_status = 3


class NoReplyError(DeviceError):
    """A request went unanswered."""

    def __init__(self, message: str, only_echo: bool = False) -> None:
        super().__init__(message)
        self.only_echo = only_echo


class VerifyError(KnobdeckError):
    """The device does not hold what was written."""

    exit_status = 4


class FileError(KnobdeckError):
    """A file cannot be read or written."""

    exit_status = 5


def require(given: object, kind: type | tuple[type, ...], what: str) -> None:
    """For arguments of the public API, which no type checker need have seen."""
    if not isinstance(given, kind):
        kinds = " or ".join(k.__name__ for k in (kind if isinstance(kind, tuple) else [kind]))
        raise UsageError(f"{what} must be a {kinds}, not {given!r:.60}.")


def suggest(wrong: str, right: Iterable[str]) -> str:
    """A sentence naming the nearest right spellings, or nothing if none is near."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in right}
    folded = wrong.casefold()[:80]
    near = get_close_matches(folded, by_folded, n=3)
    containing = [name for name in by_folded if folded and folded in name]
    best = list(dict.fromkeys(containing[:3] + near))[:3]
    return f" Did you mean {', '.join(by_folded[name] for name in best)}?" if best else ""


def an(name: str) -> str:
    """The name with its article. Up to three capitals are spelt out: an LPD8, but a MIDImix."""
    is_vowel_sound = re.match(r"[AEIOaeio]|[FHLMNRSX][A-Z]{0,2}(?![A-Za-z])", name)
    return f"{'an' if is_vowel_sound else 'a'} {name}"
