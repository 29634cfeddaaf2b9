"""The KeyStep with 32 keys: one set of 48 settings."""

from protocols.arturia.direct import sequencers
from protocols.arturia.direct.declaring import Lists, Setting, layout
from protocols.arturia.direct.emulator import ACK, Body, DirectEmulator, content
from protocols.arturia.direct.family import direct_model
from protocols.arturia.direct.keysteps import KeyStepMessages, shared
from protocols.arturia.direct.wire import V2
from protocols.arturia.direct.words import OR_USER, PRESS, TAKEOVER, told
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.parameters import Confidence
from protocols.kit.values import choice, number


def _settings() -> Lists:
    own = sequencers.settings(Confidence.CORROBORATED)
    own.add(
        "global.", "General",
        *shared(channel=(0x16, 1), input_channel=(0x07, "User"), thru=(0x08, False)),
        *shared(velocity_curve=(0x19, "Linear"), aftertouch_curve=(0x1A, "Linear")),
        Setting("brightness", 0x6B, 100, number(10, 100), "How bright the lights are, in percent."),
    )  # fmt: skip
    hold = Setting("option", 0x0E, "Toggle", PRESS), Setting("function", 0x0F, "Hold")
    own.add("hold.", "Controls", *hold, label="Hold")
    own.add(
        "pedal.", "Controls",
        Setting("option", 0x09, "Momentary", PRESS), Setting("function", 0x10, "Sustain"),
        Setting("channel", 0x0A, "User", OR_USER), Setting("cc", 0x0D, 64),
        Setting("off", 0x0B, 0), Setting("on", 0x0C, 127), label="Pedal",
    )  # fmt: skip
    mod = Setting("channel", 0x13, "User", OR_USER), Setting("cc", 0x14, 1)
    own.add("mod.", "Controls", *mod, label="Mod strip")
    own.add("pitch.", "Controls", Setting("channel", 0x15, "User", OR_USER), label="Pitch strip")
    own.add(
        "sequence.", "Sequencer",
        *shared(
            clock_rate=(0x20, "1 step (clock)"), clock_start=(0x23, "On clock"),
            arm_to_start=(0x2D, False), taps=(0x22, 3), change=(0x24, "At the end"),
            velocity=(0x29, "As recorded"), fixed_velocity=(0x2A, 100), tie=(0x2E, "To previous"),
            cut_steps=(0x30, "Keep"), transpose_port=(0x27, "USB"), transpose_channel=(0x21, 16),
            transpose_latch=(0x26, True), transpose_centre=(0x2B, 60),
        ),
        Setting("tempo_knob", 0x28, "Jump", told(["Jump", "Pickup"]), TAKEOVER),
    )  # fmt: skip
    orders = choice(["Total", "Pattern", "Brownian"])
    text = "The random order: anything, a pattern that repeats, or a drunken walk."
    own.add("arp.", "Sequencer", Setting("random", 0x2F, "Total", orders, text), label="Arp")
    own.add(
        "cv.", "CV",
        *shared(
            pitch_law=(0x46, "V/oct"), note_at_0v=(0x4A, 0), note_at_1v=(0x4C, 24),
            priority=(0x4D, "Last"), bend_range=(0x50, 2), gate=(0x47, "V-trig 12 V"),
            mod_source=(0x4E, "Mod strip"), mod_top=(0x4F, "5 V"),
        ),
    )  # fmt: skip
    sequencers.transport(own, 0x60, "CC", "User")
    own.add("transport.", "Transport", *shared(play_again=(0x67, "Pause")))
    return own


SETTINGS = layout(_settings(), not_covered="sequences, the arpeggio's mode, octave, tempo")
_LIMITS = {
    (0, 1): "08 09 0E 23 25 26 28 29 46 67 68 69 6A", (0, 2): "18 24 47 4D 4E", (0, 3): "60",
    (0, 4): "1A 20", (0, 5): "19", (0, 15): "07 0A 13 15 16 17 61 62 63", (0, 16): "21",
    (1, 3): "0F 10 27", (2, 4): "22", (1, 127): "2A", (1, 12): "4F", (1, 24): "50", (10, 100): "6B",
}  # fmt: skip


class KeyStepEmulator(DirectEmulator):
    """As its firmware 1.1.0.28 has it. It keeps a byte for every item, listed or not."""

    answer_seconds, most_waiting, reply_delay = 0.005, 5, 0.005
    _limits = {item: ends for ends, items in _LIMITS.items() for item in bytes.fromhex(items)}
    _MAY_FOLLOW = bytes.fromhex("07 0A 13 15 17 61 62 63")
    _SAVE_SECONDS = 20

    def __init__(self) -> None:
        held = dict.fromkeys(range(128), 0) | {0x17: 65, 0x18: 2, 0x25: 1}
        held |= {at >> 7: byte for at, byte in content(SETTINGS).items()}
        ports = EmulatedPorts.single("Arturia KeyStep 32")
        super().__init__(ports, "02 00 08 00 1C 00 01 01", {"1": held})
        self.is_updating = False
        self._written_at: float | None = None

    def finish_saving(self) -> None:
        self._saved, self._written_at = self.snapshot(), None

    def _save_if_due(self) -> None:
        if self._written_at is not None and self.clock() >= self._written_at + self._SAVE_SECONDS:
            self.finish_saving()

    def lose_power(self) -> None:
        self._save_if_due()
        super().lose_power()
        self.is_updating, self._written_at = False, None
        for item, most in {0x2C: 1, 0x2D: 1, 0x2E: 1, 0x2F: 2, 0x30: 1}.items():
            self.memory["1"][item] *= self.memory["1"][item] <= most

    def receive(self, message: bytes) -> list[bytes]:
        self._save_if_due()
        self.is_updating |= message.startswith(b"\xf0\x5a")
        return [] if self.is_updating else super().receive(message)

    def _obey(self, body: Body) -> list[Body]:
        match body:
            case [1, memory, param, item]:
                return [[2, memory, param, item, self.value("1", item) * (param >= 0x40)], ACK]
            case [2, _, param, item, value]:
                low, high = self._limits.get(item, (0, 127))
                follows = value == 65 and item in self._MAY_FOLLOW
                if item and param >= 0x40:
                    self.memory["1"][item] = value if follows else max(low, min(high, value))
                    self._written_at = self._written_at or self.clock()
                return []
            case [3 | 4 | 7 | 0x0D | 0x0E, *_] | [5 | 6, _]:
                return []
        return [ACK]


KEYSTEP = direct_model(
    V2(SETTINGS),
    members=["08 00"],
    version_parts=4,
    emulator=KeyStepEmulator,
    messages=KeyStepMessages,
    survival="The KeyStep saves up to 20 seconds later: leave it plugged in until then.",
    summary="global.*channel",
    rules="KEYSTEP",
    not_backed_up="the eight sequences",
    caveats=(
        "The KeyStep 37 gives the same identity, so nothing is written unless the port is named "
        "for this one.",
        "It takes SysEx over USB only. Older firmware may lack the brightness and four of the "
        "sequencer's settings.",
    ),
)
