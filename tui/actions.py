"""Every named action. Keys, the footer and the help are all made from this table."""

from dataclasses import dataclass

ANYWHERE = "Anywhere"
SIDEBAR, TABLE, SLOTS, WELCOME = "Sidebar", "Parameters", "Slots", "Start"
LIBRARY, HISTORY, MONITOR = "Library", "History", "Monitor"
EDITOR = (TABLE, SLOTS)
LISTS = (LIBRARY, HISTORY)


@dataclass(frozen=True)
class Action:
    name: str
    keys: tuple[str, ...]
    help: str
    scopes: tuple[str, ...]
    footer: str = ""
    """Its word in the footer; those listed first are shown first."""


def _action(name: str, keys: str, text: str, *scopes: str, footer: str = "") -> Action:
    return Action(name, tuple(keys.split()), text, scopes or (ANYWHERE,), footer)


ACTIONS = (
    _action("edit", "enter", "Type or pick a value (a digit starts it too)", TABLE, footer="edit"),
    _action("step_up", "+ =", "Next value", TABLE, footer="step"),
    _action("step_down", "-", "Previous value", TABLE, footer="step"),
    _action("jump_up", ">", "Ten values up", TABLE),
    _action("jump_down", "<", "Ten values down", TABLE),
    _action("open_slot", "enter", "Show the slot; the device stays as it is", SLOTS, footer="open"),
    _action("recall", "r", "Recall the slot into the working preset", SLOTS, footer="recall"),
    _action("undo", "u", "Undo", *EDITOR, footer="undo"),
    _action("redo", "U ctrl+r", "Redo", *EDITOR),
    _action(
        "store", "s", "Store the preset in a slot; send a file to a device", *EDITOR, footer="store"
    ),
    _action("copy_slot", "c", "Copy the slot to another", SLOTS, footer="copy"),
    _action("rename", "n", "Rename the slot", SLOTS, footer="rename"),
    _action("audition", "enter", "Try it in the working preset", LIBRARY, footer="audition"),
    _action("end_audition", "u", "Go back to what was playing", LIBRARY, footer="go back"),
    _action("add_files", "i", "Add a file, a folder or a zip archive", LIBRARY, footer="add"),
    _action("put_back", "enter", "Put it back where it was", HISTORY, footer="put back"),
    _action("compare_now", "x", "Compare it with what is there now", HISTORY, footer="compare"),
    _action("pause", "space p", "Pause, or go on", MONITOR, footer="pause"),
    _action("save_traffic", "w", "Save what is listed", MONITOR, footer="save"),
    _action("clear_traffic", "X", "Clear the list", MONITOR, footer="clear"),
    _action("filter", "/", "Filter by name or value", *EDITOR, *LISTS, MONITOR, footer="filter"),
    _action("keep_audition", "K", "Keep the auditioned preset playing", LIBRARY, footer="keep"),
    _action("tag", "t", "Change its tags", LIBRARY, footer="tags"),
    _action("send_entry", "s", "Send it to a device's slot", LIBRARY, footer="send"),
    _action("compare_entry", "x", "Compare it with a slot or a file", LIBRARY, footer="compare"),
    _action("open_copy", "e", "Edit a copy of it", *LISTS, footer="edit"),
    _action("remove", "X delete", "Remove it from the library", LIBRARY),
    _action("previous_tab", "[", "Previous tab", *EDITOR, footer="tabs"),
    _action("next_tab", "]", "Next tab", *EDITOR, footer="tabs"),
    _action("discard", "X", "Take back every change to the preset on show", *EDITOR),
    _action("reload", "R", "Read the device again; in Slots, the slots", *EDITOR),
    _action("save_file", "w", "Save to a file", *EDITOR, footer="save"),
    _action("load_file", "L", "Load from a file", *EDITOR, footer="load"),
    _action("compare", "x", "Compare with a slot or a file", *EDITOR, footer="compare"),
    _action("collect", "i", "Add it to the library", *EDITOR),
    _action("close_file", "Q", "Close the file", *EDITOR),
    _action("leave_sidebar", "enter right l", "Go to the table", SIDEBAR, footer="open"),
    _action("open_file", "o", "Open a preset file", footer="open file"),
    _action("new_file", "N", "Start a new preset, with no device"),
    _action("backup", "b", "Back up one device, or all", footer="backup"),
    _action("restore", "B", "Restore the device from a backup"),
    _action("send_raw", "S", "Send a file as raw SysEx"),
    _action("receive_raw", "I", "Receive raw SysEx into a file"),
    _action("add_device", "a", "Add a device by choosing its ports"),
    _action("rescan", "A", "Look for devices on every port again"),
    _action("switch_focus", "tab shift+tab", "To the sidebar and back", footer="devices"),
    _action("next_entry", "d }", "Next device, file or list"),
    _action("previous_entry", "D {", "Previous device, file or list"),
    _action("up", "up k", "Up"),
    _action("down", "down j", "Down"),
    _action("left", "left h", "Left"),
    _action("right", "right l", "Right"),
    _action("page_up", "pageup", "A page up"),
    _action("page_down", "pagedown", "A page down"),
    _action("top", "g home", "First row"),
    _action("bottom", "G end", "Last row"),
    _action("back", "escape", "Cancel a read, clear the filter, or back out"),
    _action("help", "? f1", "These keys", footer="help"),
    _action("quit", "q", "Quit", footer="quit"),
)
_KEY_NAMES = {"escape": "esc", "pageup": "pgup", "pagedown": "pgdn", "up": "↑", "down": "↓"}
_KEY_NAMES |= {"left": "←", "right": "→"}


def key_label(key: str) -> str:
    return _KEY_NAMES.get(key, key)


class Keymap:
    def __init__(self) -> None:
        self.actions = ACTIONS

    def within(self, scope: str) -> list[Action]:
        """The scope's own actions, then those that work anywhere."""
        own = [action for action in self.actions if scope in action.scopes]
        return own + [action for action in self.actions if ANYWHERE in action.scopes]

    def find(self, key: str, scope: str) -> Action | None:
        return next((action for action in self.within(scope) if key in action.keys), None)

    def key(self, name: str) -> str:
        """For sentences that tell the user what to press."""
        keys = next(action.keys for action in self.actions if action.name == name)
        return key_label(keys[0]) if keys else name
