"""Takes files into the library: a bank as it came, and a lone preset as a native file."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from os.path import normpath
from pathlib import PurePosixPath

from knobdeck.files.clutter import HIDDEN, PassedOver, parse_found
from knobdeck.files.decoding import decode_text
from knobdeck.files.reading import NotAPresetError, parse
from knobdeck.library.archives import Found
from knobdeck.library.banks import (
    BANKS,
    KEPT_NAME,
    LIST_SUFFIX,
    Parsed,
    faults,
    matched,
    name_for,
    read_list,
)
from knobdeck.library.entries import Content, Entry, tidy_tags
from knobdeck.library.index import Batch, Index
from knobdeck.library.lists import EntryList, Line
from knobdeck.library.shelves import Shelves
from knobdeck.support.text import count
from protocols.kit.errors import FileError

_OF_A_LIBRARY = re.compile(rf"[/\\]{BANKS}[/\\]{KEPT_NAME}\Z")


@dataclass
class Added:
    ids: list[str] = field(default_factory=list)
    already_there: int = 0
    """The same preset from the same place in the same file."""
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        again = f", {self.already_there} already there" if self.already_there else ""
        failed = f", {count(len(self.errors), 'error')}" if self.errors else ""
        return f"Added {count(len(self.ids), 'preset')}{again}{failed}."


def new_entry(content: Content, source: str, position: int, name: str, tags: str) -> Entry:
    """`name` is for a preset that has none, and `tags` are tidy."""
    info = content.preset.info
    tags = tidy_tags(info["tags"], tags) if "tags" in info else tags
    name = content.name or info.get("name") or name
    return Entry(content.id_at(source, position), content, name, tags)


def with_lists(files: Iterable[Found]) -> Iterator[tuple[Found, bytes | None]]:
    """A bank of another library comes with its list, whichever of the two is found first."""
    waiting = dict[str, Found]()
    for found in files:
        bank = found.source.removesuffix(LIST_SUFFIX)
        if not _OF_A_LIBRARY.search(bank) or isinstance(found.content, FileError):
            yield found, None
        elif (other := waiting.pop(bank, found)).source == found.source:
            waiting[bank] = found
        else:
            kept, listed = (found, other) if found.source == bank else (other, found)
            assert isinstance(listed.content, bytes)
            yield kept, listed.content
    yield from ((found, None) for found in waiting.values())


def _entries(source: str, parsed: Parsed, tags: str) -> dict[int, Entry]:
    stem, contents = PurePosixPath(source.replace("\\", "/")).stem, parsed.contents
    entries = {}
    for position, content in enumerate(contents):
        name = f"{stem} {content.preset.area.label}" if len(contents) > 1 else stem
        entries[position] = new_entry(content, source, position, name, tags)
    return entries


def _as_listed(entry: Entry, line: Line) -> Entry:
    name = entry.content.name or line.name
    return entry._replace(name=name, tags=tidy_tags(line.tags, entry.tags))


class Adding:
    """One import. Each bank is whole in the library before the next is begun."""

    def __init__(self, shelves: Shelves, index: Index, batch: Batch, tags: Iterable[str]) -> None:
        self._shelves, self._banks, self._batch = shelves, shelves.banks, batch
        self._tags, self._added, self._hidden = tidy_tags(*tags), Added(), PassedOver()
        self._whole, self._banked = index.whole_banks(), index.banked_ids()
        self._sound_banks, self._native = set(self._banked.values()), shelves.native_ids()
        # Another process may have written one that it has yet to index.
        self._spoiled = {e for e in self._native - index.native_ids() if not shelves.opens(e)}
        self._sources = index.sources()
        self._spellings = {normpath(source): source for source in sorted(self._sources)}

    def result(self) -> Added:
        self._added.notes += self._hidden.notes()
        self._added.errors += self._batch.errors
        return self._added

    def take_all(self, files: Iterable[Found]) -> None:
        """Ends at a fault of the disk, as the next file would fare no better."""
        for found, its_list in with_lists(files):
            try:
                with self._going_on():
                    self._take(found._replace(source=self._as_known(found.source)), its_list)
            except FileError as error:
                self._added.errors.append(
                    f"{error} Stopped at {found.source}; the same command goes on from there."
                )
                return

    @contextmanager
    def _going_on(self) -> Iterator[None]:
        """One spoiled or read-only file of the library holds up no other."""
        try:
            yield
        except FileError as error:
            if isinstance(error.__cause__, OSError):
                raise
            self._added.errors.append(str(error))

    def _as_known(self, source: str) -> str:
        """Ids go by the path as it was first given, which may have had .. in it."""
        if source in self._sources:
            return source
        return self._spellings.setdefault(normpath(source), source)

    def _take(self, found: Found, its_list: bytes | None) -> None:
        source, data = found.source, found.content
        try:
            if isinstance(data, FileError):
                raise data
            whole = self._whole.get(bank := name_for(source, data))
            if whole and set(self._tags.split()) <= set(whole.tags):
                self._remark(source, whole.remarks, whole.is_damaged)
                self._added.already_there += whole.size
                return
            parsed = Parsed.of(data, parse(data) if found.named else parse_found(source, data))
            entries = _entries(source, parsed, self._tags)
            if its_list is not None:
                # Another library's bank brings its tags, and not what was removed from it.
                listed = EntryList.parse(decode_text(its_list))
                lines = matched(listed.lines, parsed.contents)
                entries = {at: _as_listed(entries[at], line) for at, line in lines.items()}
                self._added.errors += faults(listed, lines.values(), source + LIST_SUFFIX)
        except FileError as error:
            self._refuse(found, error)
            return
        self._remark(source, parsed.remarks, parsed.is_damaged)
        new = self._new_ones(entries)
        if len(parsed.contents) > 1 and new:
            new = self._keep_bank(bank, source, parsed, new)
        for entry in new.values():
            self._native.add(entry.id)
            if file := self._shelves.add_native(entry.id, entry.preset(source)):
                self._batch.read(file)
                self._added.ids.append(entry.id)
            else:
                self._new_ones({0: entry})

    def _refuse(self, found: Found, error: FileError) -> None:
        if str(error) == HIDDEN:
            self._hidden.add(found.source, HIDDEN)
        elif isinstance(error, NotAPresetError) and not found.named:
            self._added.notes.append(f"Passed over {found.source}: {str(error).rstrip('.')}.")
        else:
            self._added.errors.append(f"{found.source}: {error}")

    def _remark(self, source: str, remarks: list[str], is_damaged: bool) -> None:
        lines = self._added.errors if is_damaged else self._added.notes
        lines.extend(f"{source}: {remark}" for remark in remarks)

    def _new_ones(self, entries: dict[int, Entry]) -> dict[int, Entry]:
        """The others gain the tags."""
        new, banked = {}, dict[str, set[str]]()
        for position, entry in entries.items():
            if entry.id in self._spoiled:
                self._added.errors.append(
                    f"{entry.name} is in the library as {self._shelves.native(entry.id)}, which "
                    "cannot be read. Mend that, or delete it and add again."
                )
            elif entry.id in self._native:
                self._added.already_there += 1
                if self._tags:
                    with self._going_on():
                        self._batch.read(self._shelves.tag_native(entry.id, self._with_tags))
            elif bank := self._banked.get(entry.id):
                self._added.already_there += 1
                banked.setdefault(bank, set()).add(entry.id)
            else:
                new[position] = entry
        for bank, ids in banked.items() if self._tags else ():
            with self._going_on():
                self._batch.read(self._shelves.tag_banked(bank, ids, self._with_tags))
        return new

    def _with_tags(self, own: str) -> str:
        return tidy_tags(own, self._tags)

    def _keep_bank(
        self, name: str, source: str, parsed: Parsed, new: dict[int, Entry]
    ) -> dict[int, Entry]:
        """Returns those that it cannot take, as the library's copy has been edited by hand."""
        banks = self._banks
        with banks.locked():
            has_list = banks.list_path(name).exists()
            listed = read_list(banks.list_path(name)) if has_list else EntryList()
            # Another process may have come first, or an older reader have made other ids.
            there = matched(listed.lines, parsed.contents)
            is_kept = banks.holds(name, parsed.data)
            if is_kept or name in self._sound_banks:
                self._added.already_there += len(there.keys() & new.keys())
                new = {at: entry for at, entry in new.items() if at not in there}
                if not is_kept:
                    return new
            else:
                banks.write_new(name, parsed.data)
            models = {content.preset.model.id for content in parsed.contents}
            listed.source, listed.model = source, "" if len(models) > 1 else models.pop()
            lines = [line._replace(tags=self._with_tags(line.tags)) for line in listed.lines]
            lines += [Line.of(entry, at) for at, entry in new.items() if at not in there]
            listed.lines = sorted(lines, key=lambda line: line.position)
            if has_list:
                banks.write_list(name, listed)
            else:
                banks.write_new(name + LIST_SUFFIX, listed.as_bytes())
        ids = [there.get(at, entry).id for at, entry in new.items()]
        self._added.ids += ids
        self._banked.update(dict.fromkeys(ids, name))
        banks.latest = parsed
        self._batch.read(f"{BANKS}/{name}")
        return {}
