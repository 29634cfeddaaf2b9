"""Words for the modes of the later models' controls, and for their sequencers' settings."""

from collections.abc import Iterator
from dataclasses import replace

from protocols.kit.describing.rules import Message, Rules, Values
from protocols.kit.describing.words import amount


def _message(control: Values, message: Message) -> Message:
    kind, channel = message.kind, message.channel
    if kind in ("Control", "Note"):
        # It is in a further bank, which has a line of its own.
        return Message("")
    if kind == "DAW":
        return Message("DAW", control.shown("command").lower())
    if kind == "Preset":
        return Message("a switch to preset", control["preset"], is_exact=False)
    if kind == "Program" and control.has("program"):
        bank = control["bank_msb"], control["bank_lsb"]
        of_bank = f"bank {bank[0]}:{bank[1]}, " if any(bank) else ""
        return Message(f"{of_bank}program", control["program"], channel)
    if kind == "NRPN":
        word = control.shown("type") if control.has("type") else kind
        return Message(word, f"{control['msb']}:{control['lsb']}", channel, is_exact=False)
    return message._replace(kind=kind[:1].lower() + kind[1:])


def _parts(values: Values) -> Iterator[str]:
    is_split = values["keys.split"]
    yield f"the keys are split at {values.shown('keys.split_point')}" if is_split else ""
    for name, part in [("part 1", "keys"), ("part 2", "part2")] if is_split else [("they", "keys")]:
        own = values.of(part)
        moves = [amount(own["octave"], "octave"), amount(own["transpose"], "semitone")]
        channel = own.shown("channel").lower().replace("user", "the user channel")
        where = f"channel {channel}" if channel.isdigit() else channel
        subject = f"{name} plays" if is_split else "the keys play"
        yield ", ".join(filter(None, [f"{subject} on {where}", *moves]))


def _project(values: Values) -> Iterator[str]:
    own = values.of("project")
    yield f"{own.shown('tempo').removesuffix('.00')} BPM"
    for key in ("swing", "randomness", "probability"):
        if own.has(key) and own.is_changed(key):
            yield f"{own[key]}% {key}"


def _channel(values: Values) -> Iterator[str]:
    yield f"it plays on channel {values['global.channel']}"


def _jacks(values: Values) -> Iterator[str]:
    own = values.of("cv")
    yield f"the CV jacks give {own.shown('pitch_law')} and {own.shown('gate')}"
    yield f"with {own.shown('mod_source').lower()} up to {own.shown('mod_top')}"


def _sync(values: Values) -> Iterator[str]:
    yield f"the sync jacks run at {values.shown('sequence.clock_rate')}"


def _tracks(values: Values) -> Iterator[str]:
    for track in ("track1", "track2", "track3", "track4", "drums"):
        name, output = track.replace("track", "track "), values.shown(f"{track}.output")
        yield f"{name} silent on MIDI" if output == "Off" else f"{name} on channel {output}"


_BUTTONS = (
    "play stop record rewind forward loop tap metro save quantize undo redo solo mute arm read "
    "off punch_in punch_out marker shift hold"
)
CONTROLLER = Rules(
    names={name: f"{name.replace('_', ' ').capitalize()} button" for name in _BUTTONS.split()}
    | {
        "slider": "fader", "mod": "mod strip", "pitch": "pitch strip", "main": "main knob",
        "main_shift": "shifted main knob", "click": "main click", "select": "select button",
        "click_shift": "shifted main click", "expression": "expression pedal", "aux": "aux pedal",
        "cv_in": "CV input", "step": "step button", "strip": "touch strip",
    },
    message=_message,
    weights={"*.color": 0.25},
)  # fmt: skip
WITH_WHEELS = replace(
    CONTROLLER, names={**CONTROLLER.names, "mod": "mod wheel", "pitch": "pitch wheel"}
)
KEYLAB = replace(
    WITH_WHEELS,
    names={**WITH_WHEELS.names, "pedal": "sustain pedal"},
    lines=[[_parts]],
    covers="keys.channel keys.octave keys.transpose keys.split* part2.*",
)
BEATSTEP_PRO = replace(CONTROLLER, lines=[[_project]], covers="project.*")
ONE_CHANNEL = replace(CONTROLLER, lines=[[_channel]], covers="global.channel")
KEYSTEP = replace(
    CONTROLLER,
    lines=[[_channel], [_jacks], [_sync]],
    covers="global.channel cv.pitch_law cv.gate cv.mod_* sequence.clock_rate",
)
DRUMBRUTE = replace(
    CONTROLLER,
    lines=[[_channel], [_sync]],
    covers="global.channel sequence.clock_rate",
    names={**CONTROLLER.names, "pad": "drum"},
)
KEYSTEP_PRO = replace(CONTROLLER, lines=[[_tracks]], covers="*.output")
