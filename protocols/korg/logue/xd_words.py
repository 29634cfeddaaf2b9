"""What only the minilogue xd has, or has in its own way."""

from protocols.kit.readings import measured
from protocols.kit.values import SEVEN_BIT, SWITCH, explained, number
from protocols.korg.logue import scales
from protocols.korg.logue.scales import CENTRE, KNOB, PERCENT_BOTH_WAYS, names, runs
from protocols.korg.logue.words import WORDS, Words

MOTION_TARGETS = runs(
    {
        0: "None",
        15: "Portamento, Voice mode depth, Voice mode, VCO 1 wave, VCO 1 octave, VCO 1 pitch, "
        "VCO 1 shape, VCO 2 wave, VCO 2 octave, VCO 2 pitch, VCO 2 shape, Sync, Ring, Cross mod, "
        "Multi type, Noise type, VPM type",
        33: "Noise shape, VPM shape, User shape, Noise shift shape, VPM shift shape, "
        "User shift shape, VCO 1 level, VCO 2 level, Multi level, Cutoff, Resonance",
        45: "Key track, Amp EG attack, Amp EG decay, Amp EG sustain, Amp EG release, EG attack, "
        "EG decay, EG int, EG target, LFO wave, LFO mode, LFO rate, LFO int, LFO target, Mod FX on",
        66: "Mod FX time, Mod FX depth, Delay on",
        70: "Delay time, Delay depth, Reverb on",
        74: "Reverb time, Reverb depth",
        126: "Pitch bend",
        129: "Gate time",
    }
)
ENGINES = {"noise": "Noise", "vpm": "VPM", "user": "User"}
MOD_TYPES = ("chorus", "ensemble", "phaser", "flanger", "user")
VPM = {
    "feedback": "How much the modulator feeds itself.",
    "noise_depth": "Noise in the modulator.",
    "shape_mod_int": "How far its own envelope moves the shape.",
    "mod_attack": "The attack of that envelope.",
    "mod_decay": "The decay of that envelope.",
    "mod_key_track": "How the modulation changes across the keys.",
}
_ASSIGN = names(
    "Gate time, Portamento, Voice mode depth, VCO 1 pitch, VCO 1 shape, VCO 2 pitch, VCO 2 shape, "
    "Cross mod, Multi shape, VCO 1 level, VCO 2 level, Multi level, Cutoff, Resonance, "
    "Amp EG attack, Amp EG decay, Amp EG sustain, Amp EG release, EG attack, EG decay, EG int, "
    "LFO rate, LFO int, Mod FX speed, Mod FX depth, Reverb time, Reverb depth, Delay time, "
    "Delay depth"
)
_USERS = ", ".join(f"User {n}" for n in range(1, 9))
_UNIT = number(1, 16, offset=-1)
_UNIT_HELP = "The slot of the plug-in. A program holds only this number, not the plug-in."
_VOICE_MODE = explained(
    {
        "Arp latch": "The arpeggio goes on after the keys are let go.",
        "Arp": "Held keys play in turn.",
        "Chord": "Each key plays a chord.",
        "Unison": "One note with all four voices.",
        "Poly": "Four notes at once, or two doubled ones.",
    }
)
_LFO_MODE = explained(
    {
        "1-shot": "It runs once for each note, like a further envelope.",
        "Normal": "It runs freely.",
        "BPM": "The rate is a note value of the tempo.",
    }
)


def _assignable(name: str, label: str, what: str, target: str, amount: int) -> dict[str, Words]:
    return {
        name: Words(f"{label} assign", _ASSIGN, target, f"What {what} moves."),
        f"{name}_range": Words(
            f"{label} range", PERCENT_BOTH_WAYS, amount, f"How far {what} moves it, and which way."
        ),
    }


def _effect(name: str, label: str, time: str) -> dict[str, Words]:
    return {
        f"{name}.on": Words(f"{label} on", SWITCH, False, "Off keeps its settings."),
        f"{name}.time": Words(f"{label} time", KNOB, 511, time),
        f"{name}.depth": Words(f"{label} depth", KNOB, 511, "How strong the effect is."),
        f"{name}.mix": Words(f"{label} dry/wet", number(0, 1024), CENTRE,
            "From the dry sound alone to the effect alone."),
    }  # fmt: skip


def _kind_of(key: str, label: str, mode: str, labels: str) -> dict[str, Words]:
    scale = names(labels)
    return {key: Words(f"{label} type", scale, scale.labels[0], f"Heard while {mode} is {label}.")}


