"""A small root finder and peak finder. A function is NaN wherever it is undefined."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

Function = Callable[[float], float]
Point = tuple[float, float]

_GOLDEN = (math.sqrt(5) - 1) / 2


def close_root(f: Function, left: Point, right: Point) -> float:
    """The root between two points of opposite sign, or NaN if the sign only jumps.

    This is regula falsi with the Anderson-Björck correction, and a bisection when it stalls.
    """
    (a, fa), (b, fb) = left, right
    size = max(abs(fa), abs(fb))
    for count in range(1, 300):
        if fb == 0 or abs(b - a) <= 4e-16 * abs(b):
            break
        x = b - fb * (b - a) / (fb - fa)
        if abs(x - b) <= 2e-16 * abs(b) and abs(fb) < 1e-12 * size:
            break
        if not min(a, b) < x < max(a, b) or (count > 10 and count % 2):
            x = (a + b) / 2
        fx = f(x)
        if math.isnan(fx):
            return math.nan
        if (fx < 0) != (fb < 0):
            a, fa = b, fb
        else:
            shrink = 1 - fx / fb
            fa *= shrink if shrink > 0 else 0.5
        b, fb = x, fx
    if abs(fb) <= 1e-3 * min(abs(left[1]), abs(right[1])):
        return b
    # At a true root the value is far smaller than just beside it; at a jump or a pole it is not.
    beside = [
        abs(value) for side in (-1e-6, 1e-6) if math.isfinite(value := f(b + side * (b or 1)))
    ]
    return b if abs(fb) <= 0.1 * min(beside, default=0) else math.nan


def root_near(f: Function, start: float, positive: bool) -> float:
    """The first root met going outwards from `start`, in steps that grow."""
    first = (start, f(start))
    if first[1] == 0:
        return start
    last = {1: first, -1: first}
    reach = 0.25
    while reach < (600 if positive else 1e18):
        for side in (1, -1):
            step = side * reach
            x = start * math.exp(step) if positive else start + step * (abs(start) or 1)
            point = (x, f(x))
            root = _root_between(f, last[side], point)
            if not math.isnan(root):
                return root
            last[side] = point
        reach *= 2
    return math.nan


def all_roots(f: Function, grid: Sequence[float]) -> list[float]:
    """Every root on a sorted grid, with pairs that hide between two of its points."""
    points = [(x, f(x)) for x in grid]
    edges = [_edge(f, a, b) for a, b in pairwise(points) if _defined(a) != _defined(b)]
    points = sorted(points + edges)
    dips = []
    for (a, fa), (_, fb), (c, fc) in zip(points, points[1:], points[2:], strict=False):
        if fa * fb > 0 and fb * fc > 0 and abs(fb) < min(abs(fa), abs(fc)) * (1 - 1e-12):
            x = _golden(f, a, c, -math.copysign(1, fb))
            dips.append((x, f(x)))
    points = sorted(points + dips)
    roots = [x for x, fx in points if fx == 0]
    roots += [close_root(f, a, b) for a, b in pairwise(points) if a[1] * b[1] < 0]
    distinct: list[float] = []
    for root in sorted(root for root in roots if not math.isnan(root)):
        if not distinct or not math.isclose(root, distinct[-1], rel_tol=1e-7):
            distinct.append(root)
    return distinct


def peak(f: Function, low: float, high: float) -> float:
    """Where f is largest between two positive bounds."""
    grid = spaced(low, high, 40)
    heights = {index: height for index, x in enumerate(grid) if math.isfinite(height := f(x))}
    if not heights:
        return math.nan
    best = max(heights, key=heights.__getitem__)
    x = _golden(f, grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 1)
    return x if f(x) > heights[best] + 1e-13 * abs(heights[best]) else grid[best]


def spaced(low: float, high: float, intervals: int) -> list[float]:
    """Points from low to high: in equal ratios when both are positive, else in equal steps."""
    shares = [index / intervals for index in range(intervals)]
    if low > 0:
        return [*(low * (high / low) ** share for share in shares), high]
    return [*(low + (high - low) * share for share in shares), high]


def _defined(point: Point) -> bool:
    return math.isfinite(point[1])


def _root_between(f: Function, a: Point, b: Point) -> float:
    if _defined(a) != _defined(b):
        a, b = (a if _defined(a) else b), _edge(f, a, b)
    return close_root(f, a, b) if a[1] * b[1] <= 0 else math.nan


def _edge(f: Function, a: Point, b: Point) -> Point:
    """The last defined point on the way from one of a and b to the other."""
    good, bad = (a, b) if _defined(a) else (b, a)
    for _ in range(45):
        x = (good[0] + bad[0]) / 2
        middle = (x, f(x))
        good, bad = (middle, bad) if _defined(middle) else (good, middle)
    return good


def _golden(f: Function, a: float, b: float, sign: float) -> float:
    """Where sign * f is largest between a and b, by golden section."""
    c, d = b - _GOLDEN * (b - a), a + _GOLDEN * (b - a)
    fc, fd = sign * f(c), sign * f(d)
    for _ in range(42):
        if fc >= fd:
            b, d, fd = d, c, fc
            c = b - _GOLDEN * (b - a)
            fc = sign * f(c)
        else:
            a, c, fc = c, d, fd
            d = a + _GOLDEN * (b - a)
            fd = sign * f(d)
    return (a + b) / 2
