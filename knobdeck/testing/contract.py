"""What every model must do. Nothing is skipped: what a device cannot do must be refused."""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from knobdeck.devices.device import Device
from knobdeck.devices.port_hints import bears_name
from knobdeck.devices.report import Status
from knobdeck.emulation.backend import EmulatedBackend, Plug
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.plugins.loading import check_declarations
from knobdeck.presets.modes import mended, with_raws
from knobdeck.presets.preset import Preset, export, new_preset
from knobdeck.studio.studio import Studio
from knobdeck.support.folders import Folders
from knobdeck.testing.clock import run_on_virtual_time
from knobdeck.transfers.backup import back_up, restore_unasked
from protocols.catalog import MODELS, find_model
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import UsageError
from protocols.kit.kinds import Kind
from protocols.kit.model import Model
from protocols.kit.parameters import Layout, Parameter, differing
from protocols.kit.values import Scale, Text, Value

Snapshot = dict[str, bytes]
_CHANNEL = 5


@dataclass
class _Unit:
    studio: Studio
    device: Device
    plug: Plug

    def snapshot(self) -> Snapshot:
        return self.plug.emulator.snapshot()

    def changed_since(self, before: Snapshot) -> set[str]:
        return {name for name, content in self.snapshot().items() if content != before[name]}

    @property
    def writable(self) -> list[Area]:
        return [
            a for a in self.device.model.slots if a.protection is Protection.NONE and a.readable
        ]

    async def change_one_value(self, area: Area, slot: int | str | None) -> Status:
        """To a value that `area` does not hold."""
        raws = (await self.device.read(area)).raws()
        parameter, scale = next((p, p.type) for p in raws if isinstance(p.type, Scale))
        other = next(raw for raw in scale.raws if raw != raws[parameter])
        return (await self.device.set({parameter.id: scale.export(other)}, slot=slot)).status


def most_able(model: Model) -> Kind | None:
    """The first of its kinds that answers the most."""
    return max(model.kinds, key=lambda kind: len(kind.answers), default=None)


@asynccontextmanager
async def _connected(model: Model, kind: Kind | None) -> AsyncIterator[_Unit]:
    backend = EmulatedBackend()
    plug = backend.plug(model.emulator(kind.id, _CHANNEL) if kind else model.emulator())
    with TemporaryDirectory() as name:
        async with Studio(backend, Folders(*[Path(name)] * 3), locks=False) as studio:
            if kind:
                ports = plug.input, plug.output
                device = await studio.add(kind.id, model.id, *ports, kind=kind.id, channel=_CHANNEL)
            else:
                device = await studio.connect(model.id)
            yield _Unit(studio, device, plug)


def _on_a_unit(check: Callable[[Any, _Unit], Awaitable[None]]) -> Callable[["Contract"], None]:
    async def run(contract: "Contract") -> None:
        model = find_model(contract.model_id)
        async with _connected(model, most_able(model)) as unit:
            await check(contract, unit)

    def test(self: "Contract") -> None:
        run_on_virtual_time(run(self))

    return test


async def _is_refused(work: Awaitable[object]) -> bool:
    try:
        await work
    except UsageError:
        return True
    return False


def _extremes(parameter: Parameter) -> list[Value]:
    if isinstance(scale := parameter.type, Text):
        return ["", "~" * scale.length]
    assert isinstance(scale, Scale)
    numbers = len(scale.numbers)
    ends = {scale.raws[0], scale.raws[-1], *scale.raws[max(0, numbers - 1) : numbers + 1]}
    return [scale.export(raw) for raw in sorted(ends)]


def _rounds_of_extremes(layout: Layout) -> Iterator[dict[Parameter, int]]:
    for restates in (False, True):
        yield from _rounds([parameter for parameter in layout if parameter.restates is restates])


