"""A DX7 voice. An address is the offset in a single dump, and the number of a parameter change."""

from collections.abc import Iterator
from dataclasses import replace

from protocols.kit.parameters import Confidence, Field, Layout, Parameter
from protocols.kit.values import NOTE, SWITCH, Scale, Text, Value, choice, explained, number
from protocols.yamaha.fm_frequency import Frequency, frequencies

VOICE_SIZE = 155
OPERATOR_SIZE = 21
OPERATORS = range(1, 7)
SPARE = range(VOICE_SIZE, VOICE_SIZE + 7)
"""The bits that a bank has left over: a byte for each operator, and one for the rest."""
FUNCTION_NUMBERS = range(64, 78)

_DIAL, _SEVEN = number(0, 99), number(0, 7)
_BREAK_POINT = replace(NOTE, numbers=range(21, 121), offset=-21)
_MODE = explained(
    {"Ratio": "Its pitch follows the keys.", "Fixed": "It has one frequency on every key."}
)
_CURVE = explained(
    {
        "-LIN": "The level falls evenly with the distance from the break point.",
        "-EXP": "The level falls, gently at first.",
        "+EXP": "The level rises, gently at first.",
        "+LIN": "The level rises evenly with the distance from the break point.",
    }
)
_WAVE = replace(
    choice(["Triangle", "Saw down", "Saw up", "Square", "Sine", "Sample and hold"]),
    aliases={"S/HOLD": 5, "S&H": 5, "SAW DWN": 1},
)
_RATES = (
    "How fast it reaches level 1 when a key is struck: the attack. 99 is at once.",
    "How fast it goes on to level 2: the first decay. 99 is at once.",
    "How fast it goes on to level 3: the second decay. 99 is at once.",
    "How fast it goes to level 4 when the key is let go: the release. 99 is at once.",
)
_LEVELS = (
    "Where the attack ends.",
    "Where the first decay ends.",
    "Where it stays while the key is held.",
    "Where it ends after the key is let go, and where the next note begins.",
)

_Cell = tuple[str, int, Scale, str, Value, str]
# Key, offset, type, column, the value in INIT VOICE, help.
_OPERATOR: dict[str, list[_Cell]] = {
    "Operators": [
        ("level", 16, _DIAL, "Level", 0,
         "Of a carrier, its loudness. Of a modulator, how bright it makes what it feeds."),
        ("mode", 17, _MODE, "Mode", "Ratio", "Whether its pitch follows the keys."),
        ("coarse", 18, number(0, 31), "Coarse", 1,
         "The multiple of the note's pitch; 0 is a half. When fixed: 1, 10, 100 or 1000 Hz."),
        ("fine", 19, _DIAL, "Fine", 0,
         "Raises the ratio by this many percent, or a fixed frequency up to tenfold. "
         "Ratios between whole numbers sound like bells and metal."),
        ("detune", 20, number(-7, 7, offset=7), "Detune", 0,
         "A slight shift of pitch. Set two operators apart for slow beating."),
        ("velocity", 15, _SEVEN, "Velocity", 0,
         "How much playing harder raises its level: louder on a carrier, brighter on a modulator."),
    ],
    "Envelopes": [
        *((f"rate{n}", n - 1, _DIAL, f"R{n}", 99, _RATES[n - 1]) for n in (1, 2, 3, 4)),
        *((f"level{n}", n + 3, _DIAL, f"L{n}", 99 * (n < 4), _LEVELS[n - 1]) for n in (1, 2, 3, 4)),
        ("rate_scaling", 13, _SEVEN, "Rate scale", 0,
         "Makes the envelope faster on high keys, as on a piano."),
    ],
    "Scaling": [
        ("left_curve", 11, _CURVE, "L curve", "-LIN", "How the level goes below the break."),
        ("left_depth", 9, _DIAL, "L depth", 0, "How far the level changes below the break."),
        ("break_point", 8, _BREAK_POINT, "Break at", "A-1",
         "The key from which the level is scaled, down and up. C3 is middle C."),
        ("right_depth", 10, _DIAL, "R depth", 0,
         "How far the level changes above the break. On a modulator it tames harsh high notes."),
        ("right_curve", 12, _CURVE, "R curve", "-LIN", "How the level goes above the break."),
        ("amp_mod", 14, number(0, 3), "Amp mod", 0,
         "How much the LFO and EG bias move its level: tremolo on a carrier, wah on a modulator."),
    ],
}  # fmt: skip
# Id, address, type, row, the value in INIT VOICE, help.
_VOICE: list[_Cell] = [
    ("algorithm", 134, number(1, 32, offset=-1), "Algorithm", 1,
     "Which operators are heard (carriers), and which ones modulate others."),
    ("feedback", 135, _SEVEN, "Feedback", 0,
     "Feeds the algorithm's loop back into itself: from a sine, through a sawtooth, to noise."),
    ("transpose", 144, number(-24, 24, offset=24), "Transpose", 0,
     "In semitones. The panel shows 0 as C3."),
    ("key_sync", 136, SWITCH, "Oscillator key sync", True,
     "Starts all operators in phase on each note, so that every attack is the same."),
]  # fmt: skip
_PITCH_EG: list[_Cell] = [
    *((f"pitch_eg.rate{n}", 125 + n, _DIAL, f"Rate {n}", 99, _RATES[n - 1]) for n in (1, 2, 3, 4)),
    *((f"pitch_eg.level{n}", 129 + n, _DIAL, f"Level {n}", 50,
       f"{_LEVELS[n - 1]} 50 is the note's own pitch.") for n in (1, 2, 3, 4)),
]  # fmt: skip
_LFO: list[_Cell] = [
    ("lfo.wave", 142, _WAVE, "Wave", "Triangle", "The shape of the vibrato or tremolo."),
    ("lfo.speed", 137, _DIAL, "Speed", 35, "How fast it swings. About 35 suits a vibrato."),
    ("lfo.delay", 138, _DIAL, "Delay", 0, "How long after a key is struck it sets in."),
    ("lfo.pitch_depth", 139, _DIAL, "Pitch depth", 0,
     "Vibrato that is there without the wheel. It needs some pitch sensitivity."),
    ("lfo.pitch_sensitivity", 143, _SEVEN, "Pitch sensitivity", 3,
     "Scales all vibrato, the wheel's too. At 0 there is none."),
    ("lfo.amp_depth", 140, _DIAL, "Amplitude depth", 0,
     "Tremolo or wah that is there without the wheel, on operators that have some amp mod."),
    ("lfo.key_sync", 141, SWITCH, "Key sync", True, "Starts the wave afresh on each key."),
]  # fmt: skip


