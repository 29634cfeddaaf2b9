"""A unit that takes DX7 voices."""

from protocols.kit.emulator import EmulatedPorts, Emulator
from protocols.kit.parameters import bytes_of
from protocols.yamaha.dx7 import packing
from protocols.yamaha.dx7.parameters import VOICE


def _dump(form: int, data: bytes) -> bytes:
    return bytes([0xF0, 0x43, 0, form, *divmod(len(data), 128), *data, -sum(data) % 128, 0xF7])


class Dx7Emulator(Emulator):
    ports = EmulatedPorts.single("Dexed")

    def __init__(self) -> None:
        voices = {str(n): VOICE.build({"algorithm": n}) for n in range(1, 33)}
        named = {"working": voices["1"], **voices}
        super().__init__({k: bytearray(bytes_of(v, sorted(v))) for k, v in named.items()})

    def receive(self, message: bytes) -> list[bytes]:
        slots = [self.memory[str(n)] for n in range(1, 33)]
        match list(message):
            case [0xF0, 0x43, 0x20, 0, 0xF7]:
                return [_dump(0, bytes(self.memory["working"][:155]))]
            case [0xF0, 0x43, 0x20, 9, 0xF7]:
                return [_dump(9, b"".join(packing.pack(dict(enumerate(s))) for s in slots))]
            case [0xF0, 0x43, 0, 0, _, _, *data, _, 0xF7] if len(data) == 155:
                self.memory["working"][:155] = data
            case [0xF0, 0x43, 0, 9, _, _, *data, _, 0xF7] if len(data) == 4096:
                for slot, voice in zip(slots, packing.unpack(bytes(data)), strict=True):
                    slot[:] = voice.values()
        return []
