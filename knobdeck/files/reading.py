"""Opens a preset file of any format, going by its content alone."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from knobdeck.files import native, sysex
from knobdeck.files.assembly import assemble
from knobdeck.files.decoding import archive_kind, decode_text, has_unicode_mark, read_limited
from knobdeck.files.logs import scan_log
from knobdeck.files.standard_midi import scan_midi_file
from knobdeck.presets.preset import Preset
from knobdeck.support.whole_files import as_path
from protocols.catalog import MODELS
from protocols.catalog.unsupported import UNSUPPORTED_FILES
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Source
from protocols.kit.model import Model

_MOST_NAMED = 10
_BINARY = re.compile(rb"\xf0[\x00-\x7f\xf8-\xff]*\xf7")
_NATIVE = re.compile(r"""^[ \t]*["']?(format|model)["']?[ \t]*=""", re.MULTILINE)
_VENDOR_DEVICE = re.compile(r'"device"\s*:\s*"([^"\n]{1,60})"')


class NotAPresetError(FileError):
    """The file may be sound, but it holds nothing for a model that we know."""


@dataclass
class Contents:
    presets: list[Preset] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was skipped, and where."""
    damage: list[str] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return abridged(as_sentences(self.damage)) + abridged(self.notes)


def abridged(lines: list[str], most: int = _MOST_NAMED) -> list[str]:
    more = len(lines) - most
    return lines if more <= 0 else [*lines[:most], f"And {more} more."]


def as_sentences(damage: list[str]) -> list[str]:
    return [f"{each}." for each in damage]


def _text_of(content: bytes) -> str:
    """Empty for binary SysEx, whose names and headers could pass for anything."""
    return "" if _BINARY.search(content) and not has_unicode_mark(content) else decode_text(content)


def _scan(content: bytes, text: str) -> sysex.Scan:
    if found := scan_log(text) or sysex.scan_hex_text(text) or sysex.scan_decimal_text(text):
        return found
    starts_like_sysex = re.search(rb"\xf0[\x00-\x7f]{3}", content[:4096])
    return sysex.scan_binary(content if not text or starts_like_sysex else b"")


def _partial_ones(presets: list[Preset]) -> list[str]:
    return [
        f"{f'{p.where}: the' if p.where else 'The'} {p.model.name} {p.area.label} is partial, "
        f"{len(p.image)} of {len(p.area.layout.addresses)} bytes."
        for p in presets
        if not p.is_whole
    ]


def _vendors(source: Source, prefer: Model | None) -> Contents | None:
    for model in (entry.model for entry in MODELS.preferring(prefer) if entry.may_open(source)):
        for vendor_format in model.formats:
            if (dumps := vendor_format.read(source)) is not None:
                presets = [
                    Preset(model, model.area(d.kind, d.slot), d.image or {}, info=d.info)
                    for d in dumps
                ]
                return Contents(presets, source.notes + _partial_ones(presets))
    return None


def _zipped(content: bytes, prefer: Model | None) -> Contents | None:
    from knobdeck.files.zips import vendors_zip

    if (source := vendors_zip(content)) is None:
        return None
    if found := _vendors(source, prefer):
        return found
    unknown = "it holds no preset for a model that knobdeck knows."
    raise NotAPresetError(" ".join([unknown, *dict.fromkeys(source.notes)]))


def _documents(content: bytes, text: str, prefer: Model | None) -> Contents | None:
    """The formats that are not SysEx."""
    if _NATIVE.search(text):
        return Contents(native.loads(text))
    if found := _vendors(source := Source(content, text), prefer):
        return found
    for start, reason in UNSUPPORTED_FILES.items():
        if re.match(start, content):
            raise NotAPresetError(reason)
    if named := _VENDOR_DEVICE.search(text):
        line = source.line_at(named.start())
        raise NotAPresetError(
            f"line {line}: it is for a {named[1]!r}, which knobdeck does not know."
        )
    return None


def recognise(content: bytes, prefer: Model | None = None) -> Contents | sysex.Scan:
    """The presets of a document, or else the messages."""
    if kind := archive_kind(content):
        if kind == "zip" and (zipped := _zipped(content, prefer)):
            return zipped
        raise NotAPresetError(f"it is a {kind} archive. Unpack it, or use: knobdeck library add")
    if scan := scan_midi_file(content):
        # A dump with illegal bytes breaks the scan, but its model may know how to take it.
        return (_documents(content, "", prefer) if scan.damage else None) or scan
    text = _text_of(content)
    return _documents(content, text, prefer) or _scan(content, text)


def _assembled(scan: sysex.Scan, prefer: Model | None) -> Contents:
    presets = assemble(scan, prefer)
    if scan.is_noise and not presets:
        return Contents()
    sound = [preset for preset in presets if preset.is_whole or not scan.damage]
    notes = scan.notes + scan.others_as_skipped() + _partial_ones(sound)
    return Contents(sound, notes, scan.damage)


def parse(content: bytes, prefer: Model | None = None) -> Contents:
    """Presets that are sound, with what is not. `prefer` settles doubt between sister models."""
    found = recognise(content, prefer)
    contents = found if isinstance(found, Contents) else _assembled(found, prefer)
    if not contents.presets and contents.damage:
        raise FileError(" ".join(contents.remarks))
    if not contents.presets:
        what = "it holds no preset for a model that knobdeck knows." if content else "it is empty."
        raise NotAPresetError(" ".join([what, *contents.notes[:3]]))
    return contents


def read_file(path: Path | str, *, salvage: bool = False, prefer: Model | None = None) -> Contents:
    """A damaged file is a FileError, unless its sound presets are to be `salvage`d."""
    if not isinstance(prefer, Model | None):
        raise UsageError("prefer must be a model, as find_model gives it.")
    content = read_limited(as_path(path))
    try:
        contents = parse(content, prefer)
    except FileError as error:
        raise type(error)(f"{path}: {error}") from None
    if contents.damage and not salvage:
        raise FileError(
            f"{path}: {' '.join(abridged(as_sentences(contents.damage)))} "
            "To get its sound presets: knobdeck convert --salvage"
        )
    return contents
