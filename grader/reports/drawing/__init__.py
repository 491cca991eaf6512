"""The pictures that a problem's plugins asked for, drawn as SVG with one student's numbers."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import partial

from grader.problems.key import ProblemKey
from grader.problems.problem_set import Problem
from grader.problems.statements import in_words
from grader.reports.drawing.curve import Plotter
from grader.reports.drawing.custom import draw_custom
from grader.reports.drawing.network import draw_network
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings, Worker
from grader.reports.drawing.section import draw_section
from grader.reports.drawing.sketch import draw_sketch
from grader.reports.drawing.svg import Figure
from grader.reports.drawing.templates import Templates
from grader.worksheet.pictures import Curve, Drawing, Network, Picture, Section, Sketch
from grader.worksheet.steps import Step

__all__ = ["Figure", "figures", "figures_for_each"]

_LOG = logging.getLogger(__name__)


def figures(key: ProblemKey, answers: bool) -> list[Figure]:
    """Without `answers`, only what is safe on a handout: nothing in them was worked out.

    A picture that cannot be drawn is left out, since the rest of the page does not need it.
    """
    return figures_for_each([key], answers)[0]


def figures_for_each(keys: Sequence[ProblemKey], answers: bool) -> list[list[Figure]]:
    """The `figures` of several keys to one problem, drawn a picture at a time."""
    found: list[list[Figure]] = [[] for _ in keys]
    numberings = [Numbering()] * len(keys)
    for painter in keys[0].problem.prepared(_painters) if keys else ():
        for at, key in enumerate(keys):
            solved = answers and not key.faults
            try:
                figure, numberings[at] = painter.draw(key, solved, numberings[at])
            except (Exception, SystemExit):  # A plugin's own drawing may even call sys.exit.
                _LOG.info("%s: a picture is left out", key.problem.id, exc_info=True)
                continue
            if figure:
                found[at].append(figure)
    return found


class _Painter:
    """Draws one picture for any student."""

    def __init__(self, problem: Problem, picture: Picture, body: str) -> None:
        self._picture = picture
        self._caption = f" ({in_words(body)})" if body else ""
        self._worker = Worker(problem, list(_steps_in(picture)), body)
        self._plotter = Plotter(picture, self._worker) if isinstance(picture, Curve) else None
        self._templates: dict[bool, Templates] = {}
        for answers in (False, True):
            if isinstance(picture, Section):
                self._templates[answers] = Templates(partial(draw_section, picture))
            elif isinstance(picture, Sketch):
                self._templates[answers] = Templates(partial(draw_sketch, picture))
            elif isinstance(picture, Network) and answers:
                self._templates[answers] = Templates(partial(draw_network, picture))

    def draw(
        self, key: ProblemKey, answers: bool, numbering: Numbering
    ) -> tuple[Figure | None, Numbering]:
        """The figure, and the numbers of the layers: a cross-section sets those afresh."""
        picture, figure = self._picture, None
        if templates := self._templates.get(answers):
            readings = Readings(key, answers, self._worker)
            if isinstance(picture, Section):
                figure, numbering = templates.figure(readings, Numbering())
            else:
                figure, _ = templates.figure(readings, numbering)
        elif self._plotter and answers:
            figure = self._plotter.figure(Readings(key, answers, self._worker), numbering.copy())
        elif isinstance(picture, Drawing) and (answers or not picture.shows_answers):
            figure = draw_custom(key, picture, answers)
        if figure and self._caption:
            figure = replace(figure, title=figure.title + self._caption)
        return figure, numbering


def _painters(problem: Problem) -> list[_Painter]:
    painters = []
    for picture in problem.case.solution.pictures:
        try:
            painters.append(_Painter(problem, picture, _body_of(problem, picture)))
        except Exception:
            _LOG.info("%s: a picture is left out", problem.id, exc_info=True)
    return painters


def _body_of(problem: Problem, picture: Picture) -> str:
    """The body whose name stands before most of the picture's steps; none for the problem's own."""
    heads = (step.name.partition(".")[0] for step in _steps_in(picture))
    counts = Counter(head if head in problem.bodies else "" for head in heads)
    return counts.most_common(1)[0][0] if counts else ""


def _steps_in(item: object) -> Iterator[Step]:
    if isinstance(item, Step):
        yield item
    elif is_dataclass(item):
        yield from _steps_in([getattr(item, field.name) for field in fields(item)])
    elif isinstance(item, Mapping | Sequence) and not isinstance(item, str):
        for inner in item.values() if isinstance(item, Mapping) else item:
            yield from _steps_in(inner)
