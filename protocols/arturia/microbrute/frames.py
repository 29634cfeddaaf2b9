"""The MicroBrute's frames, which no other Arturia has. A body is what follows the counter."""

from protocols.arturia.microbrute.parameters import END, SEQUENCE, STEPS
from protocols.kit.driver import Identity
from protocols.kit.errors import UsageError
from protocols.kit.finding import is_identity_reply
from protocols.kit.parameters import Image, bytes_of

HEADER = bytes.fromhex("F0 00 20 6B 05 01")
HALF = 32
REPLY_SIZE, WRITE_SIZE, SEQUENCE_SIZE = 19, 11, 45
_MEMBER = bytes.fromhex("00 20 6B 04 00 02 01")


def identify(message: bytes) -> Identity | None:
    """Its version reads forwards, unlike those of its maker's other models."""
    is_ours = is_identity_reply(message) and len(message) == 17 and message[5:12] == _MEMBER
    return Identity(".".join(map(str, message[12:16]))) if is_ours else None


def frame(counter: int, body: bytes) -> bytes:
    return HEADER + bytes([counter % 128]) + body + b"\xf7"


def query(code: int) -> bytes:
    return bytes([0x00, code + 1])


def write(code: int, value: int) -> bytes:
    return bytes([0x01, code, value])


def sequence_query(index: int, offset: int) -> bytes:
    return bytes([0x03, 0x3B, index, offset, HALF])


def sequence_half(index: int, offset: int, steps: bytes) -> bytes:
    return bytes([0x23, 0x3A, index, offset, len(steps)]) + steps.ljust(HALF, b"\0")


def played(image: Image) -> bytes:
    """A sequence's steps, up to its end."""
    length = next((at for at in range(STEPS) if image.get(at, END) == END), STEPS)
    if length < STEPS and length not in image:
        raise UsageError(
            f"A MicroBrute takes only whole sequences, and this one lacks step {length + 1}. "
            "End it there, or use .toml."
        )
    return bytes_of(image, range(length))


def padded(steps: bytes) -> Image:
    return SEQUENCE.tidy(dict(enumerate(steps.ljust(STEPS, b"\0"))))
