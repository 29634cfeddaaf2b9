"""Words about the value under the cursor and about the device."""

from collections.abc import Sequence
from itertools import islice
from typing import Protocol, runtime_checkable

from rich.text import Text
from textual.widgets import Static

from knobdeck import Confidence, Parameter, Preset, Scale
from knobdeck.editing.device_editor import DeviceEditor
from knobdeck.editing.document import Document, Mark
from knobdeck.editing.editor import Editor
from knobdeck.editing.grid import Cell
from tui.styling import hint_text, joined, mark_text, plain, value_text


@runtime_checkable
class _OffersMore(Protocol):
    more: Text
    """How to read the rest of what is cut off."""


class Card(Static):
    def __init__(self, title: str, classes: str = "") -> None:
        super().__init__(markup=False, classes=f"card {classes}")
        self.border_title = self.subject = title
        self.text = Text()
        self.is_cut = False

    def show(self, text: Text) -> None:
        if text != self.text:
            self.text = text
            self.update(text)
            self._say_if_cut()

    def on_resize(self) -> None:
        self._say_if_cut()

    def _say_if_cut(self) -> None:
        width, height = self.size
        is_cut = bool(width) and len(self.text.wrap(self.app.console, width)) > height
        if is_cut != self.is_cut and isinstance(screen := self.screen, _OffersMore):
            self.is_cut, self.border_subtitle = is_cut, screen.more if is_cut else None


def _meaning(parameter: Parameter, raw: int) -> str:
    return parameter.type.meanings.get(raw, "") if isinstance(parameter.type, Scale) else ""


def _help_for(parameter: Parameter, raw: int) -> str:
    """What a named value is for says more than the help for all of them."""
    meaning, scale = _meaning(parameter, raw), parameter.type
    if meaning and isinstance(scale, Scale) and raw in scale.labels:
        return meaning
    return f"{parameter.help} {meaning}".strip()


def value_help(
    parameter: Parameter, document: Document, remarks: Sequence[str] = ()
) -> tuple[Text, Text]:
    scale, mark, was = parameter.type, document.mark(parameter), document.was(parameter)
    raw = parameter.raw(document.image) or 0
    news: list[Text | str] = [mark_text(mark, with_word=True)]
    if mark is Mark.FAILED and parameter.field in document.refused:
        wanted = scale.show(document.refused[parameter.field])
        news.append(f"wanted {wanted}, holds {scale.show(raw)}")
    elif was is not None:
        news.append(f"was {scale.show(was)}")
    if not document.gives(parameter.field):
        is_unread = document.area.kind == "globals" and not document.area.readable
        lacking = "not in this file, so loading leaves it alone"
        news.append("not known until it is set" if is_unread else lacking)
    elif not scale.allows(raw):
        odd = next(r for p, r in parameter.spread(raw).items() if not p.type.allows(r))
        news.append(f"holds {odd}, outside its list; kept as it is")
    doubtful = parameter.confidence in (Confidence.INFERRED, Confidence.UNKNOWN)
    doubt = f" ({parameter.confidence})" if doubtful else ""
    return (
        joined(Text.assemble((parameter.id, "bold")), *news, *remarks, scale.describe_as_shown()),
        Text(_help_for(parameter, raw) + doubt, "dim"),
    )


def blank_help(cell: Cell, document: Document, reading: bool) -> str:
    if cell and cell[0].field.read(document.image) is None:
        absent = "was not read, or this firmware does not report it."
        return f"{cell[0].id} {'is being read.' if reading else absent}"
    return "Not used in this mode." if cell else ""


def _facts(*pairs: tuple[str, object]) -> Text:
    return Text("\n").join(Text.assemble((f"{k:9}", "dim"), plain(v)) for k, v in pairs if v)


def value_details(parameter: Parameter, document: Document) -> Text:
    scale, raw = parameter.type, parameter.raw(document.image) or 0
    parts = [
        Text.assemble((parameter.label, "bold"), "  ", value_text(parameter, raw)),
        Text(f"{parameter.help} {_meaning(parameter, raw)}".strip()),
        _facts(
            ("Id", parameter.id),
            ("Takes", scale.describe_as_shown() if not _is_short_list(parameter) else ""),
            ("While", parameter.when),
            ("Source", parameter.confidence),
        ),
    ]
    if isinstance(scale, Scale) and _is_short_list(parameter):
        options = (("▸ " if r == raw else "  ", value_text(parameter, r)) for r in scale.raws)
        parts.append(Text("\n").join(Text.assemble(*option) for option in options))
    return Text("\n\n").join(parts)


def _is_short_list(parameter: Parameter) -> bool:
    scale = parameter.type
    return isinstance(scale, Scale) and not scale.numbers and not scale.has_long_list


def _preparation(editor: Editor) -> str:
    kind = editor.device.config.kind if isinstance(editor, DeviceEditor) else None
    return kind.preparation if kind else ""


def limits_title(editor: Editor, key: str) -> Text:
    """For the border of a table. That may cut off the end, so the key comes before it."""
    if preparation := _preparation(editor):
        return Text.assemble("(", hint_text([(key, "more")]), ") ", plain(preparation, "dim"))
    if not (lacking := editor.model.working.layout.not_covered):
        return Text()
    return Text.assemble("Not covered (", hint_text([(key, "more")]), "): ", plain(lacking, "dim"))


def device_details(editor: Editor) -> Text:
    model = editor.model
    parts = [Text.assemble((f"{model.maker} {model.name}", "bold"))]
    if isinstance(editor, DeviceEditor):
        device = editor.device
        ports = (("In", device.input.partition(":")[2] or device.input),
                 ("Out", device.output.partition(":")[2] or device.output))  # fmt: skip
        said = ((f"{label} ", text) for label, text in device.presence.details.items())
        kind = device.config.kind
        given = (("Kind", kind.name), ("Channel", device.config.channel)) if kind else ()
        named = (("Name", device.name), *given, ("Firmware", device.firmware))
        parts += [_facts(*named, *ports, *said), *map(Text, filter(None, [_preparation(editor)]))]
    return Text("\n\n").join([*parts, *(Text(caveat, "dim") for caveat in model.caveats)])


def preset_details(preset: Preset) -> Text:
    raws = preset.area.layout.with_derived(preset.raws())
    width = max((len(parameter.id) for parameter in raws), default=0) + 2
    lines = (
        Text.assemble((f"{p.id:{width}}", "dim"), value_text(p, raw)) for p, raw in raws.items()
    )
    return Text("\n").join(islice(lines, 80)) or Text(
        f"{len(preset.image)} bytes, kept as they are."
    )
