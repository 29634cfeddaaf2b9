"""A nano controller's .syx holds scene dumps, each followed by a store if it is for a slot."""

import re
from collections.abc import Mapping
from functools import partial

from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.packing import unpack
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.korg.frames import ACK, NAK, READ_GLOBALS, READ_WORKING
from protocols.korg.nano import frames
from protocols.korg.nano.frames import Frame, Nano

# A raw transfer waits for no answer. One editor pauses this long.
_SETTLE_SECONDS = 0.2
_CHANNEL = "syx_channel"
_ASIDES = {
    ACK: "ACK", NAK: "NAK", frames.WRITTEN: "written", frames.WRITE_ERROR: "write error",
    frames.MODE: "its mode", frames.MODE_SET: "mode set",
}  # fmt: skip


def _own_channel(nano: Nano, kind: str, image: Image, otherwise: int) -> int:
    """That of a unit which holds this image."""
    holder, at = nano.channel_at
    return image[at] if kind == holder and image[at] < 16 else otherwise


def _dump(nano: Nano, kind: str, message: bytes, frame: Frame) -> Meaning:
    if not nano.is_whole_dump(kind, nano.header.body_of(message) or b""):
        raise FileError(f"a {nano.name} dump of {len(message)} bytes has the wrong length")
    image, channel = image_of(unpack(frame.data)), message[2] & 0x0F
    info = {} if channel == _own_channel(nano, kind, image, 0) else {_CHANNEL: str(channel + 1)}
    return Meaning(Dump(kind, None, image, info), _SETTLE_SECONDS)


def _decode(nano: Nano, message: bytes) -> Meaning | None:
    if (body := nano.header.body_of(message)) is None:
        return None
    frame = nano.framing.frame(body) or Frame(-1)
    for kind, function in frames.DUMPS.items():
        if frame.function == function and nano.size_of(kind):
            return _dump(nano, kind, message, frame)
    slot = frame.data[0] + 1 if frame.data else 0
    match frame.function:
        case frames.STORE:
            return Meaning(Dump("slot", slot), _SETTLE_SECONDS, f"store in slot {slot}")
        case frames.RECALL if nano.recalls:
            recall = Effect(Does.RECALL, "slot", slot)
            return Meaning(None, _SETTLE_SECONDS, f"recall slot {slot}", [recall])
        case frames.RECALL:
            text = "run a recall command that it lacks, with unknown effect"
            return Meaning(text=text, effects=[Effect(Does.HAZARD)])
        case frames.SET_MODE:
            text = f"{'enter' if any(frame.data) else 'leave'} native mode"
            return Meaning(text=text, effects=[Effect(Does.WRITE)])
        case frames.ASK_MODE:
            return Meaning(text="ask for the mode")
        case frames.SCENE_CHANGED:
            return Meaning(text=f"scene {slot} is active", aside=True)
        case function if function in _ASIDES:
            return Meaning(text=_ASIDES[function], aside=True)
        case function if function == READ_WORKING:
            return Meaning(text="read the working preset", asks=Asked("working"))
        case function if function == READ_GLOBALS and nano.settings:
            return Meaning(text="read the globals", asks=Asked("globals"))
    return Meaning(None, _SETTLE_SECONDS, "an unknown command", [Effect(Does.WRITE)], unmapped=True)


def _encode(nano: Nano, area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    if area.layout.addresses - image.keys():
        raise UsageError(f"{nano.name} SysEx cannot hold part of a preset. Use .toml.")
    if not re.fullmatch("[1-9]|1[0-6]", info.get(_CHANNEL, "1")):
        raise UsageError(f"info.{_CHANNEL} must be a channel from 1 to 16.")
    kind = "globals" if area.kind == "globals" else "working"
    channel = int(info[_CHANNEL]) - 1 if _CHANNEL in info else _own_channel(nano, kind, image, 0)
    dump = nano.dump(kind, bytes_of(image, range(nano.size_of(kind))))
    messages = [nano.header.on(channel) + dump + b"\xf7"]
    if area.slot is not None:
        # The dump has moved the unit to the scene's own channel.
        header = nano.header.on(_own_channel(nano, kind, image, channel))
        store = nano.framing.body(Frame(frames.STORE, bytes([area.number - 1])))
        messages.append(header + store + b"\xf7")
    return messages


def codec(nano: Nano) -> SysexCodec:
    return SysexCodec(partial(_decode, nano), partial(_encode, nano))
