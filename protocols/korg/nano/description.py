"""Words for the nano controllers. A rule is silent on a model that lacks its values."""

from collections import defaultdict
from collections.abc import Iterator

from protocols.kit.describing.controls import on_channel, setting
from protocols.kit.describing.rules import Message, Rules, Values
from protocols.kit.describing.words import amount, listed, spans

_BUTTONS = (
    "solo", "mute", "rec", "select", "play", "stop", "record", "rewind", "forward", "loop", "mod",
    "prev_track", "next_track", "set_marker", "prev_marker", "next_marker",
)  # fmt: skip
_NAMES = {name: f"{name.replace('_', ' ').replace('prev', 'previous')} button" for name in _BUTTONS}


def _message(control: Values, message: Message) -> Message:
    if control.has("program"):
        return Message("program", control["program"], message.channel)
    if control.has("command"):
        return Message("MMC", control.shown("command").lower(), is_exact=False)
    return message


def _keys(values: Values) -> Iterator[str]:
    if values.has("keys.transpose"):
        yield f"the keys play{on_channel(values['global.channel'])}"
        yield amount(values["keys.transpose"], "semitone")
        curve = values.shown("keys.velocity_curve").lower()
        constant = f"always at velocity {values['keys.velocity']}"
        yield constant if curve == "constant" else f"with the {curve} velocity curve"


def _pads(numbers: list[int], verb: str) -> str:
    return f"pads {spans(numbers)} {verb}" if numbers[1:] else f"pad {numbers[0]} {verb}s"


def _chords(values: Values) -> Iterator[str]:
    sizes = defaultdict(list)
    for n in range(1, 17):
        pad = values.of(f"pad{n}")
        for key, noun in (("note", "notes"), ("cc", "CCs")):
            further = (f"{key}{place}" for place in (2, 3, 4))
            if more := sum(pad.has(each) and pad.shown(each) != "None" for each in further):
                sizes[f"{more + 1} {noun}"].append(n)
    return (f"{_pads(pads, 'send')} {size} at once" for size, pads in sizes.items())


def _gate_arp(values: Values) -> Iterator[str]:
    keys = {n: f"pad{n}.gate_arp" for n in range(1, 17)}
    if left_out := [n for n, key in keys.items() if values.has(key) and not values[key]]:
        yield f"{_pads(left_out, 'stay')} out of the gate arp"


def _jog_wheel(values: Values) -> Iterator[str]:
    jog = values.of("jog")
    if ccs := [str(jog[key]) for key in ("cc", "cc_right", "cc_left") if jog.has(key)]:
        channel = on_channel(setting(values, jog.parameter("channel")))
        yield f"the jog wheel sends CC {listed(ccs)}{channel}, as {jog.shown('mode')}"


def _lights(values: Values) -> Iterator[str]:
    for key in ("global.led_mode", "scene.led_mode"):
        if values.has(key) and values.shown(key) == "External":
            yield "the DAW switches the buttons' lights"


def _daw_mode(values: Values) -> Iterator[str]:
    if values.has("global.control_mode") and values["global.control_mode"]:
        daw = values.shown("global.control_mode")
        yield f"it is in {daw} mode, where these assignments may have no effect"


RULES = Rules(
    lines=[[_keys], [_lights], [_chords, _gate_arp], [_jog_wheel]],
    advice=[_daw_mode],
    covers=(
        "keys.* scene.* strip*.channel transport.channel pad*.note[234] pad*.cc[234] "
        "jog.mode jog.channel jog.cc* jog.min jog.max"
    ),
    names=_NAMES | {"loop": "cycle button", "pedal": "sustain button", "to_start": "return button"},
    message=_message,
)
