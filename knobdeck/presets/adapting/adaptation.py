"""Makes a preset for one controller out of a preset for another."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from knobdeck.presets.adapting.roles import COLOURS, MESSAGES, Part, Role, parts_of
from knobdeck.presets.preset import Preset, lay_over, new_preset
from protocols.kit.areas import Protection
from protocols.kit.colours import nearest, shade_of
from protocols.kit.describing.words import listed, spans
from protocols.kit.errors import UsageError, an, require
from protocols.kit.model import Model
from protocols.kit.parameters import Image, Parameter
from protocols.kit.values import Scale, Text, Value

# A control that lacks the setting behaves like this.
_PLAIN: dict[str, tuple[Value, ...]] = {
    "min": (0,), "max": (127,), "off": (0,), "on": (127,), "bank_msb": (0,), "bank_lsb": (0,),
    "toggle": ("Momentary", "Gate"), "encoding": ("Absolute",),
}  # fmt: skip
_WORDS = {
    "note": "note", "cc": "CC", "program": "program change", "command": "MMC command",
    "msb": "NRPN", "min": "range", "max": "range", "off": "off or on value",
    "on": "off or on value", "toggle": "toggle", "encoding": "relative mode", "color": "colour",
    "on_color": "second colour", "bank_msb": "bank", "bank_lsb": "bank",
}  # fmt: skip
_NUMBERED = re.compile(r"(\D+)(\d+)(\D*)")


class Adapted(NamedTuple):
    preset: Preset
    """Partial: it has what was carried over, and nothing else."""
    notes: list[str]
    """What did not fit, or fits only roughly."""


def _named(names: Sequence[str]) -> str:
    """Such as "pads 1-4 and pedal"."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for name in names:
        found = _NUMBERED.fullmatch(name)
        stem = f"{found[1]} {found[3]}".strip() if found else name
        numbers[stem] += [int(found[2])] if found else []
    return listed(
        f"{stem}{'s' * (len(own) > 1)} {spans(own)}".strip() for stem, own in numbers.items()
    )


def _words(role: str) -> str:
    return _WORDS.get(role, role.replace("_", " "))


def _other_than(label: str, parameter: Parameter) -> int:
    assert isinstance(parameter.type, Scale)
    return next(raw for raw, each in parameter.type.labels.items() if each != label)


