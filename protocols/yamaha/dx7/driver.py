"""Reading and writing a DX7, or another unit that takes its voices."""

from collections.abc import Collection, Sequence

from protocols.kit.areas import Area
from protocols.kit.driver import (
    Arrived,
    Driver,
    Event,
    Identity,
    Link,
    PresetSelected,
    ValuesChanged,
)
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image
from protocols.yamaha.dx7 import frames, packing
from protocols.yamaha.dx7.frames import BANK, ONE_VOICE
from protocols.yamaha.dx7.parameters import FUNCTION_NUMBERS, VOICE, VOICE_SIZE

# A dump is quicker from three values on, but a DX7 takes it only with its memory protect off.
_MOST_SINGLE_VALUES = 12
_MOST_SINGLE_VALUES_IF_VERIFIED = 2
_ALL_OPERATORS_ON = 0x3F
# With a cartridge in, a TX802 sends its fractional scaling first.
_LONGEST_TX802_REPLY = 20_000
_MOST_BANK_READS = 3


def _goes_with_a_bank(message: bytes) -> bool:
    """A TX802 says which half of its memory follows, and sends what a DX7 voice has no room for."""
    is_block = frames.is_a(frames.CHANGE, message) and message[3:5] == frames.BLOCK
    is_additional = frames.is_a(frames.DUMP, message) and message[3] == frames.ADDITIONAL_BANK
    return (is_block and message[5:] in (b"\0\xf7", b"\1\xf7")) or (
        is_additional and frames.is_sound(message)
    )


class Dx7Driver(Driver):
    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        assert identity.kind is not None, "it is added by hand"
        self._kind, self._channel = identity.kind, identity.channel - 1
        self._before_bank: list[bytes] = []
        self._due_before_bank = 2 if self._kind.id == "tx802" else 0

    async def _ask(self, form: int) -> list[bytes]:
        def is_the_dump(message: bytes) -> bool:
            return frames.is_dump(form, message) and frames.is_sound(message)

        is_long = form == BANK and self._kind.id == "tx802"
        return await self.link.ask(
            frames.request(form, self._channel),
            lambda message: is_the_dump(message) or (is_long and _goes_with_a_bank(message)),
            complete=lambda messages: is_the_dump(messages[-1]),
            reply_bytes=_LONGEST_TX802_REPLY if is_long else frames.DATA_SIZES[form],
        )

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        if area.slot is not None:
            return (await self.read_bank())[area.number - 1]
        return packing.plain(frames.data_of((await self._ask(ONE_VOICE))[-1]))

    async def read_bank(self) -> Sequence[Image]:
        """Without its block message, a TX802's bank could go back to the other half."""
        heard: dict[int, bytes] = {}
        for _ in range(_MOST_BANK_READS):
            *others, bank = await self._ask(BANK)
            heard |= {message[3]: message for message in others}
            if len(heard) >= self._due_before_bank:
                break
        # What never came is not waited for again: a DX7II may send less.
        self._due_before_bank = len(heard)
        self._before_bank = [heard[form] for form in sorted(heard, reverse=True)]
        return packing.unpack(frames.data_of(bank))

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        is_whole = VOICE.required <= image.keys()
        if area.kind == "working" and not (is_whole or self._kind.takes_single_values):
            raise UsageError(
                f"A {self._kind.name} takes only whole voices, and cannot send its own. "
                "Load a voice first; single values then change that."
            )
        if area.kind == "slot":
            frames.require_whole(image)
            wide = packing.too_wide(image)
            if named := [f"{p.id} is {p.raw(image)}" for p in VOICE if p.field.address in wide]:
                raise UsageError(
                    f"A bank cannot hold this voice: {', '.join(named[:5])}, far out of range. "
                    "Mend that first."
                )

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        numbers = sorted(number for number in changed if number < VOICE_SIZE)
        most = _MOST_SINGLE_VALUES_IF_VERIFIED if self._kind.answers else _MOST_SINGLE_VALUES
        is_many = len(numbers) > most and VOICE.required <= image.keys()
        if area.kind == "globals":
            messages = [frames.function_change(n, image[n]) for n in numbers]
        elif is_many or not self._kind.takes_single_values:
            messages = [frames.voice_dump(image)]
        else:
            messages = [frames.voice_change(n, image[n]) for n in numbers]
        for message in messages:
            await self.link.send(await self.addressed(message), settle=frames.PAUSE)

    async def write_bank(self, images: Sequence[Image]) -> None:
        # So it goes to the half that was read, and the other voices keep their additional data.
        for message in self._before_bank:
            await self.link.send(await self.addressed(message), settle=frames.PAUSE)
        await self.link.send(
            await self.addressed(frames.bank_dump(images)), settle=frames.BANK_PAUSE
        )

    async def recall(self, slot: Area) -> None:
        await self.link.send(bytes([0xC0 | self._channel, slot.number - 1]), settle=frames.PAUSE)

    async def addressed(self, message: bytes) -> bytes:
        if not frames.is_ours(message):
            return message
        if self._kind.id != "volca-fm":
            return frames.on_channel(message, self._channel)
        # Where the checksum would be, a volca reads which operators are on.
        if frames.is_dump(ONE_VOICE, message):
            message = message[:-2] + bytes([_ALL_OPERATORS_ON, 0xF7])
        return frames.on_channel(message, 0)

    def objection(self, message: bytes) -> str:
        name, is_change = self._kind.name, frames.is_a(frames.CHANGE, message)
        is_function = is_change and message[3] == frames.FUNCTIONS
        if is_function and message[4] in FUNCTION_NUMBERS and self._kind.id == "dexed":
            return f"{name} would take this function parameter for one of operator 3"
        if is_change and frames.is_ours(message) and not self._kind.takes_single_values:
            return f"a {name} ignores parameter changes"
        if frames.is_dump(BANK, message) and "slot" in self._kind.lacks:
            return f"a {name} ignores banks"
        if frames.is_dump(BANK, message) and self._kind.id == "tx802":
            return (
                f"a {name} may put this bank in the half of its memory that cannot be kept first; "
                "knobdeck load --bank writes the half that it reads"
            )
        return ""

    def observe(self, message: bytes) -> Event | None:
        """A DX7 starts up sending on channel 1, whichever it listens on."""
        for form, kind in ((ONE_VOICE, "working"), (BANK, "slot")):
            if frames.is_a(frames.DUMP, message) and message[3] == form:
                is_sound = frames.is_dump(form, message) and frames.is_sound(message)
                data = frames.data_of(message)
                return Arrived(kind, frames.voices_in(form, data) if is_sound else ())
        if changed := frames.changed_in(message):
            return ValuesChanged(changed)
        if message[0] in (0xC0, 0xC0 | self._channel):
            return PresetSelected(message[1] + 1 if message[1] < frames.VOICES else None)
        return None
