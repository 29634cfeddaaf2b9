"""A control whose row goes on through several tabs, as an FM operator's does, copied whole."""

from collections.abc import Iterable
from typing import NamedTuple

from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image, Layout, Parameter


def _members(layout: Layout, like: Parameter) -> dict[str, Parameter]:
    """By key. Empty for a parameter that is in no grid."""
    start = like.id.rpartition(".")[0] + "."
    own = (p for p in layout if like.column and p.row == like.row and p.id.startswith(start))
    return {p.id.removeprefix(start): p for p in own}


class WholeControl(NamedTuple):
    label: str
    layout: Layout
    raws: dict[str, int]
    """By key."""

    @classmethod
    def of(cls, layout: Layout, like: Parameter, image: Image) -> "WholeControl | None":
        """None for a control that one row of one tab holds."""
        members = _members(layout, like)
        if len({p.tab for p in members.values()}) < 2:
            return None
        raws = {key: raw for key, p in members.items() if (raw := p.raw(image)) is not None}
        return cls(like.row, layout, raws)

    def pasted(self, layout: Layout, onto: Iterable[Parameter]) -> dict[Parameter, int]:
        """On each control of its kind that has one of these parameters."""
        if layout is not self.layout:
            raise UsageError(f"{self.label} was copied from another kind of preset.")
        controls = (_members(layout, like) for like in onto)
        alike = (members for members in controls if self.raws.keys() <= members.keys())
        if not (raws := {own[key]: raw for own in alike for key, raw in self.raws.items()}):
            raise UsageError(f"{self.label} was copied whole. Paste it on a row like its own.")
        return raws
