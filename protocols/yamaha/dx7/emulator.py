"""A DX7 and its relatives, each as awkward as the real one."""

from protocols.kit.emulator import DIN_BYTE_SECONDS, EmulatedPorts, Emulator
from protocols.yamaha.dx7.demo import voices

_VOICE, _PACKED = 155, 128
# The widths of the values in each packed byte, low bits first, by their number in a single voice.
_OPERATOR = [
    *({n: 7} for n in range(11)),
    {11: 2, 12: 2}, {13: 3, 20: 4}, {14: 2, 15: 3}, {16: 7}, {17: 1, 18: 5}, {19: 7},
]  # fmt: skip
_BYTES = [
    *({21 * op + n: bits for n, bits in byte.items()} for op in range(6) for byte in _OPERATOR),
    *({n: 7} for n in range(126, 134)), {134: 5}, {135: 3, 136: 1},
    *({n: 7} for n in range(137, 141)), {141: 1, 142: 3, 143: 3},
    *({n: 7} for n in range(144, 155)),
]  # fmt: skip
_ANSWERS = {"tx7": (0, 9), "tx802": (0, 9), "dexed": (0, 9), "minidexed": (0,)}
_SLOTS = [str(n) for n in range(1, 33)]


def _unpacked(packed: bytes) -> bytearray:
    """A block of memory: the voice's values, and then what is left of each packed byte."""
    block = bytearray(_VOICE + _PACKED)
    for at, (byte, values) in enumerate(zip(packed, _BYTES, strict=True)):
        for number, bits in values.items():
            byte, block[number] = divmod(byte, 1 << bits)
        block[_VOICE + at] = byte
    return block


def _packed(block: bytearray) -> bytes:
    packed = bytearray(block[_VOICE:])
    for at, values in enumerate(_BYTES):
        for number, bits in reversed(values.items()):
            packed[at] = packed[at] << bits | block[number] % (1 << bits)
    return bytes(packed)


class Dx7Emulator(Emulator):
    """It is as its owner has prepared it. `power_on` gives a DX7's own start."""

    byte_seconds = DIN_BYTE_SECONDS

    def __init__(self, kind: str = "dx7", channel: int = 1) -> None:
        blocks = [bytearray(voice).ljust(_VOICE + _PACKED, b"\0") for voice in voices()]
        memory = {"working": blocks[0].copy(), **dict(zip(_SLOTS, blocks, strict=True))}
        super().__init__(memory | {"functions": bytearray(14), "additional": bytearray(1120)})
        self.ports = EmulatedPorts.single(f"Cable to {kind}")
        self.kind, self.channel = kind, channel - 1
        self.is_protected, self.has_sys_info = False, True
        self.operators_on = 0x3F
        self.block = 0
        """The half of a TX802's memory that the next bank goes to. Only the first is modelled."""
        self.display = ""

    def power_on(self) -> None:
        self.is_protected, self.has_sys_info = True, False

    def _dump(self, form: int, data: bytes) -> bytes:
        channel = 0 if self.kind == "dx7" else self.channel
        header = [0xF0, 0x43, channel, form, len(data) >> 7, len(data) & 0x7F]
        return bytes([*header, *data, -sum(data) & 0x7F, 0xF7])

    def _sent(self, form: int) -> list[bytes]:
        is_tx802 = self.kind == "tx802"
        if form == 0:
            voice = self._dump(0, bytes(self.memory["working"][:_VOICE]))
            return [self._dump(5, bytes(49)), voice] if is_tx802 else [voice]
        bank = self._dump(9, b"".join(_packed(self.memory[slot]) for slot in _SLOTS))
        block = bytes([0xF0, 0x43, 0x10 | self.channel, 0x19, 0x4D, 0, 0xF7])
        return (
            [block, self._dump(6, bytes(self.memory["additional"])), bank] if is_tx802 else [bank]
        )

    def send_by_hand(self, area_kind: str) -> list[bytes]:
        """Its owner selects the voice that is playing, or sends the bank."""
        can_send = self.has_sys_info and self.kind not in ("volca-fm", "minidexed")
        return self._sent(9 if area_kind == "slot" else 0) if can_send else []

    def select(self, slot: int) -> list[bytes]:
        self.memory["working"][:_VOICE] = self.memory[str(slot)][:_VOICE]
        return self._sent(0) if self.has_sys_info else [bytes([0xC0, slot - 1])]

    def edit_on_panel(self, number: int, value: int) -> list[bytes]:
        self.memory["working"][number] = value
        return [bytes([0xF0, 0x43, 0x10, number >> 7, number & 0x7F, value, 0xF7])]

    def receive(self, message: bytes) -> list[bytes]:
        if self.kind == "dx7" and message[0] == 0xC0 | self.channel and message[1] < 64:
            return self.select(message[1] % 32 + 1)[: self.has_sys_info]
        if len(message) < 5 or message[:2] != b"\xf0\x43" or not self.has_sys_info:
            return []
        sort, channel = divmod(message[2], 16)
        if self.kind != "dexed" and channel != (0 if self.kind == "volca-fm" else self.channel):
            return []
        match sort, *message[3:-1]:
            case (2, form) if form in _ANSWERS.get(self.kind, ()):
                return self._sent(form)
            case (1, group, number, value) if self.kind != "volca-fm":
                self._change(group, number, value)
            case (0, _, _, _, *_) if self.is_protected and self.kind == "dx7":
                self.display = "MEMORY PROTECTED"
            case (0, 0, _, _, *data, last) if len(data) == _VOICE:
                self._take_voice(bytes(data), last)
            case (0, 6, _, _, *data, _) if self.kind == "tx802" and len(data) == 1120:
                self.memory["additional"][:] = data
            case (0, 9, _, _, *data) if self.kind != "minidexed" and not self.block:
                self._take_bank(bytes(data))
        return []

    def _change(self, group: int, number: int, value: int) -> None:
        if group == 8 and self.kind == "dexed":
            group = 0
        if group < 2 and (number := 128 * group + number) < _VOICE:
            self.memory["working"][number] = value
        elif (group, number) == (1, _VOICE):
            self.operators_on = value
        elif group == 8 and 64 <= number <= 77:
            self.memory["functions"][number - 64] = value
        elif (group, number, self.kind) == (0x19, 0x4D, "tx802"):
            self.block = value

    def _take_voice(self, data: bytes, last: int) -> None:
        if self.kind in ("volca-fm", "dexed") or not (sum(data) + last) % 128:
            self.memory["working"][:_VOICE] = data
            self.operators_on = last & 0x3F if self.kind == "volca-fm" else 0x3F

    def _take_bank(self, data: bytes) -> None:
        is_sound = len(data) == 32 * _PACKED + 1 and not sum(data) % 128
        self.display = "MIDI RECEIVED" if is_sound else "MIDI CHECKSUM ERROR"
        # A DX7 stores a bank as it arrives, and tests it afterwards.
        if is_sound or self.kind in ("dx7", "volca-fm"):
            for slot, start in zip(
                _SLOTS, range(0, len(data) - _PACKED + 1, _PACKED), strict=False
            ):
                self.memory[slot][:] = _unpacked(data[start : start + _PACKED])
        if is_sound and self.kind == "dexed":
            self.select(1)
