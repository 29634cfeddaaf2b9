"""The KeyStep 37: one set of 101 settings, at other items than the KeyStep's."""

from collections.abc import Iterator

from protocols.arturia.direct import sequencers
from protocols.arturia.direct.declaring import Setting, control, layout
from protocols.arturia.direct.emulator import Body, DirectEmulator, content
from protocols.arturia.direct.family import direct_model
from protocols.arturia.direct.keysteps import KeyStepMessages, shared
from protocols.arturia.direct.wire import V2
from protocols.arturia.direct.words import OR_USER, TAKEOVER, told
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Parameter
from protocols.kit.values import Value, number

_KNOB = (
    Setting("channel", 3, None, OR_USER), Setting("cc", 0, column="CC"), Setting("min", 1),
    Setting("max", 2),
)  # fmt: skip


def _settings() -> Iterator[Parameter]:
    for n in range(16):
        label, first = f"Bank {n // 4 + 1} knob {n % 4 + 1}", 0x2F + 4 * n
        places = {row: sequencers.item(first + row.place) for row in _KNOB}
        yield from control(
            f"knob{n + 1}", "Knobs", label, _KNOB, places.__getitem__, Confidence.REPORTED
        )
    own = sequencers.settings(Confidence.REPORTED)
    own.add(
        "global.", "General",
        *shared(channel=0x03, input_channel=0x01, thru=0x02, velocity_curve=6, aftertouch_curve=7),
        Setting("knob_takeover", 0x2E, None, told(["Jump", "Pickup", "Scale"]), TAKEOVER),
    )  # fmt: skip
    own.add("hold.", "General", Setting("function", 0x6F), label="Hold")
    own.add("pedal.", "General", Setting("function", 0x70), label="Pedal")
    sequence = [
        *shared(
            clock_rate=0x08, clock_start=0x0B, arm_to_start=0x15, change=0x0C, velocity=0x11,
            fixed_velocity=0x12, tie=0x16, cut_steps=0x17, transpose_port=0x0F,
            transpose_channel=0x09, transpose_latch=0x0E, transpose_centre=0x13,
        ),
        Setting("taps", 0x0A, None, number(3, 6)),
    ]  # fmt: skip
    seen_twice = (row._replace(confidence=Confidence.CORROBORATED) for row in sequence)
    own.add("sequence.", "Sequencer", *seen_twice)
    own.add(
        "cv.", "CV",
        *shared(
            pitch_law=0x18, note_at_0v=0x1A, note_at_1v=0x1B, priority=0x1C, bend_range=0x1F,
            gate=0x19, mod_source=0x1D, mod_top=0x1E,
        ),
    )  # fmt: skip
    sequencers.transport(own, 0x20, "Both")
    own.add("transport.", "Transport", *shared(play_again=0x27))
    yield from own


_STARTING: dict[str, Value] = {f"knob{n}.cc": 101 + n for n in range(1, 17)}
_STARTING |= {"pedal.function": "Sustain", "cv.priority": "Last", "cv.gate": "V-trig 5 V"}
SETTINGS = layout(_settings(), _STARTING, not_covered="sequences, chord, scale and strum, tempo")


class KeyStep37Emulator(DirectEmulator):
    """Sources differ on whether the ACK comes before the answer or after, so it takes turns."""

    acknowledges = True

    def __init__(self) -> None:
        ports = EmulatedPorts.single("Arturia KeyStep 37")
        super().__init__(ports, "02 00 08 00 00 06 01 01", {"1": content(SETTINGS)})
        self.is_updating = self._ack_comes_first = False

    def receive(self, message: bytes) -> list[bytes]:
        self.is_updating |= message.startswith(b"\xf0\x5a")
        return [] if self.is_updating else super().receive(message)

    def _obey(self, body: Body) -> list[Body]:
        replies = super()._obey(body)
        self._ack_comes_first ^= bool(replies)
        return replies[::-1] if self._ack_comes_first else replies


KEYSTEP37 = direct_model(
    V2(SETTINGS),
    members=["08 00"],
    emulator=KeyStep37Emulator,
    messages=KeyStepMessages,
    summary="knob?.cc",
    panels={"Knobs": in_rows(16, 4)},
    rules="KEYSTEP",
    not_backed_up="the eight sequences, and the chord, scale and strum settings",
    caveats=(
        "The KeyStep with 32 keys gives the same identity, so nothing is written unless the port "
        "is named for this one.",
        "Only the transport's factory values are known, so a new file has plain ones.",
    ),
)
