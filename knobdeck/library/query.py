"""Turns what is typed into the search field into SQL. Typed text is only ever a bound value."""

import operator
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, groupby

from knobdeck.presets.preset import Preset
from protocols.catalog import MODELS
from protocols.kit.errors import UsageError, suggest
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.values import Scale, integer

Clause = tuple[str, list[str | bytes]]
_MOST_TERMS, _MOST_PARAMETERS = 20, 128
_TERM = re.compile(r'(?:[^\s"]|"[^"]*"?)+')
_COMPARISON = re.compile(r"([\w.*?\[\]-]+)(>=|<=|!=|==?|>|<)(.*)")
_OPERATORS: dict[str, Callable[[int, int], bool]] = {
    ">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt,
    "=": operator.eq, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip


@cache
def _positions(model: Model) -> dict[Parameter, int]:
    scales = [parameter for parameter in model.parameters if isinstance(parameter.type, Scale)]
    return dict(zip(scales, accumulate(map(_width, scales), initial=0), strict=False))


@cache
def _width(parameter: Parameter) -> int:
    """Two bytes, but more for the likes of a colour."""
    bits = parameter.field.size * parameter.field.bits
    return 2 if bits <= 16 else bits // 8 + 1


def packed_values(preset: Preset) -> bytes:
    """Each at a fixed place, so that SQLite can compare a value without parsing anything."""
    raws = preset.raws()
    return b"".join(
        raws[p].to_bytes(_width(p)) if p in raws else b"\xff" * _width(p)
        for p in _positions(preset.model)
    )


def to_sql(query: str) -> Clause:
    """Every term must hold. One that is still being typed holds for everything."""
    query = re.sub(r"\s*(>=|<=|!=|==?|>|<)\s*", r"\1", query)
    terms = [term.replace('"', "").casefold() for term in _TERM.findall(query)]
    if len(terms) > _MOST_TERMS:
        raise UsageError(f"A search takes up to {_MOST_TERMS} terms.")
    clauses = [_term(term.encode(errors="replace").decode()) for term in terms]
    return " AND ".join(sql for sql, _ in clauses) or "1", [
        v for _, bound in clauses for v in bound
    ]


def _term(term: str) -> Clause:
    key, colon, text = term.partition(":")
    if colon and key == "model":
        return "instr(model, ?) = 1", [text]
    if colon and key == "tag":
        return "instr(tags, ?)", [f" {text}"]
    if colon and key == "name":
        return "instr(folded, ?)", [text]
    if colon and key == "is" and "duplicate".startswith(text):
        return "fingerprint IN (SELECT fingerprint FROM presets GROUP BY 1 HAVING count(*) > 1)", []
    if comparison := _COMPARISON.fullmatch(term):
        return _comparison(*comparison.groups())
    return "instr(words, ?)", [term]


def _comparison(pattern: str, sign: str, typed: str) -> Clause:
    if pattern == "name" and sign in ("=", "=="):
        return "folded = ?", [typed]
    found = [
        (model, parameter)
        for model in MODELS.values()
        for layout in (model.working.layout, model.globals.layout)
        for parameter in layout.matching(pattern)
        if parameter in _positions(model)
    ]
    if not found:
        ids = (parameter.id for model in MODELS.values() for parameter in model.parameters)
        raise UsageError(f"No model has a value {pattern!r}.{suggest(pattern, ids)}")
    if max(Counter(model for model, _ in found).values()) > _MOST_PARAMETERS:
        raise UsageError(f"{pattern!r} names more than {_MOST_PARAMETERS} values.")
    if not typed:
        return "1", []
    tests, errors = defaultdict(list), []
    for model, parameter in found:
        try:
            for low, high in _runs(parameter, sign, typed):
                start, width = _positions(model)[parameter] + 1, _width(parameter)
                ends = " AND ".join(f"X'{end.to_bytes(width).hex()}'" for end in (low, high))
                tests[model.id].append(f"substr(packed, {start}, {width}) BETWEEN {ends}")
        except UsageError as error:
            errors.append(error)
    if len(errors) == len(found):
        raise errors[0]
    # By model, as SQLite limits the length of one chain.
    by_model = (f"(model = ? AND ({' OR '.join(own)}))" for own in tests.values())
    return f"({' OR '.join(by_model) or '0'})", [*tests]


def _runs(parameter: Parameter, sign: str, typed: str) -> Iterator[tuple[int, int]]:
    """The stretches of raws for which the comparison holds."""
    scale, holds = parameter.type, _OPERATORS[sign]
    assert isinstance(scale, Scale)
    number = integer(typed)
    if _width(parameter) > 2 and not scale.numbers:
        # Any colour may be held, not only those with names.
        wanted, most = parameter.parse(typed), 256 ** _width(parameter) - 2
        stretches = {-1: (0, wanted - 1), 0: (wanted, wanted), 1: (wanted + 1, most)}
        yield from (ends for side, ends in stretches.items() if holds(side, 0) and ends[1] >= 0)
        return
    if number is not None and scale.numbers and (sign[0] in "<>" or number in scale.numbers):
        raws = [n + scale.offset for n in scale.numbers if holds(n, number)]
        raws += list(scale.labels) * (sign == "!=")
    else:
        wanted = parameter.parse(typed)
        raws = [raw for raw in scale.raws if holds(raw, wanted)]
    for _, run in groupby(enumerate(sorted(raws)), lambda pair: pair[1] - pair[0]):
        stretch = [raw for _, raw in run]
        yield stretch[0], stretch[-1]
