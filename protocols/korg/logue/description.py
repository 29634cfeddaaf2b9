"""Words for a program of any of the three. No source gives times, so degrees are knob positions."""

from collections.abc import Iterator, Sequence

from protocols.kit.describing.rules import Rules, Values
from protocols.kit.describing.words import amount, degree, listed
from protocols.korg.logue.scales import CENTRE, STEPS, cents
from protocols.korg.logue.sequence import LANES

# A knob that was left at its end or its centre is often stored a few steps off.
_SLACK = 24
_CUTOFFS = {
    0: "closed", 60: "nearly closed", 250: "mostly closed", 420: "half open", 640: "mostly open",
    930: "wide open",
}  # fmt: skip
_LFO_EFFECTS = {"Pitch": "vibrato", "Cutoff": "wah", "Shape": "shape modulation"}
_INTERVALS = {
    1: "a semitone", 2: "a tone", 3: "a minor third", 4: "a major third", 5: "a fourth",
    7: "a fifth", 12: "an octave",
}  # fmt: skip


def _exists(program: Values, key: str) -> bool:
    return key in program.model.working.layout.by_id


def _is(program: Values, key: str, *labels: str) -> bool:
    """False on a model that lacks it."""
    return _exists(program, key) and program.shown(key) in labels


def _is_up(program: Values, key: str) -> bool:
    return _exists(program, key) and program[key] > _SLACK


def _off_centre(program: Values, key: str) -> int:
    away = program[key] - CENTRE if _exists(program, key) else 0
    return away if abs(away) > _SLACK else 0


def _reading(program: Values, *keys: str) -> str:
    """Of a knob in its present mode."""
    for each in program.model.working.layout.derived:
        if each.id in keys and each.when and program.raw(each.when.parameter.id) in each.when.raws:
            return each.type.brief(program.raw(each.parts[0].id))
    return ""


def _heard(program: Values) -> list[int]:
    return [n for n in (1, 2) if _is_up(program, f"mixer.vco{n}")]


def _coupling(program: Values) -> list[str]:
    is_synced = _is(program, "vco2.sync", "On") or _is(program, "vco2.sync_ring", "Sync")
    rings = _is(program, "vco2.ring", "On") or _is(program, "vco2.sync_ring", "Ring")
    crosses = _is_up(program, "vco2.cross_mod")
    return ["sync"] * is_synced + ["ring modulation"] * rings + ["cross modulation"] * crosses


def _oscillators(program: Values) -> Iterator[str]:
    sources = [
        "noise" if (wave := program.shown(f"vco{n}.wave").lower()) == "noise"
        else f"a {wave} at {program.shown(f'vco{n}.octave')}"
        for n in _heard(program)
    ]  # fmt: skip
    if len(sources) == 2 and sources[0] == sources[1]:
        sources = [sources[0].replace("a ", "two ", 1).replace(" at", "s at")]
    if _is_up(program, "mixer.noise"):
        sources.append("noise" if program["mixer.noise"] > 250 else "a little noise")
    if _is_up(program, "mixer.multi"):
        kind = program.shown(f"multi.{(engine := program.shown('multi.type').lower())}")
        words = {"noise": f"{kind.lower()} noise", "vpm": f"the VPM wave {kind}"}
        sources.append(words.get(engine, f"user oscillator {kind}"))
    yield listed(sources)


def _tuning(program: Values) -> Iterator[str]:
    if 2 not in _heard(program) or _is(program, "vco2.wave", "Noise"):
        return
    coupling = _coupling(program)
    apart = round(cents(program["vco2.pitch"]) - cents(program["vco1.pitch"]))
    if 1 in _heard(program) and apart and "sync" not in coupling:
        semitones = round(abs(apart) / 100)
        is_interval = semitones in _INTERVALS and abs(abs(apart) - 100 * semitones) <= 20
        size = _INTERVALS[semitones] if is_interval else f"{abs(apart)} cents"
        far = f"VCO 2 {size} {'up' if apart > 0 else 'down'}"
        yield far if abs(apart) > 40 else f"detuned by {abs(apart)} cent{'s' * (abs(apart) > 1)}"
    yield f"with {listed(coupling)}" * bool(coupling)


