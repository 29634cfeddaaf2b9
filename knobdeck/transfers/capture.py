"""SysEx that arrives: what belongs to a dump, whether that is whole, and how it is saved."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from knobdeck.diagnostics.message_text import describe
from knobdeck.files import native, sysex
from knobdeck.files.assembly import assemble
from knobdeck.files.meanings import Meanings, area_of, effects_of, is_anonymous, meanings_of
from knobdeck.files.reading import abridged, as_sentences
from knobdeck.files.writing import MIDI_FILE_SUFFIXES, midi_file
from knobdeck.presets.preset import Preset
from knobdeck.support.folders import Folders
from knobdeck.support.text import count
from knobdeck.support.whole_files import keep_if_different, write_whole
from knobdeck.transfers.shipment import Parcel
from protocols.catalog import MODELS
from protocols.kit.emulator import DIN_BYTE_SECONDS
from protocols.kit.errors import FileError, KnobdeckError, UsageError
from protocols.kit.files import Asked
from protocols.kit.model import Model

IDLE_SECONDS = 2.0
# Most systems show nothing of a message before its end. This lets 40 kB come over a DIN cable.
UNKNOWN_IDLE_SECONDS = 15.0
_NON_REAL_TIME, _REAL_TIME = 0x7E, 0x7F
_IDENTITY, _TUNING = 0x06, 0x08


def _maker(message: bytes) -> bytes:
    return message[1:4] if message[1] == 0 else message[1:2]


def _is_aside(message: bytes, meanings: Meanings) -> bool:
    """Transport keys, time code, button presses, and programs that look for devices."""
    if len(message) > 4 and message[1] == _REAL_TIME:
        return message[3] != _TUNING
    if len(message) > 4 and message[1] == _NON_REAL_TIME and message[3] == _IDENTITY:
        return True
    if any(message == entry.probe or entry.identify(message) for entry in MODELS.entries):
        return True
    carries = any(meaning.dump and not meaning.dump.anonymous for meaning in meanings.values())
    return not carries and any(meaning.aside for meaning in meanings.values())


def _longest_seconds(model: Model) -> float:
    """For one of its messages on a DIN cable, if each byte of content takes two."""
    return 2 * DIN_BYTE_SECONDS * max(len(area.layout.addresses) for area in model.areas)


@dataclass
class Capture:
    requests: Sequence[Parcel] = ()
    present: Sequence[Model] = ()
    """The models that are known to be on the port."""
    messages: list[bytes] = field(default_factory=list)
    presets: list[Preset] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    interrupted: bool = False
    parts: int = 0
    """The messages that start or prolong a dump; a handshake only belongs to one."""
    _meanings: list[Meanings] = field(default_factory=list)
    _left_out: Counter[bytes] = field(default_factory=Counter)
    _senders: set[Model] = field(default_factory=set)
    _has_unknown: bool = False
    _is_all_presets: bool = True

    def add(self, message: bytes) -> None:
        if message[0] != 0xF0 or any(message == request.data for request in self.requests):
            return
        meanings = meanings_of(message)
        if _is_aside(message, meanings) and not self._may_be_the_answer(message):
            self._left_out[message] += 1
            return
        self.messages.append(message)
        self._meanings.append(meanings)
        known = {m: x for m, x in meanings.items() if m in self.present or not is_anonymous(x)}
        self._senders |= known.keys()
        self._has_unknown |= not known
        carries = any(x.dump or effects_of(model, x) for model, x in known.items())
        self.parts += carries or not known or bool(self.requests)

    @property
    def idle_seconds(self) -> float:
        """The silence after which no further message can be under way."""
        if self._has_unknown:
            return UNKNOWN_IDLE_SECONDS
        return IDLE_SECONDS + max(map(_longest_seconds, self._senders), default=0.0)

    @property
    def notes(self) -> list[str]:
        model = next(iter(self.present), None)
        kinds = list(dict.fromkeys(describe(message, model) for message in self._left_out))
        what = f"{count(self._left_out.total(), 'message')} that no dump has"
        return [f"Left out {what}: {'; '.join(kinds[:3])}."] * bool(kinds)

    def finish(self, faults: list[str]) -> None:
        scan = sysex.scan_binary(b"".join(self.messages))
        self.presets = assemble(scan, next(iter(self.present), None))
        self._is_all_presets = not (scan.notes or scan.damage)
        # What is only odd in an old file has been spoilt on the way, if it comes from a device.
        dumps = (x for each in self._meanings for x in each.values() if x.dump or x.bank)
        damage = [*scan.damage, *(f"What arrived: {r}" for dump in dumps for r in dump.remarks)]
        self.faults = abridged([*faults, *as_sentences(damage), *self._incomplete()])

    def save(self, path: Path, folders: Folders) -> list[str]:
        """Returns what else the user should know."""
        suffix, remarks = path.suffix.lower(), []
        if suffix != ".toml":
            is_midi_file = suffix in MIDI_FILE_SUFFIXES
            content = midi_file(self.messages) if is_midi_file else b"".join(self.messages)
        elif not self.presets:
            raise UsageError(
                "What arrived is no preset that knobdeck knows, so .toml cannot hold it."
            )
        else:
            content = native.dumps(self.presets).encode()
            if not self._is_all_presets:
                remarks.append(f"A .toml holds only the presets. {self._rescue(folders)}")
        if copy := keep_if_different(path, content):
            remarks.append(f"What {path} held is kept in {copy}.")
        write_whole(path, content)
        return remarks

    @contextmanager
    def rescuing(self, folders: Folders, tell: Callable[[str], object]) -> Iterator[None]:
        """If the block fails or is cancelled, the messages are put by, and the user hears where."""
        try:
            yield
        except KnobdeckError as error:
            raise type(error)(f"{error} {self._rescue(folders)}".strip()) from None
        except BaseException:
            tell(self._rescue(folders))
            raise

    def _rescue(self, folders: Folders) -> str:
        if not self.messages:
            return ""
        name = f"received-{datetime.now().astimezone():%Y%m%d-%H%M%S-%f}.syx"
        for folder in (folders.data / "received", Path(tempfile.gettempdir())):
            with suppress(FileError):
                write_whole(folder / name, b"".join(self.messages))
                return f"All that arrived is in {folder / name}."
        return "What arrived could not be written anywhere else either."

    def _asked(self, model: Model) -> list[Asked]:
        meanings = (request.fitting.get(model) for request in self.requests)
        asks = (meaning.asks for meaning in meanings if meaning and meaning.asks)
        return [asked for asked in asks if asked.addresses is None or asked.addresses]

    def _may_be_the_answer(self, message: bytes) -> bool:
        """To a request of which we cannot tell what it asks for."""
        return any(
            _maker(request.data) == _maker(message)
            and not any(m.asks and m.asks.addresses != [] for m in request.meanings.values())
            for request in self.requests
        )

    def _unanswered(self, model: Model) -> Iterator[str]:
        arrived: dict[object, set[int]] = {}
        for meanings in self._meanings:
            if (meaning := meanings.get(model)) and (dump := meaning.dump):
                arrived.setdefault(area_of(model, dump), set()).update(dump.image or ())
        for asked in self._asked(model):
            area = model.area(asked.kind, asked.slot)
            # An answer in a form that we do not know is still an answer.
            can_tell = area in arrived or all(model in meanings for meanings in self._meanings)
            wanted = set(asked.addresses or area.layout.required)
            if can_tell and not wanted <= arrived.get(area, set()):
                yield f"The {model.name} {area.label} is incomplete."

    def _incomplete(self) -> list[str]:
        """A dump is whole if it has what was asked for; with no such request, all of each area."""
        addressed = sorted({m for each in self.requests for m in each.fitting}, key=MODELS.position)
        asked = [model for model in self.present or addressed if self._asked(model)]
        asked = [model for model in asked if any(model in each for each in self._meanings)]
        if asked:
            return min((list(dict.fromkeys(self._unanswered(model))) for model in asked), key=len)
        partial = (preset for preset in self.presets if not preset.is_whole)
        return [f"The {p.model.name} {p.area.label} is incomplete." for p in partial]
