"""Made-up programs for the emulator. Each model takes those of their values that it has."""

from functools import cache
from random import Random

from protocols.kit.values import Value
from protocols.korg.logue.synth import Logue

_MOODS = ("Amber", "Glass", "Night", "Rusty", "Paper", "Tidal", "Lazy", "Neon")
_ROLES: dict[str, dict[str, Value]] = {
    "Brass": {
        "vco1.shape": 180, "vco2.pitch": 540, "mixer.vco1": 900, "mixer.vco2": 820,
        "vco2.shape": 310, "filter.cutoff": 430, "filter.resonance": 520, "filter.eg_int": 810,
        "eg.int": 810, "filter.key_track": "50%", "amp_eg.attack": 310, "amp_eg.decay": 640,
        "amp_eg.sustain": 620, "amp_eg.release": 560, "eg.attack": 380, "eg.decay": 660,
        "eg.sustain": 300, "eg.release": 500, "eg.type": "A/G/D", "lfo.rate": 560,
        "mod.on": True, "reverb.on": True, "voice.mode": "Unison", "voice.depth": 245,
        "delay.routing": "Post filter", "delay.time": 690, "mixer.noise": 90,
    },
    "Bass": {
        "vco1.wave": "Square", "vco2.octave": "16'", "mixer.vco2": 700, "filter.cutoff": 300,
        "filter.resonance": 640, "filter.eg_int": 850, "eg.int": 850, "eg.decay": 380,
        "drive": 420, "filter.drive": "50%", "octave": -1, "slide_time": 30,
    },
    "Pad": {
        "vco1.wave": "Square", "vco1.shape": 400, "vco2.pitch": 486, "mixer.vco2": 900,
        "filter.cutoff": 560, "amp_eg.attack": 700, "amp_eg.release": 760, "eg.type": "A/G/D",
        "eg.attack": 640, "eg.decay": 700, "lfo.target": "Shape", "lfo.int": 680, "lfo.rate": 300,
        "reverb.on": True, "multi.type": "VPM", "multi.vpm": "Air1", "mixer.multi": 400,
    },
    "Bell": {
        "vco1.wave": "Triangle", "vco2.wave": "Triangle", "vco2.octave": "4'", "vco2.ring": True,
        "vco2.sync_ring": "Ring", "vco2.pitch": "+700 ct", "mixer.vco2": 800, "filter.cutoff": 780,
        "amp_eg.sustain": 0, "amp_eg.decay": 720, "amp_eg.release": 700, "eg.type": "A/D",
        "eg.decay": 700, "delay.routing": "Post filter", "delay.on": True, "delay.time": 700,
    },
}  # fmt: skip
_RIFF = (0, None, 0, 12, None, 0, 10, None, 0, None, 7, 0, None, 3, 5, 7)


def _riff(root: int) -> dict[str, Value]:
    values: dict[str, Value] = {"motion1.on": True, "motion1.target": "Cutoff"}
    for step, interval in enumerate(_RIFF, 1):
        own: dict[str, Value] = {"motion": True, "motion1": True}
        own |= {f"motion1{point}": 70 + 8 * step for point in "abcde"}
        if interval is not None:
            own |= {"on": True, "switch": True, "note": root + interval, "trigger": True}
            own |= {"velocity": 110 if step % 4 == 1 else 84, "gate": 36, "slide": interval > 9}
        values |= {f"step{step}.{key}": value for key, value in own.items()}
    return values


def _program(synth: Logue, values: dict[str, Value]) -> bytes:
    layout = synth.program
    image = layout.build({key: value for key, value in values.items() if key in layout.by_id})
    if synth.is_xd:
        image |= dict(enumerate(b"SQ\xff\xff", 160))
    return bytes(image.values())


@cache
def programs(synth: Logue) -> list[bytes]:
    """One for each slot. Most are unused."""
    made = []
    for index in range(len(_MOODS) * len(_ROLES)):
        role, values = list(_ROLES.items())[index % len(_ROLES)]
        dice, mood = Random(index), _MOODS[(index + index // len(_MOODS)) % len(_MOODS)]
        own = values | {"name": f"{mood} {role}"}
        if index >= len(_ROLES):
            own |= {"filter.cutoff": dice.randrange(260, 820), "vco1.shape": dice.randrange(700)}
            own |= {"filter.resonance": dice.randrange(700), "eg.decay": dice.randrange(300, 800)}
        riff = _riff(48 + dice.randrange(6)) if role in ("Brass", "Bass") else {}
        made.append(_program(synth, own | riff))
    return made + [_program(synth, {})] * (synth.programs - len(made))
