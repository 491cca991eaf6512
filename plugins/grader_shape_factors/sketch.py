"""Each case of the table, cut through. Sizes are in proportion as far as the page allows."""

from __future__ import annotations

from functools import partial

from grader.plugin import LinearConductivity, Step, pictures
from grader_shape_factors.cases import SYMBOLS
from grader_shape_factors.givens import ShapeFactorGivens as Givens

LEFT, RIGHT, TOP, BOTTOM = 40, 320, 28, 178
MIDDLE, LEVEL = 180, 103
HELD, INSULATED = pictures.Boundary("held"), pictures.Boundary("insulated")
Pen = pictures.Pen


def sketch(given: Givens) -> pictures.Sketch:
    title, draw = DRAWINGS[given.case]
    k = given.k
    others = [k.at_reference if isinstance(k, LinearConductivity) else k]
    others += [given.body_temperature, given.boundary_temperature]
    symbols = {symbol: getattr(given, key) for key, symbol in SYMBOLS.items()}
    return pictures.Sketch(title, partial(draw, given), symbols, others, height=205)


def _ratio(pen: Pen, top: Step | None, bottom: Step | None, low: float, high: float) -> float:
    """One size over another, kept within limits; midway between them if either is to be found."""
    a, b = pen.size(top, -1), pen.size(bottom, -1)
    return min(max(a / b, low), high) if a >= 0 and b > 0 else (low + high) / 2


def _rectangle(pen: Pen, x: float, y: float, across: float, up: float, fill: pictures.Fill) -> None:
    """About the centre (x, y), with these half sides."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    pen.polygon([(x + i * across, y + j * up) for i, j in corners], fill)


def _ground(pen: Pen, surface: pictures.Boundary | None = HELD) -> None:
    _rectangle(pen, MIDDLE, LEVEL, RIGHT - MIDDLE, BOTTOM - LEVEL, "medium")
    if surface:
        pen.surface((LEFT, TOP), (RIGHT, TOP), surface)
    if surface is HELD:
        pen.label((LEFT + 36, TOP - 14), "boundary")


def _round(pen: Pen, x: float, y: float, radius: float, symbol: str, name: str = "body") -> None:
    pen.ellipse((x, y), radius, radius, "solid")
    pen.dimension((x + radius, y + radius + 7), (x - radius, y + radius + 7), symbol)
    if name:
        pen.label((x, y - radius - 10), name)


def _buried(given: Givens, pen: Pen) -> None:
    _ground(pen)
    depth = LEVEL - TOP
    _round(pen, MIDDLE, LEVEL, depth * _ratio(pen, given.diameter, given.depth, 0.3, 1.2) / 2, "D")
    pen.line((MIDDLE, LEVEL), (260, LEVEL), dashed=True)
    pen.dimension((255, TOP), (255, LEVEL), "z")
    if given.case == "cylinder-between-planes":
        pen.surface((RIGHT, BOTTOM), (LEFT, BOTTOM), HELD)
        pen.label((LEFT + 36, BOTTOM + 14), "boundary")
        pen.dimension((255, LEVEL), (255, BOTTOM), "z")


def _vertical(given: Givens, pen: Pen) -> None:
    _ground(pen)
    length = 110
    radius = length * _ratio(pen, given.diameter, given.length, 0.12, 0.5) / 2
    _rectangle(pen, MIDDLE, TOP + length / 2, radius, length / 2, "solid")
    end = TOP + length
    pen.dimension((MIDDLE + radius, end + 8), (MIDDLE - radius, end + 8), "D")
    pen.dimension((MIDDLE + radius + 12, TOP), (MIDDLE + radius + 12, end), "L")
    pen.label((MIDDLE - radius - 22, TOP + length / 2), "body")


def _two_cylinders(given: Givens, pen: Pen) -> None:
    _ground(pen, surface=None)
    spacing, level = 140, LEVEL + 8
    for x, diameter, symbol, name in (
        (MIDDLE - spacing / 2, given.diameter, "D", "body"),
        (MIDDLE + spacing / 2, given.other_diameter, "d", "boundary"),
    ):
        _round(
            pen,
            x,
            level,
            spacing * _ratio(pen, diameter, given.spacing, 0.15, 0.5) / 2,
            symbol,
            name,
        )
    pen.dimension((MIDDLE - spacing / 2, TOP + 22), (MIDDLE + spacing / 2, TOP + 22), "s")


def _nested(pen: Pen, first: Step | None, second: Step | None) -> tuple[bool, float]:
    """Whether the first size is the inner one, and the inner one's share of the outer."""
    first_inside = _ratio(pen, first, second, 0, 1.9) < 1
    inner, outer = (first, second) if first_inside else (second, first)
    return first_inside, _ratio(pen, inner, outer, 0.3, 0.6)


