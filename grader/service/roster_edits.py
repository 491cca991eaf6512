"""Taking an edited roster without letting a deadline lower a mark or show a solution unasked."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.course.roster import Enrolled, Roster
from grader.service.class_list import ClassList
from grader.service.course import Course
from grader.service.storage.terms import Enrolment
from grader.service.student_view import StudentView

_DEADLINE_FIELDS = ("due", "extension", "extension_days", "due_is_extension")


class MovedDeadlines(NamedTuple):
    """The entries of an edited roster whose deadlines the instructor should confirm."""

    lowering: Sequence[Enrolled] = ()
    """They would lower a mark that the student has."""
    reopening: Sequence[Enrolled] = ()
    """They would let the student answer again, having seen a solution."""
    releasing: Sequence[Enrolled] = ()
    """They would at once show the student a solution."""


def moved_deadlines(
    course: Course, roster: Roster, *, confirmed: Collection[str]
) -> MovedDeadlines:
    known = course.read_class()[1]
    moved = {
        entry.student: entry
        for entry in roster.students
        if entry.student in known.enrolments
        and entry.student not in confirmed
        and _with_deadline_of(known, entry) != entry
    }
    if not moved:
        return MovedDeadlines()
    after = ClassList({student: Enrolment(entry, "file") for student, entry in moved.items()})
    with course.database.reading() as connection:
        views = [
            StudentView(served, store.state, work)
            for store, served in course.each_set(connection)
            for work in store.work(moved).values()
        ]
    lowering, reopening, releasing = {}, {}, {}
    for view in views:
        student, edited = view.work.student, view.served.for_class(after, None)
        if edited.mark(view.work).result.score < view.result().score:
            lowering[student] = moved[student]
        elif view.is_reopened_by(edited):
            reopening[student] = moved[student]
        elif view.is_shown_more_by(edited):
            releasing[student] = moved[student]
    return MovedDeadlines(*(list(one.values()) for one in (lowering, reopening, releasing)))


def keeping_deadlines(course: Course, roster: Roster, entries: Sequence[Enrolled]) -> Roster:
    """The roster, but these entries keep the deadlines that they have today."""
    known = course.read_class()[1]
    students = [_with_deadline_of(known, one) if one in entries else one for one in roster.students]
    return replace(roster, students=students)


def _with_deadline_of(class_list: ClassList, entry: Enrolled) -> Enrolled:
    known = class_list.entry(entry.student)
    return replace(entry, **{name: getattr(known, name) for name in _DEADLINE_FIELDS})
