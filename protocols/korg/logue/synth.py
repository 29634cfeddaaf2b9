"""What sets one of the three synths apart from the others."""

from collections.abc import Mapping
from dataclasses import field
from functools import cached_property

from protocols.kit.parameters import Layout, Parameter
from protocols.kit.records import record

PROGRAMS_IN_A_BANK = 100


@record(eq=False)
class Logue:
    name: str
    """As Korg's files have it."""
    code: int
    programs: int
    program: Layout
    settings: Layout
    file_stem: str
    """Its files end in this and prog, lib or preset."""
    xml_prefix: str
    is_xd: bool = False
    has_tunings: bool = True
    doubtful_ccs: tuple[int, ...] = ()
    """Korg's tables disagree on what their values mean, so they are never sent."""
    chosen_by: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    """Where values share a CC: by each one's id, the mode and the raw under which it has it."""
    nrpns: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def size(self) -> int:
        return len(self.program.addresses)

    def setting(self, *keys: str) -> Parameter:
        """The first of these that it has."""
        found = (self.settings.by_id.get(f"global.{key}") for key in keys)
        return next(filter(None, found))
