"""The `fin` geometry: single fins and arrays of them."""

from grader.plugin import Geometry, Result, hookimpl
from grader_fins.fin import write
from grader_fins.givens import FinGivens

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
    summary="A fin, or an array of fins, losing or gaining heat by convection.",
    givens=FinGivens,
    results={
        "m": Result("Fin parameter m", "1/m"),
        "heat_rate": Result("Heat rate through the base of the fin", "W"),
        "tip_heat_rate": Result("Heat rate through the tip of the fin", "W"),
        "efficiency": Result("Fin efficiency", "1"),
        "effectiveness": Result("Fin effectiveness", "1"),
        "resistance": Result("Thermal resistance of the fin", "K/W"),
        "tip_temperature": Result("Temperature of the tip", "degC"),
        "temperature": Result("Temperature", "degC"),
        "total_heat_rate": Result("Heat rate of the fins and the base between them", "W"),
        "bare_heat_rate": Result("Heat rate of the base with no fins", "W"),
        "overall_efficiency": Result("Overall efficiency of the finned surface", "1"),
        "overall_effectiveness": Result("Overall effectiveness of the finned surface", "1"),
        "array_resistance": Result("Thermal resistance of the finned surface", "K/W"),
        "heat_rate_per_width": Result("Heat rate per unit width of the fin", "W/m"),
        "tip_heat_rate_per_width": Result("Heat rate through the tip, per unit width", "W/m"),
        "resistance_per_width": Result("Thermal resistance of a unit width of the fin", "m*K/W"),
        "total_heat_rate_per_width": Result("Heat rate of fins and base, per unit width", "W/m"),
        "bare_heat_rate_per_width": Result("Heat rate with no fins, per unit width", "W/m"),
        "array_resistance_per_width": Result(
            "Thermal resistance of a unit width of the finned surface", "m*K/W"
        ),
    },
    write=write,
    examples=[PIN],
    api_version=1,
)


@hookimpl
def grader_geometries() -> list[Geometry]:
    return [FIN]
