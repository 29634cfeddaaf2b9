"""Where the units of a routing lie: outputs on the ground floor, each source a floor above."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from knobdeck.driver import Routing

STEP = 2
"""Between neighbours, so that a unit can stand half-way between two."""


class Bus(NamedTuple):
    """One line that joins each source to each target."""

    sources: tuple[int, ...]
    targets: tuple[int, ...]


class Plan(NamedTuple):
    floors: dict[int, int]
    places: dict[int, int]
    buses: list[Bus]

    @property
    def height(self) -> int:
        return max(self.floors.values()) + 1


def _floors(routing: Routing) -> dict[int, int]:
    floors, units = dict.fromkeys(routing.outputs, 0), list(routing.outputs)
    for unit in units:
        for source in routing.sources(unit):
            if source not in floors:
                floors[source] = floors[unit] + 1
                units.append(source)
    return floors


def _groups(routing: Routing, units: Iterable[int]) -> list[set[int]]:
    """Units that are joined, in the order of their lowest."""
    groups = [{unit} for unit in units]
    for edge in routing.edges:
        joined = set[int]().union(*(group for group in groups if group & {*edge}))
        groups = [*(group for group in groups if not group & joined), joined]
    return sorted(groups, key=min)


def _places(routing: Routing, rows: Sequence[Sequence[int]]) -> dict[int, int]:
    """The fullest floor is laid out first. On the others, units centre on those they join."""
    widest = max(range(len(rows)), key=lambda floor: len(rows[floor]))
    places = {unit: STEP * index for index, unit in enumerate(rows[widest])}
    for floor in (*range(widest + 1, len(rows)), *range(widest - 1, -1, -1)):
        joins = {
            unit: [places[o] for edge in routing.edges if unit in edge for o in edge if o in places]
            or [max(places.values()) + STEP]
            for unit in rows[floor]
        }
        free = 0
        for unit in sorted(joins, key=joins.__getitem__):
            own, alike = joins[unit], [*joins.values()].count(joins[unit])
            places[unit] = max(free, (min(own) + max(own) - STEP * (alike - 1)) // 2)
            free = places[unit] + STEP
    return places


def _is_faithful(plan: Plan, routing: Routing) -> bool:
    """Whether lines can show it without touching a unit or one another."""
    floors, places, buses = plan

    def meet(one: Bus, other: Bus) -> bool:
        a, b = ([places[u] for u in (*bus.sources, *bus.targets)] for bus in (one, other))
        is_level = floors[one.targets[0]] == floors[other.targets[0]]
        return is_level and min(a) <= max(b) and min(b) <= max(a)

    def is_clear(source: int, target: int) -> bool:
        """A loop rises beside a single stack, to its top."""
        stack = [u for u in floors if places[u] == places[source] and floors[u] >= floors[source]]
        is_single = all(
            len(bus.sources) == len(bus.targets) == 1 for bus in buses if {*bus.targets} & {*stack}
        )
        return is_single and target in stack and not routing.sources(target)

    return not any(meet(*pair) for pair in combinations(buses, 2)) and all(
        {*loop} <= floors.keys() and is_clear(*loop) for loop in routing.loops
    )


@cache
def plan_of(routing: Routing) -> Plan | None:
    """None for a routing that lines would misrepresent."""
    floors, places = _floors(routing), dict[int, int]()
    if not floors or any(floors.get(s) != floors.get(t, -2) + 1 for s, t in routing.edges):
        return None
    for group in _groups(routing, floors):
        height = max(floors[unit] for unit in group) + 1
        rows = [sorted(unit for unit in group if floors[unit] == floor) for floor in range(height)]
        left = max(places.values(), default=-STEP) + STEP
        places |= {unit: left + place for unit, place in _places(routing, rows).items()}
    fed = {unit: tuple(routing.sources(unit)) for unit in floors if routing.sources(unit)}
    buses = [
        Bus(sources, tuple(unit for unit in fed if fed[unit] == sources))
        for sources in dict.fromkeys(fed.values())
    ]
    plan = Plan(floors, places, buses)
    return plan if _is_faithful(plan, routing) else None
