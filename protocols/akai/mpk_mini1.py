"""The first MPK mini."""

from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.family import PANEL_MODES, RESELECT, akai
from protocols.akai.frames import Dialect, Zero
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout

DIALECT = Dialect(
    model=0x7C, dev=0x7F, read=0x63, reply=0x63, write=0x61, size=110, zero=Zero.UNSAFE,
    select=0x62,
)  # fmt: skip

_SETTINGS = controls.settings(
    8,
    "pads.channel keys.channel keys.octave keys.transpose arp.active arp.mode arp.division "
    "arp.clock arp.latch arp.taps arp.tempo arp.octaves",
    Confidence.REPORTED,
    {"arp.mode": controls.changed("arp.mode", controls.FIRST_ARP_MODES)},
)
PROGRAM = Layout(
    [
        *controls.pads(21, [*range(20, 32), *range(35, 39)], _SETTINGS["pads.channel"]),
        *controls.knobs(85, [*range(17, 21), *range(13, 17)], _SETTINGS["keys.channel"]),
        *controls.by_tab(_SETTINGS),
    ],
    not_covered="the pads' mode, which buttons on the panel choose",
)


class MpkMini1Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("MPK mini")
    layout, programs = PROGRAM, 4
    # Only its beginning and its length are known.
    identity = "7C 00 19" + " 00" * 25
    read, write, select = "7C 63 00 01", "7C 61 00 66", "7C 62 00 01"
    reply = "F0 47 7F 7C 63 00 66"

    def obey(self, body: bytes) -> list[bytes]:
        if body == bytes.fromhex("7C 63 00 01 00"):
            return [self.dump(0, bytes(9) + b"\x02\x01\x1e" + bytes(89))]
        return super().obey(body)


MPK_MINI1 = partial(
    akai(DIALECT, PROGRAM, 4, MpkMini1Emulator),
    formats=(*files.decimal(DIALECT), files.binary(".mk1", DIALECT)),
    shared_channel=_SETTINGS["keys.channel"],
    panels={"Pads": controls.PAD_ROWS, "Knobs": in_rows(8, 4)},
    caveats=(PANEL_MODES, RESELECT, "The arpeggiator's Random and Order may be swapped."),
)
