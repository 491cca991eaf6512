"""A fin of uniform cross-section, as a conduction-grader plugin."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import model_validator

from grader.plugin import (
    Area,
    Coefficient,
    Conductivity,
    Geometry,
    GivenError,
    Givens,
    Kind,
    Length,
    Result,
    Step,
    Temperature,
    Worksheet,
    hookimpl,
    kinds,
    pictures,
)

SIZES = {"pin": ("diameter",), "straight": ("thickness", "width"), "any": ("area", "perimeter")}
ALLOWANCE = {"pin": "D / 4", "straight": "t / 2", "any": "A / P"}
EFFECTIVENESS = Kind("effectiveness", kinds.DIMENSIONLESS, "1", positive=True)

# B = h / (m k) at a convective tip. Elsewhere it is 0, and the worksheet drops its terms.
RATE_FACTOR = "(tanh(m * L) + B) / (1 + B * tanh(m * L))"
EFFICIENCY = "eta = (tanh(m * L) + B) / ((1 + B * tanh(m * L)) * (m * L + B))"
PROFILE = "f = (cosh(m * (L - x)) + B * sinh(m * (L - x))) / (cosh(m * L) + B * sinh(m * L))"
AT_TIP = "f = 1 / (cosh(m * L) + B * sinh(m * L))"

Symbols = dict[str, Any]
"""The steps so far, by their symbols. Each formula takes those that it names."""


class FinGivens(Givens):
    shape: Literal["pin", "straight", "any"]
    """The cross-section: round, rectangular, or given by its area and perimeter."""
    diameter: Length | None = None
    """Diameter of a pin."""
    thickness: Length | None = None
    """Thickness of a straight fin."""
    width: Length | None = None
    """Width of a straight fin. With none it is wide: its edges lose nothing."""
    area: Area | None = None
    """Area of any other cross-section."""
    perimeter: Length | None = None
    """Perimeter of any other cross-section."""
    length: Length | None = None
    """From the base to the tip. An infinite fin needs none."""
    k: Conductivity
    """Thermal conductivity, which must be constant."""
    h: Coefficient
    """Convection coefficient, on the sides and the tip alike."""
    base_temperature: Temperature | None = None
    """Temperature of the base, for heat rates and temperatures."""
    fluid_temperature: Temperature | None = None
    """Temperature of the fluid, for heat rates and temperatures."""
    tip: Literal["insulated", "convective", "corrected", "infinite"] = "insulated"
    """A corrected fin is insulated at its length plus D/4, t/2 or area over perimeter."""

    @property
    def wide(self) -> bool:
        return self.shape == "straight" and not self.width

    @model_validator(mode="after")
    def _sized(self) -> FinGivens:
        for shape, keys in SIZES.items():
            for key in keys:
                if shape != self.shape and getattr(self, key):
                    raise GivenError(f'It belongs to shape = "{shape}", not "{self.shape}".', key)
        for key in SIZES[self.shape]:
            if key != "width" and not getattr(self, key):
                raise GivenError(f'shape = "{self.shape}" needs {key}.')
        return self


def write(given: FinGivens, sheet: Worksheet) -> None:
    s: Symbols = {"h": given.h, "k": given.k, "B": 0}
    s |= {"D": given.diameter, "t": given.thickness, "w": given.width}
    s["L"] = given.length or sheet.missing("length", kinds.LENGTH, "Give length.")
    for symbol, key in (("T_b", "base_temperature"), ("T_inf", "fluid_temperature")):
        s[symbol] = getattr(given, key) or sheet.missing(key, kinds.TEMPERATURE, f"Give {key}.")
    s["theta_b"] = sheet.step(
        "excess_temperature", kinds.TEMPERATURE_DIFFERENCE, "theta_b = T_b - T_inf", **s
    )
    s["A"], s["P"] = cross_section(given, sheet, s)
    s["m"] = sheet.step("m", kinds.PER_LENGTH, "m = sqrt(h * P / (k * A))", **s)
    rate = kinds.HEAT_RATE_PER_LENGTH if given.wide else kinds.HEAT_RATE
    Q = (
        infinite_fin(sheet, s, rate)
        if given.tip == "infinite"
        else finite_fin(given, sheet, s, rate)
    )

    if given.wide:
        sheet.missing("heat_rate", kinds.HEAT_RATE, "Give width, or find heat_rate_per_width.")
        sheet.magnitude("heat_rate_per_width", Q)
    else:
        sheet.magnitude("heat_rate", Q)
        reason = "Only a straight fin has a width. Find heat_rate."
        w = given.width or sheet.missing("width", kinds.LENGTH, reason)
        q = sheet.step("heat_loss_per_width", kinds.HEAT_RATE_PER_LENGTH, "q = Q / w", Q=Q, w=w)
        sheet.magnitude("heat_rate_per_width", q)

    x = sheet.position(end=given.length)
    T = temperature(sheet, s, "temperature", x, None if given.tip == "infinite" else PROFILE)
    if given.length:
        base = sheet.constant("base", kinds.POSITION, 0)
        labels = ("Distance from the base", "Temperature")
        sheet.draw(pictures.Curve("Temperature along the fin", x, T, base, given.length, *labels))


def cross_section(given: FinGivens, sheet: Worksheet, s: Symbols) -> tuple[Step, Step]:
    """The area and the perimeter; for a wide fin, those of a unit width."""
    if given.area and given.perimeter:
        return given.area, given.perimeter
    if given.wide:
        A = sheet.step("area_per_width", kinds.THICKNESS, "A = t", **s)
        return A, sheet.step("perimeter_per_width", kinds.NUMBER, "P = 2")
    area, perimeter = ("pi * D^2 / 4", "pi * D") if given.diameter else ("w * t", "2 * (w + t)")
    A = sheet.step("area", kinds.AREA, f"A = {area}", **s)
    return A, sheet.step("perimeter", kinds.LENGTH, f"P = {perimeter}", **s)


def infinite_fin(sheet: Worksheet, s: Symbols, rate: Kind) -> Step:
    reason = "An infinite fin has none. Choose another tip, and give length."
    sheet.missing("efficiency", kinds.FRACTION, reason)
    sheet.missing("tip_temperature", kinds.TEMPERATURE, reason)
    sheet.step("effectiveness", EFFECTIVENESS, "epsilon = k * m / h", **s)
    return sheet.step("heat_loss", rate, "Q = k * A * m * theta_b", **s)


def finite_fin(given: FinGivens, sheet: Worksheet, s: Symbols, rate: Kind) -> Step:
    tip, surface = s["L"], "A_f = P * L"
    if given.tip == "corrected":
        formula = f"L_c = L + {ALLOWANCE[given.shape]}"
        s["L"] = sheet.step("corrected_length", kinds.LENGTH, formula, **s)
    if given.tip == "convective":
        s["B"] = sheet.step("tip_loss_ratio", kinds.NUMBER, "B = h / (m * k)", **s)
        surface += " + A"
    s["A_f"] = sheet.step(f"fin_area{'_per_width' * given.wide}", s["A"].kind, surface, **s)
    s["eta"] = sheet.step("efficiency", kinds.FRACTION, EFFICIENCY, **s)
    sheet.step("effectiveness", EFFECTIVENESS, "epsilon = eta * A_f / A", **s)
    temperature(sheet, s, "tip_temperature", tip, PROFILE if given.tip == "corrected" else AT_TIP)
    Q = sheet.step("heat_loss", rate, "Q = eta * h * A_f * theta_b", **s)
    # Textbooks also reach Q in these two ways, which differ once a student's m is wrong.
    sheet.route(Q, f"sqrt(h * P * k * A) * theta_b * {RATE_FACTOR}", **s)
    sheet.route(Q, f"k * A * m * theta_b * {RATE_FACTOR}", **s)
    return Q


def temperature(sheet: Worksheet, s: Symbols, name: str, x: Step, profile: str | None) -> Step:
    f = sheet.step("excess_ratio", kinds.NUMBER, "f = exp(-m * x)", x=x, **s)
    if profile:
        # cosh overflows in a very long fin, whose profile is that of an infinite one.
        finite = sheet.step("excess_ratio", kinds.NUMBER, profile, x=x, **s)
        f = sheet.choose("excess_ratio", [(sheet.condition("m * L < 300", **s), finite), (None, f)])
    return sheet.step(name, kinds.TEMPERATURE, "T = T_inf + theta_b * f", f=f, **s)


PIN = """\
[problems.given]
shape = "pin"
diameter = "5 mm"
length = "8 cm"
k = "200 W/(m*K)"
h = "25 W/(m^2*K)"
base_temperature = "100 degC"
fluid_temperature = "20 degC"
tip = "convective"

[[problems.parts]]
id = "q"
find = "heat_rate"

[[problems.parts]]
id = "t_mid"
find = "temperature"
at = "4 cm"
"""

FIN = Geometry(
    name="fin",
    summary="A fin of uniform cross-section, losing or gaining heat by convection.",
    givens=FinGivens,
    results={
        "m": Result("Fin parameter m", "1/m"),
        "heat_rate": Result("Heat rate through the base of the fin", "W"),
        "heat_rate_per_width": Result("Heat rate per unit width of the fin", "W/m"),
        "efficiency": Result("Fin efficiency", "1"),
        "effectiveness": Result("Fin effectiveness", "1"),
        "tip_temperature": Result("Temperature of the tip", "degC"),
        "temperature": Result("Temperature", "degC"),
    },
    write=write,
    examples=[PIN],
    api_version=1,
)


@hookimpl
def grader_geometries() -> list[Geometry]:
    return [FIN]
