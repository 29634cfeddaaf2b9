"""Reading and writing an SE-02."""

from collections.abc import Collection

from protocols.areas import Area
from protocols.driver import Detail, Driver, Event, Identity, Link, PresetSelected, ValuesChanged
from protocols.errors import UsageError
from protocols.parameters import Image, bytes_of, image_of
from protocols.se02 import frames
from protocols.se02.parameters import BY_CC, NAME, SYSTEM

PART_SECONDS = 0.1
SELECT_SECONDS = 0.33
BANKS = {"A": 0, "B": 1, "C": 2, "": 3, "D": 4}
# Beyond this many values, sending the parts that hold them is quicker.
_MOST_SINGLE_WRITES = 8
# One source names these; they are probably reply bytes that were mistaken for addresses.
_DOUBTFUL = {
    3 * frames.BLOCK: "Firmware",
    3 * frames.BLOCK + 3 * frames.SLOT: "MIDI channel",
    8 * frames.BLOCK: "MIDI thru",
}


def _spans(changed: Collection[int]) -> list[range]:
    """The unit ignores half a cell."""
    name = NAME.field.addresses
    return list({name if at in name else range(at & ~1, (at | 1) + 1) for at in changed})


class Se02Driver(Driver):
    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._id = frames.DEFAULT_DEVICE_ID if identity.device_id is None else identity.device_id
        self._channel: int | None = None

    async def open(self) -> None:
        for address in _DOUBTFUL:
            await self.link.tell(frames.request(self._id, address, 4))

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        image: Image = {}
        parts = frames.parts(area)
        for done, part in enumerate(parts, 1):
            if wanted is None or any(offset in part for offset in wanted):
                image |= await self._read_part(frames.address_of(area), part)
                self.link.progress(done, len(parts))
        if area.kind == "globals":
            self._channel = image.get(0)
        return image

    async def _read_part(self, base: int, part: range) -> Image:
        def content(*messages: bytes) -> Image:
            image: Image = {}
            for reply in map(frames.decode, messages):
                if reply and reply.device_id == self._id and reply.address - base in part:
                    image |= image_of(reply.data, reply.address - base)
            return {offset: image[offset] for offset in part if offset in image}

        replies = await self.link.ask(
            frames.request(self._id, base + part.start, len(part)),
            content,
            complete=lambda messages: len(content(*messages)) == len(part),
        )
        return content(*replies)

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if any(offset not in image for span in _spans(changed) for offset in span):
            raise UsageError("An SE-02 value cannot be written by halves.")

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        spans, settle = _spans(changed), 0.0
        parts = [part for part in frames.parts(area) if all(offset in image for offset in part)]
        covered = all(any(offset in part for part in parts) for offset in changed)
        if covered and (area.kind != "working" or len(spans) > _MOST_SINGLE_WRITES):
            spans, settle = parts, PART_SECONDS
        for span in sorted(spans, key=lambda span: span.start):
            address = frames.address_of(area) + span.start
            message = frames.data_set(self._id, address, bytes_of(image, span))
            await self.link.send(message, settle=settle)

    async def recall(self, slot: Area) -> None:
        import mido

        self._channel = (await self._read_part(0, range(len(SYSTEM.addresses))))[0]
        if not 1 <= self._channel <= 16:
            raise UsageError(
                f"The SE-02's MIDI channel is code {self._channel}, probably off or omni. "
                "Set global.midi_channel to 1-16 to select patches."
            )
        channel = self._channel - 1
        for control, value in ((0, BANKS[slot.bank]), (32, 0)):
            select = mido.Message("control_change", channel=channel, control=control, value=value)
            await self.link.send(bytes(select.bytes()))
        program = mido.Message("program_change", channel=channel, program=slot.number - 1)
        await self.link.send(bytes(program.bytes()), settle=SELECT_SECONDS)

    def observe(self, message: bytes) -> Event | None:
        if (reply := frames.decode(message)) and reply.address in _DOUBTFUL:
            text = reply.data.decode("ascii")
            shown = text if text.isprintable() else reply.data.hex(" ").upper()
            return Detail(f"{_DOUBTFUL[reply.address]} (unconfirmed)", shown)
        if message[0] & 0x0F != (self._channel or 0) - 1:
            return None
        if message[0] >> 4 == 0xB and (cell := BY_CC.get(message[1])):
            image: Image = {}
            cell.parameter.field.write(image, cell.from_cc(message[2]))
            return ValuesChanged(image)
        # The bank is not known from a program change alone.
        return PresetSelected(None) if message[0] >> 4 == 0xC else None
