"""The marks beside a surface that show what it meets: each differs in shape, not only colour."""

from __future__ import annotations

import math

from grader.reports.drawing.svg import COOL, GREY, HOT, INK, Point, Svg, through
from grader.worksheet.pictures import Boundary

WORDS = {
    "fluid": "fluid",
    "radiation": "radiation",
    "held": "surface held",
    "flux": "known heat flow",
    "insulated": "insulated",
    "open": "",
}


def draw_face(
    svg: Svg, boundary: Boundary, surface: list[tuple[Point, Point]], reach: float = 30
) -> None:
    """`surface` is points along it, each with its unit normal away from the solid."""

    def off(index: int, out: float, along: float = 0) -> Point:
        (x, y), (dx, dy) = surface[index]
        return x + dx * out - dy * along, y + dy * out + dx * along

    count = len(surface)
    three = [count // 6, count // 2, count - 1 - count // 6]
    if boundary.style == "held":
        svg.line([off(index, 1) for index in range(count)], INK, 3.5)
    elif boundary.style == "insulated":
        strokes = [through([off(index, 0), off(index, 9, 5)]) for index in range(count)]
        svg.path("".join(strokes), GREY, 1.3)
    elif boundary.style == "flux":
        for index in three:
            svg.arrow([off(index, reach), off(index, 3)], HOT)
    elif boundary.style == "radiation":
        for index in three:
            zigzag = [
                off(index, 3 + n * (reach - 11) / 6, (0, 3, -3)[n and 1 + n % 2]) for n in range(6)
            ]
            svg.arrow([*zigzag, off(index, reach - 8), off(index, reach)], HOT)
    elif boundary.style == "fluid":
        stream = range(count // 8, count - count // 8)
        for out in (0.35 * reach, 0.75 * reach):
            waves = [off(index, out + 2 * math.sin(index * 1.1)) for index in stream]
            svg.arrow(waves, COOL)
