"""A reface DX voice and its system settings. A voice's image is its five blocks, end to end."""

import re
from collections.abc import Iterator
from dataclasses import replace

from protocols.kit.errors import UsageError
from protocols.kit.parameters import Confidence, Field, Layout, Parameter
from protocols.kit.values import (
    SEVEN_BIT,
    SWITCH,
    Scale,
    Text,
    Value,
    ValueType,
    channel,
    choice,
    explained,
    number,
)
from protocols.yamaha.fm_frequency import Frequency, frequencies

COMMON_SIZE, OPERATOR_SIZE, SYSTEM_SIZE = 38, 28, 32
OPERATORS = range(1, 5)
VOICE_SIZE = COMMON_SIZE + len(OPERATORS) * OPERATOR_SIZE
_FIRST_CCS = (85, 102, 108, 114)
_KEYS_BY_CC = ("level", "feedback", "feedback_type", "mode", "coarse", "fine")


class _Cents(Scale):
    """In tenths, to either side."""

    def describe(self) -> str:
        return f"{self.show(self.raws[0])} to {self.show(self.raws[-1])} cents"

    def export(self, raw: int) -> Value:
        return self.show(raw) if self.allows(raw) else raw

    def parse(self, given: Value) -> int:
        match = re.fullmatch(r"([+-]?[0-9]{1,4})(?:\.([0-9])0?)?", text := str(given).strip())
        if not match or (tenths := int(match[1] + (match[2] or "0"))) not in self.numbers:
            raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}, in tenths.")
        return tenths + self.offset

    def _show_number(self, number: int) -> str:
        return f"{number / 10:+.1f}" if number else "0.0"


def _ratio(coarse: int, fine: int) -> str:
    return f"{coarse}.{fine:02}" if coarse else f"0.{500 + 5 * fine}"


_SEMITONES = number(-24, 24, offset=64)
_MODE = explained(
    {"Ratio": "Its pitch follows the keys.", "Fixed": "It has one frequency on every key."}
)
_FEEDBACK_TYPE = explained(
    {"Saw": "Feedback makes it buzzy, like a sawtooth.", "Square": "Feedback makes it hollow."}
)
_CURVE = explained({
    "-LIN": "The level falls evenly towards that end of the keyboard.",
    "-EXP": "The level falls, gently at first.",
    "+EXP": "The level rises, gently at first.",
    "+LIN": "The level rises evenly towards that end of the keyboard.",
})  # fmt: skip
_PART_MODE = explained({
    "Poly": "Plays chords.",
    "Mono full": "One note at a time, always with portamento.",
    "Mono legato": "One note at a time, with portamento only between notes that overlap.",
})  # fmt: skip
_WAVES = (
    "Sine",
    "Triangle",
    "Saw up",
    "Saw down",
    "Square",
    "Sample and hold 8",
    "Sample and hold",
)
_WAVE = replace(choice(_WAVES), aliases={"S&H8": 5, "S&H": 6})
_EFFECT = explained({
    "Thru": "No effect.",
    "Distortion": "Amount is its drive, and character its tone.",
    "Touch wah": "A filter that follows your playing. Amount is sensitivity, character resonance.",
    "Chorus": "Thickens the sound. Amount is its depth, and character its rate.",
    "Flanger": "A jet-like sweep. Amount is its depth, and character its rate.",
    "Phaser": "A soft sweep. Amount is its depth, and character its rate.",
    "Delay": "Echoes. Amount is its depth, and character its time.",
    "Reverb": "A room. Amount is its depth, and character its time.",
})  # fmt: skip
_RATES = (
    "How fast it reaches level 1 when a key is struck: the attack. 127 is at once.",
    "How fast it goes on to level 2: the first decay. 127 is at once.",
    "How fast it goes on to level 3: the second decay. 127 is at once.",
    "How fast it goes to level 4 when the key is let go: the release. 127 is at once.",
)
_LEVELS = (
    "Where the attack ends.",
    "Where the first decay ends.",
    "Where it stays while the key is held.",
    "Where it ends after the key is let go.",
)

