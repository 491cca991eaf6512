"""Who is in the class in one term, and who has left it."""

from __future__ import annotations

from collections.abc import Mapping

from grader.course.roster import Enrolled, Roster
from grader.service.errors import invalid
from grader.service.storage.terms import Enrolment
from grader.submissions.attempts import quoted


class ClassList:
    """`columns` is the header of the roster's file. With no such file, any id is admitted."""

    def __init__(
        self, enrolments: Mapping[str, Enrolment] | None = None, columns: list[str] | None = None
    ) -> None:
        self.enrolments = enrolments or {}
        self.has_file = columns is not None
        present = [one.entry for one in self.enrolments.values() if not one.dropped]
        self.roster = Roster(present, tuple(columns or ()))
        """Those who have not been dropped."""
        self._dropped = Roster([one.entry for one in self.enrolments.values() if one.dropped])

    def find(self, student: str) -> Enrolled | None:
        """A dropped student too, who keeps their name and their extension."""
        return self.roster.find(student) or self._dropped.find(student)

    def entry(self, student: str) -> Enrolled:
        return self.find(student) or Enrolled(student)

    def is_dropped(self, student: str) -> bool:
        return not self.roster.find(student) and self._dropped.find(student) is not None

    def admits(self, student: str) -> bool:
        return bool(self.roster.find(student)) or not (self.has_file or self.is_dropped(student))

    def admit(self, student: str) -> str:
        """The student's own id, for any of their ids. Raises RefusalError if not in the class."""
        if self.admits(student):
            return self.entry(student).student
        if self.is_dropped(student):
            raise invalid("not-on-roster", f"{quoted(student)} has been dropped from the roster.")
        near = self.roster.near_miss(student)
        hint = f" Did you mean {quoted(near)}?" if near else ""
        raise invalid("not-on-roster", f"{quoted(student)} is not on the roster.{hint}")
