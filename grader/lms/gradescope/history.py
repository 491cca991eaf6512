"""A student's attempts, passed from each submission's results to the next submission.

Gradescope hands back the results of only the latest earlier submission, so each holds them all.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from grader.course.deadlines import is_after
from grader.course.issued import checked_numbers
from grader.course.record import RecordedAttempt, StudentRecord
from grader.lms.gradescope.metadata import Earlier, Metadata, moment
from grader.problems.problem_set import ProblemSet

_LONGEST_KEPT = 10_000
"""Characters of one answer: twice the longest that can be marked."""


def history(problem_set: ProblemSet, record: StudentRecord) -> dict[str, Any]:
    """The `extra_data` of the results. The record's last attempt is this submission."""
    labels = _labels(problem_set)
    attempts = [
        {
            "submitted": attempt.submitted.isoformat() if attempt.submitted else None,
            "answers": {
                label: text and text[:_LONGEST_KEPT]
                for label, text in zip(labels, attempt.answers, strict=True)
            },
            "numbers": dict(attempt.numbers),
        }
        for attempt in record.attempts
    ]
    return {
        "set": problem_set.id,
        "student": record.student,
        "answers": attempts[-1]["answers"],
        "attempts": attempts,
    }


def earlier_attempts(
    problem_set: ProblemSet, student: str, metadata: Metadata
) -> list[RecordedAttempt]:
    """This student's, oldest first."""
    attempts: list[RecordedAttempt] = []
    for earlier in metadata.earlier:
        kept = earlier.extra_data
        if (kept.get("set"), kept.get("student")) == (problem_set.id, student):
            known = [one[:2] for one in attempts]
            attempts += [one for one in _held(problem_set, earlier) if one[:2] not in known]
    # When a class is graded again, a submission can be handed results from after it.
    now = metadata.submitted
    return [one for one in attempts if not (now and one.submitted and is_after(one.submitted, now))]


def _held(problem_set: ProblemSet, earlier: Earlier) -> Iterator[RecordedAttempt]:
    labels, kept = _labels(problem_set), earlier.extra_data
    if "attempts" not in kept:  # The first release kept one submission's answers, and no more.
        yield RecordedAttempt([kept["answers"].get(name, "") for name in labels], earlier.submitted)
    for one in kept.get("attempts", ()):
        answers = [one["answers"].get(name, "") for name in labels]
        yield RecordedAttempt(answers, moment(one["submitted"]), checked_numbers(one["numbers"]))


def _labels(problem_set: ProblemSet) -> list[str]:
    return [f"{part.problem}.{part.id}" for part in problem_set.parts]
