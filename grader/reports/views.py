"""A problem with one student's numbers, made ready for the templates."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from markupsafe import Markup

from grader.problems import wording
from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Problem
from grader.reports.drawing import Figure, figures
from grader.reports.questions import part_labels, prepared, prompt_html, statement_html
from grader.reports.solution import Line, worked_solution
from grader.units.display import format_number, format_quantity, with_unit
from grader.worksheet.steps import Step

KEPT_VIEWS = 128


@dataclass(frozen=True)
class PartView:
    """The fields from `answer` on are empty unless answers are shown."""

    id: str
    problem: str
    label: str
    prompt: Markup
    unit: str
    points: float
    needs_unit: bool
    answer: str = ""
    accepted: str = ""
    lines: tuple[Line, ...] = ()
    builds_on: tuple[str, ...] = ()
    """The earlier parts under which the rest of its working stands."""


@dataclass(frozen=True, eq=False)
class ProblemView:
    id: str
    title: str
    points: float
    statement: Markup | None
    givens: list[tuple[str, str]]
    """Listed only where there is no statement."""
    figures: list[Figure]
    solution_figures: list[Figure]
    parts: list[PartView]
    has_key: bool


def problem_view(key: ProblemKey, answers: bool) -> ProblemView:
    """Without `answers` it holds no key, accepted range, working or unknown's value."""
    return prepared(key.problem, _Views).of(key, answers)


class _Views:
    """One problem's latest views, since students with the same numbers share a key."""

    def __init__(self, problem: Problem) -> None:
        self._labels = part_labels(problem)
        self.of = lru_cache(maxsize=KEPT_VIEWS)(partial(_problem_view, labels=self._labels))


def _problem_view(key: ProblemKey, answers: bool, labels: dict[str, str]) -> ProblemView:
    problem = key.problem
    parts = [
        PartView(
            part.id,
            part.problem,
            labels[part.id],
            prompt_html(key, part),
            part.unit.pretty,
            part.points,
            part.needs_unit,
        )
        for part in problem.parts
    ]
    drawn = [] if key.faults else figures(key, answers)
    opening = 1 if answers else len(drawn)
    text = problem.statement
    return ProblemView(
        problem.id,
        problem.title or problem.id,
        sum(part.points for part in problem.parts),
        statement_html(key),
        [] if text else wording.listed_givens(key),
        drawn[:opening],
        drawn[opening:],
        _answered(key, parts) if answers and not key.faults else parts,
        not key.faults,
    )


def _answered(key: ProblemKey, views: list[PartView]) -> list[PartView]:
    shown: dict[tuple[Step, str], tuple[str, Line]] = {}
    answered = []
    for view, part_key in zip(views, key.parts, strict=True):
        part = part_key.part
        lines = worked_solution(key, part)
        fresh, earlier = [], set()
        for line in lines:
            # The title tells a step's value within a search from its value after it.
            under, first = shown.setdefault((line.step, line.title), (part.id, line))
            if under == part.id or (line is lines[-1] and line.text != first.text):
                fresh.append(line)
            else:
                earlier.add(under)
        answered.append(
            replace(
                view,
                answer=format_quantity(part_key.si, part.unit, _figures(part_key)),
                accepted=accepted_range(part_key),
                lines=tuple(fresh),
                builds_on=tuple(other.id for other in views if other.id in earlier),
            )
        )
    return answered


def accepted_range(part_key: PartKey) -> str:
    """Its ends are rounded inwards, so that every number in it does earn the mark."""
    part, key = part_key.part, part_key.value
    margin = part_key.margin / part.unit.scale
    if margin <= 1e-11 * abs(key):
        text = with_unit(format_number(key, 13), part.unit) + " exactly"
    else:
        place = 10.0 ** (math.floor(math.log10(margin)) - 2)
        low = math.ceil((key - margin) / place - 1e-7) * place
        high = math.floor((key + margin) / place + 1e-7) * place
        text = f"{format_number(low, 14)} to {with_unit(format_number(high, 14), part.unit)}"
    rounded = format_number(key, 3)
    if part.takes_rounded and abs(float(rounded) - key) > margin:
        text += f", or {with_unit(rounded, part.unit)} to three figures"
    return text + (", with either sign" if part_key.either_sign else "")


def _figures(part_key: PartKey) -> int:
    """Four, or as many more as it takes for the key as shown to be well inside its tolerance."""
    size, margin = abs(part_key.value), part_key.margin / part_key.part.unit.scale
    if not size or not margin:
        return 12 if size else 4
    return min(12, max(4, math.ceil(math.log10(size / margin)) + 2))
