"""Presets for tests, made without a device."""

from knobdeck import Preset, Scale, find_model
from knobdeck.presets.preset import new_preset
from protocols.kit.values import Text


def made(model_id, slot=None, **values):
    """A whole preset with default values. Write ids with __ for the dot."""
    model = find_model(model_id)
    layout = model.working.layout
    image = dict.fromkeys(sorted(layout.required), 0) | new_preset(model).image
    for name, value in values.items():
        parameter = layout.by_id[name.replace("__", ".")]
        parameter.field.write(image, parameter.parse(value))
    return Preset(model, model.working if slot is None else model.area("slot", slot), image)


def give_listed_values(layout, image, random):
    """Each parameter that the image holds gets a value of its list; those that apply come last."""
    held = [p for p in layout if all(at in image for at in p.field.addresses)]
    for only_if_it_applies in (False, True):
        for parameter in sorted(held, key=lambda p: len(p.conditions)):
            if not only_if_it_applies or (parameter.when and parameter.applies(image)):
                parameter.field.write(image, _listed_raw(parameter, random))


def _listed_raw(parameter, random):
    if isinstance(kind := parameter.type, Scale):
        return random.choice(kind.raws)
    assert isinstance(kind, Text)
    letters = random.choices([*map(chr, range(32, 127))], k=random.randint(0, kind.length))
    return parameter.parse("".join(letters).strip())


def random_preset(model, area, random, listed=False):
    """Arbitrary bytes everywhere; with `listed`, every parameter holds a value of its list."""
    image = {at: random.getrandbits(area.layout.bits) for at in sorted(area.layout.required)}
    image |= area.layout.marks
    if listed:
        give_listed_values(area.layout, image, random)
    return Preset(model, area, area.layout.tidy(image | dict.fromkeys(area.layout.spare, 0)))
