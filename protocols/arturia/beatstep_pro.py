"""The BeatStep Pro: a control map of 358 values in use and in each of 16 projects; 95 globals."""

import re
from collections.abc import Iterator

from protocols.arturia import frames
from protocols.arturia.direct import sequencers
from protocols.arturia.direct.declaring import Lists, Setting, control, layout, only
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.emulator import DirectEmulator, content, presets
from protocols.arturia.direct.family import direct_model
from protocols.arturia.direct.files import Export
from protocols.arturia.direct.wire import V2, address
from protocols.arturia.direct.words import (
    ENCODING,
    ENCODINGS,
    OR_USER,
    PORTS,
    PRESS,
    VELOCITY,
    told,
)
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.errors import UsageError
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Parameter
from protocols.kit.values import (
    NOTE_NAMES,
    SEVEN_BIT,
    SWITCH,
    Scale,
    Value,
    channel,
    choice,
    number,
    switch,
)


class _Tempo(Scale):
    """Stored in hundredths, and stepped in whole beats."""

    def describe(self) -> str:
        return "30-300, with up to two decimals"

    def export(self, raw: int) -> Value:
        return self.show(raw) if self.allows(raw) else raw

    def parse(self, given: Value) -> int:
        match = re.fullmatch(r"([0-9]{1,3})(?:\.([0-9]{0,2}))?", text := str(given).strip())
        if not match or (raw := int(match[1] + (match[2] or "").ljust(2, "0"))) not in self.numbers:
            raise UsageError(f"{text[:40]!r} is not allowed: use {self.describe()}.")
        return raw

    def step(self, raw: int, by: int) -> int:
        return max(self.numbers[0], min(self.numbers[-1], raw + 100 * by))

    def _show_number(self, number: int) -> str:
        return f"{number / 100:.2f}"


_SPEEDS = ("Slow", "Medium", "Fast", "Faster")
_OR_ALL = channel(others={65: "User", 126: "All"})
_NRPN = only([4], Setting("lsb", 4), Setting("msb", 5), Setting("type", 6))
_PORT = Setting("port", 8, "USB and DIN", PORTS, "Where it sends.", tab="Ports")
_KNOB_MODES = {
    0: "Off",
    1: "Control",
    4: "NRPN",
    12: "Bank LSB",
    13: "Bank MSB",
    14: "Program",
    15: "Aftertouch",
}
_KNOB = [
    Setting("mode", 1, "Control", told(_KNOB_MODES)),
    *only([1, 4, 12, 13, 14, 15], Setting("channel", 2, "User", OR_USER)),
    *only([1], Setting("cc", 3)),
    *only([1, 12, 13, 14, 15], Setting("min", 4, 0), Setting("max", 5, 127)),
    *only([1], Setting("option", 6, "Absolute", ENCODINGS, ENCODING)),
    *_NRPN,
    *only(
        [12, 13, 14],
        Setting("wrap", 6, None, SWITCH, "Whether it goes round from the end to the start."),
    ),
    *only([1], Setting("acceleration", 7, "Global", choice([*_SPEEDS, "Global"]), column="Speed")),
    *only([1, 4, 12, 13, 14, 15], _PORT),
]  # fmt: skip


def _button(*velocities: Setting) -> list[Setting]:
    return [
        Setting(
            "mode", 1, "Control",
            told({0: "Off", 4: "NRPN", 8: "Control", 9: "Note", 11: "Program"}),
        ),
        *only([8, 9, 11, 4], Setting("channel", 2, "User", OR_USER)),
        *only([8], Setting("cc", 3), Setting("off", 4, 0), Setting("on", 5, 127)),
        *only([9], Setting("note", 3), *velocities),
        *only([11], Setting("program", 3), Setting("bank_lsb", 4), Setting("bank_msb", 5)),
        *only([4], Setting("value", 3, None, SEVEN_BIT, "The value that it gives the parameter.")),
        *_NRPN,
        *only([8, 9], Setting("option", 6, "Momentary", PRESS)),
        *only([8, 9, 11, 4], _PORT),
    ]  # fmt: skip


_STEP = _button(
    Setting("off_velocity", 4, None, SEVEN_BIT, "The release velocity. Most synths ignore it."),
    Setting("velocity", 5, 127, VELOCITY, "How hard the note is played."),
)
_PAD = _button(
    Setting("min_velocity", 4, 0, SEVEN_BIT, "The velocity of the softest hit."),
    Setting("max_velocity", 5, 127, VELOCITY, "The velocity of the hardest hit."),
)


