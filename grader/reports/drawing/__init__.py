"""The pictures that a problem's plugin asked for, drawn as SVG with one student's numbers."""

from __future__ import annotations

from functools import lru_cache

from grader.problems.key import ProblemKey
from grader.reports.drawing.curve import draw_curve
from grader.reports.drawing.custom import draw_custom
from grader.reports.drawing.network import draw_network
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.section import draw_section
from grader.reports.drawing.sketch import draw_sketch
from grader.reports.drawing.svg import Figure
from grader.worksheet.pictures import Curve, Drawing, Network, Picture, Section, Sketch

__all__ = ["Figure", "figures"]


def figures(key: ProblemKey, answers: bool) -> list[Figure]:
    """Without `answers`, only what is safe on a handout: nothing in them was worked out."""
    return list(_figures(key, answers and not key.faults))


@lru_cache(maxsize=256)
def _figures(key: ProblemKey, answers: bool) -> tuple[Figure, ...]:
    """Students with the same numbers share a key, and so its pictures."""
    pictures, numbering = key.problem.case.solution.pictures, Numbering()
    drawn = [_draw(key, picture, answers, numbering) for picture in pictures]
    return tuple(figure for figure in drawn if figure)


def _draw(key: ProblemKey, picture: Picture, answers: bool, numbering: Numbering) -> Figure | None:
    match picture:
        case Section():
            return draw_section(key, picture, answers, numbering)
        case Sketch():
            return draw_sketch(key, picture, answers)
        case Drawing() if answers or not picture.shows_answers:
            return draw_custom(key, picture)
        case Network() if answers:
            return draw_network(key, picture, numbering.for_one_picture())
        case Curve() if answers:
            return draw_curve(key, picture, numbering.for_one_picture())
    return None
