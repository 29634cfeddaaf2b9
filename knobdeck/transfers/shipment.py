"""Messages to send raw, checked as far as can be before it is known who will get them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from knobdeck.files.assembly import assemble
from knobdeck.files.meanings import (
    Meanings,
    area_of,
    effects_of,
    fits,
    is_anonymous,
    is_hazard,
    meanings_of,
)
from knobdeck.files.reading import abridged, as_sentences
from knobdeck.files.sendable import read_messages
from knobdeck.files.sysex import Message, Scan, scan_hex_text
from knobdeck.presets.preset import Preset
from protocols.catalog import MODELS
from protocols.kit.errors import FileError, UsageError, an
from protocols.kit.files import Does
from protocols.kit.model import Model

# Where a bridge or an interface has a buffer of 4 kB, it loses a longer one without a word.
LARGEST_SAFE_MESSAGE = 4000
BY_FORCE = "To send it all the same: knobdeck send --force"


class Parcel(NamedTuple):
    data: bytes
    where: str
    meanings: Meanings
    fitting: Meanings
    """To the models that have all that it names."""
    interval: float
    """The time that its file gives it."""

    def on_port_of(self, owners: Collection[Model]) -> "Parcel":
        """With what it would do to these models in particular."""
        own = {m: meaning for m in owners if (meaning := m.sysex.on_own_port(self.data))}
        return (
            self._replace(meanings=self.meanings | own, fitting=self.fitting | own) if own else self
        )

    def possible(self, present: Collection[Model]) -> Meanings:
        """Only a device that is on the port, and makes full sense of it, rules the others out."""
        return {m: x for m, x in self.fitting.items() if m in present} or self.meanings


@dataclass
class Shipment:
    force: bool = False
    is_request: bool = False
    """It is sent with no question, so it must change nothing."""
    parcels: list[Parcel] = field(default_factory=list)
    presets: list[Preset] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Worth a question, where there is someone to ask."""
    warnings: list[str] = field(default_factory=list)
    """It is not sent unless the user agrees."""

    @property
    def messages(self) -> list[bytes]:
        return [parcel.data for parcel in self.parcels]

    @cached_property
    def models(self) -> list[Model]:
        """Those that can take all of it, leaving aside messages that no model knows."""
        known = [parcel.fitting for parcel in self.parcels if parcel.fitting]
        models = [m for m in known[0] if all(m in each for each in known)] if known else []
        # A sister may have room for a whole preset, but not for exactly this one.
        images = [preset.image.keys() for preset in self.presets]
        exact = [m for m in models if any(m.working.layout.required <= each for each in images)]
        return exact or models

    def refusals(self, parcel: Parcel, meanings: Meanings) -> Iterator[UsageError]:
        """One for each of these models that it must not be sent to."""
        for model, meaning in meanings.items():
            effects = effects_of(model, meaning)
            if self.is_request and effects and not is_anonymous(meaning):
                yield UsageError("That --request would change the device. For that: knobdeck send")
            elif any(effect.does is Does.UPDATER for effect in effects):
                yield UsageError(f"Nothing was sent: {harm(parcel, model)}")
            elif is_hazard(meaning) and not self.force:
                yield UsageError(f"Nothing was sent: {harm(parcel, model)} {BY_FORCE}")

    def refuse_damage(self, damage: list[str]) -> list[str]:
        """Returns it in sentences, if it is to be sent by force."""
        sentences = abridged(as_sentences(damage))
        if sentences and not self.force:
            raise FileError(f"Nothing was sent: {' '.join(sentences)} {BY_FORCE}")
        return sentences


def harm(parcel: Parcel, model: Model) -> str:
    what = parcel.meanings[model].text or "do something that its driver marks as harmful"
    alike = [m.name for m, meaning in parcel.meanings.items() if meaning == parcel.meanings[model]]
    return f"{parcel.where}: it would make {an(' or '.join(alike))} {what}."


