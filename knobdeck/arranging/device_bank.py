"""Arranges a device's slots, so that no interruption loses a preset or shuffles twice."""

import asyncio
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from knobdeck.arranging.plan import ArrangementPlan, Source, Step, Tell, steps_towards
from knobdeck.devices.device import Device
from knobdeck.devices.memory import Plan
from knobdeck.devices.report import Report, Status
from knobdeck.presets.preset import Preset
from knobdeck.storage.journal import Sides
from knobdeck.support.text import count, first_few
from protocols.kit.areas import Area
from protocols.kit.errors import UsageError
from protocols.kit.parameters import differing

_REASON = "arranging"


def _digest(sources: Mapping[Area, Source]) -> str:
    def content(of: Area | Preset) -> object:
        if isinstance(of, Area):
            return of.key
        return sorted(of.image.items()), sorted((p.id, raw) for p, raw in of.loose.items())

    asked = [(area.key, content(each.content), each.name) for area, each in sources.items()]
    return hashlib.sha256(ascii(asked).encode()).hexdigest()[:16]


def _sources(presets: Sequence[Preset], origin: str = "") -> dict[Area, Source]:
    return {p.area: Source(p, origin or p.info.get("from", "")) for p in presets}


def _strangers(sides: Sides, plan: ArrangementPlan) -> list[str]:
    """The slots that hold neither side of it, nor a mix of the two, as a torn write would."""
    return [
        step.area.label
        for step, old, new in zip(plan.steps, sides.before, sides.after, strict=True)
        if step.held
        and differing(step.held.image, old.image) & differing(step.held.image, new.image)
    ]


class DeviceBank:
    def __init__(self, device: Device, force: bool = False, *, needs_copy: bool = False) -> None:
        """With `needs_copy`, not even `force` sends a bank over slots that are not known."""
        self._force, self._may_lose_all = force, force and not needs_copy
        self.model, self.slots, self._device = device.model, device.model.slots, device

    async def plan(self, sources: Mapping[Area, Source]) -> ArrangementPlan:
        """The request that was cut short is finished from its journal; any other has to wait."""
        async with self._device.operation():
            if (unfinished := self._device.journal.read()) is None:
                return await self._plan(sources, _digest(sources))
            if unfinished.request != _digest(sources):
                raise UsageError(self._device.journal.advice)
            return await self._resume(unfinished, take_back=False)

    async def plan_unfinished(self, *, take_back: bool = False) -> ArrangementPlan | None:
        async with self._device.operation():
            unfinished = self._device.journal.read()
            return unfinished and await self._resume(unfinished, take_back)

    async def plan_undo(self) -> ArrangementPlan | None:
        """Takes back the arrangement that was cut short, or else the last one."""
        async with self._device.operation():
            unfinished, last = self._device.journal.read(), self._device.journal.read_last()
            sources = _sources(last.before, "as it was") if last else {}
            if unfinished:
                is_this_undo = unfinished.request == _digest(sources)
                return await self._resume(unfinished, take_back=not is_this_undo)
            if last is None:
                return None
            plan = await self._plan(sources, _digest(sources))
            self._check_fit(last, plan, "The last arrangement")
            return plan

    async def give_up(self) -> bool:
        """Leaves the slots as they are. Both sides of the arrangement go to the history."""
        device = self._device
        device.check_changeable()
        async with device.operation() as memory:
            if unfinished := device.journal.read():
                for preset in unfinished.before + unfinished.after:
                    await memory.keep(preset.area, preset.image, "an arrangement was given up")
                device.journal.end(is_finished=False)
        return unfinished is not None

    async def _resume(self, unfinished: Sides, take_back: bool) -> ArrangementPlan:
        if take_back:
            sources = _sources(unfinished.before, "as it was")
        else:
            sources = _sources(unfinished.after)
        plan = await self._plan(sources, unfinished.request)
        self._check_fit(unfinished, plan, "The arrangement that was cut short")
        verb = "takes back" if take_back else "finishes"
        plan.notes.insert(0, f"This {verb} the arrangement that was cut short.")
        return replace(plan, is_unfinished=True, began_with=[] if take_back else unfinished.before)

    def _check_fit(self, sides: Sides, plan: ArrangementPlan, called: str) -> None:
        if strange := _strangers(sides, plan):
            doubt = (
                f"{called} began on {sides.device}, and did not leave {first_few(strange)} like "
                f"this. Is this another {self.model.name}, or has it been stored to since?"
            )
            if not self._force:
                raise UsageError(f"{doubt} --force writes all the same.")
            plan.notes.insert(0, doubt)

    async def _plan(self, sources: Mapping[Area, Source], request: str) -> ArrangementPlan:
        origins = [each.content for each in sources.values() if isinstance(each.content, Area)]
        areas = list(dict.fromkeys([*sources, *origins]))
        plan = ArrangementPlan([], self._write, request)
        async with self._device.change(force=self._may_lose_all) as memory:
            for origin in (each for each in origins[:1] if not self._device.is_verified(each)):
                # Not even by force is a blank moved in place of a preset.
                await memory.read_whole(origin)
            held = {preset.area: preset for preset in await self._device.read_many(areas)}
            plan.notes += memory.remarks_on(sources, self._may_lose_all)
            for step in steps_towards(sources, held):
                before = held[step.area].image
                write = memory.plan(step.area, before, before | step.wanted.image)
                wanted = Preset(self.model, step.area, before | write.wanted)
                plan.steps.append(Step(step.held, wanted, step.origin))
                if write.withheld:
                    left = count(len(write.withheld), "byte")
                    plan.notes.append(f"{step.area.label} keeps {left} that is never written.")
        plan.is_from_a_copy = not all(map(self._device.is_verified, sources))
        if plan.due and not plan.changes:
            plan.notes.insert(0, "The copy has this already, but proves nothing; sent to be sure.")
        if plan.changes and self.model.working.is_write_only:
            plan.notes.append(f"The {self.model.name} may then play the last slot written.")
        return plan

    async def _write(self, plan: ArrangementPlan, tell: Tell) -> Report:
        device, journal = self._device, self._device.journal
        seen = {step.area: step.held.image for step in plan.steps if step.held}

        async def begin(writes: Sequence[Plan]) -> None:
            if journal.path.exists() and not plan.is_unfinished:
                raise UsageError(self._device.journal.advice)
            if moved := [each.area for each in writes if each.before != seen[each.area]]:
                raise UsageError(
                    f"{moved[0].label} has changed since the plan was made. Nothing was written."
                )
            if plan.changes and not plan.is_unfinished:
                before = [step.held for step in plan.changes if step.held]
                after = [replace(s.wanted, info={"from": s.origin}) for s in plan.changes]
                await asyncio.to_thread(journal.begin, plan.request, before, after)

        targets = [(step.wanted, step.area) for step in plan.steps]
        async with device.operation():
            report = await device.write_many(
                targets, force=True, reason=_REASON, seen=seen, checked=begin
            )
            # A process that is killed before it has told will be run again.
            tell(report)
            if report.status is not Status.FAILED:
                journal.end(is_finished=bool(plan.began_with) or not plan.is_unfinished)
        return report
