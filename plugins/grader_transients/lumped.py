"""A body whose temperature is the same throughout.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, sections 5.1 and 5.2.
"""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import model_validator

from grader.plugin import Geometry, Kind, Quantity, Result, Slip, Step, Worksheet, kinds, pictures
from grader_transients import bodies
from grader_transients.sketch import sketch

LENGTHS = {"plane": "L", "cylinder": "D / 4", "sphere": "D / 6", "any": "V / A"}
TIME_CONSTANT = Kind("time constant", kinds.TIME.dimension, "s", positive=True)
SETTLED = 4
"""The curve runs for this many time constants, or to the time given if that is later."""

RADIUS_FOR_LENGTH = Slip(
    "radius-for-volume-over-area", "You may have used the radius for the length V/A."
)
DIAMETER_FOR_LENGTH = Slip(
    "diameter-for-volume-over-area", "You may have used the diameter for the length V/A."
)
OTHER_SHAPE = Slip(
    "other-shape", "You may have used another shape's V/A: a cylinder's is r/2 and a sphere's r/3."
)
GROWING = Slip("exponent-sign", "You may have left the minus sign out of the exponent.")


class LumpedGivens(bodies.BodyGivens):
    shape: Literal["plane", "cylinder", "sphere", "any"]
    """A wall, a long cylinder, a sphere, or any body given by its volume and area."""
    volume: Annotated[Step, Quantity(kinds.VOLUME)] | None = None
    """Volume of any other body."""

    @model_validator(mode="after")
    def _sized(self) -> LumpedGivens:
        self.check_keys("shape", bodies.SIZES | {"any": ("volume", "area")})
        return self


def write(given: LumpedGivens, sheet: Worksheet) -> None:
    s = given.symbols(sheet) | {
        "V": given.volume or 1,
        "h": given.or_missing(sheet, "h", kinds.COEFFICIENT),
        "rho": given.or_missing(sheet, "density", kinds.DENSITY),
        "c": given.or_missing(sheet, "specific_heat", kinds.SPECIFIC_HEAT),
        "T_inf": given.or_missing(sheet, "fluid_temperature", kinds.TEMPERATURE),
    }
    length = f"L_c = {LENGTHS[given.shape]}"
    s["L_c"] = L_c = sheet.step("characteristic_length", kinds.LENGTH, length, **s)
    s["Bi"] = sheet.step("biot", bodies.BIOT, "Bi = h * L_c / k", **s)
    reason = (
        f"The Biot number is {{Bi}}, over {bodies.LUMPED_BIOT}, so the body is not at one "
        'temperature. Lower h or the size, or use geometry = "transient".'
    )
    sheet.warn_unless(f"Bi <= {bodies.LUMPED_BIOT}", reason, blame=given.k, **s)
    s["tau"] = tau = sheet.step("time_constant", TIME_CONSTANT, "tau = rho * c * L_c / h", **s)
    cooling = "T = T_inf + (T_i - T_inf) * exp(-t / tau)"
    s["T"] = T = sheet.step("temperature", kinds.TEMPERATURE, cooling, **s)
    s["f"] = f = sheet.step("heat_fraction", kinds.FRACTION, "f = 1 - exp(-t / tau)", **s)
    Q = bodies.heat_transferred(given, sheet, "rho * c", s)

    sheet.route(tau, "rho * c * L_c^2 / (Bi * k)", **s)
    sheet.route(f, "(T_i - T) / (T_i - T_inf)", **s)
    sheet.route(T, "T_i - f * (T_i - T_inf)", **s)
    sheet.route(Q, "rho * c * V * (T_i - T)", **s)
    if given.diameter:
        sheet.slip(RADIUS_FOR_LENGTH, L_c, "D / 2", **s)
        sheet.slip(DIAMETER_FOR_LENGTH, L_c, "D", **s)
        sheet.slip(OTHER_SHAPE, L_c, "D / 4" if given.shape == "sphere" else "D / 6", **s)
        sheet.slip(bodies.DIAMETER_FOR_RADIUS, given.diameter, "2 * x")
    if given.insulated_back:
        sheet.slip(bodies.HALF_THICKNESS, L_c, "x / 2")
    elif given.half_thickness:
        sheet.slip(bodies.WHOLE_THICKNESS, given.half_thickness, "2 * x")
    sheet.slip(GROWING, T, "T_inf + (T_i - T_inf) * exp(t / tau)", **s)
    sheet.slip(bodies.FRACTION_LEFT, f, "1 - f", **s)
    bodies.temperature_slips(sheet, T, s)

    sheet.draw(sketch(given, given.volume))
    with sheet.aside():
        time = sheet.variable("elapsed time", kinds.TIME)
        history = sheet.step("temperature", kinds.TEMPERATURE, cooling, **s | {"t": time})
        span = f"max(t, {SETTLED} * tau)" if given.time else f"{SETTLED} * tau"
        ends = sheet.constant("start", kinds.TIME, 0), sheet.step("end", kinds.TIME, span, **s)
    marks = [("At the time in question", given.time, T)] if given.time else []
    title = "Temperature of the body"
    sheet.draw(pictures.Curve(title, time, history, *ends, "Time", "Temperature", marks))


EXAMPLE = """\
[problems.given]
shape = "sphere"
diameter = "12 mm"
k = "40 W/(m*K)"
density = "7800 kg/m^3"
specific_heat = "600 J/(kg*K)"
h = "20 W/(m^2*K)"
initial_temperature = "850 degC"
fluid_temperature = "50 degC"
time = "10 min"

[[problems.parts]]
id = "t"
find = "temperature"
"""

LUMPED = Geometry(
    name="lumped",
    summary="A body at one temperature throughout, cooling or warming in a fluid.",
    givens=LumpedGivens,
    results={
        "characteristic_length": Result("Characteristic length, V/A", "m"),
        "biot": Result("Biot number, based on V/A", "1"),
        "time_constant": Result("Time constant", "s"),
        "temperature": Result("Temperature of the body", "degC"),
        **bodies.HEAT_RESULTS,
    },
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
