"""The MiniLab mkII: 39 controls, 247 values, 8 memories."""

from collections.abc import Iterator
from functools import partial

from protocols.areas import Area, Protection
from protocols.arturia import frames
from protocols.arturia.controls import ControlKind, Setting
from protocols.arturia.driver import ArturiaDriver
from protocols.arturia.emulator import ArturiaEmulator
from protocols.arturia.files import ArturiaFiles
from protocols.model import IDENTITY_REQUEST, Model, PortHints, Timing, in_rows
from protocols.parameters import Confidence, Field, Image, Layout, Parameter
from protocols.values import CONTROLLER, NOTE, SEVEN_BIT, Value, channel, choice, colour, switch

CONTROL, NRPN, MMC, SWITCHED, NOTE_MODE, PATCH, BEND = 0x01, 0x04, 0x07, 0x08, 0x09, 0x0B, 0x10
_MEMBER = b"\x04\x02"
_ONE, _TWO = Confidence.REPORTED, Confidence.CORROBORATED

_COLOURS = {
    0x00: "Off", 0x01: "Red", 0x04: "Green", 0x05: "Yellow", 0x10: "Blue", 0x11: "Purple",
    0x14: "Cyan", 0x7F: "White",
}  # fmt: skip
_COMMANDS = choice([
    "None", "Stop", "Play", "Deferred play", "Fast forward", "Rewind", "Record strobe",
    "Record exit", "Record ready", "Pause", "Eject", "Chase", "InList reset",
])  # fmt: skip
_STEPS = choice([f"1:{128 >> power}" for power in range(8)])
_OPTIONS = choice(["Absolute", "Relative 1", "Relative 2", "Relative 3"])

_CONTINUOUS = (
    Setting("cc", 3, (CONTROL,), CONTROLLER, "Number", "The controller that it sends."),
    Setting("min", 4, (CONTROL,), SEVEN_BIT, "Low", "The value at the low end."),
    Setting("max", 5, (CONTROL,), SEVEN_BIT, "High", "The value at the high end."),
    Setting("lsb", 4, (NRPN,), SEVEN_BIT, "Low", "Low half of the parameter number.", _TWO),
    Setting("msb", 5, (NRPN,), SEVEN_BIT, "High", "High half of the parameter number.", _TWO),
    Setting("type", 6, (NRPN,), choice(["NRPN", "RPN"]), "Option", "The kind of number.", _TWO),
)
_SWITCHING = (
    Setting("note", 3, (NOTE_MODE,), NOTE, "Number", "The note that it plays."),
    Setting("cc", 3, (SWITCHED,), CONTROLLER, "Number", "The controller that it sends."),
    Setting("off", 4, (SWITCHED,), SEVEN_BIT, "Low", "The value sent for off."),
    Setting("on", 5, (SWITCHED,), SEVEN_BIT, "High", "The value sent for on."),
    Setting(
        "option", 6, (SWITCHED, NOTE_MODE), choice(["Toggle", "Gate"]), "Option",
        "Toggle flips on each press; Gate is on while held.",
    ),
)  # fmt: skip

_STRIP = ControlKind(
    {CONTROL: "Control", NRPN: "NRPN/RPN"},
    _CONTINUOUS,
    {"mode": "Control", "min": 0, "max": 127, "type": "NRPN"},
)
_ENCODER = ControlKind(
    _STRIP.modes,
    (
        *_CONTINUOUS,
        Setting("step", 3, (NRPN,), _STEPS, "Number", "1:128 is coarse and 1:1 fine.", _TWO),
        Setting("option", 6, (CONTROL,), _OPTIONS, "Option", "Relative 1-3 centre on 64, 0, 16."),
    ),
    {**_STRIP.defaults, "option": "Absolute"},
)
_BUTTON = ControlKind(
    {SWITCHED: "Control", NOTE_MODE: "Note"},
    _SWITCHING,
    {"mode": "Control", "off": 0, "on": 127, "option": "Gate"},
)
_PAD = ControlKind(
    {MMC: "MMC", **_BUTTON.modes, PATCH: "Program"},
    (
        *_SWITCHING,
        Setting("command", 6, (MMC,), _COMMANDS, "Number", "The transport command."),
        Setting("program", 3, (PATCH,), SEVEN_BIT, "Number", "The program that it selects.", _ONE),
        Setting("bank_lsb", 4, (PATCH,), SEVEN_BIT, "Low", "Bank select, CC 32.", _ONE),
        Setting("bank_msb", 5, (PATCH,), SEVEN_BIT, "High", "Bank select, CC 0.", _ONE),
        Setting("color", 0x11, (), colour(_COLOURS), "Colour", "The pad's light."),
    ),
    {**_BUTTON.defaults, "mode": "Note", "channel": 10, "color": "Red"},
)
_PITCH = ControlKind(
    {BEND: "Pitch bend"},
    [Setting("option", 6, (BEND,), choice(["Standard", "Hold"]), "Option", "Hold stays bent.")],
    {"mode": "Pitch bend", "option": "Standard"},
)

_ENCODER_ITEMS = bytes.fromhex("30 01 02 09 0B 0C 0D 0E 33 03 04 0A 05 06 07 08")
_ENCODER_CCS = (112, 74, 71, 76, 77, 93, 73, 75, 114, 18, 19, 16, 17, 91, 79, 72)


