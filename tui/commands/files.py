"""Commands on preset files: save, load, show, convert and new."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from knobdeck import MODELS, Area, Device, FileError, Model, Preset, Studio, UsageError, find_model
from knobdeck.files.banks import Filed, join, place_by_names, renumbered
from knobdeck.files.folder import read_path
from knobdeck.files.preset_selection import areas_named, narrowed
from knobdeck.files.reading import read_file
from knobdeck.files.saving import NATIVE_SUFFIX, Saved, save_files, split
from knobdeck.files.writing import render, within_bank
from knobdeck.presets.cautions import about_presets
from knobdeck.presets.placing import in_words
from knobdeck.presets.preset import as_json, new_preset
from knobdeck.support.text import count
from knobdeck.support.whole_files import check_writable_file
from knobdeck.transfers.loading import targets_in
from tui.commands import console
from tui.commands.differences import say_plans
from tui.commands.options import DeviceName, DryRun, Force, ModelId, Options, SlotOption
from tui.commands.running import confirm_writing, prepare, runs_async

File = Annotated[Path, typer.Argument(metavar="FILE")]
Salvage = Annotated[bool, typer.Option("--salvage", help="Take what is sound of damaged data.")]
Pick = Annotated[
    str | None,
    typer.Option("--preset", metavar="WHICH", help="One of a bank: its slot, name, or #position."),
]


def _filed_in(
    path: Path, salvage: bool, prefer: Model | None = None, but: Sequence[Path] = ()
) -> list[Filed]:
    found, remarks = read_path(path, salvage, prefer, but)
    for remark in remarks:
        console.warn(f"{path}: {remark}")
    return found


def presets_in(
    path: Path, which: str | None = None, salvage: bool = False, prefer: Model | None = None
) -> list[Preset]:
    return narrowed([each.preset for each in _filed_in(path, salvage, prefer)], which)


def shrinking(path: Path, size: int) -> str:
    """Saving again to one name is routine. Putting one preset in a bank's place seldom is."""
    with suppress(FileError):
        if path.is_file() and (held := len(read_file(path, salvage=True).presets)) > size:
            return f"{path} holds {held} presets, and would be left with {size}."
    return ""


def write_presets(
    path: Path, presets: Sequence[Preset], options: Options, hints: bool = False
) -> None:
    size = len(within_bank(presets, path.suffix)) if presets else 0
    if not options.yes and (warning := shrinking(path, size)):
        raise UsageError(f"{warning} Add --yes to replace it.")
    saved = save_files([(path, presets)], hints)
    _say_saved(saved, path, size, {"file": str(path)}, options)


def _say_saved(saved: Saved, path: Path, size: int, json: dict[str, Any], options: Options) -> None:
    for note in saved.notes:
        console.warn(note)
    if options.json:
        kept = {"kept": [*map(str, saved.kept)]} if saved.kept else {}
        console.say_json({**json, "presets": size, **kept})
    else:
        console.say(f"Wrote {count(size, 'preset')} to {path}.")


def say_presets(presets: Sequence[Preset], json: bool) -> None:
    if json:
        console.say_json({"presets": [as_json(p.model, p.area, p.raws()) for p in presets]})
        return
    for index, preset in enumerate(presets):
        if index:
            console.say()
        opaque = (
            "" if preset.area.layout.parameters else f", {len(preset.image)} bytes kept as they are"
        )
        console.say(f"# {preset.model.name}, {preset.area.label}{opaque}")
        console.say_values(preset.area.layout.with_derived(preset.raws()))


@runs_async
async def save(
    device: DeviceName,
    file: File,
    options: Options,
    slot: Annotated[
        str | None, typer.Option("--slot", metavar="N", help="A slot, a range, globals, or all.")
    ] = None,
) -> None:
    """Save a preset to a file. Its suffix chooses the format."""
    async with options.studio(device) as studio:
        model = studio.config.model_of(device)
        areas = areas_named(model, slot, file.suffix)
        # A trial before the slow read. It takes enough areas to fill a vendor's bank.
        blanks = [Preset(model, a, dict.fromkeys(a.layout.addresses, 0)) for a in areas[:16]]
        render(blanks, file.suffix)
        check_writable_file(file)
        presets = await (await prepare(studio, device, options)).read_many(areas)
    write_presets(file, presets, options, hints=True)


async def load_into(
    unit: Device, targets: Sequence[tuple[Preset, Area]], options: Options, force: bool, reason: str
) -> None:
    for _, area in targets:
        unit.check_writable(area, force)
    for caution in about_presets(targets):
        console.warn(caution)
    if stored := [area for _, area in targets if area is not unit.model.working]:
        several = f"{len(stored)} areas ({in_words(stored)})"
        what = stored[0].described if len(stored) == 1 else several
        await confirm_writing(unit, stored, f"Overwrite {what} of {unit.name}?", options, force)
    report = await unit.write_many(targets, force=force, reason=reason)
    summary = targets[0][1].label if len(targets) == 1 else count(len(targets), "area")
    console.say_report(report, options.json, f"Loaded {summary}")


