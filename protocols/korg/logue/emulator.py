"""A minilogue, a monologue or an xd, on USB or behind a DIN interface."""

from protocols.kit.emulator import DIN_BYTE_SECONDS, EmulatedPorts, Emulator
from protocols.kit.packing import pack, packed_size, unpack
from protocols.kit.parameters import Parameter, image_of
from protocols.kit.values import Scale
from protocols.korg.logue import demo
from protocols.korg.logue.synth import Logue

_DONE, _LOAD_ERROR, _FORMAT_ERROR = 0x23, 0x24, 0x26


class LogueEmulator(Emulator):
    reply_delay = 0.005

    def __init__(self, synth: Logue) -> None:
        programs = demo.programs(synth)
        super().__init__(
            {
                "working": bytearray(programs[0]),
                "globals": bytearray(synth.settings.build().values()),
                **{str(n): bytearray(program) for n, program in enumerate(programs, 1)},
            }
        )
        # The first cable leads to the DIN sockets.
        cables = (f"{synth.name} MIDI 1", f"{synth.name} MIDI 2")
        self.ports = EmulatedPorts(synth.name, cables, cables, request=1, reply=1)
        self.has_user_units = synth.is_xd
        self._synth, self._bank, self._low_bits = synth, 0, 0
        self._load(programs[0])

    def behind_an_interface(self) -> "LogueEmulator":
        self.ports, self.byte_seconds = EmulatedPorts.single("USB Interface"), DIN_BYTE_SECONDS
        return self

    def _setting(self, *keys: str) -> int:
        return self.memory["globals"][self._synth.setting(*keys).field.address]

    def turn(self, name: str, raw: int) -> list[bytes]:
        """Move a knob or a switch on the panel; returns what the unit sends."""
        parameter = self._synth.program.by_id[name]
        self._put(parameter, raw)
        scale = parameter.type
        assert isinstance(scale, Scale)
        if parameter.cc is None or not self._setting("send_cc", "send_short"):
            return []
        if len(scale.raws) > 128:
            pairs = [(63, raw % 8)] * self._synth.is_xd + [(parameter.cc, min(127, raw // 8))]
        else:
            pairs = [(parameter.cc, round(127 * scale.raws.index(raw) / (len(scale.raws) - 1)))]
        return [bytes([0xB0 + self._setting("midi_channel"), *pair]) for pair in pairs]

    def select(self, number: int) -> list[bytes]:
        """Choose a program on the panel."""
        self._load(self.memory[str(number)])
        channel, (bank, program) = self._setting("midi_channel"), divmod(number - 1, 100)
        banks = [bytes([0xB0 + channel, 0, 0]), bytes([0xB0 + channel, 32, bank])]
        sent = [*banks * (self._synth.programs > 100), bytes([0xC0 + channel, program])]
        return sent * self._setting("send_program", "send_short")

    def _put(self, parameter: Parameter, raw: int) -> None:
        image = image_of(self.memory["working"])
        parameter.field.write(image, raw)
        self.memory["working"][:] = image.values()

    def _load(self, program: bytes | bytearray) -> None:
        working = self.memory["working"]
        working[:] = program
        if self._synth.is_xd and working[160:164] == b"SEQD":
            working[160:164] = b"SQ\xff\xff"

    def receive(self, message: bytes) -> list[bytes]:
        channel, code = self._setting("midi_channel"), self._synth.code
        if self.byte_seconds and self._setting("midi_route"):
            return []
        who = [code, 1, 0, 0, 2 if self._synth.is_xd else 1, 0, 21, 0, 0xF7]
        match list(message):
            case [0xF0, 0x7E, device, 6, 1, 0xF7] if device in (0x7F, channel):
                return [bytes([0xF0, 0x7E, channel, 6, 2, 0x42, *who])]
            case [0xF0, 0x42, 0x50, 0, echo, 0xF7]:
                return [bytes([0xF0, 0x42, 0x50, 1, channel, echo, *who])]
            case [0xF0, 0x42, to, 0, 1, model, *body, 0xF7] if (to, model) == (
                0x30 + channel,
                code,
            ):
                return [message[:6] + bytes([*a, 0xF7]) for a in [self._obey(body)] if a]
            case [status, cc, value] if status == 0xB0 + channel:
                self._control(cc, value)
            case [status, program] if status == 0xC0 + channel and program < 100:
                chosen = self.memory.get(str(100 * self._bank + program + 1))
                if chosen and self._setting("receive_program", "receive_short"):
                    self._load(chosen)
        return []

    def _control(self, cc: int, value: int) -> None:
        if cc == 32 and self._synth.programs > 100:
            self._bank = value
        elif cc == 63 and self._synth.is_xd:
            self._low_bits = value % 8
        elif self._setting("receive_cc", "receive_short"):
            for parameter in (p for p in self._synth.program if p.cc == cc):
                mode, raw = self._synth.chosen_by.get(parameter.id, ("", 0))
                if not mode or self.memory["working"][self._address(mode)] == raw:
                    self._put(parameter, self._received(parameter, value))
            self._low_bits = 0

    def _address(self, name: str) -> int:
        return self._synth.program.by_id[name].field.address

    def _received(self, parameter: Parameter, value: int) -> int:
        scale = parameter.type
        assert isinstance(scale, Scale)
        if len(scale.raws) > 128:
            return 8 * value + self._low_bits
        # As Korg's receive tables have them, against its other tables.
        if parameter.cc in self._synth.doubtful_ccs:
            return int(value < 64) if self._synth.is_xd else (0, 2, 1)[value * 3 // 128]
        return scale.raws[value * len(scale.raws) // 128]

    def _obey(self, body: list[int]) -> list[int]:
        match body:
            case [0x10]:
                return [0x40, *pack(bytes(self.memory["working"]))]
            case [0x0E]:
                return [0x51, *pack(bytes(self.memory["globals"]))]
            case [0x1C, low, high, *padding] if padding in ([], [0]):
                index = low + 128 * high
                index = min(index, self._synth.programs - 1) if self._synth.is_xd else index
                held = self.memory.get(str(index + 1))
                return (
                    [0x4C, index % 128, index // 128, *pack(bytes(held))] if held else [_LOAD_ERROR]
                )
            case [0x40, *data]:
                return [self._take("working", bytes(data))]
            case [0x51, *data]:
                return [self._take("globals", bytes(data))]
            case [0x4C, low, high, *data]:
                return [self._take(str(low + 128 * high + 1), bytes(data))]
            case [0x1B | 0x1D, *_] if self._synth.is_xd:
                self.has_user_units = False
                return [_DONE]
        return []

    def _take(self, name: str, packed: bytes) -> int:
        if name not in self.memory:
            return _LOAD_ERROR
        if len(packed) != packed_size(len(self.memory[name])):
            return _FORMAT_ERROR
        data = unpack(packed)
        is_marked = data.startswith(b"PROG") and data.startswith((b"PREDSEQD", b"PREDSQ"), 156)
        if self._synth.is_xd and name != "globals" and not is_marked:
            return _LOAD_ERROR
        if name == "working":
            self._load(data)
        else:
            self.memory[name][:] = data
        return _DONE
