"""Two kinds of file that are only read: the vendor's templates, and keylab-manager's scans."""

import json
import re

from protocols.arturia import vendor_json
from protocols.arturia.direct.wire import address
from protocols.arturia.keylab_mk2.parameters import GLOBALS, PRESET
from protocols.kit.errors import FileError
from protocols.kit.files import Dump, Source, VendorFormat, put_once
from protocols.kit.parameters import Image
from protocols.kit.values import Text

_DEVICE = re.compile(r"keylab[ _]*(\d\d *)?mk *(ii|2)( *\d\d)?")
_KEY = re.compile(r"([0-9]{1,3})_(12[0-7]|1[01][0-9]|[0-9]{1,2})")
_NAMES = {at for p in PRESET if isinstance(p.type, Text) for at in p.field.addresses}
_SCAN_SHAPE = re.compile(r'\s*\{\s*"\d+"\s*:\s*\{\s*"\d+"\s*:\s*\[')
_UNEXPLAINED = {address(0x30, 9), address(0x3E, 2), *(address(n, 0x0A) for n in range(1, 10))}


def _read_template(source: Source) -> list[Dump] | None:
    """None was published. Its keys follow from the order in which the vendor's editor writes."""
    text = vendor_json.without_comments(source.text)
    if not _DEVICE.fullmatch(vendor_json.device_of(text) or ""):
        return None
    image: Image = {}
    lines, left = vendor_json.Lines(text), {"names": 0, "global settings": 0, "unknown keys": 0}
    for key, value in vendor_json.pairs_of(text):
        at = address(int(own[1]), int(own[2])) if (own := _KEY.fullmatch(key.strip())) else -1
        if at in _NAMES or at in GLOBALS.addresses:
            left["names" if at in _NAMES else "global settings"] += 1
        elif at in PRESET.addresses:
            if (byte := vendor_json.byte_of(value)) is None:
                raise vendor_json.not_a_byte(lines[key], key, value)
            put_once(image, {at: byte}, lines[key], key)
        elif key.lower() not in ("device", "version"):
            left["unknown keys"] += 1
    source.notes.append("This format is inferred, as no example was published: check the values.")
    if words := ", ".join(f"{what} ({number})" for what, number in left.items() if number):
        source.notes.append(f"Left out: {words}.")
    return [Dump("working", None, dict(sorted(image.items())))] if image else []


def _answers(text: str) -> dict[int, object] | None:
    """By address, from {item: {param: [value]}}."""
    try:
        items = json.loads(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise FileError(f"line {error.lineno}: {error.msg}; is it cut off?") from None
    except RecursionError:
        return None
    try:
        values = {(int(i), int(p)): v for i, own in items.items() for p, (v,) in own.items()}
    except (ValueError, TypeError, AttributeError):
        return None
    is_seven_bit = all(0 <= n < 128 for at in values for n in at)
    return {address(*at): values[at] for at in sorted(values)} if is_seven_bit else None


def _read_scan(source: Source) -> list[Dump] | None:
    """It names no model, so it must have the KeyLab's own channel, and no address of another's."""
    answers = _answers(source.text) if _SCAN_SHAPE.match(source.text) else None
    if not answers or GLOBALS.by_id["global.channel"].field.address not in answers:
        return None
    if answers.keys() - PRESET.addresses - GLOBALS.addresses - _UNEXPLAINED:
        return None
    values: Image = {}
    for at, answer in answers.items():
        if (byte := vendor_json.byte_of(answer)) is None:
            item, param = divmod(at, 128)
            raise FileError(f"item {item}, param {param} must be 0-127, not {str(answer)[:40]!r}.")
        values[at] = byte
    if unexplained := len(values.keys() & _UNEXPLAINED):
        source.notes.append(f"Values of unknown meaning are left out ({unexplained}).")
    parts = (
        Dump(kind, None, {at: byte for at, byte in values.items() if at in layout.addresses})
        for kind, layout in (("working", PRESET), ("globals", GLOBALS))
    )
    return [dump for dump in parts if dump.image]


TEMPLATE = VendorFormat(".keylabmkii", _read_template, None)
SCAN = VendorFormat("", _read_scan, None)
