"""The KeyLab mkII in three sizes: ten user presets behind one edit buffer."""

from collections.abc import Collection
from dataclasses import replace

from protocols.arturia import frames
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.emulator import Body, DirectEmulator, content, presets
from protocols.arturia.direct.family import UNPROVEN, direct_model
from protocols.arturia.direct.messages import DirectMessages, event
from protocols.arturia.direct.wire import V2
from protocols.arturia.keylab_mk2.files import SCAN, TEMPLATE
from protocols.arturia.keylab_mk2.parameters import GLOBALS, PRESET
from protocols.kit.areas import Area
from protocols.kit.driver import Event, PresetSelected
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.files import Does, Effect, Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Image
from protocols.kit.values import Text

_MODE_CHANGED = [frames.VALUE, 0, 0, 0x15]
_NAME = PRESET.by_id["name"].field


class KeyLabDriver(DirectDriver):
    before_store_seconds = 0.02

    async def _leave(self, area: Area) -> None:
        """Until another preset is touched, the buffer answers for this one, whatever it holds."""
        if area.slot is not None:
            await self._ask(self.wire.memories[area.number - 2], [_NAME.address])

    async def read(self, area: Area, wanted: Collection[int] | None = None) -> Image:
        await self._leave(area)
        return await super().read(area, wanted)

    async def write(self, area: Area, image: Image, changed: Collection[int]) -> None:
        await self._leave(area)
        await super().write(area, image, changed)

    def observe(self, message: bytes) -> Event | None:
        return PresetSelected(None) if frames.body(message)[:-1] == _MODE_CHANGED else None


class KeyLabMessages(DirectMessages):
    def _own(self, body: list[int]) -> Meaning | None:
        return event("the mode changed") if body[:-1] == _MODE_CHANGED else None

    def on_own_port(self, message: bytes) -> Meaning | None:
        """Even a question about a preset loads it into the buffer."""
        if frames.body(message)[:1] == [frames.RECALL]:
            return Meaning(text="switch to another mode", effects=[Effect(Does.RECALL)])
        meaning = self.decode(message)
        named = meaning and (meaning.dump or meaning.asks)
        if not (meaning and named and named.slot):
            return super().on_own_port(message)
        writes = [Effect(Does.WRITE, "slot", named.slot)] * bool(meaning.dump)
        return replace(meaning, effects=[Effect(Does.RECALL, "slot", named.slot), *writes])


class KeyLabEmulator(DirectEmulator):
    """Any access to a preset loads it. After a store, the buffer falls back to the old values."""

    lost_write = 40
    """One write in so many is lost."""

    def __init__(self, keys: int = 49) -> None:
        client, slots = f"KeyLab mkII {keys}", presets(PRESET, 10)
        for slot, image in slots.items():
            _NAME.write(image, PRESET.by_id["name"].parse(f"User {slot}"))
        names, member = (f"{client} MIDI", f"{client} DAW"), {49: 62, 61: 64, 88: 68}[keys]
        contents = {"working": slots["1"], "globals": content(GLOBALS), **slots}
        memories = {0: ["working", "globals"]} | {memory: ["working"] for memory in range(3, 13)}
        identity = f"02 00 05 {member} 54 01 03 01"
        super().__init__(EmulatedPorts(client, names, names), identity, contents, memories)
        texts = (p.field for p in PRESET if isinstance(p.type, Text))
        self._lengths = {self._places["working"][text.address]: text.size for text in texts}
        self._loaded, self._writes = 3, 0

    def ignore(self, message: bytes) -> list[bytes]:
        return self.receive(message) if len(message) in (6, 11) else []

    def _obey(self, body: Body) -> list[Body]:
        if len(body) > 1 and body[0] != frames.RECALL and 3 <= body[1] <= 12:
            buffer, slot = self.memory["working"], self.memory[str(body[1] - 2)]
            if body[1] != self._loaded:
                buffer[:], self._loaded = slot, body[1]
            if body[0] == frames.STORE:
                slot[:], buffer[:] = bytes(buffer), bytes(slot)
        return super()._obey(body)

    def _serve(self, verb: int, block: bytearray, index: int, data: Body) -> Body | None:
        self._writes += bool(data)
        if data and self._writes % self.lost_write == 0:
            return None
        length = self._lengths.get(index, 0) if block is self.memory["working"] else 0
        if not length:
            return super()._serve(verb, block, index, data)
        if verb == 4:
            text = bytes(data).partition(b"\0")[0][:length]
            block[index : index + length] = text.ljust(length, b"\0")
        return [*block[index : index + length].partition(b"\0")[0], 0] if verb == 3 else None


KEYLAB_MK2 = direct_model(
    V2(PRESET, GLOBALS, range(3, 13), store_seconds=0.1),
    members=["05 62", "05 64", "05 68"],
    version_parts=4,
    emulator=KeyLabEmulator,
    driver=KeyLabDriver,
    messages=KeyLabMessages,
    gap=0.005,
    timeout=0.25,
    read_by_recall=True,
    survival="",
    globals_survival=UNPROVEN,
    formats=(TEMPLATE, SCAN),
    summary="pad?.note",
    panels={tab: in_rows(27, 9) for tab in ("Knobs", "Faders", "Select")}
    | {"Pads": in_rows(16, 4)},
    rules="KEYLAB",
    not_backed_up="the chord memories, and the Analog Lab and DAW presets",
    caveats=(
        "Slots 1-10 are User 1-10. Reading one replaces the working preset, which is put back; "
        "choose your preset again on the panel before you store there.",
        "Knobs, faders and select buttons 10-18 are bank 2, and 19-27 bank 3.",
        "The green and the blue of a colour may be the other way round.",
    ),
)
