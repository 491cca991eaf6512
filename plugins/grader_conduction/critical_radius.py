"""Insulation on a small cylinder or sphere, where more of it can mean more heat."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from pydantic import Field, model_validator

from grader.plugin import (
    Geometry,
    GivenError,
    Result,
    Step,
    Worksheet,
    conductivity_at,
    kinds,
    pictures,
)
from grader_conduction.cylinder import CYLINDRICAL
from grader_conduction.sphere import SPHERICAL
from grader_conduction.wall import slips, write_wall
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
from grader_conduction.wall.publish import publish_rate
from grader_conduction.wall.results import rates, wall_results
from grader_conduction.wall.solve import Wall, solve_wall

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

_POSITIVE = replace(kinds.NUMBER, positive=True)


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
            if layer.k and not present(layer, *SIZES):
                raise GivenError("Only the last layer may go without a size.", "layers", index)
        self.require_hollow()
        return self


@dataclass(frozen=True)
class _Study:
    """The same wall with the insulation taken out to other radii."""

    given: CriticalGivens
    wall: Wall

    @property
    def bare_radius(self) -> Step:
        return self.wall.slabs[-1].inner

    @property
    def linear(self) -> bool:
        return isinstance(self.given.layers[-1].k, Step) and not self.given.outside.emissivity

    def at(self, radius: Step | None, context: str) -> Wall:
        *layers, insulation = self.given.layers
        if radius:
            size = dict.fromkeys(SIZES) | {"outer_radius": radius}
            layers.append(insulation.model_copy(update=size))
        with self.wall.body.sheet.aside(context):
            return solve_wall(self.wall.body, self.given, layers)

    def ease(self, radius: Step | None) -> Step:
        """Grows as heat passes more easily: the rate, or for a fixed rate a cooler body."""
        wall, sheet = self.at(radius, "on trial"), self.wall.body.sheet
        rate = wall.rates[0]
        with sheet.aside():
            if not (wall.inside.known_rate() or wall.outside.known_rate()):
                return sheet.step("size_of_heat_rate", rate.kind, "abs(Q)", Q=rate)
            formula = "-T * Q / abs(Q)"
            kind = kinds.TEMPERATURE_DIFFERENCE
            return sheet.step("coolness", kind, formula, T=wall.temperatures[0], Q=rate)


def write(given: CriticalGivens, sheet: Worksheet) -> None:
    shape = CYLINDRICAL if given.shape == "cylinder" else SPHERICAL
    body = round_body(sheet, shape, given, given.length)
    study = _Study(given, write_wall(given, sheet, body))
    bare = study.at(None, "with no insulation")
    critical = _critical_radius(study, bare)
    symbols = {"r_cr": critical, "r_1": study.bare_radius}
    sheet.step("critical_thickness", kinds.POSITION, "t_cr = max(r_cr - r_1, 0)", None, **symbols)
    with sheet.aside():
        best = sheet.step(
            "radius_of_the_peak", kinds.POSITION, "r = max(r_cr, r_1)", None, **symbols
        )
    peak = study.at(best, "at the critical radius")
    publish_rate(body, "", bare.rates[0], None, "bare_")
    publish_rate(body, "", peak.rates[0], None, "max_")
    _break_even_radius(study, critical)
    _draw(study, bare, best, peak)


def _critical_radius(study: _Study, bare: Wall) -> Step:
    sheet, given, sphere = study.wall.body.sheet, study.given, study.given.shape == "sphere"
    k, outside = given.layers[-1].k, given.outside
    assert k
    if not (outside.h or outside.emissivity):
        return sheet.missing("critical_radius", kinds.POSITION, "Give outside.h.")
    formula = "r_cr = 2 * k / h" if sphere else "r_cr = k / h"
    if isinstance(k, Step) and outside.h and study.linear:
        critical = sheet.step("critical_radius", kinds.POSITION, formula, k=k, h=outside.h)
        slip = slips.CYLINDER_RADIUS_ON_SPHERE if sphere else slips.SPHERE_RADIUS_ON_CYLINDER
        sheet.slip(slip, critical, "x / 2" if sphere else "2 * x")
        return critical
    start, surface = study.bare_radius, bare.temperatures[-1]
    with sheet.aside("with no insulation"):
        # What counts is the slope of the heat loss against the surface temperature.
        h = outside.h or 0
        if outside.emissivity:
            h = bare.outside.h_slope(surface)
        k_bare = conductivity_at(sheet, "insulation_k_at_the_surface", k, surface)
        passed = sheet.step("critical_radius", kinds.POSITION, formula, k=k_bare, h=h)
        limit = sheet.step("search_limit", kinds.POSITION, "1e4 * max(r, r_1)", r=passed, r_1=start)
    peak = sheet.peak("radius_of_greatest_heat_rate", kinds.POSITION, study.ease, start, limit)
    beyond = sheet.condition("r > r_1", r=peak, r_1=start)
    at_surface = sheet.condition("r == r_1", r=peak, r_1=start)
    with sheet.aside():
        inward = sheet.step("critical_radius", kinds.POSITION, "min(r, r_1)", r=passed, r_1=start)
    return sheet.choose("critical_radius", [(beyond, peak), (at_surface, inward)])


def _break_even_radius(study: _Study, critical: Step) -> None:
    """The radius beyond which the insulated body passes less heat than the bare one."""
    sheet, start, name = study.wall.body.sheet, study.bare_radius, "break_even_radius"
    symbols = {"r_cr": critical, "r_1": start}
    past = sheet.condition("r_cr <= r_1", **symbols)
    with sheet.aside():
        if study.linear and study.given.shape == "sphere":
            reason = "There is none: however thick, this insulation passes more heat than none."
            exists = sheet.condition("r_cr < 2 * r_1", reason, **symbols)
            formula = "r = r_1 * r_cr / (2 * r_1 - r_cr)"
            even = sheet.step(name, kinds.POSITION, formula, exists, **symbols)
        else:

            def radius(u: Step) -> Step:
                return sheet.step(name, kinds.POSITION, "r = r_cr * exp(u)", r_cr=critical, u=u)

            def excess(u: Step) -> Step:
                r = radius(u)
                if study.linear:
                    formula = "ln(r / r_1) + r_cr / r - r_cr / r_1"
                    return sheet.step(
                        "extra_resistance", kinds.NUMBER, formula, None, r=r, **symbols
                    )
                insulated, bare = study.ease(r), study.ease(None)
                return sheet.step("gain", bare.kind, "a - b", a=insulated, b=bare)

            near = sheet.constant("first guess", _POSITIVE, 1)
            even = radius(
                sheet.root("logarithm_of_break_even_over_critical_radius", _POSITIVE, excess, near)
            )
    sheet.choose(name, [(past, start), (None, even)])


def _draw(study: _Study, bare: Wall, best: Step, peak: Wall) -> None:
    sheet, start = study.wall.body.sheet, study.bare_radius
    if study.wall.inside.known_rate() or study.wall.outside.known_rate():
        return
    radius = sheet.variable("outer_radius_of_insulation", kinds.POSITION)
    actual = study.wall.slabs[-1].outer
    with sheet.aside():
        sizes = [
            sheet.step("size_of_heat_rate", wall.rates[0].kind, "abs(Q)", Q=wall.rates[0])
            for wall in (study.at(radius, "on the curve"), bare, peak, study.wall)
        ]
        reach = 0 if actual.lacks else actual
        end = sheet.step("end_of_curve", kinds.POSITION, "max(3 * r, 1.2 * r_2)", r=best, r_2=reach)
    marks = [
        ("bare", start, sizes[1]),
        ("peak", best, sizes[2]),
        ("as insulated", actual, sizes[3]),
    ]
    title = "Heat rate against the insulation's radius"
    sheet.draw(
        pictures.Curve(title, radius, sizes[0], start, end, "Outer radius", "Heat rate", marks)
    )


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
