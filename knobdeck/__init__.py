"""Read and write MIDI hardware that is set up over SysEx. These names are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from protocols.catalog import MODELS

if TYPE_CHECKING:
    from knobdeck.arranging.arrangement import Arrangement
    from knobdeck.arranging.plan import ArrangementPlan
    from knobdeck.arranging.set_list import read_set_list
    from knobdeck.devices.device import Device
    from knobdeck.devices.report import Outcome, Report, Status
    from knobdeck.editing.filling import fill
    from knobdeck.files.reading import read_file
    from knobdeck.files.writing import write_file
    from knobdeck.presets.adapting.adaptation import adapt
    from knobdeck.presets.description import Description, describe
    from knobdeck.presets.preset import Preset
    from knobdeck.studio.opening import open_studio
    from knobdeck.studio.studio import Studio
    from knobdeck.transfers.backup import back_up, back_up_all, plan_restore, restore
    from knobdeck.transfers.studio_restore import plan_restore_all, restore_all
    from protocols.catalog import find_model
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

# Each is imported on first use, so that a run pays only for what it needs.
_NAMES_IN = {
    "knobdeck.arranging.arrangement": "Arrangement",
    "knobdeck.arranging.plan": "ArrangementPlan",
    "knobdeck.arranging.set_list": "read_set_list",
    "knobdeck.devices.device": "Device",
    "knobdeck.devices.report": "Outcome Report Status",
    "knobdeck.editing.filling": "fill",
    "knobdeck.files.reading": "read_file",
    "knobdeck.files.writing": "write_file",
    "knobdeck.presets.adapting.adaptation": "adapt",
    "knobdeck.presets.description": "Description describe",
    "knobdeck.presets.preset": "Preset",
    "knobdeck.studio.opening": "open_studio",
    "knobdeck.studio.studio": "Studio",
    "knobdeck.transfers.backup": "back_up back_up_all plan_restore restore",
    "knobdeck.transfers.studio_restore": "plan_restore_all restore_all",
    "protocols.catalog": "find_model",
    "protocols.kit.areas": "Area Protection",
    "protocols.kit.driver": "ButtonEvent Event PresetSelected ValuesChanged",
    "protocols.kit.errors": "DeviceError FileError KnobdeckError UsageError VerifyError suggest",
    "protocols.kit.model": "Model",
    "protocols.kit.parameters": "Confidence Field Image Layout Parameter",
    "protocols.kit.values": "Scale Value",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(module), name))
        raise AttributeError(f"module 'knobdeck' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


def _load_outside_drivers() -> None:
    from knobdeck.plugins.sources import driver_sources

    if sources := list(driver_sources()):
        from knobdeck.plugins.loading import load_outside_drivers

        load_outside_drivers(sources)


MODELS.load_others = _load_outside_drivers
