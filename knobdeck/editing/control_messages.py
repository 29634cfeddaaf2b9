"""Which message each control sends: to find the one that was touched, and those that clash."""

from collections import defaultdict
from typing import NamedTuple

from knobdeck.editing.document import Document
from knobdeck.editing.editor import Editor
from knobdeck.midi.notes import Touch
from protocols.kit.parameters import Image, Parameter


class Sent(NamedTuple):
    kind: str
    number: int
    channel: int | None
    """None where it follows a setting that is not known."""
    port: int | None = None
    only_in: str = ""
    """Whether the panel is in that mode is not known, so it clashes only with its like."""


def _content(document: Document, as_stored: bool) -> Image:
    return document.stored if as_stored and document.area.slot is not None else document.image


def _number(editor: Editor, parameter: Parameter | None, as_stored: bool) -> int | None:
    raw = parameter.raw(_content(editor.document_of(parameter), as_stored)) if parameter else None
    if parameter is None or raw is None or not parameter.type.allows(raw):
        return None
    return value if isinstance(value := parameter.type.export(raw), int) else None


def channel_of(
    editor: Editor, parameter: Parameter | None = None, as_stored: bool = False
) -> int | None:
    own = parameter.sends.channel if parameter and parameter.sends else None
    shared = editor.model.shared_channel
    return _number(editor, own, as_stored) or _number(editor, shared, as_stored)


def sent_messages(editor: Editor, as_stored: bool = False) -> dict[Parameter, Sent]:
    document, sent = editor.preset, {}
    image = _content(document, as_stored)
    for parameter in document.area.layout:
        if parameter.cc is not None:
            sent[parameter] = Sent("cc", parameter.cc, channel_of(editor))
        elif (sends := parameter.sends) and (raw := parameter.raw(image)) is not None:
            kind = sends.kinds.get(sends.chosen_by.raw(image) or 0 if sends.chosen_by else 0)
            if kind and document.gives(parameter.field):
                channel = channel_of(editor, parameter, as_stored)
                port = _number(editor, sends.port, as_stored)
                sent[parameter] = Sent(kind, raw, channel, port, sends.only_in)
    return sent


def _control(parameter: Parameter) -> tuple[str, str]:
    return parameter.tab, parameter.row


def clashes(editor: Editor) -> dict[Parameter, list[Parameter]]:
    """For each control that is not alone in sending its message, the others."""
    groups = defaultdict(list)
    for parameter, sent in sent_messages(editor).items():
        groups[sent].append(parameter)
    return {
        parameter: others
        for group in groups.values()
        for parameter in group
        if (others := [other for other in group if _control(other) != _control(parameter)])
    }


def touched(editor: Editor, touch: Touch) -> Parameter | None:
    """None unless exactly one control sends this. Those that always do come first."""
    # With no working copy, the device knows nothing of a draft.
    as_stored = not editor.model.working.writable
    found = {
        parameter: sent
        for parameter, sent in sent_messages(editor, as_stored).items()
        if (sent.kind, sent.number) == (touch.kind, touch.number)
        and sent.channel in (None, touch.channel)
    }
    likely = [parameter for parameter, sent in found.items() if not sent.only_in] or list(found)
    return likely[0] if len(set(map(_control, likely))) == 1 else None
