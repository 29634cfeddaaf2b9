"""The MiniLab 3: five user presets of 319 values, and 26 globals."""

from collections.abc import Iterator
from functools import partial

from protocols.arturia import frames
from protocols.arturia.direct import v3
from protocols.arturia.direct.declaring import Lists, Setting, control, layout, only
from protocols.arturia.direct.emulator import Body, V3Emulator, content, framed, presets
from protocols.arturia.direct.family import UNPROVEN, direct_model
from protocols.arturia.direct.files import Export
from protocols.arturia.direct.messages import DirectMessages, event
from protocols.arturia.direct.wire import V3
from protocols.arturia.direct.words import told
from protocols.kit.driver import Detail, Event, PresetSelected
from protocols.kit.files import Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Parameter
from protocols.kit.values import SWITCH, choice

_PROGRAM, _PAD_BANK, _DAW_IS_ON = 0x62, 0x63, 0x01
_OFF_OR_CC, _COMMANDS = told(["Off", "Control"]), choice(v3.COMMANDS)
_KNOB = v3.knob(mode=34, channel=42, cc=58, option=311, ends=(82, 90), nrpn=(50, 66, 74))
_MAIN = [
    Setting("mode", 14, "Control", _OFF_OR_CC),
    *only([1], v3.own_channel(16), Setting("cc", 18)),
]
_CLICK = [
    Setting("mode", 20, "Control", told(["Off", "Control", "DAW"])),
    *only(
        [1], v3.own_channel(22), Setting("cc", 24), Setting("off", 26, 0), Setting("on", 28, 127)
    ),
    *only([1], Setting("option", 30, "Momentary", v3.PRESS)),
    *only([2], Setting("command", 32, "Click", _COMMANDS)),
]  # fmt: skip
_SHIFT = [
    Setting("mode", 310, "Off", _OFF_OR_CC),
    *only(
        [1], v3.own_channel(10), Setting("cc", 11, 9), Setting("off", 12, 0), Setting("on", 13, 127)
    ),
]  # fmt: skip
_PAD = [
    Setting("mode", 118, "Note", told(["Note", "Control", "DAW", "Program"])),
    *only([0, 1, 3], v3.own_channel(134, 10)),
    *only([0], Setting("note", 230)),
    *only([1], Setting("cc", 182), Setting("off", 214, 0), Setting("on", 198, 127)),
    *only([2], Setting("command", 294, "Click", _COMMANDS)),
    *only(
        [3], Setting("program", 246, 0), Setting("bank_msb", 262, 0), Setting("bank_lsb", 278, 0)
    ),
    *only([0, 1], Setting("option", 166, "Momentary", v3.PRESS)),
    Setting("color", 150, "Grey", v3.COLOURS),
]  # fmt: skip


def _controls() -> Iterator[Parameter]:
    for n, cc in enumerate((74, 71, 76, 77, 93, 18, 19, 16), 1):
        yield from control(f"knob{n}", "Knobs", f"Knob {n}", _KNOB, n - 1, cc=cc)
    yield from v3.sliders(98, (82, 83, 85, 17), "Keyboard")
    for index in range(16):
        places = v3.pad_places(index, "cc program bank_msb bank_lsb command")
        numbers = {"note": 36 + index, "cc": 102 + index}
        yield from control(f"pad{index + 1}", "Pads", f"Pad {index + 1}", _PAD, places, **numbers)
    yield from v3.wheels("Main & strips")
    yield from control("main", "Main & strips", "Main", _MAIN, 0, cc=114)
    yield from control("main_shift", "Main & strips", "Shift+main", _MAIN, 1, cc=112)
    yield from control("click", "Main & strips", "Click", _CLICK, 0, cc=115)
    yield from control("click_shift", "Main & strips", "Shift+click", _CLICK, 1, cc=113)
    yield from control("shift", "Main & strips", "Shift", _SHIFT, 0)


