"""Where the slips that involve a whole wall are made."""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import number
from grader_conduction.wall.layout import Wall

_DIMENSIONS = {"slab": 1, "cylinder": 2, "sphere": 3}


def write_wall_slips(wall: Wall) -> None:
    _face_slips(wall)
    if not wall.body.flat:
        _flat_wall_slips(wall)
    if wall.slabs and wall.slabs[0].is_core:
        _other_shape_slips(wall)
    for index, slab in enumerate(wall.slabs):
        if paths := wall.branches.get(slab.name):
            _path_slips(wall, index, paths)
    if wall.outside.face.emissivity:
        _radiation_slips(wall)


def _other_shape_slips(wall: Wall) -> None:
    """The flux e r / n and the rise e r² / (2 n k) have n = 1, 2 and 3 for the three shapes."""
    sheet, core, shape = wall.body.sheet, wall.slabs[0], wall.body.shape.name
    if not (isinstance(core.generated, Step) and isinstance(core.source_drop, Step)):
        return
    for other, count in _DIMENSIONS.items():
        if other != shape:
            slip, factor = slips.other_shape(other, shape), _DIMENSIONS[shape] / count
            for step in (core.generated, core.source_drop):
                sheet.slip(slip, step, f"x * {factor!r}")


def _path_slips(wall: Wall, index: int, paths: Sequence[Wall]) -> None:
    sheet, joint, whole = wall.body.sheet, wall.resistances[index], wall.body.size
    resistances = number("R", [path.total_resistance for path in paths])
    areas = number("A", [path.body.size for path in paths])
    if not 1 < len(paths) == len(resistances) == len(areas):
        return
    for slip, power in ((slips.PATHS_AVERAGED, 1), (slips.R_VALUES_AVERAGED, 2)):
        terms = [f"{R} * ({A} / A)^{power}" for R, A in zip(resistances, areas, strict=True)]
        sheet.slip(slip, joint, " + ".join(terms), A=whole, **resistances, **areas)
    twice = " + ".join(["x", *resistances])
    sheet.slip(slips.PATHS_COUNTED_TWICE, wall.total_resistance, twice, **resistances)
    for path in paths:
        symbols = {"Q": wall.rates[index], "A_p": path.body.size, "A": whole}
        sheet.slip(slips.SPLIT_BY_AREA, path.rates[0], "Q * A_p / A", **symbols)


def _radiation_slips(wall: Wall) -> None:
    """For the usual case: heat crosses to a face that convects and radiates to one place."""
    sheet, side, surface = wall.body.sheet, wall.outside, wall.temperatures[-1]
    h, far, source = side.face.h, side.face.fluid_temperature, wall.inside.face
    if h:
        sheet.slip(slips.CONVECTION_LEFT_OUT, h, "0")
    hot = source.surface_temperature or source.fluid_temperature
    unusual = wall.generates or source.emissivity or side.face.surface_temperature
    if not (h and far and hot and wall.linear and wall.slabs) or unusual:
        return
    film = 0 if source.surface_temperature else wall.films[0] or 0
    symbols = {"T_1": hot, "T_inf": far, "A": side.area, "h": h}

    def reached(coefficient: str, at: Step) -> Step:
        formula = f"T_inf + (T_1 - T_inf) / (1 + R * A * ({coefficient}))"
        h_r = side.h_radiation(at)
        return sheet.step("slipped_surface", surface.kind, formula, R=rest, h_r=h_r, **symbols)

    def miss_in_series(trial: Step) -> Step:
        there = reached("1 / (1 / h + 1 / h_r)", trial)
        return sheet.step("miss", kinds.TEMPERATURE_DIFFERENCE, "T - T_s", T=there, T_s=trial)

    with sheet.aside():
        rest = wall.body.total(
            "resistance_to_the_surface", wall.body.basis.resistance, "R", [film, *wall.resistances]
        )
        at_far_side, h_r = reached("h + h_r", hot), side.h_radiation(hot)
        in_series = sheet.root("slipped_surface", surface.kind, miss_in_series, surface)
    sheet.slip(slips.RADIATION_AT_FAR_SIDE, surface, "T", T=at_far_side)
    sheet.slip(slips.RADIATION_AT_FAR_SIDE, side.h_radiation(surface), "h_r", h_r=h_r)
    sheet.slip(slips.RADIATION_IN_SERIES, surface, "T", T=in_series)


def _face_slips(wall: Wall) -> None:
    sheet, sides = wall.body.sheet, (wall.inside, wall.outside)
    films = [side.convection_resistance for side in sides if not side.face.emissivity]
    if len(films) == 2 and films[0] and films[1]:
        sheet.slip(slips.BOTH_FILMS, films[0], "0")
        sheet.slip(slips.BOTH_FILMS, films[1], "0")
    inner, outer = wall.inside.area, wall.outside.area
    if not (isinstance(inner, Step) and isinstance(outer, Step)):
        return
    if inner is outer:
        for film in filter(None, films):
            slips.area_not_divided(sheet, slips.FILM_AREA_LEFT_OUT, film, inner)
    else:
        sheet.slip(slips.INNER_AREA, outer, "A", A=inner)
        sheet.slip(slips.OUTER_AREA, inner, "A", A=outer)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, inner)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, outer)


def _flat_wall_slips(wall: Wall) -> None:
    body, sheet, shells = wall.body, wall.body.sheet, []
    for slab in wall.slabs:
        if isinstance(slab.k, Step) and slab.thickness and not slab.is_core:
            inner = body.area(f"{slab.name}.inner_area", slab.inner)
            outer = body.area(f"{slab.name}.outer_area", slab.outer)
            shells.append((slab.resistance, {"t": slab.thickness, "k": slab.k}, inner, outer))
    for resistance, shell, inner, outer in shells:
        sheet.slip(slips.flat_formula("inner"), resistance, "t / (k * A)", **shell, A=inner)
        sheet.slip(slips.flat_formula("outer"), resistance, "t / (k * A)", **shell, A=outer)
        mean = "2 * t / (k * (A + B))"
        sheet.slip(slips.flat_formula("mean"), resistance, mean, **shell, A=inner, B=outer)
    if body.solid or not shells:
        return
    for word, area, other_face in (
        ("inner", shells[0][2], wall.outside.area),
        ("outer", shells[-1][3], wall.inside.area),
    ):
        slip = slips.flat_throughout(word)
        for resistance, shell, _, _ in shells:
            sheet.slip(slip, resistance, "t / (k * A)", **shell, A=area)
        if isinstance(other_face, Step):
            sheet.slip(slip, other_face, "A", A=area)
