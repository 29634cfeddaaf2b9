from functools import partial

from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.yamaha.dx7.driver import Dx7Driver, identify
from protocols.yamaha.dx7.emulator import Dx7Emulator
from protocols.yamaha.dx7.files import VOICE_FILES
from protocols.yamaha.dx7.frames import VOICES
from protocols.yamaha.dx7.messages import SYSEX
from protocols.yamaha.dx7.overview import OVERVIEW, PICTURES
from protocols.yamaha.dx7.parameters import VOICE

DX7 = partial(
    Model,
    areas=(Area("working", VOICE), *(Area("slot", VOICE, n) for n in range(1, VOICES + 1))),
    identify=identify,
    driver=Dx7Driver,
    emulator=Dx7Emulator,
    plays_notes=True,
    rules="protocols.yamaha.dx7.description:RULES",
    pictures=PICTURES,
    overview=OVERVIEW,
    sysex=SYSEX,
    formats=(VOICE_FILES,),
    checksummed=True,
)
