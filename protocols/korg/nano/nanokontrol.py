"""The first nanoKONTROL: nine strips and a transport, in four named scenes."""

from collections.abc import Iterator
from functools import partial

from protocols.kit.controls import Control
from protocols.kit.files import VendorFormat
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Image, Layout, Parameter
from protocols.kit.values import SEVEN_BIT, Text, Value, channel, choice
from protocols.korg.nano import controls, family
from protocols.korg.nano.controls import byte, settings
from protocols.korg.nano.editor_files import EditorFiles
from protocols.korg.nano.emulator import NanoEmulator
from protocols.korg.nano.frames import Nano, header

_SEEN, _AGREED = Confidence.CAPTURED, Confidence.CORROBORATED
_STRIPS = dict(enumerate(range(16, 223, 23), 1))
_OWN_OR_SCENES = channel(others={16: "Scene"})
_TRANSPORT_MODES = controls.modes({0: "Off", 1: "Control", 2: "MMC"})
_COMMAND = choice([
    "Stop", "Play", "Deferred play", "Fast forward", "Rewind", "Record strobe", "Record exit",
    "Record pause", "Pause", "Eject", "Chase", "Error reset", "MMC reset",
])  # fmt: skip
_TRANSPORT = {
    "rewind": (47, "Rewind"), "play": (45, "Play"), "forward": (48, "Fast forward"),
    "loop": (49, "Deferred play"), "stop": (46, "Stop"), "record": (44, "Record strobe"),
}  # fmt: skip
_NUMBERED = [f"{kind}{n}" for kind, last in (("slider", 9), ("knob", 9), ("button", 18))
             for n in range(1, last + 1)]  # fmt: skip
_FACTORY_CCS = [
    dict(zip(_NUMBERED, ccs, strict=True))
    for ccs in (
        [*range(2, 7), 8, 9, *range(12, 32), *range(33, 42)],
        [42, 43, *range(50, 64), *range(65, 85)],
        [*range(85, 98), *range(102, 125)],
        [cc for cc in (7, 10, 16, 17) for _ in _STRIPS],
    )
]
_SCENE_TAB = settings(
    "Scene", _SEEN,
    (0, "name", "Name", Text(12, " ", bits=8), "", "The scene's name. The unit does not show it."),
    (12, "scene.channel", "Scene channel", channel(), 1,
     "The channel of every strip that has none of its own."),
    *((at, f"strip{n}.channel", f"Strip {n} channel", _OWN_OR_SCENES, "Scene",
       "The channel of this strip's knob, slider and two buttons.") for n, at in _STRIPS.items()),
    (224, "transport.channel", "Transport channel", _OWN_OR_SCENES, "Scene",
     "The channel of the six transport buttons."),
)  # fmt: skip
_CHANNELS = _SCENE_TAB[2:]


def _strip_control(kind: str, n: int, offset: int) -> Control:
    strip, name = (n - 1) % 9 + 1, f"{kind}{n}"
    at, cc = _STRIPS[strip] + offset, _FACTORY_CCS[0][name]
    control = Control(name, f"{kind.title()}s", f"{kind.title()} {n}", _SEEN, _CHANNELS[strip - 1])
    if kind != "button":
        control.add("mode", byte(at), "Control", controls.OFF_OR_CONTROL)
        return controls.add_range(control, at + 1, cc)
    control.add("mode", byte(at), "Control", controls.BUTTON_MODES)
    live = controls.add_switching(control, at + 1, cc, option_at=at + 6)
    for place, key, way in ((4, "attack", "off to on"), (5, "release", "on to off")):
        control.add(key, byte(at + place), 0, SEVEN_BIT, when=live, confidence=_AGREED,
                    help=f"How long the value takes from {way}. 0 is at once.")  # fmt: skip
    return control


def _transport(name: str, at: int, cc: int, command: str) -> Control:
    button = Control(name, "Transport", name.title(), _SEEN, _CHANNELS[-1])
    button.add("mode", byte(at), "Control", _TRANSPORT_MODES)
    as_cc, as_mmc = (button.when("mode", mode) for mode in ("Control", "MMC"))
    button.add("cc", byte(at + 1), cc, when=as_cc)
    button.add("option", byte(at + 4), "Momentary", when=as_cc)
    button.add("command", byte(at + 2), command, _COMMAND, when=as_mmc, confidence=_AGREED,
               help="What it tells a recorder or DAW that obeys MIDI Machine Control.")  # fmt: skip
    button.add("device", byte(at + 3), 17, SEVEN_BIT, when=as_mmc, confidence=_AGREED,
               help="The MMC device id of the recorder. 127 reaches all.")  # fmt: skip
    return button


def _controls() -> Iterator[Parameter]:
    kinds = (("knob", 5, 0), ("slider", 1, 0), ("button", 9, 0), ("button", 16, 9))
    for kind, offset, before in kinds:
        for strip in _STRIPS:
            yield from _strip_control(kind, before + strip, offset)
    for index, (name, factory) in enumerate(_TRANSPORT.items()):
        yield from _transport(name, 225 + 5 * index, *factory)


SCENE = Layout([*_controls(), *_SCENE_TAB], range(256), zeros=True, bits=8)
_NANO = Nano("nanoKONTROL", header("04 00", "04 01 00 00"), SCENE, 4, ("working", 12))
_FILES = EditorFiles(_NANO, b"7850")


def _factory_scene(slot: int) -> Image:
    values: dict[str, Value] = {f"{name}.cc": cc for name, cc in _FACTORY_CCS[slot - 1].items()}
    values |= {f"strip{n}.channel": n for n in _STRIPS if slot == 4}
    return SCENE.build(values | {"name": f"Scene {slot}"})


class NanoKontrolEmulator(NanoEmulator):
    model, member, version = "04 00", "04 01 00 00", "23 00 00 00"
    channel_at = ("working", 12)

    def __init__(self) -> None:
        super().__init__("nanoKONTROL:nanoKONTROL MIDI 1", [*map(_factory_scene, range(1, 5))])


NANOKONTROL = partial(
    family.model(_NANO),
    areas=family.recalled_areas(_NANO),
    emulator=NanoKontrolEmulator,
    # No file of one scene has been seen, so none is written.
    formats=(_FILES.scene_set(".nktrl_set"), VendorFormat(".nktrl_data", _FILES.read, None)),
    marker=SCENE.by_id["button18.release"],
    summary="slider?.cc",
    shared_channel=SCENE.by_id["scene.channel"],
    panels={"Knobs": in_rows(9, 9), "Sliders": in_rows(9, 9), "Buttons": in_rows(18, 9)},
    caveats=(family.MOVES_ON, "Buttons 1-9 are the upper ones, and 10-18 the lower."),
)
