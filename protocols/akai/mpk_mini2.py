"""The MPK mini mk2."""

from functools import partial

from protocols.akai import controls, files
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.family import PANEL_MODES, RESELECT, akai
from protocols.akai.frames import Dialect, Zero
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.files import Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout

DIALECT = Dialect(
    model=0x26, dev=0x00, read=0x66, reply=0x67, write=0x64, size=117, zero=Zero.WORKING,
    select=0x62, active=(0x68, 0x69), live_seconds=0.1,
)  # fmt: skip

_SWING = controls.percentages(dict(enumerate((50, 55, 57, 59, 61, 64))))
_SETTINGS = controls.settings(
    8,
    "pads.channel keys.channel keys.octave arp.active arp.mode arp.division arp.clock arp.latch "
    "arp.swing arp.taps arp.tempo arp.octaves",
    Confidence.CORROBORATED,
    {"arp.swing": controls.changed("arp.swing", _SWING)},
) | controls.settings(115, "keys.transpose", Confidence.CORROBORATED)
_KEYS = _SETTINGS["keys.channel"]
PROGRAM = Layout(
    [
        *controls.pads(27, range(16), _SETTINGS["pads.channel"], toggles_only_ccs=True),
        *controls.knobs(91, range(20, 28), _KEYS),
        *controls.joystick(
            21, _KEYS, ("Pitch bend", 0, 0), ("Dual CC", 1, 1), sides=controls.STICK_SIDES
        ),
        *controls.by_tab(_SETTINGS),
    ],
    not_covered="Full Level, Note Repeat and the pads' mode, which are buttons on the panel",
)


def _knob_positions(message: bytes) -> Meaning | None:
    texts = {0x60: "where are the knobs?", 0x61: "the knobs' positions"}
    text = texts.get(DIALECT.command_of(message) or 0)
    return Meaning(text=text) if text else None


class MpkMini2Emulator(AkaiEmulator):
    ports = EmulatedPorts.single("MPK Mini Mk II")
    layout, programs, has_working_copy = PROGRAM, 4, True
    # One byte shorter than it says.
    identity = "26 00 19 00 22 00 22 00 00 00 00 00 00 00 04 00 04 00 03 00 78 00 2C 2D 2E 2F 30"
    identity_dev, devs = None, (0x00, 0x7F)
    read, write, select = "26 66 00 01", "26 64 00 6D", "26 62 00 01"
    reply = "F0 47 00 26 67 00 6D"
    active = ("26 68 00 00", "F0 47 00 26 69 00 01")

    def obey(self, body: bytes) -> list[bytes]:
        if body == b"\x26\x60":
            return [bytes.fromhex("F0 47 00 26 61 00 08") + bytes(8) + b"\xf7"]
        if body.startswith(b"\x26\x64") and len(body) < 113:
            self.is_hung = True
            self.memory["1"][:] = bytes(108)
        return super().obey(body)


MPK_MINI2 = partial(
    akai(
        DIALECT, PROGRAM, 4, MpkMini2Emulator,
        firmware=lambda reply: f"0.{reply[10]:03X}", own_messages=_knob_positions,
    ),
    formats=(files.binary(".mk2", DIALECT),),
    marker=PROGRAM.by_id["pad16.program"],
    shared_channel=_KEYS,
    panels={"Pads": controls.PAD_ROWS, "Knobs": in_rows(8, 4)},
    caveats=(PANEL_MODES, RESELECT, "A stored program may not switch the arpeggiator on."),
)  # fmt: skip