def _voices(program: Values) -> Iterator[str]:
    if _exists(program, "voice.mode"):
        mode = program.shown("voice.mode")
        depth = _reading(program, "voice.detune", "voice.chord", "voice.delay", "voice.arp")
        if mode == "Poly" and _exists(program, "multi.type") and program["voice.depth"] > 255:
            mode = "Duo"
        if mode != "Poly":
            yield f"in {mode.lower()} mode" + f" ({depth})" * bool(depth)


def _shift(program: Values) -> Iterator[str]:
    yield amount(program["octave"], "octave")
    yield amount(program["transpose"], "semitone") if _exists(program, "transpose") else ""
    if _exists(program, "micro_tuning") and program.raw("micro_tuning"):
        yield f"tuned to {program.shown('micro_tuning')}"


def _filter(program: Values) -> Iterator[str]:
    poles = "2-pole " * _is(program, "filter.type", "2-pole")
    yield f"the {poles}filter is {degree(program['filter.cutoff'], _CUTOFFS)}"
    yield degree(
        program["filter.resonance"], {250: "a little resonant", 520: "resonant", 860: "ringing"}
    )
    yield "driven" * (_is(program, "filter.drive", "50%", "100%") or _is_up(program, "drive"))


def _sweeps(program: Values) -> dict[str, int]:
    """What the EG moves, and how far."""
    if _exists(program, "eg.target"):
        found = {program.shown("eg.target"): _off_centre(program, "eg.int")}
    else:
        keys = {"Cutoff": "filter.eg_int", "Pitch 2": "vco2.pitch_eg"}
        found = {target: _off_centre(program, key) for target, key in keys.items()}
    return {target: far for target, far in found.items() if far}


def _sweep(program: Values) -> Iterator[str]:
    for target, far in _sweeps(program).items():
        how = degree(abs(far), {0: " a little", 160: "", 380: " a long way"})
        pace = degree(program["eg.attack"], {560: " slowly"})
        if target == "Cutoff":
            yield f"the EG{pace} {'opens' if far > 0 else 'closes'} it{how}"
        elif target == "Pitch" or 2 in _heard(program):
            yield f"the EG{pace} bends {'the pitch' if target == 'Pitch' else 'VCO 2'}{how}"


def _amp(program: Values) -> tuple[int, int, int, int]:
    """Attack, decay, sustain and release, which a monologue makes of its one EG."""
    if not _exists(program, "eg.type"):
        attack, decay, sustain, release = (
            program[f"amp_eg.{key}"] for key in ("attack", "decay", "sustain", "release")
        )
        return attack, decay, sustain, release
    attack, decay = program["eg.attack"], program["eg.decay"]
    shapes = {"Gate": (0, 0, 1023, 0), "A/G/D": (attack, 0, 1023, decay)}
    return shapes.get(program.shown("eg.type"), (attack, decay, 0, 0))


def _loudness(program: Values) -> Iterator[str]:
    attack, decay, sustain, release = _amp(program)
    start = degree(attack, {0: "starts at once", 220: "starts softly", 560: "swells slowly"})
    fade = degree(decay, {0: "is a short blip", 250: "dies away quickly", 620: "dies away slowly"})
    held = degree(sustain, {0: fade, 60: "falls to a lower level", 700: "holds"})
    yield f"a note {start} and {held}"
    yield degree(release, {380: "with a short tail", 620: "with a long tail"})
    yield "gliding" * (program.raw("portamento.time") > 1)


def _lfo_depth(program: Values) -> int:
    if _exists(program, "lfo.eg"):
        return program["lfo.int"] * _is_up(program, "lfo.int")
    return 2 * abs(_off_centre(program, "lfo.int"))