def _settings() -> Lists:
    own, release = v3.settings(), choice(["Standard", "Hold"])
    own.add(
        "global.", "Global",
        Setting("channel", 1, help="The MIDI channel of the keys, and of all set to Keyboard."),
        *v3.touch(2, told(["Linear", "Exponential", "Logarithmic"])),
        Setting("knob_acceleration", 17, None, choice(["None", "Medium", "Fast"])),
        Setting("mod_strip", 16, None, SWITCH, "Whether the mod strip sends anything."),
        Setting("pitch_strip", 14, None, SWITCH, "Whether the pitch strip sends anything."),
        Setting("pitch_release", 15, None, release, "Standard springs back; Hold stays bent."),
        *v3.pedal(8, ranged=(1, 2, 3)),
        Setting("daw_protocol", 24, None, choice(["MCU", "HUI", "Both", "None"])),
        Setting("backlight", 7), Setting("low_power", 18),
        *v3.sleep(0, 25, ["Light show", "Sleep"]),
        *v3.user_presets(5),
    )  # fmt: skip
    return own


PRESET = layout(_controls(), not_covered="name, arpeggiator, chords, octave")
GLOBALS = layout(_settings(), {"global.mod_strip": True, "global.pitch_strip": True})
_CONTROLS = "mod pitch shift main main_shift click click_shift knob:8 slider:4 pad:16"
_EXPORT = Export(
    "MiniLab 3", ".minilab3", partial(v3.file_keys, PRESET, 26, _CONTROLS),
    version="", style="blank-line comma", by_number=True,
)  # fmt: skip


class MiniLab3Driver(v3.V3Driver):
    def observe(self, message: bytes) -> Event | None:
        match frames.body(message):
            case [frames.VALUE, 0, 0x40, item, memory] if item == _PROGRAM:
                return PresetSelected(self.wire.slot_of(memory))
            case [frames.VALUE, 0, 0x40, item, bank] if item == _PAD_BANK:
                return Detail("Pad bank", "B" if bank else "A")
        return None


class MiniLab3Messages(DirectMessages):
    _EVENTS = {_PROGRAM: "program", _PAD_BANK: "pad bank", _DAW_IS_ON: "DAW program on:"}

    def _own(self, body: list[int]) -> Meaning | None:
        match body:
            case [frames.VALUE, 0, 0x40, item, value] if item in self._EVENTS:
                return event(f"{self._EVENTS[item]} {value}")
            case [0x04, 0, 0x20, 0x3F, *_]:
                return event("rename the selected preset")
        return None


class MiniLab3Emulator(V3Emulator):
    def __init__(self) -> None:
        ports, identity = v3.ports("Minilab3", "DIN THRU"), "02 00 04 04 45 00 02 01"
        super().__init__(ports, identity, presets(PRESET, 5), content(GLOBALS))
        self._program = 1

    def select(self, memory: int) -> list[bytes]:
        """Choose a program on the panel; returns what the unit sends."""
        self._program = memory
        return framed([2, 0, 0x40, 0x62, memory])

    def _obey(self, body: Body) -> list[Body]:
        return (
            [[2, 0, 0x40, 1, self._program == 2]]
            if body == [1, 0, 0x40, 1]
            else super()._obey(body)
        )


MINILAB3 = direct_model(
    V3(PRESET, GLOBALS, 5),
    members=["04 04"],
    version_parts=4,
    emulator=MiniLab3Emulator,
    driver=MiniLab3Driver,
    messages=MiniLab3Messages,
    gap=v3.GAP_SECONDS,
    timeout=v3.REPLY_SECONDS,
    survival="",
    globals_survival=UNPROVEN,
    formats=(_EXPORT.format,),
    summary="pad?.note",
    panels={"Knobs": in_rows(8, 4), "Faders": in_rows(4, 4), "Pads": in_rows(16, 8)},
    not_backed_up="the presets' names, which it does not tell",
    caveats=(
        "Slots 1-5 are User 1-5; choose one on the panel to play it. The Arturia and DAW programs "
        "are left alone.",
        "Pads 9-16 are bank B. Whether reading a preset also selects it is unknown.",
    ),
)
