"""Declares an Arturia control: a mode, a channel, and params whose meaning follows the mode."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from protocols.arturia.frames import address
from protocols.parameters import Confidence, Field, Parameter, Sends, When
from protocols.values import Scale, Value, channel, choice

MODE, CHANNEL = 0x01, 0x02
_CHANNEL = channel(others={0x41: "Keyboard"})


@dataclass(frozen=True)
class Setting:
    """What one param means in some modes; with no modes, it always applies."""

    key: str
    param: int
    modes: tuple[int, ...]
    scale: Scale
    column: str
    help: str
    confidence: Confidence = Confidence.CAPTURED


@dataclass(frozen=True)
class ControlKind:
    modes: Mapping[int, str]
    settings: Sequence[Setting]
    defaults: Mapping[str, Value]

    def declare(
        self, name: str, tab: str, row: str, item: int, **defaults: Value
    ) -> Iterator[Parameter]:
        defaults = {**self.defaults, **defaults}
        mode = Parameter(
            f"{name}.mode", choice({0: "Off", **self.modes}), Field(address(item, MODE)), tab, row,
            "Mode", "The kind of message that it sends.", Confidence.CAPTURED,
            default=defaults["mode"],
        )  # fmt: skip
        own_channel = Parameter(
            f"{name}.channel", _CHANNEL, Field(address(item, CHANNEL)), tab, row, "Channel",
            "MIDI channel; Keyboard follows the global one.", Confidence.CAPTURED,
            default=defaults.get("channel", "Keyboard"),
        )  # fmt: skip
        yield from (mode, own_channel)
        for setting in self.settings:
            sends = Sends({0: setting.key}, own_channel)
            yield Parameter(
                f"{name}.{setting.key}", setting.scale, Field(address(item, setting.param)), tab,
                row, setting.column, setting.help, setting.confidence,
                When(mode, setting.modes) if setting.modes else None, defaults.get(setting.key),
                sends=sends if setting.key in ("cc", "note") else None,
            )  # fmt: skip
