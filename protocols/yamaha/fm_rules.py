"""The rules of an FM synth: what is said of a voice, what counts in it, and how it may vary."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain

from protocols.kit.describing.rules import Rule, Rules, Values
from protocols.kit.routing import Routing
from protocols.yamaha import fm_description as words
from protocols.yamaha.fm_voice import STAGES, FmVoice

FmRule = Callable[[FmVoice], Iterable[str]]
Spans = Mapping[str, tuple[float, float]]
"""By id or key, the part of its range that randomize heads for."""

_WEIGHTS = {
    "*": 0.25, "algorithm": 8, "transpose": 2, "*feedback": 2, "op?.level": 5, "op?.coarse": 2,
    "op?.mode": 1, "op?.fine": 0.5, "op?.rate1": 3, "op?.rate[234]": 1.5, "op?.level3": 2,
    "op?.level[12]": 1, "op?.velocity": 0.5, "pitch_eg.level?": 0.5, "lfo.pitch_depth": 2,
}  # fmt: skip
_OPERATOR: Spans = {
    "level1": (0.9, 1), "level2": (0.7, 1), "rate2": (0.3, 0.8), "rate3": (0.2, 0.55),
    "velocity": (0, 0.6), "rate_scaling": (0, 0.5), "left_depth": (0, 0.15),
    "right_depth": (0, 0.15),
}  # fmt: skip
_CARRIER: Spans = {"level": (0.85, 1), "rate1": (0.5, 1), "rate4": (0.45, 0.75)}
_MODULATOR: Spans = {"level": (0.45, 0.87), "rate1": (0.4, 1), "rate4": (0.3, 0.6)}
_HARMONICS = (1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 9, 14)
_LEFT_ALONE = "transpose pitch_eg.* op?.mode op?.coarse op?.fine op?.level4 op?.active"


def _unheard(voice: FmVoice) -> Iterator[str]:
    yield from (f"op{n}.*" for n in voice.operators if n not in voice.heard)
    for n in voice.heard:
        flat = [side for side in ("left", "right") if not voice.share(f"op{n}.{side}_depth")]
        yield from (f"op{n}.{side}_curve" for side in flat)
        yield f"op{n}.break_point" * (len(flat) == 2)
    yield "pitch_eg.rate?" * (not any(voice.shift(f"pitch_eg.level{n}") for n in STAGES))


def _targets(
    algorithms: Sequence[Routing], spans: Spans, operator: Spans, stay: str, values: Values
) -> Iterator[tuple[str, Sequence[int]]]:
    """The carriers stay carriers and keep their pitch; modulators move among the harmonics."""
    voice = FmVoice(values, algorithms)

    def within(some: Spans, prefix: str = "") -> Iterator[tuple[str, Sequence[int]]]:
        for key, (low, high) in some.items():
            raws = voice.scale(prefix + key).raws
            yield (
                prefix + key,
                raws[round(low * (len(raws) - 1)) : round(high * (len(raws) - 1)) + 1],
            )

    yield f"{_LEFT_ALONE} {stay}", ()
    yield from within(spans)
    for n in voice.operators:
        yield from within({**_OPERATOR, **operator}, f"op{n}.")
    yield "algorithm", voice.like_routings()
    for n in voice.operators:
        is_carrier, ratio = n in voice.routing.outputs, voice.ratio(n)
        yield from within(_CARRIER if is_carrier else _MODULATOR, f"op{n}.")
        if ratio and not is_carrier:
            yield f"op{n}.coarse", _HARMONICS
        elif is_carrier and ratio not in (0.5, 1, 2, 4):
            # Turning it up would bring in a pitch of its own.
            yield f"op{n}.level", ()


def fm_rules(
    algorithms: Sequence[Routing],
    *,
    level_span: float = 1,
    lfo: FmRule,
    last_line: Sequence[FmRule] = (),
    advice: Sequence[FmRule] = (),
    unheard: FmRule,
    spans: Spans,
    operator_spans: Spans,
    stay: str = "",
    weights: Mapping[str, float] | None = None,
) -> Rules:
    """What is given is the synth's own, and adds to what all have. Randomize leaves out `stay`."""

    def rules(*some: FmRule) -> list[Rule]:
        return [partial(_apply, rule, algorithms) for rule in some]

    return Rules(
        lines=[
            rules(words.structure),
            rules(
                partial(words.brightness, level_span),
                words.colour,
                words.tuning,
                words.transposition,
            ),
            rules(words.loudness, words.pitch_envelope),
            rules(words.velocity, lfo),
            rules(*last_line),
        ],
        advice=rules(words.silence, words.endless, words.off_pitch, *advice),
        covers="*",
        unheard=rules(lambda voice: chain(_unheard(voice), unheard(voice))),
        weights={**_WEIGHTS, **(weights or {})},
        discrete="algorithm transpose bend_range op?.coarse op?.fine pitch_eg.level?",
        together="algorithm feedback op*",
        targets=partial(_targets, algorithms, spans, operator_spans, stay),
    )


def _apply(rule: FmRule, algorithms: Sequence[Routing], values: Values) -> Iterable[str]:
    return rule(FmVoice(values, algorithms))
