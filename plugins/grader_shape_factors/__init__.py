"""The `shape-factor` geometry: steady conduction between two isothermal surfaces."""

from grader.plugin import Geometry, Result, hookimpl
from grader_shape_factors.givens import ShapeFactorGivens
from grader_shape_factors.worksheet import write

BURIED_PIPE = """\
[problems.given]
case = "buried-cylinder"
diameter = "10 cm"
depth = "50 cm"
length = "30 m"
k = "0.9 W/(m*K)"
body_temperature = "80 degC"
boundary_temperature = "10 degC"

[[problems.parts]]
id = "q"
find = "heat_rate"
"""

SHAPE_FACTOR = Geometry(
    name="shape-factor",
    summary="Conduction between two isothermal surfaces, such as a buried pipe and the ground.",
    givens=ShapeFactorGivens,
    results={
        "shape_factor": Result("Conduction shape factor", "m"),
        "resistance": Result("Thermal resistance between the surfaces", "K/W"),
        "heat_rate": Result("Heat rate between the surfaces", "W"),
        "shape_factor_per_length": Result("Shape factor per unit length", "1"),
        "resistance_per_length": Result("Thermal resistance of a unit length", "m*K/W"),
        "heat_rate_per_length": Result("Heat rate per unit length", "W/m"),
    },
    write=write,
    examples=[BURIED_PIPE],
    api_version=1,
)


@hookimpl
def grader_geometries() -> list[Geometry]:
    return [SHAPE_FACTOR]
