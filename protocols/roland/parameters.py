"""The 240-byte patch and the system settings. A patch value is a cell of two nibbles."""

from dataclasses import replace

from protocols.kit.parameters import Confidence, Field, Layout, Parameter
from protocols.kit.records import record
from protocols.kit.values import SEVEN_BIT, SWITCH, Scale, Text, Value, channel, choice, number

PATCH_SIZE = 240
NAME_OFFSET = 208

_KNOB = number(0, 255)
_RANGE = choice(["LO", "32'", "16'", "8'", "4'", "2'"])
_WAVE = choice(["Triangle", "Triangle-saw", "Saw", "Square", "Wide pulse", "Narrow pulse"])
_WAVE = replace(_WAVE, aliases={"Narrow triangle": 1, "Pulse 1": 4, "Pulse 2": 5})
_WAVE3 = replace(_WAVE, labels={**_WAVE.labels, 1: "Reverse saw"})
_SHAPE = "Triangle is soft, saw bright, square hollow, Pulse 1 and 2 thin."
_AMOUNT = choice(["Off", "Half", "Full"])
_LFO_WAVE = choice([
    "Sample & hold", "Sine", "Triangle", "Saw down", "Saw up", "Square 1", "Square 2", "Square 3",
    "Noise",
])  # fmt: skip
_LFO_WAVE = replace(_LFO_WAVE, aliases={"Square": 5, "Pulse 1": 6, "Pulse 2": 7, "Random": 8})
_BETTER_IDS = {
    "common.mod_sensitivity": "common.wheel_to_filter",
    "common.aftertouch1": "common.aftertouch_to_lfo",
    "common.aftertouch2": "common.aftertouch_to_filter",
    "osc.sync": "osc2.sync",
    "osc.env1": "osc2.env1",
}

