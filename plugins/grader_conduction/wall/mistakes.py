"""Where the slips that involve both faces of a wall are made."""

from __future__ import annotations

from grader.plugin import Step
from grader_conduction.wall import slips
from grader_conduction.wall.model import Wall


def write_face_slips(wall: Wall) -> None:
    sheet, sides = wall.body.sheet, (wall.inside, wall.outside)
    films = [side.convection_resistance for side in sides if not side.face.emissivity]
    if len(films) == 2 and films[0] and films[1]:
        sheet.slip(slips.BOTH_FILMS, films[0], "0")
        sheet.slip(slips.BOTH_FILMS, films[1], "0")
    inner, outer = wall.inside.area, wall.outside.area
    if isinstance(inner, Step) and isinstance(outer, Step) and inner is not outer:
        sheet.slip(slips.INNER_AREA, outer, "A", A=inner)
        sheet.slip(slips.OUTER_AREA, inner, "A", A=outer)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, inner)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, outer)
