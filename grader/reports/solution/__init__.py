"""A part's worked solution, set out from its worksheet with one student's numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from markupsafe import Markup

from grader.problems.key import ProblemKey
from grader.problems.model import Part
from grader.reports.solution import lines, titles
from grader.reports.solution.outline import Entry, outline
from grader.reports.solution.substitution import FIGURES, MOST_FIGURES, Amount, in_unit
from grader.reports.solution.units import working_system
from grader.worksheet.steps import Step

__all__ = ["Line", "worked_solution"]


@dataclass(frozen=True)
class Line:
    """One step. `text` and `mathml` hold the same segments, to be set in order with spaces between.

    A line may wrap between any two segments. A formula too wide for a phone takes several.
    """

    step: Step
    title: str
    text: list[str]
    mathml: list[Markup]


def worked_solution(key: ProblemKey, part: Part) -> list[Line]:
    """The lines that lead to the part's key, the last in its unit; none if there is no key."""
    answer = next((item for item in key.parts if item.part is part), None)
    if answer is None:
        return []
    *entries, last = outline(part.step, key.values)
    written: dict[tuple[str, ...], Line] = {}
    for entry in entries:
        stated = key.stated(entry.step)
        if entry.role == "given" and not (
            stated and lines.needs_converting(key.problem, entry.step, stated.unit)
        ):
            continue
        text, mathml = _segments(key, entry, _working(key, entry))
        # What was worked inside a search is often worked again after it, to the same numbers.
        line = Line(entry.step, _title(key, part, entry, entry.step), list(text), list(mathml))
        written.setdefault((entry.step.name, *text), line)
    figures = _figures(part, answer.si, answer.margin)
    work = replace(_working(key, last), si=answer.si, unit=part.unit, figures=figures)
    text, mathml = _segments(key, last, work)
    title = _title(key, part, last, part.step, titles.position(key, part))
    return [*written.values(), Line(part.step, title, list(text), list(mathml))]


def _working(key: ProblemKey, entry: Entry) -> lines.Working:
    amounts = []
    for _, step in entry.inputs:
        stated = key.stated(step)
        exact = stated is not None and not lines.needs_converting(key.problem, step, stated.unit)
        amounts.append(Amount(entry.values[step.slot], exact))
    si = entry.values[entry.step.slot]
    return lines.Working(
        key.problem, entry.step, si, entry.expression, entry.inputs, tuple(amounts)
    )


def _segments(key: ProblemKey, entry: Entry, work: lines.Working) -> lines.Segments:
    if entry.role == "given":
        unit = work.unit or working_system(key.problem).unit(entry.step.kind)
        stated = key.stated(entry.step)
        return lines.given_line(
            key.problem, entry.step, work.si, stated.unit if stated else unit, unit
        )
    write = {"formula": lines.formula_line, "search": lines.search_line, "trial": lines.trial_line}
    return write[entry.role](work)


def _title(key: ProblemKey, part: Part, entry: Entry, step: Step, where: str = "") -> str:
    title = titles.title(key.problem, step) + where
    if entry.within:
        return f"{title}, at that trial value"
    title += titles.changes(key, part, step)
    if entry.role == "trial":
        return f"{title}: found by trial, and the last trial is"
    return f"{title} (given)" if key.stated(entry.step) else title


def _figures(part: Part, si: float, margin: float) -> int:
    """Enough that a student who copied the result would be marked right."""
    for figures in range(FIGURES, MOST_FIGURES):
        copied = part.unit.to_si(in_unit(si, part.unit, figures))
        if abs(copied - si) <= margin / 2 or math.isclose(copied, si, rel_tol=1e-12):
            return figures
    return MOST_FIGURES