# Cell, CC, key in .PRM files, id, label; type, default, help.
_TABS: dict[str, tuple[tuple[int, int, str, str, str, Scale, Value, str], ...]] = {
    "Patch": (
        (5, 115, "COM_VOLUME", "common.volume", "Patch volume",
         SEVEN_BIT, 100, "Evens out this patch's loudness against the others."),
        (17, 112, "COM_OCT", "common.octave", "Octave shift",
         number(-3, 3, offset=3), 0, "Moves the whole sound up or down by octaves."),
        (18, 113, "COM_TRNS", "common.transpose", "Transpose",
         number(-12, 12, offset=12), 0,
         "Plays in another key, by semitones, while its switch is on."),
        (19, 114, "COM_TRNS_SW", "common.transpose_switch", "Transpose switch",
         SWITCH, False, "Turns the transposition on."),
        (0, 87, "COM_BENDRANGE", "common.bend_range", "Bend range",
         number(0, 24), 2, "How far the bend wheel goes, in semitones; 12 is an octave."),
        (1, 80, "COM_MOD_SENS", "common.mod_sensitivity", "Modulation sensitivity",
         SEVEN_BIT, 0, "How much the mod wheel moves the filter."),
        (2, 84, "COM_AFT_SENS1", "common.aftertouch1", "Aftertouch sensitivity 1",
         SEVEN_BIT, 0, "Pressing into a key adds LFO."),
        (3, 85, "COM_AFT_SENS2", "common.aftertouch2", "Aftertouch sensitivity 2",
         SEVEN_BIT, 0, "Pressing into a key moves the filter."),
        (4, 81, "COM_DYNAMICS", "common.dynamics", "Dynamics",
         SEVEN_BIT, 0, "How much the filter's contour responds to your playing."),
        (20, 5, "CTRL_GLIDE", "glide.time", "Glide time",
         _KNOB, 0, "How long the pitch takes to slide to the next note."),
        (21, 9, "CTRL_GLIDE_TYPE", "glide.type", "Glide type",
         choice(["Off", "Exp", "Lin"]), "Off",
         "Exp slows as it nears the note; Lin slides evenly."),
        (22, 13, "CTRL_WHL", "wheel.mix", "Wheel mix",
         _KNOB, 128, "What the mod wheel adds: low is LFO, 128 both, high XMOD."),
    ),
    "Osc": (
        (25, 22, "OSC_RANGE1", "osc1.range", "Osc 1 range",
         _RANGE, "8'", "Its octave: 32' is deep, 2' high. LO is a slow throb."),
        (31, 24, "OSC_WAVEFORM1", "osc1.waveform", "Osc 1 waveform",
         _WAVE, "Saw", _SHAPE),
        (26, 19, "OSC_RANGE2", "osc2.range", "Osc 2 range",
         _RANGE, "8'", "Its octave: 32' is deep, 2' high. LO is a slow throb."),
        (29, 27, "OSC_FINE1", "osc2.fine", "Osc 2 fine",
         _KNOB, 128, "128 is in tune, a little off thickens. The panel reads -7 to +7."),
        (32, 20, "OSC_WAVEFORM2", "osc2.waveform", "Osc 2 waveform",
         _WAVE, "Saw", _SHAPE),
        (27, 25, "OSC_RANGE3", "osc3.range", "Osc 3 range",
         _RANGE, "8'", "Its octave: 32' is deep, 2' high. LO is a slow throb."),
        (30, 28, "OSC_FINE2", "osc3.fine", "Osc 3 fine",
         _KNOB, 128, "128 is in tune, a little off thickens. The panel reads -7 to +7."),
        (33, 26, "OSC_WAVEFORM3", "osc3.waveform", "Osc 3 waveform",
         _WAVE3, "Saw", _SHAPE),
        (36, 30, "OSC_KYBD", "osc3.keyboard", "Osc 3 keyboard tracking",
         SWITCH, True, "Off, oscillator 3 holds one pitch: a drone, or a second LFO."),
        (34, 21, "OSC_SYNC", "osc.sync", "Oscillator sync",
         SWITCH, False, "Syncs oscillator 2; tuning it then makes it snarl."),
        (35, 29, "OSC_ENV1", "osc.env1", "Env 1 to oscillator",
         _KNOB, 128, "The filter envelope bends oscillator 2; 128 is none."),
        (6, 116, "COM_PWM_RATE", "pwm.rate", "PWM LFO rate",
         SEVEN_BIT, 0, "How fast pulse waves shimmer. Needs firmware 1.10 or later."),
        (7, 117, "COM_PWM_DEPTH", "pwm.depth", "PWM LFO depth",
         SEVEN_BIT, 0, "How much pulse waves shimmer. Needs firmware 1.10 or later."),
    ),
    "XMOD": (
        (40, 16, "XMOD_O2FLT", "xmod.osc2_filter", "Osc 2 to filter",
         _KNOB, 0, "Oscillator 2 shakes the cutoff, for a rasp or a growl."),
        (41, 17, "XMOD_O3TO", "xmod.osc3_osc2", "Osc 3 to osc 2",
         _KNOB, 0, "Oscillator 3 shakes oscillator 2: vibrato in LO, else metallic."),
        (42, 18, "XMOD_O3PW", "xmod.osc3_pulse_width", "Osc 3 to pulse width",
         _KNOB, 0, "Oscillator 3 moves both pulse widths, thickening the sound."),
        (37, 31, "OSC_XMOD", "xmod.to_wheel", "XMOD to mod wheel",
         choice(["C", "B", "A"]), "C",
         "Which XMOD knob the mod wheel brings in, A being the top one."),
    ),
    "Mixer": (
        (45, 48, "MIX_OSC1", "mixer.osc1", "Osc 1 level",
         _KNOB, 200, "How much of oscillator 1 you hear; 0 mutes it."),
        (46, 49, "MIX_OSC2", "mixer.osc2", "Osc 2 level",
         _KNOB, 0, "How much of oscillator 2 you hear; 0 mutes it."),
        (47, 50, "MIX_OSC3", "mixer.osc3", "Osc 3 level",
         _KNOB, 0, "How much of oscillator 3 you hear; 0 mutes it."),
        (48, 51, "MIX_FEEDBACK", "mixer.feedback", "Feedback",
         _KNOB, 0, "Feeds the output back in: fatter at first, then distorted."),
        (49, 41, "MIX_NOISE", "mixer.noise", "Noise level",
         _KNOB, 0, "Adds hiss, for breath, wind or drums."),
    ),
    "Filter": (
        (55, 74, "FLT_CUTOFF", "filter.cutoff", "Cutoff",
         _KNOB, 255, "Brightness: lower is darker and more muffled."),
        (58, 71, "FLT_EMPHASIS", "filter.emphasis", "Emphasis",
         _KNOB, 0, "Resonance: a peak at the cutoff, from nasal to whistling."),
        (65, 59, "FLT_CONTOUR", "filter.contour", "Contour",
         _KNOB, 0, "How far the filter envelope sweeps the cutoff on each note."),
        (67, 61, "FLT_NORM", "filter.polarity", "Contour polarity",
         choice(["Invert", "Normal"]), "Normal",
         "Normal sweeps each note brighter; Invert sweeps it darker."),
        (61, 57, "FLT_KEY13", "filter.key_track_1_3", "Key track 1/3",
         SWITCH, False, "Higher notes get a little brighter. Both on is full tracking."),
        (62, 58, "FLT_KEY23", "filter.key_track_2_3", "Key track 2/3",
         SWITCH, False, "Higher notes get brighter. Both on is full tracking."),
        (56, 47, "FLT_ATTACK1", "filter.attack", "Filter env attack",
         _KNOB, 0, "How long the filter's sweep takes: low snaps, high swells."),
        (59, 52, "FLT_DECAY1", "filter.decay", "Filter env decay",
         _KNOB, 0, "How long the sweep takes to fall back: low is a pluck."),
        (63, 53, "FLT_SUSTAIN1", "filter.sustain", "Filter env sustain",
         _KNOB, 0, "How much of the sweep stays while the key is held."),
        (57, 73, "FLT_ATTACK2", "amp.attack", "Amp env attack",
         _KNOB, 0, "How long a note takes to fade in: low is percussive."),
        (60, 75, "FLT_DECAY2", "amp.decay", "Amp env decay",
         _KNOB, 0, "How long a note takes to fall to its sustain level."),
        (64, 56, "FLT_SUSTAIN2", "amp.sustain", "Amp env sustain",
         _KNOB, 255, "How loud a held note stays; at 0 it dies away."),
        (68, 62, "FLT_REL", "envelope.release", "Release switch",
         choice(["Off", "Env 1+2", "Env 2"]), "Off",
         "Which envelopes fade after you let go. 1 is filter, 2 amp."),
        (66, 60, "FLT_MTRIG", "envelope.multi_trigger", "Multi trigger",
         SWITCH, False, "On, even legato notes restart the envelopes."),
        (69, 63, "FLT_GATE", "envelope.trigger", "Envelope trigger source",
         choice(["Gate", "LFO"]), "Gate", "Gate: keys start the envelopes. LFO: it repeats them."),
    ),
    "LFO": (
        (75, 102, "LFO_RATE", "lfo.rate", "LFO rate",
         _KNOB, 128, "The speed of the vibrato or the filter's wobble."),
        (77, 104, "LFO_WAVE", "lfo.waveform", "LFO wave",
         _LFO_WAVE, "Triangle",
         "The wobble's shape. The last four: Square, Pulse 1, Pulse 2, Random."),
        (76, 103, "LFO_OSC", "lfo.to_osc", "LFO to oscillators",
         _KNOB, 0, "Vibrato: how far the LFO moves the pitch."),
        (78, 105, "LFO_FILTER", "lfo.to_filter", "LFO to filter",
         _KNOB, 0, "Wah or wobble: how far the LFO moves the cutoff."),
        (79, 106, "LFO_OSC_SEL", "lfo.wheel_to_osc", "Wheel LFO to oscillators",
         _AMOUNT, "Off", "How much vibrato the mod wheel adds."),
        (80, 107, "LFO_FLT", "lfo.wheel_to_filter", "Wheel LFO to filter",
         _AMOUNT, "Off", "How much filter wobble the mod wheel adds."),
        (81, 108, "LFO_MODE", "lfo.mode", "LFO mode",
         choice(["Free", "Key", "1X"]), "Free",
         "Runs freely, restarts with each key, or runs only once."),
        (82, 109, "LFO_SYNC", "lfo.sync", "Tempo sync",
         choice(["Off", "LFO", "Delay", "LFO+Delay"]), "Off",
         "Keeps the LFO, the echoes or both in time with the tempo."),
    ),
    "Delay": (
        (85, 82, "DLY_TIME", "delay.time", "Delay time",
         _KNOB, 0, "The time between echoes: low is a slapback."),
        (86, 83, "DLY_REGEN", "delay.regen", "Delay regen",
         _KNOB, 0, "How long the echoes go on repeating."),
        (87, 91, "DLY_AMOUNT", "delay.amount", "Delay amount",
         _KNOB, 0, "How loud the echoes are; 0 is dry."),
    ),
}  # fmt: skip