OWN = {
    "voice.mode": Words("Voice mode", _VOICE_MODE, "Poly", "How the four voices are used."),
    "voice.depth": WORDS["voice.depth"]._replace(
        default=1, help="In Poly: up to 255 it has four notes; above that, two doubled ones."),
    "level": WORDS["level"]._replace(
        scale=measured(range(12, 133), lambda raw: (raw - 102) / 5, "dB", 1), default=102),
    "transpose": Words("Program transpose", number(-12, 12, offset=13), 0, "In semitones."),
    "portamento.time": WORDS["portamento.time"]._replace(scale=SEVEN_BIT, default=0),
    "portamento.mode": WORDS["portamento.mode"]._replace(default="On"),
    "micro_tuning": Words("Microtuning", scales.tunings(", DC001, DC002, DC003"), "Equal Temp",
        "The tuning of the keys."),
    **{key: WORDS[key]._replace(scale=number(0, 12), help=f"{WORDS[key].help} 0 is off.")
       for key in ("bend.up", "bend.down")},
    **_assignable("joystick.up", "Joystick +", "pushing the joystick up", "LFO int", 20),
    **_assignable("joystick.down", "Joystick -", "pulling the joystick down", "Cutoff", -90),
    **_assignable("cv.in1", "CV in 1", "a voltage at CV IN 1", "VCO 1 shape", 100),
    **_assignable("cv.in2", "CV in 2", "a voltage at CV IN 2", "Cutoff", -100),
    "cv.mode": Words("CV in mode", names("Modulation, CV/Gate (+), CV/Gate (-)"), "Modulation",
        "Whether the two CV inputs move values, or play notes."),
    "aftertouch": Words("Aftertouch assign", _ASSIGN, "Gate time",
        "What aftertouch from another keyboard moves."),
    "multi.type": Words("Multi engine type", names("Noise, VPM, User"), "Noise",
        "The digital third oscillator: noise, two-operator FM, or a plug-in."),
    **_kind_of("multi.noise", "Noise", "the engine", "High, Low, Peak, Decim"),
    **_kind_of("multi.vpm", "VPM", "the engine", "Sin1, Sin2, Sin3, Sin4, Saw1, Saw2, Squ1, Squ2, "
        "Fat1, Fat2, Air1, Air2, Decay1, Decay2, Creep, Throat"),
    "multi.user": Words("User oscillator", _UNIT, 1, _UNIT_HELP),
    **{f"multi.{key}_{shift}shape": Words(f"{label} {shift.replace('_', ' ')}shape", KNOB, 0,
        f"The SHAPE knob{' with SHIFT held' * bool(shift)}, while the engine is {label}.")
       for key, label in ENGINES.items() for shift in ("", "shift_")},
    "multi.octave": Words("Multi octave", scales.FEET, "8'", "16' is the lowest."),
    "multi.routing": Words("Multi routing", names("Pre VCF, Post VCF"), "Pre VCF",
        "Post VCF takes it past the filter."),
    "mixer.multi": Words("Multi level", KNOB, 0, "How much of the multi engine is heard."),
    **{f"vpm.{key}": Words(f"VPM {key.replace('_', ' ')}", PERCENT_BOTH_WAYS, 0,
        f"{text} 0% is as the VPM type has it.") for key, text in VPM.items()},
    **{f"user.param{n}": Words(f"User parameter {n}", number(0, 200), 0,
        "The plug-in oscillator decides what it does.") for n in range(1, 7)},
    **{f"user.type{n}": Words(f"User parameter {n} type",
        names("Percent, Bipolar, Select, Unlisted"), "Percent",
        "How the panel shows that value. Korg does not list the fourth, though it is usual.")
       for n in range(1, 7)},
    "filter.drive": Words("Drive", scales.HALVES, "0%", "Distortion in the filter."),
    "amp_eg.release": WORDS["amp_eg.release"]._replace(default=30),
    "eg.velocity": Words("EG velocity", SEVEN_BIT, 0, "How much playing harder opens the filter."),
    "eg.legato": Words("EG legato", SWITCH, True,
        "In the modes with one note, overlapping notes do not start the envelopes again."),
    "lfo.mode": Words("LFO mode", _LFO_MODE, "Normal", "How it runs."),
    "lfo.rate": WORDS["lfo.rate"]._replace(default=680),
    "lfo.target_osc": Words("LFO target oscillator", names("All, VCO 1+2, VCO 2, Multi"), "All",
        "Whose pitch or shape it moves."),
    **_effect("mod", "Mod FX", "How fast it moves."),
    "mod.type": Words("Mod FX type", names("Chorus, Ensemble, Phaser, Flanger, User", 1), "Chorus",
        "Which of the types below is heard."),
    **_kind_of("mod.chorus", "Chorus", "the mod FX",
        "Stereo, Light, Deep, Triphase, Harmonic, Mono, Feedback, Vibrato"),
    **_kind_of("mod.ensemble", "Ensemble", "the mod FX", "Stereo, Light, Mono"),
    **_kind_of("mod.phaser", "Phaser", "the mod FX",
        "Stereo, Fast, Orange, Small, Small Reso, Black, Formant, Twinkle"),
    **_kind_of("mod.flanger", "Flanger", "the mod FX",
        "Stereo, Light, Mono, High Sweep, Mid Sweep, Pan Sweep, Mono Sweep, Triphase"),
    "mod.user": Words("User mod FX", _UNIT, 1, _UNIT_HELP),
    **_effect("delay", "Delay", "The time between echoes."),
    "delay.type": Words("Delay type", names("Stereo, Mono, Ping Pong, Hipass, Tape, One Tap, "
        f"Stereo BPM, Mono BPM, Ping BPM, Hipass BPM, Tape BPM, Doubling, {_USERS}"), "Stereo",
        "Those with BPM follow the tempo. The user types are plug-ins."),
    **_effect("reverb", "Reverb", "How long it rings."),
    "reverb.type": Words("Reverb type", names("Hall, Smooth, Arena, Plate, Room, Early Ref, Space, "
        f"Riser, Submarine, Horror, {_USERS}"), "Hall", "The user types are plug-ins."),
    "seq.swing": WORDS["seq.swing"]._replace(scale=number(-75, 75, offset=75)),
    "arp.gate": Words("Arp gate time", scales.GATE, 0, "How long each note of an arpeggio lasts."),
    "arp.rate": Words("Arp rate", names("64th, 48th, 32nd, 24th, 16th, 16th dotted, 12th, 8th, "
        "8th dotted, 6th, 4th"), "64th", "The note value of an arpeggio's steps."),
}  # fmt: skip
