"""Whether a device's values are still on their way, so that keys wait for them."""

from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from tui.shell.ui import Ui


def is_reading(editor: Editor) -> bool:
    return isinstance(editor, DeviceEditor) and (editor.mirror.loading or editor.listing)


def is_incomplete(editor: Editor, ui: Ui, on_show_is: bool | None = None) -> bool:
    """Whether values are on their way: any at all, unless it is said of those on show."""
    if not (isinstance(editor, DeviceEditor) and editor.device.online):
        return False
    lacking = editor.mirror.stale or editor.mirror.loading if on_show_is is None else on_show_is
    return lacking and (editor.mirror.stale or ui.is_busy(editor))
