"""Words for a reface DX voice, beyond those for any FM voice."""

from collections.abc import Iterator

from protocols.kit.describing.words import degree, listed
from protocols.yamaha import fm_description
from protocols.yamaha.fm_rules import fm_rules
from protocols.yamaha.fm_voice import FmVoice
from protocols.yamaha.reface.overview import ALGORITHMS

_EFFECTS = ("effect1", "effect2")


def _vibrato(voice: FmVoice) -> float:
    is_taken = any(voice.values[f"op{n}.pitch_mod"] for n in voice.heard)
    return is_taken * voice.share("lfo.pitch_depth") / 2


def _moved(voice: FmVoice) -> list[int]:
    return [n for n in voice.heard if voice.values[f"op{n}.amp_mod"]]


def _lfo(voice: FmVoice) -> Iterator[str]:
    yield fm_description.lfo(voice, _vibrato(voice), _moved(voice))


def _playing(voice: FmVoice) -> Iterator[str]:
    if voice.values["part_mode"]:
        yield "monophonic"
        yield degree(voice.values["portamento"], {8: "with a short glide", 48: "with glide"})


def _effects(voice: FmVoice) -> Iterator[str]:
    used = [f"{name}.type" for name in _EFFECTS if voice.values[f"{name}.type"]]
    names = [voice.values.shown(each).lower() for each in used]
    is_doubled = len(set(names)) < len(names)
    yield f"through {f'{names[0]} twice' if is_doubled else listed(names)}" * bool(names)


def _idle_lfo(voice: FmVoice) -> Iterator[str]:
    if voice.values["lfo.pitch_depth"] and voice.carriers and not _vibrato(voice):
        yield "the LFO has pitch depth, but no operator that is heard has LFO pitch on"


def _switched_off(voice: FmVoice) -> Iterator[str]:
    for n in voice.operators:
        if not voice.is_on(n) and voice.share(f"op{n}.level") > 0.5:
            yield f"operator {n} is turned up, but switched off"


def _unheard(voice: FmVoice) -> Iterator[str]:
    yield from (f"op{n}.feedback_type" for n in voice.heard if not voice.feedback(n))
    yield "lfo.*" * (not (_vibrato(voice) or _moved(voice)))
    idle = (name for name in _EFFECTS if not voice.values[f"{name}.type"])
    yield from (f"{name}.amount {name}.character" for name in idle)


RULES = fm_rules(
    ALGORITHMS,
    level_span=48 / 74,
    lfo=_lfo,
    last_line=[_playing, _effects],
    advice=[_switched_off, _idle_lfo],
    unheard=_unheard,
    spans={"lfo.speed": (0.3, 0.7), "lfo.delay": (0, 0.6), "lfo.pitch_depth": (0, 0.08)},
    operator_spans={"detune": (0.45, 0.56), "amp_mod": (0, 0.2), "feedback": (0, 0.45)},
    stay="part_mode portamento bend_range op?.pitch_mod op?.pitch_eg",
    weights={"effect?.type": 1, "part_mode": 2},
)
