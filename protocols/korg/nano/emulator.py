"""A nano controller on USB. Where the real one's conduct is unknown, it takes the harder way."""

from collections.abc import Sequence

from protocols.kit.emulator import EmulatedPorts, Emulator
from protocols.kit.parameters import Image


def _squeezed(data: bytearray) -> list[int]:
    sent: list[int] = []
    for index, byte in enumerate(data):
        if index % 7 == 0:
            sent.append(0)
        sent[index // 7 * 8] |= (byte > 127) << index % 7
        sent.append(byte % 128)
    return sent


def _spread(sent: list[int]) -> list[int]:
    return [b + 128 * (sent[i - i % 8] >> i % 8 - 1 & 1) for i, b in enumerate(sent) if i % 8]


def _block(image: Image) -> bytearray:
    return bytearray(image[at] for at in range(len(image)))


class NanoEmulator(Emulator):
    """A subclass gives the model's bytes in hex."""

    model: str
    member: str
    version = "00 00 01 00"
    channel_at = ("working", 0)
    recalls = True
    has_native_mode = False
    announces_stores = True

    def __init__(self, port: str, scenes: Sequence[Image], settings: Image | None = None) -> None:
        memory = {str(slot): _block(scene) for slot, scene in enumerate(scenes, 1)}
        memory["working"] = _block(scenes[0])
        super().__init__(memory | ({"globals": _block(settings)} if settings else {}))
        client, _, name = port.partition(":")
        self.ports = EmulatedPorts(client, (name,), (name,))
        self.scenes, self.active = len(scenes), 0
        self.is_native = self.is_worn_out = False

    @property
    def channel(self) -> int:
        block, at = self.channel_at
        return self.memory[block][at] % 16

    def press_scene(self) -> list[bytes]:
        return [self._frame(each) for each in self._switch_to((self.active + 1) % self.scenes)]

    def power_cycle(self) -> None:
        self._switch_to(0)
        self.is_native = False

    def receive(self, message: bytes) -> list[bytes]:
        about = [*bytes.fromhex(f"{self.member} {self.version}"), 0xF7]
        match list(message):
            case [0xF0, 0x7E, to, 6, 1, 0xF7] if to in (0x7F, self.channel):
                return [bytes([0xF0, 0x7E, self.channel, 6, 2, 0x42, *about])]
            case [0xF0, 0x42, 0x50, 0, echo, 0xF7]:
                return [bytes([0xF0, 0x42, 0x50, 1, self.channel, echo, *about])]
        header = self._frame([])[:-1]
        if not message.startswith(header):
            return []
        # The answers bear the channel that the message has just set.
        return [self._frame(each) for each in self._obey(self._open([*message[len(header) : -1]]))]

    def _frame(self, content: list[int]) -> bytes:
        header = bytes.fromhex(f"F0 42 4{self.channel:X} 00 01 {self.model}")
        return header + bytes([*(self._wrap(content) if content else ()), 0xF7])

    def _open(self, body: list[int]) -> list[int]:
        """The function and its data; empty if the frame is malformed."""
        match body:
            case [0x1F, 0x11 | 0x14 as function, scene]:
                return [function, scene]
            case [0x1F, 0x0E | 0x10 | 0x12 as function, 0]:
                return [function]
            case [0, 0, native]:
                return [0, native]
            case [0x7F, 0x7F, 2, high, low, *dump] if len(dump) == high * 128 + low:
                return dump
            case [0x7F, count, *dump] if len(dump) == count:
                return dump
        return []

    def _wrap(self, content: list[int]) -> list[int]:
        if len(content) <= 2:
            return [0x40, 0, content[1]] if content[0] == 1 else [0x5F, *content, 0][:3]
        count = len(content)
        return [0x7F, *([count] if count < 128 else [0x7F, 2, count >> 7, count % 128]), *content]

    def _switch_to(self, scene: int) -> list[list[int]]:
        self.active = scene
        self.memory["working"][:] = self.memory[str(scene + 1)]
        return [[0x4F, scene]] * (self.scenes > 1)

    def _obey(self, content: list[int]) -> list[list[int]]:
        block = self.memory.get("globals" if content[:1] in ([0x0E], [0x51]) else "working")
        match content:
            case [0x12] if self.has_native_mode:
                return [[0x42, self.is_native]]
            case [0, 0 | 1 as native] if self.has_native_mode:
                self.is_native = bool(native)
                return [[1, 2 + native]]
            case _ if self.is_native:
                return []
            case [0x10 | 0x0E as function] if block:
                return [[0x40 if function == 0x10 else 0x51, *_squeezed(block)]]
            case [0x40 | 0x51, *data] if block and len(data) == len(_squeezed(block)):
                block[:] = _spread(data)
                return [[0x23]]
            case [0x11, scene] if scene < self.scenes and not self.is_worn_out:
                self.memory[str(scene + 1)][:] = self.memory["working"]
                return [*self._switch_to(scene) * self.announces_stores, [0x21]]
            case [0x11, _]:
                return [[0x22]]
            case [0x14, _] if not self.recalls:
                return []
            case [0x14, scene] if scene < self.scenes:
                return [*self._switch_to(scene), [0x23]]
        return [[0x24]]


class StudioEmulator(NanoEmulator):
    """Every frame has a count, and a store is answered by one message only."""

    announces_stores = False

    def _open(self, body: list[int]) -> list[int]:
        is_sound = len(body) > 3 and body[0] + (body[1] << 7) + (body[2] << 14) == len(body) - 3
        return body[3:] if is_sound else []

    def _wrap(self, content: list[int]) -> list[int]:
        return [len(content) % 128, len(content) >> 7, 0, *content]
