"""The palette, which finds any action, place, parameter or slot."""

from collections.abc import Callable, Iterator
from functools import partial

from rich.text import Text

from knobdeck.editing.editor import Editor
from tui.dialogs.picker import Option, Picker
from tui.shell.actions import ANYWHERE, SIDEBAR, Action, Needs, action
from tui.shell.keymap import key_label
from tui.shell.ui import Ui
from tui.styling import plain

Jump = Callable[[], None]
_WIDTH = 80


def _option(jump: Jump, label: str, detail: str, also: str = "") -> Option[Jump]:
    return Option(jump, Text.assemble(plain(f"{label:28}"), " ", plain(detail, "dim")), also)


def _action_option(jump: Jump, each: Action, where: str = "") -> Option[Jump]:
    key = "".join(map(key_label, each.keys[:1]))
    text = Text.assemble(f"{each.help:56} ", (f"{key:5} ", "bold"), (where, "dim"))
    text.rstrip()
    return Option(jump, text, f"{each.name.replace('_', ' ')} {each.name} {each.word} {each.also}")


async def _reach(ui: Ui, wanted: Action) -> None:
    """Goes where an action works. One that takes the row under the cursor is left to the user."""
    if ui.scope == SIDEBAR:
        ui.go(ui.current)
    is_in_sight = ui.scope in wanted.scopes
    if not is_in_sight:
        scope = wanted.scopes[0]
        if way := next((each for each in ui.keymap.actions if each.leads_to == scope), None):
            await way.handler(ui)
        elif entries := [e for e in ui.editors.entries() if e.fixed and e.label == scope]:
            ui.go(entries[0].key)
        else:
            ui.tell(f"That works in {scope}.")
    if ui.scope not in wanted.scopes:
        return
    if is_in_sight or wanted.any_row:
        ui.run(wanted.name)
    else:
        ui.tell(f"Move to the one you mean and press {ui.key(wanted.name)}: {wanted.help}.")


def _actions(ui: Ui) -> Iterator[Option[Jump]]:
    """Those that work here, then those of other places."""
    here = ui.keymap.within(ui.scope)
    for each in here:
        if not each.is_motion:
            yield _action_option(partial(ui.run, each.name), each)
    offered = {each.help for each in here}
    for each in ui.keymap.actions:
        if each.help not in offered and SIDEBAR not in each.scopes:
            jump = partial(ui.start, partial(_reach, ui, each))
            yield _action_option(jump, each, each.scopes[0])


def _options(ui: Ui) -> Iterator[Option[Jump]]:
    for entry in ui.editors.entries():
        name = entry.key.model.id if isinstance(entry.key, Editor) else ""
        yield _option(partial(ui.go, entry.key), entry.label, f"{entry.remark or name}")
    yield from _actions(ui)
    for editor in sorted(ui.editors.all, key=lambda editor: editor is not ui.current):
        owner = editor.short_title
        for document in dict.fromkeys(editor.tabs.values()):
            for parameter in document.area.layout.matching("*"):
                jump = partial(ui.go, editor, parameter)
                also = "rename" * (parameter.id == "name")
                yield _option(jump, parameter.label, f"{owner} {parameter.id}", also)
        for area in editor.slots:
            name = editor.describe_slot(area) if editor.model.name_parameter else ""
            yield _option(partial(ui.go, editor, area), f"{area.label} {name}", owner)


@action(
    ANYWHERE,
    ": ctrl+p",
    "find",
    "Find any action, device, parameter or slot",
    needs=Needs.ALL_DEVICES,
    also="search command menu",
)
async def palette(ui: Ui) -> None:
    remark = "An action, a device, a parameter or a slot."
    picker = Picker("Find", list(_options(ui)), remark=remark)
    picker.box.styles.width = _WIDTH
    if jump := await picker.ask():
        jump()
