"""The native preset file: TOML with named values over raw bytes."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any

from knobdeck.files.hints import Hints
from knobdeck.files.toml_text import Place, TomlText
from knobdeck.presets.preset import Preset, lay_over
from protocols.catalog import MODELS, find_model
from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError, an, suggest
from protocols.kit.model import Model
from protocols.kit.parameters import Image, Layout, Parameter
from protocols.kit.values import Value

FORMAT = 1
_KEYS = ("format", "model", "area", "slot", "values", "raw", "info")
_ROW = 16
# With hints, a far larger bank could outgrow what may be read.
_MOST_WITH_HINTS = 256
_LONGEST_TEXT = 200
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_ESCAPED = re.compile(r'["\\]|[^ -~]')


def dumps(presets: Sequence[Preset], with_hints: bool = False, *, with_steps: bool = True) -> str:
    """A bank's steps are only among its raw bytes: by name it could outgrow what may be read."""
    lines = [f"format = {FORMAT}"]
    hints = Hints() if with_hints and len(presets) <= _MOST_WITH_HINTS else None
    if len(presets) == 1:
        lines += _lines(presets[0], "", hints, with_steps)
    else:
        for preset in presets:
            lines += ["", "[[presets]]", *_lines(preset, "presets.", hints, False)]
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


@cache
def _worth_naming(layout: Layout, with_steps: bool) -> list[Parameter]:
    return [
        p for p in layout if not p.restates and (with_steps or not (p.in_sequence and p.column))
    ]


def _named(preset: Preset, with_steps: bool) -> dict[Parameter, int]:
    named, image = _worth_naming(preset.area.layout, with_steps), preset.image
    if preset.loose:
        kept = {*named, *preset.loose}
        return {p: raw for p, raw in preset.raws().items() if p in kept}
    return {p: raw for p in named if (raw := p.raw(image)) is not None}


def _lines(preset: Preset, prefix: str, hints: Hints | None, with_steps: bool) -> Iterator[str]:
    yield f"model = {_literal(preset.model.id)}"
    yield f"area = {_literal(preset.area.kind)}"
    if preset.area.slot is not None:
        yield f"slot = {_literal(preset.area.slot)}"
    if preset.info:
        yield f"\n[{prefix}info]"
        for key, text in preset.info.items():
            yield f"{key if _BARE_KEY.fullmatch(key) else _literal(key)} = {_literal(text)}"
    if raws := _named(preset, with_steps):
        yield f"\n[{prefix}values]"
        if hints:
            yield hints.heading(preset.model)
        for parameter, raw in raws.items():
            if parameter.type.allows(raw):
                line = f"{parameter.id} = {_literal(parameter.type.export(raw))}"
                yield from hints.around(line, parameter) if hints else [line]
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
    """A FileError names every mistake, each with its line."""
    toml = TomlText(text)
    document = toml.parse()
    version = document.get("format")
    if type(version) is not int or version < 1:
        quoted = ", with no quotes" if isinstance(version, str) else ""
        toml.mistake(("format",), f"a preset file needs the line `format = {FORMAT}`{quoted}.")
    elif version > FORMAT:
        raise FileError(f"format {version} needs a newer knobdeck; this one reads {FORMAT}.")
    tables: dict[Place, dict[str, Any]] = {(): document}
    if "presets" in document:
        _check_keys(toml, (), document, ("format", "presets"))
        listed, tables = document["presets"], {}
        if listed and isinstance(listed, list) and all(type(each) is dict for each in listed):
            tables = {("presets", index): table for index, table in enumerate(listed)}
        else:
            toml.mistake(("presets",), "presets must be [[presets]] tables.")
    presets = [_preset(toml, place, table) for place, table in tables.items()]
    toml.raise_mistakes()
    return [preset for preset in presets if preset]


