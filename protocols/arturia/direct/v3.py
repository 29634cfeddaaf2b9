"""What the MiniLab 3 and the KeyLab Essential mk3 have in common."""

from collections.abc import Callable, Iterator, Sequence

from protocols.arturia.direct.declaring import Lists, Setting, control, only
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.wire import V3_GLOBALS
from protocols.arturia.direct.words import ENCODING, ENCODINGS, told
from protocols.kit.areas import Area
from protocols.kit.colours import palette
from protocols.kit.emulator import EmulatedPorts
from protocols.kit.parameters import Layout, Parameter
from protocols.kit.values import CONTROLLER, Scale, channel, choice

GAP_SECONDS, REPLY_SECONDS = 0.02, 0.8
CHANNELS = channel(1, {0: "Keyboard"})
PRESS = told(["Momentary", "Toggle"])
CURVES = told(["Linear", "Exponential", "Logarithmic", "Fixed"])
COMMANDS = ("Click", "Loop", "Rewind", "Forward", "Stop", "Play", "Record")
_SHADES = (
    "Red FF0000, Scarlet FF3200, Orange FF6400, Amber FF9600, Gold FFC800, Yellow FFFF00, "
    "Lemon C8FF00, Lime 96FE00, Green 01FF00, Emerald 01FF32, Jade 01FF64, Mint 01FF96, "
    "Turquoise 01FFC8, Cyan 01FFFF, Crimson FF0032, Rose FF0064, Pink FF0096, Fuchsia FF00C8, "
    "Magenta FF00FF, Orchid C800FF, Purple 9600FF, Violet 6400FF, Indigo 3200FF, Blue 0000FF, "
    "Cobalt 0032FF, Sapphire 0064FF, Azure 0096FF, Sky 00C8FF, Pale red F8726E, "
    "Pale orange FCCF6E, Pale yellow FFFC6E, Pale lime CDFB6F, Pale green 67FB6D, "
    "Pale mint 68FBD1, Pale cyan 67FEFF, Pale sky 6AD2FF, Pale blue 6F76FF, Pale purple D377FF, "
    "Pale magenta F87AFF, Pale pink F77FD3, White FFFFFF, Grey D0D0D0"
)
COLOURS = palette({shade[:-7]: shade[-6:] for shade in _SHADES.split(", ")})
"""The names are knobdeck's own; the vendor shows only the colours."""
_CC_OR_NRPN = told(["Control", "NRPN"])
_STEPS = choice([f"1:{1 << power}" for power in range(8)])
_STEP = "How far one click moves the value: 1:1 is finest, 1:128 sweeps it quickly."


def own_channel(place: int, default: int | str = "Keyboard") -> Setting:
    text = "The MIDI channel that it sends on: its own, or that of the keys."
    return Setting("channel", place, default, CHANNELS, text)


def wheels(tab: str, msb: int = 0) -> Iterator[Parameter]:
    mod = [
        Setting("mode", 1, "Control", _CC_OR_NRPN),
        own_channel(0),
        *only([0], Setting("cc", 2, 1), Setting("min", 3, 0), Setting("max", 4, 127)),
        *only([1], Setting("msb", 5, msb), Setting("lsb", 6, 0)),
    ]
    yield from control("mod", tab, "Mod", mod, 0)
    pitch = [own_channel(7), Setting("min", 8, 0), Setting("max", 9, 127)]
    yield from control("pitch", tab, "Pitch", pitch, 0)


def knob(
    *, mode: int, channel: int, cc: int, option: int, ends: Sequence[int], nrpn: Sequence[int]
) -> list[Setting]:
    """The places of the first one. `nrpn` has those of the step, the MSB and the LSB."""
    return [
        Setting("mode", mode, "Control", _CC_OR_NRPN),
        own_channel(channel),
        *only([0], Setting("cc", cc), Setting("option", option, "Absolute", ENCODINGS, ENCODING)),
        *only([0], Setting("min", ends[0], 0), Setting("max", ends[1], 127), under="option"),
        *only([1], Setting("step", nrpn[0], "1:1", _STEPS, _STEP)),
        *only([1], Setting("msb", nrpn[1], 0), Setting("lsb", nrpn[2], 0)),
    ]


