"""MicroBrute files: its frames, and .mbseq, which has a line of text for each sequence."""

import re
from collections.abc import Mapping, Sequence

from protocols.arturia.microbrute import frames
from protocols.arturia.microbrute.frames import HALF
from protocols.arturia.microbrute.parameters import REST, SETTINGS, STEPS
from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, Source, SysexCodec, VendorFormat
from protocols.kit.parameters import Image, image_of

# Nothing reads a raw transfer back. One editor pauses this long.
_SETTLE_SECONDS = 0.1
_CALIBRATION = range(0x21, 0x25)


def _hazard(text: str) -> Meaning:
    return Meaning(None, _SETTLE_SECONDS, text, [Effect(Does.HAZARD)])


def _half(index: int, offset: int, length: int, steps: bytes) -> Meaning:
    if len(steps) != HALF or offset not in (0, HALF) or length > HALF:
        raise FileError("a MicroBrute sequence message has a wrong length or offset")
    steps = steps[:length].ljust(HALF, b"\0")
    # A short first half is all that is sent of a short sequence.
    image = frames.padded(steps) if length < HALF and not offset else image_of(steps, offset)
    return Meaning(Dump("sequence", index + 1, image), _SETTLE_SECONDS)


def _decode(message: bytes) -> Meaning | None:
    if not message.startswith(frames.HEADER):
        return None
    match list(message[7:-1]):
        case [0x00, code]:
            asks = Asked("slot", 1, [code - 1]) if code - 1 in SETTINGS.addresses else None
            return Meaning(text=f"read with code {code:02X}", asks=asks)
        case [0x01, code, *_] if code in _CALIBRATION:
            return _hazard("change the calibration of its wheels")
        case [0x01, code, *_] if code not in SETTINGS.addresses:
            return _hazard(f"store a value for good under code {code:02X}, whose use is unknown")
        case [0x01, code, value, *_] if len(message) in (frames.WRITE_SIZE, frames.REPLY_SIZE):
            return Meaning(Dump("slot", 1, {code: value}), _SETTLE_SECONDS)
        case [0x01, *_]:
            raise FileError(f"a MicroBrute setting of {len(message)} bytes has the wrong length")
        case [0x03, 0x3B, index, offset, _]:
            asks = Asked("sequence", index + 1, range(offset, min(offset + HALF, STEPS)))
            return Meaning(text=f"read sequence {index + 1}", asks=asks)
        case [0x23, 0x3A, index, offset, length, *steps]:
            return _half(index, offset, length, bytes(steps))
    return Meaning(None, _SETTLE_SECONDS, "an unknown command", [Effect(Does.WRITE)], unmapped=True)


def _encode(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    if area.kind == "sequence":
        steps = frames.played(image)
        offsets = (0, HALF) if len(steps) >= HALF else (0,)
        bodies = [frames.sequence_half(area.number - 1, at, steps[at:][:HALF]) for at in offsets]
    else:
        bodies = [frames.write(at, image[at]) for at in sorted(image.keys() & SETTINGS.addresses)]
    return [frames.frame(counter, body) for counter, body in enumerate(bodies)]


def _guard(message: bytes) -> bytes:
    """A captured reply goes back as the write that it stands for."""
    is_reply = len(message) == frames.REPLY_SIZE and message[7] == 0x01
    return message[:10] + b"\xf7" if is_reply and message.startswith(frames.HEADER) else message


SYSEX = SysexCodec(_decode, _encode, _guard)

_IS_MBSEQ = re.compile(r"^[ \t]*[1-8][ \t]*:[ \t]*(?:(?:x|[0-9]{1,3})(?!\S)|$)", re.M | re.I)
_LINE = re.compile(r"\s*([1-8])\s*:( ?)(.*)", re.DOTALL)
_GAP, _LINE_END = "mbseq_after_colon", "mbseq_line_end"
_LINE_ENDS = {"lf": "\n", "none": ""}


def _step(word: str, line: int) -> int:
    if word.lower() == "x":
        return REST
    if not (re.fullmatch("[0-9]{1,3}", word) and 0 < int(word) < REST):
        raise FileError(f"line {line}: {word[:20]!r} is no step. Use a note from 1 to 126, or x.")
    return int(word)


def _is_mbseq(text: str) -> bool:
    """A log of SysEx may number its lines too."""
    words = set(text.lower().split())
    return bool(_IS_MBSEQ.search(text)) and not ({"f0", "f7"} <= words or {"240", "247"} <= words)


def _read_mbseq(source: Source) -> list[Dump] | None:
    if not _is_mbseq(source.text):
        return None
    dumps: dict[str, Dump] = {}
    lines = source.text.split("\n")
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        if not (match := _LINE.fullmatch(line)):
            raise FileError(f"line {number}: {line[:40]!r} is not of the form 7:36 x 39, for 1-8.")
        slot, gap, words = match[1], match[2], match[3].split()
        if slot in dumps:
            raise FileError(f"line {number}: sequence {slot} is given twice.")
        if len(words) > STEPS:
            raise FileError(f"line {number}: {len(words)} steps; a sequence has up to {STEPS}.")
        info = {_GAP: gap} if gap else {}
        if number == len(lines) or b"\r" not in source.content:
            info[_LINE_END] = "none" if number == len(lines) else "lf"
        image = frames.padded(bytes(_step(word, number) for word in words))
        dumps[slot] = Dump("sequence", int(slot), image, info)
    return list(dumps.values())


def _write_mbseq(dumps: Sequence[Dump]) -> bytes:
    if any(dump.kind != "sequence" for dump in dumps):
        raise UsageError("A .mbseq file holds sequences and nothing else. Use .toml or .syx.")
    if len({dump.slot for dump in dumps}) < len(dumps):
        raise UsageError("A .mbseq file holds each sequence only once. Use .toml or .syx.")
    text = ""
    for place, dump in enumerate(dumps, 1):
        steps = ("x" if step == REST else str(step) for step in frames.played(dump.image or {}))
        end = _LINE_ENDS.get(dump.info.get(_LINE_END, ""), "\r\n")
        text += f"{dump.slot}:{' ' * (_GAP in dump.info)}{' '.join(steps)}"
        text += end if end or place == len(dumps) else "\r\n"
    return text.encode()


MBSEQ = VendorFormat(".mbseq", _read_mbseq, _write_mbseq, bank_of="sequence")
