"""What tests of every model derive from its declarations, so that none needs a line of its own."""

from knobdeck import MODELS, Protection, Scale


def free_slots(model):
    """Those that can be both read and written."""
    return [area for area in model.slots if area.readable and area.protection is Protection.NONE]


def ends_of(areas):
    """The first and the last of each kind."""
    first, last = ({area.kind: area for area in order} for order in (areas[::-1], areas))
    return [area for area in areas if area in (first[area.kind], last[area.kind])]


def editable_area(model):
    return model.working if model.working.readable else free_slots(model)[-1]


def plain_number(layout, least=2):
    """A parameter that is no mode and has none, if possible one that a preset has to itself."""
    modes = {p.when.parameter for p in layout if p.when}
    plain = [p for p in layout if isinstance(p.type, Scale) and p.is_fitted and not p.when]
    plain = [p for p in plain if not p.restates]
    return min(
        (p for p in plain if len(p.type.raws) >= least),
        key=lambda p: (p.is_global, p in modes, -len(p.type.numbers)),
    )


async def one_change(device, area=None):
    """Values for `set` that the area does not hold yet, and the slot to name."""
    area = area or editable_area(device.model)
    parameter = plain_number(area.layout)
    (held,) = (await device.get_raws(parameter.id, slot=area.slot)).values()
    other = next(raw for raw in parameter.type.raws if raw != held)
    return {parameter.id: parameter.type.export(other)}, area.slot


def lasting(plug, model):
    """The emulator's memory once it has saved, less a working preset that no one can read."""
    plug.emulator.finish_saving()
    held = plug.emulator.snapshot()
    return {
        name: data for name, data in held.items() if name != "working" or model.working.readable
    }


def _behaviour(model):
    slots = {(a.readable, a.selectable, a.read_by_recall, a.write_by_store) for a in model.slots}
    working = model.working.readable, model.working.writable, model.working.layout.bits
    return working, frozenset(slots), min(len(model.slots), 3), bool(model.timing.commit)


EVERY_MODEL = list(MODELS.values())
ONE_OF_EACH_KIND = list({_behaviour(model): model for model in EVERY_MODEL[::-1]}.values())
"""For what depends only on how a model's areas are reached."""


def name_of(model):
    return model.id
