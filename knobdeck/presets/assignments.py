"""Turns ids, patterns and typed values into checked changes, with no device involved."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from knobdeck.presets.modes import mended, modes_for, with_raws
from knobdeck.presets.placing import Slot, preset_areas
from knobdeck.presets.preset import require_applies
from protocols.kit.areas import Area
from protocols.kit.errors import UsageError, require, suggest
from protocols.kit.model import Model
from protocols.kit.parameters import Image, Parameter, addresses_of
from protocols.kit.patterns import range_ends
from protocols.kit.values import Scale, Value, integer

Values = Mapping[str, Value] | Iterable[tuple[str, Value]]
_STEPPING = re.compile(r"(.+?)\s*([+-])=?\s*")


class Selection(NamedTuple):
    """The parameters that one id or pattern names."""

    area: Area
    parameters: tuple[Parameter, ...]

    @property
    def addresses(self) -> set[int]:
        return addresses_of(self.parameters)

    def applying(self, image: Image) -> list[Parameter]:
        """Those that the device has in its present modes; it is an error if none is."""
        found = [parameter for parameter in self.parameters if parameter.raw(image) is not None]
        if not found:
            require_applies(self.parameters[0], image)
            raise UsageError(
                f"The device does not report {self.parameters[0].id}; its firmware may be too old."
            )
        return found


class Assignment(NamedTuple):
    selection: Selection
    raws: Mapping[Parameter, int]
    step: int | None = None
    """In place of `raws`: how far to move each value from where it is."""
    switches_modes: bool = False
    """A control in another mode is switched, and not passed over."""

    @property
    def touched(self) -> list[Parameter]:
        own = self.selection.parameters
        return [*own, *(w.parameter for p in own for w in p.conditions if self.switches_modes)]

    def write(self, parameter: Parameter, image: Image) -> None:
        raw = self.raws[parameter] if self.step is None else _stepped(parameter, image, self.step)
        parameter.field.write(image, raw)


def _stepped(parameter: Parameter, image: Image, step: int) -> int:
    scale, raw = parameter.type, parameter.field.read(image)
    assert isinstance(scale, Scale) and raw is not None
    run = scale.run_of(raw)
    # Several raws may mean the same, and only one of them is in the list.
    if (raw := scale.step(raw, 0) if scale.allows(raw) else raw) not in run:
        raise UsageError(f"{parameter.id} is {scale.show(raw)}, which has no steps. Set it with =.")
    if not 0 <= (place := run.index(raw) + step) < len(run):
        end = scale.show(run[-1 if step > 0 else 0])
        raise UsageError(f"{parameter.id} is {scale.show(raw)}, and {step:+} would go past {end}.")
    return run[place]


def select(model: Model, pattern: str, preset_area: Area) -> Selection:
    """A pattern reaches the globals only if it matches nothing in a preset."""
    require(pattern, str, "An id or pattern")
    for area in (preset_area, model.globals):
        if parameters := area.layout.named(pattern):
            if lacking := [end for end in range_ends(pattern) if not area.layout.named(end)]:
                raise UsageError(f"{pattern!r} goes too far: {model.name} has no {lacking[0]!r}.")
            return Selection(area, tuple(parameters))
    hint = _about_range(pattern, preset_area) or suggest(pattern, (p.id for p in model.parameters))
    raise UsageError(
        f"{model.name} has no parameter {pattern!r}.{hint or f' See: knobdeck params {model.id}'}"
    )


def ids_after(model: Model, start: str) -> list[str]:
    """The ids that begin so. A range in the start stays one."""
    first = range_ends(start)[0]
    ids = (p.id for area in (model.working, model.globals) for p in area.layout.shown)
    rests = [each.removeprefix(first) for each in ids if each.startswith(first)]
    ends_in_range = first != start and start[-1].isdigit()
    return [start + rest for rest in rests if not (ends_in_range and rest[:1].isdigit())]


def _about_range(pattern: str, area: Area) -> str:
    first, last = range_ends(pattern)
    if first != last and area.layout.matching(first) and area.layout.matching(last):
        return " A range goes upwards."
    return f" Did you mean {pattern}.*?" * bool(area.layout.matching(f"{pattern}.*"))


def _pairs(values: Values) -> list[tuple[str, Value]]:
    with suppress(TypeError, ValueError):
        pairs = [(k, v) for k, v in (values.items() if isinstance(values, Mapping) else values)]
        if not isinstance(values, str):
            return pairs
    raise UsageError(f"Give values by id, as in {{'name': 'Bass'}}, not {values!r:.60}.")


def _assignment(model: Model, key: str, value: Value, preset_area: Area) -> Assignment:
    require(key, str, "An id or pattern")
    if not (stepping := _STEPPING.fullmatch(key)):
        selection = select(model, key, preset_area)
        return Assignment(selection, {p: p.parse(value) for p in selection.parameters})
    pattern, sign = stepping.groups()
    selection, step = select(model, pattern, preset_area), integer(str(value))
    if text := [p for p in selection.parameters if not isinstance(p.type, Scale)]:
        raise UsageError(f"{text[0].id} is text, which has no steps. Set it with =.")
    if step is None:
        raise UsageError(f"{pattern}{sign}= takes a whole number, not {str(value)[:40]!r}.")
    return Assignment(selection, {}, step if sign == "+" else -step)


def parse_assignments(model: Model, values: Values, preset_area: Area) -> list[Assignment]:
    """An id that ends in += or -= moves by its value."""
    return [_assignment(model, key, value, preset_area) for key, value in _pairs(values)]


def parse_for_slots(model: Model, values: Values, slot: Slot | None) -> list[Assignment]:
    """For each slot of a range. The global settings change only once."""
    (first, *others), pairs = preset_areas(model, slot), _pairs(values)
    parsed = parse_assignments(model, pairs, first)
    more = (each for area in others for each in parse_assignments(model, pairs, area))
    return parsed + [each for each in more if each.selection.area is not model.globals]


def by_area(assignments: Iterable[Assignment]) -> dict[Area, list[Assignment]]:
    grouped: dict[Area, list[Assignment]] = {}
    for assignment in assignments:
        grouped.setdefault(assignment.selection.area, []).append(assignment)
    return grouped


def apply(assignments: Iterable[Assignment], base: Image) -> tuple[Image, list[Parameter]]:
    """The changed image, and the parameters that were set. Modes are set first.

    What a new mode finds outside its list gets a valid value.
    """
    image, assignments = dict(base), list(assignments)
    for assignment in assignments:
        parameters = assignment.selection.parameters
        if assignment.switches_modes:
            image = with_raws(image, modes_for(parameters, image))
            for parameter in parameters:
                require_applies(parameter, image)
        for parameter in parameters:
            if parameter.when is None and parameter.raw(image) is not None:
                assignment.write(parameter, image)
    assigned = []
    # One mode may depend on another.
    assignments.sort(key=lambda each: min(len(p.conditions) for p in each.selection.parameters) > 1)
    for assignment in assignments:
        for parameter in assignment.selection.applying(image):
            if parameter.when:
                assignment.write(parameter, image)
            assigned.append(parameter)
    for layout in {assignment.selection.area.layout for assignment in assignments}:
        valid = mended(layout, base, image)
        image = with_raws(image, {p: raw for p, raw in valid.items() if p not in assigned})
    return image, list(dict.fromkeys(assigned))
