"""Commands on preset files: save, load, show, convert and diff."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from knobdeck import Area, Device, FileError, Model, Preset, Studio, UsageError, find_model
from knobdeck.files.choosing import area_named, for_model, narrowed
from knobdeck.files.reading import read_file
from knobdeck.files.writing import render, write_file
from knobdeck.librarian.backup_folder import read_folder
from knobdeck.presets.diff import Difference, diff, paired
from knobdeck.presets.preset import as_json, new_preset
from knobdeck.support.text import count
from tui.commands import console
from tui.commands.options import DeviceName, Force, ModelId, Options, SlotOption
from tui.commands.running import prepare, runs_async

DIFFERENT = 1
File = Annotated[Path, typer.Argument(metavar="FILE")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only show what would change.")]
Salvage = Annotated[bool, typer.Option("--salvage", help="Take what is sound of damaged data.")]
Pick = Annotated[
    str | None,
    typer.Option("--preset", metavar="WHICH", help="One of a bank: its slot, name, or #position."),
]


def presets_in(
    path: Path, which: str | None = None, salvage: bool = False, prefer: Model | None = None
) -> list[Preset]:
    if path.is_dir():
        return narrowed(read_folder(path), which)
    contents = read_file(path, salvage=salvage, prefer=prefer)
    for remark in contents.remarks:
        console.warn(f"{path}: {remark}")
    return narrowed(contents.presets, which)


def shrinking(path: Path, size: int) -> str:
    """Saving again to one name is routine. Putting one preset in a bank's place seldom is."""
    with suppress(FileError):
        if path.is_file() and (held := len(read_file(path, salvage=True).presets)) > size:
            return f"{path} holds {held} presets, and would be left with {size}."
    return ""


def write_presets(path: Path, presets: Sequence[Preset], options: Options) -> None:
    if not options.yes and (warning := shrinking(path, len(presets))):
        raise UsageError(f"{warning} Add --yes to replace it.")
    for loss in write_file(path, presets):
        console.warn(loss)
    if options.json:
        console.say_json({"file": str(path), "presets": len(presets)})
    else:
        console.say(f"Wrote {count(len(presets), 'preset')} to {path}.")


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
        console.say_values(preset.raws())


@runs_async
async def save(
    device: DeviceName,
    file: File,
    options: Options,
    slot: Annotated[
        str | None, typer.Option("--slot", metavar="N", help="A slot, or globals, or all.")
    ] = None,
) -> None:
    """Save a preset to a file. Its suffix chooses the format."""
    async with options.studio(device) as studio:
        model = studio.config.model_of(device)
        if slot == "all":
            areas = [area for area in model.slots if area.in_backup]
        else:
            areas = [area_named(model, slot, file.suffix)]
        render(
            [Preset(model, a, dict.fromkeys(a.layout.addresses, 0)) for a in areas[:2]], file.suffix
        )
        presets = await (await prepare(studio, device, options)).read_many(areas)
    write_presets(file, presets, options)


def say_differences(label: str, differences: Sequence[Difference]) -> None:
    if differences and label:
        console.say(f"# {label}")
    console.say_table((d.id, d.shown[0], "→", d.shown[1]) for d in differences)


async def load_into(
    unit: Device, targets: Sequence[tuple[Preset, Area]], options: Options, force: bool, reason: str
) -> None:
    for _, area in targets:
        unit.check_writable(area, force)
    if stored := [area.described for _, area in targets if area is not unit.model.working]:
        what = (
            stored[0] if len(stored) == 1 else f"{len(stored)} areas ({stored[0]} to {stored[-1]})"
        )
        await console.confirm(f"Overwrite {what} of {unit.name}?", options.yes)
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
    dry_run: DryRun = False,
    force: Force = False,
) -> None:
    """Load a file into the working preset, or a slot. Only the values in it change."""
    if bank and slot is not None:
        raise UsageError("Give --bank or --slot, not both.")
    async with options.studio(device) as studio:
        model = studio.config.model_of(device)
        presets = narrowed(for_model(presets_in(file, prefer=model), model, file), preset)
        layouts = {each.area.layout for each in presets}
        if len(presets) > len(layouts) and not bank:
            raise UsageError(
                f"{file} holds {len(presets)} presets. Choose one with --preset, or use --bank."
            )
        unit = await prepare(studio, device, options)
        targets = [(each, each.area if bank else unit.target(each, slot)) for each in presets]
        if not dry_run:
            await load_into(unit, targets, options, force, "load")
            return
        held = await unit.read_many([area for _, area in targets])
    afterwards = [
        Preset(model, h.area, p.onto(h.image)) for h, (p, _) in zip(held, targets, strict=True)
    ]
    say_comparison(list(zip(held, afterwards, strict=True)), options.json)


def show(file: File, options: Options, preset: Pick = None, salvage: Salvage = False) -> None:
    """Print the values in a file of any format."""
    say_presets(presets_in(file, preset, salvage), options.json)


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A file, or a backup folder.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="Its suffix chooses the format.")],
    options: Options,
    preset: Pick = None,
    salvage: Salvage = False,
) -> None:
    """Write a file in another format."""
    write_presets(target, presets_in(source, preset, salvage), options)


def new(model: ModelId, file: File, options: Options) -> None:
    """Write a new preset with default values to a file."""
    if file.exists() and not options.yes:
        raise UsageError(f"{file} exists. Add --yes to replace it.")
    write_presets(file, [new_preset(find_model(model))], options)


def say_comparison(pairs: Sequence[tuple[Preset | None, Preset | None]], json: bool) -> bool:
    """Returns whether anything differs."""
    listed = []
    for a, b in pairs:
        either = a or b
        assert either is not None
        lone = Difference("preset", bool(a), bool(b), ("present", "-") if a else ("-", "present"))
        differences = diff(a, b) if a and b else [lone]
        listed += [{"area": either.area.key, **each.as_json()} for each in differences]
        if not json:
            say_differences(either.area.label if len(pairs) > 1 else "", differences)
    if json:
        console.say_json({"differences": listed})
    elif not listed:
        console.warn("No differences.")
    return bool(listed)


def split_side(side: str) -> tuple[str, str | None]:
    head, colon, tail = side.rpartition(":")
    return (head, tail) if colon and not Path(side).exists() else (side, None)


async def _side(studio: Studio, side: str, options: Options) -> list[Preset]:
    name, which = split_side(side)
    try:
        # A backup folder is often named after its device; ./NAME means the folder.
        model = None if Path(name).is_file() else studio.config.model_of(name)
    except UsageError as error:
        if not Path(name).exists() and not set(name) & set("./\\"):
            raise FileError(f"There is no file {name}. {error}") from None
        model = None
    if model is None:
        return presets_in(Path(name), which)
    return [await (await prepare(studio, name, options)).read(area_named(model, which))]


@runs_async
async def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="FILE, FILE:SLOT, DEVICE or DEVICE:SLOT.")],
    b: Annotated[str, typer.Argument(metavar="B")],
    options: Options,
) -> None:
    """Compare two presets, banks or backups. The exit status is 1 if they differ."""
    async with options.studio(split_side(a)[0], split_side(b)[0]) as studio:
        sides = await _side(studio, a, options), await _side(studio, b, options)
    pairs = paired(*sides)
    if len(pairs) < (most := max(map(len, sides))) and (only := pairs[0][0]):
        console.warn(
            f"Only the {only.area.label} is compared, of {most} presets. "
            "To compare a whole device with a backup: knobdeck restore --dry-run"
        )
    if say_comparison(pairs, options.json):
        raise typer.Exit(DIFFERENT)
