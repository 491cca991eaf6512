"""A body cut through, with what its surface meets."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from grader.plugin import Step, pictures
from grader_transients.bodies import BodyGivens

MIDDLE, LEVEL, HALF = 180, 85, 55
FLUID, HELD, FLUX = pictures.Boundary("fluid"), pictures.Boundary("held"), pictures.Boundary("flux")
WORDS = {FLUID: "fluid", HELD: "surface held", FLUX: "heat flux"}
TOP, BOTTOM, LEFT, RIGHT = LEVEL - HALF, LEVEL + HALF, MIDDLE - HALF, MIDDLE + HALF


def sketch(
    given: BodyGivens, *others: Step | None, surface: pictures.Boundary = FLUID
) -> pictures.Sketch:
    """`others` are further givens for the legend."""
    title, draw = BACKED if given.insulated_back else DRAWINGS[given.shape]
    givens = [given.length, given.area, given.k, given.density, given.specific_heat, *others]
    givens += [given.h, given.initial_temperature, given.fluid_temperature, given.time]
    symbols = {"L": given.half_thickness, "D": given.diameter}
    return pictures.Sketch(title, partial(draw, surface), symbols, givens, height=165)


def _sides(surface: pictures.Boundary, pen: pictures.Pen, gap: float = 0) -> None:
    pen.surface((LEFT - gap, BOTTOM), (LEFT - gap, TOP), surface)
    pen.surface((RIGHT + gap, TOP), (RIGHT + gap, BOTTOM), surface)
    pen.label((RIGHT + 74, LEVEL), WORDS[surface])


def _plane(surface: pictures.Boundary, pen: pictures.Pen) -> None:
    pen.polygon([(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)], "solid")
    pen.line((MIDDLE, TOP - 12), (MIDDLE, BOTTOM + 12), dashed=True)
    pen.dimension((LEFT, TOP - 8), (MIDDLE, TOP - 8), "L")
    pen.dimension((MIDDLE, TOP - 8), (RIGHT, TOP - 8), "L")
    pen.dimension((MIDDLE, LEVEL), (MIDDLE + 0.6 * HALF, LEVEL), "x")
    _sides(surface, pen)


def _backed(surface: pictures.Boundary, pen: pictures.Pen) -> None:
    pen.polygon([(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)], "solid")
    pen.dimension((LEFT, TOP - 8), (RIGHT, TOP - 8), "L")
    pen.dimension((LEFT, LEVEL), (MIDDLE, LEVEL), "x")
    pen.surface((LEFT, BOTTOM), (LEFT, TOP), pictures.Boundary("insulated"))
    pen.label((LEFT - 60, LEVEL), "insulated")
    pen.surface((RIGHT, TOP), (RIGHT, BOTTOM), surface)
    pen.label((RIGHT + 74, LEVEL), WORDS[surface])


def _round(surface: pictures.Boundary, pen: pictures.Pen) -> None:
    pen.ellipse((MIDDLE, LEVEL), HALF, HALF, "solid")
    pen.dimension((LEFT, TOP - 8), (RIGHT, TOP - 8), "D")
    pen.dimension((MIDDLE, LEVEL), (MIDDLE + 0.6 * HALF, LEVEL), "r")
    if surface == HELD:
        outline = _outline(lambda angle: HALF)
        for start, end in zip(outline, [*outline[1:], outline[0]], strict=True):
            pen.surface(start, end, HELD)
        pen.label((RIGHT + 60, LEVEL), WORDS[surface])
    else:
        _sides(surface, pen, gap=4)


def _any(surface: pictures.Boundary, pen: pictures.Pen) -> None:
    pen.polygon(_outline(lambda angle: HALF * (0.85 + 0.12 * math.sin(3 * angle))), "solid")
    pen.label((MIDDLE, LEVEL), "body")
    _sides(surface, pen, gap=4)


def _outline(radius: Callable[[float], float]) -> list[pictures.Point]:
    angles = [math.radians(degrees) for degrees in range(0, 360, 10)]
    return [(MIDDLE + radius(a) * math.cos(a), LEVEL + radius(a) * math.sin(a)) for a in angles]


def _deep(surface: pictures.Boundary, pen: pictures.Pen) -> None:
    left, right, top, bottom = 60, 300, 58, 158
    pen.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], "solid")
    pen.surface((left, top), (right, top), surface)
    pen.label((MIDDLE, top - (14 if surface == HELD else 42)), WORDS[surface])
    pen.dimension((left + 30, top), (left + 30, top + 45), "x")
    pen.label((MIDDLE, bottom - 14), "unchanged far below")


BACKED = ("A wall with an insulated back, cut through", _backed)
DRAWINGS = {
    "plane": ("A wall, cut through", _plane),
    "cylinder": ("A long cylinder, seen along its length", _round),
    "sphere": ("A sphere, cut through", _round),
    "any": ("A body in a fluid", _any),
    "semi-infinite": ("A semi-infinite solid, cut through", _deep),
}
