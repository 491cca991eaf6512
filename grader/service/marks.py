"""A class's marks, worked out from what is stored."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.api.grading import Results
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.service.served_set import ServedSet
from grader.service.storage.work import Work

MAX_REMEMBERED = 10_000
"""A term of 14 sets for 700 students, so that its gradebook is not marked afresh each time."""


class _Marked(NamedTuple):
    served: ServedSet
    work: Work
    result: StudentResult
    findings: list[Finding]


class ClassMarks:
    """Remembers its latest results, so that a page marks only those whose work has changed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: OrderedDict[tuple[str, str], _Marked] = OrderedDict()

    def of(self, served: ServedSet, works: Sequence[Work]) -> Results:
        marked = [self._marked(served, work) for work in works]
        findings = [
            *served.problem_set.findings,
            *served.calendar.early_deadlines(served.class_list.roster.students),
            *(finding for one in marked for finding in one.findings),
        ]
        students = [one.result for one in marked]
        return Results(served.problem_set.id, students, list(dict.fromkeys(findings)))

    def _marked(self, served: ServedSet, work: Work) -> _Marked:
        whose = (served.problem_set.id, work.student)
        known = self._latest.get(whose)
        if not (known and known.served is served and known.work == work):
            result, findings = served.mark(work)
            known = _Marked(served, replace(work), result, [*findings, *served.doubts(work)])
        with self._lock:
            self._latest[whose] = known
            self._latest.move_to_end(whose)
            if len(self._latest) > MAX_REMEMBERED:
                self._latest.popitem(last=False)
        return known


def mark_class(served: ServedSet, works: Sequence[Work]) -> Results:
    return ClassMarks().of(served, works)
