"""An FM voice at a glance: its algorithm, envelopes and scaling, and its overview."""

from collections.abc import Mapping, Sequence

from protocols.kit.parameters import Layout, When
from protocols.kit.pictures import (
    ByRow,
    Envelope,
    KeyScaling,
    Picture,
    RoutingGraph,
    Section,
    Slope,
    Stage,
    Unit,
)
from protocols.kit.routing import Routing

Rows = Mapping[str, str]
"""Ids by their labels."""


def _envelope(layout: Layout, title: str, owner: str, is_centred: bool = False) -> Envelope:
    by_id = layout.by_id
    *held, release = (
        Stage(str(n), by_id[f"{owner}.rate{n}"], by_id[f"{owner}.level{n}"], is_rate=True)
        for n in (1, 2, 3, 4)
    )
    stages = [*held, Stage("held", None, held[-1].level), release]
    return Envelope(title, stages, is_centred=is_centred)


def _scaling(layout: Layout, title: str, owner: str) -> KeyScaling:
    def slope(side: str) -> Slope:
        """The curves are -LIN, -EXP, +EXP and +LIN."""
        curve = layout.by_id[f"{owner}.{side}_curve"]
        return Slope(
            layout.by_id[f"{owner}.{side}_depth"], When(curve, (2, 3)), When(curve, (1, 2))
        )

    return KeyScaling(
        title, slope("left"), slope("right"), layout.by_id.get(f"{owner}.break_point")
    )


class FmOverview:
    def __init__(self, layout: Layout, algorithms: Sequence[Routing]) -> None:
        by_id = self._by_id = {parameter.id: parameter for parameter in layout.shown}
        self._operators = [each.id.partition(".")[0] for each in layout.derived]
        units = [
            Unit(
                str(n), by_id[f"{op}.level"], by_id[f"{op}.frequency"], by_id.get(f"{op}.feedback"),
                When(by_id[f"{op}.active"], (1,)) if f"{op}.active" in by_id else None,
            )
            for n, op in enumerate(self._operators, 1)
        ]  # fmt: skip
        tabs = list(dict.fromkeys(parameter.tab for parameter in layout.matching("op1.*")))
        self._graph = RoutingGraph(
            "Algorithm", by_id["algorithm"], algorithms, units, by_id.get("feedback"), tabs
        )
        self._envelopes = [
            _envelope(layout, f"Op {n} envelope", op) for n, op in enumerate(self._operators, 1)
        ]
        self._pitch = _envelope(layout, "Pitch envelope", "pitch_eg", is_centred=True)
        scalings = [
            _scaling(layout, f"Op {n} by key", op) for n, op in enumerate(self._operators, 1)
        ]
        self.pictures: Sequence[Picture] = (
            self._graph,
            ByRow("Envelope", self._envelopes, [tab for tab in tabs if tab != scalings[0].tab]),
            self._pitch,
            ByRow("Level by key", scalings),
        )

    def _section(self, title: str, rows: Rows, picture: Picture | None = None) -> Section:
        return Section(title, {label: self._by_id[name] for label, name in rows.items()}, picture)

    def sections(self, voice: Rows, operator: Rows, others: Mapping[str, Rows]) -> list[Section]:
        """`operator` has the keys that each one shows under its envelope; its tabs have all."""
        operators = (
            self._section(f"Op {n}", {label: f"{op}.{k}" for label, k in operator.items()}, picture)
            for n, (op, picture) in enumerate(zip(self._operators, self._envelopes, strict=True), 1)
        )
        pitch = {p.row: name for name, p in self._by_id.items() if name.startswith("pitch_eg.")}
        return [
            self._section("Voice", voice, self._graph),
            *operators,
            self._section("Pitch envelope", pitch, self._pitch),
            *(self._section(title, rows) for title, rows in others.items()),
        ]
