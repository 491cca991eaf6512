"""A class's marks, worked out from what is stored."""

from __future__ import annotations

from typing import NamedTuple

from grader.api.grading import Results
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.service.served_set import ServedSet
from grader.service.storage.set_store import Work
from grader.submissions.attempts import quoted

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

    def of(self, served: ServedSet, works: list[Work]) -> Results:
        marked = [self._marked(served, work) for work in works]
        self._last = {one.work.student: one for one in marked[:MAX_REMEMBERED]}
        findings = [*served.problem_set.findings, *(f for one in marked for f in one.findings)]
        students = [one.result for one in marked]
        return Results(served.problem_set.id, students, list(dict.fromkeys(findings)))

    def _marked(self, served: ServedSet, work: Work) -> _Marked:
        known = self._last.get(work.student)
        if known and known.served is served and known.work == work:
            return known
        keys, changes = served.solve(work)
        findings = [*changes, *served.doubts(work, keys)]
        if served.roster and not served.enrolled(work.student):
            message = f"{quoted(work.student)} is not on the roster, and is graded under that id."
            findings.append(Finding("warning", "not-on-roster", message))
        return _Marked(served, work, served.mark(work, keys), findings)


def mark_class(served: ServedSet, works: list[Work]) -> Results:
    return ClassMarks().of(served, works)
