"""Working out which grade each gradebook column should hold. `delivery` sends them."""

from __future__ import annotations

from collections.abc import Collection
from datetime import datetime
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from grader.course.record import has_work
from grader.marking.marks import StudentResult
from grader.reports.filters import counted
from grader.service.course import Course
from grader.service.lti.changes import recheck
from grader.service.lti.tables import activities, changes, courses, grades, learners
from grader.service.release import sees_marks
from grader.service.served_set import ServedSet
from grader.service.storage.set_store import SetState, stored_id
from grader.service.storage.tables import students
from grader.service.storage.work import Work, now

Hold = Literal["", "unreleased", "dropped"]
NO_GRADE = {"activityProgress": "Initialized", "gradingProgress": "NotReady"}
"""Takes back a grade, as when an override was a student's only mark and is withdrawn."""
IS_UNSENT = grades.c.wanted != grades.c.delivered


class _Grade(NamedTuple):
    student: str
    wanted: dict[str, Any]
    hold: Hold
    submitted: datetime | None


def changed_sets(connection: sa.Connection) -> list[tuple[int, str]]:
    query = sa.select(changes.c.term, changes.c.set_id).distinct()
    return [(term, set_id) for term, set_id in connection.execute(query)]


def update_grades(course: Course, term: int, set_id: str) -> None:
    """Bring the queue up to date with the changes noted for one set.

    Marking holds no lock. If another worker has dealt with any of the same changes by the end of
    it, this one's results may be the older, so they are thrown away.
    """
    noted = sa.select(changes.c.id, changes.c.student).where(
        changes.c.term == term, changes.c.set_id == set_id
    )
    with course.database.reading() as connection:
        taken = {row.id: row.student for row in connection.execute(noted)}
        named = set(taken.values())
        places = _places(connection, term, set_id)
        if None not in named:
            places = {place: student for place, student in places.items() if student in named}
        if places:
            held = course.in_term(term)
            store, served = held.open_set(connection, held.term(connection), set_id)
            works = store.work(set(places.values()))
    found = {id: _grade(served, store.state, work) for id, work in works.items()} if places else {}
    with course.database.alone() as connection:
        if not taken or taken.keys() - {row.id for row in connection.execute(noted)}:
            return
        done = changes.delete().where(changes.c.id == sa.bindparam("done"))
        connection.execute(done, [{"done": id} for id in taken])
        # An activity given another set, or a user another student, has a change of its own.
        still = _places(connection, term, set_id) if places else {}
        for place, student in places.items():
            if still.get(place) == student:
                _store(connection, *place, found[student])


def note_releases(course: Course) -> None:
    """Marks are also released by the clock, with no transaction to say so."""
    waiting = (
        sa.select(activities.c.set_id, grades.c.student)
        .select_from(grades.join(activities).join(courses))
        .where(grades.c.hold == "unreleased")
    )
    released: dict[str, Collection[str]] = {}
    with course.database.reading() as connection:
        term = course.term(connection).number
        held = connection.execute(waiting.where(courses.c.term == term)).all()
        for store, served in course.each_set(connection) if held else ():
            own = students.c.set_id == stored_id(term, store.set_id)
            if named := {student for set_id, student in held if set_id == store.set_id}:
                deadlines = sa.select(students.c.student, students.c.due).where(own)
                released[store.set_id] = [
                    student
                    for student, due in connection.execute(deadlines)
                    if student in named
                    and sees_marks(served, store.state, Work(student, due=due), now())
                ]
    if any(released.values()):
        with course.database.writing() as connection:
            for set_id, whose in released.items():
                recheck(connection, term, set_id, whose)


def _places(connection: sa.Connection, term: int, set_id: str) -> dict[tuple[int, str], str]:
    """By activity and account, the student whose mark in this set belongs there."""
    query = (
        sa.select(activities.c.id, learners.c.account, learners.c.student)
        .select_from(activities.join(courses).join(learners))
        .where(
            courses.c.term == term, activities.c.set_id == set_id, learners.c.student.is_not(None)
        )
    )
    return {
        (activity, account): student for activity, account, student in connection.execute(query)
    }


def _grade(served: ServedSet, state: SetState, work: Work) -> _Grade:
    wanted = _score(served.mark(work).result) if work.submissions or work.overrides else NO_GRADE
    hold: Hold = ""
    if wanted != NO_GRADE and not sees_marks(served, state, work, now()):
        hold = "unreleased"
    if wanted != NO_GRADE and served.class_list.is_dropped(work.student):
        hold = "dropped"
    times = [min(one.submitted or one.received, one.received) for one in work.submissions]
    return _Grade(work.student, wanted, hold, max(times, default=None))


def _score(result: StudentResult) -> dict[str, Any]:
    if not (result.max_score and has_work(result)):
        return NO_GRADE
    # Always FullyGraded: Moodle erases a grade that is sent as PendingManual.
    score = {
        "scoreGiven": result.score,
        "scoreMaximum": result.max_score,
        "activityProgress": "Completed",
        "gradingProgress": "FullyGraded",
    }
    if result.pending:
        score["comment"] = (
            f"Written answers worth {counted(result.pending, 'point')} await marking."
        )
    return score


def _store(connection: sa.Connection, activity: int, account: str, grade: _Grade) -> None:
    same = (grades.c.activity == activity) & (grades.c.account == account)
    if grade.wanted == NO_GRADE:  # There is something to take back only if a send was ever begun.
        connection.execute(grades.delete().where(same, grades.c.timestamp.is_(None)))
    if connection.execute(grades.update().where(same), grade._asdict()).rowcount:
        return
    if grade.wanted != NO_GRADE:
        new = {"delivered": None, "due": now(), "failures": 0, "error": ""}
        row = {"activity": activity, "account": account, **grade._asdict(), **new}
        connection.execute(grades.insert(), row)
