"""The first LPD8."""

from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.family import PANEL_MODES, RESELECT, akai
from protocols.akai.frames import Dialect, Zero, one_number
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout
from protocols.kit.values import channel

DIALECT = Dialect(
    model=0x75, dev=0x7F, read=0x63, reply=0x63, write=0x61, size=66, zero=Zero.UNSAFE,
    select=0x62, active=(0x64, 0x64),
)  # fmt: skip

(_CHANNEL,) = controls.settings(
    8,
    "pads.channel",
    Confidence.CORROBORATED,
    {"pads.channel": (channel(), "Channel", 1, "The channel of the pads, and of the knobs too.")},
).values()
PROGRAM = Layout(
    [
        *controls.pads(9, (1, 2, 3, 4, 5, 6, 8, 9), _CHANNEL),
        *controls.knobs(41, range(1, 9), _CHANNEL),
        _CHANNEL,
    ],
    not_covered="the pads' mode, which buttons on the panel choose",
)


class Lpd8Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("LPD8")
    layout, programs = PROGRAM, 4
    identity = "75 00 19 00 00 00 66 7F" + " 00" * 20
    read, write, select = "75 63 00 01", "75 61 00 3A", "75 62 00 01"
    reply = "F0 47 7F 75 63 00 3A"
    active = ("75 64 00 00", "F0 47 7F 75 64 00 01")


LPD8 = partial(
    akai(DIALECT, PROGRAM, 4, Lpd8Emulator, firmware=one_number),
    formats=(*files.decimal(DIALECT), files.binary(".lpd8", DIALECT)),
    shared_channel=_CHANNEL,
    panels={"Pads": controls.PAD_ROWS[:2], "Knobs": in_rows(8, 4)},
    caveats=(PANEL_MODES, RESELECT),
)
