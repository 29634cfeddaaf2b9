from functools import partial

from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.yamaha.dx7.driver import Dx7Driver
from protocols.yamaha.dx7.emulator import Dx7Emulator
from protocols.yamaha.dx7.files import VOICE_FILES
from protocols.yamaha.dx7.frames import VOICES
from protocols.yamaha.dx7.messages import SYSEX
from protocols.yamaha.dx7.overview import OVERVIEW, PICTURES
from protocols.yamaha.dx7.parameters import FUNCTIONS, VOICE

DX7 = partial(
    Model,
    areas=(
        Area("working", VOICE),
        Area("globals", FUNCTIONS, readable=False, in_backup=False),
        *(Area("slot", VOICE, n) for n in range(1, VOICES + 1)),
    ),
    identify=lambda message: None,
    driver=Dx7Driver,
    emulator=Dx7Emulator,
    plays_notes=True,
    rules="protocols.yamaha.dx7.description:RULES",
    pictures=PICTURES,
    overview=OVERVIEW,
    sysex=SYSEX,
    formats=(VOICE_FILES,),
    checksummed=True,
    not_backed_up="the function settings, such as mono and the wheel's range; "
    "a cartridge; on a TX802 the other 32 voices, all additional data and the performances",
    caveats=(
        "A DX7 answers no request and confirms nothing, so writes to it end as sent.",
        "How long a unit is deaf after a bank is not known; knobdeck waits half a second.",
        "On a TX802 a voice's additional data stays with its slot when the voice is moved.",
    ),
)
