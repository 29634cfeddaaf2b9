"""Made-up patches for the emulator."""

from random import Random

from protocols.se02.parameters import PATCH
from protocols.values import Value

_MOODS = (
    "Deep", "Glass", "Rubber", "Velvet", "Rusty", "Hollow", "Neon", "Paper",
    "Amber", "Frozen", "Lazy", "Copper", "Misty", "Sour", "Tidal", "Wooden",
)  # fmt: skip
_ROLES: dict[str, dict[str, Value]] = {
    "Bass": {"osc1.range": "32'", "osc2.range": "16'", "filter.contour": 120, "filter.decay": 90},
    "Lead": {"glide.time": 40, "glide.type": "Exp", "delay.amount": 70, "delay.time": 110},
    "Pluck": {"amp.sustain": 0, "amp.decay": 95, "filter.contour": 170, "filter.decay": 60},
    "Drone": {"amp.attack": 140, "lfo.to_filter": 60, "lfo.rate": 35, "mixer.osc3": 180},
}
_KNOBS = ("filter.cutoff", "filter.emphasis", "filter.sustain", "mixer.osc2", "delay.regen")
_INIT = PATCH.build()


def patch(index: int | None) -> bytearray:
    """The same sound for the same index; None gives an unused slot."""
    values: dict[str, Value] = {"name": "-" * 16}
    if index is not None:
        random, role = Random(index), list(_ROLES)[index % 4]
        mood, edition = _MOODS[(index + index // 16) % 16], index // 64
        values = {"name": f"{mood} {role} {edition + 1}" if edition else f"{mood} {role}"}
        values |= _ROLES[role] | {knob: random.randrange(30, 190) for knob in _KNOBS}
        values["osc1.waveform"] = random.choice(["Saw", "Square", "Wide pulse"])
    image = dict(_INIT)
    for name, value in values.items():
        PATCH.by_id[name].field.write(image, PATCH.by_id[name].parse(value))
    return bytearray(image.values())