def _eccentric(given: Givens, pen: Pen) -> None:
    first_inside, share = _nested(pen, given.diameter, given.other_diameter)
    inner, outer = ("D", "d") if first_inside else ("d", "D")
    radius = BOTTOM - LEVEL
    pen.ellipse((MIDDLE, LEVEL), radius, radius, "medium")
    pen.dimension((MIDDLE + radius + 12, TOP), (MIDDLE + radius + 12, BOTTOM), outer)
    offset = radius * (1 - share) * 0.6 * bool(pen.size(given.offset, 1))
    _round(pen, MIDDLE - offset, LEVEL, radius * share, inner, name="")
    pen.dimension((MIDDLE - offset, TOP - 6), (MIDDLE, TOP - 6), "e")
    for x in (MIDDLE - offset, MIDDLE):
        pen.line((x, TOP - 6), (x, LEVEL), dashed=True)


def _square(pen: Pen, symbol: str) -> float:
    half = BOTTOM - LEVEL
    _rectangle(pen, MIDDLE, LEVEL, half, half, "medium")
    pen.dimension((MIDDLE + half + 12, TOP), (MIDDLE + half + 12, BOTTOM), symbol)
    pen.label((MIDDLE, TOP - 12), "boundary")
    return half


def _in_square(given: Givens, pen: Pen) -> None:
    half = _square(pen, "w")
    _round(pen, MIDDLE, LEVEL, half * _ratio(pen, given.diameter, given.width, 0.2, 0.6), "D")


def _channel(given: Givens, pen: Pen) -> None:
    first_inside, share = _nested(pen, given.width, given.other_width)
    inner, outer = ("w", "W") if first_inside else ("W", "w")
    half = _square(pen, outer) * share
    _rectangle(pen, MIDDLE, LEVEL, half, half, "hollow")
    pen.label((MIDDLE, LEVEL), "body")
    pen.dimension((MIDDLE + half, LEVEL + half + 7), (MIDDLE - half, LEVEL + half + 7), inner)


def _disk(given: Givens, pen: Pen) -> None:
    _ground(pen, surface=None)
    radius = 45
    _rectangle(pen, MIDDLE, TOP - 3, radius, 3, "solid")
    pen.surface((LEFT, TOP), (MIDDLE - radius - 6, TOP), INSULATED)
    pen.surface((MIDDLE + radius, TOP), (RIGHT, TOP), INSULATED)
    pen.label((MIDDLE, TOP - 17), "body")
    pen.dimension((MIDDLE + radius, TOP + 10), (MIDDLE - radius, TOP + 10), "D")
    pen.label((MIDDLE, BOTTOM - 14), "boundary, far away")


def _box(given: Givens, pen: Pen) -> None:
    across = 85
    up = across * _ratio(pen, given.height, given.length, 0.35, 0.55)
    wall = 2 * across * _ratio(pen, given.thickness, given.length, 0.07, 0.14)
    _rectangle(pen, MIDDLE, LEVEL, across + wall, up + wall, "medium")
    _rectangle(pen, MIDDLE, LEVEL, across, up, "hollow")
    left, right, top, bottom = MIDDLE - across, MIDDLE + across, LEVEL - up, LEVEL + up
    pen.dimension((left, bottom - 8), (right, bottom - 8), "L")
    pen.dimension((left + 10, top), (left + 10, bottom), "H")
    pen.dimension((right + wall, bottom + wall + 7), (right, bottom + wall + 7), "t")
    pen.label((MIDDLE, top + 12), "body")
    pen.label((MIDDLE, top - wall - 12), "boundary")


DRAWINGS = {
    "buried-sphere": ("A buried sphere", _buried),
    "buried-cylinder": ("A buried cylinder, seen along its length", _buried),
    "cylinder-between-planes": ("A cylinder between two planes, seen along its length", _buried),
    "vertical-cylinder": ("A cylinder standing in the ground", _vertical),
    "two-cylinders": ("Two cylinders, seen along their length", _two_cylinders),
    "eccentric-cylinders": ("Eccentric cylinders, seen along their length", _eccentric),
    "cylinder-in-square": ("A cylinder in a square bar, seen along its length", _in_square),
    "square-channel": ("A square channel, seen along its length", _channel),
    "disk": ("A disk on a large solid, cut through", _disk),
    "box": ("A box, cut through and seen along its width", _box),
}