@dataclass
class _Carrier:
    source: Preset
    model: Model

    def __post_init__(self) -> None:
        self._held = {p: raw for p, raw in self.source.raws().items() if p.type.allows(raw)}
        self._raws: dict[Parameter, int] = {}
        self._votes: dict[Parameter, dict[str, int]] = defaultdict(dict)
        self._misfits: dict[str, list[str]] = defaultdict(list)

    def run(self) -> Adapted:
        theirs, ours = parts_of(self.source.model), parts_of(self.model)
        channel = self._shared_channel()
        for name, part in theirs.items():
            active = part.active(self._held)
            if part.is_control and name in ours:
                self._carry_control(name, part, active, ours[name])
            elif part.is_control and active and not self._is_off(part):
                self._misfit(name, "no such control")
            elif not part.is_control:
                for role, parameter in active.items():
                    if not (parameter is self.source.model.shared_channel and channel):
                        self._carry_setting(name, role, parameter, ours.get(name, Part()))
        self._count_votes()
        image: Image = {}
        loose = lay_over(image, self._raws)
        left = [f"{_named(names)}: {why}." for why, names in self._misfits.items()]
        return Adapted(Preset(self.model, self.model.working, image, loose), left)

    def _misfit(self, name: str, why: str) -> None:
        if name not in self._misfits[why]:
            self._misfits[why].append(name)

    def _value(self, parameter: Parameter) -> Value:
        return parameter.type.export(self._held[parameter])

    def _is_off(self, part: Part) -> bool:
        return any(mode in self._held and self._value(mode) == "Off" for mode in part.modes)

    def _shared_channel(self) -> bool:
        """Carries over the channel that controls follow, where both keep it in a preset."""
        theirs, ours = self.source.model.shared_channel, self.model.shared_channel
        if (
            theirs not in self._held
            or ours is None
            or ours.id not in self.model.working.layout.by_id
        ):
            return False
        with suppress(UsageError):
            self._votes[ours]["keys"] = ours.parse(self._value(theirs))
        return bool(self._votes[ours])

    def _carry_control(self, name: str, part: Part, active: dict[str, Parameter], to: Part) -> None:
        sent = [role for role in MESSAGES if role in active]
        taken = [role for role in sent if self._send(name, role, active[role], to)]
        if not sent and not self._take_mode(name, part, to):
            active = {role: p for role, p in active.items() if role in COLOURS}
        elif sent and not taken:
            self._misfit(name, f"no {_words(sent[0])} here, so left unchanged")
            active = {role: p for role, p in active.items() if role in COLOURS}
        for role in sent if taken else ():
            if role not in taken:
                self._misfit(name, f"no {_words(role)} beside the {_words(taken[0])}")
        if "command" in taken and self._is_other_protocol(name, part, to):
            active = {role: p for role, p in active.items() if role in COLOURS}
        at_once = [role for role in MESSAGES if any(map(self._is_open, to.roles.get(role, ())))]
        if taken and at_once[1:] and taken[0] != at_once[0]:
            self._misfit(name, f"the {_words(taken[0])} is sent only in that mode of the panel")
        # A relative knob may have no range, so that is settled first.
        for role, parameter in sorted(active.items(), key=lambda each: each[0] != "encoding"):
            if role == "channel":
                self._carry_channel(name, parameter, to)
            elif role == "toggle" and taken:
                self._carry_toggle(name, parameter, taken, to)
            elif role not in sent and (parameter not in part.modes or role == "encoding"):
                self._carry(name, role, parameter, to)

    def _carry_toggle(self, name: str, theirs: Parameter, taken: list[str], to: Part) -> None:
        """A pad that toggles only its CC must not come to latch its note."""
        own, toggles = self._place_for("toggle", to), self._value(theirs) == "Toggle"
        ours = own.parameter.only_for if own else ""
        if toggles and theirs.only_for not in ("", ours, taken[0]):
            if own:
                self._raws[own.parameter] = _other_than("Toggle", own.parameter)
            if theirs.only_for in taken:
                self._misfit(name, f"no toggle for the {_words(theirs.only_for)} alone")
            return
        if toggles and ours not in ("", theirs.only_for, taken[0]):
            self._misfit(name, f"toggle applies only to the {_words(ours)} here")
        self._carry(name, "toggle", theirs, to)

    def _is_other_protocol(self, name: str, part: Part, to: Part) -> bool:
        """MMC and Mackie Control both have a Play, but a DAW must be set up for each."""
        was, now = (
            next((p.type.show(raws[p]) for p in own.modes if p in raws and not p.when), "")
            for own, raws in ((part, self._held), (to, self._raws))
        )
        if is_other := bool(was and now) and ("MMC" in was) != ("MMC" in now):
            self._misfit(name, f"the same command, but in mode {now} and not {was}")
        return is_other

    def _is_open(self, role: Role) -> bool:
        return not role.conditions

    def _send(self, name: str, role: str, parameter: Parameter, to: Part) -> bool:
        """Switches the control to this message, unless it has been given another."""
        for own in to.roles.get(role, ()):
            modes = {w.parameter: self._raws.get(w.parameter, w.raws[0]) for w in own.conditions}
            if all(modes[when.parameter] in when.raws for when in own.conditions):
                with suppress(UsageError):
                    self._raws |= modes | {own.parameter: self._raw_for(own.parameter, parameter)}
                    return True
        return False

    def _take_mode(self, name: str, part: Part, to: Part) -> bool:
        """For a control that is off, or in a mode with no number. True if the rest applies."""
        mode = next((p for p in part.modes if p in self._held and not p.when), None)
        if mode is None:
            return True
        # One that several controls share would switch them all.
        mine = {role.parameter for roles in to.roles.values() for role in roles}
        for own in (p for p in to.modes & mine if not p.when):
            with suppress(UsageError):
                self._raws[own] = self._raw_for(own, mode)
                return not self._is_off(part)
        self._misfit(name, f"no mode {mode.type.show(self._held[mode])} here, so left unchanged")
        return False

    def _raw_for(self, own: Parameter, theirs: Parameter) -> int:
        """A label is taken only by that very label, and a number only as that number."""
        value = self._value(theirs)
        # One model has a swing of 55, and another of 55%.
        bare = str(value).removesuffix("%")
        for spelt in (value, bare, f"{bare}%"):
            with suppress(UsageError):
                raw = own.parse(spelt)
                if str(own.type.export(raw)).casefold() == str(spelt).casefold():
                    return raw
        raise UsageError(f"{own.id} has no {value}.")

    def _place_for(self, role: str, to: Part) -> Role | None:
        """One that applies in the modes chosen so far, or can be made to."""
        for own in to.roles.get(role, ()):
            modes = [(self._raws.get(when.parameter), when) for when in own.conditions]
            if all(raw is None or raw in when.raws for raw, when in modes):
                return own
        return None

    def _carry(self, name: str, role: str, parameter: Parameter, to: Part) -> None:
        value, own = self._value(parameter), self._place_for(role, to)
        if own and role in COLOURS and self._cannot_go_dark(own.parameter, parameter):
            self._switch_off(name, own.parameter)
            return
        raw = self._converted(name, role, own.parameter, parameter) if own else None
        if own and raw is not None:
            self._raws = {w.parameter: w.raws[0] for w in own.conditions} | self._raws
            self._raws[own.parameter] = raw
        elif own:
            self._misfit(name, f"{_words(role)} {value} is not offered")
        elif value not in _PLAIN.get(role, (parameter.default,) * (role not in COLOURS)):
            self._misfit(name, f"no {_words(role)}")

    def _cannot_go_dark(self, own: Parameter, theirs: Parameter) -> bool:
        to, of = own.type, theirs.type
        assert isinstance(to, Scale) and isinstance(of, Scale)
        return not of.swatch(self._held[theirs]) and all(map(to.swatch, to.raws))

    def _switch_off(self, name: str, colour: Parameter) -> None:
        """By the switch that its colour depends on, if there is one."""
        if colour.when and (switch := colour.when.parameter).type.kind == "switch":
            self._raws[switch] = switch.parse(False)
        else:
            self._misfit(name, "cannot be unlit, so the colour is unchanged")

    def _converted(self, name: str, role: str, own: Parameter, theirs: Parameter) -> int | None:
        scale, value = own.type, self._value(theirs)
        if isinstance(scale, Text):
            if len(str(value)) > scale.length:
                self._misfit(name or "name", f"cut to {scale.length} characters")
            value = str(value)[: scale.length]
            return own.parse(value) if value.isascii() and value.isprintable() else None
        assert isinstance(scale, Scale)
        if role in COLOURS and isinstance(theirs.type, Scale):
            return self._colour(name, own, theirs, scale, theirs.type)
        like = {"toggle": "Toggle", "encoding": "Absolute"}.get(role)
        is_foreign = self.model.maker != self.source.model.maker
        if like and value != like and (is_foreign or value not in scale.labels.values()):
            if role == "encoding":
                self._misfit(name, "relative too, but set the DAW to this maker's steps")
            return _other_than(like, own)
        with suppress(UsageError):
            return self._raw_for(own, theirs)
        return None

    def _colour(self, name: str, own: Parameter, theirs: Parameter, to: Scale, of: Scale) -> int:
        with suppress(UsageError):
            return self._raw_for(own, theirs)
        shade = shade_of(of, self._held[theirs])
        if shade_of(to, raw := nearest(to, shade)) != shade:
            self._misfit(name, f"{to.show(raw)} is the nearest to {self._value(theirs)}")
        return raw

    def _carry_setting(self, name: str, role: str, parameter: Parameter, to: Part) -> None:
        if role == "channel" and parameter in self._followed:
            return
        if self._place_for(role, to):
            self._carry(parameter.id, role, parameter, to)
        elif (
            parameter.default is None or parameter.parse(parameter.default) != self._held[parameter]
        ):
            self._misfit(name if parameter.column else parameter.id, "no such setting")

    @property
    def _followed(self) -> set[Parameter]:
        """Channels that go over with the controls that are on them."""
        return {p.sends.channel for p in self._held if p.sends}

    def _carry_channel(self, name: str, parameter: Parameter, to: Part) -> None:
        value, shared = self._value(parameter), self.source.model.shared_channel
        own = self._place_for("channel", to)
        if own is None or not isinstance(scale := own.parameter.type, Scale):
            if isinstance(value, int):
                self._misfit(name, "no channel of its own")
            return
        follows = next((raw for raw, label in scale.labels.items() if label != "Off"), None)
        is_carried = self.model.shared_channel in self._votes or shared not in self._held
        if isinstance(value, str) and follows is not None and is_carried:
            self._votes[own.parameter][name] = follows
            return
        if isinstance(value, str) and shared in self._held:
            value = self._value(shared)
        if isinstance(value, int):
            self._votes[own.parameter][name] = own.parameter.parse(value)
        elif own.parameter is not self.model.shared_channel:
            self._misfit(name, f"cannot follow the {value.lower()} channel")

    def _count_votes(self) -> None:
        """Controls that now share a channel get the one that most of them had.

        Pads count twice, as a drum kit is mute on another channel and a knob is learned again.
        """
        for parameter, votes in self._votes.items():
            pads = [raw for name, raw in votes.items() if name.startswith("pad")]
            for raw, _ in Counter([*votes.values(), *pads]).most_common(1):
                self._raws[parameter] = raw
                for name in (name for name, vote in votes.items() if vote != raw):
                    self._misfit(
                        name, f"now on channel {parameter.type.show(raw)}, with the others"
                    )


