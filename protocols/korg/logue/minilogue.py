"""The minilogue: four voices, two envelopes and a delay."""

from functools import partial

from protocols.kit.fields import bits, byte, low_first
from protocols.kit.parameters import Confidence
from protocols.kit.pictures import Envelope, FilterCurve
from protocols.kit.readings import bands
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
    shown_as,
    split10,
    while_,
)
from protocols.korg.logue.scales import CENTRE, KNOB, knob_bands, names, runs
from protocols.korg.logue.sequence import Flag, Sequencer
from protocols.korg.logue.synth import Logue
from protocols.korg.logue.words import FULL, Words

_TARGETS = runs(
    {
        0: "None",
        17: "VCO 1 pitch, VCO 1 shape, VCO 1 octave, VCO 1 wave, VCO 2 pitch, VCO 2 shape, "
        "VCO 2 octave, VCO 2 wave, Cross mod, Pitch EG int, Sync, Ring, VCO 1 level, VCO 2 level, "
        "Noise level, Cutoff, Resonance, Cutoff EG int, Cutoff velocity, Cutoff key track, "
        "Filter type",
        40: "Amp EG attack, Amp EG decay, Amp EG sustain, Amp EG release, EG attack, EG decay, "
        "EG sustain, EG release, LFO rate, LFO int, LFO target, LFO EG, LFO wave, Delay routing",
        56: "Delay high-pass, Delay time, Delay feedback",
        71: "Voice mode depth",
        77: "Pitch bend, Gate time",
    }
)
_NO_KNOBS = (0, 19, 20, 23, 24, 27, 28, 35, 36, 37, 50, 51, 52, 53)
_SLIDER = {raw: name for raw, name in _TARGETS.labels.items() if raw not in _NO_KNOBS}
_VOICE_MODE = explained(
    {
        "Poly": "Four notes at once.",
        "Duo": "Two notes, each with two voices.",
        "Unison": "One note with all four voices.",
        "Mono": "One note, with sub-oscillators.",
        "Chord": "Each key plays a chord.",
        "Delay": "The other voices echo the first.",
        "Arp": "Held keys play in turn.",
        "Sidechain": "Each new note ducks the older ones.",
    }
)
_OWN = {
    "voice.mode": Words("Voice mode", _VOICE_MODE, "Poly", "How the four voices are used."),
    "slider": Words("Slider assign", runs(dict(sorted({**_SLIDER, 59: "Portamento time"}.items()))),
        "Pitch bend", "What the slider moves."),
    "vco2.pitch_eg": Words("VCO 2 pitch EG int", scales.PITCH_SWEEP, CENTRE,
        "How far the EG bends VCO 2. With sync on, that sweeps the tone."),
    "mixer.noise": Words("Noise level", KNOB, 0, "How much noise goes into the filter."),
    "filter.type": Words("Filter type", names("2-pole, 4-pole"), "4-pole",
        "2-pole lets more through above the cutoff; 4-pole is darker."),
    "lfo.int": Words("LFO int", KNOB, 0, "How far it moves its target."),
    "lfo.eg": Words("LFO EG mod", names("Off, Rate, Int"), "Off",
        "The EG can speed the LFO up, or fade it in and out."),
    "delay.routing": Words("Delay routing", names("Bypass, Pre filter, Post filter"), "Bypass",
        "Bypass is no delay. The others differ in whether the high-pass thins the dry sound too."),
    "delay.time": Words("Delay time", KNOB, FULL, "The time between echoes."),
    "delay.feedback": Words("Delay feedback", KNOB, CENTRE,
        "How long the echoes last. Near the top they grow by themselves."),
    "delay.high_pass": Words("Delay high-pass", KNOB, 256, "Takes the bass out of the echoes."),
}  # fmt: skip
_SOUND: dict[str, list[Row]] = {
    "Program": [
        ("voice.mode", bits(64, 0, 3)), ("voice.depth", split10(70, 64, 4), 27),
        ("level", byte(71)), ("octave", bits(73, 0, 3)), ("portamento.time", byte(61)),
        ("portamento.mode", bits(69, 4)), ("portamento.bpm", bits(69, 3)), ("slider", byte(72)),
        ("bend.up", bits(66, 0, 4)), ("bend.down", bits(66, 4, 4)),
    ],
    "VCO": [
        ("vco1.wave", bits(52, 6, 2), 50), ("vco1.octave", bits(52, 4, 2), 48),
        ("vco1.pitch", split10(20, 52, 0), 34), ("vco1.shape", split10(21, 52, 2), 36),
        ("vco2.wave", bits(53, 6, 2), 51), ("vco2.octave", bits(53, 4, 2), 49),
        ("vco2.pitch", split10(22, 53, 0), 35), ("vco2.shape", split10(23, 53, 2), 37),
        ("vco2.cross_mod", split10(24, 54, 0), 41), ("vco2.pitch_eg", split10(25, 54, 2), 42),
        ("vco2.sync", bits(55, 0), 80), ("vco2.ring", bits(55, 1), 81),
        ("mixer.vco1", split10(26, 54, 4), 39), ("mixer.vco2", split10(27, 54, 6), 40),
        ("mixer.noise", split10(28, 55, 2), 33),
    ],
    "Filter": [
        ("filter.cutoff", split10(29, 55, 4), 43), ("filter.resonance", split10(30, 55, 6), 44),
        ("filter.eg_int", split10(31, 56, 0), 45), ("filter.type", bits(56, 6), 84),
        ("filter.key_track", bits(56, 4, 2), 83), ("filter.velocity", bits(56, 2, 2), 82),
    ],
    "EG": [
        *((f"{name}.{stage}", split10(at + n, low, 2 * n), cc + n)
          for name, at, low, cc in (("amp_eg", 34, 57, 16), ("eg", 38, 58, 20))
          for n, stage in enumerate(("attack", "decay", "sustain", "release"))),
        ("amp.velocity", byte(33)),
    ],
    "LFO": [
        ("lfo.wave", bits(60, 0, 2), 58), ("lfo.rate", split10(42, 59, 0), 24),
        ("lfo.int", split10(43, 59, 2), 26), ("lfo.target", bits(59, 4, 2), 56),
        ("lfo.eg", bits(59, 6, 2), 57), ("lfo.bpm_sync", bits(69, 1)),
        ("lfo.key_sync", bits(69, 0)), ("lfo.voice_sync", bits(69, 2)),
    ],
    "Delay": [
        ("delay.routing", bits(60, 6, 2), 88), ("delay.time", split10(50, 62, 4), 30),
        ("delay.feedback", split10(51, 62, 6), 31), ("delay.high_pass", split10(49, 62, 2), 29),
    ],
}  # fmt: skip
_TIMING: list[Row] = [
    ("seq.bpm", low_first(100, 12)), ("seq.length", byte(103)), ("seq.resolution", byte(106)),
    ("seq.swing", byte(104, signed=True)), ("seq.gate", byte(105)),
]  # fmt: skip
_SWITCH = Flag(
    "switch", "Sw", "seq.switch", "Step switch", 110,
    "A second switch that Korg does not explain. Real programs have it on where the step is on.",
    follows_on=True,
)  # fmt: skip
_SEQUENCER = Sequencer(
    on_at=108, flags=[_SWITCH], lanes_at=112, targets=_TARGETS, steps_at=128, step_size=20,
    voices=4, voice_offsets=(0, 4, 8), point_scale=number(0, 255),
    points=lambda step, lane: [byte(step + 12 + 2 * lane + n) for n in range(2)],
)  # fmt: skip

