"""What may be read and written. These need no device, so they can refuse before any is found."""

from knobdeck.presets.placing import in_words
from protocols.kit.areas import Area, Protection
from protocols.kit.errors import UsageError, an
from protocols.kit.model import Model


def _check_exists(model: Model, area: Area) -> None:
    if not area.writable:
        slots = in_words(model.slots)
        raise UsageError(
            f"The {model.name} has no working preset, only {slots}. "
            "Add --slot N; describe and diff take DEVICE:N."
        )


def check_readable(model: Model, area: Area, read_only: bool) -> None:
    _check_exists(model, area)
    if not area.readable and area.slot is not None:
        stand_in = " From power-on its working preset is a copy: use that."
        raise UsageError(
            f"The {model.name} cannot send its {area.label}.{stand_in * area.write_by_store}"
        )
    if not area.readable and area.kind == "globals":
        raise UsageError(f"The {area.label} of {an(model.name)} can be set, but not read.")
    if not area.readable:
        raise UsageError(
            f"The {area.label} of {an(model.name)} cannot be read. "
            "Use get or set with --slot, which work on a stored preset."
        )
    if area.read_by_recall and read_only:
        raise UsageError(
            f"Reading {area.label} would replace the working preset for a moment, "
            "and knobdeck is read-only."
        )


def check_settable(model: Model, area: Area, read_only: bool) -> None:
    """Single values can be set only where the rest can be read, there or in its stand-in."""
    if not model.kinds:
        check_readable(model, source_of(model, area), read_only)


def source_of(model: Model, area: Area) -> Area:
    """Where to read what a write to it would replace."""
    return model.working if area.write_by_store and not area.readable else area


def check_recallable(model: Model, slot: Area) -> None:
    if not slot.readable or not (model.working.writable or slot.selectable):
        raise UsageError(f"MIDI cannot make {an(model.name)} switch to {slot.label}.")


def check_changeable(model: Model, read_only: bool) -> None:
    if read_only:
        raise UsageError(f"{model.name} was not changed: knobdeck is read-only.")


def check_writable(model: Model, area: Area, read_only: bool, force: bool) -> None:
    check_changeable(model, read_only)
    _check_exists(model, area)
    what = f"{model.name} {area.described}"
    if area.protection is Protection.READ_ONLY:
        raise UsageError(f"{what} is read-only.")
    if area.protection is Protection.GUARDED and not force:
        raise UsageError(f"{what} is protected. Add --force to overwrite it.")
