"""An editor for each device and open file, their drafts, and how the sidebar lists them."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from knobdeck import Device, KnobdeckError, Model, Studio
from knobdeck.arranging.plan import Source
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.drafts import Drafts, snapshot
from knobdeck.editing.editor import Editor
from knobdeck.editing.file_editor import FileEditor
from knobdeck.editing.slot_draft import SlotDraft
from knobdeck.support.signals import Signal
from knobdeck.support.tasks import uninterrupted
from tui.shell.sidebar import Entry

_DRAFT_SECONDS = 0.5


class Fixed(NamedTuple):
    """An entry of the sidebar that is always there."""

    label: str


class OpenEditors:
    def __init__(self, studio: Studio, fixed: Sequence[Fixed]) -> None:
        self.adopted: Signal[Editor] = Signal()
        self.files: list[FileEditor] = []
        self._studio, self._fixed = studio, fixed
        self.abandons_edits = False
        """The user chose to quit without saving, so no drafts are left behind."""
        self._drafts, self._edited = Drafts(studio.recovery), asyncio.Event()
        self.copied: list[Source] = []
        """Presets on their way to the slots of any editor."""
        self._slot_drafts: dict[Editor, SlotDraft] = {}
        self._by_device: dict[Device, DeviceEditor] = {}

    @property
    def devices(self) -> list[DeviceEditor]:
        return [self.editor_of(device) for device in self._studio.devices]

    @property
    def all(self) -> list[Editor]:
        return [*self.devices, *self.files]

    def online(self, model: Model) -> list[DeviceEditor]:
        return [each for each in self.devices if each.model is model and each.device.online]

    def editor_of(self, device: Device) -> DeviceEditor:
        if device not in self._by_device:
            self._by_device[device] = DeviceEditor(device)
            self._adopt(self._by_device[device])
        return self._by_device[device]

    def draft_of(self, editor: Editor) -> SlotDraft:
        if editor not in self._slot_drafts:
            self._slot_drafts[editor] = SlotDraft(editor, self._studio.history)
        return self._slot_drafts[editor]

    def unsaved(self, editor: Editor) -> list[str]:
        return editor.unsaved() + self.draft_of(editor).unsaved()

    def add_file(self, editor: FileEditor) -> None:
        self.files.append(editor)
        self._adopt(editor)

    def close_file(self, editor: FileEditor) -> None:
        self.files.remove(editor)
        self._edited.set()

    def _adopt(self, editor: Editor) -> None:
        editor.changed.connect(lambda _: self._edited.set())
        self.adopted.emit(editor)

    async def keep_drafts(self) -> None:
        while True:
            await self._edited.wait()
            await asyncio.sleep(_DRAFT_SECONDS)
            self._edited.clear()
            if not self._drafts.is_current(drafts := snapshot(self.all)):
                await uninterrupted(asyncio.to_thread(self._drafts.keep, drafts))

    async def close(self) -> None:
        for editor in self.devices:
            editor.unflip()
            # A bug in its writes has been reported, and must not cost the rest.
            with suppress(Exception):
                await editor.finish()
            with suppress(KnobdeckError):
                await editor.end_audition()
        self._drafts.keep({} if self.abandons_edits else snapshot(self.all))
        self._drafts.abandon()

    def entries(self) -> list[Entry]:
        """A device in trouble has its name for a key, and None stands for having no device."""
        entries = []
        for editor in self.devices:
            device = editor.device
            name = "" if device.name == (device.config.kind or device.model).id else device.name
            remark = name if device.online else f"{name} {device.presence.offline_reason}".strip()
            entries.append(Entry(editor, "●" if device.online else "○", device.title, remark))
        away = {device.name for device in self._studio.devices if not device.online}
        problems = (problem for problem in self._studio.problems if problem.name not in away)
        entries += [Entry(each.name, "!", each.model.name, "unavailable") for each in problems]
        if entries and self._studio.system_error:
            entries.append(Entry(None, "!", "No MIDI"))
        elif not entries:
            label = "No devices" if self._studio.has_scanned else "Looking…"
            entries.append(Entry(None, "○", label))
        entries += [Entry(file, "*" if file.changes else "≡", file.title) for file in self.files]
        return entries + [Entry(key, " ", key.label, fixed=True) for key in self._fixed]
