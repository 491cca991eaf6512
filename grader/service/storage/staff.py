"""Named instructors and assistants. They belong to no term."""

from __future__ import annotations

from datetime import datetime
from typing import Literal, NamedTuple

import sqlalchemy as sa

from grader.service.storage.tables import credentials, staff
from grader.service.storage.work import now

Role = Literal["instructor", "assistant"]


class StaffMember(NamedTuple):
    id: int | None
    """None for whoever holds the instructor token."""
    name: str
    role: Role
    author: str = ""
    """Who added them."""
    created: datetime | None = None
    revoked: datetime | None = None

    @property
    def is_instructor(self) -> bool:
        return self.role == "instructor"


TOKEN_HOLDER = StaffMember(None, "Instructor", "instructor")
_STAFF = sa.select(*(staff.c[name] for name in StaffMember._fields)).order_by(staff.c.id)


def all_staff(connection: sa.Connection) -> list[StaffMember]:
    """Those who were revoked too."""
    return [StaffMember(*row) for row in connection.execute(_STAFF)]


def active_staff(connection: sa.Connection, staff_id: int | None) -> StaffMember | None:
    if staff_id is None:
        return TOKEN_HOLDER
    row = connection.execute(
        _STAFF.where(staff.c.id == staff_id, staff.c.revoked.is_(None))
    ).first()
    return StaffMember(*row) if row else None


def add_staff(connection: sa.Connection, *, name: str, role: Role, author: str) -> StaffMember:
    values = {"name": name, "role": role, "author": author, "created": now()}
    return StaffMember(
        *connection.execute(staff.insert().returning(*_STAFF.selected_columns), values).one()
    )


def change_role(connection: sa.Connection, staff_id: int, role: Role) -> None:
    connection.execute(staff.update().where(staff.c.id == staff_id), {"role": role})


def revoke_staff(connection: sa.Connection, staff_id: int) -> None:
    """Their token and sessions stop working at once. What they did keeps their name."""
    active = (staff.c.id == staff_id) & staff.c.revoked.is_(None)
    connection.execute(staff.update().where(active), {"revoked": now()})
    connection.execute(credentials.delete().where(credentials.c.staff == staff_id))