def _controls() -> Iterator[Parameter]:
    for n, (item, cc) in enumerate(zip(_ENCODER_ITEMS, _ENCODER_CCS, strict=True), 1):
        option = "Relative 1" if n in (1, 9) else "Absolute"
        yield from _ENCODER.declare(
            f"encoder{n}", "Encoders", f"Enc {n}", item, cc=cc, option=option
        )
    for n, item, cc in ((1, 0x32, 7), (9, 0x35, 116)):
        yield from _ENCODER.declare(f"shift{n}", "Encoders", f"Shift+{n}", item, cc=cc)
    for n, item, cc in ((1, 0x31, 113), (9, 0x34, 115)):
        yield from _BUTTON.declare(f"click{n}", "Encoders", f"Click {n}", item, cc=cc)
    for n in range(1, 17):
        yield from _PAD.declare(f"pad{n}", "Pads", f"Pad {n}", 0x6F + n, note=35 + n)
    yield from _STRIP.declare("mod", "Strips & pedal", "Mod", 0x40, cc=1)
    yield from _PITCH.declare("pitch", "Strips & pedal", "Pitch", 0x41)
    yield from _BUTTON.declare("pedal", "Strips & pedal", "Pedal", 0x50, cc=64)


def _globals() -> Iterator[Parameter]:
    curve = choice(["Linear", "Logarithmic", "Exponential", "Full"])
    for item, key, scale, default, text in (
        (0x06, "keyboard_channel", channel(), 1, "For the keys, and controls set to Keyboard."),
        (0x19, "key_velocity_curve", curve, "Linear", "How the keys respond to force."),
        (0x1A, "pad_velocity_curve", curve, "Linear", "How the pads respond to force."),
        (0x1B, "knob_acceleration", choice(["Slow", "Medium", "Fast"]), "Medium", "Slow is none."),
        (0x1D, "octave_button_blink", switch(0x7F), True, "Needs firmware 1.1.2."),
        (0x1E, "pad_off_backlight", switch(0x7F), True, "Idle pads are lit. Needs firmware 1.1.2."),
    ):
        yield Parameter(
            f"global.{key}", scale, Field(frames.address(item, 0x40)), "Global",
            key.replace("_", " ").capitalize(), "", text, Confidence.CAPTURED, default=default,
        )  # fmt: skip


PRESET = Layout(_controls())
GLOBALS = Layout(_globals())
_FILES = ArturiaFiles("MiniLab mkII", PRESET, GLOBALS)
_LATE_GLOBALS = (frames.address(0x1D, 0x40), frames.address(0x1E, 0x40))


class MiniLab2Driver(ArturiaDriver):
    buttons = {0x10: "Oct -", 0x11: "Oct +", 0x2E: "Shift", 0x2F: "Pad 1-8/9-16"}
    since_firmware = dict.fromkeys(_LATE_GLOBALS, (1, 1, 2))


def _demo_memory(index: int) -> Image:
    lights = list(_COLOURS.values())[1:]
    values: dict[str, Value] = {}
    for n in range(1, 17):
        values[f"pad{n}.color"] = lights[((n - 1) // 4 * 2 + index) % len(lights)]
        values[f"pad{n}.note"] = 35 + n + 4 * index
    for n in range(9, 13):
        values |= {f"pad{n}.mode": "Control", f"pad{n}.channel": "Keyboard", f"pad{n}.cc": 13 + n}
    for n, command in enumerate(("Rewind", "Stop", "Play", "Pause"), 13):
        values |= {f"pad{n}.mode": "MMC", f"pad{n}.command": command}
    return PRESET.build(values)


def emulator(old_firmware: bool = False) -> ArturiaEmulator:
    version = bytes.fromhex("43 07 00 01" if old_firmware else "0E 02 01 01")
    absent = _LATE_GLOBALS if old_firmware else ()
    settings = {address: byte for address, byte in GLOBALS.build().items() if address not in absent}
    memories = [_demo_memory(index) for index in range(8)]
    return ArturiaEmulator("Arturia MiniLab mkII", _MEMBER + version, memories, settings, {1})


def _memory(number: int) -> Area:
    return Area(
        "slot", PRESET, number,
        note={1: "Analog Lab", 8: "Ableton Live overwrites this one"}.get(number, ""),
        protection=Protection.READ_ONLY if number == 1 else Protection.NONE,
        selectable=True, read_by_recall=True, write_by_store=True,
    )  # fmt: skip


MINILAB2 = Model(
    id="minilab2",
    name="MiniLab mkII",
    maker="Arturia",
    areas=(Area("working", PRESET), Area("globals", GLOBALS), *map(_memory, range(1, 9))),
    ports=PortHints(name=r"minilab mkii\b"),
    probe=IDENTITY_REQUEST,
    identify=partial(frames.identify, _MEMBER),
    driver=MiniLab2Driver,
    emulator=emulator,
    sysex=_FILES.sysex(),
    formats=(_FILES.preset_format(".minilabmk2"), _FILES.settings_format(".minilabmk2_ds")),
    timing=Timing(timeout=0.5, gap=0.004),
    marker=PRESET.by_id["pedal.off"],
    summary="pad?.note",
    shared_channel=GLOBALS.by_id["global.keyboard_channel"],
    panels={"Encoders": in_rows(16, 8), "Pads": in_rows(16, 8)},
    caveats=(
        "Reading a memory selects it. The working preset is put back, but which memory was "
        "selected cannot be asked.",
    ),
)
