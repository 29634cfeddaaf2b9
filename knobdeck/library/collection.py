"""The library: banks as they came and native files, each named by a hash, never by a preset."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from random import Random

from knobdeck.files.reading import read_file
from knobdeck.library.adding import Added, Adding, new_entry
from knobdeck.library.banks import BANKS
from knobdeck.library.entries import Content, no_entry, tidy_tags
from knobdeck.library.exports import Exports
from knobdeck.library.index import Index
from knobdeck.library.listing import Hit
from knobdeck.library.searching import Searches
from knobdeck.library.shelves import Shelves
from knobdeck.library.sources import walk
from knobdeck.presets.preset import Preset
from knobdeck.storage.history import History
from knobdeck.support.folders import Folders
from knobdeck.support.signals import OnProgress, unreported
from knobdeck.support.whole_files import file_errors
from protocols.kit.errors import FileError, UsageError

_MOST_PARENTS = 6


class Library:
    """Its methods block, so a screen runs the slow ones in a thread."""

    def __init__(self, folders: Folders) -> None:
        self.folder = folders.data / "library"
        self._shelves = Shelves(self.folder)
        self._exports = Exports(folders.data / "exported", self._shelves.banks)
        self._index = Index(self.folder, self._shelves.banks, folders.cache / "library.sqlite")
        searches = self._searches = Searches(self._index)
        self.search, self.named = searches.search, searches.named
        self.similar, self.copies, self.sketch = searches.similar, searches.copies, searches.sketch
        self.matches, self.prepare = searches.matches, searches.prepare

    def sync(self, progress: OnProgress = unreported) -> list[str]:
        """Catch up with what was changed by hand. Returns a line for each file that is amiss."""
        lines = self._index.sync(progress)
        for path in self._exports.edited():
            try:
                if file := self._shelves.take_in(path):
                    self._index.update(file, *self._unlist(path.stem))
            except FileError as error:
                lines.append(f"An edited copy is not in the library yet: {error}")
        return lines

    def has(self, entry_id: str) -> bool:
        return bool(self._shelves.native(entry_id) or self._index.banks_with(entry_id))

    def preset(self, entry_id: str) -> Preset:
        if path := self._shelves.native(entry_id):
            return read_file(path).presets[0]
        for name in self._index.banks_with(entry_id):
            try:
                bank = self._shelves.banks.read(name)
            except FileError as error:
                if isinstance(error.__cause__, FileNotFoundError):
                    continue
                raise
            for entry in bank.entries.values():
                if entry.id == entry_id:
                    return entry.preset(bank.source)
        raise no_entry(entry_id)

    def index_again(self, entry_id: str) -> None:
        """Its own files alone, which is quick however much else has changed."""
        banks = (f"{BANKS}/{name}" for name in self._index.banks_with(entry_id))
        self._index.update(f"{entry_id}.toml", *banks)

    def path(self, entry_id: str) -> Path:
        """Its native file. An entry of a bank is given one, and leaves the bank's list."""
        if path := self._shelves.native(entry_id):
            return path
        self._shelves.add_native(entry_id, self.preset(entry_id))
        self._index.update(file := f"{entry_id}.toml", *self._unlist(entry_id))
        return self.folder / file

    def files(
        self, hits: Sequence[Hit], progress: OnProgress = unreported
    ) -> tuple[dict[str, Path], list[str]]:
        """By id, a native file with that entry alone; and why some have none.

        An entry of a bank stays there, and is copied. A copy that is edited takes its place.
        """
        own = {hit.id: self.folder / f"{hit.id}.toml" for hit in hits if not hit.bank}
        try:
            return own | self._exports.write(hits, progress), []
        except FileError as error:
            return own, [f'{error} Their "file" is null; see: knobdeck library file']

    def generate(self, query: str, seed: int) -> tuple[Preset, int]:
        """A new sound made from some of those that match, and how many match."""
        from knobdeck.presets.breeding import breed

        sounds = self._searches.sounds(query)
        if not sounds:
            raise UsageError(f"No sound in the library matches {query!r}.")
        if len(models := sorted({model for model, _ in sounds})) > 1:
            raise UsageError(
                f"Sounds of several models match {query!r}: {', '.join(models)}. "
                f"Add one to the query, such as model:{models[0]}."
            )
        chosen = Random(f"parents {seed}").sample(sounds, min(len(sounds), _MOST_PARENTS))
        parents = [self.preset(entry_id) for _, entry_id in chosen]
        return breed(parents, seed, lambda child: bool(self.copies(child))), len(sounds)

    def add(
        self,
        paths: Iterable[Path | str],
        tags: Iterable[str] = (),
        progress: OnProgress = unreported,
    ) -> Added:
        """Files, folders and archives. One that fails is reported, and stops no other."""
        self._index.catch_up(progress)
        with self._index.batch() as batch:
            adding = Adding(self._shelves, self._index, batch, tags)
            adding.take_all(walk(map(Path, paths), self.folder, progress))
        self._shelves.banks.make_durable(progress)
        return adding.result()

    def add_preset(
        self,
        preset: Preset,
        source: str,
        tags: Iterable[str] = (),
        progress: OnProgress = unreported,
    ) -> Added:
        self._index.catch_up(progress)
        entry = new_entry(Content.of(preset), source, 0, source, given := tidy_tags(*tags))
        file = not self.has(entry.id) and self._shelves.add_native(entry.id, entry.preset(source))
        if file:
            self._index.update(file)
            return Added([entry.id])
        if given:
            self.set_tags(entry.id, [self.preset(entry.id).info.get("tags", ""), given])
        return Added(already_there=1)

    def set_tags(self, entry_id: str, tags: Iterable[str]) -> None:
        self.preset(entry_id)
        shelves, tidy = self._shelves, tidy_tags(*tags)
        if shelves.native(entry_id):
            self._index.update(shelves.tag_native(entry_id, lambda _: tidy))
            return
        for bank in self._index.banks_with(entry_id):
            self._index.update(shelves.tag_banked(bank, [entry_id], lambda _: tidy))

    def remove(self, entry_id: str, history: History) -> None:
        path = self._shelves.native(entry_id)
        for preset in read_file(path).presets if path else [self.preset(entry_id)]:
            history.keep(preset, preset.model.id, "removal from the library")
        files = self._unlist(entry_id)
        if path:
            with file_errors("remove", path):
                path.unlink()
            files.append(path.name)
        self._index.update(*files)

    def _unlist(self, entry_id: str) -> list[str]:
        return [self._shelves.unlist(bank, entry_id) for bank in self._index.banks_with(entry_id)]
