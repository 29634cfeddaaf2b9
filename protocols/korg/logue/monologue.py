"""The monologue: one voice, with drive, microtuning and slides."""

from functools import partial

from protocols.kit.fields import bits, byte, low_first
from protocols.kit.pictures import Envelope, FilterCurve, Stage
from protocols.kit.values import explained, number
from protocols.korg.logue import family, scales, settings
from protocols.korg.logue.declaring import (
    NAME,
    Row,
    by_id,
    lfo_division,
    listed,
    program_layout,
    sections,
    split10,
    while_,
)
from protocols.korg.logue.scales import KNOB, names, runs
from protocols.korg.logue.sequence import Flag, Sequencer, motion_flag
from protocols.korg.logue.synth import Logue
from protocols.korg.logue.words import WORDS, Words

_TARGETS = runs(
    {
        0: "None",
        13: "VCO 1 pitch, VCO 1 shape, VCO 1 octave, VCO 1 wave, VCO 2 pitch, VCO 2 shape, "
        "VCO 2 octave, VCO 2 wave, VCO 1 level, VCO 2 level, Cutoff, Resonance, Sync/ring, Attack, "
        "Decay, EG int, EG type, EG target, LFO rate, LFO int, LFO target, LFO wave, LFO mode",
        37: "Drive",
        40: "Portamento",
        56: "Pitch bend, Gate time",
    }
)
_SLIDER = (13, 14, 17, 18, 21, 22, 23, 24, 26, 27, 28, 31, 32, 40, 56, 57)
_EG_TYPE = explained(
    {
        "Gate": "The note sounds while the key is held; the EG rises and falls for its target.",
        "A/G/D": "The note rises, stays while the key is held, and then decays.",
        "A/D": "The note rises and decays, however long the key is held.",
    }
)
_LFO_MODE = explained(
    {
        "1-shot": "It runs once for each note, like a second envelope.",
        "Slow": "For vibrato and sweeps.",
        "Fast": "Up into the audible, for growls and FM.",
    }
)
_OWN = {
    "slider": Words("Slider assign", runs({raw: _TARGETS.labels[raw] for raw in _SLIDER}),
        "Pitch bend", "What the slider moves."),
    "micro_tuning": Words("Microtuning", scales.tunings(), "Equal Temp", "The tuning of the keys."),
    "vco2.wave": Words("VCO 2 wave", names("Noise, Triangle, Saw"), "Saw",
        "Saw is bright and triangle is soft. Noise has no pitch."),
    "vco2.sync_ring": Words("Sync/ring", names("Ring, Off, Sync"), "Off",
        "Ring multiplies the two VCOs, for metal. With Sync, the pitch of VCO 2 sets its tone."),
    "drive": Words("Drive", KNOB, 0, "Distortion after the filter."),
    "eg.type": Words("EG type", _EG_TYPE, "Gate", "How the EG shapes the loudness."),
    "eg.decay": WORDS["eg.decay"]._replace(default=0),
    "eg.int": WORDS["eg.int"]._replace(scale=scales.BIPOLAR),
    "lfo.mode": Words("LFO mode", _LFO_MODE, "Slow", "The range of its rate."),
    "slide_time": Words("Slide time", scales.GATE, 0, "How long a step's slide takes."),
}  # fmt: skip
_SOUND: dict[str, list[Row]] = {
    "Program": [
        ("level", byte(45)), ("octave", bits(32, 2, 3)), ("portamento.time", byte(41)),
        ("portamento.mode", bits(44, 0)), ("slide_time", byte(40)), ("slider", byte(42)),
        ("bend.up", bits(43, 0, 4)), ("bend.down", bits(43, 4, 4)), ("tuning", byte(37)),
        ("micro_tuning", byte(38)), ("scale_key", byte(39)),
    ],
    "VCO": [
        ("vco1.wave", bits(30, 6, 2), 50), ("vco1.octave", bits(30, 4, 2), 48),
        ("vco1.pitch", split10(16, 30, 0), 34), ("vco1.shape", split10(17, 30, 2), 36),
        ("vco2.wave", bits(31, 6, 2), 51), ("vco2.octave", bits(31, 4, 2), 49),
        ("vco2.pitch", split10(18, 31, 0), 35), ("vco2.shape", split10(19, 31, 2), 37),
        ("vco2.sync_ring", bits(32, 0, 2), 60), ("mixer.vco1", split10(20, 33, 0), 39),
        ("mixer.vco2", split10(21, 33, 2), 40),
    ],
    "Filter": [
        ("filter.cutoff", split10(22, 33, 4), 43), ("filter.resonance", split10(23, 33, 6), 44),
        ("filter.key_track", bits(44, 6, 2)), ("filter.velocity", bits(44, 4, 2)),
        ("drive", split10(29, 35, 6), 28),
    ],
    "EG": [
        ("eg.type", bits(34, 0, 2), 61), ("eg.attack", split10(24, 34, 2), 16),
        ("eg.decay", split10(25, 34, 4), 17), ("eg.int", split10(26, 35, 0), 25),
        ("eg.target", bits(34, 6, 2), 62), ("amp.velocity", byte(46)),
    ],
    "LFO": [
        ("lfo.wave", bits(36, 0, 2), 58), ("lfo.mode", bits(36, 2, 2), 59),
        ("lfo.rate", split10(27, 35, 2), 24), ("lfo.int", split10(28, 35, 4), 26),
        ("lfo.target", bits(36, 4, 2), 56), ("lfo.bpm_sync", bits(44, 3)),
    ],
}  # fmt: skip
_TIMING: list[Row] = [
    ("seq.bpm", low_first(52, 12)), ("seq.length", byte(54)), ("seq.resolution", byte(55)),
    ("seq.swing", byte(56, signed=True)), ("seq.gate", byte(57)), ("seq.key_trigger", bits(36, 6)),
]  # fmt: skip
_SLIDE = Flag("slide", "Slide", "seq.slide_steps", "Slide on", 68, "The pitch slides at this step.")
_SEQUENCER = Sequencer(
    on_at=64, flags=[_SLIDE, motion_flag(66)], lanes_at=72, targets=_TARGETS, steps_at=96,
    step_size=22, voices=1, voice_offsets=(0, 2, 4), point_scale=number(0, 255),
    points=lambda step, lane: [byte(step + 6 + 4 * lane + n) for n in range(4)],
)  # fmt: skip

