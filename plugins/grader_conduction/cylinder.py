"""A pipe of concentric layers.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-4; with generation,
Incropera et al., Fundamentals of Heat and Mass Transfer, 7th edition, section 3.5.2.
"""

from __future__ import annotations

from typing import Literal

from pydantic import Field, model_validator

from grader.plugin import Geometry, Worksheet
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import Shape, round_body
from grader_conduction.wall.givens import MAX_LAYERS, CurvedLayer, PipeLength, RoundSize, WallGivens
from grader_conduction.wall.results import wall_results

# A layer of length L between the radii r_1 and r_2.
# For r_2 = 2 r_1, k = 0.05 W/(m K) and L = 1 m, R = 2.206 K/W.
CYLINDRICAL = Shape(
    "cylinder",
    area="A = 2 * pi * r * L",
    resistance="R = ln(r_2 / r_1) / (2 * pi * k * L)",
    volume="pi * (r_2^2 - r_1^2) * L",
    generation_drop="dT_gen = e_gen / (4 * k) * (r_2^2 - r_1^2 - 2 * r_1^2 * ln(r_2 / r_1))",
    turning_point="r = sqrt(r_1^2 - Q / (pi * e_gen * L))",
    profile="T = T_1 + (T_2 - T_1) * ln(r / r_1) / ln(r_2 / r_1)",
    gradient="dTdr = (T_2 - T_1) / (r * ln(r_2 / r_1))",
    core_drop="dT_gen = e_gen * r_2^2 / (4 * k)",
    core_flux="q = e_gen * r / 2",
)

EXAMPLE = """\
[problems.given]
inner_diameter = "5 cm"
inside = { fluid_temperature = "300 degC", h = "65 W/(m^2*K)" }
outside = { fluid_temperature = "25 degC", h = "20 W/(m^2*K)" }
layers = [
  { name = "iron", outer_diameter = "5.5 cm", k = "75 W/(m*K)" },
  { name = "wool", thickness = "4 cm", k = "0.05 W/(m*K)" },
]

[[problems.parts]]
id = "q"
find = "heat_rate_per_length"
"""


class CylinderGivens(WallGivens, PipeLength, RoundSize):
    layers: list[CurvedLayer] = Field(default_factory=list, max_length=MAX_LAYERS)
    """The layers, from the inside out."""

    @property
    def form(self) -> Literal["cylinder"]:
        return "cylinder"

    @model_validator(mode="after")
    def _sized(self) -> CylinderGivens:
        self.require_hollow()
        return self


def write(given: CylinderGivens, sheet: Worksheet) -> None:
    write_wall(given, sheet, round_body(sheet, CYLINDRICAL, given, given.length))


CYLINDER = Geometry(
    name="cylinder",
    summary="A pipe of concentric layers.",
    givens=CylinderGivens,
    results=wall_results(cylinder=True, curved=True),
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
