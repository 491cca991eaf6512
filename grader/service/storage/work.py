"""What is stored of one student in one set."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any, Literal, NamedTuple

from grader.course.issued import Numbers

Answers = Mapping[str, Mapping[str, str | None]]
"""As typed, by problem and part. None is a part that an uploaded sheet had no column for."""


def now() -> datetime:
    return datetime.now(timezone.utc)


class Submission(NamedTuple):
    student: str
    answers: Answers
    source: Literal["page", "api", "upload"]
    received: datetime
    submitted: datetime | None
    """What lateness is judged by. None for a row of a sheet that gives no time."""
    name: str = ""
    request_key: str | None = None
    """Two of one student's submissions with the same key are the same submission."""
    number: int = 0
    """From 1, in the order that the student's submissions were stored."""
    numbers: Numbers = {}  # noqa: RUF012 (it is never changed in place)
    """Those that the student had before them."""


class StoredOverride(NamedTuple):
    """A score, a comment or both. With neither, it withdraws the one before it."""

    student: str
    problem: str
    part: str
    score: float | None
    comment: str
    answer: str
    """The answer that it was written for."""
    earned: float | None
    """What that answer earned by itself at the time. The first release did not store it."""
    attempts: int
    """How many submissions the student had made; for one of the first release, at the upgrade."""
    author: str
    created: datetime

    @property
    def is_withdrawal(self) -> bool:
        return self.score is None and not self.comment


class StepTry(NamedTuple):
    """One value typed into "Check my steps"."""

    student: str
    problem: str
    step: str
    """A name for the step that is the same for every student."""
    title: str
    """The step in words, for the instructor."""
    typed: str
    is_right: bool
    slip: str | None = None


class Action(NamedTuple):
    """Something that a member of staff did to one student, or with no student to the whole set."""

    kind: Literal["extension", "extra-attempt", "release", "withdrawal"]
    student: str | None
    details: dict[str, Any]
    author: str
    created: datetime


@dataclass
class Work:
    student: str
    numbers: Numbers = field(default_factory=dict)
    """Those last shown."""
    due: datetime | None = None
    extra_attempts: dict[str, int] = field(default_factory=dict)
    """By problem."""
    keys_seen: list[str] = field(default_factory=list)
    """The problems whose solution has been on the student's screen."""
    submissions: list[Submission] = field(default_factory=list)
    override_history: list[StoredOverride] = field(default_factory=list)
    """Oldest first."""
    is_stored: bool = False

    @property
    def overrides(self) -> dict[tuple[str, str], StoredOverride]:
        """Those in force, by problem and part."""
        latest = {(one.problem, one.part): one for one in self.override_history}
        return {part: one for part, one in latest.items() if not one.is_withdrawal}

    def answered_parts(self) -> list[tuple[str, str]]:
        """Each problem and part for which anything was ever handed in."""
        answered = (
            (problem, part)
            for submission in self.submissions
            for problem, typed in submission.answers.items()
            for part, text in typed.items()
            if text and not text.isspace()
        )
        return list(dict.fromkeys(answered))