_P = by_id([NAME, *listed(_SOUND, _OWN)])
PROGRAM = program_layout(
    448,
    [*_P.values(), *_SEQUENCER.parameters(listed({"Sequence": _TIMING}, _OWN))],
    [lfo_division(_P["lfo.rate"], while_(_P["lfo.bpm_sync"], "On"))],
    reserved={47: b"\xffSEQD"},
    not_covered="user tunings",
)
_PICTURES = (
    FilterCurve(
        "Filter", _P["filter.cutoff"], _P["filter.resonance"], _P["eg.int"],
        is_sweep_centred=True, swept=while_(_P["eg.target"], "Cutoff"),
    ),
    Envelope(
        "EG",
        [
            Stage("A", _P["eg.attack"], 1),
            Stage("G", None, 1, when=while_(_P["eg.type"], "A/G/D")),
            Stage("D", _P["eg.decay"], 0),
        ],
    ),
)  # fmt: skip
_OVERVIEW = {
    "Program": "Name name, Level level, Octave octave",
    "VCO 1": "Wave vco1.wave, Octave vco1.octave, Pitch vco1.pitch, Shape vco1.shape, "
    "Level mixer.vco1",
    "VCO 2": "Wave vco2.wave, Octave vco2.octave, Pitch vco2.pitch, Shape vco2.shape, "
    "Sync/ring vco2.sync_ring, Level mixer.vco2",
    "LFO": "Wave lfo.wave, Mode lfo.mode, Rate lfo.rate, Int lfo.int, Target lfo.target, "
    "BPM sync lfo.bpm_sync",
    "Playing": "Velocity amp.velocity, Slider slider, Bend + bend.up, Bend - bend.down",
    "Filter": "Cutoff filter.cutoff, Reso filter.resonance, Drive drive, "
    "Key track filter.key_track, Velocity filter.velocity",
    "EG": "Type eg.type, Attack eg.attack, Decay eg.decay, Int eg.int, Target eg.target",
    "Portamento": "Time portamento.time, Mode portamento.mode, Slide slide_time",
    "Tuning": "Fine tuning, Scale micro_tuning, Key scale_key",
}
_SETTINGS = settings.OLDER | {"receive_transport": 21, "metronome": 28, "battery": 29}
SYNTH = Logue(
    "monologue", 0x44, 100, PROGRAM, settings.layout(_SETTINGS, range(96, 129)), "molg", "monologue"
)
MONOLOGUE = partial(
    family.model(SYNTH), pictures=_PICTURES, overview=sections(PROGRAM, _PICTURES, _OVERVIEW)
)
