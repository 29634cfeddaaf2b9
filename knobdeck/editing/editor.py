"""What the tables show and change, whether a device or a file is behind it."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence

from knobdeck.editing.document import Document, Edits
from knobdeck.editing.undo import UndoStack
from knobdeck.presets.captions import caption
from knobdeck.presets.modes import mended, with_raws
from knobdeck.presets.preset import Preset
from knobdeck.support.signals import Progress, Signal
from protocols.kit.areas import Area
from protocols.kit.errors import KnobdeckError, UsageError
from protocols.kit.model import Model
from protocols.kit.parameters import Image, Parameter, spread


class Editor(ABC):
    def __init__(self, model: Model, preset: Document, settings: Document) -> None:
        self.model = model
        self.preset = preset
        """The preset on show."""
        self.settings = settings
        self.progress: Progress | None = None
        self.known: dict[Area, Image] = {}
        """What has been seen of each slot, perhaps only its name."""
        self.replaced: list[dict[Area, Preset]] = []
        """What each write to slots found in them, the latest last."""
        self.changed: Signal[Editor] = Signal()
        self.progressed: Signal[Editor] = Signal()
        self.notices: Signal[str | KnobdeckError] = Signal()
        self.locks: set[Parameter] = set()
        """Left alone by morph and randomize."""
        self._undo = UndoStack()

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def short_title(self) -> str:
        return self.title.partition(" · ")[0]

    @property
    @abstractmethod
    def state(self) -> str:
        """What is on show, and whether it is stored."""

    @property
    @abstractmethod
    def slots(self) -> Sequence[Area]: ...

    @property
    @abstractmethod
    def documents(self) -> list[Document]: ...

    @abstractmethod
    async def document_for(self, area: Area) -> Document:
        """Edits made to it earlier are still there."""

    @abstractmethod
    async def preset_in(self, area: Area) -> Preset:
        """What one of `areas` holds."""

    @abstractmethod
    def as_preset(self, document: Document) -> Preset:
        """As it is shown."""

    @property
    @abstractmethod
    def name(self) -> str:
        """The device's name, or the file's path."""

    @abstractmethod
    def drafts(self) -> dict[Document, Preset]:
        """What would have to be laid over each document to get its unsaved edits back."""

    @abstractmethod
    def unsaved(self) -> list[str]:
        """A line for each thing that quitting would leave unsaved."""

    @abstractmethod
    def _commit(self, document: Document, edits: Edits) -> None:
        """Pass on edits that the document already shows."""

    @abstractmethod
    def check_editable(self) -> None: ...

    async def finish(self) -> None:  # noqa: B027
        """Wait for edits that are still on their way."""

    @property
    def areas(self) -> list[Area]:
        return list(dict.fromkeys([*self.slots, self.preset.area, self.settings.area]))

    @property
    def tabs(self) -> dict[str, Document]:
        return {
            tab: document
            for document in (self.preset, self.settings)
            for tab in document.area.layout.tabs
        }

    async def open(self, area: Area) -> None:
        """Put one of `slots` on show. A device stays as it is."""
        document = await self.document_for(area)
        self.unflip()
        self.preset = document
        self.changed.emit(self)

    def show_progress(self, progress: Progress | None) -> None:
        self.progress = progress
        self.progressed.emit(self)

    def document_of(self, parameter: Parameter) -> Document:
        is_setting = parameter.parts[0].id in self.settings.area.layout.by_id
        return self.settings if is_setting else self.preset

    def change(self, raws: Mapping[Parameter, int], gesture: Hashable = None) -> None:
        """One undo step, for parameters of one document and what their new modes need."""
        if raws:
            raws = spread(raws)
            document = self.document_of(next(iter(raws)))
            valid = mended(document.area.layout, document.edited, with_raws(document.edited, raws))
            edits = {parameter.field: raw for parameter, raw in (valid | dict(raws)).items()}
            self.change_fields(document, edits, gesture)

    def change_fields(self, document: Document, edits: Edits, gesture: Hashable = None) -> None:
        self.check_editable()
        self.unflip()
        self._undo.record(document, edits, gesture)
        self._apply(document, edits)

    def lay_over(self, preset: Preset) -> None:
        """Take a preset's content as edits, in one undoable step."""
        document = self.settings if preset.area is self.model.globals else self.preset
        if document.area.layout is not preset.area.layout:
            raise UsageError(f"There is no place here for the {preset.area.label}.")
        self.unflip()
        named = {p.field: raw for p, raw in preset.raws().items() if not document.gives(p.field)}
        self.change_fields(document, document.edits_towards(preset.onto(document.image)) | named)

    def discard(self) -> None:
        """Take back every change to the preset on show, as one undoable step."""
        self.unflip()
        self.change_fields(self.preset, self.preset.edits_towards(self.preset.baseline))

    def flip(self) -> None:
        """Between the edited and the stored preset. Any further edit flips back first."""
        document = self.preset
        if document.set_aside:
            self.unflip()
        elif not document.own_changes:
            how = "was auditioned" if document.tried else "is stored"
            raise UsageError(f"The preset is as it {how}; there is nothing to compare.")
        else:
            document.set_aside = dict(document.image)
            self._apply(document, document.edits_towards(document.baseline))

    def unflip(self) -> None:
        for document in self.documents:
            if edited := document.set_aside:
                document.set_aside = None
                self._apply(document, document.edits_towards(edited))

    def undo(self) -> tuple[Document, Edits] | None:
        return self._replay(self._undo.undo())

    def redo(self) -> tuple[Document, Edits] | None:
        return self._replay(self._undo.redo())

    def take_back(self, gesture: Hashable) -> None:
        self._replay(self._undo.take_back(gesture))

    def describe_slot(self, area: Area) -> str:
        """Its name, or a few telling values."""
        return caption(Preset(self.model, area, self.known.get(area, {})))

    async def list_slots(self, areas: Sequence[Area]) -> None:  # noqa: B027
        """Learn enough of them to describe them."""

    def _replay(self, step: tuple[Document, Edits] | None) -> tuple[Document, Edits] | None:
        if step:
            self.unflip()
            if step[0].area.layout is self.model.working.layout or self.model.is_sequence(
                step[0].area
            ):
                self.preset = step[0]
            self._apply(*step)
        return step

    def _apply(self, document: Document, edits: Edits) -> None:
        document.apply(edits)
        self._commit(document, edits)
        self.changed.emit(self)