def _lfo(program: Values) -> Iterator[str]:
    if not (depth := _lfo_depth(program)):
        return
    target = program.shown("lfo.target")
    if _is(program, "lfo.mode", "1-shot"):
        yield f"the LFO moves the {target.lower()} once for each note"
        return
    pace = degree(program["lfo.rate"], {0: "slow", 420: "medium", 720: "fast"})
    pace = "very fast" if _is(program, "lfo.mode", "Fast") else pace
    pace = f"synced to {division}" if (division := _reading(program, "lfo.division")) else pace
    strength = degree(depth, {0: "light ", 250: "", 700: "deep "})
    wave = program.shown("lfo.wave").lower()
    yield f"{strength}{_LFO_EFFECTS[target]} from a {wave} LFO ({pace})"


def _effects(program: Values) -> Iterator[str]:
    effects = ["delay"] * _is(program, "delay.routing", "Pre filter", "Post filter")
    if _is(program, "mod.on", "On"):
        effects.append(program.shown("mod.type").lower().replace("user", "a user effect"))
    for name in ("delay", "reverb"):
        if _is(program, f"{name}.on", "On"):
            effects.append(f"{name} ({program.shown(f'{name}.type')})")
    yield f"through {listed(effects)}" * bool(effects)


def _steps_on(program: Values) -> list[int]:
    return [step for step in STEPS[: program["seq.length"]] if program[f"step{step}.on"]]


def _sequence(program: Values) -> Iterator[str]:
    moved = [
        program.shown(f"motion{lane}.target")
        for lane in LANES
        if program[f"motion{lane}.on"] and program[f"motion{lane}.steps"]
        and program.has(f"motion{lane}.target") and program.raw(f"motion{lane}.target")
    ]  # fmt: skip
    if (steps := _steps_on(program)) or moved:
        length, tempo = program["seq.length"], program.shown("seq.bpm").removesuffix(".0")
        yield f"its sequence plays {len(steps) or 'none'} of {length} steps at {tempo} BPM"
        yield f"and moves {listed(dict.fromkeys(moved))}" * bool(moved)


def _silence(program: Values) -> Iterator[str]:
    others = any(_is_up(program, key) for key in ("mixer.noise", "mixer.multi"))
    if not (_heard(program) or others or program["filter.resonance"] > 800):
        yield "every level in the mixer is at 0, so it is silent"


def _shut_filter(program: Values) -> Iterator[str]:
    is_opened = _sweeps(program).get("Cutoff", 0) > 0 or _is(program, "multi.routing", "Post VCF")
    is_opened |= bool(_lfo_depth(program)) and _is(program, "lfo.target", "Cutoff")
    if program["filter.cutoff"] < 200 and not is_opened:
        yield "the cutoff is very low and neither the EG nor the LFO raises it, so little is heard"


def _no_length(program: Values) -> Iterator[str]:
    if max(_amp(program)[:3]) <= _SLACK:
        yield "attack, decay and sustain are all at 0, so a note is only a click"


def _idle_coupling(program: Values) -> Iterator[str]:
    if (coupling := _coupling(program)) and 2 not in _heard(program):
        yield f"VCO 2 has {listed(coupling)}, but its level is 0"


def _plug_ins(program: Values) -> Iterator[str]:
    needed = ["oscillator"] * (
        _is(program, "multi.type", "User") and _is_up(program, "mixer.multi")
    )
    for name in ("mod", "delay", "reverb"):
        if _is(program, f"{name}.on", "On") and program.shown(f"{name}.type").startswith("User"):
            needed.append(f"{name} effect")
    if needed:
        yield f"it needs a user {listed(needed)} in the same slot as on its author's unit"


