"""What each parameter of a controller is for, in words that all makers share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from protocols.kit.model import Model
from protocols.kit.parameters import Parameter, When
from protocols.kit.records import record
from protocols.kit.values import Scale

MESSAGES = ("note", "cc", "program", "command", "msb")
"""The roles that say what a control sends. Where several apply, the first is the usual one."""
COLOURS = ("color", "on_color")


@record()
class Role:
    parameter: Parameter
    chosen_by: When | None = None
    """For one number that is a note, a CC or something else, as another parameter says."""

    @property
    def conditions(self) -> list[When]:
        return [*self.parameter.conditions, *filter(None, [self.chosen_by])]

    def is_active(self, raws: Mapping[Parameter, int]) -> bool:
        chosen = self.chosen_by is None or raws.get(self.chosen_by.parameter) in self.chosen_by.raws
        return chosen and self.parameter in raws


@dataclass
class Part:
    """A control, or a group of settings such as "arp"."""

    roles: dict[str, list[Role]] = field(default_factory=lambda: defaultdict(list))

    @property
    def is_control(self) -> bool:
        return any(role in self.roles for role in (*MESSAGES, *COLOURS))

    @property
    def modes(self) -> set[Parameter]:
        """Those that choose what it sends."""
        chosen = (each for role in MESSAGES for each in self.roles.get(role, ()))
        return {when.parameter for each in chosen for when in each.conditions}

    def active(self, raws: Mapping[Parameter, int]) -> dict[str, Parameter]:
        return {
            name: role.parameter
            for name, roles in self.roles.items()
            for role in roles
            if role.is_active(raws)
        }


def _usual_id(parameter: Parameter) -> str:
    return next((alias for alias in parameter.aliases if alias.startswith("knob")), parameter.id)


def _roles(parameter: Parameter, part: Part) -> Iterator[tuple[str, Role]]:
    key, scale, sends = _usual_id(parameter).rpartition(".")[2], parameter.type, parameter.sends
    labels = scale.labels.values() if isinstance(scale, Scale) else ()
    if sends:
        for raw, kind in sends.kinds.items():
            if kind in MESSAGES:
                chosen = When(sends.chosen_by, (raw,)) if sends.chosen_by else None
                yield kind, Role(parameter, chosen)
    elif scale.kind == "colour":
        yield COLOURS[COLOURS[0] in part.roles], Role(parameter)
    elif scale.kind == "channel" and parameter.column == "Channel":
        # A control may have one for each of its modes.
        yield "channel", Role(parameter)
    elif "Toggle" in labels:
        yield "toggle", Role(parameter)
    elif "Absolute" in labels:
        yield "encoding", Role(parameter)
    else:
        yield key, Role(parameter)


@cache
def parts_of(model: Model) -> dict[str, Part]:
    """By the start of their ids: "pad3", "knob1", or "" for the name."""
    parts: dict[str, Part] = defaultdict(Part)
    for parameter in (p for p in model.working.layout if p.is_fitted):
        part = parts[_usual_id(parameter).rpartition(".")[0]]
        for name, role in _roles(parameter, part):
            part.roles[name].append(role)
    own = model.working.layout.by_id
    for part in parts.values():
        senders = (role.parameter.sends for roles in part.roles.values() for role in roles)
        channel = next((sends.channel for sends in senders if sends), None)
        if (
            channel
            and channel.type.kind == "channel"
            and channel.id in own
            and "channel" not in part.roles
        ):
            part.roles["channel"].append(Role(channel))
    return dict(parts)
