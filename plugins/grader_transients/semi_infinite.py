"""A solid so deep that the change at its surface has not crossed it.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 5.7.
"""

from __future__ import annotations

import math

from grader.plugin import Function, Slip, Step, Worksheet, kinds, pictures
from grader_transients import bodies
from grader_transients.givens import TransientGivens

LARGE = 20
"""Past this argument, exp(z^2) erfc(z) is taken as one function, since each factor overflows."""
SMALL = 1e-4
"""Under this beta, the terms of the heat transferred cancel, so its series is used."""
REACH = 4
"""The curve runs this many times sqrt(alpha t) deep, where the change is under 0.5%."""

TWO_LEFT_OUT = Slip("two-left-out", "You may have left the 2 out of x / (2√(αt)).")
ERF_FOR_ERFC = Slip("erf-for-erfc", "You may have mixed up erf and erfc.")
STEADY_FLUX = Slip("steady-flux", "You may have taken the surface flux to be constant in time.")
PI_LEFT_OUT = Slip("pi-left-out", "You may have left the π out of √(παt).")


def _erfcx(z: float) -> float:
    if z < LARGE:
        return math.exp(z**2) * math.erfc(z)
    from scipy.special import erfcx

    return float(erfcx(z))


ERFCX = Function("erfcx", _erfcx)


def write(given: TransientGivens, sheet: Worksheet, s: bodies.Symbols) -> None:
    reason = "A semi-infinite solid has no size, and so none."
    for name, kind in {
        "biot": bodies.BIOT,
        "fourier": bodies.FOURIER,
        "first_eigenvalue": kinds.NUMBER,
        "first_coefficient": kinds.NUMBER,
        "centre_temperature": kinds.TEMPERATURE,
        "heat_fraction": kinds.FRACTION,
        "heat_transferred_per_length": kinds.ENERGY_PER_LENGTH,
    }.items():
        sheet.missing(name, kind, reason)
    s["x"] = x = sheet.position()
    s["eta"] = eta = sheet.step(
        "similarity_variable", kinds.NUMBER, "eta = x / (2 * sqrt(alpha * t))", **s
    )
    sheet.slip(TWO_LEFT_OUT, eta, "2 * eta", **s)
    if given.heat_flux:
        T, q = _steady_flux(sheet, given.heat_flux, s)
    else:
        T, q = _held(sheet, s) if given.surface_temperature else _convection(sheet, s)
    sheet.magnitude("surface_heat_flux", q)
    _heat(given, sheet, q, s)

    with sheet.aside():
        deep = sheet.step("reach", kinds.POSITION, f"{REACH} * sqrt(alpha * t)", **s)
    surface = sheet.constant("surface", kinds.POSITION, 0)
    title = "Temperature at that time"
    sheet.draw(pictures.Curve(title, x, T, surface, deep, "Depth", "Temperature"))


def _heat(given: TransientGivens, sheet: Worksheet, q: Step, s: bodies.Symbols) -> None:
    """The surface flux q, integrated from the start."""
    s["q"] = q
    name, kind = "heat_gained_per_area", kinds.ENERGY_PER_AREA
    if given.heat_flux:
        Q = sheet.step(name, kind, "Q = q * t", **s)
    elif given.surface_temperature:
        Q = sheet.step(name, kind, "Q = 2 * k * (T_s - T_i) * sqrt(t / (pi * alpha))", **s)
        sheet.route(Q, "2 * q * t", **s)
    else:
        Q = sheet.either(
            name,
            kind,
            f"beta > {SMALL}",
            "Q = k^2 * (T_inf - T_i) / (h * alpha) * (theta_s - 1 + 2 * beta / sqrt(pi))",
            "Q = h * (T_inf - T_i) * t * (1 - 4 * beta / (3 * sqrt(pi)))",
            **s,
        )
    if not (given.heat_flux or given.surface_temperature):
        sheet.slip(bodies.FILM_LEFT_OUT, Q, "2 * k * (T_inf - T_i) * sqrt(t / (pi * alpha))", **s)
    if not given.heat_flux:
        sheet.slip(STEADY_FLUX, Q, "q * t", **s)
    sheet.name("heat_transferred", sheet.magnitude("heat_transferred_per_area", Q))


