"""The user's config file."""

from __future__ import annotations

import re
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from knobdeck.files.decoding import decode_text, read_limited
from knobdeck.midi.limits import APIS
from knobdeck.support.whole_files import write_whole
from protocols.catalog import MODELS, Entry, find_entry, refuse_unsupported
from protocols.kit.errors import UsageError, an, require, suggest
from protocols.kit.kinds import Kind, find_kind
from protocols.kit.records import record

if TYPE_CHECKING:
    from protocols.kit.model import Model

T = TypeVar("T")
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,31}")
_CHANNELS = range(1, 17)
_TYPE_NAMES = {str: "text in quotes", int: "a whole number", list: "a list", dict: "a table"}


class DeviceConfig(NamedTuple):
    name: str
    entry: Entry
    input: str | None = None
    output: str | None = None
    device_id: int | None = None
    gap_ms: int | None = None
    timeout_ms: int | None = None
    given_kind: Kind | None = None
    channel: int = 1

    @property
    def model(self) -> Model:
        return self.entry.model

    @property
    def kind(self) -> Kind | None:
        """None unless the model has kinds."""
        return self.given_kind or next(iter(self.entry.kinds), None)

    @property
    def needs_input(self) -> bool:
        """A unit that answers nothing is of use with one cable too."""
        return self.kind is None or bool(self.kind.answers)

    def on_ports(self, input: str | None, output: str | None) -> DeviceConfig:
        if (input is None) != (output is None) and (output is None or self.needs_input):
            raise UsageError("Give both ports, --in and --out, or neither.")
        is_heard = self.needs_input or (input and self.kind and self.kind.has_output)
        return self._replace(input=input if is_heard else None, output=output)


def _called(name: str) -> tuple[Entry, Kind | None] | None:
    """A model by its id, or by one of its kinds."""
    if name in MODELS:
        return MODELS.entry(name), None
    return next(((e, k) for e in MODELS.entries for k in e.kinds if k.is_called(name)), None)


@record()
class Config:
    api: str | None = None
    devices: dict[str, DeviceConfig] = field(default_factory=dict)
    no_probe: tuple[str, ...] = ()
    keys: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By action name; the screen checks them."""
    busy_timeout_s: int | None = None

    def defaults_for(self, entry: Entry) -> DeviceConfig:
        """A device without ports describes whichever unit of its model is found."""
        portless = (c for c in self.devices.values() if c.entry is entry and c.output is None)
        return next(portless, DeviceConfig(entry.id, entry))

    def check_new_name(self, name: str) -> None:
        _check_name(name)
        if name in self.devices:
            raise UsageError(f"The config already has a device named {name!r}.")

    def lookup(self, device: str) -> DeviceConfig | None:
        """By a config name, a model id, a numbered one such as se02-2, or a kind.

        Where there are kinds, @N after it gives the channel.
        """
        require(device, str, "A device's name")
        if config := self.devices.get(device.strip().lower()):
            return config
        name, has_channel, channel = device.strip().lower().partition("@")
        if (config := self.devices.get(name)) is None:
            if not (called := _called(name) or _called(re.sub(r"-\d+$", "", name))):
                return None
            entry, kind = called
            config = (
                DeviceConfig(kind.id, entry, given_kind=kind) if kind else self.defaults_for(entry)
            )
        if not has_channel:
            return config
        if not config.kind:
            raise UsageError(f"The {config.entry.name} is given no channel: leave out @{channel}.")
        if channel not in map(str, _CHANNELS):
            raise UsageError(f"The channel after @ must be 1-16, not {channel!r}.")
        return config._replace(name=f"{config.name}@{channel}", channel=int(channel))

    def device(self, device: str) -> DeviceConfig:
        if config := self.lookup(device):
            return config
        refuse_unsupported(device)
        hint = suggest(device.strip().lower(), [*self.devices, *MODELS])
        own = f" The config names {', '.join(self.devices)}." * bool(self.devices)
        raise UsageError(f"Unknown device {device!r}.{hint}{own} For the ids: knobdeck models")

    def model_of(self, device: str) -> Model:
        return self.device(device).model


class _Table:
    """Hands out a TOML table's entries with their types checked."""

    def __init__(self, content: dict[str, Any], prefix: str, *keys: str) -> None:
        self._content, self._prefix = content, prefix
        for key in content.keys() - set(keys) if keys else ():
            raise UsageError(f"Unknown setting {prefix}{key}.{suggest(key, keys)}")

    def get(self, key: str, kind: type[T], within: range | None = None) -> T | None:
        value = self._content.get(key)
        if value is not None and type(value) is not kind:
            raise UsageError(f"{self._prefix}{key} must be {_TYPE_NAMES[kind]}.")
        if value is not None and within and value not in within:
            raise UsageError(f"{self._prefix}{key} must be {within[0]}-{within[-1]}.")
        return value

    def strings(self, key: str) -> tuple[str, ...]:
        lone = self._content.get(key)
        values = [lone] if isinstance(lone, str) else self.get(key, list) or []
        if not all(isinstance(value, str) and value for value in values):
            raise UsageError(f"{self._prefix}{key} must be a list of text in quotes.")
        return tuple(values)


