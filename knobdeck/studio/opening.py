"""The way in: a studio on the machine's MIDI system, or on emulators."""

from collections.abc import Iterable
from functools import partial

from knobdeck.midi.limits import APIS
from knobdeck.midi.system import SystemBackend
from knobdeck.storage.config import Config, DeviceConfig, load_config
from knobdeck.studio.studio import Studio
from knobdeck.support.folders import Folders
from protocols.catalog import find_entry
from protocols.kit.errors import UsageError, require


def open_studio(
    *,
    demo: bool | Iterable[str] = False,
    api: str | None = None,
    read_only: bool = False,
    busy_timeout: float | None = None,
) -> Studio:
    """Use it with `async with`. `demo` may list the models, or kinds, to emulate."""
    if api not in (None, *APIS):
        raise UsageError(f"Unknown MIDI system {api!r}: use {', '.join(APIS)}.")
    if busy_timeout is not None and not (
        isinstance(busy_timeout, int | float) and busy_timeout >= 0
    ):
        raise UsageError(f"The busy timeout must be 0 or more seconds, not {busy_timeout!r}.")
    require(demo, (bool, Iterable), "demo")
    folders = Folders.standard(demo=demo is not False)
    config = load_config(folders.config_file)
    on = partial(Studio, read_only=read_only, busy_timeout=busy_timeout, config=config)
    if demo is False:
        return on(SystemBackend(api or config.api), folders)
    from knobdeck.emulation.demo import DEMO_MODELS, DemoBackend

    models = DEMO_MODELS if demo is True else [demo] if isinstance(demo, str) else demo
    units = [Config().lookup(name) or DeviceConfig(name, find_entry(name)) for name in models]
    emulated = DemoBackend(
        folders.data / "devices",
        [unit.entry.id for unit in units if not unit.kind],
        [(unit.entry.id, unit.kind.id, unit.channel) for unit in units if unit.kind],
    )
    # No scan finds these, so the demo's config has them.
    for unit in units:
        if unit.kind:
            ports = unit.model.emulator(unit.kind.id, unit.channel).ports
            config.devices.setdefault(unit.name, unit.on_ports(ports.inputs[0], ports.outputs[0]))
    studio = on(emulated, folders)
    emulated.handovers = lambda model_id: studio.sharing.of(model_id).passed
    return studio
