"""A picture drawn once with gaps for its numbers, and filled in for each student.

Its lines depend on a few sizes at most, and the places of its labels only on how long they are.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from itertools import starmap

from markupsafe import Markup

from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Label, Readings
from grader.reports.drawing.svg import Figure
from grader.reports.solution.gaps import Gapped, gap
from grader.worksheet.steps import Step

Draw = Callable[[Readings, Numbering], Figure | None]

_MOST_KEPT = 128


class _Recorder(Readings):
    """Notes what a drawing asks for, and gives it a gap in place of each label's digits."""

    def __init__(self, readings: Readings) -> None:
        vars(self).update(vars(readings))
        self.sizes: dict[Step, None] = {}
        self.gaps: dict[tuple[Step, bool], int] = {}

    def si(self, step: Step | None) -> float | None:
        if step:
            self.sizes[step] = None
        return super().si(step)

    def label(self, step: Step, as_stated: bool) -> Label | None:
        label = super().label(step, as_stated=as_stated)
        number = self.gaps.setdefault((step, as_stated), len(self.gaps))
        return label and label._replace(digits=gap(number, label.room))


@dataclass(frozen=True)
class _Template:
    title: str
    alt: Gapped
    svg: Gapped
    numbering: Numbering


class Templates:
    """One picture's templates, by the sizes that it reads and the lengths of its labels."""

    def __init__(self, draw: Draw) -> None:
        self._draw = draw
        self._asked: tuple[tuple[Step, ...], tuple[tuple[Step, bool], ...]] = (), ()
        self._kept: dict[Hashable, _Template] = {}

    def figure(self, readings: Readings, numbering: Numbering) -> tuple[Figure | None, Numbering]:
        """The figure, and the numbering as it leaves it."""
        case, digits = _case(self._asked, readings)
        template = self._kept.get(case)
        if template is None:
            recorder, numbering = _Recorder(readings), numbering.copy()
            drawn = self._draw(recorder, numbering)
            if drawn is None:
                return None, numbering
            alt, svg = (Gapped(str(text), len(recorder.gaps)) for text in (drawn.alt, drawn.svg))
            template = _Template(drawn.title, alt, svg, numbering)
            asked = tuple(recorder.sizes), tuple(recorder.gaps)
            if asked != case[0]:
                self._asked = asked
                case, digits = _case(asked, readings)
            if len(self._kept) < _MOST_KEPT:
                self._kept[case] = template
        filled = Markup(template.svg.filled(digits))
        return Figure(template.title, template.alt.filled(digits), filled), template.numbering


def _case(
    asked: tuple[tuple[Step, ...], tuple[tuple[Step, bool], ...]], readings: Readings
) -> tuple[tuple[Hashable, ...], tuple[str, ...]]:
    """All that decides how the picture is drawn, and the digits for its gaps."""
    sizes, gaps = asked
    labels = list(starmap(readings.label, gaps))
    shapes = [label and label[1:] for label in labels]
    case = asked, *map(readings.si, sizes), *shapes
    return case, tuple([label.digits if label else "" for label in labels])
