"""Writes presets in the format that a file's suffix names."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from knobdeck.disk.storage import write_whole
from knobdeck.files import native
from knobdeck.files.assembly import reading_of
from knobdeck.presets.preset import Preset
from knobdeck.support.text import count
from protocols.areas import Protection
from protocols.emulator import DIN_BYTE_SECONDS
from protocols.errors import UsageError
from protocols.files import Dump, Meaning
from protocols.model import Model
from protocols.parameters import Image, differing
from protocols.registry import MODELS

MIDI_FILE_SUFFIXES = (".mid", ".midi", ".smf")
DEFAULT_GAP = 0.02


def suffixes(model: Model) -> list[str]:
    return [".toml", ".syx", ".mid", *(each.suffix for each in model.formats if each.write)]


def _image(preset: Preset) -> Image:
    """Only the native format can say "this value, whatever the mode" or "this bit alone"."""
    image = dict(preset.image)
    for parameter, raw in preset.loose.items():
        if parameter.field.mask:
            raise UsageError(f"{parameter.id} shares a byte whose rest is not given. Use .toml.")
        parameter.field.write(image, raw)
    return image


def to_messages(presets: Sequence[Preset]) -> list[bytes]:
    messages = []
    for preset in presets:
        area = preset.area
        if area.kind == "slot" and area.protection is Protection.READ_ONLY:
            area = preset.model.working
        messages += preset.model.sysex.encode(area, _image(preset), preset.info)
    return messages


def seconds_for(message: bytes, gap: float | None = None) -> float:
    """How long a message takes on a DIN cable, plus the pause that its device needs."""
    if gap is None:
        readings = ((model, reading_of(model, message)) for model in MODELS.values())
        pauses = [max(r.settle, m.timing.gap) for m, r in readings if isinstance(r, Meaning)]
        gap = max(pauses, default=DEFAULT_GAP)
    return len(message) * DIN_BYTE_SECONDS + gap


def midi_file(messages: Sequence[bytes]) -> bytes:
    import mido

    # At the default 120 beats a minute, a tick is then a millisecond.
    file, track, wait = mido.MidiFile(type=0, ticks_per_beat=500), mido.MidiTrack(), 0
    for message in messages:
        track.append(mido.Message("sysex", data=message[1:-1], time=wait))
        wait = int(seconds_for(message) * 1000) + 1
    track.append(mido.MetaMessage("end_of_track", time=wait))
    file.tracks.append(track)
    file.save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()


def render(presets: Sequence[Preset], suffix: str) -> bytes:
    suffix = suffix.lower()
    if suffix == ".toml":
        return native.dumps(presets).encode()
    if suffix == ".syx":
        return b"".join(to_messages(presets))
    if suffix in MIDI_FILE_SUFFIXES:
        return midi_file(to_messages(presets))
    model = presets[0].model
    for vendor_format in model.formats:
        if vendor_format.write and vendor_format.suffix == suffix:
            if any(preset.model is not model for preset in presets):
                raise UsageError(f"A {suffix} file cannot hold several models. Use .toml or .syx.")
            dumps = [Dump(p.area.kind, p.area.slot, _image(p), p.info) for p in presets]
            return vendor_format.write(dumps)
    raise UsageError(f"End the name of a {model.name} file in one of: {' '.join(suffixes(model))}")


def _losses(presets: Sequence[Preset], content: bytes, suffix: str) -> Iterator[str]:
    from knobdeck.files.reading import parse

    written = parse(content, prefer=presets[0].model).presets
    for old, new in zip(presets, written, strict=False):
        if len(presets) > 1 and new.area is not old.area:
            meant, taken = old.area.in_a_sentence, new.area.in_a_sentence
            yield f"{suffix} cannot address {meant}, and has it as {taken}."
        if lost := differing(old.image, new.image):
            yield f"{count(len(lost), 'byte')} of the {old.area.label} cannot be kept in {suffix}."


def write_file(path: Path | str, presets: Sequence[Preset]) -> list[str]:
    """Returns a line for whatever the format could not hold."""
    path = Path(path)
    content = render(presets, path.suffix)
    if not content:
        raise UsageError("There are no values to write.")
    losses = [] if path.suffix.lower() == ".toml" else list(_losses(presets, content, path.suffix))
    write_whole(path, content)
    return losses
