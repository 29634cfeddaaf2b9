"""The native preset file: TOML with named values over raw bytes."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from knobdeck.presets.preset import Preset, lay_over
from protocols.areas import Area
from protocols.errors import FileError, UsageError, suggest
from protocols.model import Model
from protocols.parameters import Image, Parameter
from protocols.registry import find_model
from protocols.values import Value

FORMAT = 1
_KEYS = ("format", "model", "area", "slot", "values", "raw", "info")
_ROW = 16
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_ESCAPED = re.compile(r'["\\]|[^ -~]')


def dumps(presets: Sequence[Preset]) -> str:
    lines = [f"format = {FORMAT}"]
    if len(presets) == 1:
        lines += _lines(presets[0], "")
    else:
        for preset in presets:
            lines += ["", "[[presets]]", *_lines(preset, "presets.")]
    return "\n".join(lines) + "\n"


def _literal(value: Value) -> str:
    """Written here, not by a library, to keep dotted keys and comments: one line a value."""
    if not isinstance(value, str):
        return str(value).lower()

    def escape(match: re.Match[str]) -> str:
        character = match[0]
        if character.isprintable():
            return f"\\{character}" if character.isascii() else character
        code = 0xFFFD if 0xD800 <= ord(character) < 0xE000 else ord(character)
        return f"\\u{code:04X}" if code < 0x10000 else f"\\U{code:08X}"

    return f'"{_ESCAPED.sub(escape, value)}"'


def _lines(preset: Preset, prefix: str) -> Iterator[str]:
    yield f"model = {_literal(preset.model.id)}"
    yield f"area = {_literal(preset.area.kind)}"
    if preset.area.slot is not None:
        yield f"slot = {_literal(preset.area.slot)}"
    if preset.info:
        yield f"\n[{prefix}info]"
        for key, text in preset.info.items():
            yield f"{key if _BARE_KEY.fullmatch(key) else _literal(key)} = {_literal(text)}"
    if raws := preset.raws():
        yield f"\n[{prefix}values]"
        for parameter, raw in raws.items():
            if parameter.type.allows(raw):
                yield f"{parameter.id} = {_literal(parameter.type.export(raw))}"
            else:
                yield f"# {parameter.id} holds {raw}, which is outside its list; see the raw bytes."
    if preset.image:
        yield "\n# Every byte as read. Values above win; remove this table to load only those."
        yield f"[{prefix}raw]"
        for start, run in _runs(preset.image):
            yield f'{start:04X} = "{run.hex(" ").upper()}"'


def _runs(image: Image) -> list[tuple[int, bytearray]]:
    runs: list[tuple[int, bytearray]] = []
    for address in sorted(image):
        if not runs or address - 1 not in image or address % _ROW == 0:
            runs.append((address, bytearray()))
        runs[-1][1].append(image[address])
    return runs


def loads(text: str) -> list[Preset]:
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        raise FileError(f"not valid TOML: {error}.") from None
    except RecursionError:
        raise FileError("its values are nested too deeply.") from None
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise FileError(f"a preset file needs the line: format = {FORMAT}")
    if version > FORMAT:
        raise FileError(f"format {version} needs a newer knobdeck; this one reads {FORMAT}.")
    try:
        if "presets" not in document:
            return [_preset(document)]
        _check_keys(document, ("format", "presets"))
        tables = document["presets"]
        if not (tables and isinstance(tables, list) and all(type(t) is dict for t in tables)):
            raise UsageError("presets must be [[presets]] tables.")
        return [_preset(table) for table in tables]
    except UsageError as error:
        raise FileError(str(error)) from None


def _check_keys(table: dict[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            raise UsageError(
                f"unknown key {key!r}.{suggest(key, known) or ' Is [values] missing?'}"
            )


def _table(parent: dict[str, Any], key: str) -> dict[str, Any]:
    table = parent.get(key, {})
    if not isinstance(table, dict):
        raise UsageError(f"{key} must be a table, [{key}].")
    return table


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Value]]:
    for key, value in table.items():
        if isinstance(value, dict) and not prefix:
            yield from _flatten(value, f"{key}.")
        elif isinstance(value, int | str):
            yield f"{prefix}{key}".lower(), value
        else:
            raise UsageError(f"{prefix}{key} must be a whole number, true, false or quoted text.")


def _area(model: Model, table: dict[str, Any], ids: list[str]) -> Area:
    slot, kind = table.get("slot"), table.get("area")
    if not isinstance(slot, int | str | None) or not isinstance(kind, str | None):
        raise UsageError("slot must be a number or text, and area must be text.")
    if kind is None and ids and all(name in model.globals.layout.by_id for name in ids):
        return model.globals
    return model.area((kind or ("working" if slot is None else "slot")).lower(), slot)


def _raw_image(table: dict[str, Any]) -> Image:
    image: Image = {}
    for key, text in table.items():
        try:
            start, run = int(key, 16), bytes.fromhex(text)
        except (ValueError, TypeError):
            raise UsageError(f'raw row {key!r} must look like 0010 = "00 7F".') from None
        if not run.isascii() or not 0 <= start <= 0xFFFF:
            raise UsageError(f"raw row {key!r} has a byte above 7F or an address above FFFF.")
        image.update(enumerate(run, start))
    return image


def _preset(table: dict[str, Any]) -> Preset:
    _check_keys(table, _KEYS)
    if not isinstance(table.get("model"), str):
        raise UsageError('a preset needs a line such as: model = "MODEL-ID"')
    model = find_model(table["model"])
    named = list(_flatten(_table(table, "values")))
    area = _area(model, table, [name for name, _ in named])
    values = {}
    for name, value in named:
        if name not in area.layout.by_id:
            hint = suggest(name, area.layout.by_id)
            raise UsageError(f"the {area.label} of a {model.name} has no {name!r}.{hint}")
        values[area.layout.by_id[name]] = value
    info = _table(table, "info")
    if not all(isinstance(text, str) for text in info.values()):
        raise UsageError("everything under [info] must be quoted text.")
    image = _raw_image(_table(table, "raw"))
    loose = lay_over(image, _edited(image, values))
    return Preset(model, area, image, loose, info)


def _edited(image: Image, values: dict[Parameter, Value]) -> dict[Parameter, int]:
    """The values that differ from the raw bytes."""
    edited = {}
    for parameter, value in values.items():
        # An unchanged value keeps its bytes, which may hold more, such as a name's padding.
        raw = parameter.field.read(image)
        if raw is None or not parameter.type.allows(raw) or parameter.type.export(raw) != value:
            edited[parameter] = parameter.parse(value)
    return edited
