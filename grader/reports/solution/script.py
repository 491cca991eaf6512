"""A problem's whole solution, planned once for all the students whose numbers give it one shape."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from grader.problems.key import PartKey
from grader.problems.problem_set import Part
from grader.reports.solution.decisions import Decisions, Numbers
from grader.reports.solution.derivation import SymbolicSolution
from grader.reports.solution.layout import Line
from grader.reports.solution.lines import Style, Writer, writer
from grader.reports.solution.outline import Entry, Outliner
from grader.reports.solution.searches import Equations, sought
from grader.reports.solution.substitution import FIGURES, MOST_FIGURES, in_unit
from grader.reports.solution.symbols import StepSymbols
from grader.reports.solution.titles import Title, Titles
from grader.reports.solution.units import WorkingUnits
from grader.worksheet.steps import Step


class PartSolution(NamedTuple):
    """A part's lines, less those that stand under the earlier parts that it `builds_on`."""

    lines: tuple[Line, ...]
    builds_on: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _PlannedLine:
    step: Step
    title: Title
    writer: Writer

    @cached_property
    def _plain_title(self) -> str | None:
        return self.title.plain_text()

    def written(self, numbers: Numbers, figures: int = FIGURES) -> Line:
        layout, digits = self.writer.write(numbers[self.writer.within], figures)
        return Line(self.step, self._plain_title or self.title.text(numbers.key), layout, digits)


class _Share(NamedTuple):
    """What is left for one part to show."""

    working: list[_PlannedLine]
    builds_on: tuple[str, ...]
    shown_under: tuple[_PlannedLine, Part] | None
    """Where its last line has already stood, perhaps in another unit."""


class Script:
    """The lines of every part, planned from one student's `numbers`."""

    def __init__(self, numbers: Numbers) -> None:
        self.decisions = decisions = Decisions(numbers)
        self._problem = problem = numbers.key.problem
        units = problem.prepared(WorkingUnits)
        equations = Equations(decisions)
        outliner = Outliner(equations)
        self._outlines = {part: _outline(part, outliner, equations) for part in problem.parts}
        entries = dict.fromkeys(entry for outline in self._outlines.values() for entry in outline)
        self._style = Style(StepSymbols(decisions, entries), units, decisions)
        self._titles = Titles(decisions)
        self._hidden = {
            entry
            for entry in entries
            if entry.role == "given"
            and not (units.needs_converting(entry.step) or entry.step in problem.look_up)
        }
        self._askers = {
            outline[-1].step: part
            for part, outline in reversed(self._outlines.items())
            if part.kind == "number"
        }
        self._planned: dict[tuple[Entry, Title], _PlannedLine] = {}
        self._writers: dict[Entry, Writer] = {}
        self._values: dict[Part, _PlannedLine] = {}
        # All is planned now, since the decisions must be whole before others are held to them.
        self._working = {part: self._lead_up(part) for part in problem.parts}
        self._last = {part: self._ending(part) for part in problem.parts if self._outlines[part]}

    def solution(self, numbers: Numbers, answer: PartKey) -> list[Line]:
        if answer.part not in self._last:
            return []
        lines = [planned.written(numbers) for planned in self._working[answer.part]]
        return [*lines, self._last[answer.part].written(numbers, _figures(answer))]

    def by_part(self, students: Sequence[Numbers]) -> list[list[PartSolution]]:
        """For each student. One line is written for them all, and then the next."""
        columns = []
        for index, share in enumerate(self._shares):
            lines = [list(map(line.written, students)) for line in share.working]
            columns.append(
                [
                    self._ended(numbers, numbers.key.parts[index], share, working)
                    for numbers, *working in zip(students, *lines, strict=True)
                ]
            )
        return list(map(list, zip(*columns, strict=True)))

    def _ended(
        self, numbers: Numbers, answer: PartKey, share: _Share, lines: list[Line]
    ) -> PartSolution:
        builds_on = share.builds_on
        if answer.part in self._last:
            last = self._last[answer.part].written(numbers, _figures(answer))
            if not share.shown_under:
                lines.append(last)
            else:
                earlier, under = share.shown_under
                builds_on = self._in_order({*builds_on, under.id})
                if earlier.written(numbers).text != last.text:
                    lines.append(self._restated(answer.part).written(numbers, _figures(answer)))
        return PartSolution(tuple(lines), builds_on)

    @cached_property
    def _shares(self) -> list[_Share]:
        first: dict[tuple[Step, Title], tuple[_PlannedLine, Part]] = {}
        shares = []
        for part, lines in self._working.items():
            places = [first.setdefault((line.step, line.title), (line, part)) for line in lines]
            own = [line for line, under in places if under is part]
            others = self._in_order({under.id for _, under in places if under is not part})
            last = self._last.get(part)
            place = first.setdefault((last.step, last.title), (last, part)) if last else None
            shares.append(_Share(own, others, place if place and place[1] is not part else None))
        return shares

    def _restated(self, part: Part) -> _PlannedLine:
        """A part's last line as its value alone."""
        last, entry = self._last[part], self._outlines[part][-1]
        if entry.role not in ("formula", "search"):
            return last
        if part not in self._values:
            value = writer(self._style, Entry("value", entry.step), part)
            self._values[part] = replace(last, writer=value)
        return self._values[part]

    def _in_order(self, ids: set[str]) -> tuple[str, ...]:
        return tuple(part.id for part in self._problem.parts if part.id in ids)

    def _lead_up(self, part: Part) -> list[_PlannedLine]:
        lines = []
        for entry in self._outlines[part][:-1]:
            if entry not in self._hidden:
                is_answer = not entry.within and entry.role not in ("symbolic", "key")
                asker = self._askers.get(entry.step) if is_answer else None
                title = self._titles.of(entry, part, asker)
                if (entry, title) not in self._planned:
                    self._writers[entry] = self._writers.get(entry) or writer(self._style, entry)
                    step = _step_of(entry, asker)
                    self._planned[entry, title] = _PlannedLine(step, title, self._writers[entry])
                lines.append(self._planned[entry, title])
        return lines

    def _ending(self, part: Part) -> _PlannedLine:
        entry = self._outlines[part][-1]
        title = self._titles.of(entry, part, part if part.kind == "number" else None)
        return _PlannedLine(part.step, title, writer(self._style, entry, part))


def _outline(part: Part, outliner: Outliner, equations: Equations) -> list[Entry]:
    if part.kind == "number":
        return outliner.outline(part.step)
    if part.kind == "expression":
        return SymbolicSolution(equations, part).entries()
    conditions = [option.condition for option in part.choices if option.condition]
    if part.kind == "choice":
        conditions = [step for step in conditions if equations.decisions.holds(step)]
    return outliner.test(conditions[0]) if conditions else []


def _step_of(entry: Entry, asker: Part | None) -> Step:
    """A line that answers a part goes by that part's step, and one that opens a search by its
    trial, so that no two lines of a solution have the same."""
    if entry.role == "trial":
        return next(iter(sought(entry.step)))
    return asker.step if asker and not entry.is_of_a_system else entry.step


def _figures(answer: PartKey) -> int:
    """Enough that a student who copied the result would be marked right."""
    if answer.part.kind != "number":
        return FIGURES
    unit, si = answer.part.unit, answer.si
    if answer.margin >= abs(si - unit.offset) * 10 ** (1 - FIGURES):
        return FIGURES
    for figures in range(FIGURES, MOST_FIGURES):
        copied = unit.to_si(in_unit(si, unit, figures))
        if abs(copied - si) <= answer.margin / 2 or math.isclose(copied, si, rel_tol=1e-12):
            return figures
    return MOST_FIGURES
