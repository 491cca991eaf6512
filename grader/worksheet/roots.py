"""A small root finder and peak finder. A function is NaN wherever it is undefined."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

Function = Callable[[float], float]
Point = tuple[float, float]

_GOLDEN = (math.sqrt(5) - 1) / 2
_INTERVALS = 32
_SAME = 1e-7
"""Roots closer than this share of their size are one root."""
_WIDEST_EXPONENT = 600
_WIDEST_FACTOR = 1e18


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


def root_near(
    f: Function, start: float, positive: bool, *, low: float = -math.inf, high: float = math.inf
) -> float:
    """The root nearest to `start`, from `low` to `high`. A `positive` one is sought in ratios."""
    low = max(low, 0) if positive else low
    if not low <= high:
        return math.nan
    start = max(low, min(start, high))
    tried: dict[float, float] = {}

    def remembered(x: float) -> float:
        if x not in tried:
            tried[x] = f(x)
        return tried[x]

    root = first_root(remembered, start, positive and start > 0, low, high)
    if math.isnan(root):
        # Roots in pairs leave the sign as it was.
        root = _nearest(all_roots(remembered, _closer(start, sorted(tried))), start)
    while abs(root - start) > _SAME * abs(root):
        reach = abs(root - start)
        ends = max(low, start - reach), min(high, start + reach)
        if positive and not ends[0]:
            ends = min(start, root) * _SAME, ends[1]
        for x in (*ends, root + _GOLDEN * (start - root), root + (start - root) / 100):
            remembered(x)
        if _is_lone(root, reach, [(x, fx) for x, fx in tried.items() if ends[0] <= x <= ends[1]]):
            break
        shares = [(index / _INTERVALS) ** 2 for index in range(_INTERVALS + 1)]
        grid = {start + (end - start) * share for end in ends for share in shares}
        grid |= {root + (start - root) / 1.5**power for power in range(1, _INTERVALS)}
        grid |= {x for x in tried if abs(x - start) <= reach and abs(x - root) > _SAME * reach}
        nearer = _nearest(all_roots(remembered, sorted(grid)), start)
        if not abs(nearer - start) < reach * (1 - _SAME):
            break
        root = nearer
    return root


def first_root(f: Function, start: float, in_ratios: bool, low: float, high: float) -> float:
    """The first change of sign met going outwards from `start`, in steps that grow.

    It costs a third of what `root_near` does, but may step over a pair of roots.
    """
    first = (start, f(start))
    if first[1] == 0:
        return start
    last = {1: first, -1: first}
    reach = 0.25
    while reach < (_WIDEST_EXPONENT if in_ratios else _WIDEST_FACTOR):
        for side in (1, -1):
            step = side * reach
            x = start * math.exp(step) if in_ratios else start + step * (abs(start) or 1)
            x = max(low, min(x, high))
            if x == last[side][0]:
                continue
            point = (x, f(x))
            root = _root_between(f, last[side], point)
            if not math.isnan(root):
                return root
            last[side] = point
        reach *= 2
    return math.nan


def _closer(start: float, points: list[float]) -> list[float]:
    """The sorted points, with more between those that are of the size of `start`."""
    reach = 100 * (abs(start) or 1)
    near = [x for x in points if abs(x - start) <= reach]
    return sorted({*points, *(x for a, b in pairwise(near) for x in spaced(a, b, 4))})


def _nearest(roots: list[float], start: float) -> float:
    return min(roots, key=lambda root: abs(root - start), default=math.nan)


def _is_lone(root: float, reach: float, points: list[Point]) -> bool:
    """Whether f / (x - root) is so even over the points that it can hardly have a root too."""
    slopes = [
        fx / (x - root)
        for x, fx in sorted(points)
        if abs(x - root) > 1e-3 * reach and math.isfinite(fx)
    ]
    if not all(slopes):
        return False
    ratios = [b / a for a, b in pairwise(slopes)]
    rising, falling = any(r > 1.05 for r in ratios), any(r < 0.95 for r in ratios)
    return all(1 / 3 < ratio < 3 for ratio in ratios) and not (rising and falling)


def across(low: float, high: float) -> list[float]:
    """A grid over a bracket, fine enough at its low end for a root of any size."""
    if not -math.inf < low < high < math.inf:
        return []
    even = [low + (high - low) * index / _INTERVALS for index in range(_INTERVALS)]
    small = [low + (high - low) / 10**power for power in range(2, 12)]
    return sorted({*even, *small, *spaced(low, high, _INTERVALS)})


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
        if not distinct or not math.isclose(root, distinct[-1], rel_tol=_SAME):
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
