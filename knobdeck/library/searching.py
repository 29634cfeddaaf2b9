"""What can be asked of the index. No file of the library is opened."""

from collections.abc import Iterator, Sequence
from itertools import islice

from knobdeck.library.entries import fingerprint, no_entry
from knobdeck.library.index import Index, View
from knobdeck.library.listing import Hit, Listing, sound_of
from knobdeck.library.query import select
from knobdeck.presets.preset import Preset
from knobdeck.support.on_demand import OnDemand
from protocols.kit.errors import UsageError


def _first_ids(listing: Listing, rows: Sequence[int]) -> dict[int, int]:
    """The row with the lowest id of each sound, in an order set by content alone."""
    by_id = sorted(rows, key=listing.ids.__getitem__, reverse=True)
    return dict(sorted({listing.sounds[row]: row for row in by_id}.items()))


class Matches:
    """What a search found, by name. It is put in order only as far as it is read."""

    def __init__(self, listing: Listing, rows: Iterator[int], size: int) -> None:
        self._listing, self._waiting, self._rows = listing, rows, list[int]()
        self._size = size

    def _row(self, at: int) -> int:
        self._rows += islice(self._waiting, max(0, at + 1 - len(self._rows)))
        return self._rows[at]

    @property
    def hits(self) -> Sequence[Hit]:
        return OnDemand(self._size, lambda at: self._listing.hit(self._row(at)))

    def ids(self) -> Iterator[str]:
        """Much cheaper than the hits."""
        return (self._listing.ids[self._row(at)] for at in range(self._size))


class Searches:
    def __init__(self, index: Index) -> None:
        self._view = index.view
        self._ranking: tuple[Listing, int, list[int], list[float]] | None = None
        """The latest, as the screen asks again for each key of a filter."""
        self._latest: tuple[tuple[Listing, str, bool], Matches] | None = None

    def matches(self, query: str, fold: bool) -> Matches:
        """`fold` lists each sound once. Call `sync` first to see changes made by hand."""

        def run(view: View) -> Matches:
            listing, latest = view.listing, self._latest
            if latest is None or latest[0] != (listing, query, fold):
                rows = select(query, listing, view.table)
                found = listing.once_each(listing.by_name(rows)) if fold else listing.by_name(rows)
                matches = Matches(listing, found, listing.tally(rows, fold))
                latest = self._latest = (listing, query, fold), matches
            return latest[1]

        return self._view(run)

    def prepare(self) -> None:
        self._view(lambda view: view.listing.prepare())

    def search(
        self, query: str = "", limit: int | None = None, fold: bool = False
    ) -> tuple[list[Hit], int]:
        """The first hits by name, and how many there are in all."""
        hits = self.matches(query, fold).hits
        return [*hits[:limit]], len(hits)

    def named(self, name: str, model: str | None = None) -> list[str]:
        """The id of each different sound with this name or id."""

        def run(view: View) -> list[str]:
            listing, folded = view.listing, name.casefold()
            rows = [*listing.each(listing.called(folded)), listing.row_of(folded)]
            own = [r for r in rows if r is not None and model in (None, listing.model_at(r))]
            return [listing.ids[row] for row in _first_ids(listing, own).values()]

        return self._view(run)

    def sounds(self, query: str) -> list[tuple[str, str]]:
        """Model and id of each different sound that matches, in an order set by content alone."""

        def run(view: View) -> list[tuple[str, str]]:
            listing = view.listing
            rows = listing.each(select(query, listing, view.table) & listing.of_sounds())
            firsts = _first_ids(listing, [*rows]).values()
            return [(listing.model_at(row), listing.ids[row]) for row in firsts]

        return self._view(run)

    def copies(self, preset: Preset) -> list[str]:
        """The ids of the entries with this content."""
        sound = int.from_bytes(sound_of(fingerprint(preset)))

        def run(view: View) -> list[str]:
            listing = view.listing
            rows = int.from_bytes(bytes(map(sound.__eq__, listing.sounds)))
            return [listing.ids[row] for row in listing.each(rows)]

        return self._view(run)

    def sketch(self, entry_id: str) -> Preset | None:
        """A sound's values, for a glance while its bank stays shut. None for what is no sound."""

        def run(view: View) -> Preset | None:
            if (row := view.listing.row_of(entry_id)) is None:
                raise no_entry(entry_id)
            shape, record = view.record(row)
            return shape.preset(record) if shape.kind == "working" else None

        return self._view(run)

    def similar(
        self, entry_id: str, limit: int, query: str = "", fold: bool = True
    ) -> list[tuple[Hit, float]]:
        """The nearest other entries of its model, each with its distance."""

        def run(view: View) -> list[tuple[Hit, float]]:
            listing = view.listing
            flags = listing.flags(select(query, listing, view.table))
            if (origin := listing.row_of(entry_id)) is None:
                raise no_entry(entry_id)
            ranking = self._ranking
            if ranking is None or ranking[:2] != (listing, origin):
                ranking = self._ranking = listing, origin, *_ranked(view, origin)
            *_, ranked, apart = ranking
            rows = listing.settled(filter(flags.__getitem__, ranked), apart.__getitem__)
            first = islice(listing.once_each(rows) if fold else rows, min(limit, listing.size))
            return [(listing.hit(row), apart[row]) for row in first]

        return self._view(run)


def _ranked(view: View, origin: int) -> tuple[list[int], list[float]]:
    """The other sounds of its model, nearest first, and the distance of each row."""
    from knobdeck.library.nearness import distances

    own, record = view.record(origin)
    if own.kind != "working":
        raise UsageError("Only sounds are compared, not settings, patterns or songs.")
    preset, apart, others = own.preset(record), [1.0] * view.listing.size, list[int]()
    for text, (shape, rows) in view.listing.shapes.items():
        if (shape.model, shape.kind) == (own.model, own.kind):
            apart[rows.start : rows.stop] = distances(preset, view.table(text))
            others += rows
    others.remove(origin)
    return sorted(others, key=apart.__getitem__), apart
