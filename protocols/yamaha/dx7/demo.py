"""Made-up voices for the emulator."""

from protocols.kit.parameters import bytes_of
from protocols.kit.values import Value
from protocols.yamaha.dx7.parameters import VOICE, VOICE_SIZE

# Rates 1-4, then levels 1-3. All end in silence.
_HELD, _BLOWN = (99, 70, 40, 75, 99, 99, 99), (68, 55, 35, 62, 99, 94, 90)
_SWELL, _BOWED = (36, 30, 22, 38, 99, 96, 92), (50, 32, 20, 48, 99, 95, 92)
_RING, _STRUCK = (99, 32, 22, 34, 99, 72, 0), (96, 28, 24, 64, 99, 78, 0)
_PLUCK, _CLICK = (99, 48, 32, 62, 99, 74, 0), (99, 72, 56, 76, 99, 40, 0)
_BITE = (58, 48, 30, 60, 99, 86, 82)

_Operator = tuple[int, int, int, int, int, tuple[int, ...]]
"""Level, coarse, fine, detune, velocity, envelope."""
# Names from plain to far out, algorithm, feedback, transpose, modulators, operators.
_SOUNDS: list[tuple[str, int, int, int, tuple[int, ...], list[_Operator]]] = [
    ("TINE KEYS,DARK TINES,GLASS KEYS,BARK PIANO", 5, 5, 0, (2, 4, 6), [
        (99, 1, 0, 2, 2, _STRUCK), (56, 13, 0, 0, 7, _CLICK), (97, 1, 0, 0, 2, _STRUCK),
        (82, 1, 0, 0, 6, _STRUCK), (92, 1, 0, -5, 1, _STRUCK), (72, 1, 0, 5, 5, _PLUCK)]),
    ("ROUND BASS,SUB BASS,WIRE BASS,SLAP BASS", 16, 6, -12, (2, 3, 5), [
        (99, 1, 0, 0, 1, _STRUCK), (76, 1, 0, 0, 3, _PLUCK), (70, 0, 0, 0, 2, _STRUCK),
        (64, 5, 0, 0, 5, _CLICK), (66, 2, 0, 1, 4, _PLUCK), (58, 8, 0, 0, 6, _CLICK)]),
    ("BRASS BAND,SOFT HORNS,FANFARE,BRASS STAB", 22, 7, 0, (2, 6), [
        (97, 1, 0, 3, 1, _BLOWN), (78, 1, 0, 3, 2, _BITE), (96, 1, 0, -3, 1, _BLOWN),
        (96, 1, 0, 0, 1, _BLOWN), (95, 1, 0, 2, 1, _BLOWN), (80, 1, 0, 0, 3, _BITE)]),
    ("TOWER BELL,FAR CHIMES,ICE BELLS,GAMELAN", 5, 3, 0, (2, 4, 6), [
        (97, 1, 0, 1, 2, _RING), (74, 3, 17, 2, 3, _RING), (94, 1, 0, -4, 2, _RING),
        (70, 2, 41, -2, 3, _RING), (82, 4, 0, 0, 3, _PLUCK), (62, 7, 6, 0, 5, _CLICK)]),
    ("STRING BED,WARM BOWS,HIGH BOWS,ROSIN", 2, 7, 0, (2, 4), [
        (95, 1, 0, -3, 2, _BOWED), (76, 1, 0, -2, 1, _HELD), (93, 1, 0, 3, 2, _BOWED),
        (72, 1, 0, 2, 1, _BOWED), (64, 3, 0, 0, 0, _HELD), (48, 9, 0, 0, 0, _BLOWN)]),
    ("DRAWBARS,CHAPEL,FULL ORGAN,JAZZ ORGAN", 32, 0, 0, (4, 5, 6), [
        (94, 0, 0, -1, 0, _HELD), (95, 1, 0, 1, 0, _HELD), (90, 1, 50, 2, 0, _HELD),
        (80, 2, 0, -2, 0, _HELD), (72, 4, 0, 1, 0, _HELD), (84, 3, 0, 0, 2, _CLICK)]),
    ("WOOD BARS,LOG DRUM,THUMB KEYS,TOY MALLET", 7, 0, 0, (2, 4, 5), [
        (98, 1, 0, 0, 3, _PLUCK), (68, 4, 0, 0, 4, _CLICK), (92, 1, 0, 1, 3, _PLUCK),
        (62, 5, 0, 0, 4, _CLICK), (58, 10, 0, 0, 5, _CLICK), (46, 3, 33, 0, 2, _CLICK)]),
    ("SLOW GLASS,NIGHT AIR,AURORA,SOLAR WIND", 3, 4, 0, (2, 5), [
        (96, 1, 0, -4, 0, _SWELL), (68, 2, 0, 3, 0, _SWELL), (56, 7, 0, 0, 0, _BOWED),
        (94, 2, 0, 4, 0, _SWELL), (64, 2, 0, -3, 0, _SWELL), (52, 5, 0, 1, 0, _SWELL)]),
]  # fmt: skip
# How much brighter each variation is, and how much quicker it dies away.
_VARIATIONS = ((0, 0), (-12, -4), (7, 3), (12, 9))
_ENVELOPE = ("rate1", "rate2", "rate3", "rate4", "level1", "level2", "level3")


def _voice(sound: int, variation: int) -> bytes:
    names, algorithm, feedback, transpose, colouring, operators = _SOUNDS[sound]
    brighter, quicker = _VARIATIONS[variation]
    values: dict[str, Value] = {
        "name": names.split(",")[variation], "algorithm": algorithm, "feedback": feedback,
        "transpose": transpose, "lfo.wave": "Sine", "lfo.speed": 30 + 2 * variation,
    }  # fmt: skip
    if operators[0][-1] in (_BLOWN, _BOWED, _SWELL):
        values |= {"lfo.delay": 40, "lfo.pitch_depth": 9, "lfo.key_sync": False}
    for n, (level, coarse, fine, detune, velocity, envelope) in enumerate(operators, 1):
        own = dict(zip(_ENVELOPE, envelope, strict=True))
        own |= {"level": level, "coarse": coarse, "fine": fine, "detune": detune}
        own |= {"velocity": velocity, "rate2": own["rate2"] + quicker}
        own["rate_scaling"] = 0 if own["level3"] else 3
        if n in colouring:
            own |= {"level": level + brighter, "break_point": 60, "right_depth": 14}
        values |= {f"op{n}.{key}": value for key, value in own.items()}
    return bytes_of(VOICE.build(values), range(VOICE_SIZE))


def voices() -> list[bytes]:
    return [_voice(sound, variation) for variation in range(4) for sound in range(len(_SOUNDS))]