def _rounds(layout: list[Parameter]) -> Iterator[dict[Parameter, int]]:
    """Every extreme of every parameter, as many at once as their modes allow.

    Neighbours start at different extremes, so that two that share a byte by mistake show.
    """
    due = {}
    for index, parameter in enumerate(layout):
        raws = [parameter.parse(value) for value in _extremes(parameter)]
        due[parameter] = raws[index % len(raws) :] + raws[: index % len(raws)]
    while due:
        chosen: dict[Parameter, int] = {}
        # The most dependent first, as they bind the modes.
        for parameter in sorted(due, key=lambda p: -len(p.conditions)):
            whens = parameter.conditions
            fits = all(chosen.get(w.parameter, w.raws[0]) in w.raws for w in whens)
            if fits and chosen.get(parameter, due[parameter][0]) in due[parameter]:
                chosen |= {w.parameter: chosen.get(w.parameter, w.raws[0]) for w in whens}
                due[parameter].remove(chosen.setdefault(parameter, due[parameter][0]))
        due = {parameter: raws for parameter, raws in due.items() if raws}
        yield {parameter: chosen[parameter] for parameter in layout if parameter in chosen}


class Contract:
    """Subclass it under a name that starts with Test, and set `model_id`.

    The emulator's memory must have a block named by each slot's number, and one called "working"
    if the device has a working copy.
    """

    model_id: str

    def test_declarations_are_sound(self) -> None:
        assert self.model_id in MODELS, MODELS.problems
        check_declarations(model := find_model(self.model_id))
        declared = set(model.parameters)
        for parameter in model.parameters:
            assert parameter.help, f"{parameter.id} has no help"
            for when in parameter.conditions:
                assert when.parameter in declared, f"{parameter.id} has a stray mode"
        for scale in {parameter.type for parameter in model.parameters}:
            for raw in getattr(scale, "raws", ()):
                assert scale.parse(scale.export(raw)) == raw == scale.parse(scale.show(raw))

    def test_it_identifies_itself_and_no_other_model(self) -> None:
        model = find_model(self.model_id)
        answers, ports = (emulator := model.emulator()).receive(model.probe), emulator.ports
        claiming = [
            entry.id
            for entry in MODELS.entries
            if any(map(entry.identify, answers))
            and (not entry.ports.name_decides or bears_name(entry, ports.outputs[ports.request]))
        ]
        assert claiming == [model.id] * (not model.kinds), claiming
        assert model.identify(model.probe) is None, "an echo passes for its answer"

    def test_each_kind_says_how_sure_it_is_and_spares_slots_of_which_there_is_no_copy(self) -> None:
        async def run(model: Model, kind: Kind) -> None:
            async with _connected(model, kind) as unit:
                device, slot, before = unit.device, model.slots[-1], unit.snapshot()
                preset = new_preset(model)
                for area in (model.working, slot):
                    sure = Status.VERIFIED if area.kind in kind.answers else Status.SENT
                    if area is slot and sure is Status.SENT:
                        assert await _is_refused(device.write(preset, slot)), kind.id
                        if "slot" not in kind.by_hand:
                            break
                        await back_up(device, unit.studio.folders.data / "backup")
                    assert (await device.write(preset, area)).status is sure, kind.id
                stored = {str(slot.slot)} if "slot" in (*kind.answers, *kind.by_hand) else set()
                assert unit.changed_since(before) == {"working", *stored}, kind.id

        for kind in (model := find_model(self.model_id)).kinds:
            run_on_virtual_time(run(model, kind))

    @_on_a_unit
    async def test_reading_is_whole_and_changes_nothing(self, unit: _Unit) -> None:
        before, areas = unit.snapshot(), unit.device.model.areas
        for area in {
            *{a.kind: a for a in areas}.values(),
            *{a.kind: a for a in areas[::-1]}.values(),
        }:
            if area.readable:
                assert (await unit.device.read(area)).is_whole, area.label
            else:
                assert await _is_refused(unit.device.read(area)), area.label
        assert not unit.changed_since(before)

    @_on_a_unit
    async def test_each_extreme_is_written_and_nothing_else_changes(self, unit: _Unit) -> None:
        device, model = unit.device, unit.device.model
        slot = None if model.working.readable else unit.writable[0].slot
        # A slot written by dump may also become the playing preset.
        copies = 2 if model.working.is_write_only else 1
        for area in filter(device.has, (model.preset_area(slot), model.globals)):
            image = await device.peek(area) if area.layout.parameters else {}
            for raws in _rounds_of_extremes(area.layout):
                before, values = unit.snapshot(), export(raws)
                raws = mended(area.layout, image, with_raws(image, raws)) | raws
                assert (await device.set(values, slot=slot)).status is Status.VERIFIED, values
                assert await device.get(*values, slot=slot) == values
                old, image = image, with_raws(image, raws)
                assert await device.peek(area) == image
                pairs = (zip(before[k], now, strict=False) for k, now in unit.snapshot().items())
                moved = sum(a != b for block in pairs for a, b in block)
                assert moved <= copies * len(differing(image, old)), f"{moved} bytes moved"

    @_on_a_unit
    async def test_the_first_and_last_slot_are_written_kept_and_recalled(self, unit: _Unit) -> None:
        working = unit.device.model.working
        for area in unit.writable[:1] + unit.writable[1:][-1:]:
            old, before = await unit.device.read(area), unit.snapshot()
            assert await unit.change_one_value(area, area.slot) is Status.VERIFIED
            disturbed = set() if working.readable else {"working"}
            assert unit.changed_since(before) - disturbed == {str(area.slot)}
            assert unit.studio.history.latest(limit=1)[0][0].preset == old
            if not (working.writable or area.selectable):
                assert await _is_refused(unit.device.recall(area))
                continue
            report = await unit.device.recall(area)
            assert report.status is (Status.VERIFIED if working.readable else Status.SENT)
            if working.writable:
                assert unit.snapshot()["working"] == unit.snapshot()[str(area.slot)]

    @_on_a_unit
    async def test_store_and_copy_move_every_byte(self, unit: _Unit) -> None:
        device = unit.device
        for first, last in zip(unit.writable[:1], unit.writable[1:][-1:], strict=False):
            if device.model.working.writable:
                await device.recall(first)
                await unit.change_one_value(first, None)
                working = unit.snapshot()["working"]
                assert (await device.store(last)).status is Status.VERIFIED
                assert unit.snapshot()[str(last.slot)] == working
            else:
                assert await _is_refused(device.store(last))
                await unit.change_one_value(first, first.slot)
            before = unit.snapshot()
            assert before[str(last.slot)] != before[str(first.slot)]
            assert (await device.copy(first, last)).status is Status.VERIFIED
            assert unit.snapshot()[str(last.slot)] == before[str(first.slot)]
            assert unit.changed_since(before) == {str(last.slot)}
        for area in [a for a in device.model.slots if a.write_by_store and not a.readable][:1]:
            old = await device.read()
            await unit.change_one_value(old.area, None)
            assert unit.studio.history.latest(limit=1)[0][0].preset == old
            assert (await device.store(area)).status is Status.SENT
            assert unit.snapshot()[str(area.slot)] == unit.snapshot()["working"]

    @_on_a_unit
    async def test_protected_and_missing_slots_are_refused_unsent(self, unit: _Unit) -> None:
        device, model, heard = unit.device, unit.device.model, list[bytes]()
        unit.plug.received.connect(heard.append)
        protected = [area.slot for area in model.slots if area.protection is not Protection.NONE]
        numbers = [area.slot for area in model.slots if isinstance(area.slot, int)] or [0]
        for slot in (*protected, min(numbers) - 1, max(numbers) + 1, "x"):
            assert await _is_refused(device.write(Preset(model, model.working, {}), slot)), slot
        assert not heard

    @_on_a_unit
    async def test_a_backup_restores_and_its_files_convert(self, unit: _Unit) -> None:
        device, folder = unit.device, unit.studio.folders.data / "backup"
        area = (unit.writable or [device.model.working])[-1]
        preset = await device.read(area)
        await back_up(device, folder)
        await unit.change_one_value(area, area.slot)
        plan, report = await restore_unasked(device, folder)
        is_seen = all(change.area.readable for change in plan.changes)
        assert report.status is (Status.VERIFIED if is_seen else Status.SENT)
        assert await device.read(area) == preset
        assert parse(render([preset], ".toml")).presets == [preset]
