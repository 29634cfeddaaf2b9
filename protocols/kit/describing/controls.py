"""What the controls of any controller send, told in runs, from the declarations alone."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import groupby, takewhile
from typing import TypeVar

from protocols.kit.describing.rules import Message, NotHeldError, Values, matching, rules_of
from protocols.kit.describing.words import listed, spans
from protocols.kit.model import Model
from protocols.kit.parameters import Parameter
from protocols.kit.records import record
from protocols.kit.values import CONTROLLER, NOTE, Scale, note_name

K = TypeVar("K")
_NUMBERED = re.compile(r"(\D+)(\d+)(\D*)")
_MOST_RUNS = 8


@record(eq=False)
class Control:
    id: str
    noun: str
    number: int | None
    parameters: tuple[Parameter, ...]


Sending = tuple[Control, Message]


def _grouped(pairs: Iterable[tuple[K, Control]]) -> dict[K, list[Control]]:
    groups = defaultdict(list)
    for key, control in pairs:
        groups[key].append(control)
    return groups


def _carries_number(parameter: Parameter) -> bool:
    """That of its control's usual message."""
    if parameter.sends and parameter.sends.only_in:
        return False
    is_plain_note = parameter.type is NOTE and parameter.id.endswith(".note")
    return bool(parameter.sends) or parameter.type is CONTROLLER or is_plain_note


@cache
def controls_of(model: Model) -> list[Control]:
    """Whatever sends, has a light, or has a mode and a channel."""
    rules, by_id = rules_of(model), defaultdict(list)
    for parameter in model.working.layout:
        is_own = parameter.is_fitted and not parameter.is_global and "." in parameter.id
        if is_own and parameter not in matching(model, rules.covers):
            by_id[parameter.id.rpartition(".")[0]].append(parameter)
    controls = []
    for name, own in by_id.items():
        has_mode = {f"{name}.mode", f"{name}.channel"} <= {p.id for p in own}
        if has_mode or any(_carries_number(p) or p.type.kind == "colour" for p in own):
            parts = _NUMBERED.fullmatch(name)
            stem, number = (
                (f"{parts[1]} {parts[3]}".strip(), int(parts[2])) if parts else (name, None)
            )
            noun = rules.names.get(stem, re.sub(r"[_.]", " ", stem))
            controls.append(Control(name, noun, number, tuple(own)))
    return controls


def named(controls: Iterable[Control]) -> str:
    """Such as "pads 1-4 and the pedal"."""
    parts, buttons = [], []
    for noun, same in _grouped((control.noun, control) for control in controls).items():
        if numbers := [control.number for control in same if control.number is not None]:
            parts.append(f"{noun}{'s' * (len(same) > 1)} {spans(numbers)}")
        elif noun.endswith(" button"):
            buttons.append(noun.removesuffix(" button"))
        else:
            parts.append(f"the {noun}")
    if buttons:
        parts.append(f"the {listed(buttons)} button{'s' * (len(buttons) > 1)}")
    return listed(parts)


def _saying(controls: Sequence[Control], verb: str, rest: str) -> str:
    one = "is" if verb == "are" else f"{verb}s"
    return f"{named(controls)} {verb if len(controls) > 1 else one} {rest}"


def setting(values: Values, parameter: Parameter | None) -> int | str:
    """A channel or port. One that follows the preset's own channel gives that one's number."""
    raw = values.raws.get(parameter) if parameter else None
    if parameter is None or raw is None or not parameter.type.allows(raw):
        return ""
    value, shared = parameter.type.export(raw), values.model.shared_channel
    if isinstance(value, str) and parameter.type.kind == "channel" and parameter is not shared:
        return setting(values, shared) or value
    return value


def on_channel(channel: int | str) -> str:
    if isinstance(channel, int):
        return f" on channel {channel}"
    return f" on the {channel.lower()} channel" if channel else ""


def _by_mode(control: Control, own: Values, channel: int | str) -> Message:
    """A mode names the message only where it is one that has no note or CC number."""
    numbers = [p.when for p in control.parameters if _carries_number(p)]
    if any(not when or own.raws.get(when.parameter) in (None, *when.raws) for when in numbers):
        return Message("")
    return Message(own.shown("mode") if own.has("mode") else "", "", channel, is_exact=False)


