"""The nanoKONTROL Studio: eight strips, a transport and a jog wheel, in five named scenes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from protocols.kit.controls import Control
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Image, Layout, Parameter, Sends, When
from protocols.kit.values import CONTROLLER, SEVEN_BIT, SWITCH, Text, Value, channel, choice, number
from protocols.korg.nano import controls, family
from protocols.korg.nano.controls import OWN_OR_GLOBAL, TRANSPORT_ROWS, byte, settings
from protocols.korg.nano.editor_files import EditorFiles
from protocols.korg.nano.emulator import StudioEmulator
from protocols.korg.nano.frames import Counted, Nano, header

_SEEN, _REPORTED, _INFERRED = Confidence.CAPTURED, Confidence.REPORTED, Confidence.INFERRED
_STRIP_CCS = {
    "knob": range(13, 21), "slider": (2, 3, 4, 5, 6, 8, 9, 12),
    "solo": (29, 30, 31, 33, 34, 35, 36, 37), "mute": range(21, 29), "rec": range(38, 46),
    "select": range(46, 54),
}  # fmt: skip
_TRANSPORT_CCS = {
    "play": 80, "stop": 63, "record": 81, "rewind": 58, "forward": 59, "loop": 54, "to_start": 62,
    "set_marker": 55, "prev_marker": 56, "next_marker": 57, "prev_track": 60, "next_track": 61,
}  # fmt: skip
_CONTROL_OR_OFF, _CONTROL_ONLY = (
    controls.modes({0: "Control", 1: "Off"}),
    controls.modes({0: "Control"}),
)
_LIGHT_CODE, _UNLISTED = number(0, 3), "What each code stands for is unknown."


def _control(name: str, tab: str, row: str, at: int, cc: int) -> Control:
    control, is_button = Control(name, tab, row, _SEEN), tab in ("Buttons", "Transport")
    if is_button:
        control.add("mode", byte(at + 1), "Control", _CONTROL_ONLY, confidence=_REPORTED,
                    help="The codes for Note and Off are unknown, and kept as read.")  # fmt: skip
    else:
        control.add("mode", byte(at + 1), "Control", _CONTROL_OR_OFF, confidence=_INFERRED)
    control.add("channel", byte(at), 1, OWN_OR_GLOBAL)
    if not is_button:
        return controls.add_range(control, at + 2, cc)
    controls.add_switching(control, at + 2, cc, option_at=at + 5)
    return control


def _controls() -> Iterator[Parameter]:
    records = [
        (f"{kind}{n}", f"{kind.title()}s" if kind in ("knob", "slider") else "Buttons",
         f"{kind.title()} {n}", cc)
        for kind, ccs in _STRIP_CCS.items() for n, cc in enumerate(ccs, 1)
    ]  # fmt: skip
    records += [(n, "Transport", TRANSPORT_ROWS[n], cc) for n, cc in _TRANSPORT_CCS.items()]
    for index, (name, tab, row, cc) in enumerate(records):
        yield from _control(name, tab, row, 16 + 8 * index, cc)


def _jog_wheel() -> list[Parameter]:
    mode, acceleration = settings(
        "Jog", _INFERRED,
        (513, "jog.mode", "Mode", choice(["Inc/Dec 1", "Inc/Dec 2", "Sign magnitude"]),
         "Sign magnitude", "Inc/Dec has a CC for each direction; Sign magnitude has one for both."),
        (514, "jog.acceleration", "Acceleration", choice(["Rate 1", "Rate 2", "Constant"]),
         "Rate 2", "How much further a fast turn goes. Constant ignores the speed."),
    )  # fmt: skip
    sent_on, cc, right, left, *continuous = settings(
        "Jog", _REPORTED,
        (512, "jog.channel", "Channel", OWN_OR_GLOBAL, 1, "The MIDI channel that it sends on."),
        (515, "jog.cc", "Sign magnitude CC", CONTROLLER, 82, "The CC for both directions."),
        (516, "jog.cc_right", "Clockwise CC", CONTROLLER, 83, "The CC of a turn to the right."),
        (517, "jog.cc_left", "Anticlockwise CC", CONTROLLER, 85, "The CC of a turn to the left."),
        (518, "jog.cc_continuous", "Continuous CC", CONTROLLER, 86,
         "Its CC in Continuous mode, which only Korg's editor can choose."),
        (519, "jog.min", "Continuous low", SEVEN_BIT, 0, "The least that it sends in that mode."),
        (520, "jog.max", "Continuous high", SEVEN_BIT, 127, "The most that it sends in that mode."),
    )  # fmt: skip
    sending = (
        replace(each, when=When(mode, raws), sends=Sends({0: "cc"}, sent_on))
        for each, raws in ((cc, (2,)), (right, (0, 1)), (left, (0, 1)))
    )
    return [mode, sent_on, acceleration, *sending, *continuous]


def _lights(power: str, at: int, *defaults: int) -> list[Parameter]:
    on = f"On {power.replace('usb', 'USB')}"
    return settings(
        "Global", _INFERRED,
        (at, f"global.{power}_led_off", f"{on}: lights out", _LIGHT_CODE, defaults[0],
         f"When idle lights go out. {_UNLISTED}"),
        (at + 1, f"global.{power}_brightness", f"{on}: brightness", _LIGHT_CODE, defaults[1],
         f"How bright the lights are. {_UNLISTED}"),
        (at + 2, f"global.{power}_illumination", f"{on}: illumination", SWITCH, True,
         "Korg's LED illumination setting. Only On has been seen."),
    )  # fmt: skip


SCENE = Layout(
    [
        *_controls(),
        *_jog_wheel(),
        *settings(
            "Scene", _SEEN,
            (0, "name", "Name", Text(12, "\0", bits=8), "Scene 1",
             "The scene's name. The unit does not show it."),
            (12, "scene.led_mode", "LED mode", controls.LED_MODE, "Internal",
             "Who switches the buttons' lights. Most DAW scripts want External."),
        ),
    ],
    range(560), bits=8, filler=dict.fromkeys(range(560), 255),
    not_covered="note buttons, switching a button off, the jog wheel's Continuous mode",
)  # fmt: skip
SETTINGS = Layout(
    [
        *settings(
            "Global", _REPORTED,
            (0, "global.channel", "Global channel", channel(), 1,
             "The channel of every control that has none of its own."),
            (1, "global.control_mode", "Control mode", choice(["Assignable", "Cubase"]), 0,
             "Assignable sends what the tables say. The codes of the other DAWs are unknown."),
            (3, "global.scene_scrubs", "SCENE button scrubs", SWITCH, False,
             "Whether the SCENE button serves as a scrub button."),
            (8, "global.device_name", "Device name", Text(25, " ", bits=8), "nanoKONTROL Studio",
             "The name that the unit gives itself."),
            (2, "global.battery_type", "Battery type", choice(["Alkaline", "Ni-MH"]), "Alkaline",
             "The batteries that are in it, so that it judges their charge rightly."),
            (72, "global.power_off", "On battery: power off",
             choice(["Never", "30 min", "1 hour", "2 hours", "4 hours"]), "1 hour",
             "How long it stays on while nobody touches it."),
        ),
        *_lights("battery", 73, 1, 2),
        *_lights("usb", 65, 3, 3),
    ],
    range(128), bits=8,
    filler=dict.fromkeys(range(128), 255) | {33: ord(" "), 64: 0, 80: 0, 81: 0},
)  # fmt: skip
_NANO = Nano(
    "nanoKONTROL Studio", header("37", "37 01 00 00"), SCENE, 5, ("globals", 0), SETTINGS,
    framing=Counted(), has_native_mode=True,
)  # fmt: skip
_FILES = EditorFiles(_NANO, b"1482")


def _factory_scene(slot: int) -> Image:
    channels: dict[str, Value] = {p.id: slot for p in SCENE.matching("*.channel")}
    return SCENE.build(channels | {"name": f"Scene {slot}"})


class NanoKontrolStudioEmulator(StudioEmulator):
    model, member, version = "37", "37 01 00 00", "05 00 01 00"
    channel_at, has_native_mode = ("globals", 0), True

    def __init__(self) -> None:
        scenes = [*map(_factory_scene, range(1, 6))]
        port = "nanoKONTROL Studio:nanoKONTROL Studio nanoKONTROL"
        super().__init__(port, scenes, SETTINGS.build())


NANOKONTROL_STUDIO = partial(
    family.model(_NANO),
    areas=family.recalled_areas(_NANO, "Whether these settings survive power-off is untested."),
    emulator=NanoKontrolStudioEmulator,
    formats=(
        _FILES.scene(".nktrl_st_data"),
        _FILES.scene_set(".nktrl_st_set"),
        _FILES.settings(".nktrl_st_glob"),
    ),
    marker=SCENE.by_id["jog.max"],
    summary="slider?.cc",
    shared_channel=SETTINGS.by_id["global.channel"],
    panels={"Knobs": in_rows(8, 8), "Sliders": in_rows(8, 8), "Buttons": in_rows(32, 8)},
    caveats=(
        "Its protocol is known from one editor. Whether it works over Bluetooth is unknown.",
        family.MOVES_ON,
        family.NATIVE_MODE,
    ),
)
