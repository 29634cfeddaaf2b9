"""The KeyLab Essential mk3 in three sizes: six user presets of 493 values, and 28 globals."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial

from protocols.arturia import frames
from protocols.arturia.direct import v3
from protocols.arturia.direct.declaring import Lists, Setting, control, layout, only
from protocols.arturia.direct.emulator import Body, V3Emulator, content, framed, presets
from protocols.arturia.direct.family import UNPROVEN, direct_model
from protocols.arturia.direct.files import Export
from protocols.arturia.direct.messages import DirectMessages, event
from protocols.arturia.direct.wire import V3
from protocols.arturia.direct.words import ENCODING, ENCODINGS, told
from protocols.kit.areas import Area
from protocols.kit.driver import Detail, Event, PresetSelected
from protocols.kit.errors import NoReplyError
from protocols.kit.files import Meaning
from protocols.kit.model import in_rows
from protocols.kit.parameters import Image, Parameter
from protocols.kit.values import SWITCH, channel, choice

_PROGRAM, _PAD_BANK = [0x21, 0x11, 0x40, 2, 0], [0x21, 0x11, 0x40, 0, 0]
_COMMANDS = choice(
    [*v3.COMMANDS, "Save", "Undo", "Redo", "Punch in", "Bank left", "Bank right", "Left", "Right"]
)
_KNOB = v3.knob(mode=23, channel=41, cc=59, option=32, ends=(86, 95), nrpn=(50, 68, 77))
_MAIN = [
    Setting("mode", 10, "Control", told(["Off", "Control"])),
    *only([1], v3.own_channel(12, 1), Setting("cc", 13, 114)),
    *only([1], Setting("option", 11, "Relative 1", ENCODINGS, ENCODING)),
    *only([0], Setting("min", 14, 0), Setting("max", 15, 127), under="option"),
]
_BUTTON = [
    Setting("mode", 0, "Control", told(["Off", "Control", "DAW", "DAW and CC"])),
    *only(
        [1, 3], v3.own_channel(1, 1), Setting("cc", 2), Setting("off", 3, 0), Setting("on", 4, 127)
    ),
    *only([1, 3], Setting("option", 5, "Momentary", v3.PRESS)),
    *only([2, 3], Setting("command", 6, "Play", _COMMANDS, column="Command", tab="DAW")),
]  # fmt: skip
_NAMED = {
    # In the vendor's order: the place of its light, CC, DAW command, colour, and if that is on.
    "redo": (219, 55, "Redo", "White", False), "undo": (218, 54, "Undo", "White", False),
    "quantize": (217, 41, "Punch in", "White", True), "save": (216, 52, "Save", "Grey", False),
    "metro": (223, 27, "Click", "White", False), "forward": (222, 26, "Forward", "White", True),
    "rewind": (221, 25, "Rewind", "White", True), "loop": (220, 24, "Loop", "Gold", True),
    "tap": (227, 23, "Click", "White", False), "play": (225, 21, "Play", "Green", True),
    "record": (226, 22, "Record", "Red", True), "stop": (224, 20, "Stop", "White", True),
}  # fmt: skip


def _light(lit: int, colour: int) -> list[Setting]:
    return [
        Setting("light", lit, True, SWITCH, "Whether it is lit.", tab="Lights"),
        *only([1], Setting("color", colour, "Cobalt", v3.COLOURS, tab="Lights"), under="light"),
    ]


_PAD = [
    Setting("mode", 285, "Note", told(["Note", "Control", "Program"])),
    *only([0], v3.own_channel(301, 10)),
    *only([1, 2], v3.own_channel(317)._replace(key="cc_channel", column="Channel")),
    *only([0], Setting("note", 429)),
    *only(
        [1], Setting("cc", 381, sent_on="cc_channel"), Setting("off", 397, 0),
        Setting("on", 413, 127),
    ),
    *only(
        [2], Setting("program", 477, 0), Setting("bank_msb", 445, 0), Setting("bank_lsb", 461, 0)
    ),
    *only([0, 1], Setting("option", 365, "Momentary", v3.PRESS)),
    *_light(333, 349),
]  # fmt: skip


def _controls() -> Iterator[Parameter]:
    for n, cc in enumerate((74, 71, 76, 77, 93, 18, 19, 16, 17), 1):
        yield from control(
            f"knob{n}", "Knobs", f"Knob {n}", _KNOB, n - 1, cc=cc, channel=1, step="1:8", msb=127
        )
    yield from control("main", "Knobs", "Main", _MAIN, 0)
    yield from v3.sliders(240, (73, 75, 79, 72, 80, 81, 82, 83, 85), 1)
    for index in range(16):
        # The top row has the higher notes.
        numbers = {"note": 36 + (index ^ 4), "cc": 102 + index % 8}
        places = v3.pad_places(index, "cc")
        yield from control(f"pad{index + 1}", "Pads", f"Pad {index + 1}", _PAD, places, **numbers)
    for index, (name, (light, cc, command, colour, is_used)) in reversed(
        [*enumerate(_NAMED.items())]
    ):
        first, mode = 132 + 7 * index, "DAW and CC" if is_used else "Control"
        table = [*_BUTTON, *_light(light - first, light + 12 - first)]
        yield from control(
            name,
            "Buttons",
            name.title(),
            table,
            first,
            mode=mode,
            cc=cc,
            command=command,
            color=colour,
        )
    spread = [row._replace(place=4 * row.place) for row in _BUTTON]
    for n, cc in enumerate((30, 31, 86, 87), 1):
        yield from control(f"button{n}", "Buttons", f"Button {n}", spread, 103 + n, cc=cc)
    yield from control("click", "Buttons", "Click", _BUTTON, 16, cc=115)
    yield from v3.wheels("Wheels", msb=127)


def _settings() -> Lists:
    own, brightness = v3.settings(), choice([f"{n}%" for n in (10, 30, 50, 70, 90, 100)])
    own.add(
        "global.", "Global",
        Setting("channel", 4, help="The MIDI channel of the keys, and of all set to Keyboard."),
        Setting(
            "part2_channel", 5, None, channel(), "The MIDI channel of the keys' second part.",
            column="Part 2 channel",
        ),
        *v3.touch(6, told(["Linear", "Logarithmic", "Exponential"])), Setting("pad_aftertouch", 26),
        Setting("knob_acceleration", 18, None, choice(["None", "Medium", "Fast"])),
        Setting("pitch_bend", 17, None, choice(["Standard", "None"]), "None turns the wheel off."),
        *v3.pedal(11, ranged=(1, 3)),
        Setting("daw_protocol", 25, None, choice(["MCU", "HUI", "Both", "None"])),
        Setting("brightness", 3, None, brightness, "How bright the display is."),
        Setting("backlight", 1), Setting("low_power", 2), *v3.sleep(27, 0, ["Sleep", "Light show"]),
        *v3.user_presets(6),
    )  # fmt: skip
    return own


PRESET = layout(
    _controls(),
    tabs=("Knobs", "Faders", "Pads", "Buttons", "DAW", "Lights", "Wheels"),
    not_covered="name, arpeggiator, chords, scales",
)
GLOBALS = layout(_settings())
_CONTROLS = f"mod pitch main click knob:9 button:4 {' '.join(_NAMED)} slider:9 pad:16"
_EXPORT = Export(
    "KeyLab Essential Mk3", ".keylabessential3", partial(v3.file_keys, PRESET, 28, _CONTROLS),
    version="1.2.1", style="comma newline", by_number=True,
)  # fmt: skip


class EssentialDriver(v3.V3Driver):
    _addressed: int | str | None = None
    """The slot that is being read, which the unit may then report as selected."""

    async def _read(self, area: Area, addresses: Collection[int]) -> Image:
        self._addressed = area.slot
        try:
            return await super()._read(area, addresses)
        finally:
            self._addressed = None

    async def recall(self, slot: Area) -> None:
        await self.link.send(frames.frame(*_PROGRAM, slot.number + 1))

    async def selected(self) -> int | None:
        request = frames.frame(frames.QUERY, *_PROGRAM[1:4])
        with suppress(NoReplyError):
            answers = await self.link.ask(
                request, lambda message: frames.body(message)[:-1] == _PROGRAM, doubtful=True
            )
            return self.wire.slot_of(answers[0][-2] + 1)
        return None

    def observe(self, message: bytes) -> Event | None:
        *head, value = frames.body(message) or [0]
        if head == _PROGRAM:
            slot = self.wire.slot_of(value + 1)
            return None if slot and slot == self._addressed else PresetSelected(slot)
        return Detail("Pad bank", "B" if value else "A") if head == _PAD_BANK else None


class EssentialMessages(DirectMessages):
    def _own(self, body: list[int]) -> Meaning | None:
        if body[:-1] not in (_PROGRAM, _PAD_BANK):
            return None
        return event(f"{'program' if body[:-1] == _PROGRAM else 'pad bank'} {body[-1]}")


class EssentialEmulator(V3Emulator):
    """Asking for a preset selects it, and the event comes before the answer."""

    def __init__(self, keys: int = 49) -> None:
        ports, member = (
            v3.ports(f"KL Essential {keys} mk3", "DINTHRU"),
            {49: 72, 61: 74, 88: 78}[keys],
        )
        # No real unit's version bytes were ever published.
        identity = f"02 00 05 {member} 00 01 02 01"
        super().__init__(ports, identity, presets(PRESET, 6), content(GLOBALS))
        self.program = 0

    def select(self, program: int) -> list[bytes]:
        """Choose a program on the panel; returns what the unit sends."""
        self.program = program
        return framed([0x21, 0x11, 0x40, 2, 0, program])

    def _obey(self, body: Body) -> list[Body]:
        match body:
            case [0x21, 0x11, 0x40, 2, 0, program] if program < 8:
                self.program = program
            case [0x01, 0x11, 0x40, 2]:
                return [[0x21, 0x11, 0x40, 2, 0, self.program]]
            case [0x20, memory, *_] if 3 <= memory <= 8 and memory - 1 != self.program:
                self.program = memory - 1
                return [[0x21, 0x11, 0x40, 2, 0, self.program], *super()._obey(body)]
        return super()._obey(body)


KEYLAB_ESSENTIAL_MK3 = direct_model(
    V3(PRESET, GLOBALS, 6),
    members=["05 72", "05 74", "05 78"],
    emulator=EssentialEmulator,
    driver=EssentialDriver,
    messages=EssentialMessages,
    gap=v3.GAP_SECONDS,
    timeout=v3.REPLY_SECONDS,
    selectable=True,
    survival="No source has seen a store on this model: check the preset after unplugging it.",
    globals_survival=UNPROVEN,
    formats=(_EXPORT.format,),
    rules="WITH_WHEELS",
    summary="pad?.note",
    panels=dict.fromkeys(("Knobs", "Faders"), in_rows(9, 9))
    | dict.fromkeys(("Pads", "Lights"), in_rows(16, 4)),
    not_backed_up="the presets' names, for which no message is known",
    caveats=(
        "Slots 1-6 are User 1-6. The Arturia and DAW programs are left alone.",
        "Reading a preset may select it: check the program after a backup. Pads 9-16 are bank B.",
    ),
)
