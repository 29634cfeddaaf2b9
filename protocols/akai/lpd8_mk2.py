"""The LPD8 mk2."""

from collections.abc import Iterator
from functools import partial

from protocols.akai import controls
from protocols.akai.emulator import SERIAL, AkaiEmulator
from protocols.akai.family import PANEL_MODES, akai
from protocols.akai.frames import Dialect, Zero
from protocols.kit.colours import rgb
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.files import Does, Effect, Meaning
from protocols.kit.model import Timing, in_rows
from protocols.kit.parameters import Confidence, Field, Layout, Parameter
from protocols.kit.values import channel, choice, switch

DIALECT = Dialect(
    model=0x4C, dev=0x7F, read=0x03, reply=0x03, write=0x01, size=173, zero=Zero.WRITE_ONLY,
    active=(0x04, 0x04), claimed_length=169,
)  # fmt: skip

_CHANNEL, _COLOUR = channel(others={16: "Global"}), rgb(bits=14, top=255)
_OWN_SETTINGS: dict[str, controls.Row] = {
    "common.channel": (channel(), "Global channel", 1, "For the controls that are set to Global."),
    "pads.full_level": (switch(on=0, off=1), "Full level", False, "Every hit has velocity 127."),
    "pads.option": (
        choice(["Momentary", "Toggle"]), "Pad option", "Momentary",
        "Momentary holds a note while its pad is down; Toggle, until the next hit.",
    ),
}  # fmt: skip
_SETTINGS = controls.settings(
    8,
    "common.channel pads.aftertouch pads.full_level pads.option",
    Confidence.CAPTURED,
    _OWN_SETTINGS,
)


def _pad(index: int) -> Iterator[Parameter]:
    pad, at = controls.numbered("Pad", index, Confidence.CAPTURED), 12 + 16 * index
    pad.add("channel", at + 3, 10, _CHANNEL)
    controls.add_numbers(pad, range(at, at + 3), (36 + index, 12 + index, index))
    pad.add("color", Field(at + 4, 6), "Red", _COLOUR, help="Its light while it is off.")
    pad.add(
        "on_color", Field(at + 10, 6), "Blue", _COLOUR,
        column="On colour", help="Its light while it is on.",
    )  # fmt: skip
    return iter(pad)


def _knob(index: int) -> Iterator[Parameter]:
    knob, at = controls.numbered("Knob", index, Confidence.CAPTURED), 140 + 4 * index
    knob.add("channel", at + 1, "Global", _CHANNEL)
    knob.add("cc", at, 70 + index)
    knob.add("min", at + 2, 0)
    knob.add("max", at + 3, 127)
    return iter(knob)


PROGRAM = Layout(
    [*(p for control in (_pad, _knob) for n in range(8) for p in control(n)), *_SETTINGS.values()],
    not_covered="the pads' mode and the selected program, which buttons on the panel choose",
)


def _lights(message: bytes) -> Meaning | None:
    is_lighting = DIALECT.command_of(message) == 0x06
    return Meaning(text="light the pads", effects=[Effect(Does.WRITE)]) if is_lighting else None


class Lpd8Mk2Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("LPD8 mk2")
    layout, programs, has_working_copy = PROGRAM, 4, True
    identity = f"4C 00 19 02 49 00 00 7F 00 00 00 00 0A 04 {SERIAL[:26]} 00"
    # The length is four more than the truth.
    read, write, reply = "4C 03 00 01", "4C 01 01 29", "F0 47 7F 4C 03 01 29"
    active = ("4C 04 00 00", "F0 47 7F 4C 04 00 01")
    _asked_at = -1.0

    def obey(self, body: bytes) -> list[bytes]:
        """It drops what comes while it is answering, and may well not give program 0."""
        is_busy = 0 <= self.clock() - self._asked_at < self.reply_delay / 2
        if is_busy or body == bytes.fromhex("4C 03 00 01 00"):
            return []
        if replies := super().obey(body):
            self._asked_at = self.clock()
        return replies


LPD8_MK2 = partial(
    akai(DIALECT, PROGRAM, 4, Lpd8Mk2Emulator, own_messages=_lights),
    timing=Timing(timeout=1.5),
    shared_channel=_SETTINGS["common.channel"],
    panels={"Pads": controls.PAD_ROWS[:2], "Knobs": in_rows(8, 4)},
    caveats=(
        PANEL_MODES,
        "A recall sends the program as the working preset; the panel's program stays as it is.",
        "If a store to the selected program is not heard, switch away from it and back.",
    ),
)
