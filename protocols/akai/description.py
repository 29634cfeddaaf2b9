"""Akai's keys, arpeggiators and joysticks in words. Pads and knobs need no rules."""

from collections.abc import Iterator

from protocols.kit.describing.controls import setting
from protocols.kit.describing.rules import Message, Rules, Values
from protocols.kit.describing.words import amount, listed


def _keys(values: Values) -> Iterator[str]:
    if not values.has("keys.channel"):
        return
    yield f"the keys play on channel {values['keys.channel']}"
    shifts = (("keys.octave", "octave"), ("keys.transpose", "semitone"))
    yield listed(amount(values[key], unit) for key, unit in shifts if values[key])


def _is_on(values: Values, key: str) -> bool:
    return values.has(key) and bool(values[key])


def _arpeggio(values: Values) -> Iterator[str]:
    if not values.has("arp.active"):
        return
    arp = values.of("arp")
    state = "on:" if arp["active"] else "off, and set to"
    way, octaves = arp.shown("mode").lower(), arp["octaves"]
    yield f"the arpeggiator is {state} {way} mode at {arp.shown('division')}"
    yield f"over {octaves} octaves" * (octaves > 1)
    paces = {"Internal": f"{arp['tempo']} BPM", "External": "on MIDI clock"}
    yield paces.get(arp.shown("clock"), "on CV triggers")
    yield "latched" * arp["latch"]
    if arp.has("swing") and arp.is_changed("swing"):
        yield f"swing {arp.shown('swing').rstrip('%')}%"


def _pressure(values: Values) -> Iterator[str]:
    if _is_on(values, "pads.aftertouch"):
        yield f"the pads send {values.shown('pads.aftertouch').lower()} aftertouch"


def _waiting_for_clock(values: Values) -> Iterator[str]:
    if _is_on(values, "arp.active") and values.shown("arp.clock") == "External":
        yield "the arpeggiator is on and follows MIDI clock, so the keys are silent without one"


def _message(own: Values, message: Message) -> Message:
    if message.kind == "Program":
        shared = own.model.working.layout.by_id.get("pads.channel")
        channel = message.channel or setting(own, shared)
        # Where there are banks, two pads with one program may yet differ.
        return Message("program", own["program"], channel, is_exact=not own.has("bank_lsb"))
    if message.kind == "Pitch bend":
        return Message("pitch bend", "", setting(own, own.model.shared_channel))
    if own.has("cc2") and own["cc2"] != own["cc"]:
        return message._replace(item=f"{own['cc']} and {own['cc2']}")
    return message


RULES = Rules(
    lines=([_keys, _pressure], [_arpeggio]),
    advice=[_waiting_for_clock],
    covers="keys.* pads.channel pads.aftertouch common.channel arp.active arp.mode arp.division "
    "arp.octaves arp.clock arp.tempo arp.latch arp.swing",
    names={
        "joystick_x": "joystick's X axis",
        "joystick_y": "Y axis",
        "mute": "mute button",
        "solo": "solo button",
        "rec": "rec button",
    },
    message=_message,
)
