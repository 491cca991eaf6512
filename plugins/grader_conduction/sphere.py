"""A hollow sphere of concentric layers.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-4; with generation,
Incropera et al., Fundamentals of Heat and Mass Transfer, 7th edition, appendix C.
"""

from __future__ import annotations

from typing import Literal

from pydantic import Field, model_validator

from grader.plugin import Geometry, Worksheet
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import Shape, round_body
from grader_conduction.wall.givens import MAX_LAYERS, CurvedLayer, RoundSize, WallGivens
from grader_conduction.wall.results import wall_results

# A shell between the radii r_1 and r_2.
# For r_1 = 0.5 m, r_2 = 1 m and k = 0.05 W/(m K), R = 1.592 K/W.
SPHERICAL = Shape(
    "sphere",
    area="A = 4 * pi * r^2",
    resistance="R = (r_2 - r_1) / (4 * pi * k * r_1 * r_2)",
    volume="4 * pi * (r_2^3 - r_1^3) / 3",
    generation_drop="dT_gen = e_gen / (6 * k) * (r_2^2 - 3 * r_1^2 + 2 * r_1^3 / r_2)",
    turning_point="r = (r_1^3 - 3 * Q / (4 * pi * e_gen))^(1 / 3)",
    profile="T = T_1 + (T_2 - T_1) * (1 / r_1 - 1 / r) / (1 / r_1 - 1 / r_2)",
    gradient="dTdr = (T_2 - T_1) / (r^2 * (1 / r_1 - 1 / r_2))",
    core_drop="dT_gen = e_gen * r_2^2 / (6 * k)",
    core_flux="q = e_gen * r / 3",
)

EXAMPLE = """\
[problems.given]
inner_diameter = "0.5 m"
inside = { surface_temperature = "77 K" }
outside = { fluid_temperature = "300 K", h = "20 W/(m^2*K)", emissivity = 0.2 }
layers = [{ name = "powder", thickness = "25 mm", k = "0.0017 W/(m*K)" }]

[problems.constants]
latent_heat = "200 kJ/kg"

[[problems.parts]]
id = "q"
find = "heat_rate"

[[problems.parts]]
id = "boil_off"
formula = "heat_rate / latent_heat"
unit = "kg/day"
"""


class SphereGivens(WallGivens, RoundSize):
    layers: list[CurvedLayer] = Field(default_factory=list, max_length=MAX_LAYERS)
    """The layers, from the inside out."""

    @property
    def form(self) -> Literal["sphere"]:
        return "sphere"

    @model_validator(mode="after")
    def _sized(self) -> SphereGivens:
        self.require_hollow()
        return self


def write(given: SphereGivens, sheet: Worksheet) -> None:
    write_wall(given, sheet, round_body(sheet, SPHERICAL, given))


SPHERE = Geometry(
    name="sphere",
    summary="A hollow sphere of concentric layers.",
    givens=SphereGivens,
    results=wall_results(curved=True),
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
