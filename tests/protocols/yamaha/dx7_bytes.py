"""Voices and banks spelt out from Yamaha's tables, without the code under test."""

# Rates, levels, break point, depths, curves, detune with rate scaling, velocity with amplitude
# sensitivity, level, coarse with mode, fine.
_PACKED_OPERATOR = "5F 1D 14 32 63 5F 00 00 27 0A 14 09 53 16 {level:02X} 06 11"
_OPERATOR = "5F 1D 14 32 63 5F 00 00 27 0A 14 01 02 03 02 05 {level:02X} 00 03 11 0A"


def _operators(form):
    """Operator 6 comes first; each has 90 and its number as its level."""
    return bytes.fromhex(" ".join(form.format(level=90 + n) for n in range(6, 0, -1)))


def packed(name="TEST VOICE"):
    rest = "5E 43 5F 3C 32 32 32 32 04 0E 22 21 05 06 39 0C"
    return _operators(_PACKED_OPERATOR) + bytes.fromhex(rest) + name.ljust(10).encode()


def unpacked(name="TEST VOICE"):
    rest = "5E 43 5F 3C 32 32 32 32 04 06 01 22 21 05 06 01 04 03 0C"
    return _operators(_OPERATOR) + bytes.fromhex(rest) + name.ljust(10).encode()


def names(prefix="VOICE", count=32):
    return [f"{prefix} {n}" for n in range(1, count + 1)]


def framed(header, data):
    return bytes.fromhex(header) + data + bytes([-sum(data) % 128, 0xF7])


def voices(prefix="VOICE"):
    return b"".join(map(packed, names(prefix)))


def bank(prefix="VOICE"):
    return framed("F0 43 00 09 20 00", voices(prefix))


def voice(name="TEST VOICE"):
    return framed("F0 43 00 00 01 1B", unpacked(name))


def changed(content, at, *new):
    return content[:at] + bytes(new) + content[at + len(new) :]
