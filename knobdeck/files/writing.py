"""Writes presets in the format that a file's suffix names."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from knobdeck.files import native
from knobdeck.files.assembly import UNSTORED
from knobdeck.files.meanings import meanings_of
from knobdeck.files.pacing import Paced, intervals
from knobdeck.files.reading import parse
from knobdeck.files.whole_banks import in_whole_banks, is_in_a_bank
from knobdeck.presets.placing import in_words
from knobdeck.presets.preset import Preset
from knobdeck.support.text import count
from knobdeck.support.whole_files import as_path, write_whole
from protocols.kit.areas import Area, Protection
from protocols.kit.describing.words import listed
from protocols.kit.errors import UsageError, an
from protocols.kit.files import Dump
from protocols.kit.model import Model
from protocols.kit.parameters import Image, differing

MIDI_FILE_SUFFIXES = (".mid", ".midi", ".smf")


def suffixes(model: Model) -> list[str]:
    vendors = (each.suffix for each in model.formats if each.write and each.suffix)
    return [".toml", ".syx", ".mid", *vendors]


def _image(preset: Preset) -> Image:
    """Only the native format can say "this value, whatever the mode" or "this bit alone"."""
    image = dict(preset.image)
    for parameter, raw in preset.loose.items():
        if parameter.field.shared:
            raise UsageError(f"{parameter.id} shares a byte whose rest is not given. Use .toml.")
        parameter.field.write(image, raw)
    return image


def _reachable(preset: Preset, area: Area) -> Area:
    """Where there is no working copy, a preset that names no slot is addressed to the first."""
    if area.writable:
        return area
    return next(slot for slot in preset.model.slots if slot.protection is Protection.NONE)


def to_messages(presets: Sequence[Preset]) -> list[bytes]:
    messages = []
    runs = groupby(in_whole_banks(presets)[0], lambda p: p.model if is_in_a_bank(p) else None)
    for model, each in runs:
        run = list(each)
        if model is None or model.sysex.encode_bank is None or len(run) == 1:
            messages += _one_by_one(run)
            continue
        for first in range(0, len(run), len(model.slots)):
            images = [_image(preset) for preset in run[first : first + len(model.slots)]]
            messages += model.sysex.encode_bank(images, run[first].info)
    return messages


def _one_by_one(presets: Sequence[Preset]) -> list[bytes]:
    # A bank that came addressed to the working preset goes back so. One preset is no bank.
    unstored = [p for p in presets if p.info.get(UNSTORED) == str(p.area.slot) and p.is_whole]
    is_bank = len(unstored) > 1 and not any(p.area is p.model.working for p in presets)
    messages = []
    for preset in presets:
        area = preset.area
        is_unstored = is_bank and preset.info.get(UNSTORED) == str(area.slot)
        if is_unstored or (area.kind == "slot" and area.protection is Protection.READ_ONLY):
            area = preset.model.working
        messages += preset.model.sysex.encode(_reachable(preset, area), _image(preset), preset.info)
    return messages


def midi_file(messages: Sequence[bytes]) -> bytes:
    import mido

    # At the default 120 beats a minute, a tick is then a millisecond.
    file, track, wait = mido.MidiFile(type=0, ticks_per_beat=500), mido.MidiTrack(), 0
    paced = [Paced(message, meanings_of(message)) for message in messages]
    for message, seconds in zip(messages, intervals(paced), strict=True):
        track.append(mido.Message("sysex", data=message[1:-1], time=wait))
        wait = int(seconds * 1000) + 1
    track.append(mido.MetaMessage("end_of_track", time=wait))
    file.tracks.append(track)
    file.save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()


def within_bank(presets: Sequence[Preset], suffix: str) -> Sequence[Preset]:
    """Of a whole backup, a vendor's bank takes its own areas."""
    kinds = [each.bank_of for each in presets[0].model.formats if each.suffix == suffix.lower()]
    return [preset for preset in presets if preset.area.kind in kinds] or presets


