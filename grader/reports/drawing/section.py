"""A wall, pipe or ball cut through, with its layers numbered and a legend of their givens."""

from __future__ import annotations

from grader.reports.drawing.cut import Cut
from grader.reports.drawing.faces import WORDS
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.rings import draw_rings
from grader.reports.drawing.slabs import draw_slabs
from grader.reports.drawing.svg import (
    GREY,
    MARGIN,
    WIDTH,
    Figure,
    listed,
    sentences,
)
from grader.worksheet.pictures import Boundary, Section

_BODIES = {"plane": "wall", "cylinder": "cylinder", "sphere": "sphere"}


def draw_section(section: Section, readings: Readings, numbering: Numbering) -> Figure:
    cut = Cut(readings, numbering)
    bottom = draw_slabs(cut, section) if section.shape == "plane" else draw_rings(cut, section)
    rows = [*_face(cut, "Inside", section.inside), *cut.rows]
    rows += _face(cut, "Outside", section.outside)
    if sizes := cut.readings.givens(section.labels):
        rows.insert(0, (None, listed("Size", sizes)))
    if not cut.to_scale:
        cut.svg.label(WIDTH - MARGIN, bottom + 10, "not to scale", "end", GREY)
    bottom = cut.svg.legend(bottom + (10 if cut.to_scale else 22), rows)
    title = f"Cross-section of the {_BODIES[section.shape]}"
    alt = sentences([[f"{title}, from the inside out"], *(phrases for _, phrases in rows)])
    return cut.svg.figure(title, alt, bottom)


def _face(cut: Cut, word: str, face: Boundary | None) -> list[tuple[int | None, list[str]]]:
    if face is None:
        return []
    givens = cut.readings.givens(face.labels) or [WORDS[face.style]]
    return [(None, listed(word, givens))] if any(givens) else []
