"""A set list: a text file with one preset on each line."""

import asyncio
import logging
import os
import re
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from knobdeck.arranging.plan import Source
from knobdeck.devices.device import Device
from knobdeck.files.decoding import decode_text, read_limited
from knobdeck.files.preset_selection import area_named, for_model, narrowed
from knobdeck.files.reading import abridged, read_file
from knobdeck.library.collection import Library
from knobdeck.presets.preset import Preset
from knobdeck.studio.studio import Studio
from knobdeck.support.text import count, first_few
from knobdeck.support.whole_files import as_path
from protocols.kit.areas import Area
from protocols.kit.errors import FileError, UsageError, an
from protocols.kit.model import Model

# In quotes, and as a position after a colon, a # is part of the line.
_LINE = re.compile(r'\s*(?:"([^"]+)"\s*|((?:[^#]|(?<=:)#)*))(?:#.*)?')
_LONGEST_LINE, _MOST_LINES, _MOST_MISTAKES = 1000, 1000, 20


class _OnDevice(NamedTuple):
    name: str
    area: Area


class SetList:
    """Making one checks every line, and needs no device."""

    def __init__(self, studio: Studio, path: str | PathLike[str], model: Model) -> None:
        self._studio, self._path, self._model = studio, as_path(path), model
        self._files: dict[Path, list[Preset]] = {}
        self.remarks: list[str] = []
        """What was skipped in the files that it names."""
        self._items: list[Source | _OnDevice] = []
        mistakes = []
        for number, text, line in self._lines():
            try:
                if line != text and line.isprintable() and self._library.named(line, model.id):
                    raise UsageError(f"# starts a comment. For the sound {line!r}, add quotes.")
                self._items.append(self._item(text))
            except (UsageError, FileError) as error:
                mistakes.append(f"line {number}: {error}")
        if mistakes:
            raise FileError(" ".join([f"{self._path}:", *abridged(mistakes, _MOST_MISTAKES)]))

    async def sources(self, arranged: Device | None, also_called: str = "") -> list[Source]:
        """Slots of any device but the one being arranged are read now."""
        sources = []
        for item in self._items:
            if isinstance(item, Source):
                sources.append(item)
                continue
            is_named = arranged and item.name in (arranged.name, also_called.lower())
            device = arranged if arranged and is_named else await self._studio.connect(item.name)
            if device is arranged:
                sources.append(Source.of(item.area))
            else:
                origin = f"{device.name} {item.area.label}"
                sources.append(Source(await device.read(item.area), origin))
        return sources

    def _lines(self) -> list[tuple[int, str, str]]:
        """The number of each that names something, that name, and the whole line."""
        try:
            lines = re.split(r"\r\n|\r|\n", decode_text(read_limited(self._path)))
        except FileError as error:
            raise FileError(f"{self._path}: {error}") from None
        texts = []
        for number, line in enumerate(lines, 1):
            match = _LINE.fullmatch(line[:_LONGEST_LINE])
            if match and (text := match[1] or match[2].strip()):
                texts.append((number, text, line.strip()))
        if not 0 < len(texts) <= _MOST_LINES:
            raise FileError(f"{self._path} names {count(len(texts), 'preset')}.")
        return texts

    def _item(self, text: str) -> Source | _OnDevice:
        if not text.isprintable():
            raise UsageError("it is not plain text.")
        head, _, which = (part.strip() for part in text.rpartition(":"))
        file = self._file(text) or (self._file(head) if head else None)
        device = self._device(head)
        hits = self._library.named(text, self._model.id)
        kinds = ["a file"] * bool(file) + ["a device"] * bool(device)
        if len(kinds := kinds + ["a name in the library"] * bool(hits)) > 1:
            raise UsageError(f"{text!r} is both {kinds[0]} and {kinds[1]}. Write ./ before a file.")
        if file:
            return self._from_file(file, None if self._file(text) else which)
        if device:
            return self._on_device(head.lower(), device, which)
        if len(hits) > 1:
            ids = first_few(hits, 5)
            raise UsageError(
                f"{len(hits)} different sounds are called {text!r}. Give an id: {ids}."
            )
        if not hits:
            raise UsageError(
                f"{text[:60]!r} is no file, no DEVICE:SLOT and no {self._model.name} preset "
                "in the library."
            )
        return Source(self._library.preset(hits[0]), "library")

    @cached_property
    def _library(self) -> Library:
        library = Library(self._studio.folders)
        self.remarks += library.sync()
        return library

    def _file(self, name: str) -> Path | None:
        """Beside the list, or else where the command is run."""
        given = Path(os.path.expanduser(name))  # noqa: PTH111
        paths = (self._path.parent / given, given)
        return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113

    def _device(self, name: str) -> Model | None:
        try:
            return self._studio.config.model_of(name) if name else None
        except UsageError:
            return None

    def _on_device(self, name: str, model: Model, which: str) -> _OnDevice:
        if model is not self._model:
            raise UsageError(f"{name} is {an(model.name)}, not {an(self._model.name)}.")
        if (area := area_named(model, which)).layout is not model.working.layout:
            raise UsageError(f"{area.in_a_sentence} is no preset.")
        return _OnDevice(name, area)

    def _from_file(self, path: Path, which: str | None) -> Source:
        if path not in self._files:
            contents = read_file(path, prefer=self._model)
            self._files[path] = contents.presets
            self.remarks += [f"{path}: {remark}" for remark in contents.remarks]
        own = for_model(narrowed(self._files[path], which), self._model, path)
        sounds = [preset for preset in own if preset.area.layout is self._model.working.layout]
        if len(sounds) != 1:
            raise UsageError(f"{path} holds {len(sounds)} presets. Name one: {path.name}:SLOT.")
        return Source(sounds[0], path.name + f":{which}" * bool(which))


async def read_set_list(studio: Studio, path: str | PathLike[str], device: Device) -> list[Source]:
    """Its presets, for `Arrangement.fill`. What was skipped in their files is logged."""
    listed = await asyncio.to_thread(SetList, studio, path, device.model)
    for remark in listed.remarks:
        logging.getLogger("knobdeck").warning("%s", remark)
    return await listed.sources(device)
