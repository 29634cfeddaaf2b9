"""What the three synths' values are called and what they do, wherever each model keeps them."""

from typing import NamedTuple

from protocols.kit.readings import in_units
from protocols.kit.values import SEVEN_BIT, SWITCH, Scale, Value, explained, number, tenths
from protocols.korg.logue.scales import (
    BIPOLAR,
    CENTRE,
    EG_INT,
    FEET,
    GATE,
    HALVES,
    KNOB,
    PITCH,
    PORTAMENTO,
    WAVE,
    names,
)

FULL = 1023


class Words(NamedTuple):
    label: str
    scale: Scale
    default: Value
    help: str


def _oscillator(n: int) -> dict[str, Words]:
    tuning = "A few cents off VCO 1 make it beat; +700 ct is a fifth." if n == 2 else ""
    return {
        f"vco{n}.wave": Words(f"VCO {n} wave", WAVE, "Saw",
            "Saw is bright, square is hollow, and triangle is soft."),
        f"vco{n}.octave": Words(f"VCO {n} octave", FEET, "8'", "16' is the lowest."),
        f"vco{n}.pitch": Words(f"VCO {n} pitch", PITCH, CENTRE,
            f"Up to an octave either way, in cents. {tuning}".strip()),
        f"vco{n}.shape": Words(f"VCO {n} shape", KNOB, 0,
            "Adds overtones to the wave. Of a square, it is the pulse width."),
        f"mixer.vco{n}": Words(f"VCO {n} level", KNOB, FULL * (n == 1),
            f"How much of VCO {n} goes into the filter."),
    }  # fmt: skip


def _envelope(name: str, label: str, what: str, sustain: int) -> dict[str, Words]:
    return {
        f"{name}.attack": Words(f"{label} attack", KNOB, 0,
            f"How long {what} takes to rise when a key is struck."),
        f"{name}.decay": Words(f"{label} decay", KNOB, CENTRE,
            f"How long {what} takes to fall from its peak."),
        f"{name}.sustain": Words(f"{label} sustain", KNOB, sustain,
            f"Where {what} stays while the key is held."),
        f"{name}.release": Words(f"{label} release", KNOB, 0,
            f"How long {what} takes to fade once the key is let go."),
    }  # fmt: skip


_EG_TARGET = explained(
    {
        "Cutoff": "The EG sweeps the filter.",
        "Pitch 2": "The EG bends VCO 2 alone, which suits sync.",
        "Pitch": "The EG bends all oscillators.",
    }
)
_LFO_TARGET = explained(
    {"Cutoff": "Wah.", "Shape": "A moving tone; on a square, PWM.", "Pitch": "Vibrato."}
)
_GLIDES = explained({"Auto": "Only between notes that overlap.", "On": "Between all notes."})

WORDS = {
    **_oscillator(1),
    **_oscillator(2),
    **_envelope("amp_eg", "Amp EG", "the loudness", FULL),
    **_envelope("eg", "EG", "the EG", 0),
    "vco2.sync": Words("Sync", SWITCH, False,
        "VCO 1 restarts VCO 2, whose pitch then sets its tone."),
    "vco2.ring": Words("Ring", SWITCH, False,
        "VCO 2 is multiplied by VCO 1: bells and metal, when they are tuned apart."),
    "vco2.cross_mod": Words("Cross mod depth", KNOB, 0,
        "VCO 1 shakes the pitch of VCO 2, from a growl to noise."),
    "filter.cutoff": Words("Cutoff", KNOB, FULL, "Brightness: what lies above it is taken away."),
    "filter.resonance": Words("Resonance", KNOB, 0,
        "Stresses the overtones at the cutoff, until the filter whistles."),
    "filter.eg_int": Words("Cutoff EG int", EG_INT, CENTRE,
        "How far the EG moves the cutoff. Below 0% it closes the filter."),
    "filter.velocity": Words("Cutoff velocity", HALVES, "0%",
        "How much playing harder opens the filter."),
    "filter.key_track": Words("Cutoff key track", HALVES, "0%",
        "How far the cutoff follows the keys, so that high notes stay bright."),
    "amp.velocity": Words("Amp velocity", SEVEN_BIT, 0, "How much playing harder makes it louder."),
    "eg.int": Words("EG int", EG_INT, CENTRE,
        "How far the EG moves its target. Below 0 it goes the other way."),
    "eg.target": Words("EG target", _EG_TARGET, "Cutoff", "What the EG moves."),
    "lfo.wave": Words("LFO wave", WAVE, "Triangle", "The shape of its movement."),
    "lfo.rate": Words("LFO rate", KNOB, CENTRE, "How fast it swings."),
    "lfo.int": Words("LFO int", BIPOLAR, CENTRE,
        "How far it moves its target. Below 0 the wave is upside down."),
    "lfo.target": Words("LFO target", _LFO_TARGET, "Pitch", "What it moves."),
    "lfo.key_sync": Words("LFO key sync", SWITCH, True, "Each key starts the wave afresh."),
    "lfo.bpm_sync": Words("LFO BPM sync", SWITCH, False,
        "The rate becomes a note value of the sequencer's tempo."),
    "lfo.voice_sync": Words("LFO voice sync", SWITCH, True, "All voices swing in step."),
    "portamento.time": Words("Portamento time", PORTAMENTO, "Off",
        "How long the pitch takes to glide to the next note."),
    "portamento.mode": Words("Portamento mode", _GLIDES, "Auto", "When the pitch glides."),
    "portamento.bpm": Words("Portamento BPM", SWITCH, False, "The glide follows the tempo."),
    "voice.depth": Words("Voice mode depth", KNOB, 0,
        "In Mono, the level of the sub-oscillators; in Sidechain, how far older notes duck."),
    "bend.up": Words("Bend range +", number(1, 12), 2, "Semitones for a full bend up."),
    "bend.down": Words("Bend range -", number(1, 12), 2, "Semitones for a full bend down."),
    "level": Words("Program level", number(-25, 25, offset=102), 0,
        "Evens out the loudness between programs."),
    "octave": Words("Keyboard octave", number(-2, 2, offset=2), 0, "Shifts the keys by octaves."),
    "tuning": Words("Program tuning", in_units(-50, 50, "ct", offset=50), 0,
        "Fine tuning for this program alone."),
    "scale_key": Words("Scale key", number(-12, 12, offset=12), 0,
        "Moves the root of the microtuning, in semitones."),
    "seq.bpm": Words("Tempo", tenths(100, 3000), "120.0", "Beats a minute."),
    "seq.length": Words("Step length", number(1, 16), 16, "How many steps play before it repeats."),
    "seq.resolution": Words("Step resolution", names("1/16, 1/8, 1/4, 1/2, 1/1"), "1/16",
        "The note value of one step."),
    "seq.swing": Words("Swing", number(-75, 75), 0, "Moves every second step; 0 is straight."),
    "seq.gate": Words("Default gate time", GATE, 54,
        "How much of its step a note lasts when it is entered on the panel."),
    "seq.key_trigger": Words("Key trigger", SWITCH, False,
        "A held key plays the sequence, and transposes it."),
}  # fmt: skip
