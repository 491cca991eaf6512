"""A wall, pipe or ball cut through, with its layers numbered and a legend of their givens."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from grader.problems.key import ProblemKey
from grader.problems.statements import in_words
from grader.reports.drawing.canvas import (
    BADGE,
    GREY,
    HOT,
    INK,
    MARGIN,
    PAPER,
    TINTS,
    WIDTH,
    Canvas,
    Figure,
    Point,
    listed,
    sentences,
    text_width,
    through,
)
from grader.reports.drawing.faces import WORDS, draw_face
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.scales import share_out
from grader.worksheet.pictures import Band, Boundary, Section
from grader.worksheet.steps import Step

_LEFT, _RIGHT, _TOP = 52, WIDTH - 52, 26
_RADIUS = 104
_CENTRE = (WIDTH / 2, _RADIUS + 34)
_SHEET = 6
"""How thick a joint or a heater is drawn, though it takes no room."""
_SOURCE = "#f6d3bd"
_NOTES = {"source": "generates heat", "joint": "takes no room", "heater": "thin heater"}
_BODIES = {"plane": "wall", "cylinder": "cylinder", "sphere": "sphere"}


@dataclass
class _Cut:
    """The drawing so far."""

    readings: Readings
    canvas: Canvas = field(default_factory=Canvas)
    rows: list[tuple[int | None, list[str]]] = field(default_factory=list)
    to_scale: bool = True

    def enter(self, name: str, givens: Sequence[Step], note: str = "") -> int:
        """Add a layer to the legend, and return its number."""
        head = f"{in_words(name)} ({note})" if note else in_words(name)
        number = sum(number is not None for number, _ in self.rows) + 1
        self.rows.append((number, listed(head, self.readings.givens(givens))))
        return number

    def share(self, sizes: list[float | None], least: list[float], room: float) -> list[float]:
        lengths, exact = share_out(sizes, least, room)
        self.to_scale &= exact
        return lengths

    def size(self, band: Band) -> float | None:
        return 0.0 if band.style in ("joint", "heater") else self.readings.si(band.thickness)


def draw_section(key: ProblemKey, section: Section, answers: bool) -> Figure:
    faces = [face for face in (section.inside, section.outside) if face]
    steps = [section.inner_radius, *section.labels, *_steps(section.bands)]
    cut = _Cut(Readings(key, answers, [*steps, *(step for face in faces for step in face.labels)]))
    bottom = _flat(cut, section) if section.shape == "plane" else _round(cut, section)
    rows = [*_face(cut, "Inside", section.inside), *cut.rows]
    rows += _face(cut, "Outside", section.outside)
    if sizes := cut.readings.givens(section.labels):
        rows.insert(0, (None, listed("Size", sizes)))
    if not cut.to_scale:
        cut.canvas.label(WIDTH - MARGIN, bottom + 10, "not to scale", "end", GREY)
    bottom = cut.canvas.legend(bottom + (10 if cut.to_scale else 22), rows)
    title = f"Cross-section of the {_BODIES[section.shape]}"
    alt = sentences([[f"{title}, from the inside out"], *(phrases for _, phrases in rows)])
    return cut.canvas.figure(title, alt, bottom)


def _steps(bands: Sequence[Band]) -> Iterator[Step | None]:
    for band in bands:
        yield from (band.thickness, *band.labels)
        for lane in band.paths:
            yield from (lane.share, *_steps(lane.bands))


def _face(cut: _Cut, word: str, face: Boundary | None) -> list[tuple[int | None, list[str]]]:
    if face is None:
        return []
    givens = cut.readings.givens(face.labels) or [WORDS[face.style]]
    return [(None, listed(word, givens))] if any(givens) else []


def _fill(band: Band, number: int) -> str:
    special = {"joint": GREY, "heater": HOT, "source": _SOURCE}
    return special.get(band.style) or TINTS[(number - 1) % len(TINTS)]


def _flat(cut: _Cut, section: Section) -> float:
    canvas, height = cut.canvas, max(130, 26 * _rows(section.bands))
    left, right = (_LEFT, _RIGHT) if section.bands else (WIDTH / 2 - 2, WIDTH / 2 + 2)
    if section.bands:
        _stack(cut, section.bands, (left, _TOP, right - left, height))
    else:
        canvas.rect(left, _TOP, right - left, height, GREY)
    heights = [_TOP + height * (1 - index / 18) for index in range(19)]
    for face, x, side in ((section.inside, left, -1), (section.outside, right, 1)):
        if face:
            draw_face(canvas, face, [((x, y), (side, 0)) for y in heights])
            word = "Inside" if side < 0 else "Outside"
            canvas.label(x + 26 * side * (1 if section.bands else 1.3), 12, word, "middle")
    return _TOP + height


def _rows(bands: Sequence[Band]) -> int:
    """The most paths that lie side by side anywhere."""
    return max([1, *(sum(_rows(lane.bands) for lane in band.paths) for band in bands)])


def _least_width(band: Band) -> float:
    if band.paths:
        return max(sum(map(_least_width, lane.bands)) for lane in band.paths) or _SHEET
    return _SHEET if band.style in ("joint", "heater") else 2 * BADGE + 4


def _stack(
    cut: _Cut, bands: Sequence[Band], box: tuple[float, float, float, float], path: str = ""
) -> None:
    x, y, room, height = box
    sizes = [cut.size(band) for band in bands]
    widths = [room] if len(bands) == 1 else cut.share(sizes, [*map(_least_width, bands)], room)
    for band, width in zip(bands, widths, strict=True):
        if band.paths:
            _lanes(cut, band, (x, y, width, height))
        else:
            notes = [_NOTES.get(band.style), path != band.name and path and f"in {in_words(path)}"]
            number = cut.enter(band.name, band.labels, ", ".join(note for note in notes if note))
            _cell(cut.canvas, band, number, (x, y, width, height))
        x += width


def _lanes(cut: _Cut, band: Band, box: tuple[float, float, float, float]) -> None:
    x, y, width, room = box
    head = f"{in_words(band.name)}, paths side by side" if band.name else "Paths side by side"
    shares = [
        f"{in_words(lane.name)} {phrase}"
        for lane in band.paths
        for phrase in cut.readings.givens([lane.share])
    ]
    cut.rows.append((None, listed(head, [*cut.readings.givens(band.labels), *shares])))
    sizes = [cut.readings.si(lane.share) for lane in band.paths]
    if len({lane.share.kind.dimension for lane in band.paths}) > 1:
        sizes = [None] * len(sizes)  # An area cannot be set against a fraction.
    heights = cut.share(sizes, [22.0 * _rows(lane.bands) for lane in band.paths], room)
    for lane, height in zip(band.paths, heights, strict=True):
        if lane.bands:
            _stack(cut, lane.bands, (x, y, width, height), lane.name)
        else:
            cut.canvas.rect(x, y, width, height, PAPER)
        y += height


def _cell(canvas: Canvas, band: Band, number: int, box: tuple[float, float, float, float]) -> None:
    x, y, width, height = box
    canvas.rect(x, y, width, height, _fill(band, number))
    middle, level, name = x + width / 2, y + height / 2, in_words(band.name)
    named = text_width(name) + 6 <= width and height >= 44
    level -= 10 * named
    steps = range(int((height / 2 - BADGE) // 20) + 1)
    levels = [level + side * 20 * step for step in steps for side in (-1, 1)]
    if band.style in ("joint", "heater"):
        levels.reverse()  # Out of the way of its neighbours' numbers.
    canvas.badge(number, [(middle, level) for level in levels])
    if named:
        canvas.label(middle, level + 21, name, "middle")
    if band.style == "source":
        count = max(int(width // 18), 1)
        across = [x + width * (index + 0.5) / count for index in range(count)]
        down = [y + edge for edge in (12, 30, height - 30, height - 12) if height >= 110]
        _sparks(canvas, [(a, b) for a in across for b in down])


def _sparks(canvas: Canvas, points: list[Point]) -> None:
    """Small crosses: heat is generated here."""
    if points:
        canvas.path("".join(f"M{x - 3:.1f} {y:.1f}h6m-3 -3v6" for x, y in points), HOT)


def _polar(radius: float, degrees: float) -> Point:
    angle = math.radians(degrees)
    return _CENTRE[0] + radius * math.cos(angle), _CENTRE[1] - radius * math.sin(angle)


def _arc(radius: float, start: float, end: float, side: int) -> list[tuple[Point, Point]]:
    count = max(round(radius * math.radians(abs(end - start)) / 7), 8)
    angles = [start + (end - start) * index / count for index in range(count + 1)]
    return [
        (_polar(radius, a), (side * math.cos(math.radians(a)), -side * math.sin(math.radians(a))))
        for a in angles
    ]


def _round(cut: _Cut, section: Section) -> float:
    canvas, bands, hollow = cut.canvas, section.bands, section.inside is not None
    sizes = [cut.readings.si(section.inner_radius)] * hollow + [cut.size(band) for band in bands]
    least = [30.0] * hollow + [3.0 if band.style in ("joint", "heater") else 7.0 for band in bands]
    lengths = cut.share(sizes, least, _RADIUS) if sizes[1:] else [_RADIUS] * len(sizes)
    radii = list(accumulate([0.0] * (not hollow) + lengths))
    numbers = [cut.enter(band.name, band.labels, _NOTES.get(band.style, "")) for band in bands]
    rings = list(zip(bands, numbers, radii, radii[1:], strict=False))
    for band, number, _, outer in reversed(rings):
        canvas.circle(_CENTRE, outer, _fill(band, number))
    if section.inside:
        canvas.circle(_CENTRE, radii[0], PAPER)
        canvas.label(*_CENTRE, "Inside", "middle")
        if radii[0] >= 48 or section.inside.style == "held":
            start, end = (0, 360) if section.inside.style in ("held", "insulated") else (235, 125)
            draw_face(canvas, section.inside, _arc(radii[0], start, end, -1), 22)
    start, end = (0, 360) if section.outside.style in ("held", "insulated") else (222, 138)
    draw_face(canvas, section.outside, _arc(_RADIUS, start, end, 1))
    canvas.label(MARGIN, 32, "Outside")
    if section.shape == "sphere":
        x, y = _polar(_RADIUS, 180)
        canvas.path(f"M{x:.1f} {y:.1f}a{_RADIUS} 26 0 0 0 {2 * _RADIUS} 0", GREY, 0.8, dash="4 3")
    spacing = min(24.0, max(170 / max(len(rings), 1), min(12.5, 350 / max(len(rings), 1))))
    for index, (band, number, inner, outer) in enumerate(rings):
        middle = (inner + outer) / 2
        if band.style == "source" and outer - inner >= 6:
            count = max(int(middle / 4), 5)
            _sparks(canvas, [_polar(middle, 10 + 360 * n / count) for n in range(count)])
        angle = min(spacing * len(rings) / 2 + 15, 85) - spacing * index
        if place := canvas.badge(number, [_polar(_RADIUS + out, angle) for out in (20, 44)]):
            canvas.path(through([_polar(middle, angle), place]), INK, 0.8)
            canvas.circle(_polar(middle, angle), 2, INK, PAPER, 0.6)
    return _CENTRE[1] + _RADIUS + (12 if len(rings) <= 8 else 56)
