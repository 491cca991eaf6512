"""A flat wall of layers in series.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-1; with generation,
Incropera et al., Fundamentals of Heat and Mass Transfer, 7th edition, section 3.5.1.
"""

from __future__ import annotations

from pydantic import Field

from grader.plugin import Geometry, Worksheet
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import Shape, flat_body
from grader_conduction.wall.givens import MAX_LAYERS, FlatSize, Layer, WallGivens
from grader_conduction.wall.results import wall_results

# A layer of thickness L and area A, beginning at the depth x_1.
# For L = 0.1 m, k = 0.5 W/(m K) and A = 2 m^2, R = 0.1 K/W.
FLAT = Shape(
    "plane",
    area="A",
    resistance="R = L / (k * A)",
    volume="A * L",
    generation_drop="dT_gen = e_gen * L^2 / (2 * k)",
    turning_point="x = x_1 - Q / (e_gen * A)",
    profile="T = T_1 + (T_2 - T_1) * (x - x_1) / L",
    gradient="dTdx = (T_2 - T_1) / L",
)

EXAMPLE = """\
[problems.given]
area = "10 m^2"
inside = { fluid_temperature = "20 degC", h = "8 W/(m^2*K)" }
outside = { fluid_temperature = "-5 degC", h = "25 W/(m^2*K)" }
layers = [
  { name = "brick", thickness = "10 cm", k = "0.7 W/(m*K)" },
  { name = "foam", thickness = "5 cm", k = "0.03 W/(m*K)" },
]

[[problems.parts]]
id = "q"
find = "heat_rate"

[[problems.parts]]
id = "t"
find = "temperature"
at = "12 cm"
"""


class PlaneGivens(WallGivens, FlatSize):
    layers: list[Layer] = Field(default_factory=list, max_length=MAX_LAYERS)
    """The layers, from the inside out."""


def write(given: PlaneGivens, sheet: Worksheet) -> None:
    write_wall(given, sheet, flat_body(sheet, FLAT, given))


PLANE = Geometry(
    name="plane",
    summary="A flat wall of layers in series.",
    givens=PlaneGivens,
    results=wall_results(flat=True),
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
