"""Reading and writing a nano controller. Stored scenes are reached through the working one."""

from collections.abc import Collection

from protocols.kit.areas import Area
from protocols.kit.driver import Detail, Event, Identity, Link, PresetSelected
from protocols.kit.errors import DeviceError, NoReplyError, UsageError, VerifyError
from protocols.kit.packing import unpack
from protocols.kit.parameters import Image, bytes_of, image_of
from protocols.korg.driver import KorgDriver
from protocols.korg.frames import ACK, NAK, READ_GLOBALS, READ_WORKING
from protocols.korg.nano import frames
from protocols.korg.nano.frames import Frame, Nano


class NanoDriver(KorgDriver):
    def __init__(self, nano: Nano, link: Link, identity: Identity) -> None:
        super().__init__(nano.header, link, identity)
        self._nano, self._framing = nano, nano.framing
        self._last_read: Image = {}
        self._may_be_native = nano.has_native_mode

    def _function(self, body: bytes) -> int | None:
        return frame.function if (frame := self._framing.frame(body)) else None

    async def open(self) -> None:
        """`observe` tells of the mode; the search only waits until that answer has come."""
        if self._nano.has_native_mode:
            await self.link.tell(await self.framed(self._framing.body(Frame(frames.ASK_MODE))))
            await self.search()

    async def _refuse_if_native(self) -> None:
        """Nobody knows what a unit makes of a dump in native mode."""
        if self._may_be_native:
            request = self._framing.body(Frame(frames.ASK_MODE))
            answer = await self.exchange(request, lambda b: self._function(b) == frames.MODE)
            self._may_be_native = answer[-1] != 0
        if self._may_be_native:
            raise DeviceError(
                f"The {self._nano.name} is in native mode: another program drives it, and its "
                "scenes are bypassed. Close that program, then unplug the unit and plug it in."
            )

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        request = Frame(READ_GLOBALS if area.kind == "globals" else READ_WORKING)
        try:
            answer = await self.exchange(
                self._framing.body(request),
                lambda body: (
                    self._nano.is_whole_dump(area.kind, body) or self._function(body) == NAK
                ),
            )
        except NoReplyError:
            await self._refuse_if_native()
            raise
        frame = self._framing.frame(answer)
        if frame is None or frame.function == NAK:
            await self._refuse_if_native()
            raise DeviceError(f"The {self._nano.name} refused to send its {area.label} (NAK).")
        image = image_of(unpack(frame.data))
        if area.kind == "working":
            self._last_read = dict(image)
        return image

    def check(self, area: Area, image: Image, changed: Collection[int]) -> None:
        if area.layout.addresses - image.keys():
            raise UsageError(f"A {self._nano.name} takes its {area.label} only whole.")

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        size, (kind, channel_at) = len(area.layout.addresses), self._nano.channel_at
        if len(image) < size:
            # Only the mark before a recall comes alone, just after a read.
            image = (self._last_read or await self.read(area)) | image
        dump = self._nano.dump(area.kind, bytes_of(image, range(size)))
        try:
            await self._order(dump, f"take its {area.label}", ACK)
        finally:
            if area.kind == kind and image[channel_at] != self.channel:
                self.channel = None

    async def recall(self, slot: Area) -> None:
        if not self._nano.recalls:
            raise UsageError(f"A {self._nano.name} has no recall command.")
        # Of a Studio model it is only known that something answers.
        is_studio = isinstance(self._framing, frames.Counted)
        answers = (ACK, frames.SCENE_CHANGED, frames.WRITTEN) if is_studio else (ACK,)
        request = self._framing.body(Frame(frames.RECALL, bytes([slot.number - 1])))
        try:
            await self._order(request, f"recall {slot.label}", *answers)
        finally:
            self._note_other_scene()

    async def store(self, slot: Area) -> None:
        request = self._framing.body(Frame(frames.STORE, bytes([slot.number - 1])))
        await self._order(request, f"store {slot.label}", frames.WRITTEN)

    async def _order(self, body: bytes, what: str, *done: int) -> None:
        await self._refuse_if_native()
        failures: dict[int | None, str] = {NAK: "NAK", frames.WRITE_ERROR: "Write error"}
        answer = await self.exchange(
            body, lambda answer: self._function(answer) in (*done, *failures), changes=True
        )
        if failure := failures.get(self._function(answer)):
            raise VerifyError(f"The {self._nano.name} did not {what}: it answered {failure}.")

    def _note_other_scene(self) -> None:
        if self._nano.channel_at[0] == "working":
            self.channel = None

    def observe(self, message: bytes) -> Event | None:
        frame = self._framing.frame(self._nano.header.body_of(message) or b"")
        if frame is None or len(frame.data) != 1:
            return super().observe(message)
        if frame.function == frames.SCENE_CHANGED:
            self._note_other_scene()
            return PresetSelected(frame.data[0] + 1)
        if frame.function in (frames.MODE, frames.MODE_SET) and self._nano.has_native_mode:
            self._may_be_native = bool(frame.data[0] & 1)
            native = "native: another program drives it, and nothing is written"
            return Detail("Mode", native if self._may_be_native else "normal")
        return None