@record()
class Cell:
    parameter: Parameter
    scale: Scale
    cc: int
    prm_key: str

    def from_cc(self, value: int) -> int:
        return min(self.scale.raws[-1], _rounded(value * self._span, 127))

    def to_cc(self, raw: int) -> int:
        return _rounded(raw * 127, self._span)

    @property
    def _span(self) -> int:
        # The unit scales its 8-bit knobs by 256, not 255.
        return 256 if self.scale is _KNOB else self.scale.raws[-1]


def _rounded(numerator: int, denominator: int) -> int:
    """Halves round up, which `round` does not do."""
    return (2 * numerator + denominator) // (2 * denominator)


CELLS = tuple(
    Cell(
        Parameter(
            name, scale, Field(2 * cell, size=2, bits=4), tab, label,
            help=f"{text} CC {cc}." + "".join(f" Also {other}." for other in others),
            # Positions are captured; their names come from two owners' editors.
            confidence=Confidence.CORROBORATED if scale.labels else Confidence.CAPTURED,
            default=default, cc=cc, aliases=others,
        ),
        scale, cc, prm_key,
    )
    for tab, rows in _TABS.items()
    for cell, cc, prm_key, name, label, scale, default, text in rows
    for others in [(_BETTER_IDS[name],) if name in _BETTER_IDS else ()]
)  # fmt: skip
BY_CC = {cell.cc: cell for cell in CELLS}

