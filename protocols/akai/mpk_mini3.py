"""The MPK mini mk3."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import SERIAL, AkaiEmulator
from protocols.akai.family import PANEL_MODES, akai
from protocols.akai.frames import Dialect, Zero, three_digits
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.model import Timing, in_rows
from protocols.kit.parameters import Confidence, Layout
from protocols.kit.values import SWITCH, number

DIALECT = Dialect(
    model=0x49, dev=0x7F, read=0x66, reply=0x67, write=0x64, size=254, zero=Zero.WORKING,
    select=0x62,
)  # fmt: skip

_ANY_IS_ON = replace(SWITCH, variants=dict.fromkeys(range(2, 128), 1))
_SETTINGS = controls.settings(
    8,
    "name pads.channel pads.aftertouch keys.channel keys.octave arp.active arp.mode arp.division "
    "arp.clock arp.latch arp.swing arp.taps arp.tempo arp.octaves",
    Confidence.CORROBORATED,
    {
        "pads.aftertouch": controls.changed("pads.aftertouch", default="Channel"),
        "arp.active": controls.changed("arp.active", _ANY_IS_ON),
        "arp.tempo": controls.changed("arp.tempo", number(60, 240)),
    },
) | controls.settings(252, "keys.transpose", Confidence.CORROBORATED)
_KEYS = _SETTINGS["keys.channel"]
PROGRAM = Layout(
    [
        *controls.pads(44, range(16, 32), _SETTINGS["pads.channel"], has_option=False),
        *controls.endless_knobs(92, _KEYS, option_first=True),
        *controls.joystick(
            38, _KEYS, ("Pitch bend", 0, 0), ("Dual CC", 1, 1), sides=controls.STICK_SIDES
        ),
        *controls.by_tab(_SETTINGS),
    ],
    not_covered="Full Level, Note Repeat and the pads' mode, which are buttons on the panel",
)


class MpkMini3Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("MPK mini 3")
    layout, programs, has_working_copy = PROGRAM, 8, True
    identity, identity_dev = f"49 00 19 00 01 02 06 00 00 00 00 00 {SERIAL} 00", 0x7F
    read, write, select = "49 66 00 01", "49 64 01 76", "49 62 00 01"
    reply = "F0 47 00 49 67 01 76"

    def dump(self, program: int, data: Sequence[int]) -> bytes:
        """Real-time bytes can fall inside a reply; here, while the arpeggiator is on."""
        whole, is_running = super().dump(program, data), self.memory["working"][20]
        return whole[:100] + b"\xf8" * bool(is_running) + whole[100:]


MPK_MINI3 = partial(
    akai(DIALECT, PROGRAM, 8, MpkMini3Emulator, firmware=three_digits),
    formats=(files.records(".mpkmini3", DIALECT, 1, PROGRAM),),
    timing=Timing(timeout=2.0),
    marker=PROGRAM.by_id["pad16.program"],
    shared_channel=_KEYS,
    panels={"Pads": controls.PAD_ROWS, "Knobs": in_rows(8, 4)},
    caveats=(
        PANEL_MODES,
        "Choosing a program on the panel replaces the working preset, and the unit does not tell.",
    ),
)
