"""An Akai controller. Each model spells its own frames out, in hex."""

from collections.abc import Sequence

from protocols.kit.emulator import Emulator
from protocols.kit.parameters import Layout, bytes_of
from protocols.kit.values import Value

SERIAL = b"DEMO00000000001".hex()
_NAMES = ("Default", "Drums", "Keys", "Bass", "Live", "Studio", "Mixer", "Spare")


def _demo_program(layout: Layout, index: int) -> bytearray:
    """The first has the defaults, and each other its own notes, knobs and arpeggio."""
    values: dict[str, Value] = {}
    if index:
        name = _NAMES[index] if index < len(_NAMES) else f"Set {index + 1}"
        values = {"name": name, "arp.mode": index % 6, "arp.tempo": 120 + 4 * index}
        values |= {f"pad{n}.note": 35 + n + 2 * index for n in range(1, 49)}
        values |= {f"knob{n}.cc": 102 + (n + index - 2) % 18 for n in range(1, 19)}
    image = dict.fromkeys(layout.addresses, 0)
    image |= layout.build({key: value for key, value in values.items() if key in layout.by_id})
    return bytearray(bytes_of(image, sorted(image)))


class AkaiEmulator(Emulator):
    layout: Layout
    programs: int
    has_working_copy = False
    identity: str
    """From the model byte on."""
    identity_dev: int | None = 0
    """None where it is that of the request."""
    devs: Sequence[int] = (0x7F,)
    """Those that it listens to."""
    read: str
    write: str
    select = ""
    """These three run from the model byte to the length."""
    reply: str
    """From F0 to the length."""
    active: tuple[str, str] | None = None
    """The question from the model byte on, and the answer from F0 to the length."""

    def __init__(self) -> None:
        memory = {str(n + 1): _demo_program(self.layout, n) for n in range(self.programs)}
        working = {"working": bytearray(memory["1"])} if self.has_working_copy else {}
        super().__init__(memory | working)
        self.selected = 1
        self.is_hung = False
        """It then answers nothing more."""

    def receive(self, message: bytes) -> list[bytes]:
        match list(message):
            case _ if self.is_hung:
                return []
            case [0xF0, 0x7E, 0x00 | 0x7F as dev, 0x06, 0x01, 0xF7]:
                dev = dev if self.identity_dev is None else self.identity_dev
                return [bytes.fromhex(f"F0 7E {dev:02X} 06 02 47 {self.identity} F7")]
            case [0xF0, 0x47, dev, *body, 0xF7] if dev in self.devs:
                return self.obey(bytes(body))
        return []

    def obey(self, body: bytes) -> list[bytes]:
        """`body` runs from the model byte to just before F7."""
        if self.active and body == bytes.fromhex(self.active[0]):
            return [bytes.fromhex(self.active[1]) + bytes([self.selected, 0xF7])]
        if len(body) < 5 or (held := self.memory.get(str(body[4] or "working"))) is None:
            return []
        head, program, data = body[:4].hex(" ").upper(), body[4], body[5:]
        if head == self.read and not data:
            return [self.dump(program, held)]
        if head == self.write and len(data) == len(held):
            held[:] = data
        elif head == self.select and program and not data:
            self.choose(program)
        return []

    def dump(self, program: int, data: Sequence[int]) -> bytes:
        return bytes.fromhex(self.reply) + bytes([program, *data, 0xF7])

    def choose(self, program: int) -> None:
        """As its panel does, without a word."""
        self.selected = program
        if self.has_working_copy:
            self.memory["working"][:] = self.memory[str(program)]