@runs_async
async def load(
    device: DeviceName,
    file: File,
    options: Options,
    slot: SlotOption = None,
    preset: Pick = None,
    bank: Annotated[
        bool, typer.Option("--bank", help="Put every preset of the file in its own slot.")
    ] = False,
    adapt: Annotated[
        bool, typer.Option("--adapt", help="Take another controller's preset, as far as it fits.")
    ] = False,
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Load a file into the working preset, or slots. Only the values in it change."""
    if bank and slot is not None:
        raise UsageError("Give --bank or --slot, not both.")
    async with options.studio(device) as studio:
        model = studio.config.model_of(device)
        targets = targets_in(
            file, model, console.warn, which=preset, slot=slot, as_bank=bank, adapt=adapt
        )
        unit = await prepare(studio, device, options)
        if not dry_run:
            await load_into(unit, targets, options, force, "load")
            return
        plans = await unit.plan_writes(targets, force=force)
    for caution in about_presets(targets):
        console.warn(caution)
    say_plans(model, plans, options.json)


def show(file: File, options: Options, preset: Pick = None, salvage: Salvage = False) -> None:
    """Print the values in a file of any format."""
    say_presets(presets_in(file, preset, salvage), options.json)


def _joined(sources: Sequence[Path], target: Path, salvage: bool, as_bank: bool) -> list[Preset]:
    found, loose, notes = list[Filed](), list[Filed](), list[str]()
    for source in sources:
        found += (own := _filed_in(source, salvage, but=[target.resolve()]))
        loose += [] if source.is_dir() else own
    presets = [each.preset for each in found]
    if as_bank and (len(sources) > 1 or sources[0].is_dir()):
        notes = place_by_names(loose)
        presets, moves = join(found)
        notes += moves
    for note in notes:
        console.warn(note)
    return presets


def _adapted(presets: Sequence[Preset], named: Sequence[str], suffix: str) -> list[Preset]:
    from knobdeck.presets.adapting.adaptation import adapt_all, made_whole

    ids = named or [entry.id for entry in MODELS.entries if suffix in entry.suffixes]
    if len(ids) != 1:
        raise UsageError("Say which one model it is to be for, as in: --adapt minilab3")
    model = find_model(ids[0])
    slots = {None, *(area.slot for area in model.slots)}
    beyond = [p.area for p in presets if p.area.kind == "slot" and p.area.slot not in slots]
    presets, notes = adapt_all(presets, model)
    if beyond and presets[1:]:
        notes.append(f"The {model.name} has no {in_words(beyond)}; left without a slot.")
    if suffix != NATIVE_SUFFIX and not all(preset.is_whole for preset in presets):
        presets = [made_whole(preset) for preset in presets]
        notes.append(f"The rest is as in a new {model.name} preset.")
    for note in notes:
        console.warn(note)
    return presets


def convert(
    places: Annotated[
        list[str],
        typer.Argument(
            metavar="IN... OUT",
            help="Files or folders; then a file, whose suffix chooses the format, or a folder/.",
        ),
    ],
    options: Options,
    preset: Pick = None,
    salvage: Salvage = False,
    format: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="SUFFIX", help="Of the files in a folder/. Default: toml."
        ),
    ] = None,
    first_slot: Annotated[
        str | None, typer.Option(metavar="N", help="Put the presets in order, from this slot on.")
    ] = None,
    adapt: Annotated[
        bool,
        typer.Option(
            "--adapt", help="For another controller: --adapt MODEL, or the one that OUT is for."
        ),
    ] = False,
) -> None:
    """Change a file's format, join files, or split a bank. To split, write to a folder/."""
    models = [word for word in places if adapt and word in MODELS and not Path(word).exists()]
    places = [word for word in places if word not in models]
    if len(places) < 2:
        raise UsageError("Give what to read and where to write it: knobdeck convert IN... OUT")
    *sources, target = map(Path, places)
    splits = places[-1].endswith(("/", os.sep)) or target.is_dir()
    if format is not None and not splits:
        raise UsageError(
            f"--format is for a folder: write {target}/ for one. A file has its suffix."
        )
    presets = narrowed(_joined(sources, target, salvage, as_bank=first_slot is None), preset)
    suffix = f".{(format or NATIVE_SUFFIX).lstrip('.')}" if splits else target.suffix
    if adapt:
        presets = _adapted(presets, models, suffix.lower())
    if first_slot is not None:
        presets = renumbered(presets, first_slot)
    if not splits:
        write_presets(target, presets, options)
        return
    saved = split(presets, target, suffix)
    json = {"folder": str(target), "files": [*map(str, saved.files)]}
    _say_saved(saved, target, len(presets), json, options)


def new(model: ModelId, file: File, options: Options) -> None:
    """Write a new preset with default values to a file."""
    if file.exists() and not options.yes:
        raise UsageError(f"{file} exists. Add --yes to replace it.")
    write_presets(file, [new_preset(find_model(model))], options, hints=True)


def model_if_device(studio: Studio, name: str) -> Model | None:
    """None for a file or a folder."""
    try:
        # A backup folder is often named after its device; ./NAME means the folder.
        return None if Path(name).is_file() else studio.config.model_of(name)
    except UsageError as error:
        if not Path(name).exists() and not set(name) & set("./\\"):
            raise FileError(f"There is no file {name}. {error}") from None
        return None


def split_side(side: str) -> tuple[str, str | None]:
    head, colon, tail = side.rpartition(":")
    return (head, tail) if colon and not Path(side).exists() else (side, None)
