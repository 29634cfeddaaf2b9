"""Roland RQ1 (read) and DT1 (data) frames. Addresses and sizes are four base-128 digits."""

from protocols.kit.areas import Area
from protocols.kit.driver import Identity
from protocols.kit.records import record

DEFAULT_DEVICE_ID = 0x10
RQ1, DT1 = 0x11, 0x12
_MODEL = bytes.fromhex("00 00 00 44")
BLOCK, SLOT = 128**3, 128**2
"""What the first and the second digit of an address weigh."""
FIRST_DIGITS = {
    "globals": 0x00,
    "block-02": 0x02,
    "working": 0x05,
    "slot": 0x06,
    "working-pattern": 0x10,
    "pattern": 0x11,
    "working-song": 0x20,
    "song": 0x21,
}
PART_SIZE = 64


@record()
class Data:
    device_id: int
    address: int
    data: bytes


def digits(number: int) -> bytes:
    return bytes(number >> shift & 0x7F for shift in (21, 14, 7, 0))


def address_of(area: Area) -> int:
    return FIRST_DIGITS[area.kind] * BLOCK + (0 if area.slot is None else area.number - 1) * SLOT


def parts(area: Area) -> list[range]:
    """The offsets that travel together: a patch in four parts, as Roland's editor has it."""
    size = len(area.layout.addresses)
    step = PART_SIZE if area.kind in ("working", "slot") else size
    return [range(start, min(start + step, size)) for start in range(0, size, step)]


def _frame(device_id: int, command: int, body: bytes) -> bytes:
    return bytes([0xF0, 0x41, device_id, *_MODEL, command, *body, -sum(body) % 128, 0xF7])


def request(device_id: int, address: int, size: int) -> bytes:
    return _frame(device_id, RQ1, digits(address) + digits(size))


def data_set(device_id: int, address: int, data: bytes) -> bytes:
    return _frame(device_id, DT1, digits(address) + data)


def is_data(message: bytes, command: int = DT1) -> bool:
    return message[:2] == b"\xf0\x41" and message[3:8] == _MODEL + bytes([command])


def decode(message: bytes) -> Data | None:
    """None unless it is a DT1 with a good checksum."""
    if len(message) < 15 or not is_data(message) or sum(message[8:-1]) % 128:
        return None
    address = sum(
        digit << shift for digit, shift in zip(message[8:12], (21, 14, 7, 0), strict=True)
    )
    return Data(message[2], address, message[12:-2])


def identify(message: bytes) -> Identity | None:
    # The last four bytes look like a version but do not match the one on the panel.
    if len(message) == 15 and message[:2] == b"\xf0\x7e" and message[3:8] == b"\6\2\x41\x44\3":
        return Identity(device_id=message[2])
    return None
