"""Patterns and songs: a 16-byte header, then 16 records of 8 bytes. One owner has mapped them."""

from collections.abc import Iterator
from functools import partial

from protocols.kit.parameters import Confidence, Field, Layout, Parameter, When
from protocols.kit.values import NOTE, SWITCH, Scale, Value, choice, number, tenths

_SIZE = 144
_RECORDS = range(16, _SIZE, 8)


class _Target(Scale):
    """The names are unconfirmed, so files hold the number and outlive a correction."""

    def export(self, raw: int) -> Value:
        return raw

    def _from_number(self, number: int) -> int | None:
        return number if self.allows(number) else None


class _WhenUsed(When):
    def __str__(self) -> str:
        return f"{self.parameter.id} is not Empty"


# The patch's cells from glide on, counted from 1, with the TUNE knob that no patch stores.
_TARGET_NAMES = (
    "Glide time", "Glide type", "Wheel mix", "Range 1", "Range 2", "Range 3", "Tune", "Fine 2",
    "Fine 3", "Wave 1", "Wave 2", "Wave 3", "Osc sync", "Env to osc", "Osc 3 keys", "XMOD wheel",
    "XMOD filter", "XMOD osc 2", "XMOD width", "Level 1", "Level 2", "Level 3", "Feedback", "Noise",
    "Cutoff", "Filt attack", "Amp attack", "Emphasis", "Filt decay", "Amp decay", "Track 1/3",
    "Track 2/3", "Filt sustain", "Amp sustain", "Contour", "Multi trig", "Polarity", "Release",
    "Trigger", "LFO rate", "LFO pitch", "LFO wave", "LFO filter", "Wheel osc", "Wheel filter",
    "LFO mode", "Tempo sync", "Delay time", "Delay regen", "Delay amount",
)  # fmt: skip
_TARGET = _Target(
    "choice",
    labels={0: "0 None?"} | {n: f"{n} {name}?" for n, name in enumerate(_TARGET_NAMES, 1)},
    aliases={name: n for n, name in enumerate(("None", *_TARGET_NAMES))},
)
_TEMPO = tenths(400, 3000, offset=-400)
_BANK = choice({1: "A", 2: "B", 3: "C", 4: "User"})
_UP_TO_128, _STEP = number(1, 128, offset=-1), number(1, 16, offset=-1)
_GATE, _BYTE = number(10, 100, offset=-1), number(0, 255)
_PATTERN = Scale("number", range(1, 129), labels={0: "Empty"})
_DESTINATION = choice(["Internal", "External", "Both"])
_KEY_TRIGGER = choice(["Off", "On", "Transpose"])
_BANK_HELP = "The bank of the patch that it plays with. The code for bank D is unknown."
_PATCH_HELP = "The patch that it plays with."
_DESTINATION_HELP = "Whether it plays the SE-02, other gear, or both."
_KEY_TRIGGER_HELP = "Whether a key starts it, or also transposes it."

_Setting = tuple[int, str, str, Scale, Value, str]
"""Offset, id, label, type, default, help."""


def _header(tab: str, *settings: _Setting) -> Iterator[Parameter]:
    yield Parameter(
        "tempo", _TEMPO, Field(0, size=3, bits=4), tab, "Tempo", default="120.0",
        help="Beats a minute.",
    )  # fmt: skip
    for at, name, label, scale, default, text in settings:
        yield Parameter(name, scale, Field(at), tab, label, help=text, default=default)


