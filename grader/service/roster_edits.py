"""Taking an edited roster without letting a lost extension lower a mark unasked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grader.course.roster import Enrolled, Roster
from grader.service.class_list import ClassList
from grader.service.course import Course
from grader.service.storage.terms import Enrolment

_DEADLINE_FIELDS = ("due", "extension", "extension_days", "due_is_extension")


def marks_lowered(course: Course, roster: Roster) -> list[Enrolled]:
    """Those of this roster's entries whose deadline would lower a mark that the student has."""
    known = course.read_class()[1]
    moved = {
        entry.student: entry
        for entry in roster.students
        if entry.student in known.enrolments and _with_deadline_of(known, entry) != entry
    }
    if not moved:
        return []
    after = ClassList({student: Enrolment(entry, "file") for student, entry in moved.items()})
    with course.database.reading() as connection:
        stored = [(served, store.work(moved)) for store, served in course.each_set(connection)]
    lowered = {
        student
        for served, works in stored
        for student, work in works.items()
        if served.for_class(after, None).mark(work).result.score < served.mark(work).result.score
    }
    return [entry for student, entry in moved.items() if student in lowered]


def keeping_deadlines(course: Course, roster: Roster, entries: Sequence[Enrolled]) -> Roster:
    """The roster, but these entries keep the deadlines that they have today."""
    known = course.read_class()[1]
    students = [_with_deadline_of(known, one) if one in entries else one for one in roster.students]
    return replace(roster, students=students)


def _with_deadline_of(class_list: ClassList, entry: Enrolled) -> Enrolled:
    known = class_list.entry(entry.student)
    return replace(entry, **{name: getattr(known, name) for name in _DEADLINE_FIELDS})
