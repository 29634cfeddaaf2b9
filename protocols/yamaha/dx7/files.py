"""DX7 files as owners have them: sound dumps, odd ones, and voices with no header at all."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from protocols.kit.errors import UsageError
from protocols.kit.files import Dump, Source, VendorFormat
from protocols.yamaha.dx7 import frames, packing
from protocols.yamaha.dx7.frames import BANK, VOICES
from protocols.yamaha.dx7.messages import dumps_of, oddities
from protocols.yamaha.dx7.packing import PACKED_OPERATOR_SIZE, PACKED_SIZE
from protocols.yamaha.dx7.parameters import VOICE_SIZE

_BANK_SIZE = frames.DATA_SIZES[BANK]
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))
_REAL_TIME = bytes(range(0xF8, 0x100))
# In a MIDI file the length comes between F0 and the rest.
_HEADER = re.compile(rb"\xf0(?:\xa0\x07|\x81\x22)?(\x43[\0-\x0f][\0\x09]..)", re.DOTALL)
_DATA = re.compile(rb"[\0-\x7f]*+(?=\Z|[\xf0\xf7])")
_MESSAGES = re.compile(rb"(?:\xf0[\0-\x7f]*+\xf7)++")
_PRINTABLE = re.compile(rb"[ -\x7f]")
_APPLE_COMPANION = b"\0\5\x16\7"
_VOYETRA, _VOYETRA_SIZES, _VOYETRA_START = b"\xdf\5\1\0", (9816, 5663), 1551
_MOST_VOICES = 8192


def _is_plausible(voice: bytes) -> bool:
    """Of a packed voice. Text and noise set the bits that voices leave clear; zeros are silent."""
    operators = [voice[at : at + PACKED_OPERATOR_SIZE] for at in range(0, 102, 17)]
    spare = sum(op[11] > 15 or op[13] > 31 or op[15] > 63 for op in operators)
    spare += (voice[110] > 31) + (voice[111] > 15) + (voice[117] > 48)
    beyond = sum(byte > 99 for op in operators for byte in op[:11])
    sounds = any(op[14] > 40 and max(op[:4]) > 20 and max(op[4:8]) > 40 for op in operators)
    is_named = len(_PRINTABLE.findall(voice, 118)) >= 8
    return sounds and is_named and spare <= 1 and beyond <= 6


def _blocks(data: bytes, size: int = PACKED_SIZE) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data) - size + 1, size)]


def _are_plausible(voices: Sequence[bytes]) -> bool:
    """A real bank has empty places, and often some rubbish, so a third of the rest will do."""
    used = [voice for voice in voices if len(set(voice)) > 3]
    needed = len(used) // 3 + 1
    for voice in used:
        if not (needed := needed - _is_plausible(voice.translate(_SEVEN_BITS))):
            return True
    return False


class _Frame(NamedTuple):
    start: int
    end: int
    dumps: list[Dump]
    remarks: list[str]
    is_legal: bool
    """A plain scan for messages would find it too, and whole."""


def _whole(content: bytes, header: re.Match[bytes]) -> _Frame | None:
    """Only a header with F7 in the right place counts: containers hold decoys."""
    channel, form = header[1][1:3]
    end = header.end() + frames.DATA_SIZES[form] + 2
    if content[end - 1 : end] != b"\xf7":
        return None
    frame = b"\xf0" + content[header.start(1) : end]
    dumps = dumps_of(form, frames.data_of(frame).translate(_SEVEN_BITS), channel)
    return _Frame(header.start(), end, dumps, oddities(frame), frame[1:-1].isascii())


def _cut_short(content: bytes, header: re.Match[bytes]) -> _Frame | None:
    channel, form = header[1][1:3]
    if form != BANK or not (data := _DATA.match(content, header.end())):
        return None
    voices, is_closed = _blocks(data[0][:_BANK_SIZE]), content.startswith(b"\xf7", data.end())
    if len(data[0]) > _BANK_SIZE + 1 or not _are_plausible(voices):
        return None
    if len(voices) == VOICES:
        lacks = "checksum" if len(data[0]) == _BANK_SIZE else "last byte, F7"
        remark = f"the bank lacks its {lacks}; read as it is"
    else:
        # Where bytes were lost on the way, all that follows them is shifted.
        while is_closed and not _is_plausible(voices[-1]):
            voices.pop()
        remark = f"the bank is cut short; only {len(voices)} of its {VOICES} voices are whole"
    dumps = dumps_of(BANK, b"".join(voices), channel)
    return _Frame(header.start(), data.end() + is_closed, dumps, [remark], False)


def _frames(content: bytes) -> Iterator[_Frame]:
    at = 0
    while header := _HEADER.search(content, at):
        start = header.start()
        follows_a_message = start in (0, at) or content[start - 1] == 0xF7
        frame = _whole(content, header) or (follows_a_message and _cut_short(content, header))
        at = frame.end if frame else header.start(1)
        if frame:
            yield frame


def _read_frames(source: Source) -> list[Dump] | None:
    content = source.content
    found = list(_frames(content))
    edges = [0, *(edge for frame in found for edge in (frame.start, frame.end)), len(content)]
    gaps = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
    rest = b"".join(content[start:end] for start, end in gaps).translate(None, _REAL_TIME)
    # Other messages may be other models' presets, or have to be sent along.
    if not found or (all(frame.is_legal for frame in found) and _MESSAGES.fullmatch(rest)):
        return None
    source.notes += [f"offset {frame.start}: {each}." for frame in found for each in frame.remarks]
    source.notes += [
        f"offset {start}: left out {end - start} byte{'s' * (end - start > 1)}, no DX7 voices."
        for start, end in gaps
    ]
    return [dump for frame in found for dump in frame.dumps]


def _packed_in(content: bytes) -> tuple[list[bytes], str]:
    """The packed voices, if that is what they are, and what kind of file it would be."""
    if content.startswith(_VOYETRA) and len(content) in _VOYETRA_SIZES:
        return _blocks(content[_VOYETRA_START:])[:VOICES], "a Voyetra file"
    voices = _blocks(content)
    if len(content) == 2 * _BANK_SIZE and not any(map(_is_plausible, voices[1::2])):
        return voices[::2], "a .bnk file"
    if len(content) in (5216, 2 * _BANK_SIZE) and not any(map(_is_plausible, voices[VOICES:])):
        return voices[:VOICES], "a .tx7 or .snd file"
    return ([] if len(content) % PACKED_SIZE else voices), "packed DX7 voices"


def _read_bare(source: Source) -> list[Dump] | None:
    content, dumps = source.content, []
    if _MESSAGES.match(content) or len(content) > _MOST_VOICES * PACKED_SIZE:
        return None
    voices, kind = _packed_in(content)
    if _are_plausible(voices):
        data = b"".join(voices)
        dumps = dumps_of(BANK, data.translate(_SEVEN_BITS))
    elif len(content) % VOICE_SIZE == 0:
        data, kind = content, "unpacked DX7 voices"
        images = [packing.plain(each) for each in _blocks(data.translate(_SEVEN_BITS), VOICE_SIZE)]
        # Packing hides the very bits that give text away.
        mostly_fit = sum(bool(packing.too_wide(image)) for image in images) <= len(images) // 2
        if mostly_fit and _are_plausible([packing.pack(image) for image in images]):
            dumps = [Dump("slot", n % VOICES + 1, image) for n, image in enumerate(images)]
    if not dumps:
        return None
    source.notes.append(f"It has no SysEx header; by its content it is taken as {kind}.")
    if not data.isascii():
        source.notes.append("It has bytes above 7F, which MIDI cannot carry; cut to 7 bits.")
    return dumps if dumps[1:] else [Dump("working", None, dumps[0].image)]


def _read(source: Source) -> list[Dump] | None:
    if source.content.startswith(_APPLE_COMPANION):
        return None
    return _read_frames(source) or _read_bare(source)


def _write_bare(dumps: Sequence[Dump]) -> bytes:
    if any(dump.kind == "globals" for dump in dumps):
        raise UsageError("A .dx7 file holds voices and nothing else. Use .toml.")
    return frames.packed([dump.image or {} for dump in dumps])


VOICE_FILES = VendorFormat(".dx7", _read, _write_bare, bank_of="slot")
