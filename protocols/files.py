"""How a model's presets look in SysEx files, and in its vendor's own files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from protocols.areas import Area
from protocols.errors import FileError, UsageError
from protocols.parameters import Image


@dataclass(frozen=True)
class Dump:
    """Some or all of an area's content. With no image, the working preset is stored there."""

    kind: str
    slot: int | str | None = None
    image: Image | None = None
    info: Mapping[str, str] = field(default_factory=dict)
    """What it takes to write the same bytes again."""
    anonymous: bool = False
    """The message names no maker, so by itself it proves nothing."""


@dataclass(frozen=True)
class Meaning:
    """What one SysEx message carries; a request or a handshake carries nothing."""

    dump: Dump | None = None
    settle: float = 0.0
    """The pause that the device needs after it."""
    text: str = ""
    """For the monitor, where there is no content to show."""


def _harmless(message: bytes) -> bytes:
    return message


@dataclass(frozen=True)
class SysexCodec:
    decode: Callable[[bytes], Meaning | None]
    """None for someone else's message; FileError for a damaged one of ours."""
    encode: Callable[[Area, Image, Mapping[str, str]], list[bytes]]
    """The messages that put the image there; UsageError if none can."""
    guard: Callable[[bytes], bytes] = _harmless
    """A message from a file as it may be sent; UsageError if it must not be."""


def _refuse(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    raise UsageError("This model's driver has no SysEx files. Use .toml.")


NO_SYSEX_FILES = SysexCodec(lambda message: None, _refuse)


@dataclass
class Source:
    """A file, for a vendor format to recognise."""

    content: bytes
    text: str
    notes: list[str] = field(default_factory=list)

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, max(0, position)) + 1


@dataclass(frozen=True)
class VendorFormat:
    suffix: str
    read: Callable[[Source], list[Dump] | None]
    """None if it is not this format; FileError, naming the line, if it is but is damaged."""
    write: Callable[[Sequence[Dump]], bytes] | None
    settings_only: bool = False


def only_one(dumps: Sequence[Dump], suffix: str, *kinds: str) -> Image:
    if len(dumps) != 1 or dumps[0].kind not in kinds:
        what = "the global settings" if kinds == ("globals",) else "one preset"
        raise UsageError(f"A {suffix} file holds {what} and nothing else. Use .toml or .syx.")
    return dumps[0].image or {}


def put_once(image: Image, more: Image, line: int, key: str) -> None:
    if any(image.get(address, byte) != byte for address, byte in more.items()):
        raise FileError(f"line {line}: {key} is given twice, with different values.")
    image |= more
