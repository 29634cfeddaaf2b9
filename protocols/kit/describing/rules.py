"""What a model declares so that its presets can be put into words, and compared."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import field
from functools import cache
from pkgutil import resolve_name
from typing import NamedTuple

from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.records import record


class NotHeldError(Exception):
    """Ends the rule that asked, so that nothing is said of what a preset leaves open."""


class Values:
    """A preset's values by id. Asking for one that is absent or off its list ends the rule."""

    def __init__(self, model: Model, raws: Mapping[Parameter, int], prefix: str = "") -> None:
        self.model, self.raws, self.prefix = model, raws, prefix

    def of(self, control: str) -> "Values":
        """Those whose ids begin with this and a dot, by the rest of the id."""
        return Values(self.model, self.raws, f"{control}.")

    def parameter(self, key: str) -> Parameter:
        return self.model.working.layout.by_id[self.prefix + key]

    def has(self, key: str) -> bool:
        parameter = self.model.working.layout.by_id.get(self.prefix + key)
        if parameter is None or parameter not in self.raws:
            return False
        return parameter.type.allows(self.raws[parameter])

    def raw(self, key: str) -> int:
        raw = self.raws.get(parameter := self.parameter(key))
        if raw is None or not parameter.type.allows(raw):
            raise NotHeldError(parameter.id)
        return raw

    def __getitem__(self, key: str) -> int:
        """A number as it is shown, a switch as 0 or 1, and a label as its raw."""
        value = self.parameter(key).type.export(raw := self.raw(key))
        return raw if isinstance(value, str) else value

    def shown(self, key: str) -> str:
        return self.parameter(key).type.show(self.raw(key))

    def is_changed(self, key: str) -> bool:
        """From what a new preset has."""
        parameter = self.parameter(key)
        return parameter.default is not None and self.raw(key) != parameter.parse(parameter.default)


Rule = Callable[[Values], Iterable[str]]


def said(rules: Iterable[Rule], values: Values) -> Iterator[str]:
    for rule in rules:
        with suppress(NotHeldError):
            yield from filter(None, rule(values))


class Message(NamedTuple):
    """What a control sends."""

    kind: str
    """"note", "cc", "off", or the words before `item`, such as "MMC"."""
    item: int | str = ""
    channel: int | str = ""
    """A number, the label of one that it follows, or nothing where none applies or is known."""
    port: int | str = ""
    is_exact: bool = True
    """Two controls with this message surely send the same."""


@record()
class Rules:
    """Controls need no rules: their declarations tell what they send."""

    lines: Sequence[Sequence[Rule]] = ()
    """For each line, the rules whose phrases make it up."""
    advice: Sequence[Rule] = ()
    """Each gives a sentence where settings defeat each other."""
    covers: str = ""
    """Patterns for the values that `lines` speak for, with spaces between, as below."""
    names: Mapping[str, str] = field(default_factory=dict)
    """What to call a control, by its id without the number."""
    message: Callable[[Values, Message], Message] = lambda _, message: message
    """Improves on what the declarations tell of one control."""
    unheard: Sequence[Rule] = ()
    """Each gives patterns for the values that make no difference in this preset."""
    weights: Mapping[str, float] = field(default_factory=dict)
    """How much a value counts towards likeness, by pattern. The rest count 1."""
    pitches: str = ""
    """Patterns for numbers that are out of tune half-way between two good settings."""
    discrete: str = ""
    """Patterns for numbers with no half-way. Morph, randomize and likeness take them as choices."""
    together: str = ""
    """Patterns for values on several tabs that make sense only together, so have one parent."""
    targets: Callable[[Values], Iterable[tuple[str, Sequence[int]]]] = lambda _: ()
    """For randomize: patterns, each with the raws that suit this preset. With none, it stays."""


def rules_of(model: Model) -> Rules:
    rules: Rules = resolve_name(model.rules) if isinstance(model.rules, str) else model.rules
    return rules or Rules()


@cache
def matching(model: Model, patterns: str) -> frozenset[Parameter]:
    return frozenset(p for each in patterns.split() for p in model.working.layout.matching(each))
