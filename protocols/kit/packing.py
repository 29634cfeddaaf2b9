"""Carries 8-bit data in SysEx: each group of seven bytes follows a byte with their top bits."""


def packed_size(size: int) -> int:
    return size + -(-size // 7)


def pack(data: bytes) -> bytes:
    """Bit 0 of a lead byte belongs to the first of its group. The last group is not padded."""
    packed = bytearray()
    for start in range(0, len(data), 7):
        group = data[start : start + 7]
        packed.append(sum(byte >> 7 << place for place, byte in enumerate(group)))
        packed.extend(byte & 0x7F for byte in group)
    return bytes(packed)


def unpack(packed: bytes) -> bytes:
    return bytes(
        byte | (packed[start] >> place & 1) << 7
        for start in range(0, len(packed), 8)
        for place, byte in enumerate(packed[start + 1 : start + 8])
    )
