"""All entries in memory, column by column. A set of rows is a number with a byte for each."""

import sys
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import nsmallest
from itertools import accumulate, compress, count, groupby, repeat
from operator import contains, eq, mul
from typing import NamedTuple

from knobdeck.library.entries import Entry
from knobdeck.library.records import Shape
from protocols.catalog import MODELS
from protocols.kit.records import record

Rows = int
SOUND_BYTES = 8
_APART = "\0"
_BYTE = (b"\0", b"\1")
# So few rows are sorted sooner than they are picked out of all.
_FEW = 2000
_FIRST_SCREEN, _WORDS_KEPT = 200, 32


@record()
class Hit:
    id: str
    model: str
    name: str
    tags: tuple[str, ...]
    source: str
    duplicates: int
    """How many other entries hold the same content, whatever their names."""
    bank: str | None
    """The path of the bank that holds it, unless it has a native file."""
    slot: int | str | None


def joined(texts: Iterable[str]) -> bytes:
    return _APART.join([text.replace(_APART, "�") for text in texts]).encode(errors="replace")


def parted(texts: bytes) -> list[str]:
    return texts.decode().split(_APART)


def sound_of(fingerprint: str) -> bytes:
    return bytes.fromhex(fingerprint)[:SOUND_BYTES]


class Run(NamedTuple):
    """The entries of one file that have one shape, as the index holds them."""

    shape: str
    file: bytes
    source: str
    size: int
    ids: bytes
    names: bytes
    tags: bytes
    """Only once, if all have the same."""
    slots: bytes
    sounds: bytes

    @classmethod
    def of(cls, shape: str, file: bytes, source: str, entries: Sequence[Entry]) -> "Run":
        tags = [entry.tags.casefold().replace(",", " ") for entry in entries]
        slots = (entry.content.preset.area.slot for entry in entries)
        return cls(
            shape, file, source.encode(errors="replace").decode(), len(entries),
            joined(entry.id for entry in entries),
            joined(entry.name for entry in entries),
            joined(tags if len(set(tags)) > 1 else tags[:1]),
            joined("" if s is None else f"{'=' * isinstance(s, str)}{s}" for s in slots),
            b"".join([sound_of(entry.content.fingerprint) for entry in entries]),
        )  # fmt: skip


class _Label(NamedTuple):
    """What some rows in a row have in common."""

    size: int
    model: str
    tags: str
    words: str


def _set_in(flags: bytes | bytearray) -> Iterator[int]:
    at = -1
    while (at := flags.find(1, at + 1)) >= 0:
        yield at


