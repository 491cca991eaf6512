"""A face of the wall: a held surface, a fluid, radiation or a known heat flow.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, sections 1-7, 1-8 and 3-1.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property, partial

from grader.plugin import Kind, Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import Body, Term
from grader_conduction.wall.givens import Face

STEFAN_BOLTZMANN = 5.670374419e-8
_RADIATION_CONSTANT = Kind("radiation constant", kinds.dimension(W=1, m=-2, K=-4), "W/(m^2*K^4)")


@dataclass(frozen=True)
class Side:
    body: Body
    name: str
    face: Face
    area: Term
    is_inside: bool

    @property
    def word(self) -> str:
        return "inside" if self.is_inside else "outside"

    @property
    def rate_name(self) -> str:
        return f"{self.name}.outward_{self.body.basis.rate_name}"

    @property
    def surroundings(self) -> Step | None:
        return self.face.surroundings_temperature or self.face.fluid_temperature

    @property
    def anchors(self) -> bool:
        """Whether it fixes the surface temperature, once the heat rate is known."""
        return bool(self.face.surface_temperature or self.face.exchanges)

    def known_rate(self) -> Step | None:
        """The outward heat rate, where this face alone fixes it."""
        face, body = self.face, self.body
        symbols: dict[str, Term] = {}
        if face.insulated or (self.is_inside and body.solid):
            formula = "0"
        elif face.heat_flux:
            formula, symbols = "q * A", {"q": face.heat_flux, "A": self.area}
        elif face.heat_rate_per_length:
            formula, symbols = "q * L", {"q": face.heat_rate_per_length, "L": body.size}
        elif face.heat_rate:
            formula, symbols = "Q_in / L", {"Q_in": face.heat_rate, "L": body.scale}
        elif face.surface_temperature and face.exchanges:
            return self.rate(face.surface_temperature)
        else:
            return None
        sign = "" if self.is_inside else "-"
        return body.sheet.step(
            self.rate_name, body.basis.rate, f"Q = {sign}{formula}", None, **symbols
        )

    def rate(self, surface: Step) -> Step:
        """The outward rate by convection, radiation and sunlight, at this surface temperature."""
        sheet, face = self.body.sheet, self.face
        if self.is_inside:
            law = "A * (h * (T_inf - T_s) + epsilon * sigma * (T_sur^4 - T_s^4) + q_abs)"
        else:
            law = "A * (h * (T_s - T_inf) + epsilon * sigma * (T_s^4 - T_sur^4) - q_abs)"
        symbols = self._symbols(surface)
        rate = sheet.step(self.rate_name, self.body.basis.rate, f"Q = {law}", None, **symbols)
        if face.emissivity:
            self._celsius_slip(rate, re.sub(r"(T_\w+)\^4", r"(\1 - ice)^4", law), symbols)
            sheet.slip(slips.RADIATION_LEFT_OUT, face.emissivity, "0")
        return rate

    def surface_temperature(self, rate: Step) -> Step:
        """The surface temperature at which the outward heat rate is `rate`."""
        sheet, name = self.body.sheet, f"{self.name}.surface_temperature"
        if self.face.surface_temperature:
            return self.face.surface_temperature
        if self.face.emissivity and self.surroundings:
            balance = partial(self.imbalance, rate=rate)
            return sheet.root(
                name, kinds.TEMPERATURE, balance, self.surroundings, reason=self.no_balance
            )
        formula = f"T_s = T_inf {'-' if self.is_inside else '+'} Q * R"
        far, film = self.far_temperature(self.face.h), self.convection_resistance
        return sheet.step(name, kinds.TEMPERATURE, formula, T_inf=far or 0, Q=rate, R=film or 0)

    def imbalance(self, surface: Step, rate: Step) -> Step:
        """How far a trial is from meeting this face's condition.

        That is the surface temperature less the one that it is held at, or else the heat `rate`
        conducted through the surface less the rate that the face exchanges at that temperature.
        """
        sheet = self.body.sheet
        if held := self.face.surface_temperature:
            name, kind = f"{self.name}.imbalance", kinds.TEMPERATURE_DIFFERENCE
            return sheet.step(name, kind, "T - T_s", T=surface, T_s=held)
        exchanged = self.rate(surface)
        return sheet.step(self._balance, rate.kind, "Q_cond - Q_s", Q_cond=rate, Q_s=exchanged)

    @property
    def _balance(self) -> str:
        """The surface's energy balance in words, by which a worked solution titles it."""
        face = self.face
        ways = ["convection"] * bool(face.h) + ["radiation"] * bool(face.emissivity)
        sunlight = f" {'+' if self.is_inside else '−'} absorbed flux" if face.absorbed_flux else ""
        return f"conduction = {' + '.join(ways)}{sunlight}"

    @property
    def no_balance(self) -> str:
        return (
            f"There is no steady state: no temperature of the {self.word} surface balances "
            "the heat that reaches it. Check the heat flows."
        )

    def far_temperature(self, h: Step | None) -> Step | None:
        """The temperature beyond the film of coefficient h; with sunlight, the sol-air one."""
        face = self.face
        far = face.far_temperature
        if far and h and face.absorbed_flux:
            name, kind = f"{self.name}.sol_air_temperature", kinds.REFERENCE_TEMPERATURE
            formula = "T_sa = T_inf + q_abs / h"
            symbols = {"T_inf": far, "q_abs": face.absorbed_flux, "h": h}
            return self.body.sheet.step(name, kind, formula, None, **symbols)
        return far

    @cached_property
    def convection_resistance(self) -> Step | None:
        if not self.face.h:
            return None
        film = self._film(self.face.h)
        self.body.sheet.slip(slips.film_left_out(self.word), film, "0")
        return film

    def h_radiation(self, surface: Step) -> Step:
        sheet, name = self.body.sheet, f"{self.name}.h_radiation"
        if not self.face.emissivity:
            return sheet.missing(name, kinds.COEFFICIENT, f"Give {self.word}.emissivity.")
        law = "epsilon * sigma * (T_s^2 + T_sur^2) * (T_s + T_sur)"
        symbols = self._symbols(surface)
        h = sheet.step(name, kinds.COEFFICIENT, f"h_r = {law}", None, **symbols)
        self._celsius_slip(h, re.sub(r"T_\w+", r"(\g<0> - ice)", law), symbols)
        return h

    def h_slope(self, surface: Step) -> Step:
        """How fast the heat lost per area grows with the surface temperature."""
        name, formula = f"{self.name}.effective_h", "h_eff = h + 4 * epsilon * sigma * T_s^3"
        symbols = self._symbols(surface)
        return self.body.sheet.step(name, kinds.COEFFICIENT, formula, None, **symbols)

    def h_combined(self, surface: Step) -> Step | None:
        if not self.face.emissivity:
            return self.face.h
        name, h, h_r = f"{self.name}.h_combined", self.face.h or 0, self.h_radiation(surface)
        return self.body.sheet.step(name, kinds.COEFFICIENT, "h_comb = h + h_r", h=h, h_r=h_r)

    def resistance(self, surface: Step) -> Step | None:
        """The film's resistance, radiation included; None if the face has no film."""
        face, h = self.face, self.h_combined(surface)
        if not (face.emissivity and h):
            return self.convection_resistance
        if not (face.fluid_temperature and face.surroundings_temperature):
            return self._film(h)
        reason = (
            f"It has no single value, because the {self.word} fluid and surroundings differ in "
            f"temperature. Ask for heat_rate, {self.word}.h_radiation or a layer's resistance."
        )
        alike = self.body.sheet.condition(
            "T_inf == T_sur or epsilon == 0",
            reason,
            epsilon=face.emissivity,
            T_inf=face.fluid_temperature,
            T_sur=face.surroundings_temperature,
        )
        return self._film(h, alike)

    def route_by_h_radiation(self, rate: Step, surface: Step) -> None:
        sign = "" if self.is_inside else "-"
        formula = f"{sign}A * (h * (T_inf - T_s) + h_r * (T_sur - T_s) + q_abs)"
        self.body.sheet.route(
            rate, formula, h_r=self.h_radiation(surface), **self._symbols(surface)
        )

    def _film(self, h: Step, valid: Step | None = None) -> Step:
        basis = self.body.basis
        name = f"{self.name}.{basis.resistance_name}"
        return self.body.sheet.step(
            name, basis.resistance, "R = 1 / (h * A)", valid, h=h, A=self.area
        )

    def _symbols(self, surface: Step) -> dict[str, Term]:
        face = self.face
        return {
            "A": self.area,
            "h": face.h or 0,
            "T_inf": face.fluid_temperature or 0,
            "T_s": surface,
            "epsilon": face.emissivity or 0,
            "sigma": self.body.sheet.constant("sigma", _RADIATION_CONSTANT, STEFAN_BOLTZMANN),
            "T_sur": self.surroundings or 0,
            "q_abs": face.absorbed_flux or 0,
        }

    def _celsius_slip(self, step: Step, formula: str, symbols: dict[str, Term]) -> None:
        sheet = self.body.sheet
        ice = sheet.constant("ice point", kinds.TEMPERATURE_DIFFERENCE, 273.15)
        sheet.slip(slips.CELSIUS_IN_RADIATION, step, formula, ice=ice, **symbols)
