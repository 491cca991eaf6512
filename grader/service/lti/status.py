"""For staff: which grades have not reached the LMS, and why."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from grader.service.lti.courses import Activity, LmsCourse, read_activities
from grader.service.lti.grades import IS_UNSENT, Hold
from grader.service.lti.tables import activities, courses, grades, learners
from grader.service.storage.set_store import stored_id
from grader.service.storage.tables import attempts, overrides

_HOLDS = {
    "unreleased": "Held back until the marks are released.",
    "dropped": "Held back, since the student has been dropped.",
}
NO_COLUMN = "The LMS has named no gradebook column for this activity. Have it accept grades there."
NO_ACCOUNT = (
    "No LMS user is known to be this student. It is sent once they open an activity, appear in "
    "the LMS's list of students, or are matched by staff."
)
NO_ACTIVITY = "Their LMS course has no activity for this set. Add one there, and open it once."
TERM_OVER = (
    "The term ended before these could be sent. Enter them in the LMS from that term's gradebook."
)
DISCONNECTED = "Their LMS course is disconnected. They are kept here, and not sent."
IS_LISTED = courses.c.term.is_not(None) | (courses.c.opened_by != "")
"""The courses that staff have not ignored."""
_OF_GRADES = grades.join(activities).join(courses)


class Unsent(NamedTuple):
    """Grades of one activity or set that wait for the same reason."""

    title: str
    reason: str
    students: list[str]
    term: int | None
    course: int | None = None
    """None for those that cannot join the queue."""
    hold: Hold = ""
    next_try: datetime | None = None


def unsent_count(
    connection: sa.Connection, course: LmsCourse, *where: sa.ColumnElement[bool]
) -> int:
    queued = _queued(connection, courses.c.id == course.id, *where)
    return sum(len(group.students) for group in queued)


def trouble_count(connection: sa.Connection, term: int) -> int:
    """The students who wait to be matched, and the grades whose last try failed."""
    count = sa.select(sa.func.count())
    waiting = (courses.c.term == term) & learners.c.student.is_(None) & learners.c.active
    failing = IS_UNSENT & (grades.c.hold == "") & (grades.c.error != "")
    queries = (
        count.select_from(learners.join(courses)).where(waiting),
        count.select_from(_OF_GRADES).where(failing, courses.c.term.is_not(None)),
    )
    return sum(connection.scalar(query) or 0 for query in queries)


def sent_counts(connection: sa.Connection) -> Counter[int]:
    """By activity."""
    return Counter(connection.scalars(sa.select(grades.c.activity).where(~IS_UNSENT)))


def unsent_grades(connection: sa.Connection, present: int) -> list[Unsent]:
    """Of every term: those in the queue, and those that cannot join it."""
    connected = courses.c.term.is_not(None)
    groups = _queued(connection, IS_LISTED)
    terms = sa.select(courses.c.term).distinct().where(connected).order_by(courses.c.term.desc())
    for term in connection.scalars(terms).all():
        groups += [
            group if term == present else group._replace(reason=TERM_OVER)
            for group in _unqueued(connection, term)
        ]
    return groups


def title_of(activity: Activity) -> str:
    return activity.title or activity.set_id or f"Activity {activity.link}"


def _queued(connection: sa.Connection, *where: sa.ColumnElement[bool]) -> list[Unsent]:
    known = {one.id: one for one in read_activities(connection)}
    graded = {(one.course, one.set_id) for one in known.values() if one.column_url}
    groups: dict[tuple[int, str], Unsent] = {}
    query = sa.select(grades, courses.c.term).select_from(_OF_GRADES).where(IS_UNSENT, *where)
    for grade in connection.execute(query.order_by(grades.c.activity, grades.c.student)):
        activity = known[grade.activity]
        if not activity.column_url and (activity.course, activity.set_id) in graded:
            continue  # A second link to a set, whose grades go to the first one's column.
        reason, next_try = _reason(grade, activity)
        group = Unsent(
            title_of(activity), reason, [], grade.term, activity.course, grade.hold, next_try
        )
        groups.setdefault((activity.id, reason), group).students.append(grade.student)
    return list(groups.values())


def _reason(grade: sa.Row[Any], activity: Activity) -> tuple[str, datetime | None]:
    """Why it is unsent, and when it will next be tried if its last try failed."""
    if grade.term is None:
        return DISCONNECTED, None
    if grade.hold:
        return _HOLDS[grade.hold], None
    if not activity.column_url:
        return NO_COLUMN, None
    return (grade.error, grade.due) if grade.error else ("Being sent.", None)


def _unqueued(connection: sa.Connection, term: int) -> list[Unsent]:
    of_term = courses.c.term == term
    matches = sa.select(learners.c.student).select_from(learners.join(courses)).where(of_term)
    matched = set(connection.scalars(matches))
    linked = sa.select(activities.c.set_id).distinct().join(courses).where(of_term)
    found = []
    for set_id in sorted(filter(str.isprintable, connection.scalars(linked))):
        with_work = {
            student
            for table in (attempts, overrides)
            for student in connection.scalars(
                sa.select(table.c.student)
                .distinct()
                .where(table.c.set_id == stored_id(term, set_id))
            )
        }
        with_activity = sa.select(activities.c.course).where(activities.c.set_id == set_id)
        placed = set(connection.scalars(matches.where(courses.c.id.in_(with_activity))))
        for reason, missing in (
            (NO_ACCOUNT, with_work - matched),
            (NO_ACTIVITY, (with_work & matched) - placed),
        ):
            if missing:
                found.append(Unsent(set_id, reason, sorted(missing), term))
    return found
