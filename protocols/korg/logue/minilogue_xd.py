"""The minilogue xd: four voices, a digital third oscillator and three effects."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from protocols.kit.fields import bits, byte, low_first, pieced
from protocols.kit.parameters import Field, Image, Parameter, image_of
from protocols.kit.pictures import Envelope, FilterCurve, Stage
from protocols.kit.records import record
from protocols.kit.values import number, switch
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
    while_,
)
from protocols.korg.logue.scales import KNOB, knob_bands, names
from protocols.korg.logue.sequence import Flag, Sequencer, motion_flag
from protocols.korg.logue.synth import Logue
from protocols.korg.logue.xd_words import ENGINES, MOD_TYPES, MOTION_TARGETS, OWN, VPM

_FORM = range(160, 164)
_ALL_ACTIVE = image_of(b"SQ\xff\xff", _FORM.start)


@record(kw_only=True)
class _Active(Field):
    """Firmware 1 has SEQD where firmware 2 has SQ and this mask. SEQD counts as all active."""

    inner: Field
    has_two_forms = True

    @property
    def addresses(self) -> Sequence[int]:
        return _FORM

    @property
    def shared(self) -> Sequence[int]:
        return _FORM

    def read(self, image: Mapping[int, int]) -> int | None:
        if any(at not in image for at in _FORM):
            return None
        return self.inner.read(image if image[161] == ord("Q") else _ALL_ACTIVE)

    def write(self, image: Image, raw: int) -> None:
        if raw != self.read(image):
            if image.get(161) != ord("Q"):
                image |= _ALL_ACTIVE
            self.inner.write(image, raw)


def _knob(at: int) -> Field:
    """One source has seen flags in the upper six bits, so those are kept."""
    return low_first(at, 10)


def _points(step: int, lane: int) -> list[Field]:
    at = step + 24 + 7 * lane
    return [pieced(byte(at + n), bits(at + 5 + n // 4, 2 * (n % 4), 2)) for n in range(5)]


def _bytes(start: int, ids: str) -> list[Row]:
    return [(name, byte(at)) for at, name in enumerate(ids.split(), start)]


_SOUND: dict[str, list[Row]] = {
    "Program": [
        ("voice.mode", byte(21)), ("voice.depth", _knob(19), 27), ("level", byte(135)),
        ("octave", byte(16)), ("transpose", byte(150)), ("portamento.time", byte(17), 5),
        *_bytes(133, "portamento.mode portamento.bpm"),
        *_bytes(122, "micro_tuning scale_key tuning"),
    ],
    "VCO": [
        ("vco1.wave", byte(22), 50), ("vco1.octave", byte(23), 48), ("vco1.pitch", _knob(24), 34),
        ("vco1.shape", _knob(26), 36), ("vco2.wave", byte(28), 51), ("vco2.octave", byte(29), 49),
        ("vco2.pitch", _knob(30), 35), ("vco2.shape", _knob(32), 37), ("vco2.sync", byte(34), 80),
        ("vco2.ring", byte(35), 81), ("vco2.cross_mod", _knob(36), 41),
        ("mixer.vco1", _knob(54), 39), ("mixer.vco2", _knob(56), 40),
    ],
    "Multi": [
        ("multi.type", byte(38), 53), ("mixer.multi", _knob(58), 33),
        *_bytes(130, "multi.octave multi.routing"),
        *(row for n, key in enumerate(ENGINES) for row in (
            (f"multi.{key}", byte(39 + n), 103), (f"multi.{key}_shape", _knob(42 + 2 * n), 54),
            (f"multi.{key}_shift_shape", _knob(48 + 2 * n), 104))),
        *((f"vpm.{key}", byte(at)) for at, key in enumerate(VPM, 136)),
        *((f"user.param{n + 1}", byte(142 + n)) for n in range(6)),
        *((f"user.type{n + 1}", bits(149 - n // 4, 2 * (n % 4), 2)) for n in range(6)),
    ],
    "Filter": [
        ("filter.cutoff", _knob(60), 43), ("filter.resonance", _knob(62), 44),
        ("filter.drive", byte(64), 84), ("filter.key_track", byte(65), 83),
    ],
    "EG": [
        *((f"amp_eg.{stage}", _knob(66 + 2 * n), 16 + n)
          for n, stage in enumerate(("attack", "decay", "sustain", "release"))),
        ("eg.attack", _knob(74), 20), ("eg.decay", _knob(76), 21), ("eg.int", _knob(78), 22),
        ("eg.target", byte(80), 23), *_bytes(128, "eg.velocity amp.velocity"),
        ("eg.legato", byte(132)),
    ],
    "LFO": [
        ("lfo.wave", byte(81), 57), ("lfo.mode", byte(82), 58), ("lfo.rate", _knob(83), 24),
        ("lfo.int", _knob(85), 26), ("lfo.target", byte(87), 56),
        *_bytes(125, "lfo.key_sync lfo.voice_sync lfo.target_osc"),
    ],
    "FX": [
        ("mod.on", byte(88), 92), ("mod.type", byte(89), 88),
        *((f"mod.{key}", byte(at), 96) for at, key in enumerate(MOD_TYPES, 90)),
        ("mod.time", _knob(95), 28), ("mod.depth", _knob(97), 29),
        ("delay.on", byte(99), 93), ("delay.type", byte(100), 89), ("delay.time", _knob(101), 105),
        ("delay.depth", _knob(103), 106), ("delay.mix", low_first(151, 11), 107),
        ("reverb.on", byte(105), 94), ("reverb.type", byte(106), 90),
        ("reverb.time", _knob(107), 108), ("reverb.depth", _knob(109), 109),
        ("reverb.mix", low_first(153, 11), 110),
    ],
    "Control": [
        *_bytes(111, "bend.up bend.down joystick.up joystick.up_range joystick.down "
                "joystick.down_range cv.mode cv.in1 cv.in1_range cv.in2 cv.in2_range"),
        ("aftertouch", byte(155)),
    ],
}  # fmt: skip
_TIMING: list[Row] = [
    ("seq.bpm", low_first(164, 12)), *_bytes(166, "seq.length seq.resolution seq.swing seq.gate"),
    ("seq.key_trigger", byte(18)), *_bytes(1022, "arp.gate arp.rate"),
]  # fmt: skip
_ACTIVE = Flag(
    "active", "Active", "seq.active", "Active steps", 162,
    "Off skips the step, which then takes no time. Skipping needs firmware 2.", default=True,
    wrap=lambda inner: _Active(_FORM.start, len(_FORM), 8, inner=inner),
)  # fmt: skip
_SEQUENCER = Sequencer(
    on_at=170, flags=[_ACTIVE, motion_flag(172)], lanes_at=174, targets=MOTION_TARGETS,
    steps_at=190, step_size=52, voices=8, voice_offsets=(0, 8, 16), points=_points,
    point_scale=KNOB,
)  # fmt: skip
_NRPNS = {
    16: "voice.mode multi.noise multi.vpm multi.user multi.noise_shape multi.vpm_shape "
    "multi.user_shape multi.noise_shift_shape multi.vpm_shift_shape multi.user_shift_shape",
    32: "bend.up bend.down joystick.up joystick.up_range joystick.down joystick.down_range",
    40: "cv.mode cv.in1 cv.in1_range cv.in2 cv.in2_range",
    48: "micro_tuning scale_key tuning",
    52: "lfo.key_sync lfo.voice_sync lfo.target_osc",
    56: "eg.velocity amp.velocity multi.octave multi.routing eg.legato portamento.mode "
    "portamento.bpm level",
    64: " ".join(f"vpm.{key}" for key in VPM),
    72: " ".join(f"user.param{n}" for n in range(1, 7)),
    80: "transpose",
}
_P = by_id([NAME, *listed(_SOUND, OWN)])


def _readings() -> Iterator[Parameter]:
    chords = knob_bands((0, 2, *scales.CHORD_STARTS[1:]), f"Mono, {scales.CHORDS}")
    starts = (0, 79, 157, 235, 313, 391, 469, 547, 625, 703, 781, 859, 937)
    for key, scale, modes, text in (
        ("detune", scales.DETUNE, ["Unison"], "In Unison: how far the voices part."),
        ("chord", chords, ["Chord"], "The chord on each key. Mono is a single note."),
        ("arp", knob_bands(starts, scales.ARPEGGIOS), ["Arp", "Arp latch"], "The order of notes."),
    ):
        yield shown_as(
            f"voice.{key}", _P["voice.depth"], scale, while_(_P["voice.mode"], *modes), text
        )
    yield lfo_division(_P["lfo.rate"], while_(_P["lfo.mode"], "BPM"))
    for n in range(1, 7):
        value, kind = _P[f"user.param{n}"], _P[f"user.type{n}"]
        for label, scale in (
            ("Bipolar", scales.PERCENT_BOTH_WAYS),
            ("Select", number(1, 201, offset=-1)),
        ):
            yield shown_as(
                f"user.{label.lower()}{n}", value, scale, while_(kind, label), value.help
            )


PROGRAM = program_layout(
    1024,
    [*_P.values(), *_SEQUENCER.parameters(listed({"Sequence": _TIMING}, OWN))],
    _readings(),
    reserved={160: b"SEQD"},
    not_covered="plug-ins, user tunings, favourites",
    marks={156: b"PREDS"},
)
_PICTURES = (
    FilterCurve(
        "Filter", _P["filter.cutoff"], _P["filter.resonance"], _P["eg.int"],
        is_sweep_centred=True, swept=while_(_P["eg.target"], "Cutoff"),
    ),
    Envelope.adsr(
        "Amp EG", _P["amp_eg.attack"], _P["amp_eg.decay"], _P["amp_eg.sustain"],
        _P["amp_eg.release"],
    ),
    Envelope("EG", [Stage("A", _P["eg.attack"], 1), Stage("D", _P["eg.decay"], 0)]),
)  # fmt: skip
_OVERVIEW = {
    "Program": "Name name, Voices voice.mode, Depth voice.depth",
    "VCO 1": "Wave vco1.wave, Octave vco1.octave, Pitch vco1.pitch, Shape vco1.shape, "
    "Level mixer.vco1",
    "VCO 2": "Wave vco2.wave, Octave vco2.octave, Pitch vco2.pitch, Shape vco2.shape, "
    "Level mixer.vco2, Cross vco2.cross_mod, Sync vco2.sync, Ring vco2.ring",
    "Multi engine": "Engine multi.type, Level mixer.multi, Octave multi.octave, "
    "Routing multi.routing",
    "Noise": "Type multi.noise, Shape multi.noise_shape, Shift multi.noise_shift_shape",
    "VPM": "Type multi.vpm, Shape multi.vpm_shape, Shift multi.vpm_shift_shape, "
    "Feedback vpm.feedback, Noise vpm.noise_depth, Mod int vpm.shape_mod_int, "
    "Attack vpm.mod_attack, Decay vpm.mod_decay, Key track vpm.mod_key_track",
    "User oscillator": "Slot multi.user, Shape multi.user_shape, Shift multi.user_shift_shape, "
    + ", ".join(f"Param {n} user.param{n}, Type {n} user.type{n}" for n in range(1, 7)),
    "Playing": "Level level, Octave octave, Transpose transpose, Velocity amp.velocity, "
    "Touch aftertouch, Bend + bend.up, Bend - bend.down",
    "Portamento": "Time portamento.time, Mode portamento.mode, BPM portamento.bpm",
    "Tuning": "Fine tuning, Scale micro_tuning, Key scale_key",
    "Filter": "Cutoff filter.cutoff, Reso filter.resonance, Drive filter.drive, "
    "Key track filter.key_track",
    "Amp EG": "Attack amp_eg.attack, Decay amp_eg.decay, Sustain amp_eg.sustain, "
    "Release amp_eg.release",
    "EG": "Attack eg.attack, Decay eg.decay, Int eg.int, Target eg.target, Velocity eg.velocity, "
    "Legato eg.legato",
    "LFO": "Wave lfo.wave, Mode lfo.mode, Rate lfo.rate, Int lfo.int, Target lfo.target, "
    "Of lfo.target_osc, Key sync lfo.key_sync, In step lfo.voice_sync",
    "Mod FX": "On mod.on, Type mod.type, Time mod.time, Depth mod.depth, "
    + ", ".join(f"{key.title()} mod.{key}" for key in MOD_TYPES),
    **{
        key.title(): f"On {key}.on, Type {key}.type, Time {key}.time, Depth {key}.depth, "
        f"Dry/wet {key}.mix"
        for key in ("delay", "reverb")
    },
    "Joystick and CV": "Up joystick.up, Range + joystick.up_range, Down joystick.down, "
    "Range - joystick.down_range, CV mode cv.mode, CV 1 cv.in1, Range 1 cv.in1_range, "
    "CV 2 cv.in2, Range 2 cv.in2_range",
}
_SETTINGS = (
    "master_tune transpose metronome damper_polarity local_control velocity_curve knob_mode "
    "sync_in_unit sync_out_unit sync_in_polarity sync_out_polarity midi_route midi_channel "
    "clock_source receive_transport receive_program receive_cc receive_bend send_program send_cc "
    "send_bend parameter_display brightness auto_power_off"
)
# Korg gives both 32 and 63 as the length, and no real dump has been seen.
_GLOBALS = settings.layout(
    {key: at for at, key in enumerate(_SETTINGS.split(), 4)}
    | {"poly_chain": 60, "oscilloscope": 61, "shift_function": 62},
    range(32, 129),
    scales={
        "parameter_display": names("Normal, All"),
        "oscilloscope": replace(switch(on=0, off=1), variants={2: 0}),
    },
)
SYNTH = Logue(
    "minilogue xd", 0x51, 500, PROGRAM, _GLOBALS, "mnlgxd", "xd", is_xd=True, doubtful_ccs=(80, 81),
    chosen_by={f"mod.{key}": ("mod.type", raw) for raw, key in enumerate(MOD_TYPES, 1)}
    | {f"multi.{key}{knob}": ("multi.type", raw) for raw, key in enumerate(ENGINES)
       for knob in ("", "_shape", "_shift_shape")},
    nrpns={n: name for first, ids in _NRPNS.items() for n, name in enumerate(ids.split(), first)},
)  # fmt: skip
MINILOGUE_XD = partial(
    family.model(SYNTH), pictures=_PICTURES, overview=sections(PROGRAM, _PICTURES, _OVERVIEW)
)
