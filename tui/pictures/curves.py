"""Envelopes and filter curves, as filled shapes over an axis. They are not to scale."""

import math
from collections.abc import Sequence

from rich.text import Text

from knobdeck import Image, Parameter, Scale
from knobdeck.driver import Envelope, FilterCurve, Stage, When
from tui.styling import ACCENT

_EIGHTHS = " ▁▂▃▄▅▆▇█"
# A range of an even count has its centre half a step off the middle.
_AT_CENTRE = 0.008
_PASS_LEVEL, _PEAK_WIDTH, _SLOPE_WIDTH = 0.55, 0.07, 0.22
# The cutoff's travel leaves room at both ends, so that a closed and an open filter have a shape.
_LOWEST_CUTOFF, _CUTOFF_TRAVEL = 0.04, 0.88


def holds(when: When | None, image: Image, otherwise: bool) -> bool:
    return when.parameter.raw(image) in when.raws if when else otherwise


def share_of(source: Parameter | float | None, image: Image) -> float:
    """From 0 to 1. A raw outside its list counts as the nearest inside."""
    if not isinstance(source, Parameter):
        return source or 0
    if not isinstance(scale := source.type, Scale) or (raw := source.raw(image)) is None:
        return 0
    return scale.raws.index(scale.step(raw, 0)) / max(1, len(scale.raws) - 1)


def filled(levels: Sequence[float], height: int, marked: range = range(0)) -> list[Text]:
    eighths = [math.ceil(level * height * 8 - 0.25) for level in levels]
    lines = []
    for floor in range(8 * (height - 1), -1, -8):
        shape = "".join(_EIGHTHS[max(0, min(8, each - floor))] for each in eighths)
        lines.append(Text.assemble((shape, f"dim {ACCENT}")))
        lines[-1].stylize("not dim", marked.start, marked.stop)
    return lines


def _centred(levels: Sequence[float], height: int, marked: range) -> list[Text]:
    """Filled from a middle line, in half lines. A small shift matters, so small ones show large."""
    reach, lines = (height - 1) // 2, []
    shifts = [0 if abs(level - 0.5) < _AT_CENTRE else 2 * level - 1 for level in levels]
    halves = [math.copysign(math.ceil(abs(s) ** 0.5 * (2 * reach + 1)), s) for s in shifts]
    for row in range(reach, -reach - 1, -1):
        upper = (0 < 2 * row + 1 <= half or half <= 2 * row < 0 for half in halves)
        lower = (0 < 2 * row <= half or half <= 2 * row - 1 < 0 for half in halves)
        signs = " ▄▀█" if row else "┄▄▀█"
        shape = "".join(signs[2 * up + low] for up, low in zip(upper, lower, strict=True))
        lines.append(Text.assemble((shape, f"dim {ACCENT}")))
        lines[-1].stylize("not dim", marked.start, marked.stop)
    return lines


def _lengths(stages: Sequence[Stage], image: Image, width: int) -> list[int]:
    """Each has a column at least, and the held stage takes what the others leave."""
    timed = sum(stage.time is not None for stage in stages)
    held = len(stages) - timed
    most = max(0, (width - 3 * held) // max(1, timed) - 1)
    lengths = []
    for stage in stages:
        share = share_of(stage.time, image)
        share = (1 - share if stage.is_rate else share) * holds(stage.when, image, True)
        lengths.append(1 + math.ceil(share * most) if stage.time else 0)
    rest = max(1, (width - sum(lengths)) // max(1, held))
    return [length or rest for length in lengths]


def envelope(
    picture: Envelope, image: Image, width: int, height: int, current: Parameter | None
) -> list[Text]:
    levels, axis, marked = list[float](), Text(), range(0)
    start = share_of(picture.stages[-1].level, image)
    stages = [stage for stage in picture.stages if stage.time or holds(stage.when, image, True)]
    own = [stage for stage in stages if current is (stage.time or stage.level)]
    own += [stage for stage in stages if current is stage.level]
    for stage, length in zip(stages, _lengths(stages, image, width), strict=True):
        end = share_of(stage.level, image)
        if is_current := bool(own) and stage is own[0]:
            marked = range(len(levels), len(levels) + length)
        levels += [start + (end - start) * (x + 1) / length for x in range(length)]
        axis.append(stage.label[:length], "bold reverse" if is_current else "dim")
        axis.append("─" * (length - len(stage.label)), "dim")
        start = end
    if holds(picture.inverted, image, False):
        levels = [1 - level for level in levels]
    shape = _centred if picture.is_centred else filled
    return [*shape(levels[:width], height - 1, marked), axis[:width]]


def _sweep(picture: FilterCurve, image: Image) -> float:
    share, scale = share_of(picture.sweep, image), picture.sweep and picture.sweep.type
    if not holds(picture.swept, image, True):
        return 0
    if picture.is_sweep_centred or (isinstance(scale, Scale) and scale.numbers.start < 0):
        share = 2 * share - 1
    return -share if holds(picture.inverted, image, False) else share


def filter_curve(
    picture: FilterCurve, image: Image, width: int, height: int, current: Parameter | None
) -> list[Text]:
    """On the axis are the cutoff, and an arrow as far as the envelope takes it."""
    share, peak = share_of(picture.cutoff, image), share_of(picture.resonance, image)
    cutoff = _LOWEST_CUTOFF + _CUTOFF_TRAVEL * share

    def level(x: int) -> float:
        beyond = (x / (width - 1) - cutoff) * (-1 if picture.is_high_pass else 1)
        passed = _PASS_LEVEL * max(0, 1 - max(0, beyond) / _SLOPE_WIDTH)
        return passed + (1 - _PASS_LEVEL) * peak * math.exp(-((beyond / _PEAK_WIDTH) ** 2))

    here = round(cutoff * (width - 1))
    there = max(0, min(width - 1, here + round(_sweep(picture, image) * _CUTOFF_TRAVEL * width)))
    signs = ["·"] * width
    low, high = sorted((here, there))
    signs[low:high] = "━" * (high - low)
    signs[there] = "▸" if there > here else "◂"
    signs[here] = "▲"
    axis = Text.assemble(("".join(signs), "dim"))
    axis.stylize("not dim", low, high + 1)
    return [*filled([level(x) for x in range(width)], height - 1), axis]
