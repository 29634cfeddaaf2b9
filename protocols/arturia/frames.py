"""Arturia frames. An image address is `item * 256 + param`; the wire has the param first."""

from collections.abc import Collection

from protocols.kit.driver import Identity

HEADER = bytes.fromhex("F0 00 20 6B 7F 42")
QUERY, VALUE, RECALL, STORE, SELECTED = 0x01, 0x02, 0x05, 0x06, 0x1B
QUERY_RUN, RUN, DONE = 0x0B, 0x0C, 0x1C
WORKING_MEMORY = 0x00
# The firmware does not check the count, and a long reply overruns its buffer.
_LONGEST_RUN = 16


def address(item: int, param: int) -> int:
    return item << 8 | param


def frame(*body: int) -> bytes:
    return HEADER + bytes([*body, 0xF7])


def query(at: int, memory: int = WORKING_MEMORY) -> bytes:
    return frame(QUERY, memory, at & 0xFF, at >> 8)


def runs(addresses: Collection[int]) -> list[list[int]]:
    """The addresses, as runs of one param over consecutive items."""
    found: list[list[int]] = []
    for at in sorted(addresses, key=lambda at: (at & 0xFF, at)):
        if found and at == found[-1][-1] + address(1, 0) and len(found[-1]) < _LONGEST_RUN:
            found[-1].append(at)
        else:
            found.append([at])
    return found


def run_query(memory: int, run: list[int]) -> bytes:
    return frame(QUERY_RUN, memory, run[0] & 0xFF, 0, run[0] >> 8, len(run))


def is_run(message: bytes, request: bytes) -> bool:
    head = HEADER + bytes([RUN]) + request[7:-1]
    return message.startswith(head) and len(message) == len(request) + request[-2]


def value(at: int, byte: int) -> bytes:
    return frame(VALUE, WORKING_MEMORY, at & 0xFF, at >> 8, byte)


def body(message: bytes) -> list[int]:
    """What follows the header; empty for any other maker's message."""
    return list(message[len(HEADER) : -1]) if message.startswith(HEADER) else []


def is_value(message: bytes, at: int, memory: int = WORKING_MEMORY) -> bool:
    return len(message) == 12 and message[:10] == frame(VALUE, memory, at & 0xFF, at >> 8)[:10]


def identify(
    members: Collection[bytes] | None, version_parts: int, message: bytes
) -> Identity | None:
    """With no `members`, any Arturia will do."""
    is_arturia = message[:2] == b"\xf0\x7e" and message[3:8] == bytes.fromhex("06 02 00 20 6B")
    is_member = members is None or (message[8:10] == b"\x02\x00" and message[10:12] in members)
    if len(message) != 17 or not is_arturia or not is_member:
        return None
    # The version is sent backwards. On a MiniLab its last part is a build number cut to 7 bits.
    return Identity(".".join(map(str, message[15:11:-1][:version_parts])))
