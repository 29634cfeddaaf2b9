"""The DX7's SysEx messages. Channels count from 0."""

from collections.abc import Mapping, Sequence

from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image, bytes_of
from protocols.yamaha.dx7 import packing
from protocols.yamaha.dx7.parameters import VOICE_SIZE

DUMP, CHANGE, REQUEST = 0x00, 0x10, 0x20
ONE_VOICE, BANK = 0x00, 0x09
ADDITIONAL_VOICE, ADDITIONAL_BANK = 0x05, 0x06
FUNCTIONS = 0x08
"""The group of function parameters and panel switches."""
BLOCK = b"\x19\x4d"
"""A TX802's choice of the half of its memory that the next bank is for."""
VOICES = 32
HEADER_SIZE = 6
DATA_SIZES = {ONE_VOICE: VOICE_SIZE, BANK: VOICES * packing.PACKED_SIZE}
PAUSE = 0.05
"""After a voice or a parameter change. The unit reloads the whole voice for each."""
BANK_PAUSE = 0.5
"""How long a unit is deaf after a bank is not known."""


def checksum(data: bytes) -> int:
    return -sum(data) & 0x7F


def is_a(sort: int, message: bytes) -> bool:
    return len(message) > 4 and message[:2] == b"\xf0\x43" and message[2] & 0xF0 == sort


def is_ours(message: bytes) -> bool:
    """Yamaha's other instruments begin their messages alike."""
    if is_a(CHANGE, message):
        return message[3] in (0, 1, FUNCTIONS, BLOCK[0])
    forms = (ONE_VOICE, BANK, ADDITIONAL_VOICE, ADDITIONAL_BANK)
    return (is_a(DUMP, message) or is_a(REQUEST, message)) and message[3] in forms


def is_dump(form: int, message: bytes) -> bool:
    """Of the right length, whatever its count and its checksum say."""
    size = HEADER_SIZE + DATA_SIZES[form] + 2
    return len(message) == size and is_a(DUMP, message) and message[3] == form


def is_sound(message: bytes) -> bool:
    return checksum(data_of(message)) == message[-2]


def data_of(message: bytes) -> bytes:
    return message[HEADER_SIZE:-2]


def voices_in(form: int, data: bytes) -> list[Image]:
    return packing.unpack(data) if form == BANK else [packing.plain(data)]


def dump(form: int, data: bytes, channel: int = 0) -> bytes:
    header = [0xF0, 0x43, channel, form, *divmod(len(data), 128)]
    return bytes(header) + data + bytes([checksum(data), 0xF7])


def require_whole(voice: Mapping[int, int]) -> None:
    if any(address not in voice for address in range(VOICE_SIZE)):
        raise UsageError("A DX7 dump takes only whole voices.")


def voice_dump(voice: Mapping[int, int], channel: int = 0) -> bytes:
    require_whole(voice)
    return dump(ONE_VOICE, bytes_of(voice, range(VOICE_SIZE)), channel)


def packed(voices: Sequence[Image]) -> bytes:
    for voice in voices:
        require_whole(voice)
    return b"".join(map(packing.pack, voices))


def bank_dump(voices: Sequence[Image], channel: int = 0) -> bytes:
    assert len(voices) == VOICES
    return dump(BANK, packed(voices), channel)


def voice_change(number: int, value: int, channel: int = 0) -> bytes:
    return bytes([0xF0, 0x43, CHANGE | channel, *divmod(number, 128), value, 0xF7])


def function_change(number: int, value: int, channel: int = 0) -> bytes:
    return bytes([0xF0, 0x43, CHANGE | channel, FUNCTIONS, number, value, 0xF7])


def changed_in(message: bytes) -> Image:
    """What a parameter change does to the voice; nothing for any other message."""
    if len(message) != 7 or not is_a(CHANGE, message):
        return {}
    number = message[3] * 128 + message[4]
    return {number: message[5]} if number < VOICE_SIZE else {}


def request(form: int, channel: int = 0) -> bytes:
    return bytes([0xF0, 0x43, REQUEST | channel, form, 0xF7])


def on_channel(message: bytes, channel: int) -> bytes:
    return message[:2] + bytes([message[2] & 0xF0 | channel]) + message[3:]
