"""Words for a DX7 voice, beyond those for any FM voice."""

from collections.abc import Iterator

from protocols.yamaha import fm_description
from protocols.yamaha.dx7.overview import ALGORITHMS
from protocols.yamaha.fm_rules import fm_rules
from protocols.yamaha.fm_voice import FmVoice


def _vibrato(voice: FmVoice) -> float:
    return voice.share("lfo.pitch_depth") * voice.share("lfo.pitch_sensitivity")


def _moved(voice: FmVoice) -> list[int]:
    return [
        n for n in voice.heard if voice.share("lfo.amp_depth") and voice.share(f"op{n}.amp_mod")
    ]


def _lfo(voice: FmVoice) -> Iterator[str]:
    yield fm_description.lfo(voice, _vibrato(voice), _moved(voice))


def _idle_lfo(voice: FmVoice) -> Iterator[str]:
    if voice.share("lfo.pitch_depth") > 0.1 and not _vibrato(voice):
        yield "the LFO has pitch depth, but pitch sensitivity is 0"
    if voice.share("lfo.amp_depth") > 0.1 and voice.carriers and not _moved(voice):
        yield "the LFO has amplitude depth, but no operator that is heard has any amp mod"


def _unheard(voice: FmVoice) -> Iterator[str]:
    yield "feedback" * (not all(n in voice.heard for n in voice.routing.loops[0]))
    yield "lfo.*" * (not (_vibrato(voice) or _moved(voice)))


RULES = fm_rules(
    ALGORITHMS,
    lfo=_lfo,
    advice=[_idle_lfo],
    unheard=_unheard,
    spans={
        "lfo.speed": (0.15, 0.45), "lfo.delay": (0, 0.6), "lfo.pitch_depth": (0, 0.08),
        "lfo.pitch_sensitivity": (0.15, 0.45), "lfo.amp_depth": (0, 0.3),
    },
    operator_spans={"detune": (0.3, 0.7), "amp_mod": (0, 0.35), "break_point": (0.25, 0.55)},
)  # fmt: skip