def _controls() -> Iterator[Parameter]:
    for n, cc in enumerate((10, 74, 71, 76, 77, 93, 73, 75, 114, 18, 19, 16, 17, 91, 79, 72), 1):
        yield from control(f"knob{n}", "Knobs", f"Knob {n}", _KNOB, address(0x1F + n), cc=cc)
    for n, cc in enumerate([*range(20, 32), *range(52, 56)], 1):
        yield from control(f"step{n}", "Steps", f"Step {n}", _STEP, address(0x2F + n), cc=cc)
    for n in range(1, 17):
        yield from control(
            f"pad{n}", "Pads", f"Pad {n}", _PAD, address(0x6F + n), mode="Note", note=35 + n
        )
    own, percent = Lists(lambda param: address(0x5A, param), Confidence.CAPTURED), number(0, 100)
    own.add(
        "project.", "Project",
        Setting(
            "tempo", 0x6D, 120, _Tempo("number", range(3000, 30001)), "In beats a minute.", size=3
        ),
        Setting(
            "swing", 0x64, 50, number(50, 75), "50 is straight; more delays every second step."
        ),
        Setting(
            "randomness", 0x66, 0, percent, "How far the sequences stray from what is written."
        ),
        Setting("probability", 0x67, 0, percent, "How often they stray, in percent."),
    )  # fmt: skip
    yield from own


def _settings() -> Lists:
    own = sequencers.settings(Confidence.CORROBORATED)
    own.add(
        "global.", "Global",
        Setting("channel", 0x06, 1, help="The MIDI channel of everything that is set to User."),
        Setting("daw_protocol", 0x0C, "HUI", choice(["MCU", "HUI"])),
        Setting("knob_acceleration", 0x04, "Faster", choice(_SPEEDS)),
        Setting("pad_aftertouch", 0x02, True),
        Setting(
            "pattern_link", 0x0B, "Absolute", choice(["Absolute", "Relative"]),
            "Linked sequencers go to the same pattern, or move by as many.",
        ),
        Setting("scene_mode", 0x0D, False, SWITCH, "Whether the step buttons can call up scenes."),
        Setting(
            "clock_rate", 0x10, "1 step", choice(["1 step", "24 PPQ", "48 PPQ", "2 PPQ (Korg)"])
        ),
        Setting("auto_sync", 0x11, False), Setting("taps", 0x12, 3),
        Setting("pattern_waits", 0x16, True),
        Setting(
            "project_waits", 0x15, True, SWITCH, "A new project waits for the end of the pattern."
        ),
        Setting(
            "tempo_from", 0x14, "Project", choice(["Global", "Project"]),
            "Whether each project brings its tempo.",
        ),
        Setting("transpose_latch", 0x07, True), Setting("transpose_centre", 0x0A, 60),
        Setting("transpose_channel", 0x08, 1, _OR_ALL),
        Setting("transpose_port", 0x09, "USB and DIN"),
        Setting("strip_mode", 0x17, "Looper"), Setting("strip_sends", 0x29, False),
        Setting("strip_cc", 0x28, 9),
        Setting("metronome", 0x20, False, SWITCH, "Whether the metronome plays a MIDI note."),
    )  # fmt: skip
    click = (
        Setting("note", 0x21, 37), Setting("channel", 0x23, 10, OR_USER),
        _PORT._replace(place=0x22),
        Setting("bar_velocity", 0x24, 127, VELOCITY, "How loud the first click of a bar is."),
        Setting("beat_velocity", 0x25, 80, VELOCITY, "How loud the other clicks are."),
    )  # fmt: skip
    own.add(
        "global.metronome_",
        "Global",
        *only([1], *click, under="global.metronome"),
        label="Metronome",
    )
    sequencers.transport(own, 0x60, "Both", 1, are_global=True, tab="Global")
    for n in range(2):
        own.add(
            f"global.seq{n + 1}_", "Sequencers",
            Setting("channel", 0x40 + 2 * n, n + 1),
            Setting("input_channel", 0x41 + 2 * n, n + 1, _OR_ALL),
            Setting(
                "random_octave", 0x5C + n, False, SWITCH, "Whether Randomness also jumps octaves."
            ),
            Setting("pitch_law", 0x46 + 2 * n, "V/oct"),
            *only([0], Setting("note_at_0v", 0x4A + n, 24), under="pitch_law"),
            *only([1], Setting("note_at_1v", 0x4C + n, 33), under="pitch_law"),
            Setting("gate", 0x47 + 2 * n, "V-trig", choice(["V-trig", "S-trig"])),
            Setting(
                "velocity_top", 0x4E + n, 2, number(1, 10, offset=-1),
                "The range of the velocity jack. The true voltage is unknown.",
            ),
            label=f"Seq {n + 1}",
        )  # fmt: skip
    for n, name in enumerate(NOTE_NAMES[1:], 1):
        note = Setting(
            name.lower().replace("#", "_sharp"),
            0x50 + n,
            True,
            switch(127),
            "Whether the user scale has this note.",
            column=name,
        )
        own.add("global.scale_", "Sequencers", note, label="User scale")
    own.add(
        "global.drum_", "Drums",
        Setting("channel", 0x44, 10), Setting("input_channel", 0x45, 10, _OR_ALL),
        Setting(
            "gate", 0x26, "Positive", choice(["Positive", "Negative"]),
            "Which way the drum gates swing.",
        ),
        Setting(
            "map", 0x27, "Chromatic", choice(["Custom", "Spark", "General MIDI", "Chromatic"]),
            "Which notes the drum pads play.",
        ),
        label="Drum",
    )  # fmt: skip
    channels = channel(others={66: "Drum"})
    for n, note_number in enumerate([36, *range(44, 51), *range(36, 44)]):
        pad = (
            Setting("note", 0x30 + n, note_number),
            Setting("channel", 0x6D + (n + 8) % 16, 1, channels),
        )
        own.add(
            f"global.drum{n + 1}_",
            "Drums",
            *only([0], *pad, under="global.drum_map"),
            label=f"Pad {n + 1}",
        )
    return own


