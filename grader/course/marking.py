"""Class policy: which attempt counts, lateness, and the instructor's own marks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from grader.course.overrides import Override
from grader.marking.marker import marker_for
from grader.marking.marks import Counted, Mark, Status, StudentResult
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Policy, ProblemSet
from grader.submissions import Attempt

Overrides = Mapping[tuple[str, str], Override]
"""One student's, by problem and part."""


def mark_student(
    problem_set: ProblemSet,
    student: str,
    keys: Sequence[ProblemKey],
    attempts: Sequence[Attempt],
    *,
    name: str = "",
    due: datetime | None = None,
    overrides: Overrides | None = None,
) -> StudentResult:
    """Mark all of one student's attempts, oldest first. `due` is their own deadline."""
    lateness = [days_late(attempt.submitted, due) for attempt in attempts]
    counted, start = [], 0
    for key in keys:
        columns = slice(start, start := start + len(key.problem.parts))
        if len(attempts) == 1 and not overrides and not lateness[0]:
            # The usual case, with nothing to choose between.
            marks = marker_for(key.plan).mark(key, attempts[0].answers[columns])
            earned = sum([mark.score for mark in marks])
            counted.append(Counted(key, marks, 0, attempts[0].submitted, 0, earned))
        else:
            counted.append(
                _choose(problem_set.policy, key, attempts, columns, lateness, overrides or {})
            )
    parts = [mark for problem in counted for mark in problem.marks]
    score = sum([problem.score for problem in counted])
    late = max([problem.days_late for problem in counted])
    penalty = sum([mark.score for mark in parts]) - score if late else 0.0
    name = name or next((attempt.name for attempt in reversed(attempts) if attempt.name), "")
    total = problem_set.max_score
    return StudentResult(
        student,
        name,
        round(score, 9),
        total,
        parts,
        round(penalty, 9),
        late,
        len(attempts),
        counted,
    )


def days_late(submitted: datetime | None, due: datetime | None) -> int:
    """Days begun since the deadline."""
    if submitted is None or due is None:
        return 0
    if submitted.tzinfo and due.tzinfo:
        # Through timestamps, since subtraction within one zone ignores a change of the clocks.
        overdue = submitted.timestamp() - due.timestamp()
    else:
        overdue = (submitted.replace(tzinfo=None) - due.replace(tzinfo=None)).total_seconds()
    return max(0, math.ceil(overdue / timedelta(days=1).total_seconds()))


def own_deadline(
    due: datetime | None, new: datetime | None, extension: timedelta | None
) -> datetime | None:
    due = new or due
    return due + extension if due and extension else due


def _choose(
    policy: Policy,
    key: ProblemKey,
    attempts: Sequence[Attempt],
    columns: slice,
    lateness: Sequence[int],
    overrides: Overrides,
) -> Counted:
    sheets = [attempt.answers[columns] for attempt in attempts]
    answering = [
        at for at, sheet in enumerate(sheets) if any([text and text.strip() for text in sheet])
    ]
    if policy.attempts != "best":
        answering = answering[-1:] if policy.attempts == "latest" else answering[:1]

    def count(at: int, answers: Sequence[str | None], days: int) -> Counted:
        marks = marker_for(key.plan).mark(key, answers)
        if overrides:
            typed = [[sheets[other][i] for other in answering] for i in range(len(marks))]
            marks = [
                _overridden(mark, overrides, texts)
                for mark, texts in zip(marks, typed, strict=True)
            ]
        kept = max(0.0, 1 - days * policy.late_per_day)
        submitted = attempts[at].submitted if attempts else None
        return Counted(key, marks, at, submitted, days, kept * sum([mark.score for mark in marks]))

    if not answering:
        blank: list[str | None] = [""] * len(key.problem.parts)
        return count(len(attempts) - 1, min(sheets, key=lambda s: s.count(None), default=blank), 0)
    if len(answering) == 1:
        return count(answering[0], sheets[answering[0]], lateness[answering[0]])
    options = [count(at, sheets[at], lateness[at]) for at in answering]
    return max(
        options, key=lambda option: (round(option.score, 9), -option.days_late, option.attempt)
    )


def _overridden(mark: Mark, overrides: Overrides, typed: Sequence[str | None]) -> Mark:
    override = overrides.get((mark.problem, mark.part))
    if override is None:
        return mark
    meant = (override.answer or "").strip()
    stale = bool(meant) and meant != mark.answer.strip()
    if stale and meant in [(text or "").strip() for text in typed]:
        return mark  # It is about another of the student's attempts.
    review = "The override was written for a different answer." if stale else None
    if override.score is None:
        return mark._replace(feedback=f"{mark.feedback} Your instructor adds: {override.comment}")
    status: Status = "correct" if override.score >= mark.max_score else "partial"
    return mark._replace(
        status=status if override.score else "incorrect",
        score=override.score,
        diagnosis=mark.diagnosis if override.score < mark.max_score else None,
        feedback=f"Marked by your instructor. {override.comment}".strip(),
        review=review,
        carried_from=(),
        overridden=True,
    )
