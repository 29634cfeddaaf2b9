"""The library's commands."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from knobdeck import FileError, UsageError
from knobdeck.library.collection import Library
from knobdeck.library.listing import Hit
from knobdeck.presets import placing
from knobdeck.support.text import count, first_few
from tui.commands import console
from tui.commands.files import load_into, write_presets
from tui.commands.options import OptionalDevice, Options
from tui.commands.running import connected, runs_async
from tui.commands.variation import Out, Seed, settled

EntryId = Annotated[
    str, typer.Argument(metavar="ID", help="As `library search` prints it, or a name.")
]


def _library(options: Options) -> Library:
    library = Library(options.studio().folders)
    for error in library.sync(console.show_progress):
        console.warn(error)
    return library


def _id_of(library: Library, entry: str) -> str:
    """An id as it is, or that of the one sound with this name."""
    if library.has(entry):
        return entry
    ids = library.named(entry) if entry.isprintable() else []
    if len(ids) > 1:
        raise UsageError(f"{len(ids)} different sounds are called {entry!r}: {first_few(ids, 5)}.")
    return ids[0] if ids else entry


def _as_json(library: Library, hits: list[Hit]) -> list[dict[str, object]]:
    files, remarks = library.files(hits, console.show_progress)
    for remark in remarks:
        console.warn(remark)
    return [vars(hit) | {"file": str(files[hit.id]) if hit.id in files else None} for hit in hits]


def add(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...")],
    options: Options,
    tag: Annotated[list[str] | None, typer.Option(metavar="TAG", help="Tag what is added.")] = None,
) -> None:
    """Add preset files, folders and archives (zip, tar, tar.gz)."""
    added = _library(options).add(paths, tag or (), console.show_progress)
    for line in added.notes + added.errors:
        console.warn(line)
    if options.json:
        console.say_json(asdict(added))
    else:
        console.say(str(added))
    if added.errors:
        raise typer.Exit(FileError.exit_status)


def search(
    options: Options,
    terms: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TERM]...", help="bass, model:se02, tag:live, 'filter.cutoff>200'"),
    ] = None,
    no_files: Annotated[
        bool, typer.Option("--no-files", help="With --json, give no file for each: much faster.")
    ] = False,
) -> None:
    """Search by name, model, tag and value. Every term must hold."""
    library = _library(options)
    hits, _ = library.search(" ".join(terms or ()))
    if options.json:
        console.say_json({"presets": [*map(vars, hits)] if no_files else _as_json(library, hits)})
    elif hits:
        console.say_table(
            (hit.id, hit.model, hit.name, " ".join(hit.tags), "duplicate" * bool(hit.duplicates))
            for hit in hits
        )
    else:
        console.warn("Nothing matches.")


def similar(
    entry: EntryId,
    options: Options,
    limit: Annotated[int, typer.Option(metavar="N", min=1, help="How many to list.")] = 10,
) -> None:
    """List the sounds nearest to an entry, by their values. Distances run from 0 to 1."""
    library = _library(options)
    nearest = library.similar(_id_of(library, entry), limit)
    if options.json:
        found = _as_json(library, [hit for hit, _ in nearest])
        for each, (_, apart) in zip(found, nearest, strict=True):
            each["distance"] = round(apart, 6)
        console.say_json({"presets": found})
    elif nearest:
        console.say_table(
            (hit.id, hit.model, hit.name, f"{apart:.3f}", " ".join(hit.tags))
            for hit, apart in nearest
        )
    else:
        console.warn("The library has no other sound of this model.")


def generate(
    out: Out,
    like: Annotated[str, typer.Option(metavar="QUERY", help="Terms as for `library search`.")],
    options: Options,
    seed: Seed = None,
) -> None:
    """Write a new sound, made from those that match."""
    preset, matches = _library(options).generate(like, settled(seed))
    write_presets(out, [preset], options)
    console.warn(f"It is modelled on {count(matches, 'sound')}.")


def tag(
    entry: EntryId,
    options: Options,
    tags: Annotated[list[str] | None, typer.Argument(metavar="[TAG]...")] = None,
) -> None:
    """Replace an entry's tags."""
    library = _library(options)
    library.set_tags(_id_of(library, entry), tags or ())


def file(entry: EntryId, options: Options) -> None:
    """Print the path of an entry's own .toml file. One from a bank is given such a file."""
    library = _library(options)
    path = library.path(_id_of(library, entry))
    if options.json:
        console.say_json({"file": str(path)})
    else:
        console.say(str(path))


@runs_async
async def remove(entry: EntryId, options: Options) -> None:
    """Move an entry from the library to the history."""
    library = _library(options)
    preset = library.preset(entry := _id_of(library, entry))
    await console.confirm(f"Remove {preset.name or entry} from the library?", options.yes)
    library.remove(entry, options.studio().history)


@runs_async
async def audition(
    entry: EntryId,
    options: Options,
    device: OptionalDevice = None,
) -> None:
    """Load an entry into the working preset, and say how to go back."""
    library = _library(options)
    preset, history = library.preset(_id_of(library, entry)), options.studio().history
    earlier = history.paths(preset.model)[:1]
    async with connected(device or preset.model.id, options) as unit:
        target = placing.target(unit.model, preset, unit.model.working)
        await load_into(unit, [(preset, target)], options, False, "audition")
    for kept in history.latest(preset.model, 1)[0]:
        if kept.path not in earlier:
            console.warn(
                f"To go back: knobdeck history --restore {kept.id}{' --demo' * options.demo}"
            )
