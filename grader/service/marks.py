"""A class's marks, worked out from what is stored."""

from __future__ import annotations

from typing import NamedTuple

from grader.api.grading import Results
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.service.served_set import Edition
from grader.service.storage.set_store import Work
from grader.submissions.attempts import quoted

MAX_REMEMBERED = 5_000


class _Marked(NamedTuple):
    edition: Edition
    work: Work
    result: StudentResult
    findings: list[Finding]


class ClassMarks:
    """Remembers the last class it marked, so that a live page marks only whose work has changed."""

    def __init__(self) -> None:
        self._last: dict[str, _Marked] = {}

    def of(self, edition: Edition, works: list[Work]) -> Results:
        marked = [self._marked(edition, work) for work in works]
        self._last = {one.work.student: one for one in marked[:MAX_REMEMBERED]}
        findings = [*edition.problem_set.findings, *(f for one in marked for f in one.findings)]
        students = [one.result for one in marked]
        return Results(edition.problem_set.id, students, list(dict.fromkeys(findings)))

    def _marked(self, edition: Edition, work: Work) -> _Marked:
        known = self._last.get(work.student)
        if known and known.edition is edition and known.work == work:
            return known
        keys, changes = edition.solve(work)
        findings = [*changes, *edition.doubts(work, keys)]
        if edition.roster and not edition.enrolled(work.student):
            message = f"{quoted(work.student)} is not on the roster, and is graded under that id."
            findings.append(Finding("warning", "not-on-roster", message))
        return _Marked(edition, work, edition.mark(work, keys), findings)


def mark_class(edition: Edition, works: list[Work]) -> Results:
    return ClassMarks().of(edition, works)
