from tests.support.rig import hexes


def arturia(*bodies):
    return hexes(*(f"F0 00 20 6B 7F 42 {body} F7" for body in bodies))


def changes(rig):
    """What was sent, less the queries."""
    return [m for m in rig.sent if m[6] not in (0x01, 0x03, 0x20, 0x31, 0x33, 0x41, 0x43)]
