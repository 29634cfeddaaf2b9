"""Talking to a Korg unit, which answers every frame, but only one that bears its channel."""

from collections.abc import Callable

from protocols.kit.driver import Driver, Event, Identity, Link
from protocols.kit.errors import NoReplyError
from protocols.korg import frames


class KorgDriver(Driver):
    """Whatever may move the global channel sets `channel` to None; it is then searched for."""

    def __init__(self, header: frames.Header, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self.channel = None if identity.device_id is None else identity.device_id & 0x0F
        self._header, self._echo = header, 0

    async def search(self) -> int:
        self._echo = echo = (self._echo + 1) % 128

        def is_reply(message: bytes) -> bool:
            is_ours = self._header.channel_told(message) is not None
            return is_ours and frames.is_search_reply(message) and message[5] == echo

        (reply,) = await self.link.ask(frames.search(echo), is_reply)
        self.channel = channel = reply[4] & 0x0F
        return channel

    async def framed(self, body: bytes) -> bytes:
        channel = await self.search() if self.channel is None else self.channel
        return self._header.on(channel) + body + b"\xf7"

    async def exchange(
        self, body: bytes, accept: Callable[[bytes], object], *, changes: bool = False
    ) -> bytes:
        """The body of the answer. That may come on any channel, as the request may move it."""

        def is_answer(message: bytes) -> object:
            return (answer := self._header.body_of(message)) and accept(answer)

        async def attempt(request: bytes) -> bytes:
            if changes:
                return await self.link.order(request, is_answer)
            return (await self.link.ask(request, is_answer))[0]

        request = await self.framed(body)
        try:
            reply = await attempt(request)
        except NoReplyError:
            # Another program may have moved the channel unheard.
            if await self.search() == request[2] & 0x0F:
                raise
            reply = await attempt(await self.framed(body))
        return self._header.body_of(reply) or b""

    async def addressed(self, message: bytes) -> bytes:
        if self._header.body_of(message) is None:
            return message
        channel = await self.search()
        self.channel = None
        return self._header.readdressed(message, channel)

    def observe(self, message: bytes) -> Event | None:
        """Another program that moves the channel searches for it too."""
        if (channel := self._header.channel_told(message)) is not None:
            self.channel = channel
        return None
