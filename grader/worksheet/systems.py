"""A few equations in as many unknowns, by Newton's method from many starting points."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

Point = tuple[float, ...]
Equations = Callable[[Sequence[float]], list[tuple[float, float]]]
"""The two sides of each equation at a point. They are NaN wherever they are undefined."""

MAX_UNKNOWNS = 4
MANY = 7
"""So many solutions mean that the equations do not fix the unknowns."""

_STARTS_PER_UNKNOWN = 10
_MOST_STARTS = 120
"""Tried before it is said that there is no solution."""
_SAMPLES = 1000
_ITERATIONS = 50
_HALVINGS = 8
_NUDGE = 1e-7
_CONVERGED = 1e-10
_SAME = 1e-5
_LONGEST_STRIDE = math.log(30)
_SINGULAR = 1e-7
# Irrational strides spread the starting points evenly, and alike on every run.
_STRIDES = tuple(math.sqrt(prime) % 1 for prime in (2, 3, 5, 7))


@dataclass(frozen=True)
class Axis:
    """Where one unknown may lie, and the values to start from."""

    low: float
    high: float
    starts: Sequence[float] = ()

    def moved(self, x: float, stride: float, scale: float) -> float:
        """A positive unknown moves by a factor, so that its order of magnitude does not matter."""
        if self.low > 0:
            x *= math.exp(max(-_LONGEST_STRIDE, min(stride, _LONGEST_STRIDE)))
        else:
            x += stride * scale
        return max(self.low, min(x, self.high))


class _Solution(NamedTuple):
    point: Point
    isolated: bool


def solution_near(f: Equations, axes: Sequence[Axis], start: Point) -> Point | None:
    """The solution that Newton's method reaches from `start`, if the equations fix it."""
    found = _newton(f, axes, start, ())
    return found.point if found and found.isolated else None


def all_solutions(
    f: Equations, axes: Sequence[Axis], possible: Callable[[Point], bool] = lambda point: True
) -> list[Point]:
    """The distinct solutions that are `possible`, up to MANY of them, in order."""
    seen: list[Point] = []
    isolated: list[Point] = []
    loose: list[Point] = []
    for count, start in enumerate(islice(_starts(f, axes), _MOST_STARTS)):
        if len(isolated) >= MANY or (isolated and count >= _STARTS_PER_UNKNOWN * len(axes)):
            break
        found = _newton(f, axes, start, seen)
        if found is None:
            continue
        seen.append(found.point)
        if possible(found.point):
            (isolated if found.isolated else loose).append(found.point)
    # A result that only tends to its target seems to meet it far out, where nothing moves it.
    return sorted(isolated or (loose if len(loose) > 1 else []))[:MANY]


def _starts(f: Equations, axes: Sequence[Axis]) -> Iterator[Point]:
    tried = set()
    for count in range(_SAMPLES):
        start = tuple(
            axis.starts[int((0.5 + count * stride) % 1 * len(axis.starts))]
            for axis, stride in zip(axes, _STRIDES, strict=False)
        )
        if start not in tried and _misses(f, start):
            yield start
        tried.add(start)


def _misses(f: Equations, point: Sequence[float]) -> list[float] | None:
    misses = [left - right for left, right in f(point)]
    return misses if math.isfinite(sum(misses)) else None


def _newton(
    f: Equations, axes: Sequence[Axis], start: Point, seen: Sequence[Point]
) -> _Solution | None:
    """None if it fails, or is on its way to a solution already `seen`."""
    import numpy as np

    point, misses = start, _misses(f, start)
    scales = [abs(x) or 1.0 for x in start]
    for _ in range(_ITERATIONS):
        if misses is None or any(_same(point, other) for other in seen):
            return None
        # An unknown of either sign may pass through zero, so its scale shrinks only by stages.
        scales = [
            x if axis.low > 0 else max(abs(x), scale / 10)
            for axis, x, scale in zip(axes, point, scales, strict=True)
        ]
        columns = [_slopes(f, point, misses, at, scale) for at, scale in enumerate(scales)]
        if None in columns:
            return None
        weights = [math.hypot(*row) for row in zip(*columns, strict=True)]
        if not all(0 < weight < math.inf for weight in weights):
            return None
        slopes = [[a / w for a, w in zip(c or (), weights, strict=True)] for c in columns]
        wanted = [-miss / weight for miss, weight in zip(misses, weights, strict=True)]
        size = math.hypot(*wanted)
        if not math.isfinite(size):
            return None
        fit = np.linalg.lstsq(np.array(slopes).T, np.array(wanted), rcond=_SINGULAR)
        strides, rank = fit[0].tolist(), fit[2]
        for halving in range(_HALVINGS):
            moves = zip(axes, point, strides, scales, strict=True)
            ahead = tuple(axis.moved(x, step / 2**halving, scale) for axis, x, step, scale in moves)
            after = _misses(f, ahead)
            if after and math.hypot(*(a / w for a, w in zip(after, weights, strict=True))) < size:
                point, misses = ahead, after
                break
        else:
            if size > _CONVERGED:
                return None
        if size <= _CONVERGED:
            sides = [max(map(abs, pair)) for pair in f(point)]
            moved = all(w > _SINGULAR * side for w, side in zip(weights, sides, strict=True))
            return _Solution(point, bool(rank == len(axes))) if moved else None
    return None


def _slopes(
    f: Equations, point: Point, misses: list[float], index: int, scale: float
) -> list[float] | None:
    """How each miss changes as one unknown moves by its scale."""
    for nudge in (_NUDGE, -_NUDGE):
        beside = list(point)
        beside[index] += nudge * scale
        if after := _misses(f, beside):
            return [(a - b) / nudge for a, b in zip(after, misses, strict=True)]
    return None


def _same(a: Point, b: Point) -> bool:
    pairs = zip(a, b, strict=True)
    return all(math.isclose(x, y, rel_tol=_SAME, abs_tol=_CONVERGED) for x, y in pairs)