NAME = Parameter(
    "name", Text(16, padding="\0"), Field(NAME_OFFSET, size=16), "Patch", "Name", default="Init",
    help="What the patch is called.", confidence=Confidence.CAPTURED,
)  # fmt: skip
PATCH = Layout(
    [NAME, *(cell.parameter for cell in CELLS)],
    range(PATCH_SIZE),
    zeros=True,
    not_covered="the TUNE knob",
)

_SEND_TO = choice(["Off", "USB", "MIDI", "Both"])
_WEAK = " Its one source is unsure of this."
_SETTINGS: tuple[tuple[Field, str, str, Scale, Value, str], ...] = (
    (Field(0), "midi_channel", "MIDI channel", channel(first=1), 1,
     "The channel that it plays on. The codes for off and omni are unknown."),
    (Field(1), "cc_output", "Send CCs to", _SEND_TO, "Both",
     "Where knob movements go, to be recorded or followed here."),
    (Field(2), "program_output", "Send program changes to", _SEND_TO, "Both",
     "Where patch changes are sent." + _WEAK),
    (Field(3), "soft_thru", "Soft thru", SWITCH, False, "MIDI IN passes to MIDI OUT." + _WEAK),
    (Field(4), "chain", "Chain mode", SWITCH, False,
     "Plays several units as one polyphonic synth."),
    (Field(5), "clock", "Clock source", choice({0: "Internal", 2: "MIDI", 3: "External"}),
     "Internal", "What sets the tempo. External is USB or trigger; code 1 is unknown."),
    (Field(6), "key_trigger", "MIDI key trigger", choice(["Off", "On", "Transpose"]), "Off",
     "What MIDI notes do to the sequencer." + _WEAK),
    (Field(7), "auto_off", "Auto power-off", choice(["Off", "30 min", "240 min"]), "Off",
     "Idle time before the unit switches off."),
    (Field(8), "screen_saver", "Screen saver", choice(["Off", "1 min", "3 min", "10 min"]), "Off",
     "Idle time before the screen saver."),
    (Field(10, size=2, bits=4), "cv_fine_tune", "CV fine tune", _KNOB, 128,
     "The range is unknown; this is the stored number." + _WEAK),
    (Field(12, size=2, bits=4), "cv_key_follow", "CV key follow", _KNOB, 128,
     "The range is unknown; this is the stored number." + _WEAK),
)  # fmt: skip
SYSTEM = Layout(
    (
        Parameter(f"global.{key}", scale, field, "Global", label, help=text, default=default)
        for field, key, label, scale, default, text in _SETTINGS
    ),
    range(16),
)
