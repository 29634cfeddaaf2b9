"""Restoring every device that a studio's backup has a folder for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from knobdeck.devices.device import Device
from knobdeck.devices.report import Report
from knobdeck.studio.studio import Studio
from knobdeck.support.signals import OnProgress, unreported
from knobdeck.support.whole_files import as_path
from knobdeck.transfers.backup import COMPARING, RestorePlan, plan_restore, restore
from knobdeck.transfers.backup_folder import names_backed_up
from knobdeck.transfers.together import on_each
from protocols.kit.errors import DeviceError, FileError, KnobdeckError, UsageError, require
from protocols.kit.records import record


@record()
class DeviceRestore:
    name: str
    device: Device | None = None
    plan: RestorePlan | None = None
    report: Report | None = None
    error: KnobdeckError | None = None


def devices_in(folder: Path) -> list[str]:
    if names := sorted(names_backed_up(folder)):
        return names
    raise FileError(
        f"{folder} has no device's backup in a folder of its own. "
        "For a single backup: knobdeck restore DEVICE DIR"
    )


def _missing(studio: Studio, name: str) -> KnobdeckError:
    troubles = (problem.error for problem in studio.problems if problem.name == name)
    return next(troubles, DeviceError("No device of that name was found."))


async def plan_restore_all(
    studio: Studio, folder: Path | str, *, force: bool = False, progress: OnProgress = unreported
) -> list[DeviceRestore]:
    """One for each device's folder, with a plan or an error. The devices stay as they are."""
    require(studio, Studio, "The studio")
    names = devices_in(path := as_path(folder))
    online = [d for d in studio.devices if d.online] if studio.has_scanned else await studio.scan()
    found = {device.name: device for device in online if device.name in names}
    plans = await on_each(
        list(found.values()),
        lambda device: plan_restore(device, path / device.name, force=force),
        COMPARING,
        progress,
    )

    def planned(name: str) -> DeviceRestore:
        device = found.get(name)
        plan = plans[device] if device else _missing(studio, name)
        if isinstance(plan, KnobdeckError):
            return DeviceRestore(name, device, error=plan)
        return DeviceRestore(name, device, plan)

    return [*map(planned, names)]


async def restore_all(
    planned: Sequence[DeviceRestore], progress: OnProgress = unreported
) -> list[DeviceRestore]:
    """The same with their reports. A write that did not verify is an error too."""
    if not isinstance(planned, Sequence) or not all(type(p) is DeviceRestore for p in planned):
        raise UsageError("restore_all needs the list that plan_restore_all gives.")
    plans = {each.device: each.plan for each in planned if each.device and each.plan}
    reports = await on_each(list(plans), lambda d: restore(d, plans[d]), "Writing", progress)

    def ended(each: DeviceRestore) -> DeviceRestore:
        report = reports.get(each.device) if each.device else None
        if not isinstance(report, Report):
            return replace(each, error=report or each.error)
        try:
            report.raise_if_failed()
        except KnobdeckError as error:
            return replace(each, report=report, error=error)
        return replace(each, report=report, error=None)

    return [*map(ended, planned)]