PRESET = layout(
    _controls(),
    tabs=("Knobs", "Steps", "Pads", "Ports", "Project"),
    not_covered="patterns, scenes and chains",
)
# The user scale's C has been seen read, but never written.
GLOBALS = layout(_settings(), unwritten=[sequencers.item(0x50)])
_EXPORT = Export(
    "BeatStepPro", ".beatsteppro",
    lambda: {at: f"{at >> 7}_{at & 0x7F}" for at in PRESET.addresses},
    beyond="values of sequences",
    bare="It has no sequences: stored to a project by Arturia's editor, it may clear them. To keep "
    "a project's, edit its own export.",
)  # fmt: skip


class BeatStepProDriver(DirectDriver):
    burst, read_back_seconds = 6, 0.05


class BeatStepProMessages(sequencers.Acknowledged):
    def _harm(self, body: list[int]) -> str:
        untried = {frames.RECALL: "recall", frames.STORE: "store"}.get(body[0])
        return (
            f"{untried} a project, which is untried and may cost its sequences" if untried else ""
        )


class BeatStepProEmulator(DirectEmulator):
    """It drops the queries of a long burst."""

    acknowledges, answer_seconds, most_waiting = True, 0.0005, 7

    def __init__(self) -> None:
        client, projects = "Arturia BeatStep Pro", presets(PRESET, 16)
        names = (f"{client} Arturia Be", f"{client} BeatStepPr")
        contents = {"working": projects["1"], "globals": content(GLOBALS), **projects}
        memories = {0: ["working", "globals"]} | {n: [str(n)] for n in range(1, 17)}
        # No real unit's version bytes were ever published.
        identity = "02 00 07 00 00 00 00 02"
        super().__init__(EmulatedPorts(client, names, names), identity, contents, memories)


BEATSTEP_PRO = direct_model(
    V2(PRESET, GLOBALS, range(1, 17), backwards=PRESET.by_id["project.tempo"].field.addresses),
    members=["07 00"],
    emulator=BeatStepProEmulator,
    driver=BeatStepProDriver,
    messages=BeatStepProMessages,
    survival="Whether this outlasts the power is unknown. The sure way is to edit the working "
    "preset, and save the project on the panel.",
    formats=(_EXPORT.format,),
    summary="pad?.note",
    panels={"Knobs": in_rows(16, 8), "Steps": in_rows(16, 8), "Pads": in_rows(16, 8)[::-1]},
    rules="BEATSTEP_PRO",
    not_backed_up="the patterns, scenes and chains of all 16 projects",
    caveats=(
        "A slot is a project's control map and tempo. Recall and store copy only those, and do "
        "not change the project that plays.",
        "It takes SysEx over USB only. A knob's Low and High do nothing while it is relative.",
    ),
)
