"""A shape with its size: what turns the textbook formulas into steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from grader.plugin import Kind, Step, Worksheet, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.givens import FlatSize, RoundSize

Term = Step | float
"""A step, or the 0 or 1 that drops out of a formula."""


@dataclass(frozen=True)
class Shape:
    """The formulas of one shape, for a layer from r_1 to r_2 that heat enters at the rate Q."""

    name: Literal["plane", "cylinder", "sphere"]
    area: str
    resistance: str
    volume: str
    generation_drop: str
    """The drop across the layer from its own generation, when no heat enters it."""
    turning_point: str
    """Where generation has brought the heat rate to zero."""
    profile: str
    """The temperature at the position r between faces at T_1 and T_2, with no generation."""
    gradient: str
    """The slope of that profile."""
    core_drop: str = ""
    """From the centre of a solid rod or ball to the radius r_2."""
    core_flux: str = ""
    """The heat flux at the radius r within one."""


@dataclass(frozen=True)
class Basis:
    """Whether the working is for the whole wall, or for a unit of its length or area."""

    rate_name: str
    resistance_name: str
    rate: Kind
    resistance: Kind
    area: Kind
    volume: Kind


WHOLE = Basis(
    "heat_rate", "resistance", kinds.HEAT_RATE, kinds.RESISTANCE, kinds.AREA, kinds.VOLUME
)
PER_LENGTH = Basis(
    "heat_rate_per_length",
    "resistance_per_length",
    kinds.HEAT_RATE_PER_LENGTH,
    kinds.RESISTANCE_PER_LENGTH,
    kinds.LENGTH,
    kinds.AREA,
)
PER_AREA = Basis("heat_flux", "r_value", kinds.HEAT_FLUX, kinds.R_VALUE, kinds.NUMBER, kinds.LENGTH)


@dataclass(frozen=True)
class Body:
    sheet: Worksheet
    shape: Shape
    basis: Basis
    size: Term
    """The area of a flat wall or the length of a cylinder, as the working uses it."""
    scale: Term
    """Turns the working's heat rates into the whole wall's: 1, or the size that was not given."""
    start: Step
    """The inner radius; zero for a flat wall or a solid."""
    solid: bool = False
    reference: Step | None = None
    stated: Sequence[Step] = ()
    """The givens that fix its size."""

    @property
    def flat(self) -> bool:
        return self.shape.name == "plane"

    def symbols(self, inner: Step, outer: Step, thickness: Step) -> dict[str, Term]:
        if self.flat:
            return {"L": thickness, "A": self.size, "x_1": inner}
        return {"r_1": inner, "r_2": outer, "L": self.size}

    def area(self, name: str, radius: Step) -> Term:
        if self.flat:
            return self.size
        suffix = "_per_length" if self.basis is PER_LENGTH else ""
        area = self.sheet.step(
            name + suffix, self.basis.area, self.shape.area, r=radius, L=self.size
        )
        if self.shape.name == "sphere":  # On a cylinder this is the same as doubling each radius.
            self.sheet.slip(slips.DIAMETER_IN_AREA, area, "4 * x")
        return area

    def total(self, name: str, kind: Kind, symbol: str, terms: Sequence[Term]) -> Step:
        numbered = number(symbol, terms)
        formula = f"{symbol} = {' + '.join(numbered) or 0}"
        return self.sheet.step(name, kind, formula, None, **numbered)


def number(symbol: str, terms: Sequence[Term]) -> dict[str, Step]:
    """R_1, R_2, ... for the terms that are not zero."""
    kept = [term for term in terms if isinstance(term, Step) and not term.is_zero]
    return {f"{symbol}_{index}": term for index, term in enumerate(kept, 1)}


def flat_body(sheet: Worksheet, shape: Shape, given: FlatSize, area: Step | None = None) -> Body:
    start = sheet.step("inside.position", kinds.POSITION, "0")
    stated = [step for step in (given.area, given.height, given.width) if step]
    if given.height and given.width:
        area = sheet.step("area", kinds.AREA, "A = H * W", H=given.height, W=given.width)
    area = given.area or area
    if area:
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, area)
        return Body(sheet, shape, WHOLE, area, 1, start, stated=stated)
    reason = "Give area (or height and width), or ask for a result per unit area."
    return Body(sheet, shape, PER_AREA, 1, sheet.missing("area", kinds.AREA, reason), start)


def round_body(
    sheet: Worksheet,
    shape: Shape,
    given: RoundSize,
    length: Step | None = None,
    solid: bool = False,
) -> Body:
    if given.inner_diameter:
        start = radius_from(sheet, "inner_radius", given.inner_diameter)
    elif given.inner_radius:
        start = given.inner_radius
        sheet.slip(slips.RADIUS_HALVED, start, "x / 2")
        sheet.slip(slips.EVERY_DIAMETER, start, "2 * x")
    elif solid:
        start = sheet.step("centre", kinds.POSITION, "0")
    else:
        reason = "Give inner_radius or inner_diameter."
        start = sheet.missing("inner_radius", kinds.POSITION, reason)
    stated = [step for step in (given.inner_radius, given.inner_diameter, length) if step]
    body = Body(sheet, shape, WHOLE, 1, 1, start, solid, given.reference_diameter, stated)
    if length:
        slips.size_left_out(sheet, slips.LENGTH_LEFT_OUT, length)
        return replace(body, size=length)
    if shape.name == "cylinder":
        reason = "Give length, or ask for a result per unit length."
        return replace(body, basis=PER_LENGTH, scale=sheet.missing("length", kinds.LENGTH, reason))
    return body


def radius_from(sheet: Worksheet, name: str, diameter: Step) -> Step:
    radius = sheet.step(name, kinds.POSITION, "r = D / 2", D=diameter)
    sheet.slip(slips.DIAMETER_FOR_RADIUS, radius, "2 * x")
    sheet.slip(slips.EVERY_DIAMETER, radius, "2 * x")
    return radius
