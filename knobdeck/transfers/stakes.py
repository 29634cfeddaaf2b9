"""What a shipment would do on one port: what to refuse, to say, and to keep first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from knobdeck.devices.device import Device
from knobdeck.devices.port_hints import models_named_by
from knobdeck.devices.rules import check_writable
from knobdeck.files.meanings import Meanings, area_of, effects_of, is_hazard
from knobdeck.files.pacing import Paced, intervals
from knobdeck.files.reading import abridged
from knobdeck.midi.ports import identity_of
from knobdeck.studio.studio import Studio
from knobdeck.support.text import count, first_few
from knobdeck.transfers.shipment import BY_FORCE, Parcel, Shipment, harm
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import UsageError, an
from protocols.kit.files import Does, Meaning
from protocols.kit.model import Model

_MOST_LISTED = 8
_LONG_SECONDS = 60
Areas = dict[Model, dict[Area, None]]
"""For each model, each area once, in order."""


@dataclass
class Stakes:
    to_keep: dict[Device, list[Area]] = field(default_factory=dict)
    """For each device that it changes, the areas that can be read first."""
    changed: Areas = field(default_factory=dict)
    intervals: list[float] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    question: str = ""
    """Empty if there is no cause to ask."""
    needs_consent: bool = False
    """Otherwise it goes unasked where there is nobody to ask."""


def listed(areas: Iterable[Area]) -> str:
    return first_few(list(dict.fromkeys(area.in_a_sentence for area in areas)), _MOST_LISTED)


def _changed(model: Model, meaning: Meaning) -> Iterator[Area]:
    for effect in effects_of(model, meaning):
        area = model.working if effect.does is Does.RECALL else area_of(model, effect)
        if area and area.writable:
            yield area


def _receivers(parcel: Parcel, present: Sequence[Model], shipment: Shipment) -> Meanings:
    """The models on the port that know the message; else all that it may be meant for."""
    for models in (present, shipment.models, parcel.fitting):
        if found := {model: parcel.meanings[model] for model in models if model in parcel.meanings}:
            return found
    return parcel.meanings


def _check_slots(receivers: Meanings, force: bool) -> None:
    """A slot that only one of several sisters has read-only may well be meant for another."""
    read_only = []
    for model, meaning in receivers.items():
        for effect in effects_of(model, meaning):
            if effect.does in (Does.WRITE, Does.STORE) and (area := area_of(model, effect)):
                if area.protection is Protection.READ_ONLY:
                    read_only.append((model, area))
                elif area.writable:
                    check_writable(model, area, False, force)
    if read_only and len(dict(read_only)) == len(receivers):
        check_writable(*read_only[0], False, force)


def _missing_slots(parcel: Parcel, receivers: Meanings) -> Iterator[str]:
    for model, meaning in receivers.items():
        if (dump := meaning.dump) and area_of(model, dump) is None:
            yield f"{parcel.where}: {model.name} has no {dump.kind} {dump.slot}"


def _check_size(studio: Studio, port: str, shipment: Shipment) -> None:
    backend = studio.hub.backend
    limit, carrier = backend.largest_message(port), identity_of(port).bridge or backend.name
    for parcel in shipment.parcels:
        if limit is not None and len(parcel.data) > limit:
            raise UsageError(
                f"Nothing was sent: {parcel.where}: a message of {len(parcel.data):,} bytes would "
                f"be dropped; {carrier} carries at most {limit:,} on {port!r}."
            )


def _to_keep(model: Model, areas: Sequence[Area]) -> list[Area]:
    doubtful = {area.number for area in areas if area.is_number_doubtful}
    neighbours = (
        [a for a in model.slots if doubtful & {a.number - 1, a.number + 1}] if doubtful else []
    )
    return [area for area in dict.fromkeys([*areas, *neighbours]) if area.readable]


def _about_kinds(shipment: Shipment, changed: Areas, devices: Sequence[Device]) -> Iterator[str]:
    """A bank never goes over slots of which there is no copy, unless by force."""
    for model in (model for model in changed if model.kinds):
        units = [device for device in devices if device.model is model]
        slots = [area for area in changed[model] if area.kind == "slot"]
        if units[1:]:
            names = ", ".join(unit.name for unit in units)
            raise UsageError(f"On that port are {names}. Say which it is for: --device DEVICE")
        if slots and not (units or shipment.force):
            raise UsageError(
                f"Nothing was sent: it overwrites all {len(slots)} slots of {an(model.name)}, and "
                f"knobdeck holds no copy of them. Name the device (--device). {BY_FORCE}"
            )
        for unit in units:
            for parcel in shipment.parcels:
                connection = unit.presence.connection
                if objection := connection and connection.driver.objection(parcel.data):
                    if not shipment.force:
                        raise UsageError(
                            f"Nothing was sent: {parcel.where}: {objection}. {BY_FORCE}"
                        )
                    yield f"{parcel.where}: {objection}."
            yield from unit.remarks_on(filter(unit.has, slots), shipment.force)
            yield from filter(None, [unit.config.kind and unit.config.kind.preparation])


def _consequences(changed: Areas, devices: Sequence[Device]) -> Iterator[str]:
    fates: dict[str, list[Area]] = {}
    for model, areas in changed.items():
        units = [device for device in devices if device.model is model]
        for area in areas:
            if not any(unit.is_at_hand(area) for unit in units):
                fate = "cannot be read on that port, and will be lost"
            else:
                fate = (
                    "goes to the history" if area.readable else "cannot be read, and will be lost"
                )
            fates.setdefault(fate, []).append(area)
    for fate, some in fates.items():
        stored = {area.key: area for area in some if area.kind != "working"}
        what = [f"{count(len(stored), 'stored area')} ({listed(stored.values())})"] * bool(stored)
        what += ["the working preset"] * any(area.kind == "working" for area in some)
        yield f"This overwrites {' and '.join(what)}; what is there {fate}."


def _doubts(shipment: Shipment, present: Sequence[Model], changed: set[str]) -> Iterator[str]:
    yield from shipment.doubts
    if present and shipment.models and not set(present) & set(shipment.models):
        meant, there = (" or ".join(m.name for m in ms) for ms in (shipment.models, present))
        yield f"It is for {an(meant)}, but on that port is {an(there)}."
    unstored = [
        p for p in shipment.presets if p.area.slot is not None and p.area.key not in changed
    ]
    if unstored:
        several = ", one over the other" * (len(unstored) > 1)
        yield (
            f"Nothing is stored in {listed(p.area for p in unstored)}: those messages only fill "
            f"the working preset{several}. To store them: knobdeck load "
            f"{unstored[0].model.id} FILE {'--bank' if several else '--slot N'}"
        )


def assess(
    studio: Studio,
    port: str,
    shipment: Shipment,
    devices: Sequence[Device] = (),
    gap: float | None = None,
) -> Stakes:
    """`devices` are those that are known to be on the port. Raises if it must not be sent."""
    _check_size(studio, port, shipment)
    present = list(dict.fromkeys(device.model for device in devices))
    changed: Areas = {}
    carried: Areas = {}
    paced, hazards, damage = [], list[str](), list[str]()
    needs_yes = False
    owners = present or models_named_by(port)
    for parcel in (each.on_port_of(owners) for each in shipment.parcels):
        possible, receivers = parcel.possible(present), _receivers(parcel, present, shipment)
        for refusal in shipment.refusals(parcel, possible):
            raise refusal
        _check_slots(receivers, shipment.force)
        hazards += [harm(parcel, model) for model, m in possible.items() if is_hazard(m)][:1]
        damage += _missing_slots(parcel, receivers) if parcel.fitting and not hazards else ()
        paced.append(Paced(parcel.data, receivers, parcel.interval))
        for model, meaning in receivers.items():
            if effects_of(model, meaning):
                changed.setdefault(model, {}).update(dict.fromkeys(_changed(model, meaning)))
            if meaning.dump and (area := area_of(model, meaning.dump)):
                carried.setdefault(model, {})[area] = None
                needs_yes |= meaning.needs_yes and area.kind != "working"
            needs_yes |= meaning.needs_yes and bool(meaning.bank)
    warnings = shipment.warnings + shipment.refuse_damage(damage)
    keys = {area.key for areas in changed.values() for area in areas}
    doubts = [*abridged(hazards), *_doubts(shipment, present, keys), *warnings]
    stakes = Stakes(changed=changed, intervals=intervals(paced, gap))
    for device in devices:
        # A slot's dump that is not stored may still hide the slot from a read.
        if (model := device.model) in changed:
            areas = _to_keep(model, [*changed[model], *carried.get(model, ())])
            is_bank = any(area.kind == "slot" for area in areas)
            if is_bank and device.config.kind and device.config.kind.bank_replaces_working:
                areas = [*dict.fromkeys([*areas, model.working])]
            stakes.to_keep[device] = [area for area in areas if device.is_at_hand(area)]
    stakes.lines = [*shipment.notes, *doubts, *_consequences(changed, devices)]
    stakes.lines += dict.fromkeys(_about_kinds(shipment, changed, devices))
    stakes.lines += dict.fromkeys(
        a.survival for some in changed.values() for a in some if a.survival
    )
    if (seconds := sum(stakes.intervals)) > _LONG_SECONDS:
        stakes.lines.append(f"It takes {count(round(seconds / 60), 'minute')}.")
    stakes.question = "Send it?" if keys - {"working"} else "Send it all the same?" * bool(doubts)
    stakes.needs_consent = bool(warnings) or needs_yes
    if stakes.needs_consent and not stakes.question:
        stakes.question = "Send it?"
    return stakes
