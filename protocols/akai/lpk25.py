"""The first LPK25."""

from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.family import akai
from protocols.akai.frames import Dialect, Zero, one_number
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import Timing
from protocols.kit.parameters import Confidence, Layout

DIALECT = Dialect(
    model=0x76, dev=0x7F, read=0x63, reply=0x63, write=0x61, size=21, zero=Zero.UNSAFE,
    select=0x62, active=(0x64, 0x64),
)  # fmt: skip

_SETTINGS = controls.settings(
    8,
    "keys.channel keys.octave keys.transpose arp.active arp.mode arp.division arp.clock arp.latch "
    "arp.taps arp.tempo arp.octaves",
    Confidence.CAPTURED,
    {"arp.mode": controls.changed("arp.mode", controls.FIRST_ARP_MODES)},
)
PROGRAM = Layout(controls.by_tab(_SETTINGS), not_covered="the keys' velocity, and Sustain")


class Lpk25Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("LPK25")
    layout, programs = PROGRAM, 4
    identity = "76 00 19 00 00 00 65 00 00 00 00 00" + " 01" * 9 + " 11" * 7
    read, write, select = "76 63 00 01", "76 61 00 0D", "76 62 00 01"
    reply = "F0 47 7F 76 63 00 0D"
    active = ("76 64 00 00", "F0 47 7F 76 64 00 01")

    def obey(self, body: bytes) -> list[bytes]:
        if body == bytes.fromhex("76 63 00 01 00"):
            return [self.dump(0, bytes(8) + b"\x02\x01\x70\x00")]
        self.is_hung = body.startswith(bytes.fromhex("76 61 00 0D 00"))
        return super().obey(body)


LPK25 = partial(
    akai(DIALECT, PROGRAM, 4, Lpk25Emulator, firmware=one_number),
    formats=files.decimal(DIALECT),
    timing=Timing(gap=0.08),
    summary="arp.[md]*",
    shared_channel=_SETTINGS["keys.channel"],
    caveats=(
        "What is changed on the panel shows in a program when that is read.",
        "The arpeggiator's Random and Order may be swapped.",
    ),
)
