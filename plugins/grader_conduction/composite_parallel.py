"""A flat wall with paths side by side, by either of the textbook's two networks."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import Field, model_validator

from grader.plugin import Area, Geometry, GivenError, Step, Worksheet, kinds, pictures
from grader_conduction.plane import FLAT
from grader_conduction.wall import write_wall
from grader_conduction.wall.body import WHOLE, Body, flat_body, number
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import MAX_LAYERS, FlatSize, HeatPath, SplitLayer, WallGivens
from grader_conduction.wall.layers import branch_bodies, in_parallel
from grader_conduction.wall.pictures import band, chain, draw_section, end_of, start_of
from grader_conduction.wall.publish import publish_face, publish_overall, publish_path, publish_rate
from grader_conduction.wall.results import rates, resistances, wall_results
from grader_conduction.wall.solve import Wall, solve_wall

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
    """In place of `layers`: paths that each run from fluid to fluid."""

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
        rate = _write_whole_paths(given, body, given.paths)
    else:
        rate = write_wall(given, sheet, body).rates[0]
    wall_area = given.wall_area or sheet.missing("wall_area", kinds.AREA, "Give wall_area.")
    formula = "Q_wall = Q * A_wall / A"
    scaled = sheet.step(
        "outward_wall_heat_rate", kinds.HEAT_RATE, formula, Q=rate, A_wall=wall_area, A=body.size
    )
    sheet.magnitude("wall_heat_rate", scaled)


def _area_of_paths(given: CompositeGivens, sheet: Worksheet) -> Step | None:
    """A wall with no size of its own is as large as its paths."""
    for paths in (given.paths, *(layer.paths for layer in given.layers)):
        if paths and all(path.area for path in paths) and not (given.area or given.height):
            areas = number("A", [path.area or 0 for path in paths])
            return sheet.step("area", kinds.AREA, f"A = {' + '.join(areas)}", None, **areas)
    return None


def _write_whole_paths(given: CompositeGivens, body: Body, paths: Sequence[HeatPath]) -> Step:
    sheet, basis = body.sheet, body.basis
    sides = [
        Side(body, name, getattr(given, name), body.size, name == "inside")
        for name in ("inside", "outside")
    ]
    spread = _spread_heat_rates(given, body)
    walls = [
        solve_wall(narrow, spread, path.layers or (), f"{path.name}.")
        for path, narrow in zip(paths, branch_bodies(body, "the wall", paths), strict=True)
    ]
    for wall in walls:
        publish_path(wall)
    total = in_parallel(body, f"total_{basis.resistance_name}", [w.total_resistance for w in walls])
    rate = body.total(f"outward_{basis.rate_name}", basis.rate, "Q", [w.rates[0] for w in walls])
    publish_rate(body, "", rate, body.size)
    publish_overall(body, total, body.size, body.size)
    reason = (
        "It differs from path to path. Ask for a layer's inner_temperature or outer_temperature."
    )
    sheet.missing("temperature", kinds.TEMPERATURE, reason)
    sheet.missing("gradient", kinds.GRADIENT, reason)
    drivers = []
    for side in sides:
        name = f"{side.name}.surface_temperature"
        surface = side.face.surface_temperature or sheet.missing(name, kinds.TEMPERATURE, reason)
        h = side.h_combined(sheet.name(name, surface))
        publish_face(side, rate, side.resistance(surface), h)
        side.h_radiation(surface)
        drivers.append(side.far_temperature(h))
    if given.temperature_difference:
        sheet.route(rate, "dT / R", dT=given.temperature_difference, R=total)
        sheet.route(total, "dT / Q", dT=given.temperature_difference, Q=rate)
    elif drivers[0] and drivers[1]:
        sheet.route(rate, "(T_i - T_o) / R", T_i=drivers[0], T_o=drivers[1], R=total)
        sheet.route(total, "(T_i - T_o) / Q", T_i=drivers[0], T_o=drivers[1], Q=rate)
    _draw(given, body, paths, walls, total, rate)
    return rate


def _spread_heat_rates(given: CompositeGivens, body: Body) -> CompositeGivens:
    """No heat passes between whole paths, so a face's heat rate is spread evenly over them."""
    faces = {}
    for name, face in (("inside", given.inside), ("outside", given.outside)):
        if face.heat_rate:
            area = body.size if body.basis is WHOLE else body.extent
            title = f"{name}.entering_flux"
            flux = body.sheet.step(title, kinds.HEAT_FLUX, "q = Q / A", Q=face.heat_rate, A=area)
            faces[name] = face.model_copy(update={"heat_rate": None, "heat_flux": flux})
    return given.model_copy(update=faces)


def _draw(
    given: CompositeGivens,
    body: Body,
    paths: Sequence[HeatPath],
    walls: Sequence[Wall],
    total: Step,
    rate: Step,
) -> None:
    lanes = [
        pictures.Lane(path.name, share, [band(slab) for slab in wall.slabs])
        for path, wall in zip(paths, walls, strict=True)
        if (share := path.area or path.fraction)
    ]
    draw_section(body, [pictures.Band("", "paths", None, (), lanes)], given.inside, given.outside)
    if (
        given.inside.conditions
        and given.outside.conditions
        and not all(side.anchors for side in (walls[0].inside, walls[0].outside))
    ):
        return  # The paths end at different temperatures, so they are not one network.
    side_by_side = pictures.Resistor(
        "wall", total, end_of(walls[0]), [chain(wall) for wall in walls]
    )
    body.sheet.draw(pictures.Network(start_of(walls[0]), [side_by_side], rate))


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
