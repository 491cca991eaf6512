"""A class's marks, worked out from what is stored."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from grader.api.grading import Results
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.service.served_set import ServedSet
from grader.service.storage.work import Work

MAX_REMEMBERED = 5_000


class _Marked(NamedTuple):
    served: ServedSet
    work: Work
    result: StudentResult
    findings: list[Finding]


class ClassMarks:
    """Remembers the last class it marked, so that a live page marks only whose work has changed."""

    def __init__(self) -> None:
        self._last: dict[str, _Marked] = {}

    def of(self, served: ServedSet, works: Sequence[Work]) -> Results:
        marked = [self._marked(served, work) for work in works]
        self._last = {one.work.student: one for one in marked[:MAX_REMEMBERED]}
        findings = [
            *served.problem_set.findings,
            *served.calendar.early_deadlines(served.class_list.roster.students),
            *(finding for one in marked for finding in one.findings),
        ]
        students = [one.result for one in marked]
        return Results(served.problem_set.id, students, list(dict.fromkeys(findings)))

    def _marked(self, served: ServedSet, work: Work) -> _Marked:
        known = self._last.get(work.student)
        if known and known.served is served and known.work == work:
            return known
        result, findings = served.mark(work)
        return _Marked(served, work, result, [*findings, *served.doubts(work)])


def mark_class(served: ServedSet, works: Sequence[Work]) -> Results:
    return ClassMarks().of(served, works)
