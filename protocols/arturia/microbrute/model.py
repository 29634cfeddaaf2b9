"""The MicroBrute: one set of settings and eight sequences, all stored as they are written."""

from functools import partial

from protocols.arturia.microbrute import frames
from protocols.arturia.microbrute.driver import MicroBruteDriver
from protocols.arturia.microbrute.emulator import MicroBruteEmulator
from protocols.arturia.microbrute.files import MBSEQ, SYSEX
from protocols.arturia.microbrute.parameters import SEQUENCE, SETTINGS
from protocols.kit.areas import Area, no_working_copy
from protocols.kit.model import Model, Timing

MICROBRUTE = partial(
    Model,
    areas=(
        no_working_copy(SETTINGS),
        Area("slot", SETTINGS, 1, note="the settings"),
        *(Area("sequence", SEQUENCE, number) for number in range(1, 9)),
    ),
    identify=frames.identify,
    driver=MicroBruteDriver,
    emulator=MicroBruteEmulator,
    sysex=SYSEX,
    formats=(MBSEQ,),
    timing=Timing(gap=0.003),
    summary="global.*",
    shared_channel=SETTINGS.by_id["global.channel"],
    plays_notes=True,
    rules="protocols.arturia.microbrute.description:RULES",
    caveats=(
        "Whatever is written is permanent, so edits wait until you store them.",
        "The factory's settings are unknown; the defaults are only a place to start.",
        "One source has the velocity curves in another order.",
    ),
)
