"""A unit that keeps its values by memory and address."""

from collections.abc import Mapping, Sequence

from protocols.kit.emulator import EmulatedPorts, Emulator
from protocols.kit.parameters import Image, Layout
from protocols.kit.values import Value

Body = list[int]
ACK = [0x1C, 0x00]
_PREFIX = bytes.fromhex("F0 00 20 6B 7F 42")
_FIRST_ITEMS = {0x00: 0, 0x30: 128, 0x40: 256}


def framed(*bodies: Body) -> list[bytes]:
    return [_PREFIX + bytes([*body, 0xF7]) for body in bodies]


def content(layout: Layout, values: Mapping[str, Value] | None = None) -> Image:
    return dict(sorted(layout.build(values).items()))


def presets(layout: Layout, count: int) -> dict[str, Image]:
    """Slots whose pads play other notes."""
    return {
        str(slot): content(layout, {f"pad{n}.note": 34 + slot + n for n in range(1, 17)})
        for slot in range(1, count + 1)
    }


class DirectEmulator(Emulator):
    """It speaks v2. What it does not know gets no answer."""

    reply_delay = 0.0005
    acknowledges = False
    answer_seconds = 0.0
    """How long it takes over each answer."""
    most_waiting = 1
    """Further answers are dropped, where they take time."""

    def __init__(
        self,
        ports: EmulatedPorts,
        identity: str,
        contents: Mapping[str, Image],
        memories: Mapping[int, Sequence[str]] | None = None,
    ) -> None:
        """`identity` is what follows the maker in its reply; `memories` has the blocks of each."""
        super().__init__({name: bytearray(held.values()) for name, held in contents.items()})
        self.ports, self._identity = ports, identity
        self._memories = memories or {0: list(contents)}
        self._places = {
            name: dict(zip(held, range(len(held)), strict=True)) for name, held in contents.items()
        }
        self._saved = self.snapshot()
        self._busy_until = 0.0

    def value(self, block: str, at: int) -> int:
        return self.memory[block][self._places[block][at]]

    def lose_power(self) -> None:
        for name, saved in self._saved.items():
            self.memory[name][:] = saved

    def receive(self, message: bytes) -> list[bytes]:
        if message == b"\xf0\x7e\x7f\x06\x01\xf7":
            return [bytes.fromhex(f"F0 7E 7F 06 02 00 20 6B {self._identity} F7")]
        replies = self._obey(list(message[6:-1])) if message.startswith(_PREFIX) else []
        return framed(*replies) if replies and self._has_room() else []

    def _has_room(self) -> bool:
        if not self.answer_seconds:
            return True
        backlog = self._busy_until - (now := self.clock())
        # A cable with another clock may have been plugged in.
        self.backlog_seconds = backlog if 0 < backlog < 1 else 0.0
        if self.backlog_seconds > (self.most_waiting - 0.5) * self.answer_seconds:
            return False
        self._busy_until = now + self.backlog_seconds + self.answer_seconds
        return True

    def _cell(self, memory: int, at: int) -> tuple[bytearray, int] | None:
        for name in self._memories.get(memory, ()):
            if at in self._places[name]:
                return self.memory[name], self._places[name][at]
        return None

    def _obey(self, body: Body) -> list[Body]:
        if len(body) < 4 or body[0] & 0xF0 not in _FIRST_ITEMS:
            return []
        verb, memory, param, item, *data = body
        cell = self._cell(memory, (_FIRST_ITEMS[verb & 0xF0] + item) * 128 + param)
        answer = self._serve(verb & 0x0F, *cell, data) if cell else None
        if answer is None:
            return []
        return [[verb + 1, memory, param, item, *answer], *[ACK] * self.acknowledges]

    def _serve(self, verb: int, block: bytearray, index: int, data: Body) -> Body | None:
        """What follows the address in its answer."""
        match verb, data:
            case 1, []:
                return [block[index]]
            case 2, [value]:
                block[index] = value
        return None


class V3Emulator(DirectEmulator):
    """A preset's writes are taken to last only once they are stored."""

    def __init__(
        self, ports: EmulatedPorts, identity: str, slots: Mapping[str, Image], settings: Image
    ) -> None:
        contents = {**slots, "globals": dict(enumerate(settings.values()))}
        super().__init__(
            ports, identity, contents, {memory: [name] for memory, name in enumerate(contents, 3)}
        )

    def _obey(self, body: Body) -> list[Body]:
        match body:
            case [0x20, memory, 0x40, low, high] if cell := self._cell(memory, low + 128 * high):
                return [[0x21, *body[1:], cell[0][cell[1]]]]
            case [0x21, memory, 0x40, low, high, v] if cell := self._cell(memory, low + 128 * high):
                cell[0][cell[1]] = v
            case [0x06, memory] if memory in self._memories:
                (name,) = self._memories[memory]
                self._saved[name] = bytes(self.memory[name])
        return []
