"""Carries 8-bit data in SysEx: each group of seven bytes follows a byte with their top bits."""

_LOW_BITS = bytes(range(128)) * 2


def packed_size(size: int) -> int:
    return size + -(-size // 7)


def pack(data: bytes) -> bytes:
    """Bit 0 of a lead byte belongs to the first of its group. The last group is not padded."""
    packed = bytearray()
    for start in range(0, len(data), 7):
        group = data[start : start + 7]
        tops = () if group.isascii() else (byte >> 7 << place for place, byte in enumerate(group))
        packed.append(sum(tops))
        packed += group.translate(_LOW_BITS)
    return bytes(packed)


def unpack(packed: bytes) -> bytes:
    data = bytearray()
    for start in range(0, len(packed), 8):
        tops, group = packed[start], packed[start + 1 : start + 8]
        data.extend(
            (b | (tops >> place & 1) << 7 for place, b in enumerate(group)) if tops else group
        )
    return bytes(data)
