"""Words for a slot in a list."""

from collections import Counter

from rich.text import Text

from knobdeck import Area, Protection
from knobdeck.editing.slot_draft import SlotDraft
from knobdeck.presets.captions import caption, tell_apart
from tui.styling import plain

_IN_SIGHT = 24
_PROTECTION = {Protection.READ_ONLY: "read-only", Protection.GUARDED: "protected"}


def slot_note(area: Area) -> str:
    return ", ".join(filter(None, [_PROTECTION.get(area.protection), area.note]))


def slot_contents(draft: SlotDraft) -> dict[Area, Text]:
    """As they are drafted. Nameless ones that look alike are shown by what sets them apart."""
    editor = draft.editor
    known = {a: editor.known[a] for a in editor.slots if a.slot is not None and a in editor.known}
    captions = {area: editor.describe_slot(area) for area in known}
    starts = Counter(text[:_IN_SIGHT] for text in captions.values())
    if editor.model.name_parameter is None and len(starts) < len(captions):
        for area, text in tell_apart(known).items():
            if text and starts[captions[area][:_IN_SIGHT]] > 1:
                captions[area] = text
    captions |= {area: area.label.capitalize() for area in editor.slots if area.slot is None}
    unread = {True: Text("not read", "dim"), False: Text("cannot be read", "dim")}
    held = {a: plain(captions[a]) if a in captions else unread[a.readable] for a in editor.slots}
    return held | {
        area: held[content] if isinstance(content, Area) else plain(caption(content))
        for area, (content, *_) in draft.sources.items()
    }
