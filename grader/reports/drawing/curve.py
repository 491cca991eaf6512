"""One step plotted against a variable: a temperature profile, or a heat rate with its peak."""

from __future__ import annotations

import math
from functools import lru_cache, partial
from itertools import groupby, pairwise

from grader.problems.statements import in_words
from grader.reports.drawing.axes import HEIGHT, XAxis, YAxis, widths
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings, Worker
from grader.reports.drawing.samples import Mark, Sampler, Span, Trace, marks_of, spans_of
from grader.reports.drawing.scales import ticks
from grader.reports.drawing.svg import GREY, HOT, INK, PAPER, Figure, Svg, listed, sentences
from grader.worksheet.pictures import Curve

_KEPT_AXES = 128
_Rows = list[tuple[int | None, list[str]]]


class Plotter:
    """Draws one curve for any student. An axis is drawn once for all who share it."""

    def __init__(self, curve: Curve, worker: Worker) -> None:
        self._curve, self._worker, self._sampler = curve, worker, Sampler(curve)
        self._y_unit = worker.units[curve.y]
        kept = lru_cache(maxsize=_KEPT_AXES)
        self._widths = kept(widths)
        self._x_axis = kept(partial(XAxis, curve.x_label, worker.units[curve.x]))
        self._y_axis = kept(partial(YAxis, curve.y_label, self._y_unit))

    def figure(self, readings: Readings, numbering: Numbering) -> Figure | None:
        curve, unit = self._curve, self._y_unit
        spans = spans_of(readings, curve)
        if not spans or curve.y.lacks:
            return None
        marks = marks_of(readings, curve, spans) if curve.marks else []
        traces = self._sampler.traces(readings.values, spans, self._widths(spans)[0], marks)
        heights = [y for trace in traces for y in trace.heights]
        if not heights:
            return None
        shown = heights + [y for _, _, y in marks]
        y_axis = self._y_axis(ticks(unit.from_si(min(shown)), unit.from_si(max(shown))))
        regions = tuple([numbering.of(span.name) if span.name else None for span in spans])
        x_axis = self._x_axis(spans, regions, y_axis.left, y_axis.top)
        svg = Svg()
        svg.add(x_axis.svg)
        svg.add(y_axis.svg)
        _draw_traces(svg, x_axis, y_axis, spans, traces)
        rows: _Rows = []
        for span, region, trace in zip(spans, regions, traces, strict=True):
            if region:
                phrases = [f"{in_words(span.name)}:", *self._course(trace.heights, y_axis)]
                if trace.ends_only and len(trace.heights) == 2:
                    phrases.append("(no single value between)")
                rows.append((region[0], phrases))
        if marks:
            first = 1 + max([region[0] for region in regions if region], default=0)
            rows += self._points(svg, x_axis, y_axis, marks, first)
        told = [[f"{curve.title}: {curve.y_label} against {curve.x_label.lower()}"]]
        # The legend tells the course of a curve that has just one region.
        if len(spans) > 1 or not spans[0].name:
            told.append(self._course(heights, y_axis))
        alt = sentences(told + [phrases for _, phrases in rows])
        return svg.figure(curve.title, alt, svg.legend(x_axis.bottom + 14, rows))

    def _course(self, heights: list[float], axis: YAxis) -> list[str]:
        """Such as "from 300 °C to 25 °C"."""
        if len(heights) < 2:
            return ["no single value"]
        # The ends were sampled just inside, so what is left of a zero is rounded away.
        zero, grain, ends = self._y_unit.offset, 1e-5 * axis.extent, (heights[0], heights[-1])
        first, last = [
            self._worker.label(self._curve.y, y if abs(y - zero) > grain else zero).text
            for y in ends
        ]
        if max(heights) > max(ends) + grain:
            return [f"from {first}", "over a peak", f"to {last}"]
        if min(heights) < min(ends) - grain:
            return [f"from {first}", "through a dip", f"to {last}"]
        if first == last:
            return [f"about {first}", "throughout"]
        return [f"from {first}", f"to {last}"]

    def _points(
        self, svg: Svg, x_axis: XAxis, y_axis: YAxis, marks: list[Mark], first: int
    ) -> _Rows:
        rows: _Rows = []
        label = self._worker.label
        for number, (name, x, y) in enumerate(marks, first):
            across, level = x_axis.across(x), y_axis.level(y)
            svg.line([(across, level), (across, y_axis.bottom)], GREY, 0.8, "3 3")
            around = [(0, -17), (15, -15), (15, 15), (0, 19), (34, -15), (34, 15), (0, -37)]
            if across < y_axis.left + 10:
                around = [(dx, dy) for dx, dy in around if dx]
            if place := svg.badge(number, [(across + dx, level + dy) for dx, dy in around]):
                svg.line([(across, level), place], INK, 0.8)
            svg.circle((across, level), 3.5, INK, PAPER)
            where = f"{label(self._curve.y, y).text} at {label(self._curve.x, x).text}"
            rows.append((number, listed(name, [where])))
        return rows


def _draw_traces(
    svg: Svg, x_axis: XAxis, y_axis: YAxis, spans: tuple[Span, ...], traces: list[Trace]
) -> None:
    top, highest, down = y_axis.top, y_axis.highest, HEIGHT / y_axis.extent
    lines = []
    for (_, start, end), (left, right), trace in zip(spans, x_axis.sides, traces, strict=True):
        along = (right - left) / (end - start)
        line = [(left + along * (x - start), top + down * (highest - y)) for x, y in trace.samples]
        lines.append(line)
        dash = "7 4" if trace.ends_only else ""
        if len(trace.heights) == len(line):
            svg.line(line, HOT, 2.4, dash)
            continue
        for finite, points in groupby(line, lambda point: math.isfinite(point[1])):
            if finite:
                svg.line(points, HOT, 2.4, dash)
    for before, after in pairwise(lines):
        if 0.5 < abs(before[-1][1] - after[0][1]) < math.inf:
            svg.line([before[-1], after[0]], HOT, 2.4, "2 3")
