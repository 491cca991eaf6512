"""Where to look for a value that is found by search."""

from __future__ import annotations

import math

from grader.units.kinds import LENGTH, Kind
from grader.worksheet.arithmetic import Values
from grader.worksheet.roots import spaced
from grader.worksheet.steps import Step, dependencies
from grader.worksheet.systems import Axis

Bounds = tuple[float, float]

# Past these sizes rounding noise crosses zero where a result only tends to its target.
_LENGTHS = (1e-8, 1e5)
_OTHER_SIZES = (1e-10, 1e13)
_TEMPERATURES = (0.1, 1e5)
_POINTS_PER_DECADE = 4
_INTERVALS = 40
_LIKELY_TEMPERATURES = (80, 250, 300, 350, 450, 700, 1500)


def limits(kind: Kind) -> Bounds:
    """The closed range that holds every value of this kind."""
    low = max(kind.minimum, 0) if kind.positive or kind.absolute else kind.minimum
    return low, kind.maximum


def grid(kind: Kind, between: Bounds | None, likes: list[float]) -> list[float]:
    """Points at which to try one unknown. `likes` are the problem's values of its dimension."""
    if kind.absolute:
        low, high, points = 0.0, _TEMPERATURES[1], spaced(*_TEMPERATURES, 72)
    elif math.isfinite(kind.maximum) and math.isfinite(limits(kind)[0]):
        low, high = limits(kind)
        points = spaced(low, high, _INTERVALS)
    else:
        least, high = _sizes(kind)
        points = spaced(least, high, round(_POINTS_PER_DECADE * math.log10(high / least)))
        points += [0.0, *(-x for x in points)]
        low = -high
    if between:
        low, high = between
        points += spaced(low, high, _INTERVALS)
    # The possible range may be a sliver beside a like given, as for a middle layer's diameter.
    points += [x * scale * nudge for x in likes for scale in (1, 2) for nudge in (0.9999, 1.0001)]
    return sorted({x for x in points if low <= x <= high and within(kind, x)})


def span(kind: Kind, between: Bounds | None) -> Bounds:
    """The range in which an unknown is sought."""
    least, most = _sizes(kind)
    low, high = limits(kind)
    low, high = max(low, least if low >= 0 else -most), min(high, most)
    return (max(between[0], low), min(between[1], high)) if between else (low, high)


def axis(kind: Kind, between: Bounds | None, likes: list[float]) -> Axis:
    """The range of one of several unknowns, and where to start in it."""
    low, high = span(kind, between)
    if between or math.isfinite(kind.maximum):
        first = max(low, high / 1000) if low > 0 else low
        return Axis(low, high, spaced(first, high, _INTERVALS)[1:-1])
    powers = range(-4, 2) if kind.dimension == LENGTH.dimension else range(-4, 7)
    starts = list(_LIKELY_TEMPERATURES) if kind.absolute else [10.0**power for power in powers]
    starts += [x * factor for x in likes for factor in (0.7, 1.1, 2.2)]
    starts += [-x for x in starts]
    return Axis(low, high, sorted({x for x in starts if x and low < x < high}) or [low])


def like_values(kind: Kind, results: list[Step], values: Values) -> list[float]:
    """The known values, among those that feed the `results`, that have this kind's dimension."""
    steps = dependencies(results)
    return [values[s.slot] for s in steps if s.has_value and s.kind.dimension == kind.dimension]


def within(kind: Kind, value: float) -> bool:
    """Whether a search may end here. It runs between whole numbers too."""
    low, high = limits(kind)
    return low <= value <= high and (value > 0 or not kind.positive) and math.isfinite(value)


def _sizes(kind: Kind) -> Bounds:
    if kind.absolute:
        return _TEMPERATURES
    return _LENGTHS if kind.dimension == LENGTH.dimension else _OTHER_SIZES
