"""A reface DX on USB."""

from protocols.kit.emulator import EmulatedPorts, Emulator
from protocols.yamaha.reface import demo
from protocols.yamaha.reface.parameters import VOICE

_BLOCKS = {(0x30, 0): slice(0, 38)} | {(0x31, n): slice(38 + 28 * n, 66 + 28 * n) for n in range(4)}
_INIT_VOICE = bytes(byte for _, byte in sorted(VOICE.build().items()))
_SYSTEM = bytes.fromhex("00 10 00 04 00 00 01 40 00 78 20 00 01 01 01").ljust(32, b"\0")
_WIDE_SETTINGS = {2: 4, 8: 2}
_ALGORITHM_CC = 80
_CCS = {
    first + step: 38 + 28 * n + 0x12 + step
    for n, first in enumerate((85, 102, 108, 114))
    for step in range(6)
}
_SENSING, _CLOCK = b"\xfe", b"\xf8"


def _block(address: list[int], data: bytes | bytearray = b"") -> bytes:
    body = [5, *address, *data]
    return bytes([0xF0, 0x43, 0, 0x7F, 0x1C, 0, len(body), *body, -sum(body) & 0x7F, 0xF7])


class RefaceEmulator(Emulator):
    ports = EmulatedPorts.single("reface DX")
    reply_delay = 0.003

    def __init__(self, can_store: bool = True) -> None:
        """The sources differ on whether a unit stores a voice that is addressed to a slot."""
        super().__init__(
            {"working": demo.voice(0), "globals": bytearray(_SYSTEM)}
            | {str(n + 1): demo.voice(n) for n in range(32)}
        )
        self.can_store, self.notes_cut = can_store, 0
        self._arriving: tuple[list[int], bytearray] | None = None
        self._loaded_at = 0.0

    def turn(self, control: int, value: int) -> list[bytes]:
        """Move a slider of the FM section; returns what the unit sends."""
        self._control(control, value)
        return self._say(0xB0, control, value) if self.memory["globals"][0x0E] else []

    def select(self, slot: int) -> list[bytes]:
        """Choose a voice on the panel."""
        self._load(slot - 1)
        return self._say(0xC0, slot - 1)

    def _say(self, status: int, *data: int) -> list[bytes]:
        channel = self.memory["globals"][0]
        return [bytes([status + channel, *data])] if channel < 16 else []

    def _control(self, control: int, value: int) -> None:
        if control == _ALGORITHM_CC:
            self.memory["working"][0x10] = value * 12 // 128
        elif control in _CCS:
            top = (127, 127, 1, 1, 31, 99)[(_CCS[control] - 38) % 28 - 0x12]
            self.memory["working"][_CCS[control]] = min(value, top)

    def _load(self, program: int) -> None:
        """It takes up to 318 ms. Most take less here, so that the demo stays quick."""
        self.memory["working"][:] = self.memory[str(program + 1)]
        self._loaded_at = self.clock() + (0.318 if program == 31 else 0.02)

    def receive(self, message: bytes) -> list[bytes]:
        self.backlog_seconds = max(0.0, self._loaded_at - self.clock())
        replies, system = [], self.memory["globals"]
        match list(message):
            case [0xF0, 0x7E, device, 6, 1, 0xF7] if device < 16:
                return [bytes.fromhex("F0 7E 7F 06 02 43 00 41 53 06 03 00 00 7F F7")]
            case [0xF0, 0x43, kind, 0x7F, 0x1C, 0, size, 5, *body, check, 0xF7] if kind < 0x10:
                if size == len(body) + 1 >= 4 and (5 + sum(body) + check) % 128 == 0:
                    self._take_block(body[:3], body[3:])
            case [0xF0, 0x43, kind, 0x7F, 0x1C, 5, high, middle, low, *data, 0xF7]:
                replies = self._obey(kind >> 4, [high, middle, low], data)
            case [status, *data] if status < 0xF0 and system[1] in (16, status & 0x0F):
                if status >> 4 == 0xC and data[0] < 32:
                    self._load(data[0])
                elif status >> 4 == 0xB and system[0x0E]:
                    self._control(*data)
        return [_SENSING, replies[0], _CLOCK, *replies[1:]] if replies else []

    def _take_block(self, address: list[int], data: list[int]) -> None:
        """Outside a header and footer it is ignored. Between them, what is missing is reset."""
        span = _BLOCKS.get((address[0], address[1]))
        if address[0] == 0x0E:
            self._arriving = address[1:], bytearray(_INIT_VOICE)
        elif self._arriving and address[0] == 0x0F:
            (place, voice), self._arriving = self._arriving, None
            if place == address[1:] == [0x0F, 0]:
                self.memory["working"][:] = voice
                self.notes_cut += 1
            elif place == address[1:] and place[0] == 0 and place[1] < 32 and self.can_store:
                self.memory[str(place[1] + 1)][:] = voice
        elif self._arriving and span and len(data) == span.stop - span.start:
            self._arriving[1][span] = data

    def _obey(self, kind: int, address: list[int], data: list[int]) -> list[bytes]:
        working = self.memory["working"]
        if kind == 2 and address == [0x0E, 0x0F, 0]:
            blocks = (_block([*start, 0], working[span]) for start, span in _BLOCKS.items())
            return [_block(address), *blocks, _block([0x0F, 0x0F, 0])]
        if address[:2] == [0, 0]:
            block, size = memoryview(self.memory["globals"]), _WIDE_SETTINGS.get(address[2], 1)
        else:
            block, size = memoryview(working)[_BLOCKS.get((address[0], address[1]), slice(0))], 1
        value = block[address[2] : address[2] + size]
        if kind == 1 and len(data) == len(value) == size:
            value[:] = bytes(data)
        if kind == 2 and address == [0, 0, 0]:
            return [_block(address, bytes(block))]
        answer = bytes([0xF0, 0x43, 0x10, 0x7F, 0x1C, 5, *address, *value, 0xF7])
        return [answer] if kind == 3 and len(value) else []
