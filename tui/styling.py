"""How values and marks are written. Everything is built as Text, so nothing is read as markup."""

from rich.text import Text

from knobdeck import Parameter, Scale
from knobdeck.editing.document import Mark
from knobdeck.text import printable

MARKS = {
    Mark.CHANGED: ("*", "yellow"),
    Mark.WAITING: ("…", "yellow"),
    Mark.VERIFIED: ("✓", "green"),
    Mark.SENT: ("→", "cyan"),
    Mark.FAILED: ("✗", "bold red"),
}
KEY = "bold #f0a73a"


def plain(text: object, style: str = "") -> Text:
    return Text(printable(text), style)


def value_text(parameter: Parameter, raw: int) -> Text:
    scale, shown = parameter.type, parameter.type.show(raw)
    if isinstance(scale, Scale) and scale.kind == "colour":
        colour = scale.swatch(raw)
        return Text.assemble(("■", colour) if colour else "□", " ", shown)
    return Text(shown)


def mark_text(mark: Mark | None, with_word: bool = False) -> Text:
    if mark is None:
        return Text()
    symbol, style = MARKS[mark]
    return Text.assemble((f"{symbol} {mark}" if with_word else symbol, style))


def bar(fraction: float, width: int) -> Text:
    filled = round(max(0.0, min(1.0, fraction)) * width)
    return Text.assemble(("━" * filled, "#56b6c2"), ("┄" * (width - filled), "dim"))


def joined(*parts: Text | str | None) -> Text:
    texts = [part if isinstance(part, Text) else plain(part) for part in parts if part]
    return Text.assemble((" · ", "dim")).join(texts)
