"""Words for an FM voice. Nothing is rendered, so degrees are knob positions."""

import math
from collections.abc import Iterator

from protocols.kit.describing.words import amount, degree, listed, spans
from protocols.yamaha.fm_voice import STAGES, FmVoice

_BRIGHTNESS = {
    0: "nearly pure",
    55: "mellow",
    78: "fairly bright",
    90: "bright",
    104: "very bright",
}
_FAINT, _SHAPING, _SLIGHT_VIBRATO = 0.5, 0.3, 0.04


def _percent(share: float) -> int:
    return max(0, round(100 * share))


def _operators(numbers: list[int], one: str = "", many: str = "") -> str:
    return f"operators {spans(numbers)}{many}" if numbers[1:] else f"operator {numbers[0]}{one}"


def structure(voice: FmVoice) -> Iterator[str]:
    def role(name: str, numbers: list[int]) -> str:
        tunings = [voice.frequency(n) for n in numbers]
        at = tunings[0] if len(set(tunings)) == 1 else listed(tunings)
        return f"{name}{'s' * (len(numbers) > 1)} {spans(numbers)} at {at}"

    roles = (("carrier", voice.carriers), ("modulator", voice.modulators))
    heard = "; ".join(role(name, numbers) for name, numbers in roles if numbers)
    yield f"algorithm {voice.values['algorithm']}: {heard or 'nothing is heard'}"


def tuning(voice: FmVoice) -> Iterator[str]:
    if shifts := [voice.shift(f"op{n}.detune") for n in voice.carriers]:
        yield degree(_percent(max(shifts) - min(shifts)), {5: "slightly detuned", 60: "detuned"})


