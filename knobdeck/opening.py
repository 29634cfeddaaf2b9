"""The way in: a studio on the machine's MIDI system, or on emulators."""

from collections.abc import Iterable

from knobdeck.devices.studio import Studio
from knobdeck.disk.config import load_config
from knobdeck.disk.storage import Folders
from knobdeck.midi.backend import APIS
from knobdeck.midi.system import SystemBackend
from protocols.errors import UsageError


def open_studio(
    *, demo: bool | Iterable[str] = False, api: str | None = None, read_only: bool = False
) -> Studio:
    """Use it with `async with`. `demo` may list the models to emulate."""
    if api not in (None, *APIS):
        raise UsageError(f"Unknown MIDI system {api!r}: use {', '.join(APIS)}.")
    folders = Folders.standard(demo=demo is not False)
    if demo is False:
        backend = SystemBackend(api or load_config(folders.config_file).api)
        return Studio(backend, folders, read_only=read_only)
    from knobdeck.emulation.demo import DEMO_MODELS, DemoBackend

    models = DEMO_MODELS if demo is True else [demo] if isinstance(demo, str) else demo
    emulated = DemoBackend(folders.data / "devices", models)
    return Studio(emulated, folders, read_only=read_only, locks=False)
