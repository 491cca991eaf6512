"""What marking gives: a mark for each part, and a result for each student."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, NamedTuple

from grader.marking.feedback import CORRECT, Feedback
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Part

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
    notes: Feedback = Feedback()
    """The pieces of `feedback`, for pages to arrange."""
    pending: bool = False
    """It is a written answer that nobody has marked yet."""

    def with_comment(self, comment: str) -> Mark:
        """The same mark, with the instructor's words after ours."""
        notes = self.notes._replace(comment=f"Your instructor adds: {comment}")
        return self._replace(feedback=f"{self.feedback} {notes.comment}", notes=notes)

    def with_override(self, score: float, *, comment: str = "", review: str | None = None) -> Mark:
        """The mark that the instructor gives in place of this one."""
        full = score >= self.max_score
        status: Status = "correct" if full else "partial"
        notes = Feedback(verdict="Marked by your instructor.", comment=comment.strip())
        return self._replace(
            status=status if score else "incorrect",
            score=score,
            diagnosis=None if full else self.diagnosis,
            feedback=notes.text(),
            review=review,
            carried_from=(),
            overridden=True,
            notes=notes,
            pending=False,
        )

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
        if self.pending:
            entry["pending"] = True
        return entry


def new_mark(
    part: Part,
    answer: str,
    status: Status,
    notes: Feedback,
    *,
    share: float = 0.0,
    diagnosis: str | None = None,
    review: str | None = None,
    read_as: str = "",
    value: float | None = None,
    carried_from: tuple[str, ...] = (),
    pending: bool = False,
) -> Mark:
    """The mark for an answer that earns `share` of the part's points."""
    points, feedback = part.points, notes.text(read_as)
    first = part.problem, part.id, answer, status, points * share, points, diagnosis, feedback
    rest = review, read_as, value, carried_from, False, notes, pending
    return tuple.__new__(Mark, first + rest)  # Twice as quick as Mark(...).


def right_mark(part: Part, answer: str, review: str | None, read_as: str, value: float) -> Mark:
    """As `new_mark` gives for a right number, in a third of the time. Most answers are one."""
    points, feedback = part.points, f"Read as {read_as}. {CORRECT.verdict}"
    first = part.problem, part.id, answer, "correct", points * 1.0, points, None, feedback
    rest = review, read_as, value, (), False, CORRECT, False
    return tuple.__new__(Mark, first + rest)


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

    @property
    def pending(self) -> float:
        """The points of the written answers that nobody has marked yet."""
        return sum([mark.max_score for mark in self.parts if mark.pending])

    def to_json(self) -> dict[str, Any]:
        entry = {
            "student": self.student,
            "name": self.name,
            "score": self.score,
            "max_score": self.max_score,
            "late_penalty": self.late_penalty,
            "days_late": self.days_late,
            "attempts": self.attempts,
            "parts": [mark.to_json() for mark in self.parts],
        }
        if pending := self.pending:
            entry["pending"] = pending
        return entry


def counted_attempts(result: StudentResult) -> list[Counted]:
    """For reports: each problem's key and marks. Kept off the public class."""
    return result._problems


def without_keys(result: StudentResult) -> StudentResult:
    """The same marks, in a form that can be sent to another process."""
    return replace(result, _problems=[])