def _declared(control: Control, values: Values) -> Message:
    own, held = values.of(control.id), [p for p in control.parameters if p in values.raws]
    channel = setting(values, next((p for p in held if p.type.kind == "channel"), None))
    if own.has("mode") and own.shown("mode") == "Off":
        return Message("off")
    if not (carrier := next(filter(_carries_number, held), None)):
        return _by_mode(control, own, channel)
    number, sends = values[carrier.id], carrier.sends
    if sends is None:
        kind = "note" if carrier.type is NOTE else "cc"
        return Message(kind, number, channel, is_exact=kind == "cc")
    channel, port = setting(values, sends.channel), setting(values, sends.port)
    if isinstance(carrier.type, Scale) and values.raw(carrier.id) in carrier.type.labels:
        return Message("", values.shown(carrier.id), channel, port)
    chooser = sends.chosen_by
    if declared := sends.kinds.get(values.raw(chooser.id) if chooser else 0):
        return Message(declared, number, channel, port)
    return Message("", values.shown(chooser.id) if chooser else "", channel, port, is_exact=False)


def messages(values: Values) -> list[Sending]:
    found, improve = [], rules_of(values.model).message
    for control in controls_of(values.model):
        with suppress(NotHeldError):
            message = improve(values.of(control.id), _declared(control, values))
            if message.kind or message.item:
                found.append((control, message))
    return found


def _by_panel_mode(values: Values) -> dict[str, list[Sending]]:
    """What controls send in place of their usual messages."""
    modes = defaultdict(list)
    for control in controls_of(values.model):
        for p in control.parameters:
            if (sends := p.sends) and sends.only_in and values.has(p.id):
                message = Message(sends.kinds[0], values[p.id], setting(values, sends.channel))
                modes[sends.only_in].append((control, message))
    return modes


def _runs(sendings: Sequence[Sending]) -> Iterator[Sequence[Sending]]:
    """Neighbours that differ only in their number, or only in a channel that counts up."""
    while sendings:
        first, rest = sendings[0][1], [message for _, message in sendings]
        alike = [m._replace(item=first.item) == first for m in rest]
        rising = [
            isinstance(first.channel, int) and m == first._replace(channel=first.channel + index)
            for index, m in enumerate(rest)
        ]
        length = max(len(list(takewhile(bool, fits))) for fits in (alike, rising))
        yield sendings[:length]
        sendings = sendings[length:]


def _what(run: Sequence[Message]) -> str:
    first, items = run[0], [message.item for message in run]
    items = items[:1] if len(set(items)) == 1 else items
    numbers = [item for item in items if isinstance(item, int)]
    if first.kind == "note":
        what = spans(numbers, note_name, " to ")
    else:
        kind = "CC" if first.kind == "cc" else first.kind
        what = f"{kind} {spans(numbers) if numbers else listed(map(str, items))}".strip()
    is_spread = first.channel != run[-1].channel
    where = f" on channels {first.channel}-{run[-1].channel}"
    port = f", port {first.port}" if isinstance(first.port, int) else ""
    return what + (where if is_spread else on_channel(first.channel)) + port


def _phrase(run: Sequence[Sending]) -> str:
    controls, kind = [control for control, _ in run], run[0][1].kind
    if kind == "off":
        return _saying(controls, "are", "off")
    return _saying(controls, "play" if kind == "note" else "send", _what([m for _, m in run]))


def _by_kind(sendings: Sequence[Sending]) -> Iterator[str]:
    """For controls so mixed that runs would be no shorter than the table."""
    ways = {"note": ("play", "notes"), "cc": ("send", "CCs"), "off": ("are", "off")}
    other = ("send", "other messages")
    for way, controls in _grouped((ways.get(m.kind, other), c) for c, m in sendings).items():
        yield _saying(controls, *way)


def _line(sendings: Sequence[Sending]) -> str:
    def phrases(of: Sequence[Sending]) -> Iterator[str]:
        for _, same in groupby(of, lambda each: each[0].number is None or each[0].noun):
            runs = list(_runs(family := list(same)))
            yield from map(_phrase, runs) if len(runs) <= _MOST_RUNS else _by_kind(family)

    channel, *others = {m.channel for _, m in sendings if m.kind != "off"} or {""}
    if others or not channel or len(list(phrases(sendings))) == 1:
        return "; ".join(phrases(sendings))
    bare = [(control, message._replace(channel="")) for control, message in sendings]
    return f"{on_channel(channel).strip()}: {'; '.join(phrases(bare))}"


