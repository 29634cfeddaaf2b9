"""Read and write MIDI hardware that is set up over SysEx. These names are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from knobdeck.devices.device import Device
from knobdeck.devices.report import Outcome, Report, Status
from knobdeck.presets.preset import Preset
from knobdeck.studio.opening import open_studio
from knobdeck.studio.studio import Studio
from protocols.catalog import MODELS, find_model
from protocols.kit.areas import Area, Protection
from protocols.kit.driver import ButtonEvent, Event, PresetSelected, ValuesChanged
from protocols.kit.errors import (
    DeviceError,
    FileError,
    KnobdeckError,
    UsageError,
    VerifyError,
    suggest,
)
from protocols.kit.model import Model
from protocols.kit.parameters import Confidence, Field, Image, Layout, Parameter
from protocols.kit.values import Scale, Value

if TYPE_CHECKING:
    from knobdeck.arranging.arrangement import Arrangement
    from knobdeck.arranging.plan import ArrangementPlan
    from knobdeck.arranging.set_list import read_set_list
    from knobdeck.editing.filling import fill
    from knobdeck.files.reading import read_file
    from knobdeck.files.writing import write_file
    from knobdeck.presets.adapting.adaptation import adapt
    from knobdeck.presets.description import Description, describe
    from knobdeck.transfers.backup import back_up, back_up_all, plan_restore, restore
    from knobdeck.transfers.studio_restore import plan_restore_all, restore_all

__all__ = [
    "MODELS",
    "Area",
    "Arrangement",
    "ArrangementPlan",
    "ButtonEvent",
    "Confidence",
    "Description",
    "Device",
    "DeviceError",
    "Event",
    "Field",
    "FileError",
    "Image",
    "KnobdeckError",
    "Layout",
    "Model",
    "Outcome",
    "Parameter",
    "Preset",
    "PresetSelected",
    "Protection",
    "Report",
    "Scale",
    "Status",
    "Studio",
    "UsageError",
    "Value",
    "ValuesChanged",
    "VerifyError",
    "adapt",
    "back_up",
    "back_up_all",
    "describe",
    "fill",
    "find_model",
    "open_studio",
    "plan_restore",
    "plan_restore_all",
    "read_file",
    "read_set_list",
    "restore",
    "restore_all",
    "suggest",
    "write_file",
]  # fmt: skip

# Imported on first use, so that reading one value does not wait for them.
_LATE = {"read_file": "files.reading", "write_file": "files.writing", "fill": "editing.filling"}
_LATE |= dict.fromkeys(("back_up", "back_up_all", "plan_restore", "restore"), "transfers.backup")
_LATE |= dict.fromkeys(("plan_restore_all", "restore_all"), "transfers.studio_restore")
_LATE |= {"Arrangement": "arranging.arrangement", "ArrangementPlan": "arranging.plan"}
_LATE |= {"read_set_list": "arranging.set_list", "adapt": "presets.adapting.adaptation"}
_LATE |= dict.fromkeys(("Description", "describe"), "presets.description")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module 'knobdeck' has no attribute {name!r}")
        return getattr(import_module(f"knobdeck.{_LATE[name]}"), name)


def _load_outside_drivers() -> None:
    from knobdeck.plugins.loading import load_outside_drivers

    load_outside_drivers()


MODELS.load_others = _load_outside_drivers
