"""Reading and writing a unit that takes DX7 voices."""

from collections.abc import Collection

from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Identity
from protocols.kit.parameters import Image
from protocols.yamaha.dx7 import frames
from protocols.yamaha.dx7.frames import BANK, ONE_VOICE


def identify(message: bytes) -> Identity | None:
    return Identity() if frames.is_dump(ONE_VOICE, message) else None


class Dx7Driver(Driver):
    async def _voices(self, form: int) -> list[Image]:
        replies = await self.link.ask(
            frames.request(form), lambda m: frames.is_dump(form, m) and frames.is_sound(m)
        )
        return frames.voices_in(form, frames.data_of(replies[-1]))

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if area.slot is None:
            return (await self._voices(ONE_VOICE))[0]
        return (await self._voices(BANK))[area.number - 1]

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        frames.require_whole(image)

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if area.slot is None:
            await self.link.send(frames.voice_dump(image), settle=frames.PAUSE)
            return
        voices = await self._voices(BANK)
        voices[area.number - 1] = image
        await self.link.send(frames.bank_dump(voices), settle=frames.BANK_PAUSE)
