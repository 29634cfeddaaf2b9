"""Reading and writing a reface DX."""

from collections.abc import Collection
from contextlib import suppress

from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Event, Identity, Link, PresetSelected, ValuesChanged
from protocols.kit.errors import FileError, UsageError
from protocols.kit.parameters import Image, Parameter, image_of
from protocols.kit.values import Scale
from protocols.yamaha.reface import frames
from protocols.yamaha.reface.parameters import SYSTEM, VOICE

SLOTS = 32
RESERVED = VOICE.addresses.difference(*(parameter.field.addresses for parameter in VOICE))
# So many parameter changes are known to arrive back to back.
_BURST, _BURST_SECONDS = 32, 0.01
_ALL_CHANNELS = 16
_BY_CC = {parameter.cc: parameter for parameter in VOICE if parameter.cc}
_NAME = VOICE.by_id["name"].addresses
_TRANSMIT, _RECEIVE = 0, 1
_GLOBALS = Area("globals", SYSTEM)
_END_OF_VOICE = (frames.FOOTER, frames.EDIT_BUFFER)


def _goes_whole(area: Area, changed: Collection[int]) -> bool:
    """A whole voice cuts the notes that sound, so only another voice is sent so, and no morph."""
    if area.kind != "working":
        return area.kind == "slot"
    is_another = len(changed) > _BURST and not _NAME.isdisjoint(changed)
    return is_another or not RESERVED.isdisjoint(changed)


def _from_cc(parameter: Parameter, value: int) -> int:
    """The algorithm spreads over 0-127. The others are sent as they are."""
    assert isinstance(parameter.type, Scale)
    top = parameter.type.raws[-1]
    return round(value * top / 127) if parameter.id == "algorithm" else min(value, top)


class RefaceDriver(Driver):
    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._system: Image = {}
        self._last_recalled: Area | None = None

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        """Always the whole: the answer for one parameter has no checksum."""
        spans, is_system = frames.blocks_of(area), area.kind == "globals"
        due = spans if is_system else spans | {_END_OF_VOICE: range(0)}

        def blocks(*messages: bytes) -> dict[tuple[int, int], bytes]:
            found = {}
            for message in messages:
                with suppress(FileError):
                    if (frame := frames.decode(message)) and frame.kind == frames.BLOCK:
                        found[frame.address[:2]] = frame.data
            return {
                at: data for at, data in found.items() if at in due and len(data) == len(due[at])
            }

        address = (0, 0, 0) if is_system else (frames.HEADER, frames.EDIT_BUFFER, 0)
        replies = await self.link.ask(
            bytes(frames.Frame(frames.DUMP_REQUEST, address)),
            blocks,
            complete=lambda messages: len(blocks(*messages)) == len(due),
        )
        held = blocks(*replies)
        image = image_of(b"".join(held[start] for start in spans))
        if is_system:
            self._system = image
        return image

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if _goes_whole(area, changed) and not VOICE.addresses <= image.keys():
            raise UsageError("A reface DX resets whatever a voice lacks, so it must be whole.")
        if any(at not in image for value in frames.values_at(area, changed) for at in value):
            raise UsageError("A reface DX setting cannot be written by halves.")

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if _goes_whole(area, changed):
            *blocks, footer = frames.voice(image, area.number if area.slot else None)
            for block in blocks:
                await self.link.send(block)
            await self.link.send(footer, settle=frames.STORE_SECONDS if area.slot else 0)
            return
        for sent, change in enumerate(frames.changes(area, image, changed), 1):
            await self.link.send(change, settle=0 if sent % _BURST else _BURST_SECONDS)

    async def recall(self, slot: Area) -> None:
        """No wait follows, as the unit holds the next request until the voice has loaded."""
        # A second try may mean that the channel was changed on the panel.
        if not self._system or slot is self._last_recalled:
            await self.read(_GLOBALS)
        self._last_recalled = slot
        if (channel := self._system[_RECEIVE]) > _ALL_CHANNELS:
            raise UsageError(
                f"The reface DX's receive channel is code {channel}, so no voice can be selected. "
                "Set global.channel."
            )
        await self.link.send(bytes([0xC0 + channel % _ALL_CHANNELS, slot.number - 1]))

    def observe(self, message: bytes) -> Event | None:
        kind, channel = divmod(message[0], 16)
        if channel != self._system.get(_TRANSMIT):
            return None
        if kind == 0xB and (parameter := _BY_CC.get(message[1])):
            return ValuesChanged({parameter.field.address: _from_cc(parameter, message[2])})
        return PresetSelected(message[1] + 1) if kind == 0xC and message[1] < SLOTS else None
