"""What the markers of every kind of part share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

from grader.marking.attempt import Attempt
from grader.marking.feedback import BLANK, Feedback
from grader.marking.marks import Mark, new_mark
from grader.problems.key import ProblemKey
from grader.problems.plan import Plan


class Preview(NamedTuple):
    """How an answer is read, for a student to see before sending it."""

    status: Literal["read", "blank", "unreadable"]
    shown: str = ""
    """The reading in our own words. Empty if nothing could be read, which costs no attempt."""
    note: str = ""
    mathml: str = ""
    """An expression, as a <math> element that holds none of the student's own text."""


class KindMarker(ABC):
    """Reads and marks the answers to one part."""

    def __init__(self, plan: Plan, index: int) -> None:
        self.plan, self.index, self.part = plan, index, plan.problem.parts[index]

    @abstractmethod
    def read(self, key: ProblemKey, text: str) -> Preview: ...

    @abstractmethod
    def mark(self, key: ProblemKey, text: str, attempt: Attempt) -> Mark:
        """`attempt` holds the answers to the numeric parts before this one."""

    def unread(self, text: str, note: str) -> Mark:
        """The mark for an answer that `note` says cannot be read; with no note it is blank."""
        if not note:
            return new_mark(self.part, text, "blank", BLANK)
        notes = Feedback(reason=note)
        return new_mark(self.part, text, "unreadable", notes, review="It could not be read.")
