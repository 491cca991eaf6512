"""A line typeset once, with gaps for each student's digits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from markupsafe import Markup

from grader.reports.solution.notation import Numeral, NumeralShape, Piece, split_numeral
from grader.worksheet.steps import Step

_OPEN, _CLOSE = "\x02", "\x03"
"""They stand round a gap's number until the text's own braces are escaped."""
_MOST_LAYOUTS = 32


class Layout(NamedTuple):
    """A line's segments, as strings to be formatted with its digits."""

    text: tuple[str, ...]
    mathml: tuple[str, ...]
    html: str


class Line(NamedTuple):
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
        return [segment.format(*self.digits) for segment in self.layout.text]

    @property
    def mathml(self) -> list[Markup]:
        return [Markup(segment.format(*self.digits)) for segment in self.layout.mathml]

    @property
    def html(self) -> Markup:
        """All of `mathml`, each segment in a <span>."""
        return Markup(self.layout.html.format(*self.digits))


class Layouts:
    """The layouts of one line. Numbers of the same signs, lengths and powers of ten share one."""

    def __init__(self, typeset: Callable[[list[Numeral]], list[Piece]]) -> None:
        self._typeset = typeset
        self._known: dict[tuple[NumeralShape, ...], Layout] = {}

    def of(self, numbers: Sequence[float]) -> tuple[Layout, tuple[str, ...]]:
        """The layout for these numbers, and the digits that fill it."""
        digits, shapes = zip(*map(split_numeral, numbers), strict=True) if numbers else ((), ())
        layout = self._known.get(shapes)
        if layout is None:
            gaps = [Numeral(f"{_OPEN}{n}{_CLOSE}", shape) for n, shape in enumerate(shapes)]
            layout = _layout(self._typeset(gaps))
            if len(self._known) < _MOST_LAYOUTS:
                self._known[shapes] = layout
        return layout, digits


def _layout(pieces: list[Piece]) -> Layout:
    mathml = [f'<math displaystyle="true">{_escaped(piece.mathml)}</math>' for piece in pieces]
    return Layout(
        tuple(_escaped(piece.text.strip()) for piece in pieces),
        tuple(mathml),
        "".join(f"<span>{segment}</span> " for segment in mathml),
    )


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}").replace(_OPEN, "{").replace(_CLOSE, "}")