def _step(n: int, at: int) -> Iterator[Parameter]:
    cell = partial(Parameter, tab="Steps", row=f"Step {n}")
    plays = cell(
        f"step{n}.on", SWITCH, Field(at), column="On", default=False,
        help="Off is a rest. The step keeps its note for when it is on again.",
    )  # fmt: skip
    moves = cell(
        f"step{n}.move", SWITCH, Field(at + 4), column="Move", default=False,
        help="Whether the step also moves one of the patch's knobs or switches.",
    )  # fmt: skip
    playing, moving = When(plays, (1,)), When(moves, (1,))
    yield plays
    yield cell(
        f"step{n}.note", NOTE, Field(at + 1), column="Note", when=playing, default=60,
        help="The note that the step plays.",
    )  # fmt: skip
    yield cell(
        f"step{n}.gate", _GATE, Field(at + 2), column="Gate", when=playing, default=70,
        help="How long the note is held, in percent of the step.",
    )  # fmt: skip
    yield cell(
        f"step{n}.glide", SWITCH, Field(at + 3), column="Glide", when=playing, default=False,
        help="Whether the pitch slides at this step.",
    )  # fmt: skip
    yield moves
    yield cell(
        f"step{n}.knob", _TARGET, Field(at + 5), column="Knob", when=moving, default=0,
        help="What it moves. The number is real; the name is unconfirmed.",
        confidence=Confidence.INFERRED,
    )  # fmt: skip
    yield cell(
        f"step{n}.to", _BYTE, Field(at + 6, size=2, bits=4), column="To", when=moving, default=0,
        help="Where it moves to, as a patch stores it. A switch counts from 0.",
    )  # fmt: skip


def _part(n: int, at: int) -> Iterator[Parameter]:
    cell = partial(Parameter, tab="Parts", row=f"Part {n}")
    pattern = cell(
        f"part{n}.pattern", _PATTERN, Field(at, size=2, bits=4), column="Pattern", default="Empty",
        help="The pattern that this part plays. An empty part is skipped.",
    )  # fmt: skip
    # The unit's own empty part has bank 5, of unknown meaning.
    used = _WhenUsed(pattern, tuple(_PATTERN.numbers))
    yield pattern
    for offset, name, column, scale, default, text in (
        (2, "bank", "Bank", _BANK, "A", _BANK_HELP),
        (3, "patch", "Patch", _UP_TO_128, 1, _PATCH_HELP),
        (4, "repeats", "Repeats", _UP_TO_128, 1, "How often it plays. The limit is unknown."),
    ):
        yield cell(
            f"part{n}.{name}", scale, Field(at + offset), column=column, when=used,
            default=default, help=text,
        )  # fmt: skip


PATTERN = Layout(
    [
        *(parameter for n, at in enumerate(_RECORDS, 1) for parameter in _step(n, at)),
        *_header(
            "Pattern",
            (3, "bank", "Patch bank", _BANK, "A", _BANK_HELP),
            (4, "patch", "Patch", _UP_TO_128, 1, _PATCH_HELP),
            (5, "scale", "Scale", choice(["1/16", "1/8", "1/4", "1/16T", "1/8T", "1/4T"]), "1/16",
             "The length of a step. T is a triplet."),
            (6, "length", "Step count", _STEP, 16, "It is 16 in every factory pattern."),
            (7, "first_step", "First step", _STEP, 1, "Where the loop begins."),
            (8, "last_step", "Last step", _STEP, 16, "Where the loop ends."),
            (9, "direction", "Direction", choice(["Forward", "Backward", "Ping-pong", "Random"]),
             "Forward", "The order in which the steps play."),
            (10, "shuffle", "Shuffle", number(-50, 77, offset=50), 0,
             "Swing; 0 is straight. The unit's limits are unknown: these are the byte's."),
            (11, "destination", "Destination", _DESTINATION, "Internal", _DESTINATION_HELP),
            (12, "blocked", "Steps blocked", SWITCH, False, "While on, the steps do not play."),
            (13, "key_trigger", "Key trigger", _KEY_TRIGGER, "Off", _KEY_TRIGGER_HELP),
        ),
    ],
    range(_SIZE),
)  # fmt: skip
SONG = Layout(
    [
        *(parameter for n, at in enumerate(_RECORDS, 1) for parameter in _part(n, at)),
        *_header(
            "Song",
            (3, "destination", "Destination", _DESTINATION, "Internal", _DESTINATION_HELP),
            (4, "clock", "Clock", choice(["Internal", "MIDI"]), "Internal",
             "Whether it keeps its own tempo or follows MIDI clock."),
            (5, "key_trigger", "Key trigger", _KEY_TRIGGER, "Off", _KEY_TRIGGER_HELP),
            (6, "loop", "Loop", SWITCH, False, "Starts again after the last part."),
        ),
    ],
    range(_SIZE),
)  # fmt: skip