def _parcels(messages: Sequence[Message], models: Collection[Model]) -> Iterator[Parcel]:
    """`models` are those that the file holds presets of."""
    for message, following in zip(messages, [*messages[1:], *messages[-1:]], strict=True):
        data = message.data
        try:
            for model in MODELS.readers_of(data):
                data = model.sysex.guard(data)
        except UsageError as error:
            raise UsageError(f"Nothing was sent: {message.where}: {error}.") from None
        meanings = {
            m: x for m, x in meanings_of(data).items() if m in models or not is_anonymous(x)
        }
        interval = (following.seconds or 0.0) - (message.seconds or 0.0)
        fitting = {model: meaning for model, meaning in meanings.items() if fits(model, meaning)}
        yield Parcel(data, message.where, meanings, fitting, interval)


def _lone_stores(parcels: Sequence[Parcel], models: Collection[Model]) -> Iterator[str]:
    """A file that lost its beginning would store whatever happens to be playing.

    `models` are those that it holds presets of.
    """
    filled: set[Model] = set()
    for parcel in parcels:
        stores = {}
        for model, meaning in parcel.meanings.items():
            effects = effects_of(model, meaning)
            if any(e.does is Does.RECALL or e.kind == "working" for e in effects):
                filled.add(model)
            elif (dump := meaning.dump) and dump.image is None and (area := area_of(model, dump)):
                stores[model] = area
        # To a sister whose slots are written directly, the same message only saves what came.
        others = [m for m in parcel.fitting if m in stores or not MODELS.entry(m.id).defers]
        meant = [model for model in parcel.fitting if model in models] or others
        if meant and all(model in stores and model not in filled for model in meant):
            yield f"{parcel.where}: a store to {stores[meant[0]].label} comes before any preset"


def prepare(
    *scans: Scan,
    read_only: bool = False,
    force: bool = False,
    to: Model | None = None,
    is_request: bool = False,
) -> Shipment:
    """Every message is checked before any is sent."""
    if read_only:
        raise UsageError("Nothing was sent: knobdeck is read-only.")
    shipment, damage = Shipment(force, is_request), []
    for scan in scans:
        checked = Scan(scan.messages)
        presets = assemble(checked, to, lone_stores=True)
        if to and presets and not any(preset.model is to for preset in presets):
            other = presets[0]
            raise FileError(f"{other.where}: it is for {an(other.model.name)}, not {an(to.name)}.")
        shipment.parcels += _parcels(scan.messages, {preset.model for preset in presets})
        shipment.presets += presets
        shipment.notes += scan.notes
        shipment.doubts += scan.others_as_skipped()
        damage += checked.damage
    for parcel in shipment.parcels:
        # Where models disagree, the device on the port will decide.
        meanings = parcel.fitting or parcel.meanings
        refusals = list(shipment.refusals(parcel, meanings))
        if refusals and len(refusals) == len(meanings):
            raise refusals[0]
    oversized = [
        f"{parcel.where}: a message of {len(parcel.data):,} bytes may be lost on the way; "
        f"some bridges and interfaces carry no more than {LARGEST_SAFE_MESSAGE:,}."
        for parcel in shipment.parcels
        if len(parcel.data) > LARGEST_SAFE_MESSAGE and not parcel.meanings
    ]
    damage += _lone_stores(shipment.parcels, {preset.model for preset in shipment.presets})
    shipment.warnings = abridged(oversized) + shipment.refuse_damage(damage)
    return shipment


def read_named(path: Path) -> Scan:
    """Whatever is said of it will name the file."""
    scan = read_messages(path)
    for messages in (scan.messages, scan.others):
        messages[:] = [each._replace(where=f"{path}: {each.where}") for each in messages]
    scan.notes = abridged([f"{path}: {note}" for note in scan.notes])
    return scan


def prepare_request(text: str, *, read_only: bool) -> Shipment:
    """Hex text that asks for a dump."""
    if (scan := scan_hex_text(text)) is None or scan.damage:
        raise UsageError("--request must be whole SysEx in hex, from F0 to F7.")
    # One that knobdeck cannot make sense of is how owners find out more.
    return prepare(scan, read_only=read_only, force=True, is_request=True)