# Id or key, offset in its block, type, row or column, the value in Init Voice, help.
_Tabs = dict[str, list[tuple[str, int | Field, ValueType, str, Value, str]]]
_OPERATOR: _Tabs = {
    "Operators": [
        ("level", 0x12, SEVEN_BIT, "Level", 0,
         "Of a carrier, its loudness. Of a modulator, how bright it makes what it feeds."),
        ("mode", 0x15, _MODE, "Mode", "Ratio", "Whether its pitch follows the keys."),
        ("coarse", 0x16, number(0, 31), "Coarse", 1,
         "The multiple of the note's pitch; 0 is a half. When fixed, each eight are tenfold."),
        ("fine", 0x17, number(0, 99), "Fine", 0,
         "Hundredths on top of coarse. Ratios between whole numbers sound like bells and metal."),
        ("detune", 0x18, number(-64, 63, offset=64), "Detune", 0,
         "A slight shift of pitch. Set two operators apart for slow beating."),
        ("feedback", 0x13, SEVEN_BIT, "Fb", 0,
         "Feeds the operator back into itself, which turns its sine into a richer wave."),
        ("feedback_type", 0x14, _FEEDBACK_TYPE, "Type", "Saw", "The wave that feedback leads to."),
    ],
    "Envelopes": [
        *((f"rate{n}", n, SEVEN_BIT, f"R{n}", 127 if n < 4 else 100, _RATES[n - 1])
          for n in (1, 2, 3, 4)),
        *((f"level{n}", 4 + n, SEVEN_BIT, f"L{n}", 127 * (n < 4), _LEVELS[n - 1])
          for n in (1, 2, 3, 4)),
        ("rate_scaling", 0x09, SEVEN_BIT, "Rate scale", 0,
         "Makes the envelope faster on high keys, as on a piano."),
    ],
    "Response": [
        ("active", 0x00, SWITCH, "On", True, "Off silences the operator, and keeps its settings."),
        ("velocity", 0x11, SEVEN_BIT, "Velocity", 0,
         "How much playing harder raises its level: louder on a carrier, brighter on a modulator."),
        ("amp_mod", 0x0E, SEVEN_BIT, "LFO level", 0,
         "How much the LFO moves its level: tremolo on a carrier, wah on a modulator."),
        ("pitch_mod", 0x0F, SWITCH, "LFO pitch", True, "Whether the LFO's vibrato reaches it."),
        ("pitch_eg", 0x10, SWITCH, "Pitch EG", True, "Whether the pitch envelope bends it."),
    ],
    "Scaling": [
        ("left_curve", 0x0C, _CURVE, "Left curve", "-LIN", "How the level goes on low keys."),
        ("left_depth", 0x0A, SEVEN_BIT, "Left depth", 0, "How far the level changes on low keys."),
        ("right_depth", 0x0B, SEVEN_BIT, "Right depth", 0,
         "How far the level changes on high keys. On a modulator it tames harsh high notes."),
        ("right_curve", 0x0D, _CURVE, "Right curve", "+LIN", "How the level goes on high keys."),
    ],
}  # fmt: skip
_VOICE: _Tabs = {
    "Voice": [
        ("name", Field(0, 10), Text(10, " "), "Name", "Init Voice", "Up to 10 characters."),
        ("algorithm", 0x10, number(1, 12, offset=-1), "Algorithm", 1,
         "Which operators are heard (carriers), and which ones modulate others."),
        ("transpose", 0x0C, _SEMITONES, "Transpose", 0, "Shifts this voice, in semitones."),
        ("part_mode", 0x0D, _PART_MODE, "Mode", "Poly", "Chords, or one note at a time."),
        ("portamento", 0x0E, SEVEN_BIT, "Portamento", 0, "How long it slides from note to note."),
        ("bend_range", 0x0F, _SEMITONES, "Bend range", 2,
         "How far the lever bends, in semitones. Below 0 it works the other way round."),
    ],
}  # fmt: skip
_SHARED: _Tabs = {
    "Pitch EG": [
        *((f"pitch_eg.rate{n}", 0x14 + n, SEVEN_BIT, f"Rate {n}", 64, _RATES[n - 1])
          for n in (1, 2, 3, 4)),
        *((f"pitch_eg.level{n}", 0x18 + n, number(-48, 48, offset=64), f"Level {n}", 0,
           f"{_LEVELS[n - 1]} 0 is the note's own pitch.") for n in (1, 2, 3, 4)),
    ],
    "LFO": [
        ("lfo.wave", 0x11, _WAVE, "Wave", "Sine", "The shape of the vibrato or tremolo."),
        ("lfo.speed", 0x12, SEVEN_BIT, "Speed", 64, "How fast it swings."),
        ("lfo.delay", 0x13, SEVEN_BIT, "Delay", 0, "How long after a key is struck it sets in."),
        ("lfo.pitch_depth", 0x14, SEVEN_BIT, "Pitch depth", 0,
         "Vibrato, on the operators whose LFO pitch is on."),
    ],
    "Effects": [
        row for n, at in ((1, 0x1D), (2, 0x20)) for row in (
            (f"effect{n}.type", at, _EFFECT, f"Effect {n}", "Thru", "The kind of effect."),
            (f"effect{n}.amount", at + 1, SEVEN_BIT, f"Effect {n} amount", 64,
             "Its depth. Of distortion the drive, and of the wah the sensitivity."),
            (f"effect{n}.character", at + 2, SEVEN_BIT, f"Effect {n} character", 64,
             "Rate of chorus, flanger or phaser; time of delay or reverb; tone; wah resonance."),
        )
    ],
}  # fmt: skip
_SYSTEM: _Tabs = {
    "System": [
        ("global.transmit_channel", 0x00, channel(0, {127: "Off"}), "Transmit channel", 1,
         "The channel of its keys and sliders. While it is off, the screen cannot follow them."),
        ("global.channel", 0x01, channel(0, {16: "All"}), "Receive channel", "All",
         "The channel on which it plays notes and selects voices."),
        ("global.midi_control", 0x0E, SWITCH, "MIDI control", False,
         "Makes the FM section send and obey CCs. The screen follows the panel only with this on."),
        ("global.local", 0x06, SWITCH, "Local control", True,
         "Off parts the keys from the sound, for use with a sequencer that echoes them."),
        ("global.tune", Field(0x02, 4, bits=4), _Cents("number", range(-1024, 1024), 1024),
         "Master tune", "0.0", "Tunes the whole instrument, in cents."),
        ("global.transpose", 0x07, number(-12, 12, offset=64), "Master transpose", 0,
         "Shifts every voice, in semitones."),
        ("global.tempo", Field(0x08, 2), number(30, 300), "Tempo", 120, "In beats a minute."),
        ("global.pedal", 0x0B, explained({
            "FC3": "A pedal that sends how far it is down.", "FC4/5": "A simple foot switch.",
        }), "Sustain pedal", "FC3", "The kind of pedal that is plugged in."),
        ("global.speaker", 0x0D, SWITCH, "Speaker", True, "The built-in speakers."),
        ("global.auto_power_off", 0x0C, SWITCH, "Auto power off", True,
         "Switches it off when it is left alone, which loses a voice that is not stored."),
        ("global.contrast", 0x0A, number(0, 63), "Contrast", 32, "Of the display."),
    ],
}  # fmt: skip


