"""The frames of the nano series. A body is what lies between Korg's header and F7."""

from typing import NamedTuple

from protocols.kit.packing import pack, packed_size
from protocols.kit.parameters import Layout
from protocols.kit.records import record
from protocols.korg.frames import ACK, GLOBALS, NAK, READ_GLOBALS, READ_WORKING, WORKING, Header

STORE, ASK_MODE, RECALL = 0x11, 0x12, 0x14
WRITTEN, WRITE_ERROR, MODE, SCENE_CHANGED = 0x21, 0x22, 0x42, 0x4F
SET_MODE, MODE_SET = 0x00, 0x01
REQUESTS = (READ_GLOBALS, READ_WORKING, STORE, ASK_MODE, RECALL)
ANSWERS = (WRITTEN, WRITE_ERROR, ACK, NAK, MODE, SCENE_CHANGED)
DUMPS = {"working": WORKING, "globals": GLOBALS}


class Frame(NamedTuple):
    function: int
    data: bytes = b""
    """A scene's index, a mode, or a packed dump."""


class Commands:
    """Of the older models: a byte for the class of message, and a count only before a dump."""

    def body(self, frame: Frame) -> bytes:
        if frame.function in REQUESTS:
            return bytes([0x1F, frame.function]) + (frame.data or b"\0")
        count = len(frame.data) + 1
        counted = [count] if count < 0x7F else [0x7F, 2, *divmod(count, 128)]
        return bytes([0x7F, *counted, frame.function]) + frame.data

    def frame(self, body: bytes) -> Frame | None:
        match list(body[:6]):
            case [0x1F, function, _] if function in REQUESTS:
                return Frame(function, body[2:])
            case [0x5F, function, _] if function in ANSWERS:
                return Frame(function, body[2:])
            case [0x00 | 0x40 as command, 0, _]:
                return Frame(MODE_SET if command else SET_MODE, body[2:])
            case [0x7F, 0x7F, 2, _, _, function] | [0x7F, _, function, *_]:
                data = body[6 if body[1] == 0x7F else 3 :]
                return Frame(function, data) if function in DUMPS.values() else None
        return None


class Counted(Commands):
    """Of the Studio models: every message begins with its count, lowest part first."""

    def body(self, frame: Frame) -> bytes:
        high, low = divmod(len(frame.data) + 1, 128)
        return bytes([low, high, 0, frame.function]) + frame.data

    def frame(self, body: bytes) -> Frame | None:
        return Frame(body[3], body[4:]) if len(body) > 3 else None


@record()
class Nano:
    """All that the driver and the files need to know of one model."""

    name: str
    header: Header
    scene: Layout
    scenes: int
    channel_at: tuple[str, int]
    """The kind of area that holds the global channel, and its address there."""
    settings: Layout | None = None
    framing: Commands = Commands()
    recalls: bool = True
    has_native_mode: bool = False

    def size_of(self, kind: str) -> int:
        layout = self.settings if kind == "globals" else self.scene
        return len(layout.addresses) if layout else 0

    def dump(self, kind: str, data: bytes) -> bytes:
        return self.framing.body(Frame(DUMPS[kind], pack(data)))

    def is_whole_dump(self, kind: str, body: bytes) -> bool:
        frame = self.framing.frame(body)
        return (
            frame is not None
            and (frame.function, len(frame.data)) == (DUMPS[kind], packed_size(self.size_of(kind)))
            and self.framing.body(frame) == body
        )


def header(model: str, member: str) -> Header:
    return Header(4, bytes.fromhex(f"00 01 {model}"), bytes.fromhex(member))
