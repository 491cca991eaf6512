"""How a small cylinder's or sphere's heat rate depends on the radius of its insulation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from grader.plugin import Step, Worksheet, conductivity_at, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.givens import SIZES, WallGivens
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.solve import solve_wall

_POSITIVE = replace(kinds.NUMBER, positive=True)
_NEVER_EVEN = "There is none: insulation of any practical thickness passes more heat than none."


@dataclass(frozen=True)
class Insulation:
    """The last layer of `wall`, taken out to other radii."""

    given: WallGivens
    wall: Wall

    @property
    def sheet(self) -> Worksheet:
        return self.wall.body.sheet

    @property
    def sphere(self) -> bool:
        return self.wall.body.shape.name == "sphere"

    @property
    def start(self) -> Step:
        """The radius of the bare body."""
        return self.wall.slabs[-1].inner

    @property
    def linear(self) -> bool:
        """Whether its k and the outside h are constants, as in the textbook's formulas."""
        return isinstance(self.given.layers[-1].k, Step) and not self.given.outside.emissivity

    @property
    def fixed_rate(self) -> bool:
        return bool(self.wall.inside.known_rate() or self.wall.outside.known_rate())

    @cached_property
    def bare(self) -> Wall:
        with self.sheet.aside("with no insulation"):
            return solve_wall(self.wall.body, self.given, self.given.layers[:-1])

    def out_to(self, radius: Step, context: str) -> Wall:
        *layers, insulation = self.given.layers
        resized = insulation.model_copy(update=dict.fromkeys(SIZES) | {"outer_radius": radius})
        with self.sheet.aside(context):
            return solve_wall(self.wall.body, self.given, [*layers, resized])

    def critical_radius(self) -> Step:
        sheet, k, h = self.sheet, self.given.layers[-1].k, self.given.outside.h
        if not (h or self.given.outside.emissivity):
            return sheet.missing("critical_radius", kinds.POSITION, "Give outside.h.")
        if not (self.linear and isinstance(k, Step) and h):
            return self._true_peak()
        critical = self._k_over_h(k, h)
        if self.sphere:
            sheet.slip(slips.CYLINDER_RADIUS_ON_SPHERE, critical, "x / 2")
        else:
            sheet.slip(slips.SPHERE_RADIUS_ON_CYLINDER, critical, "2 * x")
        return critical

    def break_even_radius(self, critical: Step) -> Step:
        """The radius beyond which the insulated body passes less heat than the bare one."""
        sheet, name, radii = self.sheet, "break_even_radius", {"r_cr": critical, "r_1": self.start}
        with sheet.aside():
            if self.linear and self.sphere:
                exists = sheet.condition("r_cr < 2 * r_1", _NEVER_EVEN, **radii)
                formula = "r = r_1 * r_cr / (2 * r_1 - r_cr)"
                even = sheet.step(name, kinds.POSITION, formula, None, **radii)
            else:
                exists, even = self._break_even_by_trial(critical)
        past_critical = sheet.condition("r_cr <= r_1", **radii)
        return sheet.choose(name, [(past_critical, self.start), (exists, even)])

    def _k_over_h(self, k: Step, h: Step) -> Step:
        formula = "r_cr = 2 * k / h" if self.sphere else "r_cr = k / h"
        return self.sheet.step("critical_radius", kinds.POSITION, formula, k=k, h=h)

    def _true_peak(self) -> Step:
        """With radiation or k(T), k and h change with the radius, as the surface cools."""
        sheet, name, start = self.sheet, "critical_radius", self.start
        k, outside, surface = self.given.layers[-1].k, self.bare.outside, self.bare.temperatures[-1]
        assert k
        k_bare = conductivity_at(sheet, "insulation_k_at_the_bare_surface", k, surface)
        if outside.face.far_temperature:
            conductivity_at(sheet, "insulation_k_when_thick", k, outside.face.far_temperature)
        with sheet.aside("with no insulation"):
            estimate = self._k_over_h(k_bare, outside.h_slope(surface))
            radii = {"r_cr": estimate, "r_1": start}
            limit = sheet.step(
                "search_limit", kinds.POSITION, "1e4 * max(r_cr, r_1)", None, **radii
            )
            # A body that is past its critical radius has no peak, and the estimate stands for it.
            passed = sheet.step(name, kinds.POSITION, "min(r_cr, r_1)", None, **radii)
        peak = sheet.peak(
            "radius_of_greatest_heat_rate", kinds.POSITION, self._cooling_at, start, limit
        )
        beyond = sheet.condition("r > r_1", r=peak, r_1=start)
        at_surface = sheet.condition("r == r_1", r=peak, r_1=start)
        return sheet.choose(name, [(beyond, peak), (at_surface, passed)])

    def _break_even_by_trial(self, critical: Step) -> tuple[Step, Step]:
        """Seeks u = ln(r / r_cr) > 0, which keeps the search from the bare radius itself."""
        sheet, name = self.sheet, "logarithm_of_break_even_over_critical_radius"
        # Further out exp(u) overflows, or the surface's rise above the fluid is lost in rounding.
        reach = 500 if self.linear else 9 if self.sphere else 16

        def radius(u: Step) -> Step:
            u = sheet.step(name, _POSITIVE, f"min(u, {reach})", u=u)
            return sheet.step(
                "break_even_radius", kinds.POSITION, "r = r_cr * exp(u)", r_cr=critical, u=u
            )

        def saving(u: Step) -> Step:
            if self.linear:
                formula = "(ln(r / r_1) + r_cr / r) - r_cr / r_1"
                symbols = {"r": radius(u), "r_1": self.start, "r_cr": critical}
                return sheet.step("extra_resistance", kinds.NUMBER, formula, None, **symbols)
            bare, insulated = self._cooling(self.bare), self._cooling_at(radius(u))
            return sheet.step("saving", bare.kind, "a - b", a=bare, b=insulated)

        furthest = saving(sheet.constant("furthest trial", _POSITIVE, reach))
        found = sheet.root(name, _POSITIVE, saving, sheet.constant("first guess", _POSITIVE, 1))
        return sheet.condition("saving > 0", _NEVER_EVEN, saving=furthest), radius(found)

    def _cooling_at(self, radius: Step) -> Step:
        return self._cooling(self.out_to(radius, "on trial"))

    def _cooling(self, wall: Wall) -> Step:
        """What insulation of the critical radius makes greatest: the size of the heat rate or,
        where a face fixes that, how cool a heated body is (and how warm a cooled one)."""
        rate, inner = wall.rates[0], wall.temperatures[0]
        with self.sheet.aside():
            if not self.fixed_rate:
                return self.sheet.step("size_of_heat_rate", rate.kind, "abs(Q)", Q=rate)
            kind = kinds.TEMPERATURE_DIFFERENCE
            return self.sheet.step("coolness", kind, "-T * Q / abs(Q)", T=inner, Q=rate)