def transposition(voice: FmVoice) -> Iterator[str]:
    if semitones := voice.values["transpose"]:
        size = (
            amount(semitones, "semitone") if semitones % 12 else amount(semitones // 12, "octave")
        )
        yield f"shifted {size}"


def _nearest(voice: FmVoice) -> list[int]:
    """The modulators that feed a carrier."""
    return [
        n for n in voice.modulators if any((n, c) in voice.routing.edges for c in voice.carriers)
    ]


def _edge(voice: FmVoice, n: int) -> float:
    """How many overtones a modulator gives: more for a high ratio, and for being fed itself."""
    fed = [voice.strength(s) for s in voice.routing.sources(n) if s in voice.heard]
    drive = max(0, max([*fed, voice.feedback(n)]) - _FAINT)
    return voice.strength(n) + 0.03 * math.log2(voice.ratio(n) or 1) + 0.2 * drive


def _fed_back(voice: FmVoice) -> list[int]:
    """The carriers that their own feedback makes into another wave."""
    return [
        n for n in voice.carriers if voice.feedback(n) > _SHAPING and voice.strength(n) > _FAINT
    ]


def brightness(level_span: float, voice: FmVoice) -> Iterator[str]:
    """`level_span` is the reach of its levels in decibels, as a part of the DX7's."""
    if not (nearest := _nearest(voice)):
        if voice.carriers and not any(map(voice.feedback, voice.carriers)):
            yield "plain sine waves" if voice.carriers[1:] else "a plain sine wave"
        elif voice.carriers and not _fed_back(voice):
            yield _BRIGHTNESS[0]
        return
    main = max(nearest, key=lambda n: _edge(voice, n))
    word = degree(_percent(1 - (1 - _edge(voice, main)) * level_span), _BRIGHTNESS)
    rate, first, start = (voice.share(f"op{main}.{key}") for key in ("rate1", "level1", "level4"))
    if word == _BRIGHTNESS[0]:
        yield word * (not _fed_back(voice))
    elif rate < 0.45 and first - start > 0.3:
        yield f"slowly grows {word}"
    else:
        is_falling = voice.peak(main) - voice.share(f"op{main}.level3") > 0.25
        yield f"{word} at first, then duller" if is_falling else word


def _is_metallic(ratio: float) -> bool:
    """Low halves only sound an octave down; from 3.5 on they ring like bells."""
    step = 0.5 if ratio < 3 else 1
    return abs(ratio - step * round(ratio / step)) > 0.06 * max(1, ratio / 4)


def colour(voice: FmVoice) -> Iterator[str]:
    if fed := _fed_back(voice):
        kind = f"op{max(fed, key=voice.feedback)}.feedback_type"
        is_square = voice.values.has(kind) and voice.values[kind]
        yield "hollow like a square wave" if is_square else "buzzy like a sawtooth"
    strong = [n for n in voice.modulators if voice.strength(n) > _FAINT]
    if any((ratio := voice.ratio(n)) and _is_metallic(ratio) for n in strong):
        yield "with metallic overtones"
    # Both must be high: feedback is taken after the operator's level.
    drive = max((voice.feedback(n) + 2 * voice.strength(n) - 2 for n in strong), default=0)
    yield degree(_percent(drive), {40: "sharpened by feedback", 92: "rough with feedback"})


def loudness(voice: FmVoice) -> Iterator[str]:
    """Of the loudest carrier."""
    if not voice.carriers:
        return
    n = max(voice.carriers, key=voice.strength)
    rates, levels = ([voice.share(f"op{n}.{k}{s}") for s in STAGES] for k in ("rate", "level"))
    peak = max(levels[:3])
    top = next(stage for stage, level in enumerate(levels) if level >= peak - 0.1)
    yield degree(
        _percent(min(rates[: top + 1])), {0: "slow swell", 40: "soft attack", 60: "sharp attack"}
    )
    if levels[2] < 0.3:
        # The stage that takes it below half decides how long it is heard.
        fall = rates[1] if levels[1] < _FAINT and not top else rates[2]
        yield degree(_percent(fall), {0: "fades slowly", 35: "dies away", 55: "dies away at once"})
    else:
        yield "falls to a lower level" if peak - levels[2] > 0.2 else "sustains while held"
    if levels[3] < _FAINT and (levels[2] >= 0.3 or rates[3] < rates[2] + 0.1):
        yield degree(_percent(rates[3]), {0: "with a long release", 38: "with a release", 52: ""})


def pitch_envelope(voice: FmVoice) -> Iterator[str]:
    followers = (voice.values.of(f"op{n}") for n in voice.heard)
    if any(not own.has("pitch_eg") or own["pitch_eg"] for own in followers):
        levels = [voice.shift(f"pitch_eg.level{stage}") for stage in STAGES]
        reach = _percent(max(levels) - min(levels))
        yield degree(reach, {1: "the pitch bends a little", 12: "the pitch sweeps"})


def velocity(voice: FmVoice) -> Iterator[str]:
    def follows(numbers: list[int]) -> bool:
        return any(voice.share(f"op{n}.velocity") > 0.1 for n in numbers)

    effects = ["louder"] * follows(voice.carriers) + ["brighter"] * follows(voice.modulators)
    if voice.carriers:
        yield f"{listed(effects)} when played harder" if effects else "velocity changes nothing"


def lfo(voice: FmVoice, vibrato: float, moved: list[int]) -> str:
    """`vibrato` is its depth, from 0 to 1, and `moved` are the operators whose level it moves."""
    effects = ["vibrato" if vibrato > _SLIGHT_VIBRATO else "slight vibrato"] * (vibrato > 0)
    effects += ["tremolo"] * any(n in moved for n in voice.carriers)
    effects += ["wah"] * any(n in moved for n in voice.modulators)
    if not effects:
        return ""
    late = ", after a delay" * (voice.share("lfo.delay") > 0.2)
    return f"{listed(effects)} from the {voice.values.shown('lfo.wave').lower()} LFO{late}"


def silence(voice: FmVoice) -> Iterator[str]:
    outputs = list(voice.routing.outputs)
    if not voice.carriers:
        which = _operators(outputs, ", the only carrier, is", ", the carriers, are all")
        yield f"{which} silent, so nothing is heard"
    elif idle := [n for n in voice.sounding if n not in voice.heard and voice.strength(n) > _FAINT]:
        yield f"{_operators(idle, ' is', ' are')} turned up, but modulating only what is silent"


def endless(voice: FmVoice) -> Iterator[str]:
    ends = {n: voice.share(f"op{n}.level") + voice.share(f"op{n}.level4") for n in voice.carriers}
    if droning := [n for n, end in ends.items() if end - 1 > 0.3]:
        yield f"level 4 of {_operators(droning)} is up, so notes never stop"


def off_pitch(voice: FmVoice) -> Iterator[str]:
    if voice.carriers and all(voice.ratio(n) is None for n in voice.heard):
        yield "every operator that is heard has a fixed frequency, so all keys sound the same pitch"
    levels = {voice.shift(f"pitch_eg.level{stage}") for stage in STAGES}
    if len(levels) == 1 and any(levels):
        yield "the pitch envelope is flat but off centre, so it only puts the voice off pitch"
