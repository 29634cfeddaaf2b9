"""Rows of the table."""

from collections.abc import Sequence
from statistics import median, quantiles


def _amount(value: float, unit: str) -> str:
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def _row(work: str, ours: str, baseline: str, result: str, target: str, is_met: bool) -> str:
    return (
        f"| {work} | {ours} | {baseline} | {result} | {target} | {'yes' if is_met else '**no**'} |"
    )


def ratio(work: str, ours: float, baseline: float, unit: str, most: float) -> str:
    factor = ours / baseline
    shown = (_amount(ours, unit), _amount(baseline, unit), f"{factor:.2f}x")
    return _row(work, *shown, f"{most:g}x", round(factor, 2) <= most)


def speed_up(work: str, ours: float, baseline: float, unit: str, least: float) -> str:
    shown = (_amount(ours, unit), _amount(baseline, unit), f"{baseline / ours:.1f}x faster")
    return _row(work, *shown, f"{least:g}x faster", baseline / ours >= least)


def limit(work: str, ours: float, unit: str, most: float, baseline: float | None = None) -> str:
    beside = "" if baseline is None else _amount(baseline, unit)
    return _row(work, _amount(ours, unit), beside, "", _amount(most, unit), ours <= most)


def spread(
    work: str, ours: Sequence[float], baselines: Sequence[float], unit: str, most: float
) -> str:
    """The medians of runs that took turns, and the middle half of their ratios."""
    low, factor, high = quantiles(a / b for a, b in zip(ours, baselines, strict=True))
    shown = _amount(median(ours), unit), _amount(median(baselines), unit)
    result = f"{factor:.2f}x ({low:.2f}-{high:.2f})"
    return _row(work, *shown, result, f"{most:g}x", round(factor, 2) <= most)
