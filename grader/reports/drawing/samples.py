"""A curve's numbers: its stretches of the x axis, the samples along each, and its marks."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import pairwise

from grader.problems.problem_set import Problem
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.svg import Point
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.pictures import Curve
from grader.worksheet.steps import Choice, Step, dependencies

Mark = tuple[str, float, float]

_SLACK = 0.012
"""How far a stretch may bow, as a share of the curve's height, before its halves are halved.
The line that is drawn then strays by a quarter of that: half a pixel."""
_FINEST = 4
"""The least distance between samples, in pixels."""


@dataclass
class Span:
    """A stretch of the x axis, in SI, that is drawn to one scale between `left` and `right`."""

    name: str
    start: float
    end: float
    samples: list[Point] = field(default_factory=list)
    ends_only: bool = False
    """The curve has no single value within it, as among side-by-side paths."""
    left: float = 0
    right: float = 0

    @property
    def heights(self) -> list[float]:
        return [y for _, y in self.samples if math.isfinite(y)]

    def across(self, x: float) -> float:
        return self.left + (self.right - self.left) * (x - self.start) / (self.end - self.start)


def spans_of(readings: Readings, curve: Curve) -> list[Span]:
    """The regions in order, and unnamed spans for whatever they leave of the range."""
    low, high = readings.si(curve.low), readings.si(curve.high)
    if low is None or high is None:
        return []
    regions = [(readings.si(start), readings.si(end), name) for name, start, end in curve.regions]
    known = sorted((a, b, name) for a, b, name in regions if a is not None and b is not None)
    spans = []
    for start, end, name in [*known, (high, high, "")]:
        for label, stop in (("", min(start, high)), (name, min(end, high))):
            if stop - low > 1e-8 * max(abs(low), abs(stop)):
                spans.append(Span(label, low, stop))
                low = stop
    return spans


def marks_of(readings: Readings, curve: Curve, spans: list[Span]) -> list[Mark]:
    """The marks that lie on the plot. Those at one place share a label."""
    names: dict[Point, list[str]] = {}
    for name, *steps in curve.marks:
        x, y = map(readings.si, steps)
        if x is not None and y is not None and spans[0].start <= x <= spans[-1].end:
            same = (p for p in names if math.isclose(p[0], x) and math.isclose(p[1], y))
            names.setdefault(next(same, (x, y)), []).append(name)
    return [(" and ".join(names[place]), *place) for place in sorted(names)]


class Sampler:
    """Works a curve's y at any x, for one student."""

    def __init__(self, readings: Readings, curve: Curve) -> None:
        self._values, self._curve = readings.values, curve
        self._branches = readings.key.problem.prepared(_Branches).of(curve)

    def height(self, x: float) -> float:
        values = self._values
        values[self._curve.x.slot] = x
        for condition, deciding, step, working in self._branches:
            run(deciding, values)
            if condition is None or values[condition.slot] == 1:
                run(working, values)
                return math.nan if step.lacks else values[step.slot]
        return math.nan

    def sample(self, spans: list[Span], widths: list[float], marks: list[Mark]) -> None:
        """Give each span, `widths` pixels wide, enough samples for its line to look smooth."""
        for span in spans:
            # Just inside each end, where a jump has one value.
            inset = max(1e-7 * (span.end - span.start), 3e-9 * max(abs(span.start), abs(span.end)))
            start, end = span.start + inset, span.end - inset
            # Off centre, so that a curve which is symmetric about its middle is not taken for flat.
            places = [start, start + 0.45 * (end - start), end]
            places += [x for _, x, _ in marks if start < x < end]
            span.samples = [(x, self.height(x)) for x in sorted(places)]
        heights = [y for span in spans for y in span.heights]
        slack = _SLACK * (max(heights, default=0) - min(heights, default=0))
        for span, width in zip(spans, widths, strict=True):
            if not span.heights:
                span.samples = [(x, self.height(x)) for x in (span.start, span.end)]
                span.ends_only = True
                continue
            if _is_straight(span.samples, slack):
                continue
            finest, samples = _FINEST * (span.end - span.start) / width, span.samples[:1]
            for first, last in pairwise(span.samples):
                samples += [*self._between(first, last, slack, finest), last]
            span.samples = samples

    def _between(self, first: Point, last: Point, slack: float, finest: float) -> list[Point]:
        """Halves a stretch until a straight line will do for each half."""
        if last[0] - first[0] <= finest:
            return []
        x = (first[0] + last[0]) / 2
        middle = x, self.height(x)
        if abs(middle[1] - (first[1] + last[1]) / 2) <= slack:
            return [middle]
        before = self._between(first, middle, slack, finest)
        return [*before, middle, *self._between(middle, last, slack, finest)]


def _is_straight(samples: list[Point], slack: float) -> bool:
    (x0, y0), *inner, (x1, y1) = samples
    slope = (y1 - y0) / (x1 - x0)
    return all(abs(y - y0 - slope * (x - x0)) <= slack / 4 for x, y in inner)


_Branch = tuple[Step | None, Program, Step, Program]
"""A condition and what works it out, then the step that it chooses and what works that out."""


class _Branches:
    """A wall's profile chooses a layer by position. Only that layer need be worked at each x."""

    def __init__(self, problem: Problem) -> None:
        self._known: dict[tuple[Step, Step], list[_Branch]] = {}

    def of(self, curve: Curve) -> list[_Branch]:
        x, y = curve.x, curve.y

        def program(step: Step | None) -> Program:
            return compile_steps(dependencies([step] if step else [], lambda s: x in s.trials))

        if (x, y) not in self._known:
            branches = y.rule.branches if isinstance(y.rule, Choice) else ((None, y),)
            self._known[x, y] = [(c, program(c), step, program(step)) for c, step in branches]
        return self._known[x, y]
