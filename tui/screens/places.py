"""Everything that the sidebar lists: devices, open files and the fixed panes."""

from collections.abc import Callable, Hashable

from knobdeck import Device, Model, Studio
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.editing.file_editor import FileEditor
from tui.widgets.sidebar import Entry


class Places:
    def __init__(self, studio: Studio, adopted: Callable[[Editor], None]) -> None:
        self.files: list[FileEditor] = []
        self._studio, self._adopted = studio, adopted
        self._by_device: dict[Device, DeviceEditor] = {}

    @property
    def devices(self) -> list[DeviceEditor]:
        return [self.editor_of(device) for device in self._studio.devices]

    @property
    def editors(self) -> list[Editor]:
        return [*self.devices, *self.files]

    def online(self, model: Model) -> list[DeviceEditor]:
        return [each for each in self.devices if each.model is model and each.device.online]

    def editor_of(self, device: Device) -> DeviceEditor:
        if device not in self._by_device:
            self._by_device[device] = DeviceEditor(device)
            self._adopted(self._by_device[device])
        return self._by_device[device]

    def add_file(self, editor: FileEditor) -> None:
        self.files.append(editor)
        self._adopted(editor)

    def entries(self, fixed: dict[str, Hashable]) -> list[Entry]:
        """A device in trouble has its name for a key, and None stands for having no device."""
        entries = []
        for editor in self.devices:
            device = editor.device
            name = "" if device.name == device.model.id else device.name
            remark = name if device.online else f"{name} {device.offline_reason}".strip()
            entries.append(Entry(editor, "●" if device.online else "○", device.model.name, remark))
        away = {device.name for device in self._studio.devices if not device.online}
        problems = (problem for problem in self._studio.problems if problem.name not in away)
        entries += [Entry(each.name, "!", each.model.name, "unavailable") for each in problems]
        if not entries:
            entries.append(
                Entry(None, "○", "No devices" if self._studio.has_scanned else "Looking…")
            )
        entries += [Entry(file, "*" if file.changes else "≡", file.title) for file in self.files]
        return entries + [Entry(key, " ", label, fixed=True) for label, key in fixed.items()]
