"""CODE frames. Two-byte numbers have the high seven bits first."""

from protocols.kit.driver import Identity
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.kit.records import record
from protocols.maudio.parameters import DUMP_SIZE, NAME

FAMILY = bytes.fromhex("F0 00 01 05 7F 31")
WRITE_PRESET, READ_PRESET, PRESET = 0x61, 0x62, 0x63
WRITE_VALUE, READ_VALUE, VALUE = 0x67, 0x68, 0x69
WRITE_GLOBAL, READ_GLOBAL, GLOBAL, HANDSHAKE = 0x6A, 0x6B, 0x6C, 0x6D
RAM, LAST_PRESET = 0, 12
UNMAPPED = 0x1000
"""Where all but the name of a dump of unexpected length goes, so that no colour is read into it."""


def _pair(number: int) -> tuple[int, int]:
    return divmod(number, 128)


def _preset(number: int) -> int:
    if not RAM <= number <= LAST_PRESET:
        raise UsageError(f"CODE preset {number} does not exist; writing it would damage flash.")
    return number


def dump_image(data: bytes) -> Image:
    if len(data) == DUMP_SIZE:
        return image_of(data)
    return image_of(data[: NAME.field.size]) | image_of(data[NAME.field.size :], UNMAPPED)


def dump_data(image: Image) -> bytes:
    """The inverse of `dump_image`; a UsageError unless the image is one whole dump."""
    data = bytes_of(image, sorted(image))
    if len(data) <= NAME.field.size or dump_image(data) != image:
        raise UsageError(
            "This is only part of a CODE preset, or one of another length. A CODE dump must be "
            "whole: load it onto a device first, and save that."
        )
    return data


@record()
class Frames:
    model_byte: int

    def _frame(self, command: int, *body: int) -> bytes:
        return FAMILY + bytes([self.model_byte, command, *body, 0xF7])

    def _body(self, message: bytes, command: int) -> bytes:
        return message[8:-1] if message.startswith(self._frame(command)[:-1]) else b""

    def identify(self, message: bytes) -> Identity | None:
        signature = bytes([6, 2, 0, 1, 5, 0x31, self.model_byte])
        if len(message) != 15 or message[:2] != b"\xf0\x7e" or message[3:10] != signature:
            return None
        version = message[10:14].decode("ascii")
        return Identity(".".join(version) if version.isalnum() else message[10:14].hex(" "))

    def handshake(self) -> bytes:
        return self._frame(HANDSHAKE, 0, 1, 1)

    def read_preset(self, preset: int) -> bytes:
        return self._frame(READ_PRESET, _preset(preset))

    def write_preset(self, preset: int, data: bytes) -> bytes:
        return self._frame(WRITE_PRESET, *_pair(len(data) + 1), _preset(preset), *data)

    def read_value(self, address: int) -> bytes:
        return self._frame(READ_VALUE, 0, 0, RAM, *_pair(address))

    def write_value(self, address: int, value: int) -> bytes:
        return self._frame(WRITE_VALUE, 0, 0, RAM, *_pair(address), *_pair(value))

    def read_global(self, setting: int) -> bytes:
        return self._frame(READ_GLOBAL, 0, 2, *_pair(setting))

    def write_global(self, setting: int, value: int) -> bytes:
        return self._frame(WRITE_GLOBAL, 0, 4, *_pair(setting), *_pair(value))

    def preset_in(self, message: bytes, command: int = PRESET) -> tuple[int, bytes] | None:
        """The preset number and data, if the message is as long as it says."""
        body = self._body(message, command)
        if len(body) > 3 + NAME.field.size and tuple(body[:2]) == _pair(len(body) - 2):
            return body[2], body[3:]
        return None

    def value_in(self, message: bytes, address: int) -> int | None:
        # The layout is inferred, so nothing is assumed of the bytes before the address.
        body = self._body(message, VALUE)
        return body[-2] * 128 + body[-1] if tuple(body[-4:-2]) == _pair(address) else None

    def global_in(self, message: bytes, command: int = GLOBAL) -> Image:
        body = self._body(message, command)
        return image_of(body[4:], 2 * (body[2] * 128 + body[3])) if len(body) == 6 else {}