def _controls(model: Model) -> set[str]:
    return set() if model.plays_notes else set(parts_of(model)) - {""}


def can_adapt(preset: Preset, model: Model) -> bool:
    is_preset = preset.area.layout is preset.model.working.layout
    return is_preset and not _controls(preset.model).isdisjoint(_controls(model))


def adapt(preset: Preset, model: Model) -> Adapted:
    """The preset for `model`, over the controls that both have. It keeps its slot if it can."""
    require(preset, Preset, "The preset")
    require(model, Model, "The model")
    if preset.model is model:
        return Adapted(preset, [])
    if not can_adapt(preset, model):
        raise UsageError(
            f"The {preset.area.label} of {an(preset.model.name)} has no controls that "
            f"{an(model.name)} has too."
        )
    made, notes = _Carrier(preset, model).run()
    slots = (a for a in model.slots if a.protection is not Protection.READ_ONLY)
    area = next((a for a in slots if a.slot == preset.area.slot), model.working)
    return Adapted(replace(made, area=area), notes)


def adapt_all(presets: Sequence[Preset], model: Model) -> tuple[list[Preset], list[str]]:
    """Those that cannot be adapted are named, unless that is all of them."""
    fitting = [p for p in presets if p.model is model or can_adapt(p, model)] or presets[:1]
    done = [adapt(preset, model) for preset in fitting]
    return [each.preset for each in done], list(_notes(presets, fitting, done, model))


def _notes(
    given: Sequence[Preset], fitting: Sequence[Preset], done: Sequence[Adapted], model: Model
) -> Iterator[str]:
    taken = set(map(id, fitting))
    for preset in (preset for preset in given if id(preset) not in taken):
        yield f"The {preset.area.label} of the {preset.model.name} is not carried over."
    where = defaultdict(list)
    for preset, adapted in zip(fitting, done, strict=True):
        for note in adapted.notes:
            where[note].append(preset.area.label)
    if where:
        yield f"What did not fit the {model.name}:"
    for note, labels in where.items():
        yield f"  {note}" if len(labels) == len(done) else f"  {note[:-1]} ({listed(labels)})."


def made_whole(preset: Preset) -> Preset:
    """With a new preset's values for whatever it leaves open."""
    return replace(preset, image=preset.onto(new_preset(preset.model).image), loose={})
