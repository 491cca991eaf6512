"""A line typeset once, with gaps for each student's digits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from markupsafe import Markup

from grader.reports.solution.gaps import Gapped, gap
from grader.reports.solution.notation import NumeralShape, Piece, PrintedNumber, split_numeral
from grader.worksheet.steps import Step

_MOST_LAYOUTS = 32
_DIGITS, _SHAPE = itemgetter(0), itemgetter(1)


@dataclass(frozen=True)
class Layout:
    """A line's segments, with a gap for each of `count` numbers."""

    pieces: tuple[Piece, ...]
    count: int

    @cached_property
    def text(self) -> list[Gapped]:
        return [Gapped(piece.text.strip(), self.count) for piece in self.pieces]

    @cached_property
    def mathml(self) -> list[Gapped]:
        return [Gapped(_math(piece), self.count) for piece in self.pieces]

    @cached_property
    def html(self) -> Gapped:
        spans = [f"<span>{_math(piece)}</span> " for piece in self.pieces]
        return Gapped("".join(spans), self.count)


def _math(piece: Piece) -> str:
    return f'<math displaystyle="true">{piece.mathml}</math>'


@dataclass(slots=True)
class Line:
    """One step. `text` and `mathml` hold the same segments, to be set in order with spaces between.

    A line may wrap between any two segments, and a formula too wide for a phone takes several.
    A line that two parts share has the same `step` and `title` in both.
    """

    step: Step
    title: str
    layout: Layout
    digits: tuple[str, ...]

    @property
    def text(self) -> list[str]:
        return [segment.filled(self.digits) for segment in self.layout.text]

    @property
    def mathml(self) -> list[Markup]:
        return [Markup(segment.filled(self.digits)) for segment in self.layout.mathml]

    @property
    def html(self) -> str:
        """All of `mathml`, each segment in a <span>."""
        return self.layout.html.filled(self.digits)


class Layouts:
    """The layouts of one line. Numbers of the same signs, lengths and powers of ten share one."""

    def __init__(self, typeset: Callable[[list[PrintedNumber]], list[Piece]]) -> None:
        self._typeset = typeset
        self._known: dict[tuple[NumeralShape, ...], Layout] = {}

    def of(self, numbers: Sequence[float]) -> tuple[Layout, tuple[str, ...]]:
        """The layout for these numbers, and the digits that fill it."""
        numerals = list(map(split_numeral, numbers))
        digits, shapes = tuple(map(_DIGITS, numerals)), tuple(map(_SHAPE, numerals))
        layout = self._known.get(shapes)
        if layout is None:
            gaps = [PrintedNumber(gap(n), shape) for n, shape in enumerate(shapes)]
            layout = Layout(tuple(self._typeset(gaps)), len(gaps))
            if len(self._known) < _MOST_LAYOUTS:
                self._known[shapes] = layout
        return layout, digits
