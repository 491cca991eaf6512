"""A plot's axes, with their numbers and captions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise

from grader.reports.drawing.samples import Span
from grader.reports.drawing.scales import share_out, ticks
from grader.reports.drawing.svg import (
    BADGE,
    FAINT,
    GREY,
    LEADING,
    MARGIN,
    WIDTH,
    Svg,
    text_width,
    wrap,
)
from grader.reports.solution.notation import number_text
from grader.units import Unit

HEIGHT, RIGHT = 170, WIDTH - 16
_NARROWEST = 20
"""A region is drawn at least this wide, so that a thin layer shows."""
_USUAL_WIDTH = 280
_USUAL_ROOM = 24
"""For three digits beside the y axis. Shorter numbers get it too, so that plots line up."""
_ROWS_OF_NUMBERS = 8


class YAxis:
    """The axis, its caption and the lines across the plot, for these `numbers` in `unit`."""

    def __init__(self, label: str, unit: Unit, numbers: tuple[float, ...]) -> None:
        self.svg = svg = Svg()
        texts = [number_text(number) for number in numbers]
        self.left = left = MARGIN + 6 + max(_USUAL_ROOM, *map(text_width, texts))
        caption = wrap([_caption(label, unit)], WIDTH - 2 * MARGIN)
        self.top = top = svg.paragraph(MARGIN, 2, caption) + 26
        self.bottom = top + HEIGHT
        self.highest = unit.to_si(numbers[-1])
        self.extent = (numbers[-1] - numbers[0]) * unit.scale
        for index, text in enumerate(texts):
            level = top + HEIGHT * (1 - index / (len(numbers) - 1))
            svg.line([(left - 4, level), (RIGHT, level)], FAINT, 0.7)
            svg.label(left - 6, level, text, "end", GREY)
        svg.line([(left, top), (left, self.bottom), (RIGHT, self.bottom)])

    def level(self, y: float) -> float:
        return self.top + HEIGHT * (self.highest - y) / self.extent


class XAxis:
    """The axis and its caption, and the regions that stand on it.

    `regions` has the number and tint of each span that has a name.
    """

    def __init__(
        self,
        label: str,
        unit: Unit,
        spans: Sequence[Span],
        regions: Sequence[tuple[int, str] | None],
        left: float,
        top: float,
    ) -> None:
        self.svg, self._spans = Svg(), spans
        shares, to_scale = widths(spans)
        scale = (RIGHT - left) / sum(shares)
        self.sides = list(pairwise([left + scale * edge for edge in accumulate([0, *shares])]))
        for (start, end), region in zip(self.sides, regions, strict=True):
            if region:
                _region(self.svg, round(start, 1), round(end, 1), top, *region)
        self._numbers(unit, top + HEIGHT)
        self.bottom = top + HEIGHT + 19
        caption = [_caption(label, unit)] + ["(not to scale)"] * (not to_scale)
        for line in wrap(caption, WIDTH - 2 * MARGIN):
            self.bottom += LEADING
            self.svg.label(WIDTH / 2, self.bottom, line, "middle")

    def across(self, x: float) -> float:
        for (_, start, end), (left, right) in zip(self._spans, self.sides, strict=True):
            place = left + (right - left) * (x - start) / (end - start)
            if x <= end:
                break
        return place

    def _numbers(self, unit: Unit, level: float) -> None:
        spans = self._spans
        low, high = spans[0].start, spans[-1].end
        if spans[1:]:
            numbers = [unit.from_si(x) for x in (low, high, *(span.end for span in spans[:-1]))]
        else:
            slack = 1e-9 * (high - low)
            even = ticks(unit.from_si(low), unit.from_si(high), 6)
            numbers = [n for n in even if low - slack <= unit.to_si(n) <= high + slack]
        for figures in range(4, 13):
            texts = [number_text(number, figures) for number in numbers]
            if len(set(texts)) == len(texts):
                break
        places = [self.across(unit.to_si(number)) for number in numbers]
        self.svg.path("".join([f"M{x:.1f} {level:.1f}v4" for x in places]))
        for x, text in zip(places, texts, strict=True):
            middle = min(x, WIDTH - 6 - text_width(text) / 2)
            self.svg.label(middle, level + 18, text, "middle", GREY, gap=4)


def widths(spans: Sequence[Span]) -> tuple[list[float], bool]:
    """About how many pixels each span gets, and whether that is to scale."""
    if len(spans) == 1:
        return [_USUAL_WIDTH], True
    sizes = [span.end - span.start for span in spans]
    return share_out(sizes, [_NARROWEST] * len(spans), _USUAL_WIDTH)


def _caption(label: str, unit: Unit) -> str:
    return f"{label}, {unit.pretty}" if unit.pretty else label


def _region(svg: Svg, left: float, right: float, top: float, number: int, tint: str) -> None:
    svg.rect(left, top, right - left, HEIGHT, tint, GREY)
    # Numbers too close together for one row take turns at lower levels.
    row = number % _ROWS_OF_NUMBERS if right - left < 2 * BADGE + 1 else 0
    svg.badge(number, [((left + right) / 2, top + 12 + 20 * (row - 1) if row else top - 12)])
