"""An Arturia controller that keeps one byte for each (item, param)."""

from collections.abc import Collection, Mapping, Sequence

from protocols.emulator import EmulatedPorts, Emulator

_PREFIX = [0xF0, 0x00, 0x20, 0x6B, 0x7F, 0x42]
Content = Mapping[int, int]
"""Bytes by `item * 256 + param`."""


class ArturiaEmulator(Emulator):
    reply_delay = 0.0005

    def __init__(
        self,
        client: str,
        identity: bytes,
        memories: Sequence[Content],
        settings: Content,
        read_only: Collection[int] = (),
    ) -> None:
        """`identity` is the member and version bytes of the identity reply."""
        self.ports = EmulatedPorts.single(client)
        self._identity = identity
        self._read_only = read_only
        self._places = {
            divmod(key, 256): (area, index)
            for area, content in (("working", memories[0]), ("globals", settings))
            for index, key in enumerate(sorted(content))
        }
        contents = {"working": memories[0], "globals": settings}
        contents |= {str(number): memory for number, memory in enumerate(memories, 1)}
        super().__init__(
            {name: bytearray(held[key] for key in sorted(held)) for name, held in contents.items()}
        )

    def value(self, item: int, param: int, memory: int | None = None) -> int:
        area, index = self._places[item, param]
        return self.memory[area if memory is None else str(memory)][index]

    def select(self, memory: int) -> list[bytes]:
        """Choose a memory on the panel; returns what the unit sends."""
        self.memory["working"][:] = self.memory[str(memory)]
        return [bytes([*_PREFIX, 0x1B, memory - 1, 0xF7])]

    def press(self, item: int) -> list[bytes]:
        """Press and release a button on the panel; returns what the unit sends."""
        return [bytes([*_PREFIX, 2, 0, 0, item, state, 0xF7]) for state in (0x7F, 0)]

    def receive(self, message: bytes) -> list[bytes]:
        if message == b"\xf0\x7e\x7f\x06\x01\xf7":
            return [bytes.fromhex("F0 7E 00 06 02 00 20 6B 02 00") + self._identity + b"\xf7"]
        match list(message[6:-1]) if list(message[:6]) == _PREFIX else []:
            case [1, 0, param, item] if (item, param) in self._places:
                return [bytes([*_PREFIX, 2, 0, param, item, self.value(item, param), 0xF7])]
            case [2, 0, param, item, value] if (item, param) in self._places:
                area, index = self._places[item, param]
                self.memory[area][index] = value
            case [5, memory] if str(memory) in self.memory:
                self.select(memory)
            case [6, memory] if str(memory) in self.memory and memory not in self._read_only:
                self.memory[str(memory)][:] = self.memory["working"]
        return []
