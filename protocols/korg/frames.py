"""What Korg's families share: the global channel in every header, and the ways to find it."""

from protocols.kit.driver import Identity
from protocols.kit.finding import is_identity_reply
from protocols.kit.records import record

READ_WORKING, WORKING, READ_GLOBALS, GLOBALS = 0x10, 0x40, 0x0E, 0x51
ACK, NAK = 0x23, 0x24
_KORG, _SEARCH = b"\xf0\x42", b"\xf0\x42\x50"
_REPLY_SIZE = 15


def search(echo: int) -> bytes:
    """Every unit answers it, on whatever channel, and repeats `echo` as its sixth byte."""
    return _SEARCH + bytes([0, echo, 0xF7])


def is_search_reply(message: bytes) -> bool:
    return len(message) == _REPLY_SIZE and message.startswith(_SEARCH + b"\x01")


@record()
class Header:
    """F0 42, a byte whose low half is the global channel, and the model's own bytes."""

    format: int
    """The high half of that byte."""
    model: bytes
    member: bytes
    """The family and member in the replies to an identity request and to a search."""

    def on(self, channel: int) -> bytes:
        return _KORG + bytes([self.format << 4 | channel]) + self.model

    def body_of(self, message: bytes) -> bytes | None:
        """What lies between the header and F7, on any channel. None for another model's."""
        is_ours = len(message) > 3 and message.startswith(header := self.on(message[2] & 0x0F))
        return message[len(header) : -1] if is_ours else None

    def readdressed(self, message: bytes, channel: int) -> bytes:
        return self.on(channel)[:3] + message[3:]

    def identify(self, message: bytes) -> Identity | None:
        """Its `device_id` is the global channel, from 0."""
        is_korgs = is_identity_reply(message) and message[5:6] == b"\x42"
        if not (is_korgs and len(message) == _REPLY_SIZE and message[6:10] == self.member):
            return None
        minor, major = (message[at] + 128 * message[at + 1] for at in (10, 12))
        return Identity(f"{major}.{minor:02}", message[2] & 0x0F)

    def channel_told(self, message: bytes) -> int | None:
        """By this model's reply to a search, or to an identity request."""
        if is_search_reply(message) and message[6:10] == self.member:
            return message[4] & 0x0F
        return identity.device_id if (identity := self.identify(message)) else None
