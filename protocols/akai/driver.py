"""Reading, writing and selecting programs. No model answers a write."""

from collections.abc import Collection
from contextlib import suppress

from protocols.akai.frames import PROGRAM_AT, SELECT_SECONDS, Dialect, Slot, Zero
from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Identity, Link
from protocols.kit.errors import NoReplyError
from protocols.kit.parameters import Image


class AkaiDriver(Driver):
    def __init__(self, dialect: Dialect, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._dialect = dialect

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        dialect = self._dialect
        program = dialect.program_for(area.slot)
        commands = [dialect.reply] if dialect.is_reply_known else [dialect.reply, dialect.write]

        def is_reply(message: bytes) -> bool:
            is_dump = len(message) == dialect.size and dialect.command_of(message) in commands
            return is_dump and dialect.program_in(message) == program

        (reply,) = await self.link.ask(dialect.frame(dialect.read, 0, 1, *program), is_reply)
        return dialect.content(reply)

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        self._dialect.dump(area.slot, image)

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        await self._send(area.slot, image)
        # Such a unit plays on as it was until its program is selected again.
        is_unheard = area.slot and self._dialect.zero is Zero.WRITE_ONLY
        if is_unheard and area.slot == await self.selected():
            await self._send(None, image)

    async def _send(self, slot: Slot, image: Image) -> None:
        await self.link.send(self._dialect.dump(slot, image), settle=self._dialect.settle(slot))

    async def recall(self, slot: Area) -> None:
        assert self._dialect.select, "only then are its slots selectable"
        message = self._dialect.frame(self._dialect.select, 0, 1, slot.number)
        await self.link.send(message, settle=SELECT_SECONDS)

    async def selected(self) -> int | None:
        dialect = self._dialect
        if dialect.active is None:
            return None
        question, answer = dialect.active
        with suppress(NoReplyError):
            (reply,) = await self.link.ask(
                dialect.frame(question, 0, 0),
                lambda m: len(m) == PROGRAM_AT + 2 and dialect.command_of(m) == answer,
                doubtful=True,
            )
            return reply[PROGRAM_AT]
        return None
