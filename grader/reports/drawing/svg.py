"""An SVG under construction, which knows where its labels are and lets none overlap."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

from markupsafe import Markup

WIDTH = 360
"""A phone's width, so that type keeps about its size on one."""
MARGIN = 6
SIZE = 13
LEADING = 18
BADGE = 9
"""The radius of the disc round a number that the legend explains."""
INK, GREY, FAINT, PAPER = "#1c2430", "#566070", "#d5d9e0", "#ffffff"
HOT, COOL = "#b3341c", "#1f5fa8"
TINTS = ("#e9dcc3", "#cfdded", "#f5efe0", "#c5d3c0", "#e6d3dc", "#dfe3e8")

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]
P = ParamSpec("P")
T = TypeVar("T")
_KEPT_PIECES = 512
_LEGEND_STYLE = f' fill="{INK}"'
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_UNSAFE = re.compile(f"[&<>\"'{_NOT_XML.pattern[1:]}")


@dataclass(frozen=True)
class Figure:
    """A picture, its caption, and the same content in words."""

    title: str
    alt: str
    svg: Markup


def quoted(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text)) if _UNSAFE.search(text) else text


@lru_cache(maxsize=_KEPT_PIECES)
def text_width(text: str) -> float:
    """A little over what Arial, Helvetica and their usual stand-ins need."""
    try:
        return SIZE * sum(text.encode("latin-1").translate(_LATIN_ADVANCES)) / 100
    except UnicodeEncodeError:
        return SIZE * sum(map(_advance, text)) / 100


@lru_cache(maxsize=512)
def _advance(character: str) -> int:
    """In hundredths of the type's size."""
    if character in " \xa0ijlftI.,:;·/()'":
        return 35
    if character in "mwMW%" or unicodedata.east_asian_width(character) in "WF":
        return 100
    return 78 if character.isupper() else 42 if character in "r²³°" else 60


_LATIN_ADVANCES = bytes(_advance(chr(code)) for code in range(256))


def wrap(phrases: Sequence[str], width: float) -> list[str]:
    """Lines that break between phrases if they can, then between words, then anywhere."""
    if phrases and text_width(line := " ".join(phrases)) <= width:
        return [line]
    lines: list[str] = []
    left, space = 0.0, text_width(" ")
    for phrase in phrases:
        whole = text_width(phrase)
        for word in [phrase] if whole <= width else phrase.split(" "):
            needed = whole if word is phrase else text_width(word)
            left -= space + needed
            if lines and left >= 0:
                lines[-1] += f" {word}"
                continue
            while needed > width and word[1:]:
                cut = next(n for n in range(2, len(word) + 1) if text_width(word[:n]) > width) - 1
                lines.append(word[:cut])
                word, needed = word[cut:], text_width(word[cut:])
            lines.append(word)
            left = width - needed
    return lines


class Svg:
    """Shapes are painted in order, and labels over them all."""

    def __init__(self) -> None:
        self._shapes: list[str] = []
        self._labels: list[str] = []
        self._boxes: list[tuple[float, float, float, float]] = []

    def path(
        self, data: str, stroke: str = INK, width: float = 1, fill: str = "none", dash: str = ""
    ) -> None:
        self._shapes.append(f'<path d="{data}" {_paint(fill, stroke, width, dash)}/>')

    def line(
        self, points: Iterable[Point], stroke: str = INK, width: float = 1, dash: str = ""
    ) -> None:
        self.path(through(points), stroke, width, dash=dash)

    def rect(
        self, x: float, y: float, width: float, height: float, fill: str, stroke: str = INK
    ) -> None:
        self.path(f"M{x:.1f} {y:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z", stroke, 1, fill)

    def circle(
        self, centre: Point, radius: float, fill: str, stroke: str = INK, width: float = 1
    ) -> None:
        self._shapes.append(_circle(centre, radius, fill, stroke, width))

    def arrow(self, points: Sequence[Point], stroke: str = INK) -> None:
        (x0, y0), (x1, y1) = points[-2:]
        angle = math.atan2(y1 - y0, x1 - x0)
        barbs = [(x1 - 6 * math.cos(angle + a), y1 - 6 * math.sin(angle + a)) for a in (0.5, -0.5)]
        self.path(through(points) + through([barbs[0], (x1, y1), barbs[1]]), stroke, 1.4)

    def label(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Anchor = "start",
        fill: str = INK,
        gap: float = 0,
    ) -> bool:
        """Write one line centred on the height `y`, unless it would touch another or the edge."""
        width = text_width(text)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        if not self.claim(left - gap, y - 8.5, left + width + gap, y + 8.5):
            return False
        self._labels.append(_text(x, y + 4.5, text, f' text-anchor="{anchor}" fill="{fill}"'))
        return True

    def paragraph(self, x: float, y: float, lines: Sequence[str], fill: str = INK) -> float:
        """Write lines downwards from the top edge `y`. Returns their bottom edge."""
        for index, line in enumerate(lines):
            self.label(x, y + LEADING * (index + 0.5), line, fill=fill)
        return y + LEADING * len(lines)

    def badge(self, number: int, places: Iterable[Point]) -> Point | None:
        """Put a number at the first of the places that is free."""
        radius = _badge_radius(number)
        for x, y in places:
            if self.claim(x - radius, y - radius, x + radius, y + radius):
                self._labels.append(_badge(x, y, radius, number))
                return x, y
        return None

    def legend(self, y: float, rows: Iterable[tuple[int | None, Sequence[str]]]) -> float:
        """Rows of phrases, each after its number if it has one. Returns the bottom edge.

        A legend stands below all else, so it needs no room claimed for it.
        """
        for number, phrases in rows:
            row, y = _legend_row(y, number, tuple(phrases))
            self._labels.append(row)
        return y

    def claim(self, left: float, top: float, right: float, bottom: float) -> bool:
        """Keep labels out of a box, if it is free."""
        if left < 0 or top < 0 or right > WIDTH:
            return False
        for x0, y0, x1, y1 in self._boxes:
            if top < y1 and y0 < bottom and left < x1 and x0 < right:
                return False
        self._boxes.append((left, top, right, bottom))
        return True

    def add(self, other: Svg) -> None:
        """Paint another drawing over this one. Their labels must be known to keep apart."""
        self._shapes += other._shapes
        self._labels += other._labels
        self._boxes += other._boxes

    def figure(self, title: str, alt: str, bottom: float) -> Figure:
        height = math.ceil(bottom + 2)
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
            f'width="{WIDTH}" height="{height}" role="img" aria-label="{quoted(alt)}" '
            f'font-family="Helvetica, Arial, sans-serif" font-size="{SIZE}" '
            f'stroke-linejoin="round"><rect width="{WIDTH}" height="{height}" fill="{PAPER}"/>'
            f"{''.join(self._shapes)}{''.join(self._labels)}</svg>"
        )
        return Figure(title, alt, Markup(svg))