def _check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise UsageError(f"The device name {name!r} must be 1-32 of a-z, 0-9, - and _.")


def _device(name: str, content: dict[str, Any]) -> DeviceConfig:
    _check_name(name)
    keys = ("model", "kind", "channel", "in", "out", "device_id", "gap_ms", "timeout_ms")
    table = _Table(content, f"devices.{name}.", *keys)
    model = table.get("model", str) or name
    entry, kind = _called(model.strip().lower()) or (find_entry(model), None)
    for key in ("kind", "channel"):
        if key in content and not entry.kinds:
            raise UsageError(f"devices.{name}.{key} is not for {an(entry.name)}; leave it out.")
    if (typed := table.get("kind", str)) is not None:
        kind = find_kind(entry.kinds, typed)
    config = DeviceConfig(
        name,
        entry,
        device_id=table.get("device_id", int, range(128)),
        gap_ms=table.get("gap_ms", int, range(10_001)),
        timeout_ms=table.get("timeout_ms", int, range(10, 60_001)),
        given_kind=kind,
        channel=table.get("channel", int, _CHANNELS) or 1,
    )
    source, output = table.get("in", str), table.get("out", str)
    try:
        return config.on_ports(source, output)
    except UsageError:
        raise UsageError(f"devices.{name} needs both in and out, or neither.") from None


def _parse(text: str, path: Path) -> Config:
    if not text:
        return Config()
    import tomllib

    try:
        known = ("api", "devices", "no_probe", "keys", "busy_timeout_s")
        table = _Table(tomllib.loads(text), "", *known)
        if (api := table.get("api", str)) not in (None, *APIS):
            raise UsageError(f"api must be one of {', '.join(APIS)}.")
        entries = table.get("devices", dict) or {}
        named = _Table(entries, "devices.")
        devices = {n.lower(): _device(n.lower(), named.get(n, dict) or {}) for n in entries}
        bindings = table.get("keys", dict) or {}
        keys = {name: _Table(bindings, "keys.").strings(name) for name in bindings}
        busy_timeout = table.get("busy_timeout_s", int, range(86_401))
        return Config(api, devices, table.strings("no_probe"), keys, busy_timeout)
    except (ValueError, RecursionError, UsageError) as error:
        raise UsageError(f"{path}: {error}") from None


def _text_of(path: Path) -> str:
    return decode_text(read_limited(path)) if path.exists() else ""


def load_config(path: Path) -> Config:
    return _parse(_text_of(path), path)


def remember_device(path: Path, device: DeviceConfig) -> Config:
    """Append a device, which leaves the user's comments and layout alone."""
    import tomli_w

    text = _text_of(path)
    _parse(text, path).check_new_name(device.name)
    own = {"kind": device.kind.id, "channel": device.channel} if device.kind else {}
    given = {"model": device.entry.id, **own, "in": device.input, "out": device.output}
    entry = {key: value for key, value in given.items() if value is not None}
    text = f"{text.rstrip()}\n\n{tomli_w.dumps({'devices': {device.name: entry}})}".lstrip()
    config = _parse(text, path)
    write_whole(path, text.encode())
    return config
