"""Reading and writing an Arturia controller, one value a message."""

from collections.abc import Collection, Mapping
from functools import partial

from protocols.areas import Area
from protocols.arturia import frames
from protocols.driver import ButtonEvent, Driver, Event, Identity, Link, PresetSelected
from protocols.errors import NoReplyError
from protocols.parameters import Image

# No source times these; both are guesses.
RECALL_SECONDS = 0.05
STORE_SECONDS = 0.2


class ArturiaDriver(Driver):
    buttons: Mapping[int, str] = {}
    """Items that report presses over SysEx."""
    since_firmware: Mapping[int, tuple[int, ...]] = {}
    """Addresses on which older firmware is silent."""

    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._firmware = tuple(map(int, (identity.firmware or "0").split(".")))
        self._unsupported: set[int] = set()

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        known = area.layout.addresses - self._unsupported
        addresses = sorted(known if wanted is None else known.intersection(wanted))
        image: Image = {}
        for done, address in enumerate(addresses, 1):
            doubtful = self._firmware < self.since_firmware.get(address, ())
            try:
                replies = await self.link.ask(
                    frames.query(address), partial(frames.is_value, at=address), doubtful=doubtful
                )
                image[address] = replies[0][10]
            except NoReplyError:
                if not doubtful:
                    raise
                self._unsupported.add(address)
            self.link.progress(done, len(addresses))
        return image

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        for done, address in enumerate(sorted(changed), 1):
            await self.link.send(frames.value(address, image[address]))
            self.link.progress(done, len(changed))

    async def recall(self, slot: Area) -> None:
        await self.link.send(frames.frame(frames.RECALL, slot.number), settle=RECALL_SECONDS)

    async def store(self, slot: Area) -> None:
        await self.link.send(frames.frame(frames.STORE, slot.number), settle=STORE_SECONDS)

    def observe(self, message: bytes) -> Event | None:
        match frames.body(message):
            case [frames.VALUE, 0, 0, item, state] if item in self.buttons:
                return ButtonEvent(self.buttons[item], pressed=state != 0)
            case [frames.SELECTED, index]:
                return PresetSelected(index + 1)
        return None
