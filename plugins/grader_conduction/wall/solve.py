"""Solving a wall: stack its layers, meet its faces' conditions, then share out among its paths."""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import Step, Worksheet, kinds
from grader_conduction.wall.body import Body
from grader_conduction.wall.boundaries import meet_boundaries, resistance_between
from grader_conduction.wall.givens import Face, Layer, WallGivens
from grader_conduction.wall.layers import stack
from grader_conduction.wall.layout import Branch, Slab, Wall
from grader_conduction.wall.march import march_rates, march_temperatures
from grader_conduction.wall.paths import in_parallel


def solve_wall(body: Body, given: WallGivens, layers: Sequence[Layer], prefix: str = "") -> Wall:
    inside, outside = _faces(body.sheet, given)
    wall = Wall.between(inside, outside, body, stack(body, layers), prefix)
    meet_boundaries(wall, given.temperature_difference)
    _resistances_and_paths(wall)
    return wall


def _faces(sheet: Worksheet, given: WallGivens) -> tuple[Face, Face]:
    """The temperature on one side and `temperature_difference` give that on the other."""
    inside, outside, difference = given.inside, given.outside, given.temperature_difference

    def completed(side: str, face: Face, formula: str, **inputs: Step) -> Face:
        key = "fluid_temperature" if face.h else "surface_temperature"
        temperature = sheet.step(f"{side}.{key}", kinds.TEMPERATURE, formula, None, **inputs)
        return face.model_copy(update={key: temperature})

    if difference and (known := inside.far_temperature):
        return inside, completed("outside", outside, "T_o = T_i - dT", T_i=known, dT=difference)
    if difference and (known := outside.far_temperature):
        return completed("inside", inside, "T_i = T_o + dT", T_o=known, dT=difference), outside
    return inside, outside


def _resistances_and_paths(wall: Wall) -> None:
    """With the temperatures known: the true resistances, and the flow in side-by-side paths."""
    for index, slab in enumerate(wall.slabs):
        first, last = wall.temperatures[index : index + 2]
        if not slab.branches:
            wall.resistances.append(resistance_between(slab, first, last))
            continue
        paths = [_path(slab, branch, wall.rates[index], first, last) for branch in slab.branches]
        wall.branches[slab.name] = paths
        if slab.linear:
            wall.resistances.append(slab.resistance)
        else:
            totals = [path.total_resistance for path in paths]
            wall.resistances.append(in_parallel(wall.body, slab.resistance.name, totals))


def _path(slab: Slab, branch: Branch, rate: Step, first: Step, last: Step) -> Wall:
    """One path of a layer, as a wall of its own between the temperatures of the layer's faces."""
    inside, outside = (Face.model_construct(surface_temperature=step) for step in (first, last))
    path = Wall.between(inside, outside, branch.body, branch.slabs, f"{branch.path.name}.")
    if slab.linear:
        symbols = {"Q": rate, "R": slab.resistance, "R_p": branch.resistance}
        share = slab.body.sheet.step(path.rate_name, rate.kind, "Q = Q * R / R_p", None, **symbols)
        path.rates = march_rates(path, share, outward=True)
        path.temperatures = [*march_temperatures(path, path.rates, first, outward=True)[:-1], last]
    else:
        meet_boundaries(path)
    _resistances_and_paths(path)
    return path
