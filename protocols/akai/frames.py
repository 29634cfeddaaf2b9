"""Akai's frame, `F0 47 dev model command hi lo program data F7`: no packing and no checksum.

An image's addresses are offsets into that frame.
"""

from collections.abc import Callable
from enum import Enum, auto

from protocols.kit.driver import Identity
from protocols.kit.errors import UsageError
from protocols.kit.finding import is_identity_reply
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.kit.records import record

AKAI = b"\xf0\x47"
COMMAND_AT, LENGTH_AT, PROGRAM_AT = 4, 5, 7
STORE_SECONDS, SELECT_SECONDS = 0.3, 0.1
_LEAST_IDENTITY = 14
Slot = int | str | None


class Zero(Enum):
    """What program 0 is."""

    WORKING = auto()
    WRITE_ONLY = auto()
    UNSAFE = auto()
    ABSENT = auto()
    """The frames have no program byte."""


@record()
class Dialect:
    """One model's bytes and commands."""

    model: int
    dev: int
    read: int
    reply: int
    write: int
    size: int
    """Of a whole program's frame."""
    zero: Zero
    select: int | None = None
    active: tuple[int, int] | None = None
    """The question for the selected program, and its answer."""
    claimed_length: int | None = None
    """Where the length field is not the true one."""
    is_reply_known: bool = True
    """Otherwise a frame with the write's command counts as one too."""
    live_seconds: float = STORE_SECONDS
    """The pause after a write to program 0."""

    @property
    def addresses(self) -> range:
        return range(PROGRAM_AT + (self.zero is not Zero.ABSENT), self.size - 1)

    @property
    def length(self) -> bytes:
        return bytes(divmod(self.claimed_length or self.size - PROGRAM_AT - 1, 128))

    def frame(self, command: int, *rest: int) -> bytes:
        return AKAI + bytes([self.dev, self.model, command, *rest, 0xF7])

    def command_of(self, message: bytes) -> int | None:
        """None for another model's message. Replies have a `dev` of their own, so any will do."""
        is_ours = len(message) > 5 and message.startswith(AKAI) and message[3] == self.model
        return message[COMMAND_AT] if is_ours else None

    def program_for(self, slot: Slot) -> bytes:
        """The frame's program byte, if it has one."""
        if self.zero is Zero.ABSENT:
            return b""
        if slot is None and self.zero is Zero.UNSAFE:
            raise UsageError("Program 0 of this model is not safe to use. Name a slot.")
        return bytes([int(slot or 0)])

    def program_in(self, message: bytes) -> bytes:
        return message[PROGRAM_AT : self.addresses.start]

    def content(self, message: bytes) -> Image:
        return image_of(message[self.addresses.start : -1], self.addresses.start)

    def data(self, image: Image) -> bytes:
        """Nothing is made up for a partial image: the rest may be the owner's sequences."""
        if missing := sum(address not in image for address in self.addresses):
            raise UsageError(
                f"An Akai program travels only whole, and this one lacks {missing} of its "
                f"{len(self.addresses)} bytes. Keep it as .toml, or load it over a program "
                "on the device and save that."
            )
        return bytes_of(image, self.addresses)

    def dump(self, slot: Slot, image: Image, command: int | None = None) -> bytes:
        body = self.length + self.program_for(slot) + self.data(image)
        return self.frame(command or self.write, *body)

    def settle(self, slot: Slot) -> float:
        return self.live_seconds if slot is None else STORE_SECONDS


def identifier(
    model: int, firmware: Callable[[bytes], str | None]
) -> Callable[[bytes], Identity | None]:
    """The replies are longer than the standard one, and not all equally long."""

    def identify(message: bytes) -> Identity | None:
        is_ours = is_identity_reply(message) and message[5:7] == bytes([AKAI[1], model])
        return Identity(firmware(message)) if is_ours and len(message) >= _LEAST_IDENTITY else None

    return identify


def three_digits(reply: bytes) -> str:
    return "{}.{}{}".format(*reply[10:13])


def one_number(reply: bytes) -> str:
    return str(reply[12])
