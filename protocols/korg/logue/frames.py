"""The frames of the three synths, between the header and F7."""

from protocols.kit.driver import Identity
from protocols.kit.errors import UsageError
from protocols.kit.packing import pack, packed_size, unpack
from protocols.kit.parameters import Image, Layout, bytes_of, image_of
from protocols.korg.frames import GLOBALS, READ_GLOBALS, READ_WORKING, WORKING, Header
from protocols.korg.logue.synth import Logue

READ_PROGRAM, PROGRAM, FORMAT_ERROR = 0x1C, 0x4C, 0x26
REQUESTS = {"working": READ_WORKING, "globals": READ_GLOBALS, "slot": READ_PROGRAM}
DUMPS = {"working": WORKING, "globals": GLOBALS, "slot": PROGRAM}


def header(synth: Logue) -> Header:
    return Header(3, bytes([0, 1, synth.code]), bytes([synth.code, 1, 0, 0]))


def identify(synth: Logue, message: bytes) -> Identity | None:
    """Korg puts the minor version first, but a minilogue that runs 1.21 sent 1 and then 21."""
    identity = header(synth).identify(message)
    if identity and 0 < message[10] < 10 and not message[11]:
        return Identity(f"{message[10]}.{message[12]:02}", identity.device_id)
    return identity


def start(function: int, slot: int | str | None) -> bytes:
    """A request, or what a dump has before its data."""
    return bytes([function, *(() if slot is None else divmod(int(slot) - 1, 128)[::-1])])


def layout_of(synth: Logue, kind: str) -> Layout:
    return synth.settings if kind == "globals" else synth.program


def image_in(layout: Layout, packed: bytes) -> Image | None:
    """None if it has the wrong length."""
    data = unpack(packed)
    fits = len(layout.required) <= len(data) <= len(layout.addresses)
    return image_of(data) if fits and len(packed) == packed_size(len(data)) else None


def data_of(synth: Logue, kind: str, image: Image) -> bytes:
    what = "its global settings" if kind == "globals" else "a program"
    layout, size = layout_of(synth, kind), len(image)
    if not len(layout.required) <= size <= len(layout.addresses) or max(image) >= size:
        raise UsageError(f"A {synth.name} takes {what} only whole. Only .toml can hold a part.")
    return bytes_of(image, range(size))


def lacking_marker(synth: Logue, kind: str, data: bytes) -> str:
    """That of the sequence is not asked of the older two: Korg's own libraries misplace it."""
    marks = layout_of(synth, kind).marks
    if any(data[at] != mark for at, mark in marks.items()):
        return "GLOB" if kind == "globals" else "PROG" + " or PRED" * synth.is_xd
    is_known_form = data.startswith((b"SEQD", b"SQ"), 160)
    return "SEQD or SQ" * (synth.is_xd and kind != "globals" and not is_known_form)


def dump(synth: Logue, kind: str, slot: int | str | None, image: Image) -> bytes:
    return start(DUMPS[kind], slot) + pack(data_of(synth, kind, image))
