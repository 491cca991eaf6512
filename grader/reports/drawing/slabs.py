"""A flat wall cut through: layers from left to right, and paths one above another."""

from __future__ import annotations

from collections.abc import Sequence

from grader.problems.statements import in_words
from grader.reports.drawing.cut import Cut, is_sheet, sparks
from grader.reports.drawing.faces import draw_face
from grader.reports.drawing.svg import (
    BADGE,
    GREY,
    PAPER,
    WIDTH,
    Svg,
    listed,
    reused,
    text_width,
)
from grader.worksheet.pictures import Band, Boundary, Section

_LEFT, _RIGHT, _TOP = 54, WIDTH - 56, 26
_SHEET = 6
_Box = tuple[float, float, float, float]
"""Left, top, width and height."""


def draw_slabs(cut: Cut, section: Section) -> float:
    """Returns the bottom edge."""
    svg, height = cut.svg, max(130, 26 * _rows(section.bands))
    left, right = (_LEFT, _RIGHT) if section.bands else (WIDTH / 2 - 2, WIDTH / 2 + 2)
    if section.bands:
        _stack(cut, section.bands, (left, _TOP, right - left, height))
    else:
        svg.rect(left, _TOP, right - left, height, GREY)
    for face, x, side in ((section.inside, left, -1), (section.outside, right, 1)):
        if face:
            _face(svg, Boundary(face.style), x, side, height)
            word = "Inside" if side < 0 else "Outside"
            svg.label(
                x + (1 if section.bands else 6) * side, 12, word, "start" if side > 0 else "end"
            )
    return _TOP + height


@reused
def _face(svg: Svg, face: Boundary, x: float, side: int, height: float) -> None:
    heights = [_TOP + height * (1 - index / 18) for index in range(19)]
    draw_face(svg, face, [((x, y), (side, 0)) for y in heights])


def _rows(bands: Sequence[Band]) -> int:
    """The most paths that lie side by side anywhere."""
    return max([1, *(sum(_rows(lane.bands) for lane in band.paths) for band in bands)])


def _least_width(band: Band) -> float:
    if band.paths:
        return max(sum(map(_least_width, lane.bands)) for lane in band.paths) or _SHEET
    return _SHEET if is_sheet(band) else 2 * BADGE + 4


def _stack(cut: Cut, bands: Sequence[Band], box: _Box, path: str = "") -> None:
    x, y, room, height = box
    sizes = [cut.size(band) for band in bands]
    widths = cut.share(sizes, [*map(_least_width, bands)], room)
    for band, width in zip(bands, widths, strict=True):
        if band.paths:
            _lanes(cut, band, (x, y, width, height), numbered=bool(band.name and not path))
        else:
            _cell(cut, band, (x, y, width, height), path)
        x += width


def _lanes(cut: Cut, band: Band, box: _Box, numbered: bool) -> None:
    x, y, width, room = box
    head = f"{in_words(band.name)}, paths side by side" if band.name else "Paths side by side"
    shares = [
        f"{in_words(lane.name)} {phrase}"
        for lane in band.paths
        for phrase in cut.readings.givens([lane.share])
    ]
    number = cut.numbering.fresh(band.name)[0] if numbered else None
    if number and cut.svg.badge(number, [(x + width / 2, y - 14)]):
        brace = [(x + 2, y - 4), (x + 2, y - 14), (x + width - 2, y - 14), (x + width - 2, y - 4)]
        cut.svg.line(brace, GREY)
    cut.rows.append((number, listed(head, [*cut.readings.givens(band.labels), *shares])))
    # Paths of different depths are all stretched to one.
    cut.to_scale &= cut.size(band) is not None
    sizes = [cut.readings.si(lane.share) for lane in band.paths]
    if len({lane.share.kind.dimension for lane in band.paths}) > 1:
        sizes = [None] * len(sizes)  # An area cannot be set against a fraction.
    heights = cut.share(sizes, [22.0 * _rows(lane.bands) for lane in band.paths], room)
    for lane, height in zip(band.paths, heights, strict=True):
        if lane.bands:
            _stack(cut, lane.bands, (x, y, width, height), lane.name)
        else:
            cut.svg.rect(x, y, width, height, PAPER)
        y += height


def _cell(cut: Cut, band: Band, box: _Box, path: str) -> None:
    x, y, width, height = box
    svg, (number, fill) = cut.svg, cut.enter(band, path)
    svg.rect(x, y, width, height, fill)
    middle, level, name = x + width / 2, y + height / 2, in_words(band.name)
    named = text_width(name) + 6 <= width and height >= 44
    level -= 10 * named
    steps = range(int((height / 2 - BADGE) // 20) + 1)
    levels = [level + side * 20 * step for step in steps for side in (-1, 1)]
    if is_sheet(band):
        levels.reverse()  # Out of the way of its neighbours' numbers.
    svg.badge(number, [(middle, level) for level in levels])
    if named:
        svg.label(middle, level + 21, name, "middle")
    if band.style == "source":
        count = max(int(width // 18), 1)
        across = [x + width * (index + 0.5) / count for index in range(count)]
        down = [y + edge for edge in (12, 30, height - 30, height - 12) if height >= 110]
        sparks(svg, [(a, b) for a in across for b in down])
