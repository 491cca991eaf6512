"""Courses in an LMS, and the activities in them that lead here."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from grader.service.errors import RefusalError
from grader.service.lti.changes import recheck
from grader.service.lti.claims import Launch
from grader.service.lti.platforms import Platform
from grader.service.lti.tables import activities, courses, grades, platforms
from grader.service.storage.work import now


class LmsCourse(NamedTuple):
    id: int
    platform: int
    deployment: str
    context: str
    title: str
    opened_by: str
    """Blank once staff have ignored it."""
    term: int | None
    """None until an instructor connects it, and after one disconnects it."""
    author: str
    """Who last connected it, if anyone has."""
    created: datetime
    """When it was last connected, or else first opened."""
    members_url: str
    members_read: datetime | None
    members_error: str
    columns_url: str
    columns_error: str
    scopes: list[str]


class Activity(NamedTuple):
    id: int
    course: int
    link: str
    title: str
    set_id: str
    """Blank until a set is chosen."""
    column_url: str


_BLANK_AT_FIRST = (
    "title",
    "opened_by",
    "author",
    "members_url",
    "members_error",
    "columns_url",
    "columns_error",
)
_COURSES = sa.select(*(courses.c[name] for name in LmsCourse._fields)).order_by(courses.c.id)
_ACTIVITIES = sa.select(*(activities.c[name] for name in Activity._fields)).order_by(
    activities.c.id
)


def read_courses(connection: sa.Connection, *where: sa.ColumnElement[bool]) -> list[LmsCourse]:
    return [LmsCourse(*row) for row in connection.execute(_COURSES.where(*where))]


def find_course(connection: sa.Connection, course_id: int | None) -> LmsCourse:
    for found in read_courses(connection, courses.c.id == (course_id or 0)):
        return found
    raise RefusalError(404, "unknown-course", "There is no such LMS course.")


def of_same_lms(course: LmsCourse) -> sa.ColumnElement[bool]:
    """For a query that includes `platforms`. An account is one user under all of an issuer's."""
    own = platforms.alias()
    issuer = sa.select(own.c.issuer).where(own.c.id == course.platform)
    return platforms.c.issuer == issuer.scalar_subquery()


def update_course(connection: sa.Connection, course_id: int, **values: object) -> None:
    connection.execute(courses.update().where(courses.c.id == course_id), values)


def note_course(connection: sa.Connection, platform: Platform, launch: Launch) -> LmsCourse:
    """The launch's course, with the addresses that it gave. A new one is not connected."""
    key = {"platform": platform.id, "deployment": launch.deployment, "context": launch.context}
    same = [courses.c[name] == value for name, value in key.items()]
    if not (found := read_courses(connection, *same)):
        blanks = dict.fromkeys(_BLANK_AT_FIRST, "")
        times = dict.fromkeys(("created", "members_due", "columns_due"), now())
        connection.execute(courses.insert(), {**key, **blanks, **times, "scopes": []})
        found = read_courses(connection, *same)
    [known] = found
    # A launch for choosing content may leave the services out.
    said = {
        "title": launch.course_title,
        "members_url": launch.members_url,
        "columns_url": launch.columns_url,
        "scopes": launch.scopes,
    }
    if known.term is None and (launch.role == "instructor" or not known.opened_by):
        said["opened_by"] = str(launch.person)
    if news := {name: new for name, new in said.items() if new and new != getattr(known, name)}:
        update_course(connection, known.id, **news)
    return find_course(connection, known.id)


def read_activities(connection: sa.Connection, *where: sa.ColumnElement[bool]) -> list[Activity]:
    return [Activity(*row) for row in connection.execute(_ACTIVITIES.where(*where))]


def note_activity(
    connection: sa.Connection,
    course: LmsCourse,
    *,
    link: str,
    title: str = "",
    set_id: str = "",
    column_url: str = "",
) -> Activity:
    """Add or update the activity with this link, or else this column. A blank changes nothing."""
    own = read_activities(connection, activities.c.course == course.id)
    found = [one for one in own if link and one.link == link]
    found += [one for one in own if column_url and one.column_url == column_url and not one.link]
    if not found:
        row = {"course": course.id, "link": link, "title": title, "set_id": "", "column_url": ""}
        added = connection.execute(
            activities.insert().returning(*_ACTIVITIES.selected_columns), row
        )
        found = [Activity(*added.one())]
    known = found[0]
    after = known._replace(
        link=link or known.link,
        title=title or known.title,
        set_id=set_id or known.set_id,
        column_url=column_url or known.column_url,
    )
    change_activity(connection, course, known, after)
    return after


def change_activity(
    connection: sa.Connection, course: LmsCourse, known: Activity, after: Activity
) -> None:
    if after == known:
        return
    connection.execute(activities.update().where(activities.c.id == known.id), after._asdict())
    if after.column_url != known.column_url:
        unsent = {"delivered": None, "due": now(), "failures": 0, "error": ""}
        connection.execute(grades.update().where(grades.c.activity == known.id), unsent)
    if after.set_id != known.set_id and course.term is not None:
        recheck(connection, course.term, after.set_id)
        if not after.column_url:
            update_course(connection, course.id, columns_due=now())
