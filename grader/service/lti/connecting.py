"""Connecting an LMS course to the present term, and disconnecting it."""

from __future__ import annotations

import sqlalchemy as sa

from grader.service.lti.changes import recheck_term
from grader.service.lti.courses import LmsCourse, update_course
from grader.service.lti.learners import (
    CourseRoster,
    end_visits,
    read_learners,
    students_with_records,
)
from grader.service.lti.platforms import find_platform, save_platform
from grader.service.lti.status import unsent_count
from grader.service.lti.tables import activities, grades, learners
from grader.service.lti.teachers import follow_teachers
from grader.service.storage.terms import Term
from grader.service.storage.work import now


def connect(connection: sa.Connection, course: LmsCourse, term: Term, *, author: str) -> None:
    """One that was disconnected during this term goes on where it stopped.

    One that served an earlier term keeps its activities, and starts with nobody's grades.
    """
    if course.term == term.number:
        return
    platform = find_platform(connection, course.platform)
    if course.deployment not in platform.deployments:
        deployments = [*platform.deployments, course.deployment]
        save_platform(connection, platform._replace(deployments=deployments, author=author))
    if _served_earlier(course, term):
        own = sa.select(activities.c.id).where(activities.c.course == course.id)
        connection.execute(grades.delete().where(grades.c.activity.in_(own)))
        connection.execute(learners.delete().where(learners.c.course == course.id))
    times = dict.fromkeys(("created", "members_due", "columns_due"), now())
    update_course(
        connection, course.id, term=term.number, author=author, members_read=None, **times
    )
    kept = read_learners(connection, learners.c.course == course.id, learners.c.active)
    CourseRoster(connection, course, term).enrol([one.person for one in kept])
    recheck_term(connection, term.number)


def discarded_grades(connection: sa.Connection, course: LmsCourse, term: Term) -> int:
    """How many unsent grades `connect` would take out of the queue."""
    return unsent_count(connection, course) if _served_earlier(course, term) else 0


def disconnect(connection: sa.Connection, course: LmsCourse, present: Term) -> None:
    """Its activities, matches and grades are kept, for when it is connected again.

    Its students stay on the roster if they have work or a private link.
    """
    if course.term is None:
        return
    follow_teachers(connection, course, {}, listed=now())
    update_course(connection, course.id, term=None, opened_by=course.opened_by or course.author)
    own = read_learners(connection, learners.c.course == course.id)
    students = {one.student for one in own if one.student}
    if course.term == present.number:
        busy = students_with_records(connection, present.number)
        CourseRoster(connection, course, present).let_go(students, keeping=busy)
    else:
        end_visits(connection, course.term, students)


def _served_earlier(course: LmsCourse, term: Term) -> bool:
    return course.created < term.started if course.term is None else course.term != term.number
