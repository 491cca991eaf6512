"""The service's way to `mark_record`, until it fills in records itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from grader.course.overrides import Override
from grader.course.record import RecordedAttempt, StudentRecord, mark_record
from grader.marking.marks import StudentResult
from grader.problems.key import ProblemKey
from grader.problems.problem_set import ProblemSet
from grader.submissions import Attempt


def mark_student(
    problem_set: ProblemSet,
    student: str,
    keys: Sequence[ProblemKey],
    attempts: Sequence[Attempt],
    *,
    name: str,
    due: datetime | None,
    overrides: Mapping[tuple[str, str], Override],
) -> StudentResult:
    name = name or next((attempt.name for attempt in reversed(attempts) if attempt.name), "")
    recorded = [RecordedAttempt(one.answers, one.submitted) for one in attempts]
    stored = {part: replace(one, legacy_attempts=len(attempts)) for part, one in overrides.items()}
    record = StudentRecord(student, name, {}, recorded, due, stored)
    return mark_record(problem_set, record, keys=keys).result


def own_deadline(
    due: datetime | None, new: datetime | None, extension: timedelta | None
) -> datetime | None:
    due = new or due
    return due + extension if due and extension else due
