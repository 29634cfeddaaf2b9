"""Makes a model of a later Arturia's declarations."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from protocols.arturia import frames
from protocols.arturia.direct.driver import DirectDriver
from protocols.arturia.direct.messages import DirectMessages
from protocols.arturia.direct.wire import Wire
from protocols.kit.areas import Area, no_working_copy
from protocols.kit.emulator import Emulator
from protocols.kit.model import Model, Timing

UNTIMED = "When this model saves to flash is unknown: leave it plugged in for half a minute."
UNPROVEN = "Whether this outlasts the power is unknown: check after switching it off and on."


def direct_model(
    wire: Wire,
    *,
    members: Collection[str] | None,
    emulator: Callable[[], Emulator],
    driver: type[DirectDriver] = DirectDriver,
    messages: type[DirectMessages] = DirectMessages,
    version_parts: int = 3,
    gap: float = 0.004,
    timeout: float = 0.5,
    channel: str = "global.channel",
    survival: str = UNTIMED,
    globals_survival: str = UNTIMED,
    selectable: bool = False,
    read_by_recall: bool = False,
    rules: str = "CONTROLLER",
    **more: Any,
) -> partial[Model]:
    """`members` stand for it in the identity reply, in hex; None where they are unknown."""
    preset, settings = wire.preset, wire.settings
    slot = partial(Area, selectable=selectable, read_by_recall=read_by_recall, survival=survival)
    known = None if members is None else [bytes.fromhex(member) for member in members]
    return partial(
        Model,
        areas=(
            Area("working", preset) if wire.has_working_copy else no_working_copy(preset),
            *[Area("globals", settings, survival=globals_survival)] * bool(settings.parameters),
            *(slot("slot", preset, n) for n in range(1, len(wire.memories) + 1)),
        ),
        identify=partial(frames.identify, known, version_parts),
        driver=partial(driver, wire),
        emulator=emulator,
        sysex=messages(wire).codec(),
        timing=Timing(timeout=timeout, gap=gap),
        shared_channel=settings.by_id.get(channel) or preset.by_id[channel],
        rules=f"protocols.arturia.direct.description:{rules}",
        **more,
    )
