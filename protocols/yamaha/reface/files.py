"""reface DX messages in files. A voice's blocks name no slot; the footer after them does."""

import re
from collections.abc import Mapping

from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.parameters import Image, image_of
from protocols.yamaha.reface import frames
from protocols.yamaha.reface.driver import RESERVED
from protocols.yamaha.reface.parameters import VOICE

_DEVICE = "syx_device_number"
_SPANS = {
    start: (kind, span)
    for kind, blocks in (("working", frames.VOICE_BLOCKS), ("globals", frames.SYSTEM_BLOCKS))
    for start, span in blocks.items()
}


def _request(frame: frames.Frame, place: str) -> Meaning:
    asks = None
    if frame.kind == frames.DUMP_REQUEST:
        areas = {(0, 0, 0): "globals", (frames.HEADER, frames.EDIT_BUFFER, 0): "working"}
        asks = Asked(areas[frame.address]) if frame.address in areas else None
    elif frame.address[:2] in _SPANS:
        kind, span = _SPANS[frame.address[:2]]
        asks = Asked(kind, None, span[frame.address[2] :][:1])
    return Meaning(text=f"read {place}", asks=asks)


def _bracket(address: frames.Address) -> Meaning | None:
    """A header or a footer."""
    is_end, slot = address[0] == frames.FOOTER, address[2] + 1
    if address[1:] == (frames.EDIT_BUFFER, 0):
        # Even with no block before it, the footer resets the voice.
        effects = [Effect(Does.WRITE, "working")] * is_end
        text = f"{'end' if is_end else 'start'} of a voice"
        return Meaning(text=text, effects=effects, begins=not is_end)
    if address[1]:
        return None
    if is_end:
        return Meaning(Dump("slot", slot), frames.STORE_SECONDS)
    return Meaning(
        text=f"start of a voice for slot {slot}",
        effects=[Effect(Does.WRITE, "slot", slot)],
        begins=True,
    )


def _decode(message: bytes) -> Meaning | None:
    if (frame := frames.decode(message)) is None:
        return None
    place, is_block = bytes(frame.address).hex(" ").upper(), frame.kind == frames.BLOCK
    if frame.kind in (frames.DUMP_REQUEST, frames.VALUE_REQUEST):
        return _request(frame, place)
    is_bracket = is_block and frame.address[0] in (frames.HEADER, frames.FOOTER)
    if is_bracket and (meaning := _bracket(frame.address)):
        return meaning
    if frame.address[:2] not in _SPANS:
        return Meaning(text=f"write {place}", effects=[Effect(Does.WRITE)], unmapped=True)
    (kind, span), offset = _SPANS[frame.address[:2]], frame.address[2]
    if offset + len(frame.data) > len(span) or (is_block and len(frame.data) != len(span)):
        raise FileError(f"a reface DX message does not fit the {len(span)} bytes of its block")
    info = {_DEVICE: str(frame.device)} if frame.device else {}
    return Meaning(Dump(kind, None, image_of(frame.data, span.start + offset), info))


def _encode(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    """No source has sent the system block whole, and part of a voice would reset the rest."""
    if not re.fullmatch("[0-9]|1[0-5]", device := info.get(_DEVICE, "0")):
        raise UsageError(f"info.{_DEVICE} must be from 0 to 15.")
    if area.kind != "globals" and VOICE.addresses - RESERVED <= image.keys():
        return frames.voice(VOICE.filler | image, area.number if area.slot else None, int(device))
    if area.slot:
        raise UsageError("A .syx file can put only a whole voice in a reface DX's slot. Use .toml.")
    whole = (v for v in frames.values_at(area, image) if all(at in image for at in v))
    addresses = {at for value in whole for at in value} - (
        RESERVED if area.layout is VOICE else set()
    )
    return list(frames.changes(area, image, addresses, int(device)))


SYSEX = SysexCodec(_decode, _encode, banks_by_order=True)
