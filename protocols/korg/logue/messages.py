"""What each SysEx message of the three synths carries and does. A .syx is dumps in a row."""

import re
from collections.abc import Mapping
from functools import partial

from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.parameters import Image
from protocols.korg.frames import ACK, NAK
from protocols.korg.logue import frames
from protocols.korg.logue.synth import Logue

# A raw transfer waits for no answer. One editor pauses this long.
_SETTLE_SECONDS = 0.15
_CHANNEL = "syx_channel"
_STATUSES = {ACK: "ACK", NAK: "load error", frames.FORMAT_ERROR: "format error"}
_TUNING_REQUESTS, _TUNINGS = {0x14: "scale", 0x15: "octave"}, {0x44: "scale", 0x45: "octave"}
_EDIT_BUFFER = b"\x7f"
_UNIT_ERRORS, _UNIT_ERASERS = range(0x27, 0x30), (0x1B, 0x1D)
_UNIT_FUNCTIONS = (*range(0x17, 0x1F), *range(0x47, 0x4B))


def _slot(body: bytes) -> int:
    return body[1] + 128 * body[2] + 1


def _dump(synth: Logue, kind: str, message: bytes, body: bytes) -> Meaning:
    data = body[3:] if kind == "slot" else body[1:]
    if (image := frames.image_in(frames.layout_of(synth, kind), data)) is None:
        raise FileError(f"a {synth.name} dump of {len(message)} bytes has the wrong length")
    if marker := frames.lacking_marker(synth, kind, bytes(image.values())):
        raise FileError(f"a {synth.name} dump lacks the mark {marker}")
    info = {_CHANNEL: str(channel + 1)} if (channel := message[2] & 0x0F) else {}
    return Meaning(
        Dump(kind, _slot(body) if kind == "slot" else None, image, info), _SETTLE_SECONDS
    )


def _hazard(text: str) -> Meaning:
    return Meaning(None, _SETTLE_SECONDS, f"{text}, which no backup holds", [Effect(Does.HAZARD)])


def _beyond_programs(synth: Logue, body: bytes) -> Meaning:
    function = body[0] if body else -1
    if function in _TUNING_REQUESTS:
        return Meaning(text=f"read a user {_TUNING_REQUESTS[function]}")
    if function in _TUNINGS and body[1:2] == _EDIT_BUFFER:
        return Meaning(None, _SETTLE_SECONDS, "try a tuning", [Effect(Does.WRITE)])
    if function in _TUNINGS:
        return _hazard(f"overwrite a user {_TUNINGS[function]}")
    if synth.is_xd and function in _UNIT_ERRORS:
        return Meaning(text="an error about a user oscillator or effect", aside=True)
    if synth.is_xd and function in _UNIT_FUNCTIONS:
        verb = "erase" if function in _UNIT_ERASERS else "run a command that may change"
        return _hazard(f"{verb} its user oscillators or effects")
    return Meaning(None, _SETTLE_SECONDS, "an unknown command", [Effect(Does.WRITE)], unmapped=True)


def _decode(synth: Logue, message: bytes) -> Meaning | None:
    if (body := frames.header(synth).body_of(message)) is None:
        return None
    function = body[0] if body else -1
    for kind, request in frames.REQUESTS.items():
        if function == frames.DUMPS[kind]:
            return _dump(synth, kind, message, body)
        if function == request and kind != "slot":
            what = "globals" if kind == "globals" else "working preset"
            return Meaning(text=f"read the {what}", asks=Asked(kind))
    if function == frames.READ_PROGRAM and len(body) >= 3:
        return Meaning(text=f"read slot {_slot(body)}", asks=Asked("slot", _slot(body)))
    if function in _STATUSES:
        return Meaning(text=_STATUSES[function], aside=True)
    return _beyond_programs(synth, body)


def _encode(synth: Logue, area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    if not re.fullmatch("[1-9]|1[0-6]", channel := info.get(_CHANNEL, "1")):
        raise UsageError(f"info.{_CHANNEL} must be a channel from 1 to 16.")
    body = frames.dump(synth, area.kind, area.slot, image)
    return [frames.header(synth).on(int(channel) - 1) + body + b"\xf7"]


def codec(synth: Logue) -> SysexCodec:
    return SysexCodec(partial(_decode, synth), partial(_encode, synth))