def _listed(tabs: _Tabs) -> Iterator[Parameter]:
    for tab, rows in tabs.items():
        for name, at, scale, row, default, purpose in rows:
            yield Parameter(
                name, scale, at if isinstance(at, Field) else Field(at), tab, row, "", purpose,
                Confidence.CORROBORATED, default=default, cc=80 if name == "algorithm" else None,
            )  # fmt: skip


def _operators() -> Iterator[Parameter]:
    for tab, columns in _OPERATOR.items():
        for n, first_cc in zip(OPERATORS, _FIRST_CCS, strict=True):
            for key, at, scale, column, default, purpose in columns:
                assert isinstance(at, int)
                yield Parameter(
                    f"op{n}.{key}", scale, Field(COMMON_SIZE + (n - 1) * OPERATOR_SIZE + at), tab,
                    f"Op {n}", column, purpose, Confidence.CORROBORATED,
                    default=100 if (n, key) == (1, "level") else default,
                    cc=first_cc + _KEYS_BY_CC.index(key) if key in _KEYS_BY_CC else None,
                )  # fmt: skip


_PARAMETERS = [*_listed(_VOICE), *_operators(), *_listed(_SHARED)]
VOICE = Layout(
    _PARAMETERS,
    range(VOICE_SIZE),
    zeros=True,
    derived=frequencies(_PARAMETERS, Frequency(ratio=_ratio, decade=lambda coarse: coarse // 8)),
    not_covered="the looper's phrase, and the volume and octave sliders",
)
SYSTEM = Layout(_listed(_SYSTEM), range(SYSTEM_SIZE), unwritten=range(0x0F, SYSTEM_SIZE))
