"""Reading and writing an SE-02."""

from collections.abc import Collection

from protocols.kit.areas import Area
from protocols.kit.driver import Driver, Event, Identity, Link, PresetSelected, ValuesChanged
from protocols.kit.errors import NoReplyError, UsageError
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.roland import frames
from protocols.roland.parameters import BY_CC, NAME, SYSTEM

PART_SECONDS = 0.1
SELECT_SECONDS = 0.33
BANKS = {"A": 0, "B": 1, "C": 2, "": 3, "D": 4}
# Beyond this many values, sending the parts that hold them is quicker.
_MOST_SINGLE_WRITES = 8
_VERSION_BLOCK = frames.FIRST_DIGITS["block-02"] * frames.BLOCK


def _spans(changed: Collection[int]) -> list[range]:
    """The unit ignores half a cell."""
    name = range(NAME.field.address, NAME.field.address + NAME.field.size)
    return list({name if at in name else range(at & ~1, (at | 1) + 1) for at in changed})


class Se02Driver(Driver):
    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._id = frames.DEFAULT_DEVICE_ID if identity.device_id is None else identity.device_id
        self._channel: int | None = None
        self._bank_announced: int | None = None

    async def open(self) -> Identity | None:
        """Bytes 1-3 of this block are 1, 1, 1 on units that run 1.11; no other has been read."""
        try:
            block = await self._read_part(_VERSION_BLOCK, range(16), doubtful=True)
        except NoReplyError:
            return None
        digits = [block[offset] for offset in (1, 2, 3)]
        version = "{}.{}{}".format(*digits) if any(digits) and max(digits) < 10 else None
        return Identity(version, self._id)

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

    async def _read_part(self, base: int, part: range, doubtful: bool = False) -> Image:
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
            doubtful=doubtful,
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
        if message[0] >= 0xF0 or message[0] & 0x0F != (self._channel or 0) - 1:
            return None
        if message[0] >> 4 == 0xB and (cell := BY_CC.get(message[1])):
            image: Image = {}
            cell.parameter.field.write(image, cell.from_cc(message[2]))
            return ValuesChanged(image)
        if message[0] >> 4 == 0xB and message[1] == 0:
            self._bank_announced = message[2]
        if message[0] >> 4 != 0xC:
            return None
        # The bank is known only if it came with this very program change.
        bank, self._bank_announced = self._bank_announced, None
        return PresetSelected(message[1] + 1 if bank == BANKS[""] else None)
