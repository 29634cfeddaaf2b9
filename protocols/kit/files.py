"""How a model's presets look in SysEx files, and in its vendor's own files."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.parameters import Image
from protocols.kit.records import record


@record()
class Dump:
    """Some or all of an area's content. With no image, the working preset is stored there."""

    kind: str
    slot: int | str | None = None
    image: Image | None = None
    info: Mapping[str, str] = field(default_factory=dict)
    """What it takes to write the same bytes again."""
    anonymous: bool = False
    """The message names no maker, so by itself it proves nothing."""
    bank_slot: int | None = None
    """The slot that a working preset stands for, in a file where each names another."""


class Does(Enum):
    WRITE = auto()
    """Changes the area; with no area, something that is not kept, such as a light."""
    STORE = auto()
    """Overwrites the area with the working preset."""
    RECALL = auto()
    """Replaces the working preset with the area."""
    RESET = auto()
    """Wipes the area. Sent only when forced."""
    HAZARD = auto()
    """Does other harm. Sent only when forced."""
    UPDATER = auto()
    """Enters the firmware updater. Never sent."""


@record()
class Effect:
    does: Does
    kind: str = ""
    slot: int | str | None = None


@record()
class Asked:
    """What the answer to a request holds, as `decode` gives it."""

    kind: str
    slot: int | str | None = None
    addresses: Collection[int] | None = None
    """None for the whole area."""


@record()
class Meaning:
    """What one SysEx message carries, and what it does to the device that gets it."""

    dump: Dump | None = None
    settle: float = 0.0
    """The pause that the device needs after it."""
    text: str = ""
    """For the monitor, where there is no content to show. Of a hazard: what it does."""
    effects: Sequence[Effect] | None = None
    """None: it writes or stores its dump's area; with no dump, a `settle` shows some change."""
    asks: Asked | None = None
    aside: bool = False
    """A button press, an acknowledgement or the like: never part of a dump."""
    unmapped: bool = False
    """It has the model's frame but an address that the model lacks, so it may be a sister's."""
    awaits_commit: bool = False
    """Like a recall, it must wait until the device has saved what came before (`Timing.commit`)."""
    needs_yes: bool = True
    """With no terminal, a dump for a slot or the globals is sent only with --yes."""
    damage: str = ""
    """Of a hazard that is also a damaged dump: what is wrong with it."""
    bank: Sequence[Dump] = ()
    """In place of `dump`, where one message carries many slots. List its `effects` too."""
    remarks: Sequence[str] = ()
    """For whoever opens a file that holds it: what is odd about it, or that it is left out."""
    begins: bool = False
    """A header: what follows is another preset, even if the one before it lacks a part."""


def _harmless(message: bytes) -> bytes:
    return message


@record()
class SysexCodec:
    decode: Callable[[bytes], Meaning | None]
    """None for someone else's message; FileError for a damaged one of ours."""
    encode: Callable[[Area, Image, Mapping[str, str]], list[bytes]]
    """The messages that put the image there; UsageError if none can."""
    guard: Callable[[bytes], bytes] = _harmless
    """A message from a file as it may be sent; UsageError if it must not be."""
    on_own_port: Callable[[bytes], Meaning | None] = lambda message: None
    """What a message does on this model's own port, where that is more than `decode` says.

    It is for a sister's ordinary traffic that harms this one, and the catalog need not list it.
    """
    encode_bank: Callable[[Sequence[Image], Mapping[str, str]], list[bytes]] | None = None
    """The messages for all slots in order, where no message stores a single one."""
    banks_by_order: bool = False
    """A file with exactly one working preset for each slot, and no other, is a bank."""


def _refuse(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    raise UsageError("This model's driver has no SysEx files. Use .toml.")


NO_SYSEX_FILES = SysexCodec(lambda message: None, _refuse)


@dataclass
class Source:
    """A file, for a vendor format to recognise."""

    content: bytes
    text: str
    notes: list[str] = field(default_factory=list)
    members: Mapping[str, bytes] = field(default_factory=dict)
    """Of a zip: the files whose names fit the `members` of a catalog entry."""

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, max(0, position)) + 1


@record()
class VendorFormat:
    suffix: str
    """If it is empty, `write` is for names that have none."""
    read: Callable[[Source], list[Dump] | None]
    """None if it is not this format; FileError, naming the line, if it is but is damaged."""
    write: Callable[[Sequence[Dump]], bytes] | None
    settings_only: bool = False
    bank_of: str = ""
    """It holds the numbered areas of this kind, such as "slot", and not one preset."""
    caution: Callable[[Mapping[str, str]], str] | None = None
    """From a preset's `info`, what its owner must know of the file that is written, if anything."""


def only_one(dumps: Sequence[Dump], suffix: str, *kinds: str) -> Image:
    if len(dumps) != 1 or dumps[0].kind not in kinds:
        what = "the global settings" if kinds == ("globals",) else "one preset"
        raise UsageError(f"A {suffix} file holds {what} and nothing else. Use .toml or .syx.")
    return dumps[0].image or {}


def put_once(image: Image, more: Image, line: int, key: str) -> None:
    if any(image.get(address, byte) != byte for address, byte in more.items()):
        raise FileError(f"line {line}: {key} is given twice, with different values.")
    image |= more
