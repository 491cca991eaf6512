"""A fin seen from the side, standing out from its base."""

from __future__ import annotations

from functools import partial

from grader.plugin import pictures
from grader_fins.givens import FinGivens

TITLES = {
    "pin": "A pin fin",
    "straight": "A straight fin",
    "any": "A fin of uniform cross-section",
    "annular": "An annular fin, cut through",
    "triangular": "A triangular fin",
}
BASE, TIP, AXIS = 80, 280, 85
"""Where the fin begins and ends on the page, and the height of its centre line."""
FLUID, HELD = pictures.Boundary("fluid"), pictures.Boundary("held")


def sketch(given: FinGivens) -> pictures.Sketch:
    symbols = {"L": given.length, "D": given.diameter or given.base_diameter, "t": given.thickness}
    others = [given.width, given.area, given.perimeter, given.count, given.base_area, given.k]
    others += [given.h, given.base_temperature, given.fluid_temperature]
    others += [given.temperature_difference, given.tip_temperature]
    draw = _annular if given.shape == "annular" else _straight
    title = TITLES[given.shape] + (": one of the array" if given.count else "")
    return pictures.Sketch(title, partial(draw, given), symbols, others, height=165)


def _straight(given: FinGivens, pen: pictures.Pen) -> None:
    half = _half_thickness(given, pen, TIP - BASE)
    top, bottom = AXIS - half, AXIS + half
    pen.polygon([(40, 25), (BASE, 25), (BASE, 145), (40, 145)], "medium")
    pen.label((60, 13), "base")
    if given.shape == "triangular":
        pen.polygon([(BASE, top), (TIP, AXIS), (BASE, bottom)], "solid")
    else:
        pen.polygon([(BASE, top), (TIP, top), (TIP, bottom), (BASE, bottom)], "solid")
        _tip(given, pen, TIP, half)
    if given.shape == "pin":
        pen.line((BASE, AXIS), (TIP, AXIS), dashed=True)
    if given.shape != "any":
        pen.dimension((68, bottom), (68, top), "D" if given.diameter else "t")
    pen.surface((BASE + 20, top), (TIP - 20, top), FLUID)
    pen.label((180, top - 40), "fluid")
    if given.length:
        pen.dimension((TIP, bottom + 22), (BASE, bottom + 22), "L")


def _annular(given: FinGivens, pen: pictures.Pen) -> None:
    diameter = pen.size(given.base_diameter, 1)
    share = diameter / (diameter + 2 * pen.size(given.length, diameter))
    middle, reach = 150, 130
    radius = reach * min(max(share, 0.2), 0.55)
    half = min(_half_thickness(given, pen, reach - radius), 14)
    left, right, top, bottom = middle - reach, middle + reach, AXIS - half, AXIS + half
    pen.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], "solid")
    inner, outer = middle - radius, middle + radius
    pen.polygon([(inner, 30), (outer, 30), (outer, 150), (inner, 150)], "medium")
    pen.line((middle, 30), (middle, 158), dashed=True)
    pen.dimension((inner, 22), (outer, 22), "D")
    pen.dimension((left - 5, bottom), (left - 5, top), "t")
    pen.surface((outer + 4, top), (right, top), FLUID)
    pen.label(((outer + right) / 2, top - 40), "fluid")
    if given.length:
        pen.dimension((right, bottom + 22), (outer, bottom + 22), "L")
    _tip(given, pen, right, half)


def _half_thickness(given: FinGivens, pen: pictures.Pen, drawn_length: float) -> float:
    """In proportion to the length, as far as the page allows."""
    ratio = pen.size(given.diameter or given.thickness, 0) / pen.size(given.length, 1e3)
    return min(max(drawn_length * ratio / 2, 7), 24)


def _tip(given: FinGivens, pen: pictures.Pen, x: float, half: float) -> None:
    top, bottom = (x, AXIS - half), (x, AXIS + half)
    if given.tip == "insulated":
        pen.surface(top, bottom, pictures.Boundary("insulated"))
    elif given.tip == "held":
        pen.surface((x, AXIS - half - 12), (x, AXIS + half + 12), HELD)
    elif given.tip == "infinite":
        for _, y in (top, bottom):
            pen.line((x, y), (x + 60, y), dashed=True)
        pen.label((x + 36, AXIS - half - 14), "very long")
        return
    words = {"insulated": "insulated", "held": "held"}
    pen.label((x + 44, AXIS - half - 28), "tip")
    pen.label((x + 44, AXIS - half - 10), words.get(given.tip, "in fluid"))