def _check_keys(toml: TomlText, place: Place, table: dict[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            hint = suggest(key, known) or " Is [values] missing?"
            toml.mistake((*place, key), f"unknown key {key[:40]!r}.{hint}")


def _table(toml: TomlText, place: Place, parent: dict[str, Any], key: str) -> dict[str, Any]:
    if isinstance(table := parent.get(key, {}), dict):
        return table
    toml.mistake((*place, key), f"{key} must be a table, [{key}].")
    return {}


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, dict) and not prefix:
            yield from _flatten(value, f"{key}.")
        else:
            yield f"{prefix}{key}".lower(), value


def _area(
    toml: TomlText, place: Place, table: dict[str, Any], model: Model, ids: list[str]
) -> Area:
    """After a mistake, the area that the values are most likely for."""
    slot, kind = table.get("slot"), table.get("area")
    are_global = ids and all(name in model.globals.layout.by_id for name in ids)
    is_known = any(area.kind == str(kind).lower() for area in model.areas)
    with toml.checking(*place, "slot" if "slot" in table and (is_known or not kind) else "area"):
        if not isinstance(slot, int | str | None) or not isinstance(kind, str | None):
            raise UsageError("slot must be a number or text, and area must be text.")
        if kind is None and are_global:
            return model.globals
        if kind and not is_known:
            kinds = ", ".join(dict.fromkeys(area.kind for area in model.areas))
            raise UsageError(f"{model.name} has no area {kind[:40]!r}. It has {kinds}.")
        return model.area((kind or ("working" if slot is None else "slot")).lower(), slot)
    return model.globals if are_global else model.working


def _raw_row(key: str, text: Any, bits: int) -> Image:
    try:
        start, run = int(key, 16), bytes.fromhex(text)
    except (ValueError, TypeError):
        raise UsageError(f'raw row {key[:40]!r} must look like 0010 = "00 7F".') from None
    if (bits < 8 and not run.isascii()) or not 0 <= start <= 0xFFFF:
        raise UsageError(f"raw row {key[:40]!r} has a byte above 7F or an address above FFFF.")
    return dict(enumerate(run, start))


def _model(table: dict[str, Any]) -> Model:
    if not isinstance(table.get("model"), str):
        raise UsageError('a preset needs a line such as `model = "MODEL-ID"`.')
    return find_model(table["model"][:_LONGEST_TEXT])


def _preset(toml: TomlText, place: Place, table: dict[str, Any]) -> Preset | None:
    _check_keys(toml, place, table, _KEYS)
    values, rows, info = (_table(toml, place, table, key) for key in ("values", "raw", "info"))
    for key in (key for key, text in info.items() if not isinstance(text, str)):
        toml.mistake((*place, "info", key), "everything under [info] must be quoted text.")
    try:
        model = _model(table)
    except UsageError as error:
        toml.mistake((*place, "model"), str(error))
        # The values are still checked if it is plain which model was meant.
        if not (near := get_close_matches(str(table.get("model"))[:40].lower(), MODELS, 1, 0.75)):
            return None
        model = MODELS[near[0]]
    named, edited, loose = list(_flatten(values)), dict[Parameter, int](), dict[Parameter, int]()
    area = _area(toml, place, table, model, [name for name, _ in named])
    image: Image = {}
    for key, text in rows.items():
        with toml.checking(*place, "raw", key):
            image |= _raw_row(key, text, area.layout.bits)
    for name, value in named:
        try:
            edited |= _edit(model, area, image, name, value)
        except UsageError as error:
            toml.mistake((*place, "values", name), str(error))
    # Modes first, as they decide which other values apply.
    for parameter in sorted(edited, key=lambda parameter: len(parameter.conditions)):
        with toml.checking(*place, "values", parameter.id):
            loose |= lay_over(image, {parameter: edited[parameter]})
    return Preset(model, area, image, loose, info)


def _edit(model: Model, area: Area, image: Image, name: str, value: object) -> dict[Parameter, int]:
    """Empty for an unchanged value. That keeps its bytes, which may hold a name's padding."""
    if (parameter := area.layout.by_id.get(name)) is None:
        hint = suggest(name, area.layout.by_id) or f" See: knobdeck params {model.id}."
        raise UsageError(f"the {area.label} of {an(model.name)} has no {name[:40]!r}.{hint}")
    if not isinstance(value, int | str):
        raise UsageError(f"{name} must be a whole number, true, false or quoted text.")
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        raise UsageError(f"{name} has a value of {len(value)} characters. Is a quote missing?")
    raw = parameter.field.read(image)
    if raw is None or not parameter.type.allows(raw) or parameter.type.export(raw) != value:
        return {parameter: parameter.parse(value)}
    return {}
