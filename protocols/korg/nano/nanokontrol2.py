"""The nanoKONTROL2: eight strips and a transport, in one scene that cannot be recalled."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from protocols.kit.areas import Area
from protocols.kit.controls import Control
from protocols.kit.model import in_rows
from protocols.kit.parameters import Confidence, Layout, Parameter
from protocols.kit.values import channel, choice
from protocols.korg.nano import controls, family
from protocols.korg.nano.controls import OWN_OR_GLOBAL, TRANSPORT_ROWS, byte, settings
from protocols.korg.nano.editor_files import EditorFiles
from protocols.korg.nano.emulator import NanoEmulator
from protocols.korg.nano.frames import Nano, header

_SEEN = Confidence.CAPTURED
_STRIPS = dict(enumerate(range(3, 251, 31), 1))
_TRANSPORT = {
    "prev_track": 58, "next_track": 59, "loop": 46, "set_marker": 60, "prev_marker": 61,
    "next_marker": 62, "rewind": 43, "forward": 44, "stop": 42, "play": 41, "record": 45,
}  # fmt: skip
_CONTROL_MODE = replace(
    choice(["CC", "Cubase", "Digital Performer", "Live", "Pro Tools", "SONAR"]),
    meanings={0: "Each control sends what the tables say."},
)
# Korg lists the codes with no meanings. These are those of the same Mackie Control notes.
_LIKELY = {
    41: "Send", 42: "Pan", 46: "Previous bank", 47: "Next bank", 48: "Previous channel",
    49: "Next channel", 50: "Flip",
}  # fmt: skip
_DAW_FUNCTION = replace(
    choice({127: "Factory"} | {code: f"Code {code}" for code in (0, *_LIKELY, 255)}),
    meanings={code: f"In a DAW mode it is probably {use}." for code, use in _LIKELY.items()},
)
_CHANNELS = settings(
    "Channels", _SEEN,
    *((at, f"strip{n}.channel", f"Strip {n}", OWN_OR_GLOBAL, "Global",
       "The channel of this strip's knob, slider and three buttons.") for n, at in _STRIPS.items()),
    (251, "transport.channel", "Transport", OWN_OR_GLOBAL, "Global",
     "The channel of all eleven buttons on the left."),
)  # fmt: skip


def _button(control: Control, at: int, cc: int) -> Control:
    control.add("mode", byte(at), "Control", controls.BUTTON_MODES)
    controls.add_switching(control, at + 2, cc, option_at=at + 1)
    return control


def _controls() -> Iterator[Parameter]:
    for kind, offset, first_cc in (("knob", 7, 16), ("slider", 1, 0)):
        for n, at in _STRIPS.items():
            noun = kind.title()
            control = Control(f"{kind}{n}", f"{noun}s", f"{noun} {n}", _SEEN, _CHANNELS[n - 1])
            control.add("mode", byte(at + offset), "Control", controls.OFF_OR_CONTROL)
            yield from controls.add_range(control, at + offset + 2, first_cc + n - 1)
    for kind, offset, first_cc in (("solo", 13, 32), ("mute", 19, 48), ("rec", 25, 64)):
        for n, at in _STRIPS.items():
            control = Control(
                f"{kind}{n}", "Buttons", f"{kind.title()} {n}", _SEEN, _CHANNELS[n - 1]
            )
            yield from _button(control, at + offset, first_cc + n - 1)
    for index, (name, cc) in enumerate(_TRANSPORT.items()):
        control = Control(name, "Transport", TRANSPORT_ROWS[name], _SEEN, _CHANNELS[-1])
        yield from _button(control, 252 + 6 * index, cc)


SCENE = Layout(
    [
        *_controls(),
        *_CHANNELS,
        *settings(
            "Global", _SEEN,
            (0, "global.channel", "Global channel", channel(), 1,
             "The channel of every strip that has none of its own."),
            (1, "global.control_mode", "Control mode", _CONTROL_MODE, "CC",
             "CC sends what the tables say; the others make it a control surface for that DAW."),
            (2, "global.led_mode", "LED mode", controls.LED_MODE, "Internal",
             "Who switches the buttons' lights. Most DAW scripts want External."),
        ),
        *settings(
            "Global", Confidence.INFERRED,
            *((at, f"{name}.daw", f"{TRANSPORT_ROWS[name]} in a DAW", _DAW_FUNCTION, "Factory",
               "What the button does in a DAW mode. Korg does not say what the codes mean.")
              for at, name in enumerate((n for n in _TRANSPORT if "_" in n), 318)),
        ),
    ],
    range(339), zeros=True, bits=8,
)  # fmt: skip
_NANO = Nano(
    "nanoKONTROL2", header("13 00", "13 01 00 00"), SCENE, 1, ("working", 0),
    recalls=False, has_native_mode=True,
)  # fmt: skip
_UNSTORED = "It lasts until the unit is unplugged. To keep it: knobdeck store nanokontrol2 1"


class NanoKontrol2Emulator(NanoEmulator):
    model, member, version = "13 00", "13 01 00 00", "03 00 01 00"
    recalls, has_native_mode = False, True

    def __init__(self) -> None:
        super().__init__("nanoKONTROL2:nanoKONTROL2 nanoKONTROL2 _ CTR", [SCENE.build()])


NANOKONTROL2 = partial(
    family.model(_NANO),
    areas=(
        Area("working", SCENE, survival=_UNSTORED),
        Area("slot", SCENE, 1, readable=False, write_by_store=True, in_backup=False),
    ),
    emulator=NanoKontrol2Emulator,
    formats=(EditorFiles(_NANO, b"0840").scene(".nktrl2_data", in_a_set=True),),
    summary="slider?.cc",
    shared_channel=SCENE.by_id["global.channel"],
    panels={"Knobs": in_rows(8, 8), "Sliders": in_rows(8, 8), "Buttons": in_rows(24, 8)},
    not_backed_up="slot 1, which cannot be read. The working preset is its copy from power-on",
    caveats=(
        "Edits last until it is unplugged, unless they are stored in slot 1.",
        "Slot 1 cannot be read or recalled. Unplugging presumably brings it back.",
        "Whether the tables have any effect in a DAW mode is unknown.",
        family.NATIVE_MODE,
    ),
)
