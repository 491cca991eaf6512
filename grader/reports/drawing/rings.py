"""A cylinder or sphere cut through: rings, each with a leader to its number."""

from __future__ import annotations

import math
from itertools import accumulate

from grader.reports.drawing.cut import Cut, is_sheet, sparks
from grader.reports.drawing.faces import draw_face
from grader.reports.drawing.svg import (
    GREY,
    INK,
    MARGIN,
    PAPER,
    WIDTH,
    Point,
    Svg,
    reused,
    through,
)
from grader.worksheet.pictures import Boundary, Section

_RADIUS = 104
_ROOM_FOR_MARKS = 48
"""In a smaller bore the marks of a fluid would run into the word "Inside"."""
_CENTRE = (WIDTH / 2, _RADIUS + 34)


def _polar(radius: float, degrees: float) -> Point:
    angle = math.radians(degrees)
    return _CENTRE[0] + radius * math.cos(angle), _CENTRE[1] - radius * math.sin(angle)


def _arc(radius: float, start: float, end: float, side: int) -> list[tuple[Point, Point]]:
    count = max(round(radius * math.radians(abs(end - start)) / 7), 8)
    angles = [start + (end - start) * index / count for index in range(count + 1)]
    return [
        (_polar(radius, a), (side * math.cos(math.radians(a)), -side * math.sin(math.radians(a))))
        for a in angles
    ]


def draw_rings(cut: Cut, section: Section) -> float:
    """Returns the bottom edge."""
    svg, bands, hollow = cut.svg, section.bands, section.inside is not None
    sizes = [cut.readings.si(section.inner_radius)] * hollow + [cut.size(band) for band in bands]
    least = [30.0] * hollow + [3.0 if is_sheet(band) else 7.0 for band in bands]
    lengths = cut.share(sizes, least, _RADIUS) if sizes else []
    radii = list(accumulate([0.0] * (not hollow) + lengths))
    rings = [(band, *cut.enter(band), radii[n], radii[n + 1]) for n, band in enumerate(bands)]
    for _, _, fill, _, outer in reversed(rings):
        svg.circle(_CENTRE, outer, fill)
    if section.inside:
        svg.circle(_CENTRE, radii[0], PAPER)
        _inside(svg, Boundary(section.inside.style), round(radii[0]))
    _outside(svg, Boundary(section.outside.style), section.shape == "sphere")
    # The numbers fan out clockwise from the upper right; many take more than one row.
    spacing = 22.0 if len(rings) <= 7 else 15.0 if len(rings) <= 11 else 200 / len(rings)
    for index, (band, number, _, inner, outer) in enumerate(rings):
        middle = (inner + outer) / 2
        if band.style == "source" and outer - inner >= 6:
            _ring_of_sparks(svg, round(middle))
        angle = min(spacing * len(rings) / 2 + 15, 85) - spacing * index
        if place := svg.badge(number, [_polar(_RADIUS + out, angle) for out in (20, 46, 66)]):
            svg.path(through([_polar(middle, angle), place]), INK, 0.8)
            svg.circle(_polar(middle, angle), 2, INK, PAPER, 0.6)
    return _CENTRE[1] + _RADIUS + (12 if len(rings) <= 8 else 30 if len(rings) <= 11 else 76)


@reused
def _inside(svg: Svg, face: Boundary, radius: int) -> None:
    svg.label(*_CENTRE, "Inside", "middle")
    if radius >= _ROOM_FOR_MARKS or face.style == "held":
        start, end = (0, 360) if face.style in ("held", "insulated") else (235, 125)
        draw_face(svg, face, _arc(radius, start, end, -1), 22)


@reused
def _outside(svg: Svg, face: Boundary, is_sphere: bool) -> None:
    start, end = (0, 360) if face.style in ("held", "insulated") else (222, 138)
    draw_face(svg, face, _arc(_RADIUS, start, end, 1))
    svg.label(MARGIN, 32, "Outside")
    if is_sphere:
        x, y = _polar(_RADIUS, 180)
        svg.path(f"M{x:.1f} {y:.1f}a{_RADIUS} 26 0 0 0 {2 * _RADIUS} 0", GREY, 0.8, dash="4 3")


@reused
def _ring_of_sparks(svg: Svg, radius: int) -> None:
    count = max(radius // 4, 5)
    sparks(svg, [_polar(radius, 10 + 360 * n / count) for n in range(count)])
