"""Made-up voices for the emulator."""

from random import Random

from protocols.kit.parameters import bytes_of
from protocols.kit.values import Value
from protocols.yamaha.reface.parameters import VOICE, VOICE_SIZE

_MOODS = ("Ice", "Warm", "Neon", "Soft", "Dusk", "Tin", "Opal", "Wood")
_KEYS = ("coarse", "fine", "level", "velocity", "feedback", "rate1", "rate2", "rate3", "rate4",
         "level2", "level3")  # fmt: skip
# What the voice has in common, and for each operator the values of the keys above.
_ROLES: dict[str, tuple[dict[str, Value], list[tuple[int, ...]]]] = {
    "Keys": ({"algorithm": 8, "effect1.type": "Chorus", "effect2.type": "Reverb"}, [
        (1, 0, 120, 40, 0, 127, 45, 32, 82, 108, 0), (1, 0, 92, 80, 18, 127, 58, 36, 70, 96, 0),
        (1, 0, 108, 50, 0, 127, 62, 40, 82, 90, 0), (14, 0, 68, 100, 0, 127, 84, 60, 70, 50, 0),
    ]),
    "Bass": ({"algorithm": 3, "transpose": -12, "part_mode": "Mono legato", "portamento": 20}, [
        (1, 0, 124, 20, 0, 127, 60, 30, 104, 120, 108), (1, 0, 98, 60, 40, 127, 72, 44, 90, 98, 70),
        (3, 0, 74, 70, 0, 127, 88, 60, 90, 60, 0), (0, 0, 84, 0, 0, 127, 60, 40, 90, 116, 104),
    ]),
    "Bell": ({"algorithm": 8, "effect1.type": "Delay", "effect2.type": "Reverb"}, [
        (1, 0, 118, 40, 0, 127, 40, 34, 40, 90, 0), (3, 50, 90, 60, 0, 127, 44, 30, 36, 100, 0),
        (2, 0, 102, 40, 0, 127, 52, 40, 44, 80, 0), (5, 19, 78, 70, 0, 127, 56, 40, 40, 84, 0),
    ]),
    "Pad": ({"algorithm": 9, "lfo.pitch_depth": 8, "lfo.delay": 60, "effect1.type": "Phaser"}, [
        (1, 0, 112, 0, 36, 48, 40, 40, 46, 122, 118), (1, 0, 110, 0, 30, 44, 40, 40, 44, 122, 118),
        (2, 0, 94, 0, 0, 38, 36, 36, 44, 120, 110), (1, 0, 80, 30, 20, 34, 30, 30, 40, 118, 104),
    ]),
}  # fmt: skip


def voice(index: int) -> bytearray:
    """The same sound for the same index."""
    random, role = Random(index), list(_ROLES)[index % len(_ROLES)]
    common, operators = _ROLES[role]
    values = common | {"name": f"{_MOODS[index // len(_ROLES)]} {role}"}
    for n, row in enumerate(operators, 1):
        own = dict(zip(_KEYS, row, strict=True), detune=random.randint(-5, 5))
        own["level"] -= random.randrange(12)
        own["rate3"] += random.randint(-8, 8)
        values |= {f"op{n}.{key}": value for key, value in own.items()}
    return bytearray(bytes_of(VOICE.build(values), range(VOICE_SIZE)))