def _sent(sendings: Sequence[Sending]) -> Iterator[str]:
    """A line for each tab. Notes tell presets apart best, so they come first."""
    tabs = [list(tab) for _, tab in groupby(sendings, lambda each: each[0].parameters[0].tab)]
    return map(_line, sorted(tabs, key=lambda tab: all(m.kind != "note" for _, m in tab)))


def _sent_instead(values: Values, usual: Sequence[Sending]) -> Iterator[str]:
    for mode, instead in _by_panel_mode(values).items():
        line = _line([(control, message._replace(channel="")) for control, message in instead])
        taken = {message for _, message in instead if message.channel}
        rivals = [control for control, message in usual if message in taken]
        overlap = f" ({_saying(rivals, 'send', 'some of the same')})" if rivals else ""
        yield f"in {mode} mode, {line}{overlap}"


def _traits(
    values: Values, controls: Iterable[Control], trait: Callable[[Control, Values], K]
) -> dict[K, list[Control]]:
    pairs = ((trait(control, values.of(control.id)), control) for control in controls)
    return _grouped(pair for pair in pairs if pair[0])


def _manner(control: Control, own: Values) -> str:
    words = (p.type.show(own.raws[p]).split()[:1] for p in control.parameters if p in own.raws)
    manners = {"Relative": "relative", "Toggle": "set to toggle"}
    return next((manners[word] for first in words for word in first if word in manners), "")


def _ends(control: Control, own: Values) -> tuple[int, ...]:
    """The values at the two ends of its travel, or for off and on."""
    for keys in (("min", "max"), ("off", "on")):
        if all(map(own.has, keys)) and _manner(control, own) != "relative":
            return tuple(own[key] for key in keys)
    return ()


def _lights(values: Values) -> Iterator[str]:
    """A line for each light of each kind of control."""
    lights = defaultdict(list)
    for control in controls_of(values.model):
        own = [p for p in control.parameters if p.type.kind == "colour"]
        for p in (p for p in own if values.has(p.id)):
            colour = values.shown(p.id).lower().replace("off", "unlit")
            is_named_button = control.number is None and control.noun.endswith(" button")
            kind = "named button" if is_named_button else control.noun
            lights[kind, f"{p.column or p.row}: " * (len(own) > 1)].append((colour, control))
    for (_, which), lit in lights.items():
        groups = _grouped(lit)
        if len(groups) > _MOST_RUNS:
            yield which + _saying([c for _, c in lit], "are", f"lit in {len(groups)} colours")
        else:
            yield which + "; ".join(_saying(same, "are", colour) for colour, same in groups.items())


def lines(values: Values) -> Iterator[str]:
    sendings = messages(values)
    yield from _sent(sendings)
    if instead := "; ".join(_sent_instead(values, sendings)):
        yield instead
    live = [control for control, message in sendings if message.kind != "off"]
    phrases = [_saying(same, "are", how) for how, same in _traits(values, live, _manner).items()]
    limited = {e: c for e, c in _traits(values, live, _ends).items() if e[0] != e[1]}
    limited.pop((0, 127), None)
    if len(limited) > _MOST_RUNS / 2:
        own = [control for control in live if any(control in same for same in limited.values())]
        phrases.append(_saying(own, "use", "ranges of their own"))
    else:
        phrases += [_saying(c, "run", f"from {e[0]} to {e[1]}") for e, c in limited.items()]
    if phrases:
        yield "; ".join(phrases)
    yield from _lights(values)


def advice(values: Values) -> Iterator[str]:
    live = {c: m for c, m in messages(values) if m.kind != "off"}
    # Buttons that send different values of one controller are a selector, not a clash.
    keys = (((m, own["on"] if own.has("on") else 127), c) for c, m in live.items()
            for own in [values.of(c.id)] if m.is_exact)  # fmt: skip
    for (message, _), same in _grouped(keys).items():
        # Where a channel is left open, they may yet differ.
        is_open = any(p.type.kind == "channel" and p not in values.raws
                      for control in same for p in control.parameters)  # fmt: skip
        if len(same) > 1 and not is_open:
            yield f"{named(same)} send the same: {_what([message])}"
    for mode, instead in _by_panel_mode(values).items():
        for message, same in _grouped((m, c) for c, m in instead if m.channel).items():
            if len(same) > 1:
                yield f"in {mode} mode, {named(same)} send the same: {_what([message])}"
    for (low, high), same in _traits(values, live, _ends).items():
        if low == high:
            yield _saying(same, "send", f"only the value {low}, as both ends are the same")
