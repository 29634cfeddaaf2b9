"""Reading and writing a minilogue, a monologue or an xd. Only whole programs travel as SysEx."""

from collections.abc import Collection, Mapping

from protocols.kit.areas import Area
from protocols.kit.driver import Event, Identity, Link, PresetSelected, ValuesChanged
from protocols.kit.errors import DeviceError, UsageError, VerifyError
from protocols.kit.parameters import Field, Image, bytes_of, image_of
from protocols.korg.driver import KorgDriver
from protocols.korg.frames import ACK, NAK
from protocols.korg.logue import frames
from protocols.korg.logue.controllers import Controllers
from protocols.korg.logue.synth import PROGRAMS_IN_A_BANK, Logue

_SELECT_SECONDS = 0.1
_BANK_HIGH, _BANK_LOW = 0, 32
_REFUSALS = {bytes([NAK]): "a load error", bytes([frames.FORMAT_ERROR]): "a format error"}
_FORM = range(160, 164)
_OLD_FORM, _CONVERTED = b"SEQD", b"SQ\xff\xff"
_CONVERSION = "The xd turned the old sequence mark into its new one; every value is the same."


class LogueDriver(KorgDriver):
    def __init__(self, synth: Logue, link: Link, identity: Identity) -> None:
        super().__init__(frames.header(synth), link, identity)
        self._synth, self._controllers = synth, Controllers(synth)
        self._playing: Image = {}
        self._settings: Image = {}
        """These two are as last seen, and may be stale."""
        self._given_old_form: set[Area] = set()
        """Until they are read back."""
        self._converted: set[Area] = set()
        self._bank: int | None = None

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        start = frames.start(frames.DUMPS[area.kind], area.slot)

        def content(body: bytes) -> Image | None:
            is_dump = body.startswith(start)
            return frames.image_in(area.layout, body[len(start) :]) if is_dump else None

        request = frames.start(frames.REQUESTS[area.kind], area.slot)
        answer = await self.exchange(request, lambda body: body == bytes([NAK]) or content(body))
        if (image := content(answer)) is None:
            raise DeviceError(f"The {self._synth.name} refused to send {area.in_a_sentence}.")
        if area in self._given_old_form and bytes_of(image, _FORM) == _CONVERTED:
            # An xd with firmware 2 rewrites the old marker, to the same effect. That is no failure.
            image |= image_of(_OLD_FORM, _FORM.start)
            self._converted.add(area)
        self._given_old_form.discard(area)
        self._note(area, image)
        return image

    async def remark_on(self, area: Area) -> str:
        return _CONVERSION * (area in self._converted)

    def _note(self, area: Area, image: Image) -> None:
        if area.kind == "working":
            self._playing = dict(image)
        elif area.kind == "globals":
            self._settings = dict(image)

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        data = frames.data_of(self._synth, area.kind, image)
        if changed and (marker := frames.lacking_marker(self._synth, area.kind, data)):
            raise UsageError(f"This is not for a {self._synth.name}: it lacks the mark {marker}.")

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        body = frames.dump(self._synth, area.kind, area.slot, image)
        self._given_old_form.discard(area)
        self._converted.discard(area)
        if self._synth.is_xd and area.kind != "globals" and bytes_of(image, _FORM) == _OLD_FORM:
            self._given_old_form.add(area)
        self._note(area, image)
        try:
            answers = {bytes([ACK]), *_REFUSALS}
            answer = await self.exchange(body, answers.__contains__, changes=True)
        finally:
            channel = self._synth.setting("midi_channel").field
            if area.kind == "globals" and channel.read(image) != self.channel:
                self.channel = None
        if refusal := _REFUSALS.get(answer):
            raise VerifyError(f"The {self._synth.name} refused {area.in_a_sentence}: {refusal}.")

    def _receives(self, key: str) -> bool:
        return self._synth.setting(f"receive_{key}", "receive_short").raw(self._settings) != 0

    def controllers_for(self, fields: Mapping[Field, int]) -> list[bytes]:
        each = [self._controllers.setting(field, raw) for field, raw in fields.items()]
        if self.channel is None or not (all(each) and self._receives("cc")):
            return []
        return [bytes([0xB0 | self.channel, *pair]) for pairs in each for pair in pairs]

    async def recall(self, slot: Area) -> None:
        if not self._receives("program"):
            raise UsageError(f"The {self._synth.name} is set to ignore program changes.")
        channel = await self.search() if self.channel is None else self.channel
        bank, program = divmod(slot.number - 1, PROGRAMS_IN_A_BANK)
        if self._synth.programs > PROGRAMS_IN_A_BANK:
            await self.link.send(bytes([0xB0 | channel, _BANK_HIGH, 0]))
            await self.link.send(bytes([0xB0 | channel, _BANK_LOW, bank]))
        await self.link.send(bytes([0xC0 | channel, program]), settle=_SELECT_SECONDS)

    def observe(self, message: bytes) -> Event | None:
        if message[0] >= 0xF0:
            return super().observe(message)
        if message[0] & 0x0F != self.channel:
            return None
        match message[0] >> 4, *message[1:]:
            case 0xC, program:
                # The bank is known only if it came with this very program change.
                bank, self._bank = self._bank, None
                bank = bank if self._synth.programs > PROGRAMS_IN_A_BANK else 0
                is_known = bank is not None and program < PROGRAMS_IN_A_BANK
                number = (bank or 0) * PROGRAMS_IN_A_BANK + program + 1
                return PresetSelected(number if is_known else None)
            case 0xB, cc, bank if cc == _BANK_LOW:
                self._bank = bank
            case 0xB, cc, value if self._playing:
                return self._moved(self._controllers.heard(cc, value, self._playing))
        return None

    def _moved(self, fields: Mapping[Field, int]) -> ValuesChanged | None:
        for field, raw in fields.items():
            field.write(self._playing, raw)
        moved = {at: self._playing[at] for field in fields for at in field.addresses}
        return ValuesChanged(moved) if moved else None
