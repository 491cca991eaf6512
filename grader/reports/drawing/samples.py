"""A curve's numbers: its stretches of the x axis, the samples along each, and its marks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from grader.reports.drawing.readings import Readings
from grader.reports.drawing.svg import Point
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.pictures import Curve
from grader.worksheet.steps import Choice, Step, dependencies

Mark = tuple[str, float, float]

_SLACK = 0.012
"""How far a stretch may bow, as a share of the curve's height, before its halves are halved.
The line that is drawn then strays by a quarter of that: half a pixel."""
_FINEST = 4
"""The least distance between samples, in pixels."""


class Span(NamedTuple):
    """A stretch of the x axis, in SI, that is drawn to one scale."""

    name: str
    start: float
    end: float


class Trace(NamedTuple):
    """The curve along one span."""

    samples: list[Point]
    heights: list[float]
    """Those of the samples that have one."""
    ends_only: bool = False
    """The curve has no single value within the span, as among side-by-side paths."""


def spans_of(readings: Readings, curve: Curve) -> tuple[Span, ...]:
    """The regions in order, and unnamed spans for whatever they leave of the range."""
    low, high = readings.si(curve.low), readings.si(curve.high)
    if low is None or high is None:
        return ()
    regions = [(readings.si(start), readings.si(end), name) for name, start, end in curve.regions]
    known = [(a, b, name) for a, b, name in regions if a is not None and b is not None]
    ends = []
    for start, end, name in sorted(known):
        ends += [("", start), (name, end)]
    spans = []
    for name, end in [*ends, ("", high)]:
        if end > low and (stop := min(end, high)) - low > 1e-8 * max(abs(low), abs(stop)):
            spans.append(Span(name, low, stop))
            low = stop
    return tuple(spans)


def marks_of(readings: Readings, curve: Curve, spans: tuple[Span, ...]) -> list[Mark]:
    """The marks that lie on the plot. Those at one place share a label."""
    names: dict[Point, list[str]] = {}
    for name, *steps in curve.marks:
        x, y = map(readings.si, steps)
        if x is not None and y is not None and spans[0].start <= x <= spans[-1].end:
            same = (p for p in names if math.isclose(p[0], x) and math.isclose(p[1], y))
            names.setdefault(next(same, (x, y)), []).append(name)
    return [(" and ".join(names[place]), *place) for place in sorted(names)]


class Sampler:
    """Works a curve's y at any x, among a student's `values`.

    A wall's profile chooses a layer by position, and only that layer is worked at each x.
    """

    def __init__(self, curve: Curve) -> None:
        x, y = curve.x, curve.y

        def program(step: Step | None) -> Program:
            return compile_steps(dependencies([step] if step else [], lambda s: x in s.trials))

        branches = y.rule.branches if isinstance(y.rule, Choice) else ((None, y),)
        self._slot = x.slot
        self._branches = [(when, program(when), step, program(step)) for when, step in branches]

    def traces(
        self, values: Values, spans: Sequence[Span], widths: Sequence[float], marks: list[Mark]
    ) -> list[Trace]:
        """For each span, `widths` pixels wide, enough samples for its line to look smooth."""
        rough, heights = [], []
        for _, start, end in spans:
            # Just inside each end, where a jump has one value.
            inset = max(1e-7 * (end - start), 3e-9 * abs(start), 3e-9 * abs(end))
            start, end = start + inset, end - inset
            # Off centre, so that a curve which is symmetric about its middle is not taken for flat.
            places = [start, start + 0.45 * (end - start), end]
            if marks:
                places = sorted(places + [x for _, x, _ in marks if start < x < end])
            rough.append(_trace([(x, self._height(values, x)) for x in places]))
            heights += rough[-1].heights
        slack = _SLACK * (max(heights) - min(heights)) if heights else 0
        traces = []
        for (_, start, end), width, trace in zip(spans, widths, rough, strict=True):
            if not trace.heights:
                trace = _trace([(x, self._height(values, x)) for x in (start, end)], ends_only=True)
            elif not _is_straight(trace.samples, slack):
                finest, samples = _FINEST * (end - start) / width, trace.samples[:1]
                for first, last in pairwise(trace.samples):
                    samples += [*self._between(values, first, last, slack, finest), last]
                trace = _trace(samples)
            traces.append(trace)
        return traces

    def _height(self, values: Values, x: float) -> float:
        values[self._slot] = x
        for condition, deciding, step, working in self._branches:
            if condition:
                run(deciding, values)
                if values[condition.slot] != 1:
                    continue
            run(working, values)
            return math.nan if step.lacks else values[step.slot]
        return math.nan

    def _between(
        self, values: Values, first: Point, last: Point, slack: float, finest: float
    ) -> list[Point]:
        """Halves a stretch until a straight line will do for each half."""
        if last[0] - first[0] <= finest:
            return []
        x = (first[0] + last[0]) / 2
        middle = x, self._height(values, x)
        if abs(middle[1] - (first[1] + last[1]) / 2) <= slack:
            return [middle]
        before = self._between(values, first, middle, slack, finest)
        return [*before, middle, *self._between(values, middle, last, slack, finest)]


def _trace(samples: list[Point], ends_only: bool = False) -> Trace:
    return Trace(samples, [y for _, y in samples if math.isfinite(y)], ends_only)


def _is_straight(samples: list[Point], slack: float) -> bool:
    (x0, y0), *inner, (x1, y1) = samples
    slope = (y1 - y0) / (x1 - x0)
    return all([abs(y - y0 - slope * (x - x0)) <= slack / 4 for x, y in inner])