def _held(sheet: Worksheet, s: bodies.Symbols) -> tuple[Step, Step]:
    T = sheet.step("temperature", kinds.TEMPERATURE, "T = T_s + (T_i - T_s) * erf(eta)", **s)
    flux = "q = k * (T_s - T_i) / sqrt(pi * alpha * t)"
    q = sheet.step("heat_flux_into_the_surface", kinds.HEAT_FLUX, flux, **s)
    sheet.slip(ERF_FOR_ERFC, T, "T_s + (T_i - T_s) * erfc(eta)", **s)
    sheet.slip(PI_LEFT_OUT, q, "q * sqrt(pi)", q=q)
    return T, q


def _steady_flux(sheet: Worksheet, q: Step, s: bodies.Symbols) -> tuple[Step, Step]:
    s["q"] = q
    rise = "2 * q * sqrt(alpha * t / pi) / k"
    profile = f"T_i + {rise} * exp(-eta^2) - q * x / k * erfc(eta)"
    T_s = sheet.step("surface_temperature", kinds.TEMPERATURE, f"T_s = T_i + {rise}", **s)
    reason = "By then the surface would be below absolute zero. Draw less heat, or for less time."
    sheet.require("T_s > 0", reason, blame=q, T_s=T_s)
    T = sheet.step("temperature", kinds.TEMPERATURE, f"T = {profile}", **s)
    sheet.route(T, "T_i + (T_s - T_i) * exp(-eta^2) - q * x / k * erfc(eta)", **s | {"T_s": T_s})
    sheet.slip(ERF_FOR_ERFC, T, profile.replace("erfc", "erf"), **s)
    return T, q


def _convection(sheet: Worksheet, s: bodies.Symbols) -> tuple[Step, Step]:
    s["erfcx"] = ERFCX
    beta = "beta = h * sqrt(alpha * t) / k"
    s["beta"] = sheet.step("Biot number of the heated depth", kinds.NUMBER, beta, **s)
    s["f"] = f = sheet.either(
        "fraction_of_the_full_temperature_change",
        kinds.NUMBER,
        f"eta + beta < {LARGE}",
        "f = erfc(eta) - exp(h * x / k + beta^2) * erfc(eta + beta)",
        "f = erfc(eta) - exp(-eta^2) * erfcx(eta + beta)",
        **s,
    )
    s["theta_s"] = sheet.either(
        "surface_excess_ratio",
        kinds.NUMBER,
        f"beta < {LARGE}",
        "theta_s = exp(beta^2) * erfc(beta)",
        "theta_s = erfcx(beta)",
        **s,
    )
    T = sheet.step("temperature", kinds.TEMPERATURE, "T = T_i + (T_inf - T_i) * f", **s)
    surface = "T_s = T_inf + (T_i - T_inf) * theta_s"
    s["T_s"] = T_s = sheet.step("surface_temperature", kinds.TEMPERATURE, surface, **s)
    flux = "q = h * (T_inf - T_i) * theta_s"
    q = sheet.step("heat_flux_into_the_surface", kinds.HEAT_FLUX, flux, **s)
    sheet.route(q, "h * (T_inf - T_s)", **s)
    sheet.slip(bodies.FILM_LEFT_OUT, f, "erfc(eta)", **s)
    sheet.slip(bodies.FILM_LEFT_OUT, T_s, "T_inf", **s)
    sheet.slip(bodies.FILM_LEFT_OUT, q, "k * (T_inf - T_i) / sqrt(pi * alpha * t)", **s)
    sheet.slip(bodies.FIRST_FLUX, q, "h * (T_inf - T_i)", **s)
    for temperature in (T, T_s):
        bodies.temperature_slips(sheet, temperature, s)
    return T, q
