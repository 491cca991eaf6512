"""Adding one student by hand, without making a second entry for someone in the class."""

from __future__ import annotations

from dataclasses import replace

from grader.course.roster import Enrolled
from grader.service.course import Course
from grader.service.errors import invalid
from grader.service.storage.set_store import students_with_work
from grader.submissions.attempts import quoted


def enrol_by_hand(course: Course, entry: Enrolled) -> None:
    """Raises RefusalError if the id or the email is another student's, in any capitals."""
    with course.database.reading() as connection:
        with_work = students_with_work(connection, course.term(connection).number)
    with course.changing_roster() as roster:
        known = roster.enrolments.get(entry.student)
        if known and not known.dropped:
            raise invalid("already-enrolled", f"{quoted(entry.student)} is already on the roster.")
        # One who was dropped with no work may have been a mistyped id, so they are in nobody's way.
        others = {student: Enrolled(student) for student in sorted(with_work)} | {
            student: one.entry
            for student, one in roster.enrolments.items()
            if student in with_work or not one.dropped
        }
        others.pop(entry.student, None)
        for other in others.values():
            _refuse_shared_id(entry, other)
        if known:  # They come back with their other ids and their extension.
            old = known.entry
            entry = replace(old, name=entry.name or old.name, email=entry.email or old.email)
        roster.add([entry], "staff")


def _refuse_shared_id(entry: Enrolled, other: Enrolled) -> None:
    ids = (other.student, other.email, other.username, other.sis_id, other.lms_id, *other.aliases)
    taken = {id.casefold() for id in ids if id}
    for what, text in (("id", entry.student), ("email", entry.email)):
        if text.casefold() in taken:
            message = (
                f"Nobody was added: {quoted(text)} already stands for the student "
                f"{quoted(other.student)}. If this is someone else, give them another {what}."
            )
            raise invalid("already-enrolled", message)