def operator_start(operator: int) -> int:
    """Operator 6 comes first."""
    return (6 - operator) * OPERATOR_SIZE


def _listed(tab: str, cells: list[_Cell]) -> Iterator[Parameter]:
    for name, address, scale, row, default, purpose in cells:
        yield Parameter(
            name, scale, Field(address), tab, row, "", purpose, Confidence.CAPTURED, default=default
        )


def _operators() -> Iterator[Parameter]:
    for tab, cells in _OPERATOR.items():
        for n in OPERATORS:
            for key, offset, scale, column, default, purpose in cells:
                yield Parameter(
                    f"op{n}.{key}", scale, Field(operator_start(n) + offset), tab, f"Op {n}",
                    column, purpose, Confidence.CAPTURED,
                    default=99 if (n, key) == (1, "level") else default,
                )  # fmt: skip


NAME = Parameter(
    "name", Text(10, " "), Field(145, size=10), "Voice", "Name", "",
    "Up to 10 characters. The display shows \\ as a yen sign and ~ as an arrow.",
    Confidence.CAPTURED, default="INIT VOICE",
)  # fmt: skip


def _ratio(coarse: int, fine: int) -> str:
    """Below 1 the display rounds down."""
    return f"{(coarse * (100 + fine) if coarse else 50 + fine // 2) / 100:.2f}"


_OPERATORS = list(_operators())
VOICE = Layout(
    [
        NAME,
        *_listed("Voice", _VOICE),
        *_OPERATORS,
        *_listed("Pitch EG", _PITCH_EG),
        *_listed("LFO", _LFO),
    ],
    spare=SPARE,
    derived=frequencies(_OPERATORS, Frequency(ratio=_ratio, decade=lambda coarse: coarse % 4)),
    not_covered="switching operators off, which no voice stores (set a level of 0); "
    "cartridges; the additional data and performances of a TX802 or DX7II",
)


_ASSIGNMENT = choice(
    ["Off", "Pitch", "Amplitude", "Pitch and amplitude", "EG bias", "Pitch and EG bias",
     "Amplitude and EG bias", "All"]
)  # fmt: skip
_SOURCES = {"wheel": "Wheel", "foot": "Foot", "breath": "Breath", "aftertouch": "Aftertouch"}
# In the order of their numbers.
_FUNCTIONS: list[tuple[str, Scale, str, str]] = [
    ("mode", choice(["Poly", "Mono"]), "Mode", "Whether it plays chords, or one note at a time."),
    ("bend_range", number(0, 12), "Pitch bend range", "In semitones, up and down."),
    ("bend_step", number(0, 12), "Pitch bend step", "Bends in jumps of this size; 0 is smooth."),
    ("portamento_mode", choice(["Retain", "Follow"]), "Portamento mode",
     "Whether notes that still sound keep their pitch, or glide along to the next key."),
    ("glissando", SWITCH, "Glissando", "Glides in semitone steps."),
    ("portamento_time", _DIAL, "Portamento time", "How long a glide takes. At 0 there is none."),
    *(each for key, label in _SOURCES.items() for each in (
        (f"{key}_range", _DIAL, f"{label} range", "How much of its effect it can bring in."),
        (f"{key}_assign", _ASSIGNMENT, f"{label} assign",
         "Vibrato, tremolo, or the level of the operators that have some amp mod."),
    )),
]  # fmt: skip

FUNCTIONS = Layout(
    Parameter(
        f"global.{key}", scale, Field(address), "Functions", row, "",
        f"{purpose} A DX7 cannot tell what it is set to.", Confidence.CORROBORATED,
    )
    for address, (key, scale, row, purpose) in zip(FUNCTION_NUMBERS, _FUNCTIONS, strict=True)
)  # fmt: skip
