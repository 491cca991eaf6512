"""Where the slips that involve a whole wall are made."""

from __future__ import annotations

from grader.plugin import Step
from grader_conduction.wall import slips
from grader_conduction.wall.layout import Wall


def write_wall_slips(wall: Wall) -> None:
    _face_slips(wall)
    if not wall.body.flat:
        _flat_wall_slips(wall)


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
