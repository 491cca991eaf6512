"""One step plotted against a variable: a temperature profile, or a heat rate with its peak."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from grader.problems.statements import in_words
from grader.reports.drawing.axes import (
    HEIGHT,
    RIGHT,
    across,
    room_for,
    x_axis,
    x_caption,
    y_axis,
    y_caption,
)
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings, Worker
from grader.reports.drawing.samples import Mark, Sampler, Span, marks_of, spans_of
from grader.reports.drawing.scales import share_out, ticks
from grader.reports.drawing.svg import (
    BADGE,
    GREY,
    HOT,
    INK,
    MARGIN,
    PAPER,
    Figure,
    Point,
    Svg,
    listed,
    reused,
    sentences,
)
from grader.units import Unit
from grader.worksheet.pictures import Curve

_NARROWEST = 20
"""A region is drawn at least this wide, so that a thin layer shows."""
_ROWS_OF_NUMBERS = 8
_USUAL_ROOM = 24
"""For three digits beside the y axis. Shorter numbers get it too, so that plots line up."""
_Rows = list[tuple[int | None, list[str]]]


@dataclass
class _Plot:
    svg: Svg
    curve: Curve
    worker: Worker
    spans: list[Span]
    x_unit: Unit
    y_unit: Unit
    y_ticks: tuple[float, ...]
    top: float

    @property
    def bottom(self) -> float:
        return self.top + HEIGHT

    def level(self, y: float) -> float:
        low, high = self.y_ticks[0], self.y_ticks[-1]
        return self.top + HEIGHT * (high - self.y_unit.from_si(y)) / (high - low)

    def point(self, x: float, y: float) -> Point:
        return across(self.spans, x), self.level(y)


def draw_curve(curve: Curve, readings: Readings, numbering: Numbering) -> Figure | None:
    spans = spans_of(readings, curve)
    if not spans or curve.y.lacks:
        return None
    marks = marks_of(readings, curve, spans)
    sizes: list[float | None] = [span.end - span.start for span in spans]
    shares, to_scale = share_out(sizes, [_NARROWEST] * len(spans), 280)
    Sampler(readings, curve).sample(spans, shares, marks)
    heights = [y for span in spans for y in span.heights]
    if not heights:
        return None
    svg, worker = Svg(), readings.worker
    x_unit, y_unit = worker.units[curve.x], worker.units[curve.y]
    top = y_caption(svg, _caption(curve.y_label, y_unit))
    heights += [y for _, _, y in marks]
    y_ticks = ticks(y_unit.from_si(min(heights)), y_unit.from_si(max(heights)))
    plot = _Plot(svg, curve, worker, spans, x_unit, y_unit, y_ticks, top + 26)
    left = MARGIN + 6 + max(room_for(y_ticks), _USUAL_ROOM)
    edges = [left + (RIGHT - left) * edge / sum(shares) for edge in accumulate([0, *shares])]
    for span, sides in zip(spans, pairwise(edges), strict=True):
        span.left, span.right = sides
    rows = _regions(plot, numbering)
    _axes(plot)
    _trace(plot)
    rows += _points(plot, marks, max([0, *(number or 0 for number, _ in rows)]))
    y = x_caption(svg, plot.bottom + 19, _caption(curve.x_label, x_unit), to_scale)
    summary = f"{curve.title}: {curve.y_label} against {curve.x_label.lower()}"
    # The legend tells the course of a curve that has just one region.
    course = [] if len(spans) == 1 and spans[0].name else [_course(plot, spans)]
    alt = sentences([[summary], *course, *(phrases for _, phrases in rows)])
    return svg.figure(curve.title, alt, svg.legend(y + 14, rows))


def _caption(label: str, unit: Unit) -> str:
    return f"{label}, {unit.pretty}" if unit.pretty else label


def _regions(plot: _Plot, numbering: Numbering) -> _Rows:
    rows: _Rows = []
    for span in plot.spans:
        if span.name:
            number, tint = numbering.of(span.name)
            _region(plot.svg, round(span.left, 1), round(span.right, 1), plot.top, number, tint)
            note = ["(no single value between)"] * (span.ends_only and len(span.heights) == 2)
            rows.append((number, [f"{in_words(span.name)}:", *_course(plot, [span]), *note]))
    return rows


@reused
def _region(svg: Svg, left: float, right: float, top: float, number: int, tint: str) -> None:
    svg.rect(left, top, right - left, HEIGHT, tint, GREY)
    # Numbers too close together for one row take turns at lower levels.
    row = number % _ROWS_OF_NUMBERS if right - left < 2 * BADGE + 1 else 0
    svg.badge(number, [((left + right) / 2, top + 12 + 20 * (row - 1) if row else top - 12)])


def _course(plot: _Plot, spans: list[Span]) -> list[str]:
    """Such as "from 300 °C to 25 °C"."""
    numbers = [y for span in spans for y in span.heights]
    if len(numbers) < 2:
        return ["no single value"]
    # The ends were sampled just inside, so what is left of a zero is rounded away.
    unit = plot.y_unit
    grain = 1e-5 * (plot.y_ticks[-1] - plot.y_ticks[0]) * unit.scale
    first, last = [
        plot.worker.label(plot.curve.y, y if abs(y - unit.offset) > grain else unit.offset).text
        for y in (numbers[0], numbers[-1])
    ]
    if max(numbers) > max(numbers[0], numbers[-1]) + grain:
        return [f"from {first}", "over a peak", f"to {last}"]
    if min(numbers) < min(numbers[0], numbers[-1]) - grain:
        return [f"from {first}", "through a dip", f"to {last}"]
    return [f"about {first}", "throughout"] if first == last else [f"from {first}", f"to {last}"]


def _axes(plot: _Plot) -> None:
    y_axis(plot.svg, plot.spans[0].left, plot.top, plot.y_ticks)
    extents = tuple((span.start, span.end, span.left, span.right) for span in plot.spans)
    x_axis(plot.svg, plot.bottom, extents, plot.x_unit)


def _trace(plot: _Plot) -> None:
    for span in plot.spans:
        dash = "7 4" if span.ends_only else ""
        for finite, samples in groupby(span.samples, lambda item: math.isfinite(item[1])):
            if finite:
                points = [(span.across(x), plot.level(y)) for x, y in samples]
                plot.svg.line(points, HOT, 2.4, dash)
    for before, after in pairwise(plot.spans):
        ends = [before.samples[-1], after.samples[0]]
        if all(math.isfinite(y) for _, y in ends):
            jump = [plot.point(*end) for end in ends]
            if abs(jump[0][1] - jump[1][1]) > 0.5:
                plot.svg.line(jump, HOT, 2.4, "2 3")


def _points(plot: _Plot, marks: list[Mark], numbered: int) -> _Rows:
    rows: _Rows = []
    for number, (name, x, y) in enumerate(marks, numbered + 1):
        place_x, level = plot.point(x, y)
        plot.svg.line([(place_x, level), (place_x, plot.bottom)], GREY, 0.8, "3 3")
        around = [(0, -17), (15, -15), (15, 15), (0, 19), (34, -15), (34, 15), (0, -37)]
        if place_x < plot.spans[0].left + 10:
            around = [(dx, dy) for dx, dy in around if dx]
        if place := plot.svg.badge(number, [(place_x + dx, level + dy) for dx, dy in around]):
            plot.svg.line([(place_x, level), place], INK, 0.8)
        plot.svg.circle((place_x, level), 3.5, INK, PAPER)
        value, at = plot.worker.label(plot.curve.y, y), plot.worker.label(plot.curve.x, x)
        where = f"{value.text} at {at.text}"
        rows.append((number, listed(name, [where])))
    return rows
