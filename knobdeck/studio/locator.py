"""Decides where to look for a model: the config's ports, ports with its name, then DIN sockets."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from knobdeck.devices.connection import Found
from knobdeck.devices.device import Device
from knobdeck.devices.port_hints import check_not_anothers, named_ports, socket_ports
from knobdeck.midi.hub import Hub
from knobdeck.midi.limits import bridge_limit
from knobdeck.midi.names import fitting, resolve
from knobdeck.midi.ports import (
    PortIdentity,
    PortList,
    find,
    identity_of,
    joined,
    still_listed,
    without,
)
from knobdeck.sharing.custodies import Sharing
from knobdeck.sharing.custody import DeviceBusyError
from knobdeck.storage.config import Config, DeviceConfig
from knobdeck.studio.discovery import Search, Sweep
from knobdeck.studio.probing import PROBE_SECONDS
from knobdeck.studio.roster import Roster
from knobdeck.support.tasks import all_finished
from protocols.catalog import Entry
from protocols.kit.driver import Identity
from protocols.kit.errors import KnobdeckError, NoReplyError, UsageError
from protocols.kit.model import Model


class Problem(NamedTuple):
    """A device that ought to be there but cannot be used."""

    name: str
    model: Model
    ports: PortList
    error: KnobdeckError


class _Places(NamedTuple):
    entry: Entry
    configured: list[tuple[DeviceConfig, PortList]]
    named: PortList
    sockets: PortList


class Locator:
    def __init__(self, hub: Hub, roster: Roster, sharing: Sharing, config: Config) -> None:
        self.config = config
        self.refusals: dict[Entry, KnobdeckError] = {}
        """Why a socket that might have led to this model could not be tried."""
        self.echoing: set[PortIdentity] = set()
        self._problems: dict[str, Problem] = {}
        self._hub, self._roster, self._sharing = hub, roster, sharing

    @property
    def problems(self) -> list[Problem]:
        return [p for p in self._problems.values() if not any(without(p.ports, self._hub.ports))]

    async def search(
        self, entries: Sequence[Entry], among: PortList, *, usb_is_enough: bool = False
    ) -> None:
        """Looks only where one of `among` is involved."""
        allowed = without(self._hub.ports, self._barred())
        # Only if needed, as it takes every outside driver's port names, and so loads them.
        sockets = cache(lambda: socket_ports(still_listed(among, allowed)))
        plans = [self._plan(entry, among, allowed, sockets, usb_is_enough) for entry in entries]
        on_sockets = Sweep(self._hub, sum(all(plan.sockets) for plan in plans))
        sisters = Counter(plan.named for plan in plans if all(plan.named))
        on_usb = {ports: Sweep(self._hub, expected) for ports, expected in sisters.items()}
        await all_finished(
            self._visit(plan, on_usb.get(plan.named), on_sockets, usb_is_enough)
            for plan in plans
            if plan.configured or all(plan.named) or all(plan.sockets)
        )

    async def connect_by_hand(self, config: DeviceConfig) -> Device:
        entry, ports = config.entry, self._resolve(config)
        if device := self._online_at(config, ports):
            return device
        if config.kind:
            identity = Identity(kind=config.kind, channel=config.channel)
            given = Found(entry.model, next(iter(ports.inputs), ""), ports.outputs[0], identity)
            async with self._sharing.holding(entry.id):
                device = await self._roster.attach(given, config, proven=False)
            self._note_shared_inputs(entry)
            return device
        check_not_anothers(entry, ports.outputs[0])
        attached = []

        async def take(search: Search) -> None:
            self.echoing.update(map(identity_of, search.echoing))
            if search.refused:
                raise search.refused[0]
            if search.stranger and not (search.found or entry.ports.din):
                raise UsageError(
                    f"The device on {ports.outputs[0]!r} is no {entry.name}: it calls itself "
                    f"{search.stranger[5:-1][:7].hex(' ').upper()}."
                )
            # Some units ignore the probe. An answer to a real read is as good.
            unheard = Found(entry.model, ports.inputs[0], ports.outputs[0], Identity())
            found = next(iter(search.found), unheard)
            attached.append(await self._roster.attach(found, config, proven=bool(search.found)))

        async with self._sharing.holding(entry.id):
            await Sweep(self._hub).join(Search(entry, ports, take))
        return attached[0]

    def _note_shared_inputs(self, entry: Entry) -> None:
        """A dump does not say who sent it, and must not become another unit's copy."""
        units = self._roster.online(entry)
        heard = {(unit.config.kind, unit.config.channel, unit.output): unit.input for unit in units}
        for config, ports in self._configured(entry):
            heard[config.kind, config.channel, ports.outputs[0]] = next(iter(ports.inputs), "")
        for unit in (unit for unit in units if unit.input):
            sharing = [port for port in heard.values() if find(port, [unit.input])]
            unit.owner.shares_input = len(sharing) > 1

    def _online_at(self, config: DeviceConfig, ports: PortList) -> Device | None:
        """Units on other channels may share its cables."""
        units = [
            unit
            for unit in self._roster.online(config.entry)
            if (unit.config.kind, unit.config.channel) == (config.kind, config.channel)
        ]
        return next((unit for unit in units if not any(without(ports, unit.presence.routes))), None)

    def _plan(
        self,
        entry: Entry,
        among: PortList,
        allowed: PortList,
        list_sockets: Callable[[], PortList],
        usb_is_enough: bool,
    ) -> _Places:
        configured = self._configured(entry)
        taken = joined(self._roster.ports_of(entry), *(ports for _, ports in configured))
        named = without(still_listed(named_ports(entry, self._hub.ports), allowed), taken)
        # A device's input and its output may have appeared in different rounds.
        if without(named, among) == named:
            named = PortList()
        if entry.kinds:
            named = sockets = PortList()
        elif not entry.ports.din or (
            usb_is_enough and (named.outputs or self._roster.online(entry))
        ):
            sockets = PortList()
        else:
            sockets = list_sockets()
            self.refusals.pop(entry, None)
        due = [
            (config, ports)
            for config, ports in configured
            if without(ports, among) != ports and not self._online_at(config, ports)
        ]
        return _Places(entry, due, named, without(sockets, taken))

    async def _visit(
        self, places: _Places, on_usb: Sweep | None, on_sockets: Sweep, usb_is_enough: bool
    ) -> None:
        entry, configured, named, sockets = places
        try:
            # Even a probe can spoil another's operation: it comes between a dump and its store.
            async with self._sharing.holding(entry.id):
                for config, ports in configured:
                    try:
                        await self.connect_by_hand(config)
                        self._note(config.name, entry, ports, None)
                    except KnobdeckError as error:
                        self._note(config.name, entry, ports, error)
                if on_usb:
                    self._note_silence(await self._probe(on_usb, entry, named))
                if all(sockets) and not (usb_is_enough and self._roster.online(entry)):
                    for refusal in (await self._probe(on_sockets, entry, sockets)).refused[:1]:
                        self.refusals[entry] = refusal
        except DeviceBusyError as error:
            for config, ports in configured:
                self._note(config.name, entry, ports, error)
            if on_usb:
                self._note(entry.id, entry, named, error)
            elif all(sockets):
                self.refusals[entry] = error

    async def _probe(self, sweep: Sweep, entry: Entry, ports: PortList) -> Search:
        config = self.config.defaults_for(entry)

        async def take(search: Search) -> None:
            self.echoing.update(map(identity_of, search.echoing))
            # A unit's first route is the one that is used.
            for found in sorted(search.found, key=lambda each: bool(bridge_limit(each.output))):
                try:
                    await self._roster.attach(found, config)
                except KnobdeckError as error:
                    search.refused.append(error)

        seconds = max(PROBE_SECONDS, (config.timeout_ms or 0) / 1000)
        await sweep.join(search := Search(entry, ports, take, seconds))
        return search

    def _note_silence(self, search: Search) -> None:
        entry, ports = search.entry, search.ports
        silent = NoReplyError(
            f"{entry.name} does not answer on {ports.outputs[0]!r}. "
            "Replug it, or give its ports by hand (--in and --out).",
            only_echo=bool(search.echoing),
        )
        error = next(iter(search.refused), None if search.found else silent)
        self._note(entry.id, entry, ports, error)
        if error:
            self._hub.doubt_inputs(*without(ports, self._roster.ports_of(entry)).inputs)

    def _note(self, name: str, entry: Entry, ports: PortList, error: KnobdeckError | None) -> None:
        old = self._problems.pop(name, None)
        if error:
            self._problems[name] = Problem(name, entry.model, ports, error)
        if str(old.error if old else None) != str(error):
            self._roster.changed.emit(None)

    def _barred(self) -> PortList:
        def barred(names: Sequence[str]) -> tuple[str, ...]:
            api = self._hub.backend.api
            return tuple(n for p in self.config.no_probe for n in chain(*fitting(p, names, api)))

        return PortList(*map(barred, self._hub.ports))

    def _configured(self, entry: Entry) -> list[tuple[DeviceConfig, PortList]]:
        """The config's devices of this model, with their ports, where those are there."""
        present = []
        for config in self.config.devices.values():
            if config.entry is entry and config.output is not None:
                try:
                    present.append((config, ports := self._resolve(config)))
                    if self._online_at(config, ports):
                        self._note(config.name, entry, ports, None)
                except KnobdeckError as error:
                    self._note(config.name, entry, PortList(), error)
        return present

    def _resolve(self, config: DeviceConfig) -> PortList:
        ports, api = self._hub.ports, self._hub.backend.api
        return PortList(
            () if config.input is None else (resolve(config.input, ports.inputs, "input", api),),
            (resolve(config.output or "", ports.outputs, "output", api),),
        )
