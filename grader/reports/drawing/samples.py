"""A curve's numbers: its stretches of the x axis, the samples along each, and its marks."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import lru_cache

from grader.reports.drawing.readings import Readings
from grader.reports.drawing.svg import Point
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.pictures import Curve
from grader.worksheet.steps import Step, dependencies

Mark = tuple[str, float, float]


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


@lru_cache(maxsize=256)
def _program(x: Step, y: Step) -> Program:
    return compile_steps(dependencies([y], lambda step: x in step.trials))


def sample(readings: Readings, curve: Curve, span: Span, count: int, marks: list[Mark]) -> None:
    program, values = _program(curve.x, curve.y), readings.values

    def point(x: float) -> Point:
        values[curve.x.slot] = x
        run(program, values)
        return x, values[curve.y.slot]

    # Just inside each end, where a jump has one value.
    inset = max(1e-7 * (span.end - span.start), 3e-9 * max(abs(span.start), abs(span.end)))
    start, end = span.start + inset, span.end - inset
    places = [start + (end - start) * index / count for index in range(count + 1)]
    places += [x for _, x, _ in marks if start < x < end]
    span.samples = [point(x) for x in sorted(places)]
    if not span.heights:
        span.samples, span.ends_only = [point(span.start), point(span.end)], True
