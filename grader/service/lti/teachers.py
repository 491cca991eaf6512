"""The teachers of a connected LMS course, as members of staff."""

from __future__ import annotations

from itertools import count

import sqlalchemy as sa

from grader.service.lti.claims import Person
from grader.service.lti.courses import LmsCourse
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


def admit_teacher(
    connection: sa.Connection, platform: Platform, course: LmsCourse, person: Person, role: Role
) -> StaffMember | None:
    """With the role that the LMS gives them today. None if an instructor has revoked them."""
    theirs = (
        sa.select(teachers.c.course, teachers.c.staff)
        .select_from(teachers.join(courses).join(platforms))
        .where(platforms.c.issuer == platform.issuer, teachers.c.account == person.account)
    )
    known = {row.course: row.staff for row in connection.execute(theirs)}
    if known:
        member = active_staff(connection, next(iter(known.values())))
    else:
        name = _free_name(connection, person.name or person.email or f"LMS user {person.account}")
        member = add_staff(connection, name=name, role=role, author=platform.name)
    if member is None or member.id is None:
        return None
    if course.id not in known:
        row = {"course": course.id, "account": person.account, "staff": member.id}
        connection.execute(teachers.insert(), row)
    if member.role != role:
        change_role(connection, member.id, role)
    return member._replace(role=role)


def revoked_teachers(connection: sa.Connection) -> list[StaffMember]:
    ids = set(connection.scalars(sa.select(teachers.c.staff)))
    return [one for one in all_staff(connection) if one.revoked and one.id in ids]


def readmit_teacher(connection: sa.Connection, staff_id: int | None) -> None:
    """At their next launch they become a new member of staff."""
    if staff_id in [one.id for one in revoked_teachers(connection)]:
        connection.execute(teachers.delete().where(teachers.c.staff == staff_id))


def dismiss_teachers(connection: sa.Connection, course: LmsCourse) -> None:
    """Revoke those who teach no other connected course."""
    elsewhere = sa.select(teachers.c.staff).where(teachers.c.course != course.id)
    only_here = sa.select(teachers.c.staff).where(teachers.c.staff.not_in(elsewhere))
    for staff_id in connection.scalars(only_here).all():
        revoke_staff(connection, staff_id)


def _free_name(connection: sa.Connection, name: str) -> str:
    """Names must differ, to show who did what."""
    members = (TOKEN_HOLDER, *all_staff(connection))
    taken = {one.name.casefold() for one in members if not one.revoked}
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(one for one in names if one.casefold() not in taken)
