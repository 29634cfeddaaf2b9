"""A MicroBrute on USB. Its second port is its MIDI interface, where it does not answer."""

from protocols.kit.emulator import EmulatedPorts, Emulator

_PREFIX = [0xF0, 0x00, 0x20, 0x6B, 0x05, 0x01]
_IDENTITY = bytes.fromhex("F0 7E 01 06 02 00 20 6B 04 00 02 01 01 00 03 02 F7")
_SETTINGS = {
    0x05: 0, 0x07: 0, 0x34: 1, 0x0F: 1, 0x2E: 0, 0x0B: 0, 0x0D: 0, 0x11: 2, 0x32: 0, 0x2C: 2,
    0x38: 4, 0x36: 3, 0x2A: 1, 0x3C: 0,
}  # fmt: skip
_NAMES = ("MicroBrute MIDI 1", "MicroBrute MIDI 2")


def _sequence(number: int) -> bytearray:
    bar = [35 + number, 0x7F, 47 + number, 35 + number, 42 + number, 0x7F, 45 + number, 47 + number]
    return bytearray(bar * number).ljust(64, b"\0")


class MicroBruteEmulator(Emulator):
    ports = EmulatedPorts("MicroBrute", _NAMES, _NAMES)

    def __init__(self) -> None:
        sequences = {f"sequence-{number:03}": _sequence(number) for number in range(1, 9)}
        super().__init__({"1": bytearray(_SETTINGS.get(at, 0) for at in range(128))} | sequences)

    def receive(self, message: bytes) -> list[bytes]:
        if message == bytes.fromhex("F0 7E 7F 06 01 F7"):
            return [_IDENTITY]
        if list(message[:6]) == _PREFIX and (body := self._obey(list(message[7:-1]))):
            return [bytes([*message[:7], *body, 0xF7])]
        return []

    def _obey(self, body: list[int]) -> list[int]:
        match body:
            case [0x00, asked] if asked - 1 in _SETTINGS:
                value = self.memory["1"][asked - 1]
                return [0x01, asked - 1, value, value // 2, *[0] * 6, value % 2]
            case [0x01, code, value]:
                # Whatever the code, and so also those that calibrate the wheels.
                self.memory["1"][code] = value
            case [0x03, 0x3B, index, 0 | 32 as offset, 32] if index < 8:
                steps = self.memory[f"sequence-{index + 1:03}"][offset : offset + 32]
                return [0x23, 0x3A, index, offset, 32, *steps]
            case [0x23, 0x3A, index, 0 | 32 as offset, used, *half] if index < 8 and half[31:]:
                # A full first half leaves the second as it was.
                end = offset + 32 if used >= 32 else 64
                steps = bytearray(half[:used]).ljust(end - offset, b"\0")
                self.memory[f"sequence-{index + 1:03}"][offset:end] = steps
        return []
