"""What the two DrumBrutes share: all but their drums."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from protocols.arturia.direct import sequencers
from protocols.arturia.direct.declaring import Lists, Setting, control, layout
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.emulator import DirectEmulator, content
from protocols.arturia.direct.family import direct_model
from protocols.arturia.direct.wire import V2
from protocols.arturia.direct.words import VELOCITY
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import Model, in_rows
from protocols.kit.parameters import Confidence, Parameter
from protocols.kit.values import SWITCH, Value, choice, number

_PORTS = choice(["Off", "USB and DIN", "USB", "DIN"])
_BEATS = choice(["1/4", "1/4T", "1/8", "1/8T", "1/16", "1/16T", "1/32"])
_GENERAL = (
    Setting("channel", 0x06, help="The MIDI channel of the drums, and of all set to User."),
    Setting(
        "local_control", 0x01, None, SWITCH, "Off: the pads only send MIDI, and play no sound."
    ),
    Setting("pads_to", 0x21, None, _PORTS, "Where the notes of the pads go."),
    Setting("sequencer_to", 0x17, None, _PORTS, "Where the notes of the patterns go."),
    Setting("light_show", 0x50), Setting("strip_mode", 0x53), Setting("strip_sends", 0x2B),
    Setting("strip_cc", 0x25, modes=(1,), under="strip_sends"),
)  # fmt: skip
_SEQUENCER = (
    Setting("clock_rate", 0x10, None, choice(["1 step", "2 PPQ (Korg)", "24 PPQ", "48 PPQ"])),
    Setting("auto_sync", 0x11), Setting("taps", 0x12), Setting("pattern_waits", 0x16),
    Setting(
        "global_tempo", 0x13, None, SWITCH, "One tempo for all patterns, in place of their own."
    ),
    Setting("accent_threshold", 0x20, None, VELOCITY, "The velocity from which a hit is accented."),
    Setting("metronome", 0x22, None, _BEATS, "How often the metronome clicks."),
    Setting("repeat_random", 0x51, None, SWITCH, "Whether Randomness also adds step repeats."),
    Setting(
        "repeat_chance", 0x52, None, number(0, 100), "How likely a step repeat is, in percent."
    ),
    Setting(
        "after_pause", 0x23, None, choice(["Go on", "Start over"]),
        "Where it plays from after a pause.",
    ),
    Setting(
        "next_bank", 0x24, None, choice(["With a pattern", "At once"]),
        "When a newly chosen bank takes over.",
    ),
)  # fmt: skip
IMPACT: dict[str, Value] = {
    "channel": 1, "local_control": True, "pads_to": "USB and DIN", "sequencer_to": "USB and DIN",
    "light_show": False, "strip_mode": "Roller", "strip_sends": True, "strip_cc": 0,
    "clock_rate": "24 PPQ", "auto_sync": True, "pattern_waits": True, "global_tempo": True,
    "accent_threshold": 1, "metronome": "1/4", "repeat_random": False, "repeat_chance": 100,
    "after_pause": "Start over", "next_bank": "With a pattern",
}  # fmt: skip
"""The Impact's defaults. The DrumBrute's are unknown, so a new file for it starts from these."""


def settings(confidence: Confidence, defaults: Mapping[str, Value], *more: Setting) -> Lists:
    own = sequencers.settings(confidence)
    own.add("global.", "General", *_GENERAL, defaults=defaults)
    own.add("sequence.", "Sequencer", *_SEQUENCER, *more, defaults=defaults)
    return own


def drum(number: int, name: str, table: Iterable[Setting], own: Lists) -> Iterator[Parameter]:
    """It is padN like any other maker's, and also goes by its name."""
    channel, alias = own.by_id["global.channel"], name.lower().replace(" ", "_")
    for each in control(
        f"pad{number}", "Drums", name, table, lambda row: sequencers.item(row.place),
        channel.confidence, channel,
    ):  # fmt: skip
        yield replace(each, aliases=(f"{alias}.{each.id.partition('.')[2]}",))


class DrumBruteDriver(DirectDriver):
    read_back_seconds = 0.1


def drumbrute_model(client: str, parameters: Iterable[Parameter], width: int) -> partial[Model]:
    own = list(parameters)
    starting = {p.id: IMPACT[key] for p in own if (key := p.id.partition(".")[2]) in IMPACT}
    starting |= {f"pad{n}.note": 35 + n for n in range(1, 18)}
    starting |= {"transport.sends": "Both", "stop.cc": 51, "record.cc": 50, "play.cc": 54}
    whole = layout(own, starting, not_covered="patterns, songs, the sounds' knobs")
    drums = sum(p.id.endswith(".note") for p in own)

    def emulator() -> DirectEmulator:
        # The family, member and version are made up: no real reply was ever published.
        identity = "7F 00 00 00 00 00 00 01"
        return DirectEmulator(EmulatedPorts.single(client), identity, {"1": content(whole)})

    return direct_model(
        V2(whole),
        members=None,
        emulator=emulator,
        driver=DrumBruteDriver,
        messages=sequencers.Acknowledged,
        summary="pad?.note",
        panels={"Drums": [row[: drums - row[0] + 1] for row in in_rows(drums, width)]},
        rules="DRUMBRUTE",
        not_backed_up="the patterns and songs",
        caveats=("Its identity reply is unknown, so it is known by its port's name alone.",),
    )
