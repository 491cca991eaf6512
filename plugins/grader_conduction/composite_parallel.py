"""A flat wall with paths side by side, by either of the textbook's two networks.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-3. `paths` in a layer take
planes across the flow to be isothermal; `paths` on the wall take planes along it to be adiabatic.
"""

from __future__ import annotations

from pydantic import Field, model_validator

from grader.plugin import Area, Geometry, GivenError, Step, Worksheet, kinds
from grader_conduction.plane import FLAT
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import flat_body, number
from grader_conduction.wall.givens import MAX_LAYERS, FlatSize, HeatPath, SplitLayer, WallGivens
from grader_conduction.wall.results import rates, resistances, wall_results
from grader_conduction.wall.whole_paths import write_whole_paths

EXAMPLE = """\
[problems.given]
area = "12 m^2"
inside = { fluid_temperature = "21 degC", h = "8 W/(m^2*K)" }
outside = { fluid_temperature = "-4 degC", h = "25 W/(m^2*K)" }
layers = [
  { name = "board", thickness = "13 mm", k = "0.17 W/(m*K)" },
  { name = "frame", thickness = "9 cm", paths = [
    { name = "stud", fraction = 0.15, k = "0.12 W/(m*K)" },
    { name = "batt", fraction = 0.85, k = "0.04 W/(m*K)" },
  ] },
]

[[problems.parts]]
id = "q_stud"
find = "stud.heat_rate"
"""


class CompositeGivens(WallGivens, FlatSize):
    alternatives = (*WallGivens.alternatives, ("layers", "paths"))

    wall_area: Area | None = None
    """Area of the whole wall, when `area` is one repeating pattern."""
    layers: list[SplitLayer] = Field(default_factory=list, max_length=MAX_LAYERS)
    """The layers, from the inside out."""
    paths: list[HeatPath] | None = Field(None, min_length=1, max_length=MAX_LAYERS)
    """In place of `layers`: paths that each run from fluid to fluid. A face's `heat_rate` is
    spread evenly over them."""

    @model_validator(mode="after")
    def _layered(self) -> CompositeGivens:
        for index, path in enumerate(self.paths or ()):
            if path.k:
                raise GivenError(
                    "A path through the whole wall needs layers, not k.", "paths", index
                )
        return self


def write(given: CompositeGivens, sheet: Worksheet) -> None:
    body = flat_body(sheet, FLAT, given, _area_of_paths(given, sheet))
    if given.paths:
        rate = write_whole_paths(given, body, given.paths)
    else:
        rate = write_wall(given, sheet, body).rates[0]
    wall_area = given.wall_area or sheet.missing("wall_area", kinds.AREA, "Give wall_area.")
    name, formula = "outward_wall_heat_rate", "Q_wall = Q * A_wall / A"
    scaled = sheet.step(name, kinds.HEAT_RATE, formula, Q=rate, A_wall=wall_area, A=body.size)
    sheet.magnitude("wall_heat_rate", scaled)


def _area_of_paths(given: CompositeGivens, sheet: Worksheet) -> Step | None:
    """A wall with no size of its own is as large as its paths."""
    for paths in (given.paths, *(layer.paths for layer in given.layers)):
        if paths and all(path.area for path in paths) and not (given.area or given.height):
            areas = number("A", [path.share for path in paths])
            return sheet.step("area", kinds.AREA, f"A = {' + '.join(areas)}", None, **areas)
    return None


COMPOSITE_PARALLEL = Geometry(
    name="composite-parallel",
    summary="A flat wall with paths side by side, such as studs and insulation.",
    givens=CompositeGivens,
    results=wall_results(flat=True)
    | rates("", "{} through the whole wall", per_length=False, per_area=False, word="wall_")
    | resistances("<path>.", "{} of <path>", per_length=False, per_area=True)
    | rates("<path>.", "{} through <path>", per_length=False, per_area=True),
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)
