"""A MIDI message in words, with parameter names where we know them."""

from knobdeck.files.meanings import fits, reading_of
from protocols.catalog import MODELS
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Dump, Meaning
from protocols.kit.finding import IDENTITY_REQUEST
from protocols.kit.model import Model
from protocols.kit.parameters import Field, Parameter
from protocols.kit.values import note_name

_MOST_NAMED = 3


def describe(message: bytes, model: Model | None = None) -> str:
    """`model` is the one that is known to be on the port."""
    if message[0] != 0xF0:
        return _short_message(message, model)
    if message == IDENTITY_REQUEST:
        return "identity request"
    doubtful = []
    for entry in MODELS.preferring(model):
        if message == entry.probe:
            return f"{entry.name}: identity request"
        if identity := entry.identify(message):
            firmware = f", firmware {identity.firmware}" if identity.firmware else ""
            return f"{entry.name}: identity{firmware}"
        if not entry.may_read(message):
            continue
        reading = reading_of(each := entry.model, message)
        if isinstance(reading, FileError):
            words = str(reading)
        elif reading and not (reading.dump and reading.dump.anonymous and each is not model):
            content = _dump(each, reading.dump) if reading.dump else "command"
            words = f"{each.name}: {reading.text or content}"
        else:
            continue
        # On a port whose device is not known, a sister model may make better sense of it.
        if each is model or (isinstance(reading, Meaning) and fits(each, reading)):
            return words
        doubtful.append(words)
    return next(iter(doubtful), f"SysEx, {len(message)} bytes")


def _dump(model: Model, dump: Dump) -> str:
    try:
        area = model.area(dump.kind, dump.slot)
    except UsageError as error:
        return str(error)
    if dump.image is None:
        return f"store in {area.label}"
    found: dict[Field, list[Parameter]] = {}
    for parameter in area.layout:
        if parameter.field.address in dump.image and parameter.field.read(dump.image) is not None:
            mode = parameter.when and parameter.when.parameter.raw(dump.image)
            if mode is None or parameter.applies(dump.image):
                found.setdefault(parameter.field, []).append(parameter)
    values = []
    for where, (first, *others) in list(found.items())[:_MOST_NAMED]:
        raw = where.read(dump.image) or 0
        # Without the control's mode, it may be any of several.
        names = "/".join([first.id, *(other.id.rpartition(".")[2] for other in others)])
        values.append(f"{names}={raw if others else first.type.show(raw)}")
    more = f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    place = "" if area.slot is None and values else f"{area.label} "
    return place + (" ".join(values) + more or f"({len(dump.image)} bytes)")


def _short_message(message: bytes, model: Model | None) -> str:
    import mido

    parsed = mido.Message.from_bytes(message)
    where = f"channel {parsed.channel + 1}: " if hasattr(parsed, "channel") else ""
    if parsed.type == "control_change":
        named = (p.id for p in (model.parameters if model else ()) if p.cc == parsed.control)
        return f"{where}CC {parsed.control} = {parsed.value} {next(named, '')}".rstrip()
    kind = parsed.type.replace("_", " ")
    if hasattr(parsed, "note"):
        return f"{where}{kind} {note_name(parsed.note)} ({parsed.note}), {message[2]}"
    values = (
        str(value) for key, value in parsed.dict().items() if key not in ("type", "time", "channel")
    )
    return " ".join([where + kind, *values])
