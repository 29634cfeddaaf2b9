"""What makes a model of a dialect and a layout."""

from collections.abc import Callable
from functools import partial

from protocols.akai.driver import AkaiDriver
from protocols.akai.emulator import AkaiEmulator
from protocols.akai.frames import Dialect, Zero, identifier
from protocols.akai.messages import Decode, codec
from protocols.kit.areas import Area, no_working_copy
from protocols.kit.model import Model
from protocols.kit.parameters import Layout

PANEL_MODES = "The panel's CC and Prog Change buttons choose what the pads send; no file can."
RESELECT = "If a store to the selected program is not heard, select that program again."


def akai(
    dialect: Dialect,
    layout: Layout,
    programs: int,
    emulator: type[AkaiEmulator],
    *,
    firmware: Callable[[bytes], str | None] = lambda reply: None,
    own_messages: Decode = lambda message: None,
    survival: str = "",
) -> partial[Model]:
    working = no_working_copy(layout)
    if dialect.zero in (Zero.WORKING, Zero.WRITE_ONLY):
        is_read = dialect.zero is Zero.WORKING
        working = Area("working", layout, readable=is_read, in_backup=is_read)
    slots = (
        Area("slot", layout, n, selectable=dialect.select is not None, survival=survival)
        for n in range(1, programs + 1)
    )
    return partial(
        Model,
        areas=(working, *slots),
        identify=identifier(dialect.model, firmware),
        driver=partial(AkaiDriver, dialect),
        emulator=emulator,
        sysex=codec(dialect, own_messages),
        rules="protocols.akai.description:RULES",
        summary="pad[1-8].note",
    )