_P = by_id([NAME, *listed(_SOUND, _OWN)])
_MODE, _DEPTH = _P["voice.mode"], _P["voice.depth"]
_DEPTHS = (
    ("inversion", bands({n * 1024 // 9: str(n) for n in range(9)}, 1024), ["Poly"],
     "In Poly: how far a chord is inverted. Where each number begins on the knob is inferred."),
    ("detune", scales.DETUNE, ["Duo", "Unison"], "In Duo and Unison: how far the voices part."),
    ("chord", knob_bands(scales.CHORD_STARTS, scales.CHORDS), ["Chord"], "The chord on each key."),
    ("delay", knob_bands((0, 86, 171, 256, 342, 427, 512, 598, 683, 768, 854, 939),
                         "1/192, 1/128, 1/64, 1/48, 1/32, 1/24, 1/16, 1/12, 1/8, 1/6, 3/16, 1/4"),
     ["Delay"], "In Delay: the note value between the voices."),
    ("arp", knob_bands((0, 79, 158, 237, 316, 394, 473, 552, 631, 709, 788, 867, 946),
                       scales.ARPEGGIOS), ["Arp"], "The order in which the held keys play."),
)  # fmt: skip
_RESERVED = {
    16: b"    ",
    44: b"\xff" * 4,
    56: b"\x80",
    60: bytes.fromhex("3C 00 00 FC C8 0F 00 FF FF E0 00 00 00 F8") + b"\xff" * 22,
    96: b"SEQD\0\0\2",
}
_READINGS = [
    *(
        shown_as(f"voice.{key}", _DEPTH, scale, while_(_MODE, *modes), text)
        for key, scale, modes, text in _DEPTHS
    ),
    lfo_division(_P["lfo.rate"], while_(_P["lfo.bpm_sync"], "On")),
]
_SEQUENCE = _SEQUENCER.parameters(listed({"Sequence": _TIMING}, _OWN))
PROGRAM = program_layout(448, [*_P.values(), *_SEQUENCE], _READINGS, _RESERVED, "microtuning")
_PICTURES = (
    FilterCurve(
        "Filter", _P["filter.cutoff"], _P["filter.resonance"], _P["filter.eg_int"],
        is_sweep_centred=True,
    ),
    *(
        Envelope.adsr(title, _P[f"{eg}.attack"], _P[f"{eg}.decay"], _P[f"{eg}.sustain"],
                      _P[f"{eg}.release"])
        for title, eg in (("Amp EG", "amp_eg"), ("EG", "eg"))
    ),
)  # fmt: skip
_OVERVIEW = {
    "Program": "Name name, Voices voice.mode, Depth voice.depth",
    "VCO 1": "Wave vco1.wave, Octave vco1.octave, Pitch vco1.pitch, Shape vco1.shape, "
    "Level mixer.vco1",
    "VCO 2": "Wave vco2.wave, Octave vco2.octave, Pitch vco2.pitch, Shape vco2.shape, "
    "Level mixer.vco2",
    "Modulation, noise": "Cross vco2.cross_mod, Pitch EG vco2.pitch_eg, Sync vco2.sync, "
    "Ring vco2.ring, Noise mixer.noise",
    "LFO": "Wave lfo.wave, Rate lfo.rate, Int lfo.int, Target lfo.target, EG mod lfo.eg, "
    "BPM sync lfo.bpm_sync, Key sync lfo.key_sync, In step lfo.voice_sync",
    "Playing": "Level level, Octave octave, Velocity amp.velocity, Slider slider, "
    "Bend + bend.up, Bend - bend.down",
    "Filter": "Cutoff filter.cutoff, Reso filter.resonance, EG int filter.eg_int, "
    "Type filter.type, Key track filter.key_track, Velocity filter.velocity",
    "Amp EG": "Attack amp_eg.attack, Decay amp_eg.decay, Sustain amp_eg.sustain, "
    "Release amp_eg.release",
    "EG": "Attack eg.attack, Decay eg.decay, Sustain eg.sustain, Release eg.release",
    "Delay": "Routing delay.routing, Time delay.time, Feedback delay.feedback, "
    "High-pass delay.high_pass",
    "Portamento": "Time portamento.time, Mode portamento.mode, BPM portamento.bpm",
}
_FAVOURITES = {f"favourite{n}": 63 + n for n in range(1, 9)}
SYNTH = Logue(
    "minilogue", 0x2C, 200, PROGRAM,
    settings.layout(settings.OLDER | _FAVOURITES, range(96, 97), Confidence.CAPTURED),
    "mnlg", "minilogue", has_tunings=False, doubtful_ccs=(88,),
)  # fmt: skip
MINILOGUE = partial(
    family.model(SYNTH), pictures=_PICTURES, overview=sections(PROGRAM, _PICTURES, _OVERVIEW)
)
