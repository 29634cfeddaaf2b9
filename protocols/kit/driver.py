"""What a protocol implements, and the link that it talks through."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Protocol

from protocols.kit.areas import Area
from protocols.kit.errors import UsageError
from protocols.kit.kinds import Kind
from protocols.kit.parameters import Field, Image
from protocols.kit.records import record

Accept = Callable[[bytes], object]
"""Says, by a true result, that a message belongs to the reply."""


class Link(Protocol):
    """One device's ports. Pacing, time-outs, retries and echo are handled behind it."""

    async def send(self, message: bytes, *, settle: float = 0.0) -> None:
        """Send a message that changes the device; nothing follows for `settle` seconds."""

    async def order(self, message: bytes, accept: Accept) -> bytes:
        """Like `send`, for a message that is acknowledged. It is repeated until it is."""

    async def tell(self, message: bytes) -> None:
        """Send a message that changes no setting, and wait for no reply."""

    async def ask(
        self,
        request: bytes,
        accept: Accept,
        *,
        complete: Callable[[list[bytes]], bool] = bool,
        wake: bytes | None = None,
        doubtful: bool = False,
        reply_bytes: int = 0,
    ) -> list[bytes]:
        """The accepted messages, once they are `complete`; else NoReplyError.

        Messages add up over retries. `wake` is sent before each retry. A `doubtful` request may
        well go unanswered, so it is given up sooner. `reply_bytes` gives a long reply the time that
        it takes on a DIN cable.
        """

    def progress(self, done: int, total: int) -> None: ...


@record()
class Identity:
    firmware: str | None = None
    device_id: int | None = None
    kind: Kind | None = None
    channel: int = 1
    """These two are as the user gave them, for a model with `kinds`."""


@record()
class ValuesChanged:
    """The panel changed these bytes of the working preset."""

    image: Image


@record()
class PresetSelected:
    """The panel replaced the working preset."""

    slot: int | None


@record()
class ButtonEvent:
    button: str
    pressed: bool


@record()
class Detail:
    """Something that the device said about itself."""

    label: str
    text: str


@record()
class Arrived:
    """The panel sent every area of this kind, in order. With no images, it came damaged."""

    kind: str
    images: Sequence[Image]


Event = ValuesChanged | PresetSelected | Arrived | ButtonEvent | Detail


class Driver(ABC):
    """One connection's worth of protocol. It checks nothing back: the service does that."""

    def __init__(self, link: Link, identity: Identity) -> None:
        self.link = link
        self.identity = identity

    @abstractmethod
    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        """At least the `wanted` addresses, and whatever `write` needs to change them."""

    @abstractmethod
    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        """Send the `changed` addresses of `image`, or as much more as the protocol demands."""

    def controllers_for(self, fields: Mapping[Field, int]) -> list[bytes]:
        """With a `live_pause`: short messages that set all these raws exactly, if there are any."""
        return []

    async def read_bank(self) -> Sequence[Image]:
        """All slots in order. Needed for a model with `kinds`."""
        raise UsageError("This device does not send its slots together.")

    async def write_bank(self, images: Sequence[Image]) -> None:
        """Needed for a model with `kinds`; `write` is then never given a slot."""
        raise UsageError("This device does not take its slots together.")

    async def recall(self, slot: Area) -> None:
        """Needed for slots that are `selectable`. With no working copy, it selects the slot."""
        raise UsageError("This device has no recall command.")

    async def selected(self) -> int | None:
        """The slot that the panel is on, if the device can be asked."""
        return None

    async def store(self, slot: Area) -> None:
        """Needed for slots that are `write_by_store`."""
        raise UsageError("This device has no store command.")

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:  # noqa: B027
        """Raise UsageError if `write` could not express this."""

    def unwritten(self, area: Area) -> Collection[int]:
        """Addresses that a preset may hold, but that are never sent to this unit."""
        return area.layout.unwritten

    async def remark_on(self, area: Area) -> str:
        """What the owner should hear once it has been written, as that the panel hides it."""
        return ""

    async def addressed(self, message: bytes) -> bytes:
        """A raw message that is about to be sent, with this unit's channel if it must bear that."""
        return message

    def objection(self, message: bytes) -> str:
        """Why this very unit should not be sent a raw message that others of its model take."""
        return ""

    async def open(self) -> Identity | None:
        """Runs once after the device is identified. It may return a fuller identity."""
        return None

    async def close(self) -> None:  # noqa: B027
        """Runs before the ports are closed."""

    def observe(self, message: bytes) -> Event | None:
        """Interpret a message that no request was waiting for."""
        return None
