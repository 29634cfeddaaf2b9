from functools import partial

from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.yamaha.reface import frames
from protocols.yamaha.reface.driver import SLOTS, RefaceDriver
from protocols.yamaha.reface.emulator import RefaceEmulator
from protocols.yamaha.reface.files import SYSEX
from protocols.yamaha.reface.overview import OVERVIEW, PICTURES
from protocols.yamaha.reface.parameters import SYSTEM, VOICE


def _slot(number: int) -> Area:
    on_panel = "{}-{}".format(*(part + 1 for part in divmod(number - 1, 8)))
    return Area(
        "slot", VOICE, number, note=f"{on_panel} on the panel",
        selectable=True, read_by_recall=True,
        remedy="Not every reface DX may store over MIDI. With the voice in the working preset, "
        f"press STORE on the panel and choose {on_panel}.",
    )  # fmt: skip


REFACE_DX = partial(
    Model,
    areas=(
        Area("working", VOICE),
        Area("globals", SYSTEM),
        *(_slot(number) for number in range(1, SLOTS + 1)),
    ),
    identify=frames.identify,
    driver=RefaceDriver,
    emulator=RefaceEmulator,
    sysex=SYSEX,
    checksummed=True,
    marker=VOICE.by_id["lfo.delay"],
    shared_channel=SYSTEM.by_id["global.channel"],
    plays_notes=True,
    rules="protocols.yamaha.reface.description:RULES",
    pictures=PICTURES,
    overview=OVERVIEW,
    not_backed_up="the looper's phrase",
    caveats=(
        "Reading a slot selects it. The sound is put back, but not the number: check it before "
        "you press STORE.",
        "Sources differ on whether it stores over MIDI. Every store is read back.",
        "Only the FM section's sliders are followed, and only with MIDI control on.",
    ),
)
