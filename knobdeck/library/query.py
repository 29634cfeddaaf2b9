"""Finds the rows for what is typed into the search field."""

import operator
import re
from collections.abc import Callable, Iterable

from knobdeck.library.listing import Listing, Rows
from knobdeck.library.records import Table
from protocols.catalog import MODELS
from protocols.kit.errors import UsageError, suggest
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.values import Scale, integer

Tables = Callable[[str], Table]
"""Gives the values of the rows that have this shape."""
_Tests = dict[str, dict[Parameter, Callable[[int], bool]]]
_MOST_TERMS, _MOST_PARAMETERS = 20, 128
_TERM = re.compile(r'(?:[^\s"]|"[^"]*"?)+')
_COMPARISON = re.compile(r"([\w.*?\[\]-]+)(>=|<=|!=|==?|>|<)(.*)")
_OPERATORS: dict[str, Callable[[int, int], bool]] = {
    ">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt,
    "=": operator.eq, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip


def select(query: str, listing: Listing, tables: Tables) -> Rows:
    """Every term must hold. One that is still being typed holds for everything."""
    query = re.sub(r"\s*(>=|<=|!=|==?|>|<)\s*", r"\1", query)
    terms = [term.replace('"', "").casefold() for term in _TERM.findall(query)]
    if len(terms) > _MOST_TERMS:
        raise UsageError(f"A search takes up to {_MOST_TERMS} terms.")
    rows = listing.all
    for term in terms:
        rows &= _term(term.encode(errors="replace").decode(), listing, tables)
    return rows


def _term(term: str, listing: Listing, tables: Tables) -> Rows:
    key, colon, text = term.partition(":")
    keys = {"model": listing.with_model, "tag": listing.with_tag, "name": listing.with_name}
    if colon and key in keys:
        return keys[key](text)
    if colon and key == "is" and "duplicate".startswith(text):
        return listing.duplicates
    if not (comparison := _COMPARISON.fullmatch(term)):
        return listing.with_word(term)
    pattern, sign, typed = comparison.groups()
    if pattern == "name" and sign in ("=", "=="):
        return listing.called(typed)
    tests, rows = _comparison(pattern, sign, typed, listing.models), 0
    if not typed:
        return listing.all
    for text, (shape, own) in listing.shapes.items():
        if shape.kind and shape.model in tests:
            for parameter, holds in tests[shape.model].items():
                if shape.area.layout.by_id.get(parameter.id) is parameter:
                    rows |= listing.placed(tables(text).test(parameter, holds), own)
    return rows


def _comparison(pattern: str, sign: str, typed: str, held: Iterable[str]) -> _Tests:
    """Other models than those `held` are imported only to tell a mistake from no match."""
    if tests := _tests(pattern, sign, typed, (MODELS[each] for each in held if each in MODELS)):
        return tests
    if _tests(pattern, sign, typed, MODELS.values(), first_will_do=True):
        return {}
    ids = (parameter.id for model in MODELS.values() for parameter in model.parameters)
    raise UsageError(f"No model has a value {pattern!r}.{suggest(pattern, ids)}")


def _named(model: Model, pattern: str) -> list[Parameter]:
    layouts = dict.fromkeys((model.working.layout, model.globals.layout))
    found = (parameter for layout in layouts for parameter in layout.matching(pattern))
    return [parameter for parameter in found if isinstance(parameter.type, Scale)]


def _tests(
    pattern: str, sign: str, typed: str, models: Iterable[Model], first_will_do: bool = False
) -> _Tests:
    """Empty if no model has such a value; an error if none of those can be what is typed."""
    tests: _Tests = {}
    errors = []
    for model in models:
        if len(found := _named(model, pattern)) > _MOST_PARAMETERS:
            raise UsageError(f"{pattern!r} names more than {_MOST_PARAMETERS} values.")
        for parameter in found:
            try:
                test = _test(parameter, sign, typed) if typed else bool
                tests.setdefault(model.id, {})[parameter] = test
            except UsageError as error:
                errors.append(error)
        if tests and first_will_do:
            break
    if errors and not tests:
        raise errors[0]
    return tests


def _test(parameter: Parameter, sign: str, typed: str) -> Callable[[int], bool]:
    """A raw outside the list passes none."""
    scale, holds, number = parameter.type, _OPERATORS[sign], integer(typed)
    assert isinstance(scale, Scale)
    if number is not None and scale.numbers and (sign[0] in "<>" or number in scale.numbers):
        return lambda raw: (
            (raw - scale.offset in scale.numbers and holds(raw - scale.offset, number))
            or (sign == "!=" and raw in scale.labels)
        )
    wanted = parameter.parse(typed)
    return lambda raw: scale.allows(raw) and holds(scale.variants.get(raw, raw), wanted)
