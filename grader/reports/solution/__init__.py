"""A part's worked solution, set out from its worksheet with one student's numbers."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from markupsafe import Markup

from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Part
from grader.reports.solution import lines, titles
from grader.reports.solution.outline import Entry, outline
from grader.reports.solution.substitution import FIGURES, MOST_FIGURES, Amount, in_unit
from grader.reports.solution.symbols import symbols_for
from grader.reports.solution.units import needs_converting
from grader.worksheet.steps import Peak, Root, Step, Unknown

__all__ = ["Line", "worked_solution"]

_WRITERS: dict[str, Callable[[lines.Working], lines.Segments]] = {
    "given": lines.value_line,
    "formula": lines.formula_line,
    "trial": lines.trial_line,
    "search": lines.search_line,
}


@dataclass(frozen=True)
class Line:
    """One step. `text` and `mathml` hold the same segments, to be set in order with spaces between.

    A line may wrap between any two segments, and a formula too wide for a phone takes several.
    A line that two parts share has the same `step` and `title` in both.
    """

    step: Step
    title: str
    text: list[str]
    mathml: list[Markup]


def worked_solution(key: ProblemKey, part: Part) -> list[Line]:
    """The lines that lead to the part's key, the last in its unit; none if there is no key."""
    answer = next((item for item in key.parts if item.part is part), None)
    return _script(key).solution(answer) if answer else []


class _Script:
    """All the parts of one key, planned together so that they share symbols and lines."""

    def __init__(self, key: ProblemKey) -> None:
        self.key = key
        self.outlines = {part: outline(part.step, key.values) for part in key.problem.parts}
        entries = (entry for entries in self.outlines.values() for entry in entries)
        shown = dict.fromkeys((entry.step, entry.inputs) for entry in entries)
        self.symbols = symbols_for(key.problem, tuple(shown))
        self.answers = {entries[-1].step: part for part, entries in reversed(self.outlines.items())}
        self._written: dict[tuple[str, Step, Step | None, float], lines.Segments] = {}

    def solution(self, answer: PartKey) -> list[Line]:
        part = answer.part
        *entries, last = self.outlines[part]
        found: dict[tuple[str, ...], Line] = {}
        for entry in entries:
            if entry.role != "given" or needs_converting(self.key.problem, entry.step):
                segments = self._segments(entry)
                # What was worked inside a search is often worked again after it, to no purpose.
                if (mark := (entry.step.name, *segments[0])) not in found:
                    asker = None if entry.within else self.answers.get(entry.step)
                    found[mark] = self._line(part, entry, segments, asker)
        work = replace(self._working(last), si=answer.si, unit=part.unit, figures=_figures(answer))
        repeats = last.role == "formula" and (last.step.name, *self._segments(last)[0]) in found
        write = lines.value_line if repeats else _WRITERS[last.role]
        return [*found.values(), self._line(part, last, write(work), part)]

    def _segments(self, entry: Entry) -> lines.Segments:
        place = entry.role, entry.step, entry.within, entry.values[entry.step.slot]
        if place not in self._written:
            self._written[place] = _WRITERS[entry.role](self._working(entry))
        return self._written[place]

    def _working(self, entry: Entry) -> lines.Working:
        key, step = self.key, entry.step
        amounts = tuple(
            Amount(
                entry.values[source.slot],
                exact=source in key.problem.sources and not needs_converting(key.problem, source),
            )
            for _, source in entry.inputs
        )
        stated = key.stated(step)
        si, written = entry.values[step.slot], stated.unit if stated else None
        return lines.Working(
            self.symbols, step, si, entry.expression, entry.inputs, amounts, written
        )

    def _line(self, part: Part, entry: Entry, segments: lines.Segments, asker: Part | None) -> Line:
        """A line that answers a part, `asker`, goes by that part's name for it."""
        key, step = self.key, asker.step if asker else entry.step
        title = titles.title(key.problem, step, with_context=not entry.within)
        title += titles.position(key, asker) if asker and entry.role != "trial" else ""
        title += titles.changes(key, part, entry.within or step)
        if entry.role == "trial":
            assert isinstance(entry.step.rule, Root | Peak | Unknown)
            step, title = entry.step.rule.trial, f"{title}, by trial"
        elif entry.within:
            title += ", at that trial"
        elif key.stated(entry.step):
            title += " (given)"
        return Line(step, title, list(segments[0]), list(segments[1]))


_script = lru_cache(maxsize=64)(_Script)


def _figures(answer: PartKey) -> int:
    """Enough that a student who copied the result would be marked right."""
    unit, si = answer.part.unit, answer.si
    for figures in range(FIGURES, MOST_FIGURES):
        copied = unit.to_si(in_unit(si, unit, figures))
        if abs(copied - si) <= answer.margin / 2 or math.isclose(copied, si, rel_tol=1e-12):
            return figures
    return MOST_FIGURES
