"""A plugin's diagram, drawn with the reports' ink, above a legend of its givens."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from grader.reports.drawing.faces import draw_face
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.svg import (
    GREY,
    INK,
    MARGIN,
    PAPER,
    TINTS,
    WIDTH,
    Figure,
    Svg,
    listed,
    sentences,
    text_width,
    through,
)
from grader.worksheet.pictures import Boundary, Fill, Point, Sketch
from grader.worksheet.steps import Step

_FILLS = {"solid": TINTS[1], "medium": TINTS[0], "hollow": PAPER}
_TICK = 4
_MARK_SPACING = 5


def draw_sketch(sketch: Sketch, readings: Readings, numbering: Numbering) -> Figure:
    svg = Svg()
    sketch.draw(_Pen(svg, readings))
    svg.label(WIDTH - MARGIN, sketch.height + 9, "not to scale", "end", GREY)
    rows = [
        listed(symbol, phrases)
        for symbol, step in sketch.symbols.items()
        if step and (phrases := readings.givens([step]))
    ]
    if others := readings.givens(step for step in sketch.givens if step):
        rows.append(listed("Given", others))
    bottom = svg.legend(sketch.height + 20, [(None, row) for row in rows])
    return svg.figure(sketch.title, sentences([[sketch.title], *rows]), bottom)


@dataclass
class _Pen:
    svg: Svg
    readings: Readings

    def size(self, step: Step | None, otherwise: float) -> float:
        value = self.readings.si(step)
        return otherwise if value is None else value

    def polygon(self, points: Sequence[Point], fill: Fill) -> None:
        self.svg.path(through(points) + "z", fill=_FILLS[fill])

    def ellipse(self, centre: Point, across: float, up: float, fill: Fill) -> None:
        halves = "".join(f"a{across:.1f} {up:.1f} 0 0 0 {n * across:.1f} 0" for n in (2, -2))
        self.svg.path(f"M{centre[0] - across:.1f} {centre[1]:.1f}{halves}z", fill=_FILLS[fill])

    def line(self, *points: Point, dashed: bool = False) -> None:
        self.svg.line(points, GREY if dashed else INK, dash="5 3" if dashed else "")

    def surface(self, start: Point, end: Point, boundary: Boundary) -> None:
        count = max(round(math.dist(start, end) / _MARK_SPACING), 2)
        points = [_between(start, end, index / count) for index in range(count + 1)]
        normal = _left_of(start, end)
        draw_face(self.svg, boundary, [(point, normal) for point in points])

    def dimension(self, start: Point, end: Point, symbol: str) -> None:
        dx, dy = _left_of(start, end)
        ticks = [[(x + n * dx, y + n * dy) for n in (-_TICK, _TICK)] for x, y in (start, end)]
        self.svg.path("".join(map(through, [[start, end], *ticks])), INK, 0.8)
        x, y = _between(start, end, 0.5)
        self.svg.label(x + dx * (text_width(symbol) / 2 + 6), y + dy * 11, symbol, "middle")

    def label(self, centre: Point, text: str) -> None:
        self.svg.label(*centre, text, "middle")


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _left_of(start: Point, end: Point) -> Point:
    """The unit normal on the left of one who walks from `start` to `end` on the page."""
    length = math.dist(start, end) or 1
    return (end[1] - start[1]) / length, (start[0] - end[0]) / length