def render(presets: Sequence[Preset], suffix: str, hints: bool = False) -> bytes:
    suffix = suffix.lower()
    if suffix == ".toml":
        return native.dumps(presets, hints).encode()
    if suffix == ".syx":
        return b"".join(to_messages(presets))
    if suffix in MIDI_FILE_SUFFIXES:
        return midi_file(to_messages(presets))
    model = presets[0].model
    for vendor_format in model.formats:
        if vendor_format.write and vendor_format.suffix == suffix:
            if any(preset.model is not model for preset in presets):
                what = f"A {suffix} file" if suffix else "A file with no suffix"
                raise UsageError(f"{what} cannot hold several models. Use .toml or .syx.")
            held = within_bank(presets, suffix)
            dumps = [Dump(p.area.kind, p.area.slot, _image(p), p.info) for p in held]
            return vendor_format.write(dumps)
    raise UsageError(
        f"End the name of {an(model.name)} file in one of: {' '.join(suffixes(model))}"
    )


def _out_of_range_and_lost(old: Preset, new: Preset) -> str:
    was, now = old.raws(), new.raws()
    changed = (p for p, raw in was.items() if not p.type.allows(raw) and now.get(p, raw) != raw)
    return ", ".join(f"{p.id} from {was[p]} to {p.type.show(now[p])}" for p in changed)


def _areas(presets: Sequence[Preset]) -> set[Area]:
    return {preset.area for preset in presets}


def _dropped_notes(given: Sequence[Preset], written: Sequence[Preset]) -> list[str]:
    """What a vendor's file had beside its presets, by the second word of its key, or its only."""
    kept = {item for preset in written for item in preset.info.items()}
    keys = (key for preset in given for key, _ in sorted(preset.info.items() - kept))
    own = (key for key in keys if key in ("programmer", "comment") or key.startswith("bank_"))
    return list(dict.fromkeys(key.removeprefix("bank_").partition("_")[0] for key in own))


def losses_in(presets: Sequence[Preset], content: bytes, suffix: str) -> Iterator[str]:
    written = parse(content, prefer=presets[0].model).presets
    for each in presets[0].model.formats:
        if each.caution and each.suffix == suffix.lower():
            yield from filter(None, {each.caution(preset.info) for preset in presets})
    suffix = suffix or "Its format"
    held = within_bank(presets, suffix)
    if len(held) < len(presets):
        others = (preset.area for preset in presets if preset.area.kind != held[0].area.kind)
        yield f"{suffix} cannot hold {in_words(others)}; left out."
    if len({p.area for p in written}) == len(written) and _areas(written) == _areas(held):
        # A vendor's bank has its own order.
        by_area = {preset.area: preset for preset in written}
        written = [by_area[preset.area] for preset in held]
    if dropped := _dropped_notes(held, written):
        yield f"{suffix} cannot hold the {listed(dropped)}; left out."
    for old, new in zip(held, written, strict=False):
        is_placed = not old.area.writable and len(old.model.slots) > 1
        if (len(presets) > 1 or is_placed) and new.area is not old.area:
            meant, taken = old.area.in_a_sentence, new.area.in_a_sentence
            yield f"{suffix} cannot address {meant}, and has it as {taken}."
        if lost := differing(old.image, new.image):
            yield f"{count(len(lost), 'byte')} of the {old.area.label} cannot be kept in {suffix}."
        if beyond := _out_of_range_and_lost(old, new) if lost else "":
            yield f"Out of range in {old.area.in_a_sentence}, and changed to fit: {beyond}."


def write_file(path: Path | str, presets: Sequence[Preset], *, hints: bool = False) -> list[str]:
    """Returns a line for whatever the format could not hold. `hints` are comments in a .toml."""
    given, path = presets, as_path(path)
    presets = list(given) if isinstance(given, Iterable) else []
    if not isinstance(given, Iterable) or not all(isinstance(p, Preset) for p in presets):
        raise UsageError("write_file needs a list of presets, such as [preset].")
    if not presets:
        raise UsageError("There are no presets to write.")
    said: list[str] = []
    if path.suffix.lower() != ".toml":
        presets, said = in_whole_banks(presets, gathering=True)
    content = render(presets, path.suffix, hints)
    if not content:
        raise UsageError("There are no values to write.")
    losses = (
        [] if path.suffix.lower() == ".toml" else list(losses_in(presets, content, path.suffix))
    )
    write_whole(path, content)
    return said + losses
