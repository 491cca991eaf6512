"""A cylinder or sphere cut through: rings, each with a leader to its number."""

from __future__ import annotations

import math
from itertools import accumulate

from grader.reports.drawing.cut import Cut, is_sheet
from grader.reports.drawing.faces import draw_face
from grader.reports.drawing.svg import (
    GREY,
    INK,
    MARGIN,
    PAPER,
    WIDTH,
    Point,
    through,
)
from grader.worksheet.pictures import Section

_RADIUS = 104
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
        svg.label(*_CENTRE, "Inside", "middle")
        if radii[0] >= 48 or section.inside.style == "held":
            start, end = (0, 360) if section.inside.style in ("held", "insulated") else (235, 125)
            draw_face(svg, section.inside, _arc(radii[0], start, end, -1), 22)
    start, end = (0, 360) if section.outside.style in ("held", "insulated") else (222, 138)
    draw_face(svg, section.outside, _arc(_RADIUS, start, end, 1))
    svg.label(MARGIN, 32, "Outside")
    if section.shape == "sphere":
        x, y = _polar(_RADIUS, 180)
        svg.path(f"M{x:.1f} {y:.1f}a{_RADIUS} 26 0 0 0 {2 * _RADIUS} 0", GREY, 0.8, dash="4 3")
    # The numbers fan out clockwise from the upper right; many take more than one row.
    spacing = 22.0 if len(rings) <= 7 else 15.0 if len(rings) <= 11 else 200 / len(rings)
    for index, (band, number, _, inner, outer) in enumerate(rings):
        middle = (inner + outer) / 2
        if band.style == "source" and outer - inner >= 6:
            count = max(int(middle / 4), 5)
            cut.sparks([_polar(middle, 10 + 360 * n / count) for n in range(count)])
        angle = min(spacing * len(rings) / 2 + 15, 85) - spacing * index
        if place := svg.badge(number, [_polar(_RADIUS + out, angle) for out in (20, 46, 66)]):
            svg.path(through([_polar(middle, angle), place]), INK, 0.8)
            svg.circle(_polar(middle, angle), 2, INK, PAPER, 0.6)
    return _CENTRE[1] + _RADIUS + (12 if len(rings) <= 8 else 30 if len(rings) <= 11 else 76)
