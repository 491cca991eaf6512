"""Worked solutions, set out from a problem's worksheet with one student's numbers.

outline.py, derivation.py   which lines a part needs
isolation.py                an unknown found by algebra, where it can be
symbols.py, titles.py       what each quantity and each line is called
lines.py, typeset.py        a line as formula, substitution and result
script.py, layout.py        all of that done once, for every student whom it fits
"""

from __future__ import annotations

import logging
from collections.abc import Sequence

from grader.problems.key import ProblemKey
from grader.problems.problem_set import Part, Problem
from grader.reports.solution.decisions import Numbers, WorkedSteps
from grader.reports.solution.layout import Line
from grader.reports.solution.script import PartSolution, Script

__all__ = ["Line", "PartSolution", "solution_by_part", "solutions_by_part", "worked_solution"]

_LOG = logging.getLogger(__name__)
_MOST_SCRIPTS = 16


def worked_solution(key: ProblemKey, part: Part) -> list[Line]:
    """All the lines that lead to the part's key, the last in its unit; none if it has no key."""
    answer = next((item for item in key.parts if item.part is part), None)
    if answer is None:
        return []
    try:
        script, numbers = key.problem.prepared(_Scripts).fitting(key)
        return script.solution(numbers, answer)
    except Exception:
        _log_failure(key)
        return []


def solution_by_part(key: ProblemKey) -> list[PartSolution]:
    """The solution of each of `key.parts`, with each line under the first part that needs it."""
    return solutions_by_part([key])[key] if key.parts else []


def solutions_by_part(keys: Sequence[ProblemKey]) -> dict[ProblemKey, list[PartSolution]]:
    """As `solution_by_part`, but sooner, for keys to one problem that have no faults."""
    try:
        alike: dict[Script, list[Numbers]] = {}
        for key in keys:
            script, numbers = key.problem.prepared(_Scripts).fitting(key)
            alike.setdefault(script, []).append(numbers)
        return {
            numbers.key: solutions
            for script, students in alike.items()
            for numbers, solutions in zip(students, script.by_part(students), strict=True)
        }
    except Exception:
        if len(keys) > 1:  # One student's numbers must not cost the others their solutions.
            return {key: solution_by_part(key) for key in keys}
        _log_failure(keys[0])
        return {keys[0]: [PartSolution((), ())] * len(keys[0].parts)}


def _log_failure(key: ProblemKey) -> None:
    """The marks and the rest of the page do not depend on the solution, so they go on."""
    _LOG.info("%s: the worked solution is left out", key.problem.id, exc_info=True)


class _Scripts:
    """One problem's latest scripts. There are several where draws change a sign or a branch."""

    def __init__(self, problem: Problem) -> None:
        self._scripts: list[Script] = []
        self._worked: WorkedSteps | None = None
        self._latest: tuple[Script, Numbers] | None = None

    def fitting(self, key: ProblemKey) -> tuple[Script, Numbers]:
        latest = self._latest
        if latest is None or latest[1].key is not key:
            self._worked = self._worked or WorkedSteps(key.plan)
            numbers = Numbers(key, self._worked)
            script = next((s for s in self._scripts if s.decisions.hold_for(numbers)), None)
            if script is None:
                script = Script(numbers)
                self._scripts = [script, *self._scripts][:_MOST_SCRIPTS]
            latest = self._latest = script, numbers
        return latest
