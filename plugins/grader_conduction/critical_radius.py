"""Insulation on a small cylinder or sphere, where more of it can mean more heat.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-5. The critical radius is
k / h on a cylinder and 2 k / h on a sphere; insulation.py works it out.
"""

from __future__ import annotations

from typing import Literal

from pydantic import Field, model_validator

from grader.plugin import (
    Geometry,
    GivenError,
    Result,
    Step,
    Worksheet,
    kinds,
    pictures,
)
from grader_conduction.cylinder import CYLINDRICAL
from grader_conduction.insulation import Insulation
from grader_conduction.sphere import SPHERICAL
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import round_body
from grader_conduction.wall.givens import (
    MAX_LAYERS,
    SIZES,
    CurvedLayer,
    PipeLength,
    RoundSize,
    WallGivens,
    present,
)
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.publish import publish_rate
from grader_conduction.wall.results import rates, wall_results
from grader_conduction.wall.routes import route_greatest_rate

EXAMPLE = """\
[problems.given]
inner_diameter = "3 mm"
inside = { surface_temperature = "80 degC" }
outside = { fluid_temperature = "25 degC", h = "12 W/(m^2*K)" }
layers = [{ name = "sleeve", k = "0.15 W/(m*K)" }]

[[problems.parts]]
id = "r_c"
find = "critical_radius"
unit = "mm"

[[problems.parts]]
id = "q"
find = "heat_rate_per_length"
with = { "sleeve.thickness" = "2 mm" }
"""


class InsulationLayer(CurvedLayer):
    """A solid layer, or a joint. The last is the insulation, and may have no size."""

    needs_size = False


class CriticalGivens(WallGivens, PipeLength, RoundSize):
    shape: Literal["cylinder", "sphere"] = "cylinder"
    """The shape of the body."""
    layers: list[InsulationLayer] = Field(min_length=1, max_length=MAX_LAYERS)
    """The layers, from the inside out. The last is the insulation."""

    @property
    def form(self) -> Literal["cylinder", "sphere"]:
        return self.shape

    @model_validator(mode="after")
    def _insulated(self) -> CriticalGivens:
        if self.shape == "sphere" and self.length:
            raise GivenError("A sphere has no length. Remove it, or change shape.", "length")
        if not self.layers[-1].k:
            message = "The last layer is the insulation, and needs k."
            raise GivenError(message, "layers", len(self.layers) - 1)
        for index, layer in enumerate(self.layers[:-1]):
            if layer.is_solid and not present(layer, *SIZES):
                raise GivenError("Only the last layer may go without a size.", "layers", index)
        return self


def write(given: CriticalGivens, sheet: Worksheet) -> None:
    shape = CYLINDRICAL if given.shape == "cylinder" else SPHERICAL
    body = round_body(sheet, shape, given, given.length)
    insulation = Insulation(given, write_wall(given, sheet, body))
    # Two conditions at one face are a measurement, which holds for this thickness only.
    measured = given.inside.conditions > 1 or given.outside.conditions > 1
    reason = "A face has two conditions, and both cannot hold at another thickness. Keep one."
    if measured and not insulation.linear:
        critical = sheet.missing("critical_radius", kinds.POSITION, reason)
    else:
        critical = insulation.critical_radius()
    radii = {"r_cr": critical, "r_1": insulation.start}
    formula = "t_cr = max(r_cr - r_1, 0)"
    thickness = sheet.step("critical_thickness", kinds.POSITION, formula, None, **radii)
    with sheet.aside():
        some = sheet.condition("t > 0", t=thickness)
        outer = sheet.step("radius", kinds.POSITION, "r_1 + t", some, r_1=radii["r_1"], t=thickness)
        sheet.route(critical, "r", r=outer)
    insulation.break_even_radius(critical)
    if measured:
        for word in ("bare_", "max_"):
            publish_rate(
                body, "", sheet.missing(f"{word}rate", body.basis.rate, reason), None, word
            )
        return
    with sheet.aside():
        best = sheet.step("radius_of_the_peak", kinds.POSITION, "r = max(r_cr, r_1)", None, **radii)
    peak = insulation.out_to(best, "at the critical radius")
    route_greatest_rate(peak, critical)
    publish_rate(body, "", insulation.bare.rates[0], None, "bare_")
    publish_rate(body, "", peak.rates[0], None, "max_")
    if not insulation.fixed_rate:
        _draw(insulation, best, peak)


def _draw(insulation: Insulation, best: Step, peak: Wall) -> None:
    sheet, start, actual = insulation.sheet, insulation.start, insulation.wall.slabs[-1].outer

    def size_of_rate(wall: Wall) -> Step:
        return sheet.step("size_of_heat_rate", wall.rates[0].kind, "abs(Q)", Q=wall.rates[0])

    radius = sheet.variable("outer_radius_of_insulation", kinds.POSITION)
    with sheet.aside():
        rate = size_of_rate(insulation.out_to(radius, "on the curve"))
        reach = 0 if actual.lacks else actual
        end = sheet.step("end_of_curve", kinds.POSITION, "max(3 * r, 1.2 * r_2)", r=best, r_2=reach)
        marks = [
            ("bare", start, size_of_rate(insulation.bare)),
            ("peak", best, size_of_rate(peak)),
            ("as insulated", actual, size_of_rate(insulation.wall)),
        ]
    title = "Heat rate against the insulation's radius"
    sheet.draw(pictures.Curve(title, radius, rate, start, end, "Outer radius", "Heat rate", marks))


CRITICAL_RADIUS = Geometry(
    name="critical-radius",
    summary="Insulation on a small cylinder or sphere, and the radius of greatest heat rate.",
    givens=CriticalGivens,
    results={
        "critical_radius": Result("Critical radius of insulation", "m"),
        "critical_thickness": Result("Thickness of insulation that passes the most heat", "m"),
        "break_even_radius": Result(
            "Radius beyond which the insulation reduces the heat rate", "m"
        ),
    }
    | rates("", "greatest {} with any thickness of insulation", True, False, word="max_")
    | rates("", "{} with no insulation", True, False, word="bare_")
    | wall_results(cylinder=True, curved=True),
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