def sliders(first: int, ccs: Sequence[int], channel: int | str) -> Iterator[Parameter]:
    on, cc, direction, low, high = range(first, first + 5 * len(ccs), len(ccs))
    table = [
        own_channel(on, channel), Setting("cc", cc), Setting("min", low, 0),
        Setting("max", high, 127), Setting("direction", direction, "Fader"),
    ]  # fmt: skip
    for index, number in enumerate(ccs):
        yield from control(
            f"slider{index + 1}", "Faders", f"Fader {index + 1}", table, index, cc=number
        )


def pad_places(index: int, interleaved: str) -> Callable[[Setting], int]:
    """Most settings go through bank A and then B; the `interleaved` go A1, B1, A2 and so on."""
    bank, pad = divmod(index, 8)
    keys = interleaved.split()
    return lambda row: row.place + (2 * pad + bank if row.key in keys else index)


def settings() -> Lists:
    return Lists(V3_GLOBALS.__add__)


def touch(first: int, aftertouch: Scale) -> list[Setting]:
    return [
        Setting("key_velocity_curve", first, None, CURVES),
        Setting("key_fixed_velocity", first + 1, modes=(3,), under="key_velocity_curve"),
        Setting("pad_velocity_curve", first + 2, None, CURVES),
        Setting("pad_fixed_velocity", first + 3, modes=(3,), under="pad_velocity_curve"),
        Setting("pad_aftertouch_curve", first + 4, None, aftertouch),
    ]


def pedal(first: int, ranged: Sequence[int]) -> list[Setting]:
    """`ranged` are the types that have a least and a most."""
    types = choice(["Sustain", "Expression", "Footswitch", "Control"])
    polarity = choice(["Normal", "Inverted"])
    switch, sweep = (
        Setting(
            f"pedal_{key}_cc",
            first + n,
            None,
            CONTROLLER,
            text,
            (n + 1,),
            "pedal_type",
            column=f"Pedal {key} CC",
        )
        for n, key, text in (
            (1, "footswitch", "The CC that it switches."),
            (2, "control", "The CC that it sweeps."),
        )
    )
    return [
        Setting("pedal_type", first, None, types, "What is plugged into the pedal jack."),
        Setting("pedal_polarity", first + 3, None, polarity, "Invert it if it works backwards."),
        switch,
        sweep,
        *only(
            ranged,
            Setting("pedal_min", first + 4),
            Setting("pedal_max", first + 5),
            under="pedal_type",
        ),
    ]


def sleep(delay: int, idle: int, ways: Sequence[str]) -> list[Setting]:
    minutes = choice(["5 min", "15 min", "30 min"])
    return [
        Setting("sleep_delay", delay, None, minutes, "How long it is left alone before it rests."),
        Setting("idle", idle, None, choice(ways), "What it does once it has been left alone."),
    ]


def user_presets(count: int) -> list[Setting]:
    shown, text = choice(["Shown", "Hidden"]), "Whether this preset can be chosen on the panel."
    return [
        Setting(f"user{n}", 18 + n, None, shown, text, column=f"User {n}")
        for n in range(1, count + 1)
    ]


def file_keys(layout: Layout, first: int, controls: str) -> dict[int, str]:
    """`controls` are in the vendor's order; one such as pad:16 stands for that many."""
    names = []
    for name, _, count in (each.partition(":") for each in controls.split()):
        names += [f"{name}{n}" for n in range(1, int(count) + 1)] if count else [name]
    numbers = {name: number for number, name in enumerate(names, first)}
    return {p.field.address: f"{numbers[p.id.partition('.')[0]]}_{p.field.address}" for p in layout}


def ports(client: str, thru: str) -> EmulatedPorts:
    names = tuple(f"{client} {end}" for end in ("MIDI", thru, "MCU/HUI", "ALV"))
    return EmulatedPorts(client, names, names)


class V3Driver(DirectDriver):
    async def remark_on(self, area: Area) -> str:
        hiding = self.wire.settings.by_id.get(f"global.user{area.slot}")
        if hiding is None:
            return ""
        memory = self.wire.settings_memory
        if hiding.raw(await self._ask(memory, [hiding.field.address])) != 1:
            return ""
        return f"User {area.slot} is hidden on the panel. To show it, set {hiding.id} to Shown."