def _unheard(program: Values) -> Iterator[str]:
    heard = _heard(program)
    yield "vco2.*" * (2 not in heard)
    yield "vco1.*" * (1 not in heard and not (2 in heard and _coupling(program)))
    yield "lfo.wave lfo.rate lfo.target* lfo.mode lfo.eg lfo.*_sync" * (not _lfo_depth(program))
    yield "portamento.mode portamento.bpm" * (not program.raw("portamento.time"))
    yield "delay.time delay.feedback delay.high_pass" * _is(program, "delay.routing", "Bypass")
    is_eg_used = _is(program, "eg.type", "A/G/D", "A/D") or _is(program, "lfo.eg", "Rate", "Int")
    if not (_sweeps(program) or is_eg_used):
        yield "eg.attack eg.decay eg.sustain eg.release eg.target"
    if not _exists(program, "multi.type"):
        return
    engine = program.shown("multi.type").lower() * _is_up(program, "mixer.multi")
    yield from (f"multi.{key}* {key}.*" for key in ("noise", "vpm", "user") if key != engine)
    yield "multi.*" * (not engine)
    kind = program.shown("mod.type").lower() * program["mod.on"]
    yield from (
        f"mod.{k}" for k in ("chorus", "ensemble", "phaser", "flanger", "user") if k != kind
    )
    for name in ("mod", "delay", "reverb"):
        yield f"{name}.type {name}.time {name}.depth {name}.mix" * (not program[f"{name}.on"])


_SET_UP = (
    "level octave transpose tuning micro_tuning scale_key bend.* slider joystick.* cv.* aftertouch"
)


def _targets(program: Values) -> Iterator[tuple[str, Sequence[int]]]:
    """A random program stays in tune, audible, and free of plug-ins that the unit may lack."""
    yield f"{_SET_UP} voice.* portamento.* slide_time user.* multi.user* mod.user", ()
    yield "vco1.pitch vco1.octave vco2.pitch_eg eg.target multi.routing", ()
    is_detune = abs(cents(program["vco2.pitch"])) <= 20
    yield "vco2.pitch", range(478, 547) if is_detune else ()
    yield "mixer.vco1", range(600, 1024)
    yield "mixer.noise vco2.cross_mod", [*[0] * 600, *range(250)]
    yield "filter.cutoff", range(330, 950)
    yield "filter.resonance delay.feedback drive delay.mix reverb.mix", range(700)
    yield "filter.eg_int eg.int", range(440, 900)
    yield "amp_eg.attack eg.attack", range(560)
    yield "amp_eg.decay eg.decay", range(350, 900)
    yield "amp_eg.release delay.depth delay.high_pass", range(650)
    yield "vco2.ring", (0, 0, 0, 1)
    yield "vco2.sync_ring", (0, 1, 1, 1, 2)
    yield "multi.type", (0, 1, 1)
    yield "mod.type", range(1, 5)
    yield "delay.type", range(12)
    yield "reverb.type", range(7)
    yield "vpm.*", range(60, 141)
    if _is(program, "eg.target", "Pitch", "Pitch 2"):
        yield "eg.int", ()
    # What is a sweep of the filter would be a siren on the pitch.
    on_pitch, is_centred = _is(program, "lfo.target", "Pitch"), not _exists(program, "lfo.eg")
    yield "lfo.target", () if on_pitch else (0, 1)
    reach = 60 if on_pitch else 500
    yield "lfo.int", range(CENTRE - reach // 2, CENTRE + reach // 2) if is_centred else range(reach)


RULES = Rules(
    lines=[
        [_oscillators, _tuning, _voices, _shift],
        [_filter, _sweep],
        [_loudness],
        [_lfo, _effects],
        [_sequence],
    ],
    advice=[_silence, _shut_filter, _no_length, _idle_coupling, _plug_ins],
    covers="*",
    unheard=[_unheard],
    weights={
        **dict.fromkeys(f"{_SET_UP} user.* vpm.* lfo.*_sync portamento.* *velocity".split(), 0.1),
        "mod.*": 0.4, "delay.*": 0.4, "reverb.*": 0.4, "multi.*": 0.5, "octave": 3, "mixer.*": 2,
        "amp_eg.*": 3, "eg.type": 3, "filter.resonance": 2, "filter.eg_int": 3, "eg.int": 3,
        "eg.decay": 2, "filter.cutoff": 5,
    },
    pitches=f"vco?.pitch vco2.pitch_eg {_SET_UP}",
    discrete="voice.depth multi.user mod.user user.param? octave transpose scale_key bend.*",
    targets=_targets,
)  # fmt: skip
