"""What keylab-manager saves of a KeyLab mkII: every answer of memory 0, by item and param."""

import json
import re

from protocols.arturia.direct.wire import address
from protocols.arturia.keylab_mk2.parameters import GLOBALS, PRESET
from protocols.kit.errors import FileError
from protocols.kit.files import Dump, Source, VendorFormat
from protocols.kit.parameters import Image

_SHAPE = re.compile(r'\s*\{\s*"\d+"\s*:\s*\{\s*"\d+"\s*:\s*\[')
_UNEXPLAINED = {address(0x30, 9), address(0x3E, 2), *(address(n, 0x0A) for n in range(1, 10))}


def _values(text: str) -> Image | None:
    try:
        items = json.loads(text)
    except json.JSONDecodeError as error:
        raise FileError(f"line {error.lineno}: {error.msg}; is it cut off?") from None
    except (ValueError, RecursionError):
        return None
    try:
        values = {(int(i), int(p)): v for i, own in items.items() for p, (v,) in own.items()}
    except (ValueError, TypeError, AttributeError):
        return None
    if not all(type(n) is int and 0 <= n < 128 for at, v in values.items() for n in (*at, v)):
        return None
    return {address(*at): value for at, value in sorted(values.items())}


def _read(source: Source) -> list[Dump] | None:
    """It names no model, so it must have the KeyLab's own channel, and no address of another's."""
    values = _values(source.text) if _SHAPE.match(source.text) else None
    if not values or GLOBALS.by_id["global.channel"].raw(values) is None:
        return None
    if values.keys() - PRESET.addresses - GLOBALS.addresses - _UNEXPLAINED:
        return None
    if unexplained := len(values.keys() & _UNEXPLAINED):
        source.notes.append(f"Values of unknown meaning are left out ({unexplained}).")
    parts = (
        Dump(kind, None, {at: byte for at, byte in values.items() if at in layout.addresses})
        for kind, layout in (("working", PRESET), ("globals", GLOBALS))
    )
    return [dump for dump in parts if dump.image]


SCAN = VendorFormat("", _read, None)
