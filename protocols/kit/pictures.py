"""What a model shows at a glance, declared from its parameters. The screen does the drawing.

A further kind of picture is a subclass of `Picture` here, and a drawer in `tui/pictures/`.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from protocols.kit.parameters import Image, Parameter, When
from protocols.kit.records import record
from protocols.kit.routing import Routing


@record(eq=False)
class Picture:
    title: str

    @property
    def parameters(self) -> Sequence[Parameter]:
        """All that it depends on. It is drawn again when one of them changes."""
        raise NotImplementedError

    @property
    def tab(self) -> str:
        """The one that it is shown with."""
        return self.parameters[0].tab

    @property
    def tabs(self) -> Collection[str]:
        """All that it is shown with."""
        return (self.tab,)

    def marks(self, parameter: Parameter | None) -> bool:
        """Whether it shows that the cursor is there."""
        return parameter in self.parameters


def _among(*sources: Parameter | When | float | None) -> list[Parameter]:
    found = (source.parameter if isinstance(source, When) else source for source in sources)
    return [each for each in found if isinstance(each, Parameter)]


@record(eq=False)
class Panel(Picture):
    """Controls as they lie on the device. Its title is that of their tab."""

    rows: Sequence[Sequence[int]]
    """The tab's rows, counted from 1."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return ()

    @property
    def tab(self) -> str:
        return self.title


class Stage(NamedTuple):
    """A stretch of an envelope, from where the one before it ended."""

    label: str
    time: Parameter | None
    """None while the key is held."""
    level: Parameter | float
    """Where it ends; a fixed one is from 0 to 1."""
    is_rate: bool = False
    """A higher value takes less time."""
    when: When | None = None
    """Otherwise it takes no time."""


@record(eq=False)
class Envelope(Picture):
    """It starts at the level where its last stage ends."""

    stages: Sequence[Stage]
    inverted: When | None = None
    is_centred: bool = False
    """Its levels go up and down from the middle of their range, as a pitch does."""

    @classmethod
    def adsr(
        cls,
        title: str,
        attack: Parameter,
        decay: Parameter,
        sustain: Parameter,
        release: Parameter,
        *,
        released: When | None = None,
        inverted: When | None = None,
    ) -> "Envelope":
        stages = (
            Stage("A", attack, 1),
            Stage("D", decay, sustain),
            Stage("S", None, sustain),
            Stage("R", release, 0, when=released),
        )
        return cls(title, stages, inverted)

    @property
    def parameters(self) -> Sequence[Parameter]:
        own = (each for stage in self.stages for each in (stage.time, stage.level, stage.when))
        return _among(*own, self.inverted)


@record(eq=False)
class FilterCurve(Picture):
    cutoff: Parameter
    resonance: Parameter | None = None
    sweep: Parameter | None = None
    """How far an envelope moves the cutoff. It goes down if the number is negative."""
    inverted: When | None = None
    """The sweep goes the other way."""
    is_high_pass: bool = False
    is_sweep_centred: bool = False
    """The middle of its range is no sweep, though its numbers start at 0."""
    swept: When | None = None
    """Otherwise the envelope goes elsewhere."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return _among(self.cutoff, self.resonance, self.sweep, self.inverted, self.swept)


class Zone(NamedTuple):
    label: str
    low: Parameter
    high: Parameter
    active: When | None = None
    details: Sequence[Parameter] = ()
    """Named beside its range, as far as there is room."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return _among(self.low, self.high, self.active, *self.details)


@record(eq=False)
class KeyZones(Picture):
    zones: Sequence[Zone]
    keys: range
    """The notes of the keyboard."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return [parameter for zone in self.zones for parameter in zone.parameters]


class Slope(NamedTuple):
    """What a level does on one side of a break."""

    depth: Parameter
    rising: When
    """Otherwise it falls."""
    bent: When | None = None
    """It changes gently at first, and not evenly."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return _among(*self)


@record(eq=False)
class KeyScaling(Picture):
    left: Slope
    right: Slope
    break_point: Parameter | None = None
    """With none, the break is drawn in the middle."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return _among(*self.left, *self.right, self.break_point)


class Unit(NamedTuple):
    """A box of a routing graph. It is marked while the cursor is on the row of its level."""

    label: str
    level: Parameter
    """At 0 the unit is drawn as silent."""
    caption: Parameter | None = None
    """Shown in the box, where there is room."""
    feedback: Parameter | None = None
    """How much it feeds itself, in any routing."""
    active: When | None = None

    def owns(self, parameter: Parameter | None) -> bool:
        return parameter is not None and parameter.row == self.level.row


@record(eq=False)
class RoutingGraph(Picture):
    chooser: Parameter
    routings: Sequence[Routing]
    """By the chooser's raw."""
    units: Sequence[Unit]
    feedback: Parameter | None = None
    """How much the routing's loops carry."""
    also_with: Sequence[str] = ()
    """Tabs besides the chooser's."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        own = (each for u in self.units for each in (u.level, u.caption, u.feedback, u.active))
        return _among(self.chooser, self.feedback, *own)

    @property
    def tabs(self) -> Collection[str]:
        return (self.tab, *self.also_with)

    def marks(self, parameter: Parameter | None) -> bool:
        return any(unit.owns(parameter) for unit in self.units)

    def routing(self, image: Image) -> Routing | None:
        raw = self.chooser.raw(image)
        return self.routings[raw] if raw is not None and raw < len(self.routings) else None


@record(eq=False)
class ByRow(Picture):
    """A picture for each row of a grid. Where not all fit, that of the cursor's row is shown."""

    pictures: Sequence[Picture]
    also_with: Sequence[str] = ()
    """Other tabs that have these rows."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        return [parameter for picture in self.pictures for parameter in picture.parameters]

    @property
    def tabs(self) -> Collection[str]:
        return (self.tab, *self.also_with)

    def at(self, parameter: Parameter | None) -> Picture:
        own = (p for p in self.pictures if parameter and p.parameters[0].row == parameter.row)
        return next(own, self.pictures[0])


class Section(NamedTuple):
    """A part of a synth's overview."""

    title: str
    rows: Mapping[str, Parameter]
    """By a label that is short, as the title says the rest."""
    picture: Picture | None = None
