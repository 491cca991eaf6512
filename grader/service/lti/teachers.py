"""The teachers of a connected LMS course, as members of staff.

A row of `teachers` says that its course last gave the member at least the role that they hold. The
rows of one whom an instructor revoked are kept, and keep them out.
"""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from itertools import count

import sqlalchemy as sa

from grader.service.lti.claims import CourseRole, Person
from grader.service.lti.courses import LmsCourse, of_same_lms
from grader.service.lti.platforms import Platform
from grader.service.lti.tables import courses, platforms, teachers
from grader.service.storage.staff import (
    TOKEN_HOLDER,
    Role,
    StaffMember,
    active_staff,
    add_staff,
    all_staff,
    change_role,
    revoke_staff,
)

_RANKS: dict[CourseRole | None, int] = {None: 0, "learner": 0, "assistant": 1, "instructor": 2}


def admit_teacher(
    connection: sa.Connection, platform: Platform, course: LmsCourse, person: Person, role: Role
) -> StaffMember | None:
    """With the role that a course of this term gives them. None if an instructor revoked them."""
    staff_id = _staff_ids(connection, course, person.account).get(person.account)
    if staff_id is None:
        name = _free_name(connection, person.name or person.email or f"LMS user {person.account}")
        member = add_staff(connection, name=name, role=role, author=platform.name)
    elif (known := active_staff(connection, staff_id)) is None:
        return None
    else:
        member = known
    assert member.id is not None
    if _RANKS[role] > _RANKS[member.role]:
        connection.execute(teachers.delete().where(teachers.c.staff == member.id))
    if member.role != role:
        change_role(connection, member.id, role)
    _add_row(connection, course, person.account, member.id)
    return member._replace(role=role)


def find_teacher(connection: sa.Connection, course: LmsCourse, account: str) -> StaffMember | None:
    """If they are staff already, through any course of this one's LMS."""
    staff_id = _staff_ids(connection, course, account).get(account)
    return None if staff_id is None else active_staff(connection, staff_id)


def limit_teacher(
    connection: sa.Connection, course: LmsCourse, account: str, role: CourseRole | None
) -> None:
    """Leave them no more than this role, unless another course that is no older gives them more."""
    member = find_teacher(connection, course, account)
    if member is None or member.id is None:
        return
    theirs = teachers.c.staff == member.id
    elsewhere = sa.select(teachers.c.course).join(courses)
    elsewhere = elsewhere.where(theirs, courses.c.id != course.id, courses.c.term >= course.term)
    if _RANKS[role] >= _RANKS[member.role]:
        _add_row(connection, course, account, member.id)
    elif connection.execute(elsewhere).first():
        connection.execute(teachers.delete().where(theirs, teachers.c.course == course.id))
    elif role == "assistant":
        change_role(connection, member.id, role)
        _add_row(connection, course, account, member.id)
    else:  # With no row left, a launch as a teacher of this term lets them in again.
        revoke_staff(connection, member.id)
        connection.execute(teachers.delete().where(theirs))


def follow_teachers(
    connection: sa.Connection,
    course: LmsCourse,
    roles: Mapping[str, CourseRole | None],
    *,
    listed: datetime,
) -> None:
    """`roles` is the course's whole list, by account. Those added after `listed` stay."""
    own = connection.scalars(sa.select(teachers.c.account).where(teachers.c.course == course.id))
    newer = {one.id for one in all_staff(connection) if one.created and one.created > listed}
    concerned = {*own, *roles}
    for account, staff_id in _staff_ids(connection, course).items():
        if account in concerned and staff_id not in newer:
            limit_teacher(connection, course, account, roles.get(account))


def revoked_teachers(connection: sa.Connection) -> list[StaffMember]:
    ids = set(connection.scalars(sa.select(teachers.c.staff)))
    return [one for one in all_staff(connection) if one.revoked and one.id in ids]


def readmit_teacher(connection: sa.Connection, staff_id: int | None) -> None:
    """At their next launch they become a new member of staff."""
    if staff_id in [one.id for one in revoked_teachers(connection)]:
        connection.execute(teachers.delete().where(teachers.c.staff == staff_id))


def _staff_ids(
    connection: sa.Connection, course: LmsCourse, account: str | None = None
) -> dict[str, int]:
    """By account, for every course of this one's LMS."""
    query = sa.select(teachers.c.account, teachers.c.staff)
    query = query.select_from(teachers.join(courses).join(platforms)).where(of_same_lms(course))
    if account is not None:
        query = query.where(teachers.c.account == account)
    return {row.account: row.staff for row in connection.execute(query)}


def _add_row(connection: sa.Connection, course: LmsCourse, account: str, staff_id: int) -> None:
    row = {"course": course.id, "account": account, "staff": staff_id}
    if not connection.execute(sa.select(teachers).filter_by(**row)).first():
        connection.execute(teachers.insert(), row)


def _free_name(connection: sa.Connection, name: str) -> str:
    """Names must differ, to show who did what."""
    members = (TOKEN_HOLDER, *all_staff(connection))
    taken = {one.name.casefold() for one in members if not one.revoked}
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(one for one in names if one.casefold() not in taken)
