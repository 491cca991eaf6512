"""A solid whose temperature varies with both place and time, after a change at its surface."""

from __future__ import annotations

from grader.plugin import Geometry, Result, Worksheet, kinds
from grader_transients import bodies, finite, semi_infinite
from grader_transients.givens import TransientGivens
from grader_transients.sketch import FLUID, FLUX, HELD, sketch


def write(given: TransientGivens, sheet: Worksheet) -> None:
    s = given.symbols(sheet)
    _properties(given, sheet, s)
    if given.surface_temperature:
        s["T_s"] = s["T_inf"] = sheet.name("surface_temperature", given.surface_temperature)
    elif not given.heat_flux:
        s["h"] = given.h or sheet.missing(
            "h", kinds.COEFFICIENT, "Give h with fluid_temperature, or surface_temperature."
        )
        s["T_inf"] = given.or_missing(sheet, "fluid_temperature", kinds.TEMPERATURE)
    others = (given.diffusivity, given.surface_temperature, given.heat_flux)
    surface = FLUX if given.heat_flux else HELD if given.surface_temperature else FLUID
    sheet.draw(sketch(given, *others, surface=surface))
    (semi_infinite if given.shape == "semi-infinite" else finite).write(given, sheet, s)


def _properties(given: TransientGivens, sheet: Worksheet, s: bodies.Symbols) -> None:
    if given.density and given.specific_heat:
        s |= {"rho": given.density, "c": given.specific_heat}
    if given.diffusivity:
        s["alpha"] = sheet.name("diffusivity", given.diffusivity)
        if "rho" in s:
            s["k"] = sheet.step("conductivity", kinds.CONDUCTIVITY, "k = alpha * rho * c", **s)
    elif "rho" in s:
        s["alpha"] = sheet.step("diffusivity", kinds.DIFFUSIVITY, "alpha = k / (rho * c)", **s)
    else:
        reason = "Give diffusivity, or density and specific_heat."
        s["alpha"] = sheet.missing("diffusivity", kinds.DIFFUSIVITY, reason)


EXAMPLE = """\
[problems.given]
shape = "cylinder"
diameter = "20 cm"
length = "2 m"
k = "15 W/(m*K)"
diffusivity = "4e-6 m^2/s"
h = "90 W/(m^2*K)"
initial_temperature = "600 degC"
fluid_temperature = "200 degC"
time = "45 min"

[[problems.parts]]
id = "centre"
find = "centre_temperature"

[[problems.parts]]
id = "halfway"
find = "temperature"
at = "5 cm"
"""

TRANSIENT = Geometry(
    name="transient",
    summary="A wall, cylinder, sphere or deep solid, some time after a change at its surface.",
    givens=TransientGivens,
    results={
        "diffusivity": Result("Thermal diffusivity", "m^2/s"),
        "biot": Result("Biot number, based on the half-thickness or radius", "1"),
        "fourier": Result("Fourier number, based on the half-thickness or radius", "1"),
        "first_eigenvalue": Result("First eigenvalue of the series, ζ₁", "1"),
        "first_coefficient": Result("First coefficient of the series, C₁", "1"),
        "temperature": Result("Temperature", "degC"),
        "centre_temperature": Result("Temperature at the centre", "degC"),
        "surface_temperature": Result("Temperature of the surface", "degC"),
        "surface_heat_flux": Result("Heat flux through the surface", "W/m^2"),
        **bodies.HEAT_RESULTS,
    },
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