def reused(draw: Callable[Concatenate[Svg, P], T]) -> Callable[Concatenate[Svg, P], T]:
    """For a piece of a picture that many students share, such as an axis.

    `draw` is passed a blank drawing, and only numbers and text besides. Its latest few hundred
    drawings are kept, and added to any picture that asks with the same arguments.
    """

    @lru_cache(maxsize=_KEPT_PIECES)
    def drawn(*args: Any, **options: Any) -> tuple[Svg, T]:
        piece = Svg()
        return piece, draw(piece, *args, **options)

    def add(svg: Svg, /, *args: P.args, **options: P.kwargs) -> T:
        piece, result = drawn(*args, **options)  # type: ignore[arg-type]
        svg.add(piece)
        return result

    return add


def through(points: Iterable[Point]) -> str:
    return "M" + "L".join([f"{x:.1f} {y:.1f}" for x, y in points])


def listed(head: str, items: Sequence[str]) -> list[str]:
    """The phrases of "head: one, two"."""
    if not items:
        return [head]
    return [f"{head}:", *(f"{item}," for item in items[:-1]), items[-1]]


def sentences(rows: Iterable[Sequence[str]]) -> str:
    return " ".join([" ".join(phrases).rstrip(".") + "." for phrases in rows])


def _circle(centre: Point, radius: float, fill: str, stroke: str, width: float) -> str:
    place = f'cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" r="{radius:.1f}"'
    return f"<circle {place} {_paint(fill, stroke, width, '')}/>"


@lru_cache(maxsize=_KEPT_PIECES)
def _paint(fill: str, stroke: str, width: float, dash: str) -> str:
    dashes = f' stroke-dasharray="{dash}"' if dash else ""
    return f'fill="{fill}" stroke="{stroke}" stroke-width="{width:g}"{dashes}'


@lru_cache(maxsize=_KEPT_PIECES)
def _legend_row(y: float, number: int | None, phrases: tuple[str, ...]) -> tuple[str, float]:
    """The row, and the top of the next."""
    x, row = MARGIN, ""
    if number is not None:
        row = _badge(MARGIN + BADGE + 1, y + LEADING / 2 + 1, _badge_radius(number), number)
        x += 2 * BADGE + 9
    for line in wrap(phrases, WIDTH - MARGIN - x):
        row += _text(x, y + 1 + LEADING / 2 + 4.5, line, _LEGEND_STYLE)
        y += LEADING
    return row, y + 7


def _badge_radius(number: int) -> int:
    return BADGE if number < 100 else BADGE + 3


@lru_cache(maxsize=_KEPT_PIECES)
def _badge(x: float, y: float, radius: int, number: int) -> str:
    style = f' text-anchor="middle" font-size="12" fill="{INK}"'
    return _circle((x, y), radius, PAPER, INK, 1) + _text(x, y + 4, str(number), style)


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{attributes}>{quoted(text)}</text>'
