"""Makes a model of a nano controller's description."""

from functools import partial

from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.korg.nano.driver import NanoDriver
from protocols.korg.nano.frames import Nano
from protocols.korg.nano.messages import codec

MOVES_ON = (
    "A stored scene can only be read by switching to it. What the controls send is put back "
    "afterwards, but the scene that was read last stays lit."
)
NATIVE_MODE = "While another program holds it in native mode, nothing is written to it."


def recalled_areas(nano: Nano, settings_survival: str = "") -> tuple[Area, ...]:
    settings = [Area("globals", nano.settings, survival=settings_survival)] if nano.settings else []
    slots = (
        Area("slot", nano.scene, n, selectable=True, read_by_recall=True, write_by_store=True)
        for n in range(1, nano.scenes + 1)
    )
    return (Area("working", nano.scene), *settings, *slots)


def model(nano: Nano) -> partial[Model]:
    """Its areas and emulator are still to be given."""
    unasked = "which scene is active. Reading the scenes leaves the last one lit"
    return partial(
        Model,
        identify=nano.header.identify,
        driver=partial(NanoDriver, nano),
        sysex=codec(nano),
        acknowledges_recall=True,
        rules="protocols.korg.nano.description:RULES",
        not_backed_up=unasked if nano.scenes > 1 else "",
    )
