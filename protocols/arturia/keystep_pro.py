"""The KeyStep Pro: one set of 134 settings, which all its projects share."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from protocols.arturia import frames
from protocols.arturia.direct import sequencers
from protocols.arturia.direct.declaring import Setting, control, layout, only
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.emulator import Body, DirectEmulator, content
from protocols.arturia.direct.family import direct_model
from protocols.arturia.direct.keysteps import KeyStepHazards
from protocols.arturia.direct.wire import V2
from protocols.arturia.direct.words import ENCODINGS, numbered, told, volts
from protocols.kit.areas import Area
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.errors import NoReplyError
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Image, Parameter
from protocols.kit.values import NOTE, SWITCH, channel, choice, number, switch

_MAKERS, _ONE = Confidence.CORROBORATED, Confidence.REPORTED
_NEW = " Needs firmware 2.5."
_OR_OFF, _ON_FIRST = channel(others={127: "Off"}), switch(on=0, off=1)
_CURVES = told(["Linear", "Exponential", "Logarithmic"])
_TRANSPORT = choice(["Off", "MMC", "Real time", "Both"])
_GATES = choice(["V-trig 5 V", "V-trig 12 V", "S-trig"])
_BARS = ("1 bar", "2 bars", "4 bars")
_RATES = {0: "1 PP16", 5: "2 PPQ", 6: "24 PPQ", 7: "48 PPQ"}
_DIVISIONS = choice([f"1/{n}{triplet}" for n in (4, 8, 16, 32) for triplet in ("", "T")])
_KNOB = (
    Setting("channel", 38, "Global", channel(others={127: "Global"})),
    Setting("cc", 28, column="CC"), Setting("min", 48, 0), Setting("max", 53, 127),
    Setting("port", 33, "All", choice(["USB", "MIDI 1", "MIDI 2", "All"]), "Where its CC goes."),
    Setting(
        "option", 43, "Absolute", ENCODINGS,
        "Position or steps. Arturia's editor hides it, and it may do nothing.",
    ),
)  # fmt: skip
_VOICE = (
    Setting("pitch_law", 6, "1 V/oct", choice(["1 V/oct", "1.2 V/oct", "Hz/V"]), column="Pitch"),
    Setting("base_note", 10, 36, NOTE, "The note that the pitch jack counts from.", column="Base"),
    Setting("bend_range", 138, None, number(1, 24, offset=-1), column="Bend"),
    Setting("gate", 14, "V-trig 5 V", _GATES),
    Setting(
        "mod_source", 18, "Velocity", choice(["Velocity", "Pressure", "Mod strip"]), column="Mod"
    ),
    Setting("mod_top", 22, "5 V", volts(0, 1, 10), column="Top"),
)  # fmt: skip
_GENERAL = (
    Setting("channel", 80, 1, help="The MIDI channel of the knobs that are set to Global."),
    Setting("velocity_curve", 61, "Linear", _CURVES),
    Setting("aftertouch_curve", 60, "Linear", _CURVES),
    Setting("knob_acceleration", 59, "Medium", choice(["Slow", "Medium", "Fast"])),
    Setting(
        "second_output", 136, "Out", choice(["Out", "Thru"]), "MIDI Out 2 can pass on MIDI In."
    ),
    Setting("strip", 107, "On", _ON_FIRST, "Whether the looper strip works.", column="Touch strip"),
    Setting("strip_sends", 67, "Send", choice(["Off", "Send", "Receive", "Both"])),
    Setting("strip_cc", 68, 9),
    Setting(
        "light_show", 108, "5 min", choice(["5 min", "10 min", "Never"]),
        "When the idle light show starts.",
    ),
    Setting(
        "screen_saver", 109, "2 min", choice(["2 min", "10 min", "30 min"]),
        "When the display rests.",
    ),
    Setting(
        "brightness", 152, None, choice(["Very low", "Low", "High"]),
        "Of the lights, until the power goes." + _NEW, confidence=_ONE,
    ),
)  # fmt: skip
_SEQUENCER = (
    Setting(
        "clock_source", 122, "Internal", choice(["Internal", "USB", "DIN", "Clock", "Auto"]),
        "The clock that it follows.",
    ),
    *only(
        [3, 4], Setting("clock_rate", 123, "24 PPQ", choice(_RATES), column="Clock in rate"),
        under="clock_source",
    ),
    Setting(
        "clock_out_rate", 124, "1 PP16",
        choice({4: "1 PP4Q", 3: "1 PP2Q", 2: "1 PPQ", 1: "1 PP8"} | _RATES),
        "The pulses at the clock output.",
    ),
    Setting("clock_send", 64, True, SWITCH, "Whether it sends MIDI clock."),
    Setting("clock_receive", 65, True, SWITCH, "Whether it takes MIDI clock."),
    Setting("transport_send", 62, "Both", _TRANSPORT, "How it tells other gear to start and stop."),
    Setting("transport_receive", 63, "Both", _TRANSPORT, "How other gear may start and stop it."),
    Setting("count_in", 114, "1 bar", choice(["Off", *_BARS[:2]]), "Clicks before it records."),
    Setting("metronome", 116, "1/16", _DIVISIONS, "How often the metronome clicks."),
    Setting("beats", 115, 5, number(1, 16, offset=-1), "The metronome's clicks in a bar."),
    Setting(
        "pattern_waits", 4, "At the end", numbered(1, "At the end", "1 bar"),
        "When a new pattern starts.",
    ),
    Setting("scene_waits", 2, "1 bar", choice(["1 beat", *_BARS]), "When a new scene starts."),
    Setting("project_waits", 3, "1 bar", choice(["Off", *_BARS]), "When a new project starts."),
    Setting("step_listen", 110, "On", _ON_FIRST, "Whether a step sounds as you edit it."),
    Setting(
        "transpose_latch", 153, None, number(0, 1), "Which of the two is on is unknown." + _NEW,
        confidence=_ONE,
    ),
)  # fmt: skip


def _row(name: str, tab: str, label: str, table: Iterable[Setting], n: int = 0) -> list[Parameter]:
    return control(name, tab, label, table, lambda row: sequencers.item(row.place + n), _MAKERS)


def _track(index: int, own_channel: int) -> list[Setting]:
    """The drums come after the tracks in the old settings, and before them in the new."""
    newer = (index + 1) % 5
    return [
        Setting("input", 70 + index, own_channel, _OR_OFF, "The MIDI channel that it listens on."),
        Setting("output", 75 + index, own_channel, _OR_OFF, "The MIDI channel that it plays on."),
        Setting(
            "sends_program", 142 + newer, None, SWITCH,
            "A new pattern sends a program change." + _NEW, confidence=_ONE,
        ),
        Setting(
            "fixed_velocity", 154 + newer, None, SWITCH, "Every note is equally loud." + _NEW,
            confidence=_ONE,
        ),
    ]  # fmt: skip


def _settings() -> Iterator[Parameter]:
    for n in range(1, 5):
        yield from _row(f"track{n}", "Tracks", f"Track {n}", _track(n - 1, n))
    yield from _row("drums", "Tracks", "Drums", _track(4, 10))
    for n, label in enumerate(("Pitch", "Gate", "Velocity", "Time shift", "Randomness")):
        yield from _row(f"knob{n + 1}", "Knobs", label, _KNOB, n)
    for n in range(4):
        yield from _row(f"voice{n + 1}", "CV", f"Voice {n + 1}", _VOICE, n)
    for n in range(8):
        yield from _row(f"gate{n + 1}", "CV", f"Drum {n + 1}", [_VOICE[3]._replace(place=128)], n)
    own, kinds = sequencers.settings(_MAKERS), choice(["Chromatic", "Custom"])
    lowest = Setting(
        "lowest", 82, 36, replace(NOTE, numbers=range(104)), "The note of drum 1; the rest follow."
    )
    own.add(
        "drums.",
        "Drum map",
        Setting("map", 81, "Chromatic", kinds, "Notes in a row, or one for each drum."),
        *only([0], lowest, under="map"),
    )
    for n in range(1, 25):
        note = only([1], Setting("note", 82 + n, 35 + n), under="drums.map")
        own.add(f"drum{n}.", "Drum map", *note, label=f"Drum {n}")
    own.add("sequence.", "Sequencer", *_SEQUENCER)
    own.add("global.", "General", *_GENERAL)
    yield from own


_SECOND_BANK = range(sequencers.item(128), sequencers.item(256))
_PARAMETERS = list(_settings())
SETTINGS = layout(
    _PARAMETERS,
    {f"knob{n}.cc": 73 + n for n in range(1, 6)},
    optional=[p.field.address for p in _PARAMETERS if p.field.address in _SECOND_BANK],
    not_covered="projects, with their sequences, scenes and chains",
)


class KeyStepProDriver(DirectDriver):
    """Which ids above 127 firmware before 2.5 has is unknown. Silence means that it lacks one."""

    @cached_property
    def _lacking(self) -> set[int]:
        return set()

    def unwritten(self, area: Area) -> Collection[int]:
        return self._lacking

    async def _read(self, area: Area, addresses: Collection[int]) -> Image:
        is_new = tuple(map(int, (self.identity.firmware or "0").split("."))) >= (2, 5)
        unproven = [] if is_new else sorted(SETTINGS.optional.intersection(addresses))
        image, silent = await super()._read(area, set(addresses).difference(unproven)), 0
        for at in (at for at in unproven if at not in self._lacking):
            image |= (value := await self._ask_if_there(at))
            silent = 0 if value else silent + 1
            # Ids were added in order, and waiting for each of the rest would take half a minute.
            if silent == 2:
                self._lacking.update(later for later in SETTINGS.optional if later > at)
        return image

    async def _ask_if_there(self, at: int) -> Image:
        for _ in range(2):
            with suppress(NoReplyError):
                return await self._ask(0, [at], doubtful=True)
            # This raises if the whole unit is silent.
            await self._ask(0, [min(SETTINGS.addresses)])
        self._lacking.add(at)
        return {}


class KeyStepProMessages(KeyStepHazards):
    def _harm(self, body: list[int]) -> str:
        projects = {
            frames.RECALL: "open a project, which may spoil a write to it",
            frames.STORE: "commit a project, and lose every pattern that was not sent with it",
        }
        return projects.get(body[0]) or super()._harm(body)


class KeyStepProEmulator(DirectEmulator):
    """Every id up to the last of its firmware can be read; those of no setting take no write."""

    acknowledges, reply_delay = True, 0.004

    def __init__(self, old_firmware: bool = False) -> None:
        ids = map(sequencers.item, range(1, 142 if old_firmware else 159))
        settings = content(SETTINGS)
        identity = f"02 00 09 00 {'5D 01 00 02' if old_firmware else '25 14 05 02'}"
        held = {at: settings.get(at, 0) for at in ids}
        super().__init__(EmulatedPorts.single("KeyStep Pro"), identity, {"1": held})
        self._fixed = {index for index, at in enumerate(held) if at not in settings}

    def _serve(self, verb: int, block: bytearray, index: int, data: Body) -> Body | None:
        return None if data and index in self._fixed else super()._serve(verb, block, index, data)


KEYSTEP_PRO = direct_model(
    V2(SETTINGS),
    members=["09 00"],
    emulator=KeyStepProEmulator,
    driver=KeyStepProDriver,
    messages=KeyStepProMessages,
    summary="*.output",
    panels={"Knobs": in_rows(5, 5)},
    rules="KEYSTEP_PRO",
    not_backed_up="the 16 projects, with all their sequences",
    caveats=(
        "Firmware before 2.5 lacks some settings; they are left out of what is read.",
        "Most defaults are those of Arturia's editor, and a unit can differ.",
    ),
)
