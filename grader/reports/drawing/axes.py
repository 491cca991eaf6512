"""A plot's axes, with their numbers and captions."""

from __future__ import annotations

from functools import lru_cache

from grader.reports.drawing.samples import Span
from grader.reports.drawing.scales import ticks
from grader.reports.drawing.svg import (
    FAINT,
    GREY,
    LEADING,
    MARGIN,
    WIDTH,
    Svg,
    reused,
    text_width,
    wrap,
)
from grader.reports.solution.notation import number_text
from grader.units import Unit

HEIGHT, RIGHT = 170, WIDTH - 16


@reused
def y_axis(svg: Svg, left: float, top: float, numbers: tuple[float, ...]) -> None:
    for index, number in enumerate(numbers):
        level = top + HEIGHT * (1 - index / (len(numbers) - 1))
        svg.line([(left - 4, level), (RIGHT, level)], FAINT, 0.7)
        svg.label(left - 6, level, number_text(number), "end", GREY)
    svg.line([(left, top), (left, top + HEIGHT), (RIGHT, top + HEIGHT)])


@reused
def x_axis(
    svg: Svg, level: float, extents: tuple[tuple[float, float, float, float], ...], unit: Unit
) -> None:
    """`extents` are each span's start and end, and its left and right on the page."""
    spans = [Span("", a, b, left=left, right=right) for a, b, left, right in extents]
    low, high = spans[0].start, spans[-1].end
    if spans[1:]:
        numbers = [unit.from_si(x) for x in (low, high, *(span.end for span in spans[:-1]))]
    else:
        slack = 1e-9 * (high - low)
        even = ticks(unit.from_si(low), unit.from_si(high), 6)
        numbers = [number for number in even if low - slack <= unit.to_si(number) <= high + slack]
    figures = next(
        (n for n in range(4, 12) if len({f"{x:.{n}g}" for x in numbers}) == len(numbers)), 12
    )
    for number in numbers:
        x, text = across(spans, unit.to_si(number)), number_text(number, figures)
        svg.line([(x, level), (x, level + 4)])
        middle = min(x, WIDTH - 6 - text_width(text) / 2)
        svg.label(middle, level + 18, text, "middle", GREY, gap=4)


def across(spans: list[Span], x: float) -> float:
    return next((span for span in spans if x <= span.end), spans[-1]).across(x)


@lru_cache(maxsize=256)
def room_for(numbers: tuple[float, ...]) -> float:
    return max(text_width(number_text(number)) for number in numbers)


@reused
def y_caption(svg: Svg, caption: str) -> float:
    return svg.paragraph(MARGIN, 2, wrap([caption], WIDTH - 2 * MARGIN))


@reused
def x_caption(svg: Svg, y: float, caption: str, to_scale: bool) -> float:
    for line in wrap([caption] + ["(not to scale)"] * (not to_scale), WIDTH - 2 * MARGIN):
        y += LEADING
        svg.label(WIDTH / 2, y, line, "middle")
    return y
