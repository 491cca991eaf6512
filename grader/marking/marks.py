"""What marking gives: a mark for each part, and a result for each student."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from grader.problems.key import ProblemKey

Status = Literal[
    "correct", "carried-forward", "partial", "incorrect", "unreadable", "blank", "needs-review"
]


class Mark(NamedTuple):
    """One student's mark for one part, before any late penalty. `feedback` never holds the key."""

    problem: str
    part: str
    answer: str
    status: Status
    score: float
    max_score: float
    diagnosis: str | None
    feedback: str
    review: str | None = None
    """Why the instructor should look at it."""
    read_as: str = ""
    value: float | None = None
    """The answer in SI units, if it could be read."""
    carried_from: tuple[str, ...] = ()
    overridden: bool = False

    def to_json(self) -> dict[str, Any]:
        entry = {
            "problem": self.problem,
            "part": self.part,
            "answer": self.answer,
            "status": self.status,
            "score": self.score,
            "max_score": self.max_score,
            "diagnosis": self.diagnosis,
            "feedback": self.feedback,
        }
        if self.review:
            entry["review"] = self.review
        if self.carried_from:
            entry["carried_from"] = list(self.carried_from)
        if self.overridden:
            entry["overridden"] = True
        return entry


class Counted(NamedTuple):
    """The attempt that counts for one problem."""

    key: ProblemKey
    marks: list[Mark]
    attempt: int
    """Its index among the student's attempts, oldest first; -1 if there were none."""
    submitted: datetime | None
    days_late: int
    score: float
    """After the late penalty."""


@dataclass(slots=True)
class StudentResult:
    """One student's marks. `score` is after `late_penalty`, which is in points."""

    student: str
    name: str
    score: float
    max_score: float
    parts: list[Mark]
    late_penalty: float = 0
    days_late: int = 0
    attempts: int = 0
    """Zero for a student on the roster who handed in nothing."""
    _problems: list[Counted] = field(default_factory=list, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "student": self.student,
            "name": self.name,
            "score": self.score,
            "max_score": self.max_score,
            "late_penalty": self.late_penalty,
            "days_late": self.days_late,
            "attempts": self.attempts,
            "parts": [mark.to_json() for mark in self.parts],
        }


def counted_attempts(result: StudentResult) -> list[Counted]:
    """For reports: each problem's key and marks. Kept off the public class."""
    return result._problems
