"""Which model, device, slot or port?"""

import asyncio
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from knobdeck import MODELS, Area, DeviceError, KnobdeckError, Model, Protection, UsageError
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.editor import Editor
from knobdeck.support.tasks import cancel_and_wait
from tui.dialogs.picker import Option, Picker
from tui.shell.throttle import Throttle
from tui.shell.ui import Ui
from tui.styling import plain
from tui.widgets.slot_text import slot_contents, slot_note

_UNUSED = re.compile(r"\s*(init\w*( patch| preset)?|empty)?[\s\d]*", re.IGNORECASE)


def device_editor(ui: "Ui") -> DeviceEditor:
    if not isinstance(ui.current, DeviceEditor):
        raise UsageError("This needs a device. Choose one in the sidebar first.")
    return ui.current


async def pick_model(ui: Ui, title: str, models: Sequence[Model] = ()) -> Model | None:
    entries = [MODELS.entry(model.id) for model in models] or MODELS.entries
    options = []
    for each in entries:
        others = ", ".join(kind.name for kind in each.kinds[1:])
        label = plain(f"{each.maker} {each.name}") + plain(others and f"  also {others}", "dim")
        options.append(Option(each, label))
    entry = options[0].value if len(options) == 1 else await Picker(title, options).ask()
    return entry.model if entry else None


async def pick_device(ui: Ui, model: Model, name: str = "") -> DeviceEditor | None:
    editors = ui.editors.online(model)
    editors = [editor for editor in editors if editor.device.name == name] or editors
    if not editors:
        raise DeviceError(f"No {model.name} is connected.")
    options = [Option(e, plain(f"{e.device.name}  {e.device.output}")) for e in editors]
    return editors[0] if len(editors) == 1 else await Picker("Which device?", options).ask()


def _next_sensible(editor: Editor, slots: Sequence[Area]) -> Area:
    """The one after the last that was written; else one that looks unused; else a user's own."""
    free = [area for area in slots if area.protection is Protection.NONE] or slots
    written = [area for contents in editor.replaced[-1:] for area in contents if area in free]
    after = free[free.index(written[-1]) + 1 :] if written else []
    named = (area for area in free if area in editor.known and editor.model.name_parameter)
    unused = (area for area in named if _UNUSED.fullmatch(editor.describe_slot(area)))
    return next(chain(after, unused, (area for area in free if not area.note), free))


async def pick_slot(ui: Ui, editor: Editor, title: str, current: Area | None = None) -> Area | None:
    """One that can be written. The working preset is offered only when it is `current`."""
    editor.check_editable()
    working = editor.model.working
    slots = [
        a for a in editor.slots if a.slot is not None and a.protection is not Protection.READ_ONLY
    ]
    slots.sort(key=lambda area: area.protection is Protection.GUARDED)

    if isinstance(editor, DeviceEditor) and slots and current is not working:
        editor.device.check_has(slots[0])

    def writable(text: str) -> Area:
        if isinstance(editor, DeviceEditor):
            editor.device.check_writable(area := editor.model.preset_area(text), force=True)
            return area
        if found := next((area for area in slots if str(area.slot) == text.strip()), None):
            return found
        raise UsageError(f"The file has no preset {text.strip()!r}.")

    def options() -> list[Option[Area]]:
        contents = slot_contents(ui.editors.draft_of(editor))
        lines = (f"{a.slot:>3}  {contents[a].plain[:44]}  {slot_note(a)}".rstrip() for a in slots)
        first = [Option(working, plain("Working preset"))] * (
            current is working and working.writable
        )
        return first + [Option(a, plain(line)) for a, line in zip(slots, lines, strict=True)]

    is_offered = current in slots or (current is working and working.writable)
    start = current if is_offered else _next_sensible(editor, slots)
    remark = "Protected slots are listed last." * (slots[-1].protection is Protection.GUARDED)
    picker = Picker(title, options(), parse=writable, current=start, remark=remark)
    disconnect = editor.changed.connect(Throttle(lambda: picker.relabel(options())))
    # It is cancelled below. If it fails, the slots stay "not read", and the write will say why.
    reading = asyncio.create_task(_read_names(editor))
    try:
        return await picker.ask()
    finally:
        disconnect()
        await cancel_and_wait(reading)


async def _read_names(editor: Editor) -> None:
    if isinstance(editor, DeviceEditor):
        with suppress(KnobdeckError):
            await editor.list_quietly()


async def pick_port(ui: Ui, title: str, direction: str) -> str | None:
    ports = ui.studio.ports if ui.studio.ports.outputs else await ui.studio.list_ports()
    if not (names := ports.inputs if direction == "input" else ports.outputs):
        raise DeviceError(f"There is no MIDI {direction} to choose. Plug an interface in first.")
    device = ui.current.device if isinstance(ui.current, DeviceEditor) else None
    current = (device.input if direction == "input" else device.output) if device else None
    return await Picker(title, [Option(n, plain(n)) for n in names], current=current).ask()
