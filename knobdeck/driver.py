"""What an outside driver needs. These names are public; docs/drivers.md shows their use."""

from protocols.kit.areas import Area, Protection, no_working_copy
from protocols.kit.colours import palette, rgb
from protocols.kit.controls import Control, setting
from protocols.kit.derived import derived, joined, split
from protocols.kit.describing.rules import Rules, Values
from protocols.kit.driver import (
    Arrived,
    ButtonEvent,
    Detail,
    Driver,
    Identity,
    Link,
    PresetSelected,
    ValuesChanged,
)
from protocols.kit.emulator import EmulatedPorts, Emulator
from protocols.kit.errors import FileError, NoReplyError, UsageError
from protocols.kit.fields import pieced
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, Source, SysexCodec, VendorFormat
from protocols.kit.finding import IDENTITY_REQUEST, PortHints
from protocols.kit.kinds import Kind
from protocols.kit.model import Model, Timing, in_rows
from protocols.kit.packing import pack, unpack
from protocols.kit.parameters import (
    Confidence,
    Field,
    Image,
    Layout,
    Parameter,
    Sends,
    When,
    bytes_of,
    image_of,
)
from protocols.kit.pictures import (
    ByRow,
    Envelope,
    FilterCurve,
    KeyScaling,
    KeyZones,
    Panel,
    Picture,
    RoutingGraph,
    Section,
    Slope,
    Stage,
    Unit,
    Zone,
)
from protocols.kit.readings import bands, in_units, measured
from protocols.kit.routing import Routing
from protocols.kit.values import (
    CONTROLLER,
    NOTE,
    SEVEN_BIT,
    SWITCH,
    Text,
    channel,
    choice,
    colour,
    explained,
    number,
    switch,
)

__all__ = [
    "CONTROLLER", "IDENTITY_REQUEST", "NOTE", "SEVEN_BIT", "SWITCH", "Area", "Arrived", "Asked",
    "ButtonEvent", "ByRow", "Confidence", "Control", "Detail", "Does", "Driver", "Dump", "Effect",
    "EmulatedPorts", "Emulator", "Envelope", "Field", "FileError", "FilterCurve", "Identity",
    "Image", "KeyScaling", "KeyZones", "Kind", "Layout", "Link", "Meaning", "Model", "NoReplyError",
    "Panel", "Parameter", "Picture", "PortHints", "PresetSelected", "Protection", "Routing",
    "RoutingGraph", "Rules", "Section", "Sends", "Slope", "Source", "Stage", "SysexCodec", "Text",
    "Timing", "Unit", "UsageError", "Values", "ValuesChanged", "VendorFormat", "When", "Zone",
    "bands", "bytes_of", "channel", "choice", "colour", "derived", "explained", "image_of",
    "in_rows", "in_units", "joined", "measured", "no_working_copy", "number", "pack", "palette",
    "pieced", "rgb", "setting", "split", "switch", "unpack",
]  # fmt: skip
