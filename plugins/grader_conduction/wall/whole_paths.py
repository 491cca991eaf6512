"""Paths that each run through the whole wall, films included. No heat passes between them."""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import Step, kinds, pictures
from grader_conduction.wall import slips
from grader_conduction.wall.body import WHOLE, Body, number
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import HeatPath, WallGivens
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.paths import in_parallel, path_bodies
from grader_conduction.wall.pictures import band, chain, draw_section, end_of, start_of
from grader_conduction.wall.publish import (
    publish_empty_paths,
    publish_face,
    publish_overall,
    publish_path,
    publish_rate,
)
from grader_conduction.wall.routes import route_shares
from grader_conduction.wall.solve import solve_wall

_DIFFERS = "It differs from path to path. Ask for a layer's inner_temperature or outer_temperature."


def write_whole_paths(given: WallGivens, body: Body, paths: Sequence[HeatPath]) -> Step:
    """Solve each path as a wall of its own. Returns their heat rate in all."""
    sheet, basis, spread = body.sheet, body.basis, _spread_heat_rates(given, body)
    solved = [
        (path, solve_wall(narrow, spread, path.layers or (), f"{path.name}."))
        for path, narrow in path_bodies(body, "the wall", paths)
    ]
    walls = [wall for _, wall in solved]
    for wall in walls:
        publish_path(wall)
    publish_empty_paths(body, paths)
    total = in_parallel(body, f"total_{basis.resistance_name}", [w.total_resistance for w in walls])
    rate = body.total(f"outward_{basis.rate_name}", basis.rate, "Q", [w.rates[0] for w in walls])
    publish_rate(body, "", rate, body.size)
    publish_overall(body, total, body.size, body.size)
    sheet.missing("temperature", kinds.TEMPERATURE, _DIFFERS)
    sheet.missing("gradient", kinds.GRADIENT, _DIFFERS)
    first, last = (_publish_side(body, side, rate) for side in (walls[0].inside, walls[0].outside))
    if given.temperature_difference:
        _write_network(walls, total, rate, "dT", dT=given.temperature_difference)
    elif first and last:
        _write_network(walls, total, rate, "(T_i - T_o)", T_i=first, T_o=last)
    route_shares(sheet, rate, walls)
    _draw(given, body, solved, total, rate)
    return rate


def _spread_heat_rates(given: WallGivens, body: Body) -> WallGivens:
    """Each path receives its share of a face's heat rate by area."""
    faces = {}
    for name, face in (("inside", given.inside), ("outside", given.outside)):
        if face.heat_rate:
            area = body.size if body.basis is WHOLE else body.scale
            title = f"{name}.entering_flux"
            flux = body.sheet.step(title, kinds.HEAT_FLUX, "q = Q / A", Q=face.heat_rate, A=area)
            faces[name] = face.model_copy(update={"heat_rate": None, "heat_flux": flux})
    return given.model_copy(update=faces)


def _publish_side(body: Body, of_a_path: Side, rate: Step) -> Step | None:
    """The results of a whole face. Returns the temperature beyond its film, if it has one."""
    side = Side(body, of_a_path.word, of_a_path.face, body.size, of_a_path.is_inside)
    name = f"{side.name}.surface_temperature"
    surface = side.face.surface_temperature or body.sheet.missing(name, kinds.TEMPERATURE, _DIFFERS)
    h = side.h_combined(body.sheet.name(name, surface))
    publish_face(side, rate, side.resistance(surface), h)
    side.h_radiation(surface)
    return side.far_temperature(h)


def _write_network(
    walls: Sequence[Wall], total: Step, rate: Step, drive: str, **ends: Step
) -> None:
    """Students may combine the paths' resistances first, and perhaps wrongly."""
    sheet, paths = walls[0].body.sheet, number("R", [wall.total_resistance for wall in walls])
    sheet.route(rate, f"{drive} / R", R=total, **ends)
    sheet.route(total, f"{drive} / Q", Q=rate, **ends)
    if paths:
        sheet.slip(slips.PATHS_IN_SERIES, rate, f"{drive} / ({' + '.join(paths)})", **paths, **ends)


def _draw(
    given: WallGivens, body: Body, solved: Sequence[tuple[HeatPath, Wall]], total: Step, rate: Step
) -> None:
    lanes = [
        pictures.Lane(path.name, path.share, [band(slab) for slab in wall.slabs])
        for path, wall in solved
    ]
    draw_section(body, [pictures.Band("", "paths", None, (), lanes)], given.inside, given.outside)
    first = solved[0][1]
    if first.inside.known_rate() or first.outside.known_rate():
        return  # The paths end at different temperatures, so they are not one network.
    chains = [chain(wall) for _, wall in solved]
    side_by_side = pictures.Resistor("wall", total, end_of(first), chains)
    body.sheet.draw(pictures.Network(start_of(first), [side_by_side], rate))
