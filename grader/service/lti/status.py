"""For staff: which grades have not reached the LMS, and why."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from grader.service.lti.courses import Activity, LmsCourse, read_activities
from grader.service.lti.grades import IS_UNSENT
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
_OF_GRADES = grades.join(activities).join(courses)


class Unsent(NamedTuple):
    """Grades of one activity or set that wait for the same reason."""

    title: str
    reason: str
    students: list[str]
    next_try: datetime | None = None


def unsent_count(connection: sa.Connection, course: LmsCourse) -> int:
    query = sa.select(sa.func.count()).select_from(_OF_GRADES)
    return connection.scalar(query.where(IS_UNSENT, courses.c.id == course.id)) or 0


def trouble_count(connection: sa.Connection, term: int) -> int:
    """The students who wait to be matched, and the grades whose last try failed."""
    count = sa.select(sa.func.count())
    waiting = (courses.c.term == term) & learners.c.student.is_(None) & learners.c.active
    failing = IS_UNSENT & (grades.c.hold == "") & (grades.c.error != "")
    queries = (
        count.select_from(learners.join(courses)).where(waiting),
        count.select_from(grades).where(failing),
    )
    return sum(connection.scalar(query) or 0 for query in queries)


def sent_counts(connection: sa.Connection) -> Counter[int]:
    """By activity."""
    return Counter(connection.scalars(sa.select(grades.c.activity).where(~IS_UNSENT)))


def unsent_grades(connection: sa.Connection, term: int) -> list[Unsent]:
    """All in the queue, and those of this term that cannot join it."""
    known = {one.id: one for one in read_activities(connection)}
    graded = {(one.course, one.set_id) for one in known.values() if one.column_url}
    groups: dict[tuple[int, str], Unsent] = {}
    query = sa.select(grades).where(IS_UNSENT).order_by(grades.c.activity, grades.c.student)
    for grade in connection.execute(query):
        activity = known[grade.activity]
        if not activity.column_url and (activity.course, activity.set_id) in graded:
            continue  # A second link to a set, whose grades go to the first one's column.
        reason, next_try = (
            _HOLDS.get(grade.hold) or ("" if activity.column_url else NO_COLUMN),
            None,
        )
        if not reason:
            reason, next_try = grade.error or "Being sent.", grade.due if grade.error else None
        group = Unsent(title_of(activity), reason, [], next_try)
        groups.setdefault((activity.id, reason), group).students.append(grade.student)
    return [*groups.values(), *_without_account(connection, term)]


def title_of(activity: Activity) -> str:
    return activity.title or activity.set_id or f"Activity {activity.link}"


def _without_account(connection: sa.Connection, term: int) -> list[Unsent]:
    of_term = courses.c.term == term
    matched = set(connection.scalars(sa.select(learners.c.student).join(courses).where(of_term)))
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
        if missing := sorted(with_work - matched):
            found.append(Unsent(set_id, NO_ACCOUNT, missing))
    return found
