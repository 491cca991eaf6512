"""Connecting an LMS course to the present term, and disconnecting it."""

from __future__ import annotations

import sqlalchemy as sa

from grader.service.lti.changes import recheck_term
from grader.service.lti.courses import LmsCourse, update_course
from grader.service.lti.learners import CourseRoster, read_learners, students_with_records
from grader.service.lti.platforms import find_platform, save_platform
from grader.service.lti.tables import activities, courses, grades, learners
from grader.service.lti.teachers import dismiss_teachers
from grader.service.storage.terms import Term
from grader.service.storage.work import now


def connect(connection: sa.Connection, course: LmsCourse, term: Term, *, author: str) -> None:
    """One that served an earlier term keeps its activities, and starts with nobody's grades."""
    if course.term == term.number:
        return
    platform = find_platform(connection, course.platform)
    if course.deployment not in platform.deployments:
        deployments = [*platform.deployments, course.deployment]
        save_platform(connection, platform._replace(deployments=deployments, author=author))
    own = sa.select(activities.c.id).where(activities.c.course == course.id)
    connection.execute(grades.delete().where(grades.c.activity.in_(own)))
    connection.execute(learners.delete().where(learners.c.course == course.id))
    times = dict.fromkeys(("created", "members_due", "columns_due"), now())
    update_course(
        connection, course.id, term=term.number, author=author, members_read=None, **times
    )
    recheck_term(connection, term.number)


def disconnect(connection: sa.Connection, course: LmsCourse, present: Term) -> None:
    """Its students stay on the roster if they have work or a private link."""
    dismiss_teachers(connection, course)
    own = read_learners(connection, learners.c.course == course.id)
    connection.execute(courses.delete().where(courses.c.id == course.id))
    if course.term == present.number:
        idle = {one.student for one in own if one.student}
        idle -= students_with_records(connection, present.number)
        CourseRoster(connection, course, present).drop_absent(idle)