class Listing:
    def __init__(self, runs: Sequence[Run], path_of: Callable[[bytes], str]) -> None:
        """Runs of one shape must be together."""
        self.runs, self._path_of = runs, path_of
        self.starts = [0, *accumulate(run.size for run in runs)]
        self.size = self.starts[-1]
        self.shapes: dict[str, tuple[Shape, range]] = {}
        """Each with its rows."""
        for text, group in groupby(range(len(runs)), lambda number: runs[number].shape):
            numbers = list(group)
            rows = range(self.starts[numbers[0]], self.starts[numbers[-1] + 1])
            self.shapes[text] = Shape.parse(text), rows
        self.models = list(dict.fromkeys(shape.model for shape, _ in self.shapes.values()))
        self._latest_name = "", bytearray(b"\1" * self.size)
        # Not an lru_cache of the method: that cycle would keep every outdated listing in memory.
        self._words: dict[str, Rows] = {}

    def _column(self, parts: Iterable[bytes], fold: bool = False) -> Sequence[str]:
        text = _APART.encode().join(parts).decode()
        # The garbage collector soon stops looking into a tuple of text.
        return tuple((text.casefold() if fold else text).split(_APART)) if self.size else ()

    @cached_property
    def ids(self) -> Sequence[str]:
        return self._column(run.ids for run in self.runs)

    @cached_property
    def folded(self) -> Sequence[str]:
        return self._column((run.names for run in self.runs), fold=True)

    @cached_property
    def sounds(self) -> Sequence[int]:
        """Equal for equal content."""
        sounds = array("Q", b"".join(run.sounds for run in self.runs))
        if sys.byteorder == "little":
            sounds.byteswap()
        return sounds

    @cached_property
    def _copies(self) -> dict[int, int]:
        """By sound. Unlike a Counter, a dict of numbers costs the garbage collector nothing."""
        return dict(Counter(compress(self.sounds, self.flags(self.all))))

    @cached_property
    def _by_name(self) -> Sequence[int]:
        """Those of one name are in no order."""
        return array("I", sorted(range(self.size), key=self.folded.__getitem__))

    @cached_property
    def all(self) -> Rows:
        """Where files share an id, a native one counts, or else the first bank by name."""
        flags = bytearray(b"\1" * self.size)
        if len(set(self.ids)) < self.size:
            seen = set()
            for number, _ in sorted(enumerate(self.runs), key=lambda n: precedence(n[1].file)):
                for row in range(self.starts[number], self.starts[number + 1]):
                    flags[row] = self.ids[row] not in seen
                    seen.add(self.ids[row])
        return int.from_bytes(flags)

    @cached_property
    def _labels(self) -> list[_Label]:
        labels, names = [], {m: MODELS.entry(m).name if m in MODELS else "" for m in self.models}
        for run in self.runs:
            model, every = self.shapes[run.shape][0].model, parted(run.tags)
            file_name = run.source.replace("\\", "/").rpartition("/")[2]
            for tags in every:
                words = f"{model} {names[model]} {tags} {file_name}".casefold()
                labels.append(_Label(run.size // len(every), model, f" {tags}", words))
        return labels

    @cached_property
    def _label_words(self) -> str:
        return "\n".join({label.words for label in self._labels})

    def prepare(self) -> None:
        """Works out now what the first key of a search would wait for."""
        _ = self._by_name, self._label_words, self.duplicates

    def flags(self, rows: Rows) -> bytes:
        return rows.to_bytes(self.size)

    def placed(self, flags: bytes, rows: range) -> Rows:
        return int.from_bytes(flags) << 8 * (self.size - rows.stop)

    def _labelled(self, passes: Iterable[bool]) -> Rows:
        sizes = (label.size for label in self._labels)
        return int.from_bytes(b"".join(map(mul, map(_BYTE.__getitem__, passes), sizes)))

    def with_model(self, start: str) -> Rows:
        """A whole id means that model alone: minilogue is not minilogue-xd."""
        meant = {start} if start in MODELS else {m for m in self.models if m.startswith(start)}
        return self._labelled([label.model in meant for label in self._labels])

    def with_tag(self, start: str) -> Rows:
        return self._labelled([f" {start}" in label.tags for label in self._labels])

    def with_name(self, part: str) -> Rows:
        names, (shorter, found) = self.folded, self._latest_name
        if shorter not in part or found.count(1) > self.size // 8:
            found = bytearray(map(contains, names, repeat(part)))
        else:
            # As a name is typed, each key only takes rows away.
            rows, found = _set_in(found), bytearray(self.size)
            for row in rows:
                found[row] = part in names[row]
        self._latest_name = part, found
        return int.from_bytes(found)

    def called(self, name: str) -> Rows:
        return int.from_bytes(bytes(map(eq, self.folded, repeat(name))))

    def with_word(self, word: str) -> Rows:
        if word not in self._words:
            self._words = dict([*self._words.items()][-_WORDS_KEPT:])
            self._words[word] = self._with_word(word)
        return self._words[word]

    def _with_word(self, word: str) -> Rows:
        if word not in self._label_words:
            return self.with_name(word)
        rows = self._labelled([word in label.words for label in self._labels])
        return rows if rows == self.all else rows | self.with_name(word)

    @cached_property
    def duplicates(self) -> Rows:
        several = {sound for sound, copies in self._copies.items() if copies > 1}
        return int.from_bytes(bytes(map(several.__contains__, self.sounds)))

    def of_sounds(self) -> Rows:
        """Not settings, patterns or songs."""
        shapes = (rows for shape, rows in self.shapes.values() if shape.kind == "working")
        return sum(self.placed(b"\1" * len(rows), rows) for rows in shapes)

    def each(self, rows: Rows) -> Iterator[int]:
        return _set_in(self.flags(rows & self.all))

    def row_of(self, entry_id: str) -> int | None:
        wanted = entry_id.encode(errors="replace")
        rows = (
            row
            for number in compress(count(), [wanted in run.ids for run in self.runs])
            for row in range(self.starts[number], self.starts[number + 1])
            if self.ids[row] == entry_id
        )
        return min(rows, key=lambda row: precedence(self.run_at(row)[0].file), default=None)

    def run_at(self, row: int) -> tuple[Run, int]:
        number = bisect_right(self.starts, row) - 1
        return self.runs[number], row - self.starts[number]

    def model_at(self, row: int) -> str:
        return self.shapes[self.run_at(row)[0].shape][0].model

    def tally(self, rows: Rows, fold: bool) -> int:
        if not fold or rows == self.all:
            return len(self._copies) if fold else rows.bit_count()
        doubled = rows & self.duplicates
        if doubled.bit_count() < self.size // 8:
            sounds = set(map(self.sounds.__getitem__, self.each(doubled)))
        else:
            sounds = set(compress(self.sounds, self.flags(doubled)))
        return (rows ^ doubled).bit_count() + len(sounds)

    def by_name(self, rows: Rows) -> Iterator[int]:
        name = self.folded.__getitem__
        if rows.bit_count() < _FEW:
            return self.settled(sorted(self.each(rows), key=name), name)
        ranked = self._by_name if "_by_name" in vars(self) else self._first_by_name_then_rest()
        return self.settled(filter(self.flags(rows).__getitem__, ranked), name)

    def _first_by_name_then_rest(self) -> Iterator[int]:
        """The first screen need not wait until all are sorted."""
        yield from nsmallest(_FIRST_SCREEN, range(self.size), key=self.folded.__getitem__)
        yield from self._by_name[_FIRST_SCREEN:]

    def settled(self, ranked: Iterable[int], rank: Callable[[int], object]) -> Iterator[int]:
        """Rows of equal rank go by name, and then by id."""
        for _, tied in groupby(ranked, rank):
            by_id = sorted(tied, key=self.ids.__getitem__)
            yield from sorted(by_id, key=self.folded.__getitem__)

    def once_each(self, rows: Iterable[int]) -> Iterator[int]:
        """The first of each sound."""
        seen = set()
        for row in rows:
            if (sound := self.sounds[row]) not in seen:
                seen.add(sound)
                yield row

    def hit(self, row: int) -> Hit:
        run, at = self.run_at(row)

        def own(texts: bytes) -> str:
            parts = texts.split(b"\0", at + 1)
            return parts[at if parts[1:] else 0].decode()

        slot, bank = own(run.slots), self._path_of(run.file) if _is_bank(run.file) else None
        return Hit(
            self.ids[row], self.shapes[run.shape][0].model, own(run.names),
            tuple(own(run.tags).split()), run.source, self._copies[self.sounds[row]] - 1,
            bank, slot[1:] if slot[:1] == "=" else int(slot) if slot else None,
        )  # fmt: skip


def _is_bank(file: bytes) -> bool:
    return b"/" in file


def precedence(file: bytes) -> tuple[bool, bytes]:
    return _is_bank(file), file
