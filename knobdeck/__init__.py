"""Read and write MIDI hardware that is set up over SysEx. These names are the public API."""

from knobdeck.devices.device import Device
from knobdeck.devices.report import Outcome, Report, Status
from knobdeck.devices.studio import Studio
from knobdeck.opening import open_studio
from knobdeck.presets import Preset
from protocols.areas import Area, Protection
from protocols.driver import ButtonEvent, Event, PresetSelected, ValuesChanged
from protocols.errors import DeviceError, FileError, KnobdeckError, UsageError, VerifyError, suggest
from protocols.model import Model
from protocols.parameters import Confidence, Field, Image, Layout, Parameter
from protocols.registry import MODELS, find_model
from protocols.values import Scale, Value

__all__ = [
    "MODELS", "Area", "ButtonEvent", "Confidence", "Device", "DeviceError", "Event", "Field",
    "FileError", "Image", "KnobdeckError", "Layout", "Model", "Outcome", "Parameter", "Preset",
    "PresetSelected", "Protection", "Report", "Scale", "Status", "Studio", "UsageError", "Value",
    "ValuesChanged", "VerifyError", "find_model", "open_studio", "suggest",
]  # fmt: skip


def _load_outside_drivers() -> None:
    from knobdeck.outside.loading import load_outside_drivers

    load_outside_drivers()


MODELS.load_others = _load_outside_drivers
